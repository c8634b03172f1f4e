//! Stored results: the trials CSV and its run TOML. Writing, reading, resuming and merging them.

mod checkpoint;
mod columns;
mod completion;
mod draft;
mod frozen_names;
mod held_rows;
mod merge;
mod placements;
mod reading;
mod results_file;
mod row;
mod run_file;
mod workers;
mod write;

pub(crate) use checkpoint::{Checkpoint, FirstRow};
pub(crate) use columns::HEADER;
pub(crate) use completion::{PlanCompletion, RecordedPlans};
pub(crate) use draft::{gzip_in_place, keep_original, sorted_copy};
pub(crate) use frozen_names::{default_file_name, stored_series_name};
pub(crate) use held_rows::HeldRows;
pub(crate) use merge::{Merged, merge_files};
pub(crate) use placements::write_placements;
pub(crate) use reading::TrialFiles;
pub(crate) use results_file::ResultsFile;
pub use row::Row;
pub(crate) use row::RowSink;
pub(crate) use run_file::{
    admit_run_file, check_run_file_is_its_own, find_run_file, is_run_file, name_after_gzip,
    recorded_plan, results_files_in, run_file_path, with_run_files, write_run_file,
};
pub(crate) use write::{RowWriter, as_json};
