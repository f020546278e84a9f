//! The `tsym` command: the only code that prints.

mod arguments;
mod examples;
mod export;
mod flags;
mod input;
mod merge;
mod repl;
mod rules;
mod run;
mod terminal;
mod test;
mod watch;

use std::io::IsTerminal;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use itertools::Itertools;

use crate::report::{Error, ErrorKind, Report};
use arguments::{Arguments, Command, Format};
use terminal::Terminal;

/// The exit statuses. Of several, the highest counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Passed,
    Failed,
    BadInput,
    Disagreement,
}

impl Status {
    fn of(report: &Report) -> Status {
        match report.error.as_ref().map(|error| error.kind) {
            Some(ErrorKind::Disagreement) => Status::Disagreement,
            Some(ErrorKind::Input) => Status::BadInput,
            None if report.passed() => Status::Passed,
            None => Status::Failed,
        }
    }
}

/// Reads the process's arguments and carries them out.
pub fn main() -> ExitCode {
    let arguments = match Arguments::try_parse() {
        Ok(arguments) => arguments,
        Err(error) => return ExitCode::from(refuse_usage(&error) as u8),
    };
    let terminal = Terminal::new(arguments.color);
    let result = match arguments.command {
        Some(Command::Run(arguments)) if arguments.fragment && arguments.format != Format::Latex => {
            Err(Error::input("--fragment goes with --format latex"))
        }
        Some(Command::Run(arguments)) if arguments.watch => watch::watch(&arguments, &terminal),
        Some(Command::Run(arguments)) => Ok(run::run(&arguments, &terminal)),
        Some(Command::Test(arguments)) => test::test(&arguments, &terminal),
        Some(Command::Repl { files, flags }) => repl::repl(&files, &flags, &terminal),
        Some(Command::Export(arguments)) => export::export(&arguments, &terminal),
        Some(Command::Merge(arguments)) => merge::merge(&arguments, &terminal),
        Some(Command::Rules) => {
            rules::rules(&terminal);
            Ok(Status::Passed)
        }
        Some(Command::Examples { name }) => examples::examples(name.as_deref(), &terminal),
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "tsym", &mut script);
            terminal.print(&String::from_utf8_lossy(&script));
            Ok(Status::Passed)
        }
        None if std::io::stdin().is_terminal() => repl::repl(&[], &Default::default(), &terminal),
        None => Err(Error::input("no command was given").with_hint(
            "`tsym run -` runs a script from standard input, and `tsym --help` lists the commands",
        )),
    };
    let status = result.unwrap_or_else(|error| {
        terminal.error(&error, "");
        Status::BadInput
    });
    ExitCode::from(if terminal.finish() { status } else { status.max(Status::BadInput) } as u8)
}

/// Prints help, the version, or what is wrong with the arguments; the last also as JSON if that was asked for.
fn refuse_usage(error: &clap::Error) -> Status {
    _ = error.print();
    if !error.use_stderr() {
        return Status::Passed;
    }
    let words = std::env::args_os().map(|word| word.to_string_lossy().into_owned());
    if words
        .tuple_windows()
        .any(|(flag, value)| flag == "--format" && value == "json" || value == "--format=json")
    {
        let text = error.render().to_string();
        let message = text.lines().take_while(|line| !line.is_empty()).map(str::trim).join(" ");
        let report = Report::from(Error::input(message.trim_start_matches("error: ")));
        Terminal::new(clap::ColorChoice::Never).print(&report.to_json());
    }
    Status::BadInput
}
