//! The REPL, typed at through a pseudo-terminal.

use rexpect::session::PtySession;
use tempfile::TempDir;

use crate::support::{FAMILY, command, on_terminal, tsym_in};

struct Repl(PtySession);

impl Repl {
    fn start(folder: &TempDir, arguments: &[&str]) -> Repl {
        let mut command = command(folder.path(), arguments);
        command.env("TSYM_HISTORY", folder.path().join("history")).env("NO_COLOR", "1");
        let mut repl = Repl(on_terminal(command));
        repl.expect(":help explains");
        repl.expect("tsym> ");
        repl
    }

    #[track_caller]
    fn expect(&mut self, text: &str) -> String {
        self.0.exp_string(text).unwrap()
    }

    /// Types keys and Enter, and gives what is printed up to the next prompt.
    #[track_caller]
    fn enter(&mut self, keys: &str) -> String {
        self.submit(keys);
        self.expect("tsym> ")
    }

    fn submit(&mut self, keys: &str) {
        self.0.send_line(keys).unwrap();
        // The line editor turns off bracketed paste when it hands the line over.
        self.expect("\x1b[?2004l");
    }

    fn leave(mut self) {
        self.0.send_control('d').unwrap();
        self.0.exp_eof().unwrap();
    }
}

fn with_family() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("family.tsym"), FAMILY).unwrap();
    folder
}

#[test]
fn work_is_typed_over_several_lines_and_saved_as_a_script() {
    let folder = with_family();
    let mut repl = Repl::start(&folder, &[]);
    repl.enter(":load family.tsym");
    assert!(repl.enter(":n 5").contains("degrees: 5"));
    assert!(repl.enter("det(P)").contains("n = 5: tr(1/a)"));
    assert!(repl.enter("det(Q)").contains("unknown name `Q`"));
    repl.submit("let u = (1 +");
    repl.expect("  ... ");
    repl.enter("a)");
    assert!(repl.enter("u + a = 1").contains("proved"));
    assert!(repl.enter(":list").contains("let u = 1 + a"));
    assert!(repl.enter(":save family.tsym").contains(":save did not write it"));
    assert!(repl.enter(":save work.tsym").contains("wrote work.tsym"));
    assert!(repl.enter(":help").contains(":load FILE"));
    repl.leave();
    assert!(tsym_in(folder.path(), &["run", "work.tsym"]).ending(0).contains("2 passed"));
}

#[test]
fn tab_completes_names_and_history_outlives_the_process() {
    let folder = with_family();
    let mut repl = Repl::start(&folder, &["repl", "--n", "3", "family.tsym"]);
    repl.enter("let weight = a");
    assert!(repl.enter("cofa\t(P, 0) * wei\t").contains("n = 3: "));
    assert!(repl.enter("tr(a^2)").contains("n = 3: tr(a)"));
    repl.leave();
    let mut repl = Repl::start(&folder, &["repl", "--n", "5", "family.tsym"]);
    assert!(repl.enter("\x1b[A").contains("n = 5: tr(a)"));
    repl.leave();
}

#[test]
fn ctrl_c_stops_the_work_and_keeps_the_definitions() {
    let folder = with_family();
    let mut repl = Repl::start(&folder, &["repl", "--samples", "4000000000", "family.tsym"]);
    repl.enter(":n 101");
    repl.submit("claim det(P) = tr(1/a)");
    repl.expect("line 1: claim");
    repl.0.send_control('c').unwrap();
    assert!(repl.expect("tsym> ").contains("undecided"));
    assert!(repl.enter(":list").contains("let P(x)"));
    assert!(repl.enter("show n + 1").contains("n = 101: 102"));
    repl.leave();
}
