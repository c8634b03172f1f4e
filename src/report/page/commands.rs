//! The commands that give a page's rows again, and what they need. No path of the author's is in them.
//!
//! They are worked out from the rows, so they hold for files that are unfinished, merged or grown.
//! If trials in between are missing, or the rows would take more than 60 sweeps, the page says so.
//! It does not check the numbers in the rows, so it cannot tell that one was edited.

use std::collections::{BTreeMap, BTreeSet};

use clap::ValueEnum;
use itertools::Itertools;

use super::reproduction::{AddedAlgorithm, Reproduction, SweepSettings};
use crate::algorithms::split_command;
use crate::pictures::html_text;
use crate::plan::with_files_for_ids;
use crate::report::document::Document;
use crate::report::from_files::{Reading, Results};
use crate::report::sections::Sections;
use crate::support::command::{CommandText, Flag, for_shell};
use crate::support::words::counted;
use crate::workload::ContentId;

const MOST_SWEEPS: usize = 60;
/// More commands than this are folded away.
const MOST_SHOWN: usize = 8;

pub(super) fn commands(
    results: &Results,
    reading: &Reading,
    sections: Sections,
    document: &mut Document,
) {
    document.heading("How to reproduce this");
    let Some(Reproduction { sweeps, surplus_rows }) =
        Reproduction::of(&reading.plans, &reading.held, MOST_SWEEPS)
    else {
        return document.paragraph(format!(
            "These rows would take more than {MOST_SWEEPS} sweeps to give again, so no commands are listed. Ask for the results files."
        ));
    };
    let mut needs = Needs::default();
    let settings = Vec::from_iter(sweeps.into_iter().map(|sweep| needs.settings_of(sweep)));
    let outputs = output_names(results, settings.len(), &needs);
    let sweep = |(settings, out): (_, &String)| {
        CommandText::new("sweep").flags(settings).word("--out").path(out.as_ref())
    };
    let mut commands = Vec::from_iter(settings.into_iter().zip(&outputs).map(sweep));
    commands.push(report_command(results, &outputs, sections));

    let version = env!("CARGO_PKG_VERSION");
    let program = format!("the msp-sim that made this page (version {version}) or a later one");
    let proviso =
        if needs.sentences.is_empty() { "" } else { " and with what is listed below them" };
    document.paragraph(match surplus_rows {
        0 => format!("With {program}{proviso}, these commands give exactly the trials of this page, and a report of them."),
        _ => format!(
            "No sweep gives just the trials of this page, since some in between are missing. With \
             {program}{proviso}, these commands give them and {}, so their report will differ.",
            counted(surplus_rows, "further row")
        ),
    });
    let listing = format!("<pre>{}</pre>", commands.iter().map(in_whole_words).join("\n"));
    match commands.len() {
        ..=MOST_SHOWN => document.markup(listing),
        count => document.fold(counted(count as u64, "command").into(), |it| it.markup(listing)),
    }
    needs.sentences.into_iter().for_each(|sentence| document.paragraph(sentence));
}

/// A browser would otherwise break a line between the two hyphens of a flag.
fn in_whole_words(command: &CommandText) -> String {
    command.to_string().split(' ').map(|word| format!("<span>{}</span>", html_text(word))).join(" ")
}

fn report_command(results: &Results, files: &[String], sections: Sections) -> CommandText {
    let mut command =
        files.iter().fold(CommandText::new("report"), |it, file| it.path(file.as_ref()));
    for condition in &results.baseline {
        command = command.word("--baseline").word(condition);
    }
    if let Some(column) = &results.of {
        command = command.word("--of").word(column);
    }
    if results.pools_engines {
        command = command.word("--pool-engines");
    }
    if results.min_n > 1 {
        command = command.word("--min-n").word(&results.min_n.to_string());
    }
    if !sections.are_all() {
        let names = sections.0.iter().filter_map(ValueEnum::to_possible_value);
        command = command.word("--only").word(&names.map(|it| it.get_name().to_owned()).join(","));
    }
    command.word("--out").word("report.html")
}

/// One sweep writes a file of the author's name, if that is a plain CSV's.
fn output_names(results: &Results, count: usize, needs: &Needs) -> Vec<String> {
    let own = results.paths.iter().exactly_one().ok().and_then(|path| path.file_name()?.to_str());
    match own.filter(|name| name.ends_with(".csv") && !needs.files.contains_key(*name)) {
        Some(name) if count == 1 => vec![name.into()],
        _ => (1..=count).map(|number| format!("part-{number}.csv")).collect(),
    }
}

/// What the commands need besides msp-sim.
#[derive(Default)]
struct Needs {
    sentences: BTreeSet<String>,
    /// The samples and the tables, by the names that the commands give their files.
    files: BTreeMap<String, ContentId>,
}

impl Needs {
    fn settings_of(
        &mut self,
        SweepSettings { settings, contents, added }: SweepSettings,
    ) -> Vec<Flag> {
        let mut settings = with_files_for_ids(settings, &contents, |id| self.file_of(id));
        settings.extend(
            added.into_iter().filter_map(|it| Some(Flag::new("program", self.program(it)?))),
        );
        settings
    }

    /// The name that the commands give the file of a sample or a table.
    fn file_of(&mut self, id: ContentId) -> String {
        let (short, noun) = (format!("{:.8}", id.hash()), id.kind().noun());
        let name = id.path().map(last_part).filter(|name| *name != "-");
        let file = match name {
            Some(name) if self.files.get(name).is_none_or(|known| *known == id) => name.into(),
            Some(name) => format!("{short}-{name}"),
            None => format!("{}-{short}", noun.to_uppercase()),
        };
        self.files.insert(file.clone(), id);
        let origin = match name {
            Some(_) => format!("the file {file}, which is not in this page"),
            None => format!(
                "a file in place of {file}; its name, and how it was read, are not on record"
            ),
        };
        self.sentences.insert(format!(
            "The {noun} {} needs {origin}. It is the right one if the rows have {} in the column sizes.",
            id.label(),
            // Another file's name may give the rows another label.
            id.name().map_or(id.to_string(), |_| id.hash())
        ));
        file
    }

    /// Returns the value for `--program`, unless it is a Rust type.
    fn program(
        &mut self,
        AddedAlgorithm { algorithm, version, command }: AddedAlgorithm,
    ) -> Option<String> {
        // Only a program or a class has a hash of its code.
        let Some(version) = version.code.and(version.text()) else {
            self.sentences.insert(format!(
                "The algorithm {algorithm} is not part of msp-sim. Its sweep needs the author's own build, in place of msp-sim."
            ));
            return None;
        };
        let is_class = command.as_ref().is_some_and(|it| it.contains("msp_sim.classes"));
        let command = command.filter(|_| !is_class).and_then(|it| without_folders(&it));
        let needed = match command {
            _ if is_class => {
                "is a Python class, which is not in this page. Give it to msp_sim.sweep with the same settings, in place of COMMAND"
            }
            Some(_) => {
                "is a program, whose files are not in this page. They must be in the folder where the commands run"
            }
            None => {
                "is a program or a Python class, which is not in this page. Put its command in place of COMMAND"
            }
        };
        self.sentences.insert(format!(
            "The algorithm {algorithm} {needed}. The rows here have {version} in the column program."
        ));
        Some(format!("{algorithm}={}", command.as_deref().unwrap_or("COMMAND")))
    }
}

/// A run TOML may come from any platform, so both kinds of slash count.
fn last_part(path: &str) -> &str {
    path.trim_end_matches(['/', '\\']).rsplit(['/', '\\']).next().unwrap_or_default()
}

/// `/opt/venv/bin/python ../mine.py --model=data/m.bin` becomes `python mine.py --model=m.bin`.
/// Returns `None` if a word may hide a path among other things, as the script after `sh -c` can.
fn without_folders(command: &str) -> Option<String> {
    let is_path = |word: &str| word.contains(['/', '\\']);
    // Only Windows keeps the backslashes of a path when it splits a command.
    let words = split_command(command).ok().filter(|_| cfg!(windows) || !command.contains('\\'))?;
    let shortened = words.iter().enumerate().map(|(place, word)| {
        let (start, path) = word
            .split_at(word.find('=').filter(|&at| !is_path(&word[..at])).map_or(0, |at| at + 1));
        match is_path(path) {
            false => Some(for_shell(word)),
            true if path.contains(|c: char| c.is_whitespace() || ";&|".contains(c)) => None,
            // A program of the author's own is not on the reader's PATH.
            true if place == 0 && words.len() == 1 => {
                Some(for_shell(&format!("./{}", last_part(path))))
            }
            true => Some(for_shell(&format!("{start}{}", last_part(path)))),
        }
    });
    Some(shortened.collect::<Option<Vec<_>>>()?.join(" "))
}
