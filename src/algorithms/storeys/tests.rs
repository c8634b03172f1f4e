//! The rule of `storeys` against a plain one, which scans a list. Both use the same planner.

use super::*;
use crate::algorithms::registry::Algorithm;
use crate::algorithms::setup::Setup;
use crate::model::Slot;
use crate::random::Trial;
use crate::workload::Sizes;

/// The slot of each rectangle, by the numbered steps of `docs/storeys.md`.
fn plain_slots(problem: &Problem, distribution: &Distribution, all: &[Rectangle]) -> Vec<Slot> {
    let mut building = Building::new(problem, Demand::of_distribution(problem, distribution));
    building.add(building.plan_first_storey());
    let (parameters, classes) = (building.parameters, building.demand.widths.len());
    let reach = (parameters.reach * classes as f64) as usize;
    let mut loads = std::collections::HashMap::new();
    let mut slots = Vec::new();
    while let Some(rectangle) = all.get(slots.len()) {
        let (remaining, height) = ((all.len() - slots.len()) as u64, u128::from(rectangle.height));
        let slot = |index| building.inside(index, 0).slot;
        let key = |index| match slot(index) {
            Slot::Storey { storey, number } => (storey, number),
            _ => unreachable!(),
        };
        let room = |index| building.capacity(index) - loads.get(&key(index)).unwrap_or(&0);
        let (class, firsts) =
            (building.demand.class_of(rectangle.width), building.first_containers());
        let (own, beyond_reach) =
            (firsts[class] as usize, firsts[(class + reach + 1).min(classes)] as usize);
        let nearly_full = (own..beyond_reach.min(own + 32))
            .filter(|&index| (height..problem.max_height().into()).contains(&room(index)))
            .min_by_key(|&index| room(index));
        let narrowest = (own..building.containers.len()).find(|&index| room(index) >= height);
        let chosen = nearly_full.filter(|_| remaining <= parameters.endgame_at).or(narrowest);
        if building.storeys.len() == 1
            && (remaining == parameters.second_storey_at || chosen.is_none())
        {
            building.add(building.plan_second_storey(room, remaining));
            continue;
        }
        slots.push(chosen.map_or(Slot::Overflow1, slot));
        chosen.inspect(|&index| *loads.entry(key(index)).or_insert(0) += height);
    }
    slots
}

#[test]
fn packings_and_sweeps_follow_the_plain_rule() {
    for sizes in ["uniform", "uniform:0:0.5/uniform", "power:2/power:2", "grid:8/grid:3"] {
        let distribution = &sizes.parse::<Sizes>().unwrap().distribution(&[]).unwrap();
        for (n, k, trial) in itertools::iproduct!([1, 40, 700, 9000], [1, 6, 90], 0..2) {
            let (setup, trial) =
                (Setup::new(Algorithm::Storeys, n, k, None).unwrap(), Trial { seed: 1, n, trial });
            let draws = Draws::new(trial, distribution);
            let all = draws.collect().unwrap();
            let packing = pack(
                &setup.problem(distribution.scale()),
                &all,
                Some(distribution),
                Progress::UNHEARD,
            )
            .unwrap();
            let slots = Vec::from_iter(packing.placements().map(|placement| placement.slot));
            assert!(slots == plain_slots(&packing.problem, distribution, &all), "{sizes} {n} {k}");
            assert_eq!(
                simulate(&packing.problem, &draws, Progress::UNHEARD).unwrap().outcome,
                packing.outcome()
            );
        }
    }
}
