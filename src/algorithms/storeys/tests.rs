//! The rule of `storeys` against a plain one, which scans a list and uses the same planners; and
//! the planning of `storeys-lp`.

use super::*;
use crate::algorithms::registry::Algorithm;
use crate::algorithms::setup::Setup;
use crate::model::Slot;
use crate::random::Trial;
use crate::workload::Sizes;

/// The slot of each rectangle, by the numbered steps of this folder's `mod.rs`.
fn plain_slots(building: Building, all: &[Rectangle]) -> Vec<Slot> {
    let mut building = first_storey(building, Progress::UNHEARD, |_| Ok(())).unwrap();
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
            .filter(|&index| (height..building.problem.max_height().into()).contains(&room(index)))
            .min_by_key(|&index| room(index));
        let narrowest = (own..building.containers.len()).find(|&index| room(index) >= height);
        let chosen = nearly_full.filter(|_| remaining <= parameters.endgame_at).or(narrowest);
        if building.storeys.len() == 1
            && (remaining == parameters.second_storey_at || chosen.is_none())
        {
            building.add(building.plan_second_storey(room, remaining, Progress::UNHEARD).unwrap());
            continue;
        }
        slots.push(chosen.map_or(Slot::Overflow1, slot));
        chosen.inspect(|&index| *loads.entry(key(index)).or_insert(0) += height);
    }
    slots
}

#[test]
fn packings_and_sweeps_follow_the_plain_rule() {
    let greedy = ["uniform", "uniform:0:0.5/uniform", "power:2/power:2", "grid:8/grid:3"];
    let cases = greedy.map(|sizes| (Variant::Greedy, sizes));
    for (variant, sizes) in cases.into_iter().chain([(Variant::Lp, "uniform:0.2:0.5/uniform")]) {
        let distribution = &sizes.parse::<Sizes>().unwrap().distribution(&[]).unwrap();
        for (n, k, trial) in itertools::iproduct!([1, 40, 700, 9000], [1, 6, 90], 0..2) {
            let (setup, trial) =
                (Setup::new(Algorithm::Storeys, n, k, None).unwrap(), Trial { seed: 1, n, trial });
            let draws = Draws::new(trial, distribution);
            let all = draws.collect().unwrap();
            let input = PackInput { rectangles: &all, distribution: Some(distribution) };
            let problem = &setup.problem(distribution.scale());
            let packing = pack(variant, problem, input, Progress::UNHEARD).unwrap();
            let slots = Vec::from_iter(packing.placements().map(|placement| placement.slot));
            let building = variant.building_for_law(problem, distribution);
            assert!(slots == plain_slots(building, &all), "{sizes} {n} {k}");
            assert_eq!(
                simulate(variant, problem, &draws, Progress::UNHEARD).unwrap().outcome,
                packing.outcome()
            );
        }
    }
}

#[test]
fn planning_can_be_interrupted_and_the_first_program_is_solved_once() {
    let distribution =
        &"uniform:0.27:0.43/uniform".parse::<Sizes>().unwrap().distribution(&[]).unwrap();
    let setup = Setup::new(Algorithm::StoreysLp, 123_456, 1, None).unwrap();
    let mut building =
        Variant::Lp.building_for_law(&setup.problem(distribution.scale()), distribution);
    let stop = Progress(&|_| false);
    assert!(matches!(building.plan_first_storey(stop), Err(Error::Interrupted)));
    let height = building.plan_first_storey(Progress::UNHEARD).unwrap().strip_height;
    assert!(height < building.plan_first_storey_greedily().strip_height);
    assert_eq!(building.plan_first_storey(stop).unwrap().strip_height, height);
    assert!(matches!(building.plan_second_storey(|_| 0, 5000, stop), Err(Error::Interrupted)));
}
