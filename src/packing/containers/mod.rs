//! Algorithm A (§3.2) and its relatives `a1` and `trushnikov`, which differ only in [`Layout`].

mod crowded;
mod direct;
mod layout;
mod leap;
mod online;
mod packer;
mod rooms;
mod roomy;
mod tree;

pub(super) use layout::Layout;
pub use online::OnlinePacker;

use super::{Engine, Pulse, Simulated};
use crate::error::Result;
use crate::stream::{Kernel, Purpose, Stream, Trial};
use leap::Leap;
use packer::Packer;

/// Runs one random trial.
pub(super) fn simulate(
    layout: Layout,
    trial: Trial,
    engine: Engine,
    kernel: Kernel,
    pulse: Pulse,
) -> Result<Simulated> {
    let leap = (engine == Engine::Leap).then_some(Leap::CALIBRATED);
    simulate_leaping(layout, trial, leap, kernel, pulse)
}

fn simulate_leaping(
    layout: Layout,
    trial: Trial,
    leap: Option<Leap>,
    kernel: Kernel,
    pulse: Pulse,
) -> Result<Simulated> {
    let mut packer = Packer::new(layout);
    let leap_abandoned = leap.is_some_and(|leap| leap.take(&mut packer, trial).is_err());
    if leap_abandoned {
        packer = Packer::new(layout);
    }
    let purpose = if packer.arrived == 0 { Purpose::Rectangles } else { Purpose::LeapRectangles };
    kernel.run(direct::Feed { packer: &mut packer, stream: Stream::new(trial, purpose), pulse })?;
    Ok(Simulated { outcome: packer.outcome(), leap_abandoned })
}
