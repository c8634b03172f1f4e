//! Each finding of the answer, checked against made-up rows by statistics of this file's own.

use std::collections::{BTreeMap, BTreeSet};

use itertools::{Itertools, iproduct};
use msp_sim::Results;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use serde_json::Value;
use statrs::distribution::{ContinuousCDF, StudentsT};

use crate::support::{Folder, mean, mean_and_error};

/// The name, the title, and the forecast if it is not the default.
const FORMS: [(&str, &str, Option<u64>); 8] = [
    ("shelf", "Shelves", None),
    ("lower-bound", "lower bound", None),
    ("bottom-left", "Bottom-left", None),
    ("best-fit", "Best fit", None),
    ("storeys", "Storeys", None),
    ("storeys", "Storeys", Some(2)),
    ("storeys", "Storeys", Some(3)),
    ("mine", "mine", None),
];
const LAWS: [(&str, &str); 2] =
    [("uniform", "uniform sizes"), ("power:2/uniform", "widths power:2")];

/// k, and a place in `LAWS`.
type Problem = (u64, usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Series {
    problem: Problem,
    form: usize,
}

impl Series {
    fn algo(self) -> &'static str {
        FORMS[self.form].0
    }

    fn title(self) -> &'static str {
        FORMS[self.form].1
    }

    fn forecast(self) -> u64 {
        FORMS[self.form].2.unwrap_or(1)
    }
}

/// The seed and the wastes of each series at each N.
struct Rows(BTreeMap<(Series, u64), (u64, Vec<f64>)>);

fn pick<T: Copy>(random: &mut Pcg64Mcg, values: &[T]) -> T {
    values[random.random_range(0..values.len())]
}

fn ends(values: Vec<f64>) -> [f64; 2] {
    values.into_iter().minmax().into_option().unwrap().into()
}

impl Rows {
    /// Levels repeat, so that there are ties, and change with N, so that there are crossings.
    fn made_up(random: &mut Pcg64Mcg) -> Self {
        let share = pick(random, &[0.2, 0.4, 0.8]);
        let mut forms = Vec::from_iter((0..FORMS.len()).filter(|_| random.random_bool(share)));
        forms.extend(forms.is_empty().then_some(4));
        let (ks, laws) = (pick(random, &[1, 1, 1, 2, 5, 40]), pick(random, &[1, 1, 2]));
        let sizes = &[100, 1000, 10_000, 100_000][..pick(random, &[1, 2, 4])];
        let (trials, noise) =
            (pick(random, &[1, 2, 3, 6, 12, 30]), pick(random, &[0.0, 0.05, 1.0]));
        let (unpaired, gaps) = (pick(random, &[0.0, 0.0, 0.5]), pick(random, &[0.0, 0.0, 0.15]));
        let (changes, power) = (pick(random, &[0.0, 0.1, 1.0]), pick(random, &[0.5, 0.5, 1.0]));
        let shared = Vec::from_iter((0..trials).map(|_| pick(random, &[1.0, 1.5, 2.0])));
        let mut rows = BTreeMap::new();
        for form in forms {
            let (seed, mut level) = (1 + u64::from(random.random_bool(unpaired)), None);
            for (&n, law, k) in iproduct!(sizes, 0..laws, 1..=ks) {
                let fresh = pick(random, &[0.0, 1.0, 1.0, 1.05, 2.0, 5.0]);
                let level =
                    *level.insert(level.filter(|_| !random.random_bool(changes)).unwrap_or(fresh));
                let count = if random.random_bool(gaps) { trials / 2 } else { trials };
                let waste = |it: &f64| {
                    level * (n as f64).powf(power) * (it + noise * random.random::<f64>())
                };
                let wastes = Vec::from_iter(shared[..count].iter().map(waste));
                if count > 0 && (rows.is_empty() || !random.random_bool(gaps)) {
                    rows.insert((Series { problem: (k, law), form }, n), (seed, wastes));
                }
            }
        }
        Self(rows)
    }

    fn csv(&self) -> String {
        let mut csv = "algo,engine,n,k_rule,k,d_rule,d,seed,trial,s_sp,height,area,h1,h2,n1,n2,\
                       overflow_height,container_waste,first_spill,sizes,params\n"
            .to_owned();
        for (&(series @ Series { problem: (k, law), form }, n), (seed, wastes)) in &self.0 {
            let params = FORMS[form].2.map_or(String::new(), |it| format!("forecast={it}"));
            for (trial, waste) in wastes.iter().enumerate() {
                let (algo, area) = (series.algo(), n + 7 * seed + 1000 * trial as u64);
                csv += &format!(
                    "{algo},direct,{n},{k},{k},,,{seed},{trial},{waste},1,{area},,,,,,,,{},{params}\n",
                    LAWS[law].0
                );
            }
        }
        csv
    }

    fn mean(&self, series: Series, n: u64) -> f64 {
        mean(&self.0[&(series, n)].1)
    }

    /// The standing by Student's test, and the two means that it compared.
    fn compare(&self, ours: Series, theirs: Series, n: u64) -> (&'static str, [f64; 2]) {
        let ((our_seed, x), (their_seed, y)) = (&self.0[&(ours, n)], &self.0[&(theirs, n)]);
        let (count, is_paired) = (x.len().min(y.len()), our_seed == their_seed);
        let (x, y) = if is_paired { (&x[..count], &y[..count]) } else { (&x[..], &y[..]) };
        let error = match is_paired {
            true => mean_and_error(&Vec::from_iter(x.iter().zip(y).map(|(x, y)| x - y))).1,
            false => mean_and_error(x).1.hypot(mean_and_error(y).1),
        };
        let (means, tiny) = ([mean(x), mean(y)], 1e-11 * mean(x).max(mean(y)));
        let t = StudentsT::new(0.0, 1.0, count as f64 - 1.0)
            .map_or(f64::NAN, |it| it.inverse_cdf(0.975));
        let (difference, is_steady) = (means[0] - means[1], error <= tiny);
        let is_sure =
            difference.abs() > tiny && difference.abs() > t * error && (!is_steady || count >= 6);
        let is_equal = difference.abs() <= tiny && (is_steady || (is_paired && count == 1));
        let standing = match (is_sure, is_equal) {
            (true, _) if difference < 0.0 => "less",
            (true, _) => "more",
            (_, true) => "equal",
            _ => "undecided",
        };
        (standing, means)
    }

    fn beats(&self, ours: Series, theirs: Series, n: u64) -> bool {
        self.compare(ours, theirs, n).0 == "less"
    }

    fn at(&self, problem: Problem, n: u64) -> impl Iterator<Item = Series> {
        let (first, last) = (Series { problem, form: 0 }, Series { problem, form: usize::MAX });
        self.0.range((first, 0)..(last, 0)).filter(move |(key, _)| key.1 == n).map(|(key, _)| key.0)
    }

    /// The best form of each algorithm that packs.
    fn field(&self, problem: Problem, n: u64) -> Vec<Series> {
        let mut all = Vec::from_iter(self.at(problem, n).filter(|it| it.algo() != "lower-bound"));
        all.sort_by(|a, b| self.mean(*a, n).total_cmp(&self.mean(*b, n)));
        all.into_iter().unique_by(|it| it.algo()).collect()
    }

    fn winner(&self, field: &[Series], n: u64) -> Option<Series> {
        let beats_all =
            |ours: &Series| field.iter().all(|it| it == ours || self.beats(*ours, *it, n));
        field.iter().copied().find(beats_all)
    }

    fn contested_sizes(&self, problem: Problem) -> Vec<u64> {
        [100, 1000, 10_000, 100_000]
            .into_iter()
            .filter(|&n| self.field(problem, n).len() > 1)
            .collect()
    }

    fn problems(&self) -> BTreeSet<Problem> {
        self.0.keys().map(|(series, _)| series.problem).collect()
    }
}

/// One finding, with the rows and the series of its report.
struct Check<'a> {
    rows: &'a Rows,
    all_series: &'a [Series],
    finding: &'a Value,
    text: &'a str,
}

impl Check<'_> {
    fn series_in(&self, list: &Value) -> Vec<Series> {
        list.as_array().unwrap().iter().map(|place| self.one(place)).collect()
    }

    fn one(&self, place: &Value) -> Series {
        self.all_series[place.as_u64().unwrap() as usize]
    }

    fn n(&self) -> u64 {
        let n = self.finding["n"].as_u64().unwrap();
        let written = if n == 100 { "100".into() } else { format!("1e{}", n.ilog10()) };
        assert!(self.text.starts_with(&format!("At N = {written},")));
        n
    }

    /// Some number in the text is this one, to its last digit.
    fn assert_gives(&self, value: f64) {
        let is_it = |word: &str| {
            let places = word.split_once('.').map_or(0, |(_, decimals)| decimals.len());
            word.parse()
                .is_ok_and(|it: f64| (it - value).abs() <= 0.5001 * 0.1f64.powi(places as i32))
        };
        let mut words =
            self.text.split(' ').map(|word| word.trim_matches([',', '.', ';', '(', ')']));
        assert!(words.any(is_it), "{value} is missing");
    }

    /// The text names just the problems of these series.
    fn assert_names_problems(&self, series: &[Series]) -> BTreeSet<Problem> {
        let (all, text) = (self.rows.problems(), self.text.replace("For ", "for "));
        let ours = BTreeSet::from_iter(series.iter().map(|it| it.problem));
        let (all_k, all_laws): (BTreeSet<_>, BTreeSet<_>) = all.into_iter().unzip();
        let numbers = |list: &str| {
            Vec::from_iter(list.split([',', ' ']).filter_map(|it| it.parse::<u64>().ok()))
        };
        let after = |start| text.split_once(start).map(|(_, rest)| rest);
        let ks = match (after("for every k from "), after("for k = ")) {
            (Some(range), _) => {
                all_k.range(numbers(range)[0]..=numbers(range)[1]).copied().collect()
            }
            (_, Some(list)) if list.contains(" others") => ours.iter().map(|it| it.0).collect(),
            (_, Some(list)) => {
                let end = list
                    .split(' ')
                    .take_while(|it| *it == "or" || it.starts_with(char::is_numeric));
                BTreeSet::from_iter(numbers(&end.into_iter().join(" ")))
            }
            _ => {
                assert!(all_k.len() == 1 || text.contains("for every k"));
                all_k
            }
        };
        let is_named = |law: &usize| {
            all_laws.len() == 1 || text.contains("every law") || text.contains(LAWS[*law].1)
        };
        assert_eq!(ours, iproduct!(ks, all_laws.iter().copied().filter(is_named)).collect());
        ours
    }

    fn comparisons(&self, is_told: bool) -> Vec<Series> {
        let (n, mut ours, mut ratios, mut means) = (self.n(), Vec::new(), Vec::new(), Vec::new());
        for versus in self.finding["comparisons"].as_array().unwrap() {
            let pair = [self.one(&versus["series"]), self.one(&versus["against"])];
            let (standing, both) = self.rows.compare(pair[0], pair[1], n);
            assert_eq!(versus["standing"], standing);
            assert!(!is_told || pair.iter().all(|it| self.text.contains(it.title())));
            ours.push(pair[0]);
            ratios.push(both[0] / both[1]);
            means.push(both);
        }
        if self.text.contains(" times ") {
            ends(ratios).into_iter().for_each(|ratio| self.assert_gives(ratio));
        } else if self.text.contains("mean waste is") {
            let sides = [0, 1].map(|side| ends(means.iter().map(|both| both[side]).collect()));
            sides.concat().into_iter().for_each(|mean| self.assert_gives(mean));
        } else {
            assert!(!is_told || means.iter().all(|[x, y]| (x - y).abs() <= 1e-9 * x));
            assert!(
                !self.text.contains("wasted nothing") || means.concat().iter().all(|it| *it == 0.0)
            );
        }
        ours
    }

    fn ending(&self) -> BTreeSet<Problem> {
        let (n, leaders) = (self.n(), self.series_in(&self.finding["series"]));
        let (problems, is_win) =
            (self.assert_names_problems(&leaders), self.finding["kind"] == "winner");
        for &problem in &problems {
            assert_eq!(self.rows.contested_sizes(problem).last(), Some(&n));
            let mut field = self.rows.field(problem, n);
            field.retain(|it| self.finding["online_only"] == false || it.algo() != "best-fit");
            let ours = Vec::from_iter(leaders.iter().copied().filter(|it| it.problem == problem));
            assert_eq!(self.rows.winner(&field, n), is_win.then_some(ours[0]));
            for rival in field.iter().filter(|it| **it != ours[0]) {
                assert_eq!(self.rows.beats(ours[0], *rival, n), !ours.contains(rival));
            }
            let are_equal =
                ours[1..].iter().all(|it| self.rows.compare(ours[0], *it, n).0 == "equal");
            assert_eq!(self.text.contains("share the lead"), !is_win && are_equal);
            assert_eq!(self.text.contains("cannot tell"), !is_win && !are_equal);
            let said = self.text.split(" wins").next().unwrap();
            assert!(ours.iter().all(|it| said.contains(it.title())));
        }
        self.comparisons(leaders.len() <= 2 * problems.len());
        problems
    }

    fn lead(&self) -> BTreeSet<Problem> {
        let stretches = self.finding["stretches"].as_array().unwrap();
        let problems = self.assert_names_problems(&self.series_in(&stretches[0]["series"]));
        for (&problem, stretch) in iproduct!(&problems, stretches) {
            let winners = self.series_in(&stretch["series"]);
            let range = stretch["from_n"].as_u64().unwrap()..=stretch["to_n"].as_u64().unwrap();
            let sizes = Vec::from_iter(
                self.rows.contested_sizes(problem).into_iter().filter(|n| range.contains(n)),
            );
            let is_named = |series: &Series| winners.iter().any(|it| it.algo() == series.algo());
            let is_won = |&&n: &&u64| {
                let (named, others): (Vec<_>, Vec<_>) =
                    self.rows.field(problem, n).into_iter().partition(is_named);
                named.iter().any(|ours| others.iter().all(|it| self.rows.beats(*ours, *it, n)))
            };
            assert_eq!(stretch["sizes"], sizes.len());
            assert!(
                sizes.iter().filter(is_won).count() as u64 >= stretch["wins"].as_u64().unwrap()
            );
            assert!(winners.iter().all(|it| self.text.contains(it.title())));
        }
        problems
    }

    fn best_value(&self) {
        let (n, all_best) = (self.n(), self.series_in(&self.finding["series"]));
        self.assert_names_problems(&all_best);
        for best in all_best {
            let others = Vec::from_iter(
                self.rows.at(best.problem, n).filter(|it| it.algo() == "storeys" && *it != best),
            );
            assert!(
                others
                    .iter()
                    .all(|it| self.rows.mean(best, n) <= self.rows.mean(*it, n) * (1.0 + 1e-12))
            );
            let tied = Vec::from_iter(
                others.iter().filter(|it| !self.rows.beats(best, **it, n)).map(|it| it.forecast()),
            );
            if tied.len() == others.len() {
                assert!(self.text.contains("cannot tell which forecast is best"));
                continue;
            }
            let ties = tied.first().map_or(String::new(), |it| format!(" (tied with {it})"));
            assert!(
                self.text.contains(&format!(
                    "the best forecast for Storeys is {}{ties}",
                    best.forecast()
                ))
            );
            assert_eq!(self.text.contains("tied"), !tied.is_empty());
            assert_eq!(
                self.text.contains("less may be"),
                others.iter().all(|it| it.forecast() > best.forecast())
            );
            assert_eq!(
                self.text.contains("more may be"),
                others.iter().all(|it| it.forecast() < best.forecast())
            );
        }
    }

    fn waste(&self) {
        let (n, series) = (self.n(), self.series_in(&self.finding["series"]));
        let constants = series.iter().map(|it| self.rows.mean(*it, n) / (n as f64).sqrt());
        ends(constants.collect()).into_iter().for_each(|it| self.assert_gives(it));
        assert!(series.iter().all(|it| self.rows.contested_sizes(it.problem).is_empty()));
        assert!(series.iter().all(|it| it.forecast() == 1 || self.text.contains("forecast")));
    }

    fn linear(&self) {
        let series = self.series_in(&self.finding["series"]);
        self.assert_names_problems(&series);
        for it in series {
            let means =
                self.rows.0.iter().filter(|(key, (_, wastes))| key.0 == it && wastes.len() >= 10);
            let means = means
                .map(|(key, _)| (key.1 as f64, self.rows.mean(it, key.1)))
                .filter(|it| it.1 > 0.0);
            let [.., (small, x), (large, y)] = Vec::from_iter(means)[..] else {
                panic!("too few N")
            };
            assert!(
                ((y / x).ln() / (large / small).ln() - 1.0).abs() < 0.2
                    && self.text.contains(it.title())
            );
        }
    }
}

/// Returns the kinds of finding that it has seen.
fn check_answer(rows: &Rows, report: &Value) -> BTreeSet<String> {
    let series_of = |it: &Value| {
        let forecast = it["params"].as_str().map(|text| text[9..].parse().unwrap());
        let law = LAWS.iter().position(|law| it["sizes"] == law.0).unwrap();
        let form =
            FORMS.iter().position(|form| it["algo"] == form.0 && forecast == form.2).unwrap();
        Series { problem: (it["k_rule"].as_str().unwrap().parse().unwrap(), law), form }
    };
    let all_series = Vec::from_iter(report["series"].as_array().unwrap().iter().map(series_of));
    let (mut kinds, mut decided, mut led) = (BTreeSet::new(), Vec::new(), BTreeSet::new());
    let findings = report["findings"].as_array().unwrap();
    for finding in findings {
        let (kind, text) = (finding["kind"].as_str().unwrap(), finding["text"].as_str().unwrap());
        println!("{text}");
        let check = Check { rows, all_series: &all_series, finding, text };
        match kind {
            "winner" | "tie" if finding["online_only"] == true => _ = check.ending(),
            "winner" | "tie" => decided.extend(check.ending()),
            "lead" => led.extend(check.lead()),
            "ratio" => _ = check.assert_names_problems(&check.comparisons(true)),
            "best_value" => check.best_value(),
            "waste" => check.waste(),
            "linear" => check.linear(),
            "setting" => {
                let counts = rows.0.values().map(|(_, wastes)| wastes.len() as f64);
                ends(counts.collect()).into_iter().for_each(|it| check.assert_gives(it));
                assert!(rows.problems().iter().all(|(_, law)| text.contains(LAWS[*law].1)));
            }
            "not_compared" => {
                assert!(rows.problems().iter().all(|it| rows.contested_sizes(*it).is_empty()))
            }
            "doubt" | "omitted" => {}
            other => panic!("`{other}` has no check"),
        }
        assert!(!text.contains("NaN") && !text.contains("inf") && text.chars().count() < 420);
        kinds.insert(kind.to_owned());
    }
    let marks = findings.iter().filter(|it| it["text"].as_str().unwrap().contains('?')).count();
    assert_eq!(kinds.contains("doubt"), marks > 1, "the mark is explained just where it is shown");

    // Nothing that the reader asks is left unsaid, unless the answer says that there is more.
    for problem in rows.problems().into_iter().filter(|_| !kinds.contains("omitted")) {
        let sizes = rows.contested_sizes(problem);
        assert_eq!(decided.iter().filter(|it| **it == problem).count(), sizes.len().min(1));
        let winners = sizes.iter().filter_map(|&n| rows.winner(&rows.field(problem, n), n));
        assert!(winners.map(Series::algo).all_equal() || led.contains(&problem));
    }
    kinds
}

fn report_of(rows: &Rows) -> Value {
    let folder = Folder::new();
    folder.write("a.csv", rows.csv());
    serde_json::from_str(&Results::new([folder.path("a.csv")]).report().unwrap().to_json()).unwrap()
}

#[test]
fn every_finding_is_true_of_the_rows() {
    let mut seen = BTreeMap::<_, u32>::new();
    for seed in 0..500 {
        println!("seed {seed}");
        let rows = Rows::made_up(&mut Pcg64Mcg::seed_from_u64(seed));
        if !rows.0.is_empty() {
            check_answer(&rows, &report_of(&rows))
                .into_iter()
                .for_each(|kind| *seen.entry(kind).or_default() += 1);
        }
    }
    for kind in
        ["winner", "tie", "lead", "ratio", "best_value", "waste", "linear", "omitted", "doubt"]
    {
        assert!(seen[kind] >= 5, "{seen:?}");
    }
}

#[test]
#[should_panic(expected = "left == right")]
fn the_check_notices_a_wrong_winner() {
    let cell = |form, level: f64| {
        (
            (Series { problem: (1, 0), form }, 100),
            (1, Vec::from_iter((1..9).map(|it| level * f64::from(it)))),
        )
    };
    let rows = |shelf| Rows([cell(0, shelf), cell(2, 2.0)].into());
    check_answer(&rows(3.0), &report_of(&rows(1.0)));
}
