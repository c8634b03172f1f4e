//! What a sweep is to compute.
//!
//! Flags and configs give `Settings`, which are text. Those are read into `Choices`, which give the
//! cells of a `StoredPlan`. `states` has the forms in which a plan can run.

mod all_algorithms;
mod axis;
mod builder;
mod cell;
mod cell_numbers;
mod choices;
mod comparison;
mod config;
mod filter;
pub(crate) mod grammar;
mod moved_file;
mod runnable;
mod settings;
mod shard;
mod sizes;
mod states;
mod stored;
mod takeover;
mod trial_count;
mod user_files;

pub(crate) use axis::{Axis, Defaults, Scope, SeriesKey};
pub use builder::PlanBuilder;
pub use cell::Cell;
pub(crate) use cell_numbers::CellNumbers;
pub(crate) use choices::Choices;
pub(crate) use comparison::Difference;
pub(crate) use config::Config;
pub(crate) use filter::Filter;
pub(crate) use runnable::{unused_d, unused_programs};
pub(crate) use settings::Settings;
pub(crate) use shard::Shard;
pub(crate) use sizes::{SizeChoices, recorded_file, with_files_for_ids};
pub use states::Plan;
pub(crate) use states::{PendingPlan, PlanState, ReadyPlan};
pub(crate) use stored::{CellGroup, StoredPlan, Task};
pub(crate) use takeover::Takeover;
pub(crate) use trial_count::{Counts, TrialCount, TrialsByN};
