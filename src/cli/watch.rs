//! `tsym run --watch`

use std::io::IsTerminal;
use std::path::{Path, PathBuf};
use std::sync::mpsc;
use std::time::Duration;

use notify::{RecursiveMode, Watcher};

use super::arguments::RunArguments;
use super::terminal::Terminal;
use super::{Status, input, run};
use crate::report::Error;

/// A save is several events; it is over after this much quiet.
const QUIET: Duration = Duration::from_millis(100);
const CLEAR_SCREEN: &str = "\x1b[2J\x1b[H";

/// Runs at each save until Ctrl-C, and ends with the status of the last run.
pub fn watch(arguments: &RunArguments, terminal: &Terminal) -> Result<Status, Error> {
    let files = &arguments.scripts.files;
    if files.is_empty() || files.iter().any(|path| path == Path::new("-")) {
        return Err(Error::input("--watch needs files; it cannot watch -e or standard input"));
    }
    let mut paths: Vec<PathBuf> = Vec::new();
    for file in files {
        input::read_script(file)?;
        // A link changes when it is replaced, and when its target is.
        let in_folder = input::folder_of(file)
            .canonicalize()
            .map(|folder| folder.join(file.file_name().unwrap_or_default()));
        paths.extend(in_folder.into_iter().chain(file.canonicalize()));
    }
    let (sender, saves) = mpsc::channel();
    let (watched, interrupt) = (paths.clone(), terminal.interrupt.clone());
    let on_event = move |event: notify::Result<notify::Event>| {
        if event.is_ok_and(|event| {
            !event.kind.is_access() && event.paths.iter().any(|path| watched.contains(path))
        }) {
            interrupt.raise();
            _ = sender.send(());
        }
    };
    let refused = |error: notify::Error| Error::input(format!("cannot watch for changes: {error}"));
    let mut watcher = notify::recommended_watcher(on_event).map_err(refused)?;
    for path in &paths {
        // The folder, since many editors save by replacing the file.
        watcher.watch(input::folder_of(path), RecursiveMode::NonRecursive).map_err(refused)?;
    }
    loop {
        if std::io::stdout().is_terminal() {
            terminal.print(CLEAR_SCREEN);
        }
        let status = run::run(arguments, terminal);
        terminal.remark("watching for changes; Ctrl-C ends");
        let mut is_saved = false;
        loop {
            let has_news = saves.recv_timeout(QUIET).is_ok();
            if terminal.ctrl_c.is_raised() || terminal.is_closed() {
                return Ok(status);
            }
            if is_saved && !has_news {
                break;
            }
            is_saved |= has_news;
        }
        terminal.interrupt.clear();
    }
}
