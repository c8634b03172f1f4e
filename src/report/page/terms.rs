//! What a page tells a newcomer: the problem, the words and signs that it uses, and how to cite it.

use std::collections::BTreeSet;

use itertools::Itertools;

use crate::algorithms::{Algorithm, Kind};
use crate::report::document::Document;
use crate::report::gathered::Report;
use crate::statistics::Measure;
use crate::support::text::{Text, text};
use crate::workload::{Engine, Law, Order, Sizes};

pub(super) fn problem(measure: Measure, document: &mut Document) {
    document.paragraph(text!(
        "In multiple strip packing, $N$ rectangles must be placed into $k$ upright strips, without overlap \
         or turning, so that the packing is as low as it can be. Think of each rectangle as a job that needs \
         some processors for some time, and of each strip as a cluster. This page measures the {}, which is \
         {}, over many trials with random rectangles.",
        measure.noun(),
        measure.meaning()
    ));
}

/// Only those that the report uses. The rarer ones are folded away.
pub(super) fn terms(report: &Report, document: &mut Document) {
    let keys = || report.series.iter().map(|series| series.key);
    let mut main = vec![
        (
            text!("$S_sp$"),
            text!(
                "The waste; less is better. For good algorithms it grows about like $√N$, so it is mostly shown as $S_sp/√N$."
            ),
        ),
        (
            text!("$N$, $k$"),
            text!(
                "The numbers of rectangles and of strips. 1e6 is a million, and $k = √N$ is rounded down."
            ),
        ),
    ];
    main.push((
        "online, offline".into(),
        "An online algorithm places each rectangle before it sees the next. An offline one sees them all first.".into(),
    ));
    main.extend(
        BTreeSet::from_iter(keys().map(|key| key.algo))
            .into_iter()
            .map(|it| (it.title().into(), algorithm(it))),
    );
    let mut sizes = Vec::from_iter(keys().flat_map(|key| laws(key.sizes)));
    sizes.sort_by(|a, b| a.0.cmp(&b.0));
    sizes.dedup();
    main.extend(sizes);
    if keys().any(|key| matches!(key.sizes, Sizes::Laws { .. }) && !key.sizes.is_uniform()) {
        main.push((text!("$w$, $h$"), "In the figures, a rectangle's width and height.".into()));
    }

    if keys().any(|key| key.order != Order::Given) {
        main.push((
            "order".into(),
            "The order in which the same rectangles arrive. Given is as they are drawn, which is at \
             random. Up is sorted by rising width, height or area, and down by falling. Shuffled is \
             another random order."
                .into(),
        ));
    }

    let mut further = vec![
        (
            "trial, series".into(),
            text!(
                "A trial packs one set of random rectangles. A series is one algorithm with one choice of settings, at each $N$."
            ),
        ),
        (
            "interval".into(),
            text!(
                "A margin after $±$, or a range in brackets, is a 95% confidence interval. An algorithm wins only if its mean is less than that of each of the others at that level."
            ),
        ),
        (
            "sd, q05, q95".into(),
            text!(
                "The standard deviation of the {} over trials, and its quantiles: 5% of the trials lie below q05.",
                report.of.noun()
            ),
        ),
    ];
    if keys().any(|key| key.d_rule.is_some()) {
        further.extend([
            (text!("$d$"), text!("The number of containers. The paper's is the greatest multiple of $2k$ that is at most $2√N$.")),
            (text!("$h1$, $h2$, $H$"), text!("The summed heights of the rectangles that found every wide enough container full, and of those too wide for any; and the height that they add to the packing.")),
            (Measure::ContainerWaste.symbol(), text!("{}.", Measure::ContainerWaste.meaning().capitalized())),
        ]);
    }
    let parameters = report.series.iter().flat_map(|series| {
        series
            .key
            .algo
            .parameters()
            .into_iter()
            .filter(|it| series.parameters.contains_key(it.name))
    });
    further.extend(
        parameters.unique_by(|it| it.name).map(|it| (it.name.into(), text!("{}.", it.help))),
    );
    if report.cells().iter().any(|it| it.cell().engine() == Engine::Leap) {
        further.push(("leap engine".into(), "A faster way to run a trial, which draws the state after most of the rectangles in one step. The direct engine places every rectangle.".into()));
    }

    let list = |document: &mut Document, terms: Vec<(Text, Text)>| {
        let item = |(term, meaning): &(Text, Text)| {
            format!("<dt>{}</dt><dd>{}</dd>", document.spelt(term), document.spelt(meaning))
        };
        let items = terms.iter().map(item).join("\n");
        document.markup(format!("<dl>\n{items}\n</dl>"));
    };
    document.heading("Terms and algorithms");
    list(document, main);
    document.fold("More terms".into(), |document| list(document, further));
}

fn algorithm(algorithm: Algorithm) -> Text {
    let Some((kind, definition)) = algorithm.kind().zip(algorithm.definition()) else {
        return "An algorithm that the author of these results supplied. It is not part of msp-sim.".into();
    };
    let meaning = match algorithm {
        Algorithm::A => {
            "It lays out containers of every width in advance. Each rectangle takes the narrowest one \
             with room, or else overflows onto the lowest strip. Lazarev and Kuzyurin's paper proves that \
             its mean waste on uniform sizes in random order is $O(√N ln N)$ for $k ≤ √N$: that is the paper's bound."
        }
        Algorithm::A1 => "It stacks all the containers of the paper's Algorithm A in one strip.",
        Algorithm::Trushnikov => {
            "It puts the containers of the paper's Algorithm A in one strip of width $k$."
        }
        Algorithm::Shelf => {
            "It rounds each height up, and puts the rectangle on the shelf of that height which it fills best."
        }
        Algorithm::Storeys => {
            "It lays out containers that suit the law of sizes, and near the end plans a low second \
             storey of them for the rectangles still to come."
        }
        Algorithm::OnDemand => {
            "It opens containers as they are needed, and knows neither $N$ nor the law of sizes."
        }
        Algorithm::BottomLeft => {
            "It puts each rectangle in the lowest place where it fits, holes included."
        }
        Algorithm::BestFit => {
            "It fills the lowest gap with the widest rectangle that fits, again and again."
        }
        Algorithm::Offline => {
            "It sorts the rectangles by width into two stacks side by side, and slices those into the strips."
        }
        Algorithm::Search => {
            "It starts from the packing of best fit, and improves it by a local search."
        }
        Algorithm::Admissible => {
            "It gives each rectangle to the least loaded of the narrower strips that it fits."
        }
        Algorithm::LowerBound => {
            "It is no packing, but an amount of waste that no packing of the same rectangles can avoid."
        }
        Algorithm::LpBound => {
            "It is no packing, but an amount of waste that no packing of the same rectangles can avoid. \
             It comes from a linear program (LP) over the sets of widths that fit side by side."
        }
        Algorithm::StoreysLp => {
            "It lays out containers in rows that a linear program (LP) chooses for the law of sizes, and \
             near the end plans a low second storey of them for the rectangles still to come."
        }
        Algorithm::Other(_) => "",
    };
    let meaning = if meaning.is_empty() {
        text!("{}.", definition.help)
    } else {
        Text::from_template(meaning, &[])
    };
    match kind {
        Kind::Online => text!("Online. {}", meaning),
        Kind::Offline => text!("Offline. {}", meaning),
        Kind::Bound => meaning,
    }
}

fn laws(sizes: Sizes) -> Vec<(Text, Text)> {
    let law = |law: Law| Some((format!("{law:#}").into(), law.meaning()?));
    match sizes {
        Sizes::UNIFORM => vec![("uniform sizes".into(), "Widths and heights are independent, and uniform from 0 to 1. The widest strip is 1 wide.".into())],
        Sizes::Laws { widths, heights } => [widths, heights].into_iter().filter_map(law).collect(),
        Sizes::Sample(_) => vec![("sample".into(), "The rectangles are drawn, with replacement, from a file, and are scaled so that the widest strip is 1 wide and the tallest rectangle 1 high.".into())],
    }
}

/// A test compares these with `CITATION.cff`.
pub(super) fn citations(document: &mut Document) {
    document.heading("How to cite");
    document.markup(format!(
        "<p>For the measurements: The msp-sim maintainers, <cite>msp-sim</cite>, version {}. \
         Monte Carlo experiments on online multiple strip packing.</p>\n\
         <p>For the problem and Algorithm A: D. O. Lazarev and N. N. Kuzyurin, <cite>An algorithm for Multiple \
         Strip Package and its average case evaluation</cite>. Proceedings of the Institute for System \
         Programming of the RAS 29(6), 2017, pp. 221–228. DOI 10.15514/ISPRAS-2017-29(6)-13.</p>",
        env!("CARGO_PKG_VERSION")
    ));
}
