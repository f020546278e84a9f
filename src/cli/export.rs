//! `tsym export`

use super::arguments::ExportArguments;
use super::terminal::Terminal;
use super::{Status, run};
use crate::export::Export;
use crate::report::{Error, Outcome};
use crate::session::Session;

/// A false claim is exported like any other, with its witness; only bad input stops the export.
pub fn export(arguments: &ExportArguments, terminal: &Terminal) -> Result<Status, Error> {
    let session = arguments.flags.session(terminal)?;
    let mut export = Export::new(arguments.to, session.options.samples, session.options.seed);
    for (name, text) in arguments.scripts.read() {
        if let Err(error) = text.and_then(|text| add(&mut export, &session, &text, "", terminal)) {
            terminal.error(&error, &name);
            return Ok(Status::of(&error.into()));
        }
    }
    terminal.print(&export.finish());
    Ok(Status::Passed)
}

/// Adds a script, and then the scripts that its `find` and `explore` statements give.
fn add(
    export: &mut Export,
    fresh: &Session,
    text: &str,
    origin: &str,
    terminal: &Terminal,
) -> Result<(), Error> {
    let mut session = fresh.clone();
    let program = session.check(text)?;
    let report = run::judge(&session, &program, terminal, |_| {});
    if let Some(error) = report.error {
        return Err(error);
    }
    export.add(&program, &report.results, origin);
    let found = report.results.iter().flat_map(Outcome::found_scripts);
    found
        .filter(|(_, script)| !script.is_empty())
        .try_for_each(|(title, script)| add(export, fresh, script, &format!("{title}, "), terminal))
}
