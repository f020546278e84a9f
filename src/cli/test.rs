//! `tsym test`: holds each script against the snapshot file beside it.

use std::path::{Path, PathBuf};

use anstyle::{AnsiColor, Style};
use itertools::Itertools;
use similar::TextDiff;

use super::arguments::TestArguments;
use super::exit::Exit;
use super::terminal::Terminal;
use super::{input, run};
use crate::report::snapshot::{Drift, Snapshot};
use crate::report::text::{BAD, FAINT, GOOD, Page};
use crate::report::{Error, View};
use crate::syntax::Verb;

pub fn test(arguments: &TestArguments, terminal: &Terminal) -> Result<Exit, Error> {
    let mut scripts = Vec::new();
    for path in &arguments.paths {
        let before = scripts.len();
        collect(path, &mut scripts)?;
        if scripts.len() == before {
            return Err(Error::input(format!("there is no .tsym script in {}", path.display())));
        }
    }
    terminal.signals.catch_all();
    let view = View { colour: terminal.colour, ..View::default() };
    let mut statuses = Vec::new();
    for script in scripts.iter().unique() {
        let test = Test { script, arguments, terminal, view };
        statuses.push(test.run().unwrap_or_else(|error| {
            test.announce(BAD, "ERROR", "");
            terminal.error(&error, &script.display().to_string());
            Exit::of(&error.into())
        }));
        let is_settled = terminal.is_closed() && !arguments.bless && statuses.last() > Some(&Exit::Passed);
        if is_settled || terminal.signals.interrupt.is_raised() {
            break;
        }
    }
    let failed = statuses.iter().filter(|status| **status != Exit::Passed).count();
    let sentence = format!("{} passed, {failed} failed", statuses.len() - failed);
    terminal.print(&format!("\n{}\n", view.paint(if failed == 0 { GOOD } else { BAD }, &sentence)));
    if terminal.signals.has_come() {
        terminal.remark("interrupted: only finished work is reported");
        statuses.push(Exit::Failed);
    }
    Ok(statuses.into_iter().max().unwrap_or(Exit::Passed))
}

/// The script itself, or the scripts under a folder in order. Hidden folders and links to folders are passed over.
fn collect(path: &Path, scripts: &mut Vec<PathBuf>) -> Result<(), Error> {
    if !path.is_dir() {
        scripts.push(path.to_owned());
        return Ok(());
    }
    let entries = path.read_dir().and_then(Iterator::collect::<Result<Vec<_>, _>>);
    let entries =
        entries.map_err(|error| Error::input(format!("cannot read {}: {error}", path.display())))?;
    for inner in entries
        .iter()
        .filter(|entry| !entry.file_name().to_string_lossy().starts_with('.'))
        .map(|entry| entry.path())
        .sorted()
    {
        if if inner.is_dir() {
            !inner.is_symlink()
        } else {
            inner.extension().is_some_and(|ending| ending == "tsym")
        } {
            collect(&inner, scripts)?;
        }
    }
    Ok(())
}

struct Test<'a> {
    script: &'a Path,
    arguments: &'a TestArguments,
    terminal: &'a Terminal,
    view: View,
}

impl Test<'_> {
    fn run(&self) -> Result<Exit, Error> {
        let text = input::read_script(self.script, self.terminal)?;
        let path = self.script.with_extension("snapshot");
        let about_snapshot = |message: String| {
            Error::input(format!("{}: {message}", path.display()))
                .with_hint("delete it to bless the script afresh")
        };
        let old = path.exists().then(|| input::read(&path, usize::MAX)).transpose()?;
        let old = old
            .map(|text| Snapshot::read(&text))
            .transpose()
            .map_err(|why| about_snapshot(why.to_string()))?;
        let given = &self.arguments.flags;
        let flags = match &old {
            Some(old) if given.recorded().is_empty() => given
                .replaying(&old.flags)
                .ok_or_else(|| about_snapshot("its flags are not valid".to_owned()))?,
            _ => given.clone(),
        };
        let mut session = flags.session(self.terminal)?;
        let program = session.check(&text)?;
        let report = run::judge(&session, &program, self.terminal, |_| {});
        if let Some(error) = report.error {
            return Err(error);
        }
        if self.terminal.signals.interrupt.is_raised() {
            self.announce(BAD, "FAIL", "interrupted");
            return Ok(Exit::Failed);
        }
        if !report.passed() {
            self.announce(
                BAD,
                "FAIL",
                if self.arguments.bless {
                    "a statement fails, so it is not blessed"
                } else {
                    "a statement fails"
                },
            );
            let mut page = Page::new(self.view);
            report
                .results
                .iter()
                .filter(|outcome| !outcome.ok)
                .for_each(|outcome| self.terminal.print(&page.outcome(outcome)));
            return Ok(Exit::Failed);
        }
        let new = Snapshot::of(&report, flags.recorded());
        let is_same = |new: &Snapshot| {
            old.as_ref()
                .is_some_and(|old| old.flags == new.flags && matches!(new.drift_from(old), Drift::None))
        };
        let discovers = program.statements.iter().any(|own| matches!(own.kind, Verb::Find | Verb::Explore));
        // A snapshot that holds fitted answers still passes, as long as fitting gives the same.
        if old.is_some() && discovers && !self.arguments.bless && !is_same(&new) {
            session.options.only_fits = true;
            let fitted = run::judge(&session, &program, self.terminal, |_| {});
            if fitted.passed() && is_same(&Snapshot::of(&fitted, flags.recorded())) {
                self.announce(GOOD, "ok", "its answers were fitted; --bless writes those from the structure");
                return Ok(Exit::Passed);
            }
        }
        self.compare(old, &new, &path)
    }

    fn compare(&self, old: Option<Snapshot>, new: &Snapshot, path: &Path) -> Result<Exit, Error> {
        let difference = match old.as_ref().map(|old| (new.drift_from(old), old.flags == new.flags)) {
            None => "no snapshot",
            Some((_, false)) => "the flags changed",
            Some((Drift::Results, _)) => "a result changed",
            Some((Drift::Steps, _)) => "only steps changed; the results are the same",
            Some((Drift::None, _)) => {
                self.announce(GOOD, "ok", "");
                return Ok(Exit::Passed);
            }
        };
        if self.arguments.bless {
            input::write(path, &new.to_string())?;
            self.announce(GOOD, "blessed", &format!("wrote {}", path.display()));
            return Ok(Exit::Passed);
        }
        self.announce(BAD, "FAIL", &format!("{difference} (--bless writes {})", path.display()));
        if let Some(old) = old {
            self.print_diff(&old.to_string(), &new.to_string());
        }
        Ok(Exit::Failed)
    }

    fn announce(&self, style: Style, word: &str, reason: &str) {
        let separator = if reason.is_empty() { "" } else { ": " };
        let word = self.view.paint(style, &format!("{word:<7}"));
        self.terminal.print(&format!("{word} {}{separator}{reason}\n", self.script.display()));
    }

    fn print_diff(&self, old: &str, new: &str) {
        let diff = TextDiff::from_lines(old, new).unified_diff().context_radius(2).to_string();
        for line in diff.lines() {
            let style = match line.chars().next() {
                Some('-') => AnsiColor::Red.on_default(),
                Some('+') => AnsiColor::Green.on_default(),
                _ => FAINT,
            };
            self.terminal.print(&(self.view.paint(style, line) + "\n"));
        }
    }
}
