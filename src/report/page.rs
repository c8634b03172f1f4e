//! The report as one HTML file, with its figures and the means to reproduce it.

use std::fs;
use std::path::{Path, PathBuf};

use base64::prelude::{BASE64_STANDARD, Engine};
use itertools::Itertools;

use super::document::{Document, Style};
use super::findings::Report;
use super::sections::{self, Section, Sections};
use crate::files::output::{self, Temporary};
use crate::pictures::{Plotter, html_page, html_text};
use crate::results::recorded_plan;
use crate::support::command::CommandText;
use crate::support::error::{Error, Result};
use crate::support::events::{EVENTS_VARIABLE, Listener};
use crate::support::words::{all_of, first_few};

pub(crate) fn report_page(
    report: &Report,
    files: &[PathBuf],
    sections: Sections,
    listener: &dyn Listener,
) -> Result<String> {
    let mut document = Document::new(Style::Html);
    sections::opening(report, sections, &mut document);
    if sections.has(Section::Figures) {
        document.heading("Figures");
        match figures(files) {
            Ok(figures) => document.markup(figures),
            Err(cause) => {
                listener.check()?;
                listener.warn(&format!("the page has no figures: {cause}"));
                document.paragraph(&format!("The figures are left out: {cause}."));
            }
        }
    }
    sections::detail(report, sections, &mut document);
    if sections.has(Section::Plan) {
        plan(files, &mut document)?;
    }
    let names = files.iter().map(|file| file.file_name().unwrap_or_default().to_string_lossy());
    let title =
        format!("Strip packing: {}", first_few(names.map(String::from), files.len() as u64));
    Ok(html_page(&title, output::kinds::REPORT_PAGE_CLASS, &document.finish()))
}

fn figures(files: &[PathBuf]) -> Result<String> {
    if files.iter().any(|file| output::is_standard(file) || !file.is_file()) {
        return Err(Error::Failure(
            "drawing reads the rows again, which a pipe does not allow; save them in a file".into(),
        ));
    }
    let plotter = Plotter::find()?;
    let failed = |cause| Error::writing(&std::env::temp_dir().join("figures"), &cause);
    let ((), folder) =
        Temporary::new(|| tempfile::tempdir().map(|folder| ((), folder.keep()))).map_err(failed)?;
    let options = serde_json::json!({ "format": "svg", "figures": null, "curves": [], "size": null, "title": null, "force": false });
    let drawn = plotter
        .command(&options, folder.path(), files)
        .env(EVENTS_VARIABLE, "json")
        .output()
        .map_err(failed)?;
    if !drawn.status.success() {
        let said = String::from_utf8_lossy(&drawn.stderr);
        // Its last line is an event that gives the error, or else the end of a traceback.
        let last = said.lines().next_back().unwrap_or("Python failed");
        let event: serde_json::Value = serde_json::from_str(last).unwrap_or_default();
        return Err(Error::Failure(event["message"].as_str().unwrap_or(last).into()));
    }
    // Each picture is an image of its own, so that its styles and ids stay out of the page.
    let figure = |path: &str| {
        let name =
            html_text(Path::new(path).file_stem().unwrap_or_default().to_str().unwrap_or("figure"));
        let picture =
            BASE64_STANDARD.encode(fs::read(path).map_err(|cause| Error::reading(path, &cause))?);
        Ok(format!(
            "<figure><img alt=\"The figure {name}\" src=\"data:image/svg+xml;base64,{picture}\"></figure>\n"
        ))
    };
    String::from_utf8_lossy(&drawn.stdout).lines().map(figure).collect()
}

fn plan(files: &[PathBuf], document: &mut Document) -> Result<()> {
    let (mut commands, mut unrecorded) = (Vec::new(), Vec::new());
    for file in files {
        match recorded_plan(file)? {
            Some(plan) => commands.push(
                CommandText::new("sweep").settings(plan.choices.typed()).word("--out").path(file),
            ),
            None => unrecorded.push(file.display()),
        }
    }
    let arguments = std::env::args_os().skip(1);
    commands.push(arguments.fold(CommandText::of_program("msp-sim"), |command, word| {
        command.word(&word.to_string_lossy())
    }));
    document.heading("The plan, and how to reproduce it");
    document.paragraph(&format!(
        "These commands give the rows and this page. They are for msp-sim {} or later.",
        env!("CARGO_PKG_VERSION")
    ));
    document.markup(format!("<pre>{}</pre>", html_text(&commands.iter().join("\n"))));
    if !unrecorded.is_empty() {
        document.paragraph(&format!(
            "No plan is recorded for {}, so its sweep is not among them.",
            all_of(unrecorded)
        ));
    }
    Ok(())
}
