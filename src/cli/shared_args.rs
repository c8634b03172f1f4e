//! The flags that several commands share: where rectangles come from, `--program`, and what is studied.

use std::path::Path;
use std::time::Duration;

use super::terminal::Terminal;
use crate::algorithms::{ProgramOptions, register_program};
use crate::plan::Settings;
use crate::support::error::{Result, refuse};
use crate::support::events::Listener;
use crate::support::setting::Setting;
use crate::support::words::quoted;

#[derive(clap::Args)]
#[command(next_help_heading = "Sizes")]
pub(super) struct SizeArgs {
    /// The law of random widths: uniform, uniform:A:B, power:P, grid:M, or cdf:FILE for a table
    /// with the columns size and probability [default: uniform]
    #[arg(long, value_name = "LAW")]
    widths: Option<String>,
    /// The law of random heights [default: uniform]
    #[arg(long, value_name = "LAW")]
    heights: Option<String>,
    /// Draw whole rectangles from this file instead, with replacement; with a name it can be
    /// repeated, also beside laws
    #[arg(long, value_name = "[NAME=]FILE")]
    sample: Vec<String>,
    /// The order of arrival: given, width-up, width-down, height-up, height-down, area-up, area-down
    /// or shuffled; sweep takes a list, or all [default: given]
    #[arg(long, value_name = "ORDER")]
    order: Option<String>,
    /// A strip's width in the file's units [default: the file's, or 1]
    #[arg(long, value_name = "W", allow_hyphen_values = true)]
    strip_width: Option<String>,
    /// Strips of these widths, such as 64,128,256 or 4x64,256, in place of --k and --strip-width
    #[arg(long, value_name = "WIDTHS", allow_hyphen_values = true)]
    strips: Option<String>,
    /// A table's columns, by name or position: width=A,height=B[,copies=C][,id=D]
    #[arg(long, value_name = "ROLES")]
    columns: Option<String>,
    /// The lines of a file of numbers, such as 'W H / n / w h copies'
    #[arg(long, value_name = "LINES")]
    layout: Option<String>,
    /// Which instance of a .2bp file to read, from 1 [default: 1]
    #[arg(long, value_name = "I", allow_hyphen_values = true)]
    instance: Option<String>,
    /// Leave out the file's rectangles that are wider than every strip, and count them in a warning
    #[arg(long)]
    skip_oversize: bool,
}

impl SizeArgs {
    pub(super) fn are_random(&self) -> bool {
        self.widths.is_some() || self.heights.is_some() || !self.sample.is_empty()
    }

    pub(super) fn apply(&self, settings: &mut Settings) -> Result<()> {
        if !self.sample.is_empty() {
            // These take the place of a config's samples, and of the hashes that pin those.
            settings.unset(Setting::Sample);
            settings.unset(Setting::SampleId);
            settings.set(Setting::Sample, &self.sample)?;
        }
        for (key, flag) in [
            (Setting::Widths, &self.widths),
            (Setting::Heights, &self.heights),
            (Setting::Order, &self.order),
            (Setting::StripWidth, &self.strip_width),
            (Setting::Strips, &self.strips),
            (Setting::Columns, &self.columns),
            (Setting::Layout, &self.layout),
            (Setting::Instance, &self.instance),
        ] {
            settings.set(key, flag)?;
        }
        settings.set(Setting::SkipOversize, self.skip_oversize.then_some(""))?;
        settings.choose_strips_or_k()
    }
}

#[derive(clap::Args)]
pub(super) struct ProgramArgs {
    /// Add an algorithm that is a program, such as mine='python3 mine.py'; it can be repeated
    #[arg(long, value_name = "NAME=COMMAND")]
    program: Vec<String>,
    /// End the run if a program's first line, or one of its trials, takes longer than this [default: no limit]
    #[arg(long, value_name = "SECONDS", allow_hyphen_values = true)]
    timeout: Option<String>,
    // The Python package gives its classes by this flag, in the form of `--program`.
    #[arg(long, hide = true)]
    class: Vec<String>,
}

impl ProgramArgs {
    /// Starts each program, and adds it to the algorithms. With a `caller_file`, the classes run in
    /// the caller of the Python package.
    pub(super) fn register(
        &self,
        caller_file: Option<&Path>,
        terminal: &'static Terminal,
    ) -> Result<()> {
        let timeout = self.timeout.as_deref().map(seconds).transpose()?;
        if !self.is_empty() {
            terminal.catch_fatal_signals();
        } else if timeout.is_some() {
            terminal.warn("--timeout: this is ignored, since it limits only programs and classes");
        }
        let of_program = ProgramOptions { timeout, is_class: false, caller_file: None };
        let of_class = ProgramOptions {
            timeout,
            is_class: true,
            caller_file: caller_file.map(Path::to_owned),
        };
        for (flag, texts, options) in
            [("--program", &self.program, of_program), ("algo", &self.class, of_class)]
        {
            for text in texts {
                register_program(text, options.clone(), terminal)
                    .map_err(|error| error.at(flag))?;
            }
        }
        Ok(())
    }

    pub(super) fn is_empty(&self) -> bool {
        self.program.is_empty() && self.class.is_empty()
    }
}

fn seconds(text: &str) -> Result<Duration> {
    let number = text.trim().parse::<f64>().ok().filter(|&it| it > 0.0);
    match number.map(|it| Duration::try_from_secs_f64(it).unwrap_or(Duration::MAX)) {
        Some(time) => Ok(time),
        None => refuse!(
            "--timeout: {} is no number of seconds above 0; write it like 30 or 0.5",
            quoted(text)
        ),
    }
}

#[derive(clap::Args)]
pub(super) struct StudyArgs {
    /// The column to study: s_sp, h1, h2, overflow (h1 + h2), overflow_height, container_waste, n1,
    /// n2 or height [default: s_sp]
    #[arg(long, value_name = "COLUMN")]
    pub(super) of: Option<String>,
    /// Make one series of direct and leap rows; each N takes the engine with more trials
    #[arg(long)]
    pub(super) pool_engines: bool,
}
