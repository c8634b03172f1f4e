//! Job traces: the Standard Workload Format, Slurm's `sacct` and Batsim.

pub(super) mod jobs;
pub(super) mod known_traces;
pub(super) mod sacct;
pub(super) mod swf;
