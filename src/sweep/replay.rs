//! The `pack` command that shows one trial of a program again.

use crate::plan::{Cell, Plan};
use crate::support::setting::{Setting, Spelling};
use crate::workload::{Law, Sizes};

/// The command less its `--trial`. `None` for an algorithm that is no program.
pub(super) fn command(plan: &Plan, cell: &Cell) -> Option<String> {
    let algo = cell.series.algo;
    let (command, _) = plan.axes.programs.get(&algo)?;
    let mut settings = vec![
        (Setting::Program, format!("{algo}={command}")),
        (Setting::Algo, algo.to_string()),
        (Setting::N, cell.n.to_string()),
        cell.series.strips.map_or((Setting::K, cell.k.to_string()), |widths| {
            (Setting::Strips, widths.to_string().replace(' ', ","))
        }),
    ];
    settings.extend(
        cell.series.params.iter().map(|(name, value)| (Setting::Param, format!("{name}={value}"))),
    );
    if let Sizes::Laws { widths, heights } = cell.series.sizes {
        let laws = [(Setting::Widths, widths), (Setting::Heights, heights)].into_iter();
        settings.extend(
            laws.filter(|(_, law)| *law != Law::UNIFORM)
                .map(|(setting, law)| (setting, law.to_string())),
        );
    }
    let of_sample = plan.axes.sample.iter().flat_map(|sample| sample.settings.clone());
    settings.extend(of_sample.filter(|(setting, _)| *setting != Setting::SampleId));
    settings.push((Setting::Seed, plan.seed.to_string()));
    Some(settings.iter().fold("msp-sim pack".into(), |line, (setting, text)| {
        format!("{line} {}", Spelling::Flags.with_value(*setting, text))
    }))
}
