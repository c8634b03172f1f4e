//! What all job traces share. A job's processors are its width, and its run time its height.

use super::options::ReadOptions;
use crate::error::{Result, refuse};
use crate::input::Decimal;
use crate::instance::items::Items;
use crate::monitor::Monitor;
use crate::words::counted;

#[derive(Default)]
pub(super) struct Jobs {
    pub(super) items: Items,
    /// The number of jobs that never ran, and the line of the first.
    idle: Option<(u64, u64)>,
}

impl Jobs {
    /// A size is `None` where it is unknown. Returns whether the job ran, and so was added.
    pub(super) fn add(
        &mut self,
        id: &str,
        sizes: [Option<Decimal>; 2],
        copies: u64,
        line: u64,
    ) -> Result<bool> {
        let [Some(processors), Some(time)] = sizes.map(|size| size.filter(|it| it.is_positive()))
        else {
            self.idle.get_or_insert((0, line)).0 += 1;
            return Ok(false);
        };
        self.items.push(id, processors, time, copies, line).map(|()| true)
    }

    pub(super) fn finish(
        self,
        name: &str,
        options: &ReadOptions,
        monitor: &dyn Monitor,
    ) -> Result<Items> {
        let Some(widest) = self.items.widest() else {
            let idle = counted(self.idle.map_or(0, |(count, _)| count), "job");
            refuse!(
                "{name} lists {idle}, and none that ran; give a trace with run times and processors"
            );
        };
        if self.items.strip_width.or(options.strip_width).is_none() {
            refuse!(
                "{name} is a job trace that does not state its machine's processors; give them with \
                 --strip-width, at least the {widest} of its widest job"
            );
        }
        if let Some((count, line)) = self.idle {
            monitor.warn(&format!(
                "{name}: leaving out {} that never ran, or whose run time or processors are unknown or invalid (the first is on line {line})",
                counted(count, "job")
            ));
        }
        Ok(self.items)
    }
}
