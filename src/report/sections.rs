//! The parts of a report that `--only` chooses from.

/// In the order of the report.
#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub(crate) enum Section {
    All,
    Answer,
    Figures,
    Winners,
    Overview,
    Limits,
    Ratios,
    Parameters,
    Growth,
    Excess,
    Waste,
    Quantiles,
    Overflow,
    Paired,
    Claims,
    Plan,
}

/// The chosen sections. An empty list means all of them.
#[derive(Clone, Copy)]
pub(crate) struct Sections<'a>(pub(crate) &'a [Section]);

impl Sections<'_> {
    pub(crate) fn are_all(self) -> bool {
        self.0.is_empty() || self.0.contains(&Section::All)
    }

    pub(super) fn has(self, section: Section) -> bool {
        self.are_all() || self.names(section)
    }

    /// Whether it is asked for by its own name.
    pub(super) fn names(self, section: Section) -> bool {
        self.0.contains(&section)
    }
}
