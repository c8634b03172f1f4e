//! What a sweep is to compute.
//!
//! Flags, a config or the library give `Settings`. Every combination of their values is a cell of a
//! `StoredPlan`, and `states` has the forms in which a plan can run.

mod all_algorithms;
mod axis;
mod bindings;
mod builder;
mod cell;
mod cell_numbers;
mod comparison;
mod filter;
pub(crate) mod grammar;
mod join;
mod moved_file;
mod product;
mod record;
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
pub(crate) use bindings::Bindings;
pub use builder::PlanBuilder;
pub use cell::Cell;
pub(crate) use cell_numbers::CellNumbers;
pub(crate) use comparison::Difference;
pub(crate) use filter::Filter;
pub(crate) use product::Product;
pub(crate) use runnable::unused_d;
pub(crate) use settings::{Settings, SizeSettings, check_format_version, config_text};
pub(crate) use shard::Shard;
pub(crate) use sizes::{SizeChoices, recorded_file, with_files_for_ids};
pub use states::Plan;
pub(crate) use states::{PendingPlan, PlanState, ReadyPlan};
pub(crate) use stored::{CellGroup, StoredPlan, Task};
pub(crate) use takeover::Takeover;
pub(crate) use trial_count::{Counts, TrialCount, TrialsByN};
