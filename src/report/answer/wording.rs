//! The sentence of each finding.

use itertools::Itertools;

use super::finding::{BestValue, Edge, Ending, ExcessGrowth, Finding, Stretch, Unfinished, Versus};
use super::names::Names;
use super::paper_wording;
use crate::algorithms::Algorithm;
use crate::plan::Axis;
use crate::report::distinction::trials;
use crate::report::document::{DOUBT, LEAP};
use crate::report::excess::percent;
use crate::report::series::SAMPLE_CAVEAT;
use crate::report::summary::CellSummary;
use crate::statistics::paper::Verdict;
use crate::statistics::{Measure, Standing};
use crate::support::text::{Text, text};
use crate::support::words::{all_of, compact, counted, five_digits, grouped, span, with_interval};

/// With more stretches than this, only the first and the last ones are named.
const MOST_STRETCHES: usize = 4;

pub(in crate::report) fn doubt_note(trials: u64) -> Text {
    text!(
        "A {} marks a doubtful interval, which may be too narrow; {} trials at each $N$ should remove it.",
        DOUBT,
        grouped(trials)
    )
}

pub(in crate::report) fn weak_bound_note() -> Text {
    text!(
        "A measured competitive ratio is the mean height over the mean of the lower bound. That bound \
         ignores the uneven tops of the strips, so it is weak when $k$ is large, and the ratio to the \
         best packing may then be much nearer 1."
    )
}

pub(super) fn sentence(finding: &Finding, names: &Names) -> Text {
    let at = |n: u64, places: &[usize]| [text!("at $N = {}$", compact(n)), names.problems(places)];
    match finding {
        Finding::Unfinished(it) => unfinished(it),
        Finding::Setting { least_trials, most_trials, series_left_out, without_column } => {
            let setting = setting([*least_trials, *most_trials], *series_left_out, names);
            text!("{}{}", setting, column(names.measure, without_column))
        }
        Finding::Pooled { sizes } => text!(
            "The engines are pooled: a {} marks the leap engine's results, at $N$ = {}.",
            LEAP,
            Text::first_few(sizes.iter().map(|&n| Text::formula(compact(n))), "and")
        ),
        Finding::Winner(it) => {
            clauses(at(it.n, &it.series), [absent(it, names), winner(it, names)])
        }
        Finding::Tie(it) => clauses(
            at(it.n, &it.series),
            [absent(it, names), tie(it, finding.comparisons(), names)],
        ),
        Finding::Lead { stretches, has_open_n, has_one_field } => clauses(
            [names.problems(&stretches[0].series)],
            [lead(stretches, *has_open_n, *has_one_field, names)],
        ),
        Finding::BestValue(it) => clauses(at(it.n, &it.series), [best_value(it, names)]),
        Finding::Waste { n, series, reliable } => {
            clauses(at(*n, series), [waste(*n, series, *reliable, names)])
        }
        Finding::Unavoidable { n, series, excess_growth } => {
            clauses(at(*n, series), [unavoidable(*n, series, *excess_growth, names)])
        }
        Finding::NotCompared => {
            text!("No two algorithms share their $N$, strips, sizes and engine, so none is ranked.")
        }
        Finding::Ratio { n, comparisons } => {
            clauses(at(*n, &sides(comparisons).0), [ratio(comparisons, names)])
        }
        Finding::WeakBound => weak_bound_note(),
        Finding::Limit { series, inside } => clauses(
            (series.len() == 1).then(|| names.problems(series)),
            [paper_wording::limit(series, *inside, names)],
        ),
        Finding::Uncovered { n, series } => {
            clauses([names.problems(series)], [paper_wording::uncovered(*n, series, names)])
        }
        Finding::Bound { series, verdict } => {
            clauses([names.problems(series)], [paper_wording::bound(series, *verdict, names)])
        }
        Finding::Linear { series } if names.series[series[0]].key.algo == Algorithm::LpBound => {
            clauses(
                [names.problems(series)],
                [text!(
                    "the LP bound grows like $N$, so no packing's {} grows more slowly",
                    names.measure.noun()
                )],
            )
        }
        Finding::Linear { series } => clauses(
            [names.problems(series)],
            [text!(
                "the {} of {} grows like $N$, not like $√N$",
                names.measure.noun(),
                Text::first_few(names.contestants(series), "and")
            )],
        ),
        Finding::Sample => Text::from_template(SAMPLE_CAVEAT, &[]),
        &Finding::RoundedD { n, series } => {
            let CellSummary { cell, k, d, .. } = summary(series, n, names);
            text!(
                "The rule {} gives $d = {}$ at $N = {}$ and $k = {}$, since $d$ must be a multiple of $2k$.",
                Axis::D.in_words(&cell.series).unwrap_or_default(),
                d.unwrap_or(0).to_string(),
                compact(n),
                k.to_string()
            )
        }
        Finding::Omitted { count } => {
            text!("The tables have {} of this kind.", counted(*count as u64, "more finding"))
        }
        Finding::Doubt { trials } => doubt_note(*trials),
    }
}

/// Joins those that are not empty into a sentence. The first must not begin with a user's name.
fn clauses(opening: impl IntoIterator<Item = Text>, rest: impl IntoIterator<Item = Text>) -> Text {
    let all = opening.into_iter().chain(rest).filter(|clause| !clause.is_empty());
    text!("{}.", Text::joined(all, ", ")).capitalized()
}

fn summary<'a>(place: usize, n: u64, names: &Names<'a>) -> &'a CellSummary {
    names.series[place].at(n).expect("a finding is about cells of the report")
}

fn sides(comparisons: &[Versus]) -> (Vec<usize>, Vec<usize>) {
    comparisons.iter().map(|versus| (versus.series, versus.against)).unzip()
}

fn unfinished(
    &Unfinished { missing_rows, planned_rows, awaits_pilot, absent_shards }: &Unfinished,
) -> Text {
    let lacks = [
        (missing_rows > 0)
            .then(|| format!("{} of {}", grouped(missing_rows), counted(planned_rows, "row"))),
        (absent_shards > 0).then(|| counted(absent_shards, "whole shard")),
        awaits_pilot.then(|| "the rows that its pilot has yet to ask for".into()),
    ];
    let lacks = Text::listed(lacks.into_iter().flatten().map(Text::from), "and");
    text!("This run is unfinished, so these findings may change: it lacks {}.", lacks)
}

fn setting(counts: [u64; 2], series_left_out: usize, names: &Names) -> Text {
    let trials = trials(counts.into_iter());
    let subject = match (series_left_out, names.series.len()) {
        (0, _) => "These results".into(),
        (left_out, chosen) => {
            format!("These results, of {chosen} of the {} series,", chosen + left_out)
        }
    };
    let mut problems = names.all_problems();
    // A comma keeps a list or a range of values apart from the next setting.
    let is_long = |it: &Text| it.plain().contains(" or ") || it.plain().contains(" to ");
    let and = if problems.len() > 2 || problems.iter().any(is_long) { ", and " } else { " and " };
    let last = problems.pop();
    let parts = [Text::joined(problems, ", ")].into_iter().chain(last).filter(|it| !it.is_empty());
    text!("{} are for {}, with {} at each $N$.", subject, Text::joined(parts, and), trials)
}

/// What follows the setting, unless the report is of the waste.
fn column(measure: Measure, lacking: &[&'static str]) -> Text {
    if measure == Measure::Waste {
        return Text::default();
    }
    let left_out = match lacking {
        [] => String::new(),
        [only] => format!(" The algorithm {only} has no such column, and is left out."),
        _ => format!(" The algorithms {} have no such column, and are left out.", all_of(lacking)),
    };
    text!(" They are of the {}: {}.{}", measure.noun_and_symbol(), measure.meaning(), left_out)
}

fn absent(Ending { absent, .. }: &Ending, names: &Names) -> Text {
    let verb = if absent.len() == 1 { "was" } else { "were" };
    match absent.is_empty() {
        true => Text::default(),
        false => {
            text!("where {} {} not run", Text::first_few(names.contestants(absent), "and"), verb)
        }
    }
}

fn winner(Ending { series, comparisons, online_only, .. }: &Ending, names: &Names) -> Text {
    let (winner, (first, second)) =
        (names.contestant(series, None, Vec::new()), sides(comparisons));
    let is_first = first == *series;
    let runner_up = match names.contestants(if is_first { &second } else { &first }) {
        several if several.len() > 1 => text!("the runner-up ({})", Text::first_few(several, "or")),
        one => Text::joined(one, ""),
    };
    let (noun, is_waste) = (names.measure.noun(), names.measure == Measure::Waste);
    let margin = match multiple(comparisons) {
        Some((ratio, remarks)) if is_waste && is_first => {
            text!("it wastes {} times what {} does{}", ratio, runner_up, remarks)
        }
        Some((ratio, remarks)) if is_waste => {
            text!("{} wastes {} times as much{}", runner_up, ratio, remarks)
        }
        Some((ratio, remarks)) if is_first => {
            text!("its mean {} is {} times that of {}{}", noun, ratio, runner_up, remarks)
        }
        Some((ratio, remarks)) => {
            text!("the mean {} of {} is {} times as great{}", noun, runner_up, ratio, remarks)
        }
        None => {
            let [ours, theirs] = [!is_first, is_first].map(|side| means(comparisons, side.into()));
            text!("its mean {} is {}, against {} for {}", noun, ours, theirs, runner_up)
        }
    };
    let among = if *online_only { " among the online algorithms" } else { "" };
    // Otherwise the interval says how sure it is.
    let has_interval = matches!(comparisons[..], [only] if only.telling_ratio().is_some());
    text!(
        "{} wins{}{}: {}",
        winner,
        among,
        if has_interval { "" } else { " at the 95% level" },
        margin
    )
}

/// `told` are the comparisons whose numbers are to be given.
fn tie(ending: &Ending, told: &[Versus], names: &Names) -> Text {
    let among = if ending.online_only { " among the online algorithms" } else { "" };
    let leaders = names.contestants(&ending.series);
    if ending.are_equal {
        return text!(
            "{} share the lead{}: they {}",
            Text::first_few(leaders, "and"),
            among,
            same(&ending.comparisons, names.measure)
        );
    }
    let open =
        text!("the data cannot tell whether {} wins{}", Text::first_few(leaders, "or"), among);
    if told.is_empty() { open } else { text!("{}: {}", open, amount(told, names)) }
}

/// Equal trials are stated as what they are. They prove nothing of further ones.
fn same(comparisons: &[Versus], measure: Measure) -> Text {
    let amount = match measure {
        Measure::Waste if comparisons.iter().all(|it| it.means == [0.0; 2]) => {
            text!("wasted nothing")
        }
        Measure::Waste => text!("wasted the same"),
        other => text!("had the same {}", other.noun()),
    };
    let trials = trials(comparisons.iter().map(|it| it.trials));
    text!("{} in the {} compared, though further trials may differ", amount, trials)
}

fn ratio(comparisons: &[Versus], names: &Names) -> Text {
    let Versus { series, against, standing, .. } = comparisons[0];
    match standing {
        Standing::Equal => {
            let ours = names.contestant(&[series], None, Vec::new());
            text!(
                "{} and {} {}",
                ours,
                names.baseline(against, series),
                same(comparisons, names.measure)
            )
        }
        Standing::Undecided => {
            text!("{}; the data cannot tell which is less", amount(comparisons, names))
        }
        Standing::Less | Standing::More => amount(comparisons, names),
    }
}

/// Such as `Storeys wastes 0.68 times what Algorithm A does`.
fn amount(comparisons: &[Versus], names: &Names) -> Text {
    let (ours, theirs) = sides(comparisons);
    let [is_bound, is_to_bound] =
        [ours[0], theirs[0]].map(|place| names.series[place].key.algo.is_bound());
    let is_one_form = theirs
        .iter()
        .map(|&it| (names.series[it].key.d_rule, names.series[it].key.params))
        .all_equal();
    let baseline = match is_one_form {
        true => names.baseline(theirs[0], ours[0]),
        false => names.contestant(&theirs, None, Vec::new()),
    };
    let name = names.contestant(&ours, None, Vec::new());
    let noun = names.measure.noun();
    match multiple(comparisons) {
        Some((ratio, remarks)) if names.measure == Measure::Height && is_to_bound && !is_bound => {
            text!("the measured competitive ratio of {} is {}{}", name, ratio, remarks)
        }
        Some((ratio, remarks)) if names.measure != Measure::Waste => {
            text!(
                "the mean {} of {} is {} times that of {}{}",
                noun,
                name,
                ratio,
                baseline,
                remarks
            )
        }
        Some((ratio, remarks)) if is_to_bound => {
            text!(
                "{} {} {} times {}{}",
                name,
                if is_bound { "is" } else { "wastes" },
                ratio,
                baseline,
                remarks
            )
        }
        Some((ratio, remarks)) if is_bound => {
            text!("{} is {} times what {} wastes{}", name, ratio, baseline, remarks)
        }
        Some((ratio, remarks)) => {
            text!("{} wastes {} times what {} does{}", name, ratio, baseline, remarks)
        }
        None => text!(
            "the mean {} is {} for {}, against {} for {}",
            noun,
            means(comparisons, 0),
            name,
            means(comparisons, 1),
            baseline
        ),
    }
}

fn means(comparisons: &[Versus], side: usize) -> String {
    span(comparisons.iter().map(|versus| versus.means[side]), five_digits)
}

/// The ratio with its interval, or the span of several ratios. `None` if one of them has no interval.
fn multiple(comparisons: &[Versus]) -> Option<(String, String)> {
    let ratios: Vec<_> = comparisons.iter().map(Versus::telling_ratio).collect::<Option<_>>()?;
    let unpaired = comparisons.iter().any(|it| !it.paired);
    Some(match (comparisons, &ratios[..]) {
        ([versus], &[(ratio, interval)]) => {
            let (ratio, interval) = with_interval(ratio, interval, 1.0);
            (
                ratio,
                interval_remark(
                    &interval,
                    versus.reliable,
                    if unpaired { ", unpaired" } else { "" },
                ),
            )
        }
        _ => {
            let write = |ratio| with_interval(ratio, (ratio, ratio), 1.0).0;
            (span(ratios.iter().map(|(ratio, _)| *ratio), write), String::new())
        }
    })
}

fn interval_remark(interval: &str, is_reliable: bool, more: &str) -> String {
    format!(" (95% interval {interval}{}{more})", if is_reliable { "" } else { DOUBT })
}

fn lead(stretches: &[Stretch], has_open_n: bool, has_one_field: bool, names: &Names) -> Text {
    let who = |it: &Stretch| Text::first_few(names.contestants(&it.series), "or");
    let when = |&Stretch { from_n, to_n, wins, sizes, .. }: &Stretch| {
        let [from, to] = [from_n, to_n].map(compact);
        match sizes {
            1 => text!("at $N = {}$", from),
            _ if wins == sizes => text!("from $N = {}$ to ${}$", from, to),
            _ => text!(
                "at {} of the {} values of $N$ from ${}$ to ${}$",
                wins.to_string(),
                sizes.to_string(),
                from,
                to
            ),
        }
    };
    let field = if has_one_field {
        Text::default()
    } else {
        text!("; not every algorithm ran at every $N$")
    };
    if let [only] = stretches {
        let rest = if has_open_n {
            text!("; at the other $N$ there is no clear winner")
        } else {
            " throughout".into()
        };
        return text!("{}, {} wins{}{}", when(only), who(only), rest, field);
    }
    let mut parts = vec![text!("{} wins {}", who(&stretches[0]), when(&stretches[0]))];
    let skipped = stretches.len().saturating_sub(MOST_STRETCHES);
    parts.extend(
        (skipped > 0)
            .then(|| format!("then it changes {}", counted(skipped as u64, "time")).into()),
    );
    parts.extend(stretches[1 + skipped..].iter().map(|it| text!("{} {}", who(it), when(it))));
    let last = parts.pop().unwrap_or_default();
    // Where several lines follow each other, each opens with its own problems.
    let opening = match names.have_every_problem(&stretches[0].series) {
        true if has_one_field => text!("the lead changes with $N$: "),
        true => text!("the winner differs with $N$: "),
        false => Text::default(),
    };
    text!("{}{}, and {}{}", opening, Text::joined(parts, ", "), last, field)
}

fn best_value(
    BestValue { series, name, value, tied, values_tried, edge, .. }: &BestValue,
    names: &Names,
) -> Text {
    let who = names.contestant(series, Some(name), Vec::new());
    let name = if *name == Axis::D.key() { Text::formula(*name) } else { Text::from(*name) };
    if tied.len() + 1 == *values_tried {
        return text!("the data cannot tell which {} is best for {}", name, who);
    }
    let ties = match tied.is_empty() {
        true => Text::default(),
        false => text!(" (tied with {})", Text::first_few(tied.clone(), "and")),
    };
    let edge = match edge {
        Some(Edge::Least) => "; that is the edge of what was tried, so less may be better",
        Some(Edge::Greatest) => "; that is the edge of what was tried, so more may be better",
        None => "",
    };
    text!("the best {} for {} is {}{}{}", name, who, value, ties, edge)
}

fn unavoidable(n: u64, places: &[usize], growth: ExcessGrowth, names: &Names) -> Text {
    let cells = || places.iter().map(|&place| summary(place, n, names));
    let shares = || cells().filter_map(|cell| cell.excess.unavoidable_share);
    let rests = || cells().filter_map(|cell| Some(cell.excess.mean? / cell.scale));
    let mut name = names.contestant(places, None, Vec::new());
    if cells().any(CellSummary::has_partial_excess) {
        let shared = trials(cells().filter_map(|cell| cell.excess.trials));
        name = text!("{}, in the {} that the bound shares,", name, shared);
    }
    if rests().all(|rest| rest == 0.0) {
        return text!("all the waste of {} is proved unavoidable", name);
    }
    let (share, rest) = match shares().all(|share| share == 0.0) {
        true => ("none".into(), "it"),
        false => (span(shares(), percent), "the rest"),
    };
    let growth = match growth {
        ExcessGrowth::Linear => text!(", and grows like $N$"),
        ExcessGrowth::Other(Verdict::Exceeds) => text!(", and grows faster than $√N ln N$"),
        ExcessGrowth::Other(Verdict::Within) => text!(", and grows more slowly than $√N ln N$"),
        ExcessGrowth::Other(Verdict::Borderline) => {
            text!(", and its growth cannot be told from that of $√N ln N$")
        }
        ExcessGrowth::Other(Verdict::Insufficient | Verdict::Uncovered) => Text::default(),
    };
    let amount = span(rests(), |rest| with_interval(rest, (rest, rest), f64::NAN).0);
    text!(
        "{} of the waste of {} is proved unavoidable; {} is {} $√N$ on average{}",
        share,
        name,
        rest,
        amount,
        growth
    )
}

fn waste(n: u64, places: &[usize], is_reliable: bool, names: &Names) -> Text {
    let (name, measure) = (names.contestant(places, None, Vec::new()), names.measure);
    let subject = match measure {
        Measure::Waste if names.series[places[0]].key.algo.is_bound() => text!("{} is", &name),
        Measure::Waste => text!("{} wastes", &name),
        other => text!("the {} of {} is", other.noun(), &name),
    };
    let cells = || places.iter().map(|&place| (place, summary(place, n, names)));
    if cells().all(|(_, cell)| cell.max == 0.0) {
        return text!("the {} of {} is 0 in every trial", measure.noun(), name);
    }
    let amount = |number: String| measure.unit().times(number);
    if let [place] = *places {
        let only = summary(place, n, names);
        let Some((low, high)) = only.scaled_interval() else {
            return text!(
                "{} {} in its one trial",
                subject,
                amount(five_digits(only.scaled_mean()))
            );
        };
        let (mean, interval) = with_interval(only.scaled_mean(), (low.max(0.0), high), f64::NAN);
        // The mean of the overflow's height, say, hides that half of the trials are next to 1.
        let [median, q95] = [only.median, only.q95].map(|it| amount(five_digits(it / only.scale)));
        let scatter = match measure {
            Measure::Waste | Measure::Height => Text::default(),
            _ => text!("; the median is {}, and the 95% quantile {}", median, q95),
        };
        let remark = interval_remark(&interval, is_reliable, "");
        return text!("{} {} on average{}{}", subject, amount(mean), remark, scatter);
    }
    let ends =
        cells().minmax_by(|a, b| a.1.scaled_mean().total_cmp(&b.1.scaled_mean())).into_option();
    let [least, most] =
        <[_; 2]>::from(ends.expect("a finding has a series")).map(|(place, cell)| {
            let mean = cell.scaled_mean();
            let constant = match measure {
                Measure::Height => five_digits(mean),
                _ => with_interval(mean, (mean, mean), f64::NAN).0,
            };
            text!("{} ({})", amount(constant), names.problems(&[place]))
        });
    text!("{} from {} to {} on average", subject, least, most)
}
