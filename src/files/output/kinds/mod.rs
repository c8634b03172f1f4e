//! The kinds of output, and the mark by which a file says that it is one.
//!
//! The marks are frozen. If one changed, a script could no longer replace its own earlier outputs.

mod unmarked_figures;
mod unmarked_reports;

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::file_format::FileFormat;
use crate::files::input;
use crate::support::limits;

pub(crate) const RUN_TOML_MARK: &str =
    "# The plan of the results file beside this one. Pass it to --config to run it again.";
pub(crate) const PLACEMENTS_HEADER: &str = "id,width,height,strip,x,y,slot";
pub(crate) const PICTURE_MARK: &str = "<svg xmlns=\"http://www.w3.org/2000/svg\" class=\"msp-sim\"";
/// Both kinds of page begin with this. The class of the body tells them apart.
pub(crate) const PAGE_MARK: &str = "<!DOCTYPE html><!-- msp-sim -->";
pub(crate) const REPORT_PAGE_CLASS: &str = "report";
pub(crate) const REPLAY_PAGE_CLASS: &str = "replay";
pub(crate) const TEXT_REPORT_MARK: &str = "A report by msp-sim, as plain text.";
pub(crate) const MARKDOWN_REPORT_MARK: &str = "<!-- A report by msp-sim, as Markdown. -->";
pub(crate) const LATEX_REPORT_MARK: &str =
    "% A report by msp-sim, for \\input. It needs \\usepackage{booktabs}.";

/// `python/msp_sim/plotting/saving.py` puts this in a figure's metadata.
const FIGURE_MARK: &str = "A figure by msp-sim";
const TIMELINE_HEADER: &str =
    "remaining,full_containers,widest_full_run,lemma3_bound,n1,lemma4_bound,h1,h2,n,d";
const TRIALS_HEADER_START: &str = "algo,engine,n,k_rule,k,d_rule,d,seed,trial,s_sp,height,area,";
const REPORT_HEADER_START: &str = "algo,engine,k_rule,d_rule,n,k,d,trials,mean,sd,ci_low,ci_high,";
/// The last column in each release. A header that ends otherwise has columns of the user's own.
const REPORT_HEADER_ENDS: [&str; 7] = [
    ",best_law",
    ",n_exponent_from_n",
    ",ratio_reliable",
    ",unfinished",
    ",of",
    ",of,order",
    ",excess_reliable",
];

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum OutputKind {
    Trials(FileFormat),
    RunToml,
    Placements,
    Picture,
    Timeline,
    Replay,
    Report(FileFormat),
    /// Its width helps to know the figures of releases that did not mark them.
    Figure {
        format: FileFormat,
        inches: f64,
    },
}

impl OutputKind {
    pub(super) fn format(self) -> FileFormat {
        match self {
            Self::Trials(format) | Self::Report(format) | Self::Figure { format, .. } => format,
            Self::RunToml => FileFormat::Toml,
            Self::Placements | Self::Timeline => FileFormat::Csv,
            Self::Picture => FileFormat::Svg,
            Self::Replay => FileFormat::Html,
        }
    }

    pub(super) fn name(self) -> String {
        match self {
            Self::Trials(_) => "a results file".into(),
            Self::RunToml => "a run TOML".into(),
            Self::Placements => "a table of placements".into(),
            Self::Picture => "a picture of a packing".into(),
            Self::Timeline => "a timeline".into(),
            Self::Replay => "a replay".into(),
            Self::Report(format) => format!("a report in {}", format.name()),
            Self::Figure { .. } => "a figure".into(),
        }
    }

    /// Whether a file is an output of this kind, from any release, or else is blank.
    pub(crate) fn may_replace(self, path: &Path) -> bool {
        self.read_start(path)
            .is_some_and(|start| start.trim_ascii().is_empty() || self.marks(&start))
    }

    /// As much as a whole run TOML. Stored results count as such even if they were saved again.
    fn read_start(self, path: &Path) -> Option<Vec<u8>> {
        let mut source: Box<dyn Read> = Box::new(File::open(path).ok()?);
        if matches!(self, Self::Trials(_) | Self::RunToml) {
            source = input::decoded("", source).ok()?;
        }
        let mut start = Vec::new();
        source.take(limits::CONFIG_BYTES).read_to_end(&mut start).ok().map(|_| start)
    }

    fn marks(self, start: &[u8]) -> bool {
        let text = String::from_utf8_lossy(start);
        let text = text.trim_start_matches('\u{feff}');
        let first_line = text.lines().next().unwrap_or_default();
        match self {
            // A sweep can be stopped even inside its header.
            Self::Trials(_) => {
                text.starts_with(TRIALS_HEADER_START) || TRIALS_HEADER_START.starts_with(text)
            }
            Self::RunToml => first_line == RUN_TOML_MARK || has_run_table(text),
            Self::Placements => first_line == PLACEMENTS_HEADER,
            Self::Picture => text.starts_with(PICTURE_MARK),
            Self::Timeline => first_line == TIMELINE_HEADER,
            Self::Replay => is_page(text, REPLAY_PAGE_CLASS),
            Self::Report(FileFormat::Html) => is_page(text, REPORT_PAGE_CLASS),
            Self::Report(FileFormat::Latex) => first_line == LATEX_REPORT_MARK,
            Self::Report(FileFormat::Json) => is_json_report(text),
            Self::Report(FileFormat::Csv) => {
                first_line.starts_with(REPORT_HEADER_START)
                    && REPORT_HEADER_ENDS.iter().any(|end| first_line.ends_with(end))
            }
            Self::Report(FileFormat::Markdown) => {
                first_line == MARKDOWN_REPORT_MARK || unmarked_reports::is_markdown(text)
            }
            Self::Report(_) => first_line == TEXT_REPORT_MARK || unmarked_reports::is_text(text),
            Self::Figure { format, inches } => {
                is_marked_figure(text, format) || unmarked_figures::is_one(start, format, inches)
            }
        }
    }
}

/// A tool that rewrites TOML drops the comment at the top, but keeps this table.
fn has_run_table(text: &str) -> bool {
    let lines = text.lines().map(|line| line.trim().to_ascii_lowercase());
    lines.skip_while(|line| line != "[run]").any(|line| line.starts_with("format_version"))
}

fn is_page(text: &str, class: &str) -> bool {
    let body = text.lines().find(|line| line.starts_with("<body"));
    text.starts_with(PAGE_MARK) && body == Some(&format!("<body class=\"{class}\">"))
}

/// It begins with the name of its first series, one key to a line.
fn is_json_report(text: &str) -> bool {
    let keys = text.lines().map(|line| line.split(':').next().unwrap_or_default().trim());
    keys.take(6).eq(["{", "\"series\"", "{", "\"algo\"", "\"engine\"", "\"k_rule\""])
}

fn is_marked_figure(text: &str, format: FileFormat) -> bool {
    let field = match format {
        FileFormat::Png => "tEXtSoftware\0",
        FileFormat::Pdf => "/Creator (",
        _ => "<dc:title>",
    };
    text.contains(&format!("{field}{FIGURE_MARK}"))
}
