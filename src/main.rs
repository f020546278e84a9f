fn main() -> std::process::ExitCode {
    tsym::command_line()
}
