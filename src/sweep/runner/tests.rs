use std::ops::RangeInclusive;
use std::sync::atomic::{AtomicBool, AtomicU32};
use std::thread::sleep;

use super::*;
use crate::algorithms::{Algorithm, Definition, Method, Offline};
use crate::model::{Position, Problem, Rectangle};
use crate::plan::Plan;
use crate::support::command::Spelling;
use crate::support::events::{Event, Listener, Silent};
use crate::sweep::budget::runner_within_memory;
use crate::sweep::pilot::make_ready;
use crate::sweep::request::{SweepOptions, SweepRequest};
use crate::workload::Order;

#[derive(Default)]
struct Heard {
    in_turn: Vec<u64>,
    out_of_turn: Vec<u64>,
}

impl Receiver for Heard {
    fn take(&mut self, finished: &ConsecutiveRows) -> Result<()> {
        self.in_turn.extend(finished.rows.iter().map(|row| row.cell.n));
        Ok(())
    }

    fn take_out_of_turn(&mut self, finished: &ConsecutiveRows) {
        self.out_of_turn.extend(finished.rows.iter().map(|row| row.cell.n));
    }
}

/// Stops the run when exactly this many rectangles are packed.
struct StopsAt(u128, AtomicBool);

impl Listener for StopsAt {
    fn hear(&self, event: Event) {
        if let Event::Progress { rectangles } = event {
            self.1.store(rectangles == self.0, Relaxed);
        }
    }

    fn stopping(&self) -> bool {
        self.1.load(Relaxed)
    }

    fn spelling(&self) -> Spelling {
        Spelling::Methods
    }
}

fn stacked(rectangles: &[Rectangle]) -> Vec<Position> {
    (0..rectangles.len() as u128).map(|index| Position { strip: 0, x: 0, y: index << 24 }).collect()
}

fn sweep(
    name: &'static str,
    memory: fn(&Problem) -> u64,
    pack: Offline,
    n: RangeInclusive<u64>,
    stop_at: u128,
) -> (Result<()>, Heard) {
    let method = Method::Offline(pack);
    let definition =
        Definition { name, title: "", help: "", colour: "#000000", max_n: 9999, memory, method };
    let algorithm = Algorithm::register(Box::leak(definition.into())).unwrap();
    let plan = Plan::builder().n(n).algorithms([algorithm]).trials(1).build().unwrap();
    let (mut record, listener) = (Heard::default(), StopsAt(stop_at, AtomicBool::new(false)));
    let options = SweepOptions { threads: 3, ..SweepOptions::default() };
    let request = SweepRequest::new(plan, options, &listener);
    let runner = runner_within_memory(&request, &vec![0; request.plan.stored.cells.len()]).unwrap();
    (runner.run(make_ready(request.plan, &runner).unwrap().tasks(), &mut record), record)
}

#[test]
fn a_stopped_run_offers_the_rows_that_finished_out_of_turn() {
    let pack: Offline = |problem, rectangles, progress| {
        while problem.n() == 2001 {
            progress.report(0.0)?;
            sleep(Duration::from_millis(1));
        }
        Ok(stacked(rectangles))
    };
    let (ended, record) = sweep("stalls", |_| 0, pack, 2000..=2003, 2000 + 2002 + 2003);
    assert!(matches!(ended, Err(Error::Interrupted)));
    assert_eq!((record.in_turn, record.out_of_turn), (vec![2000], vec![2002, 2003]));
}

#[test]
fn trials_run_together_only_within_the_memory_budget() {
    static NOW: AtomicU32 = AtomicU32::new(0);
    static MOST: AtomicU32 = AtomicU32::new(0);
    static EXPECTED: AtomicU32 = AtomicU32::new(0);
    let pack: Offline = |problem, rectangles, _| {
        // The probes come one at a time.
        if problem.n() < 2000 {
            return Ok(stacked(rectangles));
        }
        MOST.fetch_max(NOW.fetch_add(1, Relaxed) + 1, Relaxed);
        // Wait for the company that the budget allows, then give more a chance to come.
        (0..5000)
            .take_while(|_| MOST.load(Relaxed) < EXPECTED.load(Relaxed))
            .for_each(|_| sleep(POLL / 10));
        sleep(POLL);
        NOW.fetch_sub(1, Relaxed);
        Ok(stacked(rectangles))
    };
    type Memory = fn(&Problem) -> u64;
    let cases: [(_, Memory, _); 3] =
        [("small", |_| 0, 3), ("medium", |_| 900 << 20, 2), ("large", |_| 1100 << 20, 1)];
    for (name, memory, expected) in cases {
        MOST.store(0, Relaxed);
        EXPECTED.store(expected, Relaxed);
        let (ended, record) = sweep(name, memory, pack, 2000..=2005, u128::MAX);
        assert!(ended.is_ok() && record.in_turn.len() == 6);
        assert_eq!(MOST.load(Relaxed), expected, "{name}");
    }
}

#[test]
fn a_faulty_algorithm_is_an_error() {
    let cases: [(_, Offline, _); 4] = [
        ("panics", |_, _, _| panic!("on purpose"), "panicked"),
        ("forgets", |_, _, _| Ok(Vec::new()), "0 positions for 2000"),
        ("overlaps", |_, all, _| Ok(vec![Position::default(); all.len()]), "overlap"),
        ("strays", |_, all, _| Ok(vec![Position { strip: 99, x: 0, y: 0 }; all.len()]), "outside"),
    ];
    for (name, pack, cause) in cases {
        assert!(
            sweep(name, |_| 0, pack, 2000..=2000, u128::MAX)
                .0
                .unwrap_err()
                .to_string()
                .contains(cause)
        );
    }
}

#[test]
fn the_cells_that_share_a_trial_in_an_order_are_in_one_unit() {
    let algorithms = [Algorithm::A, Algorithm::A1, Algorithm::OnDemand, Algorithm::Shelf];
    let orders = [Order::Given, Order::WidthUp, Order::Shuffled];
    let plan = Plan::builder().n([1 << 20]).algorithms(algorithms).orders(orders).trials(2);
    let request = SweepRequest::new(plan.build().unwrap(), SweepOptions::default(), &Silent);
    let runner = runner_within_memory(&request, &[0; 12]).unwrap();
    let plan = make_ready(request.plan, &runner).unwrap();
    let sizes = runner.cells.units(plan.tasks(), None).map(|unit| unit.tasks.len());
    // In the given order, only `a` and `a1` share any work.
    assert_eq!(Vec::from_iter(sizes), [2, 1, 1, 4, 4].repeat(2));
}
