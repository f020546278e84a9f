//! Runs the command, and keeps snapshots in one place.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// A field, a variable and the paper's map.
pub const FAMILY: &str =
    "field GF(2^n) where n odd, n >= 3\nvar a nonzero\nlet P(x) = a*x + a^2*x^2 + tr(x)\n";

#[derive(Debug, PartialEq, Eq)]
pub struct Ran {
    pub status: i32,
    pub out: String,
    pub err: String,
}

pub fn project() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// The files of one of the project's folders that have this ending, in order.
pub fn files(folder: &str, ending: &str) -> Vec<PathBuf> {
    let mut paths: Vec<_> =
        project().join(folder).read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|found| found == ending));
    paths.sort();
    assert!(!paths.is_empty(), "{folder} has no .{ending} file");
    paths
}

pub fn command(folder: &Path, arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_tsym"));
    command.current_dir(folder).args(arguments).env_remove("NO_COLOR").env("TERM", "xterm");
    command
}

pub fn finish(mut command: Command, input: &[u8]) -> Ran {
    let child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn();
    let mut child = child.unwrap_or_else(|error| panic!("cannot start {:?}: {error}", command.get_program()));
    // A program that refuses its input may not read all of it.
    _ = child.stdin.take().unwrap().write_all(input);
    let output = child.wait_with_output().unwrap();
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    Ran {
        status: output.status.code().expect("killed by a signal"),
        out: text(&output.stdout),
        err: text(&output.stderr),
    }
}

pub fn tsym_in(folder: &Path, arguments: &[&str]) -> Ran {
    finish(command(folder, arguments), b"")
}

pub fn tsym(arguments: &[&str]) -> Ran {
    tsym_in(project(), arguments)
}

/// `tsym run -` with these flags.
pub fn run(script: impl AsRef<[u8]>, flags: &[&str]) -> Ran {
    finish(command(project(), &[&["run", "-"], flags].concat()), script.as_ref())
}

impl Ran {
    /// Standard output, if the exit status is this one.
    #[track_caller]
    pub fn ending(self, status: i32) -> String {
        assert_eq!(self.status, status, "{}{}", self.out, self.err);
        self.out
    }

    /// The message of a run that ended with bad input.
    #[track_caller]
    pub fn refusal(self) -> String {
        assert_eq!(self.status, 2, "{}{}", self.out, self.err);
        self.err
    }
}

pub fn snapshot(name: &str, text: &str) {
    insta::with_settings!({
        snapshot_path => project().join("snapshots/command"),
        prepend_module_to_snapshot => false,
        omit_expression => true,
    }, { insta::assert_snapshot!(name, text) });
}

#[cfg(unix)]
pub fn on_terminal(command: Command) -> rexpect::session::PtySession {
    rexpect::session::spawn_command(command, Some(120_000)).unwrap()
}
