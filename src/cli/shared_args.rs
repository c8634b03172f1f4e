//! The flags that several commands share: where rectangles come from, `--program`, and what is studied.

use super::terminal::Terminal;
use crate::algorithms::register_program;
use crate::plan::Settings;
use crate::support::error::Result;
use crate::support::setting::Setting;

#[derive(clap::Args)]
#[command(next_help_heading = "Sizes")]
pub(super) struct SizeArgs {
    /// The law of random widths: uniform, uniform:A:B, power:P or grid:M [default: uniform]
    #[arg(long, value_name = "LAW")]
    widths: Option<String>,
    /// The law of random heights [default: uniform]
    #[arg(long, value_name = "LAW")]
    heights: Option<String>,
    /// Draw whole rectangles from this file instead, with replacement
    #[arg(long, value_name = "FILE")]
    sample: Option<String>,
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
        self.widths.is_some() || self.heights.is_some() || self.sample.is_some()
    }

    pub(super) fn sample_path(&self) -> Option<&std::path::Path> {
        self.sample.as_deref().map(AsRef::as_ref)
    }

    pub(super) fn apply(&self, settings: &mut Settings) -> Result<()> {
        for (key, flag) in [
            (Setting::Widths, &self.widths),
            (Setting::Heights, &self.heights),
            (Setting::Sample, &self.sample),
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
}

impl ProgramArgs {
    /// Starts each program, and adds it to the algorithms.
    pub(super) fn register(&self, terminal: &'static Terminal) -> Result<()> {
        for text in &self.program {
            register_program(text, terminal).map_err(|error| error.at("--program"))?;
        }
        Ok(())
    }

    pub(super) fn is_empty(&self) -> bool {
        self.program.is_empty()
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
