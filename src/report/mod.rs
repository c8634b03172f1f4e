//! The report: what some rows show, and its tables and sentences in each format.
//!
//! A `Report` holds a summary of each cell and series, and the answer. Sentences, captions and
//! entries are `Text`, in which each formula is marked as one, so no format of a `Document` has to
//! guess.

mod absent_parts;
mod answer;
mod cell_table;
mod csv_fields;
mod detail;
mod distinction;
pub(crate) mod document;
mod doubts;
mod excess;
mod excess_table;
mod footprint;
pub(crate) mod forms;
mod from_files;
mod gathered;
mod grid;
mod growth;
mod limits;
mod overview;
mod page;
mod sections;
mod selection;
mod series;
mod summary;
mod tables;
mod used_d;

pub(crate) use absent_parts::parts_that_apply;
pub(crate) use csv_fields::write_csv;
pub(crate) use footprint::{memory_for_trials, memory_to_report};
pub use from_files::Results;
pub(crate) use from_files::{Reading, Recorded};
pub use gathered::Report;
pub(crate) use page::report_page;
pub(crate) use sections::{Section, Sections};
pub use series::SeriesSummary;
pub use summary::CellSummary;
pub(crate) use summary::{ReportTally, sweep_tally};
