//! The jobs CSV of the Batsim simulator.

use super::jobs::TraceTable;

pub(super) const FORMAT: TraceTable = TraceTable {
    processors: &["requested_number_of_resources", "requested_number_of_processors"],
    time: &["execution_time"],
    id: &["job_id", "jobid"],
    duration: |_| None,
    is_step: |_| false,
};
