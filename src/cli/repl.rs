//! `tsym repl`

use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use itertools::Itertools;
use rustyline::completion::{Completer, FilenameCompleter};
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{Context, Editor, Helper};

use super::flags::{Degrees, Flags};
use super::terminal::Terminal;
use super::{Status, input, run};
use crate::check::builtin_names;
use crate::report::text::Page;
use crate::report::{Error, View};
use crate::session::Session;
use crate::syntax::{self, Source, StatementKind, Subject};

const HELP: &str = "\
Type statements as in a script. A bare formula is shown, and a bare equality is claimed:

  field GF(2^n) where n odd, n >= 3
  var a nonzero
  let P(x) = a*x + a^2*x^2 + tr(x)
  det(P)
  det(P) = tr(1/a)
  derive cofactor(P, 0)

An unfinished statement goes on in the next line; an empty line gives it up. Tab completes names.
Ctrl-C stops a computation and keeps the definitions.

  :n 3..9      choose the degrees; `:n default` goes back, and `:n` shows the choice
  :list        show the field and the declarations in force
  :load FILE   run a script and keep its definitions
  :save FILE   write a script that replays this work
  :help        show this text
  :quit        leave, as does Ctrl-D
";
const COMMANDS: [&str; 6] = [":n", ":list", ":load", ":save", ":help", ":quit"];
const WORDS: [&str; 9] =
    ["assuming", "else", "even", "inter", "modulus", "nonzero", "subsets", "union", "where"];
/// The first line of a saved script. `:save` replaces no file that lacks it.
const SAVED_MARK: &str = "# Saved from tsym repl.";

struct Repl<'a> {
    session: Session,
    terminal: &'a Terminal,
    view: View,
    degrees: Option<Degrees>,
    /// The statements that have run to their end, as typed.
    transcript: Vec<String>,
}

pub fn repl(files: &[PathBuf], flags: &Flags, terminal: &Terminal) -> Result<Status, Error> {
    let view = View { all_steps: flags.steps, verbose: false, colour: terminal.colour };
    let mut repl = Repl {
        session: flags.session(terminal)?,
        terminal,
        view,
        degrees: flags.n.clone(),
        transcript: Vec::new(),
    };
    let unusable = |error: ReadlineError| Error::input(format!("cannot read from the terminal: {error}"));
    let mut editor: Editor<Names, FileHistory> = Editor::new().map_err(unusable)?;
    let history = history_file().filter(|_| std::io::stdin().is_terminal());
    // Work goes on without a history that cannot be read or written.
    _ = history.as_ref().map(|path| editor.load_history(path));
    terminal.catch_ctrl_c();
    if std::io::stdin().is_terminal() {
        terminal.print(concat!("tsym ", env!("CARGO_PKG_VERSION"), "; :help explains, Ctrl-D leaves\n"));
    }
    files.iter().try_for_each(|file| repl.load(file))?;
    while !terminal.is_closed() {
        editor.set_helper(Some(Names::of(&repl.session)));
        let entry = match read_entry(&mut editor) {
            Ok(entry) => entry,
            Err(ReadlineError::Interrupted) => continue,
            Err(ReadlineError::Eof) => break,
            Err(error) => return Err(unusable(error)),
        };
        _ = editor.add_history_entry(&entry);
        _ = history.as_ref().map(|path| editor.append_history(path));
        let (command, argument) = entry.trim().split_once(char::is_whitespace).unwrap_or((entry.trim(), ""));
        match command {
            ":quit" | ":q" | ":exit" | "quit" | "exit" => break,
            _ if command.starts_with(':') => {
                repl.command(command, argument.trim()).unwrap_or_else(|error| terminal.error(&error, ""))
            }
            "help" => terminal.print(HELP),
            _ => repl.run(&as_statements(&entry), "<input>"),
        }
    }
    Ok(Status::Passed)
}

fn history_file() -> Option<PathBuf> {
    std::env::var_os("TSYM_HISTORY")
        .map(PathBuf::from)
        .or_else(|| Some(std::env::home_dir()?.join(".tsym_history")))
}

/// Lines up to the end of a statement, or to an empty one.
fn read_entry(editor: &mut Editor<Names, FileHistory>) -> Result<String, ReadlineError> {
    let mut entry = editor.readline("tsym> ")?;
    while syntax::is_unfinished(&as_statements(&entry)) {
        match editor.readline("  ... ") {
            Ok(line) if !line.trim().is_empty() => entry = format!("{entry}\n{line}"),
            Ok(_) | Err(ReadlineError::Eof) => break,
            Err(error) => return Err(error),
        }
    }
    Ok(entry)
}

/// Puts `show` before a bare formula, and `claim` before a bare equality.
fn as_statements(entry: &str) -> String {
    let shown = format!("show {entry}");
    if entry.trim_start().starts_with(':') || syntax::parse_script(entry).is_ok() {
        return entry.to_owned();
    }
    let is_equality = |kind: &StatementKind| matches!(kind, StatementKind::Question(question) if matches!(&question.subject, Subject::Sides(sides) if sides.len() > 1));
    let first_word = entry.trim_start().split(|c: char| !c.is_alphanumeric()).next().unwrap_or_default();
    match syntax::parse_script(&shown) {
        Ok(statements) if is_equality(&statements[0].kind) => format!("claim {entry}"),
        Err(_) if syntax::statement_keywords().any(|keyword| keyword.eq_ignore_ascii_case(first_word)) => {
            entry.to_owned()
        }
        _ => shown,
    }
}

impl Repl<'_> {
    fn command(&mut self, command: &str, argument: &str) -> Result<(), Error> {
        let path = Path::new(argument.trim_matches(['"', '\'']));
        match (command, argument) {
            (":help" | ":h" | ":?", _) => self.terminal.print(HELP),
            (":list", _) => {
                self.session.kept().iter().for_each(|line| self.terminal.print(&format!("{line}\n")))
            }
            (":n", _) => self.choose_degrees(argument)?,
            (":load" | ":save", "") => {
                return Err(Error::input(format!("{command} needs the name of a file")));
            }
            (":load", _) => self.load(path)?,
            (":save", _) => self.save(path)?,
            _ => {
                let hint = format!("the commands are {}", COMMANDS.join(" "));
                return Err(Error::input(format!("unknown command `{command}`")).with_hint(hint));
            }
        }
        Ok(())
    }

    fn choose_degrees(&mut self, argument: &str) -> Result<(), Error> {
        let degrees = match argument {
            "" => self.degrees.clone(),
            "default" => None,
            _ => Some(argument.parse::<Degrees>().map_err(Error::input)?),
        };
        let options = &mut self.session.options;
        options.degrees =
            degrees.as_ref().map(|degrees| degrees.within(options.limits.degree)).transpose()?;
        self.terminal.print(&format!(
            "degrees: {}\n",
            degrees.as_ref().map_or("default".to_owned(), Degrees::to_string)
        ));
        self.degrees = degrees;
        Ok(())
    }

    fn load(&mut self, path: &Path) -> Result<(), Error> {
        input::read_script(path).map(|text| self.run(&text, &path.display().to_string()))
    }

    fn save(&self, path: &Path) -> Result<(), Error> {
        if path.exists() && !input::read_script(path)?.starts_with(SAVED_MARK) {
            return Err(Error::input(format!("{} exists, and :save did not write it", path.display()))
                .with_hint("choose another name, or delete it first"));
        }
        let flags =
            self.degrees.as_ref().map_or(String::new(), |degrees| format!(" Run it with --n {degrees}."));
        input::write(path, &format!("{SAVED_MARK}{flags}\n{}\n", self.transcript.join("\n")))?;
        self.terminal.print(&format!("wrote {}\n", path.display()));
        Ok(())
    }

    fn run(&mut self, text: &str, name: &str) {
        let source = Source::new(text);
        let statements = syntax::parse_script(source.text());
        if statements.as_ref().is_ok_and(Vec::is_empty) {
            return;
        }
        let program = match self.session.check(text) {
            Ok(program) => program,
            Err(error) => return self.terminal.error(&error, name),
        };
        let terminal = self.terminal;
        terminal.ctrl_c.clear();
        terminal.interrupt.clear();
        let mut page = Page::new(self.view);
        let mut finished = 0;
        let report = run::judge(&self.session, &program, terminal, |outcome| {
            finished += usize::from(!terminal.ctrl_c.is_raised());
            terminal.print(&if program.statements.len() > 1 {
                page.outcome(outcome)
            } else {
                page.alone(outcome)
            });
        });
        if let Some(error) = &report.error {
            terminal.error(error, name);
        }
        let mut questions = 0;
        for statement in statements.into_iter().flatten() {
            let is_question = matches!(statement.kind, StatementKind::Question(_));
            questions += usize::from(is_question);
            if !is_question || questions <= finished {
                self.transcript.push(source.text()[statement.span.range()].to_owned());
            }
        }
    }
}

/// Completes keywords, functions, the session's own names, commands and their files.
struct Names(Vec<String>);

impl Names {
    fn of(session: &Session) -> Self {
        let statements = syntax::parse_script(&session.kept().join("\n")).unwrap_or_default();
        let declared = statements.into_iter().flat_map(|statement| match statement.kind {
            StatementKind::Var(names) => names.into_iter().map(|(ident, _)| ident.name.to_string()).collect(),
            StatementKind::Let(equation) => vec![equation.name.name.to_string()],
            _ => Vec::new(),
        });
        let fixed = syntax::statement_keywords().chain(builtin_names()).chain(WORDS).chain(COMMANDS);
        Names(declared.chain(fixed.map(str::to_owned)).sorted().dedup().collect())
    }
}

impl Completer for Names {
    type Candidate = String;

    fn complete(&self, line: &str, at: usize, _: &Context) -> rustyline::Result<(usize, Vec<String>)> {
        if line.starts_with(":load ") || line.starts_with(":save ") {
            let (start, files) = FilenameCompleter::new().complete_path(line, at)?;
            return Ok((start, files.into_iter().map(|file| file.replacement).collect()));
        }
        let before = line[..at].trim_end_matches(|c: char| c.is_alphanumeric() || c == '_');
        let start = if before == ":" { 0 } else { before.len() };
        Ok((start, self.0.iter().filter(|name| name.starts_with(&line[start..at])).cloned().collect()))
    }
}

impl rustyline::hint::Hinter for Names {
    type Hint = String;
}
impl rustyline::highlight::Highlighter for Names {}
impl rustyline::validate::Validator for Names {}
impl Helper for Names {}
