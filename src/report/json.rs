//! Reports as JSON.

use serde::Serialize;

use super::{Error, Outcome, Report};

/// Raised only by a change that would break a reader.
pub const FORMAT: u32 = 1;

#[derive(Serialize)]
struct Document<'a> {
    format: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    results: Option<Vec<InFile<'a, Outcome>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<InFile<'a, Error>>,
}

#[derive(Serialize)]
struct InFile<'a, T> {
    #[serde(flatten)]
    item: &'a T,
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<&'a str>,
}

/// One document for the reports of several files. It holds every result and the first error.
pub fn json(reports: &[(&str, &Report)]) -> String {
    let named = || reports.iter().map(|&(file, report)| ((reports.len() > 1).then_some(file), report));
    let results: Vec<_> = named()
        .flat_map(|(file, report)| report.results.iter().map(move |item| InFile { item, file }))
        .collect();
    let error = named().find_map(|(file, report)| Some(InFile { item: report.error.as_ref()?, file }));
    let results = (error.is_none() || !results.is_empty()).then_some(results);
    serde_json::to_string_pretty(&Document { format: FORMAT, results, error }).expect("every key is a string")
        + "\n"
}
