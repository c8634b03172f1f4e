//! `msp-sim status`.

use std::path::{Path, PathBuf};

use itertools::Itertools;
use serde_json::{Value, json};

use super::recorded_run::{cell_columns, no_recorded_plan, resume_command};
use super::terminal::{Terminal, page_width, print};
use crate::plan::Cell;
use crate::report::document::{Column, Document};
use crate::results::results_files_in;
use crate::support::error::{Error, Result};
use crate::support::words::{counted, grouped, rough_time};
use crate::sweep::{FileState, RunStatus};

/// Show how far a run has come, also while its sweep runs; or list the runs in a folder
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  msp-sim status results/night.csv\n  msp-sim status results --format json"
)]
pub(super) struct Args {
    /// A results file, with its run TOML beside it; or a folder of them
    #[arg(value_name = "FILE|FOLDER")]
    path: PathBuf,
    /// The form of the answer
    #[arg(long, value_enum, ignore_case = true, default_value = "table")]
    format: StatusFormat,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum StatusFormat {
    Table,
    Json,
}

/// A results file, with its status or the reason why it has none.
type Run = (PathBuf, Result<RunStatus>);

pub(super) fn run(Args { path, format }: &Args, terminal: &Terminal) -> Result<()> {
    let read = |file: &Path| RunStatus::read(file, terminal)?.ok_or_else(|| no_recorded_plan(file));
    if !path.is_dir() {
        let status = read(path)?;
        return print(&match format {
            StatusFormat::Table => table_of_cells(path, &status),
            StatusFormat::Json => format!("{:#}\n", as_json(&(path.clone(), Ok(status)))),
        });
    }
    let mut runs = Vec::new();
    for file in results_files_in(path)? {
        match read(&file) {
            Err(Error::Interrupted) => return Err(Error::Interrupted),
            // One damaged file must not hide the others.
            status => runs.push((file, status)),
        }
    }
    print(&match format {
        StatusFormat::Table => table_of_runs(path, &runs),
        StatusFormat::Json => format!("{:#}\n", Value::from_iter(runs.iter().map(as_json))),
    })
}

fn table_of_cells(file: &Path, status: &RunStatus) -> String {
    let (plan, mut document) = (&status.completion, Document::plain(page_width(true)));
    let mut columns = cell_columns(&Vec::from_iter(plan.cells.iter().map(|(cell, ..)| *cell)));
    let counts = || plan.cells.iter().map(|&(_, done, missing)| (done, missing));
    columns.extend([
        Column::numbers("done", counts().map(|(done, _)| Some(done.to_string()))),
        Column::numbers(
            "missing",
            counts().map(|(_, missing)| (!plan.awaits_pilot).then(|| missing.to_string())),
        ),
    ]);
    document.table(columns);

    let (done, missing) = plan.totals();
    let mut sentences = vec![match plan.awaits_pilot {
        true => format!(
            "{} done. The pilot has not finished, so the number to come is not known.",
            counted(done, "row")
        ),
        false => format!(
            "{} of {} done, {} missing.",
            grouped(done),
            counted(done + missing, "row"),
            grouped(missing)
        ),
    }];
    sentences.push(match status.state {
        FileState::Running => "A sweep or a merge is writing the file now.".into(),
        FileState::Unfinished => format!("To finish, run {}.", resume_command(file)),
        FileState::Unsorted => format!(
            "The rows have yet to be put in order, which takes free space of twice the file's \
             size. To finish, run {}.",
            resume_command(file)
        ),
        FileState::Complete => "The plan is complete.".into(),
    });
    document.paragraph(sentences.join(" "));
    if let Some(share) = status.work_done.filter(|_| done > 0 && missing > 0) {
        let left =
            status.time_left.map(|time| format!(", and the rest should take {}", rough_time(time)));
        document.paragraph(format!(
            "Weighted by their N, the finished rows are {} of the work{}.",
            percentage(share),
            left.unwrap_or_default()
        ));
    }
    document.finish()
}

fn table_of_runs(folder: &Path, runs: &[Run]) -> String {
    let mut document = Document::plain(page_width(true));
    if runs.is_empty() {
        document.paragraph(format!("There are no results files in {}.", folder.display()));
        return document.finish();
    }
    let statuses = || runs.iter().map(|(_, status)| status.as_ref().ok());
    let numbers = |title: &str, entry: fn(&RunStatus) -> Option<String>| {
        Column::numbers(title, statuses().map(|status| entry(status?)))
    };
    let name = |(file, _): &Run| file.file_name().unwrap_or_default().display().to_string();
    document.table(vec![
        Column::words("file", runs.iter().map(name)),
        Column::words("state", runs.iter().map(|(_, status)| state_name(status))),
        numbers("done", |it| Some(it.completion.totals().0.to_string())),
        numbers("missing", |it| missing_rows(it).map(|rows| rows.to_string())),
        numbers("work", |it| it.work_done.map(percentage)),
        numbers("time left", |it| it.time_left.map(rough_time)),
    ]);
    for error in runs.iter().filter_map(|(_, status)| status.as_ref().err()) {
        document.paragraph(format!("{error}."));
    }
    let is_stopped =
        |it: &RunStatus| matches!(it.state, FileState::Unfinished | FileState::Unsorted);
    if let Some((file, _)) = runs.iter().find(|(_, status)| status.as_ref().is_ok_and(is_stopped)) {
        document.paragraph(format!("To finish a run, resume it, as in {}.", resume_command(file)));
    }
    document.finish()
}

fn state_name(status: &Result<RunStatus>) -> &'static str {
    status.as_ref().map_or("unknown", |status| match status.state {
        FileState::Running => "running",
        FileState::Unfinished => "unfinished",
        FileState::Unsorted => "unsorted",
        FileState::Complete => "complete",
    })
}

fn missing_rows(RunStatus { completion, .. }: &RunStatus) -> Option<u64> {
    (!completion.awaits_pilot).then(|| completion.totals().1)
}

/// Only none of the work reads as 0%, and only all of it as 100%.
fn percentage(share: f64) -> String {
    match 100.0 * share {
        percent @ (0.0 | 100.0) => format!("{percent}%"),
        ..0.1 => "under 0.1%".into(),
        percent @ ..10.0 => format!("{percent:.1}%"),
        percent => format!("{}%", percent.floor()),
    }
}

/// `docs/reference/formats.md` defines the fields.
fn as_json((file, found): &Run) -> Value {
    let status = found.as_ref().ok();
    let cell = |&(Cell { series, n, k, d }, done, missing): &(Cell, u64, u64)| {
        let missing = status.and_then(missing_rows).map(|_| missing);
        let counts = json!({ "n": n, "k": k, "d": d, "rows_done": done, "rows_missing": missing });
        let fields = [json!(series), counts].into_iter().filter_map(|it| it.as_object().cloned());
        Value::Object(fields.flatten().collect())
    };
    json!({
        "file": file.to_string_lossy(),
        "state": state_name(found),
        "rows_done": status.map(|it| it.completion.totals().0),
        "rows_missing": status.and_then(missing_rows),
        "work_done": status.and_then(|it| it.work_done),
        "seconds_left": status.and_then(|it| Some(it.time_left?.as_secs_f64())),
        "error": found.as_ref().err().map(Error::to_string),
        "cells": status.iter().flat_map(|it| &it.completion.cells).map(cell).collect_vec(),
    })
}
