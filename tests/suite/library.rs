//! The library's sweeps, results and interface for algorithms.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread::sleep;
use std::time::Duration;

use msp_sim::*;

use crate::support::{Folder, numbers, rows_of};

fn plan() -> PlanBuilder {
    Plan::builder()
        .n([10, 1000])
        .k([Rule::fixed(2), Rule::SQRT])
        .algorithms([Algorithm::Shelf, Algorithm::A])
        .widths([Law::power(2.0).unwrap()])
        .trials(4)
        .seed(7)
}

#[test]
fn a_sweep_gives_the_file_and_the_report_of_the_command_line() {
    let folder = Folder::new();
    let report = Sweep::new(plan().build().unwrap()).write(folder.path("a.csv")).unwrap();
    let expected =
        rows_of("--n 10,1e3 --k 2,sqrt --algo a,shelf --widths power:2 --trials 4 --seed 7");
    assert_eq!(folder.read("a.csv"), expected);
    assert_eq!(report.to_json(), folder.ok("report a.csv --format json").out.trim_end());
    folder.ok("resume a.csv").says(&["0 to compute"]);

    let (mut computed, mut read) = (Vec::new(), Vec::new());
    Sweep::new(plan().build().unwrap())
        .threads(3)
        .for_each(|row| {
            computed.push(*row);
            Ok(())
        })
        .unwrap();
    let (header, body) = expected.split_once('\n').unwrap();
    folder.write("b.csv", format!("{header}\n{}\n", Vec::from_iter(body.lines().rev()).join("\n")));
    let results = Results::new([folder.path("b.csv"), folder.path("a.csv")]);
    results
        .for_each(|row| {
            read.push(*row);
            Ok(())
        })
        .unwrap();
    assert_eq!(computed, read);
    assert_eq!(Vec::from_iter(read.iter().map(|row| row.outcome.s_sp)), numbers(&expected, "s_sp"));
    assert_eq!(results.report().unwrap().cells()[0].mean(), report.cells()[0].mean());

    let (widths, heights) = read[0].cell.laws().unwrap();
    let (scale, rectangles) = Trial { seed: 7, n: 10, trial: 0 }.rectangles_of(widths, heights);
    let packing =
        Setup::new(Algorithm::A, 10, 2, None).unwrap().pack(&Vec::from_iter(rectangles), scale);
    assert_eq!(packing.unwrap().outcome(), read[0].outcome);
}

#[test]
fn a_report_offers_the_verdicts_exponents_and_ratios_of_its_json() {
    let folder = Folder::new();
    folder.ok("sweep --n 100..1e5 --k 1,2 --algo a,shelf --trials 20 --out a.csv");
    let results = Results::new([folder.path("a.csv")]).series(["k=1"]).baseline_series(["shelf"]);
    let report = results.report().unwrap();
    let json = folder.ok("report a.csv --series k=1 --baseline shelf --format json").json();
    let [a, shelf] = report.series() else { panic!("two series were chosen") };
    let expected = &json["series"][0];
    assert_eq!([a.verdict(), shelf.verdict()], [Verdict::Within, Verdict::Exceeds]);
    let cell = &a.cells()[3];
    assert_eq!(cell.baseline(), Some(shelf.cells()[3].cell()));
    for (value, interval, fields, name) in [
        (a.beta(), a.beta_interval(), expected, "beta"),
        (a.n_exponent(), a.n_exponent_interval(), expected, "n_exponent"),
        (cell.ratio(), cell.ratio_interval(), &expected["cells"][3], "ratio"),
    ] {
        let (low, high) = interval.unwrap();
        let field = |end| fields[format!("{name}{end}")].as_f64();
        assert_eq!([value, Some(low), Some(high)], ["", "_low", "_high"].map(field));
    }
    assert_eq!(Vec::from_iter(report.findings()).join(" "), json["answer"].as_str().unwrap());
    let refusal = results.baseline(Algorithm::Storeys).report().err().unwrap().to_string();
    assert!(refusal.starts_with("`baseline`, among"), "{refusal}");
}

#[test]
fn its_errors_name_methods_and_no_flags() {
    let folder = Folder::new();
    Sweep::new(plan().build().unwrap()).write(folder.path("a.csv")).unwrap();
    let other_seed = || Sweep::new(plan().seed(8).build().unwrap());
    for (error, part) in [
        (plan().n([0]).build().err(), "`n`"),
        (plan().n([]).build().err(), "`n`"),
        (plan().trials(0).build().err(), "`trials`"),
        (plan().algorithms([]).build().err(), "`algorithms`"),
        (plan().algorithms([Algorithm::Other("absent")]).build().err(), "register"),
        (plan().parameter("effort", [f64::NAN]).build().err(), "not a number"),
        (plan().engine(Engine::Leap).build().err(), "`engine`"),
        (other_seed().write(folder.path("a.csv")).err(), "`overwrite`"),
    ] {
        let message = error.unwrap().to_string();
        assert!(message.contains(part) && !message.contains("--"), "{message}");
    }
    other_seed().overwrite(true).write(folder.path("a.csv")).unwrap();
}

const GAP: Parameter = Parameter::new("gap", 2.0, 0.0, 1e9, "");

struct Tower {
    most: u64,
}

impl OnlineMethod for Tower {
    fn parameters(&self) -> &[Parameter] {
        &[GAP]
    }

    fn start(&self, problem: &Problem) -> Result<Placer<'_>> {
        let (gap, mut top, mut count) = (problem.parameter(GAP) as u128, 0, 0);
        Ok(Box::new(move |rectangle| {
            let y = top;
            (top, count) = (top + gap + u128::from(rectangle.height), count + 1);
            if count > self.most {
                Err(Error::Failure("too many".into()))
            } else {
                Ok(Position { strip: 0, x: 0, y })
            }
        }))
    }
}

#[test]
fn an_algorithm_has_parameters_state_and_errors() {
    let tower = Box::leak(Box::new(Tower { most: 3000 }));
    let problem = Problem::new(2, 1, Scale::new(9, 9).unwrap()).unwrap();
    let mut place = tower.start(&problem.with_parameter(GAP, 5.0).unwrap()).unwrap();
    assert_eq!([(); 2].map(|()| place(Rectangle { width: 1, height: 4 }).unwrap().y), [0, 9]);
    assert!(problem.with_parameter(GAP, -1.0).is_err());

    let definition = Definition {
        name: "tower",
        title: "",
        help: "",
        colour: "#000000",
        max_n: 9999,
        memory: |_| 0,
        method: Method::CustomOnline(tower),
    };
    let algorithm = Algorithm::register(Box::leak(Box::new(definition))).unwrap();
    let plan = Plan::builder()
        .n([2000, 4000])
        .k([Rule::fixed(1)])
        .algorithms([algorithm])
        .parameter("gap", [2.0, 2.0 + 16_777_216.0])
        .trials(2);
    let folder = Folder::new();
    let error = Sweep::new(plan.build().unwrap())
        .threads(1)
        .write(folder.path("a.csv"))
        .err()
        .unwrap()
        .to_string();
    assert!(
        error.starts_with("trial 0 of algo tower")
            && error.contains("n 4000, k 1")
            && error.ends_with(": too many"),
        "{error}"
    );
    let heights = numbers(&folder.read("a.csv"), "height");
    assert_eq!((heights.len(), heights[1] - heights[0]), (4, 1999.0));

    // The stock program lacks the algorithm, and learns its default from the run TOML.
    assert!(folder.ok("status a.csv").out.contains("4 of 8 rows done"));
    assert_eq!(
        folder.ok("report a.csv --format json").json()["series"][0]["parameters"]["gap"],
        2.0
    );
}

#[test]
fn a_monitor_stops_an_algorithm_through_its_progress() {
    static HAS_STARTED: AtomicBool = AtomicBool::new(false);
    static HAS_STOPPED: AtomicBool = AtomicBool::new(false);
    struct StopsOnceStarted;
    impl Monitor for StopsOnceStarted {
        fn warn(&self, _: &str) {}

        fn stopping(&self) -> bool {
            HAS_STARTED.load(Relaxed)
        }
    }
    // It works for a minute, unless it is told to stop.
    let method = Method::Offline(|_, _, progress| {
        for _ in 0..60_000 {
            progress.report(0.5).inspect_err(|_| HAS_STOPPED.store(true, Relaxed))?;
            HAS_STARTED.store(true, Relaxed);
            sleep(Duration::from_millis(1));
        }
        Ok(Vec::new())
    });
    let (name, colour, memory) = ("slow", "#000000", |_: &Problem| 0);
    let definition = Definition { name, title: "", help: "", colour, max_n: 9, memory, method };
    let slow = Algorithm::register(Box::leak(Box::new(definition))).unwrap();
    let plan = Plan::builder().n([9]).algorithms([slow]).trials(1).build().unwrap();

    let ended = Sweep::new(plan).monitor(&StopsOnceStarted).for_each(|_| panic!("no row is due"));
    assert!(matches!(ended, Err(Error::Interrupted)));
    // The sweep does not wait for its workers.
    assert!((0..60_000).any(|_| {
        sleep(Duration::from_millis(1));
        HAS_STOPPED.load(Relaxed)
    }));
    assert!(matches!(Progress::new(&|share| share < 0.5).report(0.7), Err(Error::Interrupted)));
}

#[test]
fn a_failed_run_keeps_a_costly_row_that_finished_ahead_of_its_turn() {
    // One thread never finishes N = 2001. The other takes over a second for 2002, and fails on 2003.
    let method = Method::Offline(|problem, all, progress| {
        while problem.n() == 2001 {
            progress.report(0.0)?;
            sleep(Duration::from_millis(1));
        }
        if problem.n() == 2003 {
            return Err(Error::Failure("on purpose".into()));
        }
        if problem.n() == 2002 {
            sleep(Duration::from_millis(1100));
        }
        Ok((0..all.len() as u128)
            .map(|index| Position { strip: 0, x: 0, y: index << 24 })
            .collect())
    });
    let (name, colour, memory) = ("uneven", "#000000", |_: &Problem| 0);
    let definition = Definition { name, title: "", help: "", colour, max_n: 9999, memory, method };
    let uneven = Algorithm::register(Box::leak(Box::new(definition))).unwrap();
    let plan = Plan::builder().n(2001..=2003).algorithms([uneven]).trials(1).build().unwrap();

    let folder = Folder::new();
    let ended = Sweep::new(plan).threads(2).write(folder.path("a.csv"));
    assert!(matches!(ended, Err(Error::Failure(cause)) if cause.ends_with("on purpose")));
    assert_eq!(numbers(&folder.read("a.csv"), "n"), [2002.0]);
}
