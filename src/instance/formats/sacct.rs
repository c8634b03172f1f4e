//! The output of Slurm's `sacct`.

use super::jobs::TraceTable;
use crate::error::Result;
use crate::input::{Decimal, Lines};

pub(super) const FORMAT: TraceTable = TraceTable {
    processors: &["ncpus", "alloccpus"],
    time: &["elapsedraw", "elapsed"],
    id: &["jobid", "jobidraw", "job_id"],
    duration,
    is_step: |id| id.contains('.'),
};

/// Reads `[days-]hours:minutes:seconds` or `minutes:seconds`, as seconds.
fn duration(text: &str) -> Option<Decimal> {
    let (days, clock) = text.split_once('-').unwrap_or(("0", text));
    let (clock, fraction) = clock.split_once('.').unwrap_or((clock, "0"));
    let number = |text: &str| text.parse::<u32>().ok().map(u64::from);
    let [hours, minutes, seconds] =
        match clock.split(':').map(number).collect::<Option<Vec<_>>>()?[..] {
            [hours, minutes, seconds] => [hours, minutes, seconds],
            [minutes, seconds] if !text.contains('-') => [0, minutes, seconds],
            _ => return None,
        };
    Decimal::parse(&format!(
        "{}.{fraction}",
        ((number(days)? * 24 + hours) * 60 + minutes) * 60 + seconds
    ))
}

/// Without `--parsable`, sacct aligns its columns under a ruler of dashes, and leaves some blank.
pub(super) fn cut_fixed_columns(lines: &mut Lines) -> Result<()> {
    let names_a_time = |text: &str| {
        text.split_whitespace().any(|name| FORMAT.time.contains(&&*name.to_lowercase()))
    };
    if lines.peek(0)?.is_some_and(|header| names_a_time(&header.text))
        && let Some(ruler) = lines.peek(1)?.map(|line| line.text.trim_end())
        && ruler.contains("- -")
        && ruler.bytes().all(|byte| b"- ".contains(&byte))
    {
        let ends = ruler.match_indices("- ").map(|(at, _)| at + 1).collect();
        lines.cut_at(ends);
    }
    Ok(())
}
