//! A series' name in the paper's notation, for figures and LaTeX. Formulas stand between `$` signs.

use itertools::Itertools;
use serde_json::{Map, Value};

use crate::plan::SeriesKey;

/// For each axis: its `text`, and whether it `is_usual`, and so need not be shown when all agree.
pub(super) fn labels(key: &SeriesKey, title: &str) -> Map<String, Value> {
    let label = |(axis, value): (&str, Option<String>)| {
        let value = value.unwrap_or_default();
        let formula = || rule_as_formula(&value).replace('$', "");
        let text = match (axis, &*value) {
            (_, "") => String::new(),
            ("algo", _) => title.into(),
            ("engine", _) => format!("{value} engine"),
            ("k_rule", _) => format!("$k = {}$", formula()),
            ("d_rule", "paper") => "the paper's $d$".into(),
            ("d_rule", _) => format!("$d = {}$", formula()),
            ("sizes", _) => describe_sizes(&value),
            ("params", _) => value.replace(' ', ", ").replace('=', " = "),
            ("program", _) => format!("{value:.7}"),
            _ => format!("{axis} {value}"),
        };
        let is_usual = axis == "program"
            || (axis != "algo" && ["direct", "paper", "uniform"].contains(&&*value));
        (axis.to_owned(), serde_json::json!({ "text": text, "is_usual": is_usual }))
    };
    key.axes().into_iter().map(label).collect()
}

fn describe_sizes(sizes: &str) -> String {
    let Some((widths, heights)) = sizes.split_once('/') else {
        return if sizes == "uniform" {
            "uniform sizes".into()
        } else {
            format!("{:.15}", sizes.replace(':', " "))
        };
    };
    let describe = |(side, law): (&str, &str)| match law.split(':').collect::<Vec<_>>()[..] {
        ["uniform", low, high] => Some(format!("${side} \\sim \\mathrm{{U}}({low}, {high})$")),
        ["power", power] => Some(format!("${side} = u^{{{power}}}$")),
        ["grid", steps] => Some(format!("${side} = \\lceil {steps}u\\rceil/{steps}$")),
        _ => None,
    };
    [("w", widths), ("h", heights)].into_iter().filter_map(describe).join(", ")
}

/// A rule in its canonical spelling, as a formula.
pub(crate) fn rule_as_formula(text: &str) -> String {
    if text.is_empty() || text == "paper" {
        return text.into();
    }
    let formula = match text.split_once("n^") {
        Some((factor, rest)) => {
            let end =
                rest.find(')').map_or(rest.find('/').unwrap_or(rest.len()), |bracket| bracket + 1);
            format!("{factor}N^{{{}}}{}", rest[..end].trim_matches(['(', ')']), &rest[end..])
        }
        None => text.replace('n', "N").replace("sqrt", "\\sqrt{N}"),
    };
    format!("${}$", formula.replace('*', ""))
}

#[cfg(test)]
mod tests {
    #[test]
    fn rules_become_formulas() {
        let formulas = ["7", "2*sqrt/3", "n^0.25/2", "n^(1/3)", "n/4"].map(super::rule_as_formula);
        assert_eq!(formulas, ["$7$", "$2\\sqrt{N}/3$", "$N^{0.25}/2$", "$N^{1/3}$", "$N/4$"]);
    }
}
