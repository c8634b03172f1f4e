//! On demand: Algorithm A's containers, opened only as they are needed. It is told neither N nor the
//! law of sizes. `rule` is the algorithm, and `measures` has the lengths that it works with.

mod measures;
mod rule;
mod sorted_list;
mod spaces;

use super::definition::{Definition, Method};
use super::public_methods::{OnlineMethod, Placer};
use crate::model::{Parameter, Problem};
use crate::support::error::Result;
use rule::OnDemand;

pub(super) static DEFINITION: Definition = Definition {
    name: "on-demand",
    title: "On demand",
    help: "Containers that are opened as needed; knows neither N nor the law",
    colour: "#6a3d9a",
    max_n: 1_000_000_000,
    memory: |problem| (350 * problem.n).min(200 << 20) + 64 * problem.k().min(problem.n),
    method: Method::CustomOnline(&OnDemandMethod),
};

struct OnDemandMethod;

impl OnlineMethod for OnDemandMethod {
    fn parameters(&self) -> &[Parameter] {
        &[measures::ROW, measures::REACH, measures::SLIVER]
    }

    fn uses_n(&self) -> bool {
        false
    }

    fn takes_unequal_strips(&self) -> bool {
        true
    }

    fn start(&self, problem: &Problem) -> Result<Placer<'_>> {
        let mut packing = OnDemand::new(problem);
        Ok(Box::new(move |rectangle| Ok(packing.place(rectangle))))
    }
}
