//! `tsym merge`: joins the JSON reports of the parts of a search.

use std::collections::BTreeMap;
use std::path::Path;

use itertools::Itertools;
use serde::Deserialize;

use super::arguments::{MergeArguments, MergeFormat};
use super::terminal::Terminal;
use super::{Status, input};
use crate::discover;
use crate::limits::Limit;
use crate::report::text::Page;
use crate::report::{self, Error, Outcome, Report, Shard, View};

const MAX_REPORT_BYTES: usize = 1 << 30;
/// More missing parts than this are not all named.
const MAX_NAMED: usize = 1000;

#[derive(Deserialize)]
struct Document {
    format: u32,
    #[serde(default)]
    results: Vec<Outcome>,
    error: Option<serde_json::Value>,
}

/// One part's report.
struct Part {
    file: String,
    shard: Shard,
    results: Vec<Outcome>,
}

pub fn merge(arguments: &MergeArguments, terminal: &Terminal) -> Result<Status, Error> {
    let mut parts = BTreeMap::<usize, Part>::new();
    for path in &arguments.files {
        let part = read(path)?;
        parts.values().next().map_or(Ok(()), |first| check_alike(first, &part))?;
        if let Some(twin) = parts.get(&part.shard.part) {
            let Shard { part: number, parts: count, .. } = part.shard;
            return Err(Error::input(format!(
                "{} and {} both hold part {number}/{count}",
                twin.file, part.file
            )));
        }
        parts.insert(part.shard.part, part);
    }
    let Some(first) = parts.values().next() else { return Err(Error::input("no reports were given")) };
    let count = first.shard.parts;
    let missing = (1..=count).filter(|part| !parts.contains_key(part)).take(MAX_NAMED + 1).collect_vec();
    let missing = (!missing.is_empty()).then(|| {
        let more = if missing.len() > MAX_NAMED { ", ..." } else { "" };
        format!(
            "missing: part {}{more}",
            missing.iter().take(MAX_NAMED).map(|part| format!("{part}/{count}")).join(", ")
        )
    });
    let results = (0..first.results.len())
        .map(|at| joined(&parts.values().map(|part| &part.results[at]).collect_vec(), missing.as_deref()));
    let report = Report { results: results.collect(), error: None };
    match arguments.format {
        MergeFormat::Json => terminal.print(&report.to_json()),
        MergeFormat::Text => {
            let mut page = Page::new(View { colour: terminal.colour, ..View::default() });
            report.results.iter().for_each(|outcome| terminal.print(&page.outcome(outcome)));
            terminal.print(&page.summary());
        }
    }
    missing.iter().for_each(|missing| terminal.remark(missing));
    Ok(if missing.is_some() { Status::Failed } else { Status::of(&report) })
}

fn read(path: &Path) -> Result<Part, Error> {
    let file = path.display().to_string();
    let refuse = |why: String| {
        Error::input(format!("{file} {why}"))
            .with_hint("make each part with `tsym run FILE --shard K/M --format json`")
    };
    let document: Document = serde_json::from_str(&input::read(path, MAX_REPORT_BYTES)?)
        .map_err(|error| refuse(format!("is not a JSON report of tsym: {error}")))?;
    if document.format != report::FORMAT {
        return Err(refuse(format!(
            "has format {}, but this tsym reads format {}",
            document.format,
            report::FORMAT
        )));
    } else if let Some(error) = document.error {
        return Err(refuse(format!(
            "is the report of a run that stopped: {}",
            error["message"].as_str().unwrap_or("an error")
        )));
    }
    let shard = document
        .results
        .iter()
        .find_map(|outcome| outcome.shard)
        .filter(|shard| (1..=shard.parts).contains(&shard.part));
    let shard = shard.ok_or_else(|| refuse("holds no part of an `explore`".to_owned()))?;
    Ok(Part { file, shard, results: document.results })
}

fn check_alike(first: &Part, other: &Part) -> Result<(), Error> {
    let questions = |part: &Part| {
        part.results.iter().map(|o| (o.line, o.field.clone(), o.statement.clone())).collect_vec()
    };
    let (a, b) = (&first.file, &other.file);
    if first.shard.parts != other.shard.parts {
        Err(Error::input(format!(
            "{a} is one of {} parts, but {b} is one of {}",
            first.shard.parts, other.shard.parts
        )))
    } else if questions(first) != questions(other) {
        Err(Error::input(format!("{a} and {b} are reports of different scripts")))
    } else {
        Ok(())
    }
}

/// Every part runs the statements other than `explore` in full, so the first finished result of those is kept.
fn joined(parts: &[&Outcome], missing: Option<&str>) -> Outcome {
    let Some(shard) = parts.iter().find_map(|part| part.shard) else {
        let finished = parts.iter().find(|part| !part.notes.contains(&Limit::Interrupted.to_string()));
        return (*finished.unwrap_or(&parts[0])).clone();
    };
    let mut outcome = Outcome { shard: None, ..parts[0].clone() };
    outcome.members = parts.iter().flat_map(|part| part.members.iter().cloned()).collect();
    outcome.members.sort_by_cached_key(|member| member.indices.values().cloned().collect_vec());
    outcome.degrees = parts.iter().flat_map(|part| part.degrees.iter().copied()).sorted().dedup().collect();
    outcome.notes = parts.iter().flat_map(|part| part.notes.iter().cloned()).sorted().dedup().collect();
    let cut_short = parts.iter().filter_map(|part| part.shard).filter(|shard| shard.unfinished > 0);
    outcome
        .notes
        .extend(cut_short.map(|Shard { part, parts, .. }| format!("unfinished: part {part}/{parts}")));
    outcome.notes.extend(missing.map(str::to_owned));
    let unfinished = shard.members.saturating_sub(outcome.members.len());
    discover::conclude(&mut outcome, shard.members, unfinished);
    outcome.ok = unfinished == 0 && parts.iter().all(|part| part.ok);
    outcome
}
