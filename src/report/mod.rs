//! The report: what some rows show, and its tables and sentences in each format.

mod answer;
mod best_value;
mod csv_fields;
mod distinction;
pub(crate) mod document;
mod findings;
mod footprint;
mod from_files;
mod overview;
mod page;
mod sections;
mod series;
mod summary;
mod tables;

pub(crate) use csv_fields::write_csv;
pub use findings::Report;
pub(crate) use footprint::{memory_for_trials, memory_to_report};
pub use from_files::Results;
pub(crate) use page::report_page;
pub(crate) use sections::{Section, Sections, detail, opening, short_report};
pub use summary::CellSummary;
pub(crate) use summary::{WasteTally, waste_tally};
