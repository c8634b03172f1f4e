//! The sentences on how Algorithm A stands to its paper. Each lacks its opening and its full stop.

use itertools::Itertools;

use super::names::Names;
use crate::statistics::paper::Verdict;
use crate::support::text::{Text, text};
use crate::support::words::{compact, five_digits, grouped, span};

pub(super) fn bound(places: &[usize], verdict: Verdict, names: &Names) -> Text {
    let name = names.contestant(places, None, Vec::new());
    let ranges = places
        .iter()
        .map(|&place| &names.series[place].growth)
        .map(|it| it.beta_from_n.zip(it.fit_to_n));
    let range = match ranges.into_iter().all_equal_value() {
        Ok(Some((from, to))) => text!("from $N = {}$ to ${}$", compact(from), compact(to)),
        _ => text!("over the $N$ that were fitted"),
    };
    match (verdict, &names.series[places[0]].fit_needs) {
        (Verdict::Within, _) => {
            text!(
                "{} is within the paper's bound: {}, its waste grows more slowly than $√N ln N$",
                name,
                range
            )
        }
        (Verdict::Exceeds, _) => {
            text!(
                "{} exceeds the paper's bound: {}, its waste grows faster than $√N ln N$",
                name,
                range
            )
        }
        (_, Some(needs)) => {
            text!("it takes {} to tell whether {} is within the paper's bound", needs, name)
        }
        (_, None) => {
            text!("the data cannot tell whether {} is within the paper's bound of $√N ln N$", name)
        }
    }
}

pub(super) fn uncovered(n: u64, places: &[usize], names: &Names) -> Text {
    let series = || places.iter().map(|&place| &names.series[place]);
    let per_k = span(series().map(|it| it.last().per_k), |per_k| format!("{per_k:.2}"));
    let outgrows = series().all(|it| it.key.k_rule.outgrows_sqrt());
    // `sqrt*ln` outgrows √N, but not the bound.
    let passes_later = series()
        .all(|it| it.key.k_rule.exponents().0 > 0.5 && it.growth.verdict != Verdict::Exceeds);
    text!(
        "the paper does not cover {}, since {}: at $N = {}$ its mean $S_sp/k$ is {}{}",
        names.contestant(places, None, Vec::new()),
        if outgrows { text!("$k$ grows faster than $√N$") } else { text!("$k > √N$") },
        compact(n),
        per_k,
        match passes_later {
            true => text!(", and a waste of order $k$ outgrows $√N ln N$ in the end"),
            false => Text::default(),
        }
    )
}

pub(super) fn limit(places: &[usize], inside: usize, names: &Names) -> Text {
    const SOURCE: &str = "a heuristic, which is not a theorem,";
    let noun = names.measure.noun();
    let &[place] = places else {
        let is_compared = |&&place: &&usize| names.series[place].last().trials > 1;
        let agreement = match places.iter().filter(is_compared).count() {
            count if count == places.len() => text!(
                "; at the largest $N$, it is within the 95% interval in {} of them",
                match inside {
                    0 => "none".into(),
                    2 if count == 2 => "both".into(),
                    _ if inside == count => "all".into(),
                    _ => grouped(inside as u64),
                }
            ),
            _ => Text::default(),
        };
        let count = grouped(places.len() as u64);
        return text!(
            "{} predicts the limit of the mean {} in {} series{}",
            SOURCE,
            noun,
            count,
            agreement
        );
    };
    let cell = names.series[place].last();
    let limit = cell.limit.unwrap_or(f64::NAN);
    let side = cell.scaled_interval().map(|(low, high)| match limit {
        _ if limit < low => "below",
        _ if limit > high => "above",
        _ => "within",
    });
    let at = text!("at $N = {}$", compact(cell.n));
    text!(
        "{} predicts a mean {} of {} for {}{}",
        SOURCE,
        noun,
        names.measure.unit().times(five_digits(limit)),
        names.contestant(places, None, Vec::new()),
        side.map_or(text!(" {}", &at), |side| text!("; that is {} the 95% interval {}", side, &at))
    )
}
