//! The parts of the help that follow from the registry, completion scripts and man pages.

use clap::Command;
use clap_complete::Shell;
use itertools::Itertools;

use super::terminal::{print, print_with};
use crate::algorithms::Algorithm;
use crate::model::Parameter;
use crate::support::error::Result;

/// Lists the algorithms in the help of every subcommand that takes one.
pub(super) fn with_algorithms(command: Command) -> Command {
    let width = Algorithm::registered().map(|it| it.name().len()).max().unwrap_or(0);
    let lines = Algorithm::registered().filter_map(|it| {
        let (kind, help) = (it.kind()?.name(), it.definition()?.help);
        Some(format!("  {it:width$}  {kind:7}  {help}\n"))
    });
    let list =
        format!("Algorithms:\n{}\nParameters:\n{}\n", lines.collect::<String>(), parameters());
    command.mut_subcommands(|subcommand| {
        if subcommand.get_arguments().all(|argument| argument.get_id() != "algo") {
            return subcommand;
        }
        let rest = subcommand.get_after_help().map(ToString::to_string).unwrap_or_default();
        subcommand.after_help(format!("{list}{rest}"))
    })
}

/// The flags that `-h` shows of a long subcommand, with help that fits one line of 80 columns.
type ShortHelp = (&'static str, &'static [(&'static str, &'static str)]);
const SHORT_HELP: [ShortHelp; 2] = [
    (
        "sweep",
        &[
            ("n", "Numbers of rectangles [default: 1e3..1e7]"),
            ("k", "Numbers of strips [default: sqrt]"),
            ("algo", "Algorithms, or all [default: a]"),
            ("precision", "Run enough trials for this margin, such as 1%"),
            ("trials", "Trials in each cell [default: 100]"),
            ("seed", "The seed of the rectangles [default: 1]"),
            ("out", "The results file [default: a name in results/]"),
        ],
    ),
    (
        "pack",
        &[
            ("file", "A table, a job trace or a benchmark file"),
            ("n", "Pack this many random rectangles instead"),
            ("k", "The number of strips [default: 1]"),
            ("algo", "An algorithm, a list, or all [default: a]"),
            ("out", "Write the placements as CSV"),
            ("svg", "Draw the packing"),
            ("html", "Write a replay for a browser"),
        ],
    ),
];

/// Cuts the help of the long subcommands to one screen. The flags that it hides still work.
pub(super) fn in_short(command: Command) -> Command {
    SHORT_HELP.iter().fold(command, |command, (name, shown)| {
        command.mut_subcommand(name, |subcommand| {
            let closing = subcommand.get_after_help().map(ToString::to_string).unwrap_or_default();
            let examples =
                closing.lines().skip_while(|line| *line != "Examples:").take(2).join("\n");
            let rest = format!("`msp-sim {name} --help` has all the flags and the algorithms.");
            subcommand.after_help(format!("{examples}\n\n{rest}")).mut_args(|argument| match shown
                .iter()
                .find(|(id, _)| argument.get_id() == id)
            {
                Some((_, help)) => argument.help(help),
                None => argument.hide(true),
            })
        })
    })
}

/// Two lines for each parameter.
fn parameters() -> String {
    let mut takers: Vec<(Parameter, Vec<&str>)> = Vec::new();
    for algorithm in Algorithm::registered() {
        for parameter in algorithm.parameters() {
            match takers.iter_mut().find(|(known, _)| *known == parameter) {
                Some((_, names)) => names.push(algorithm.name()),
                None => takers.push((parameter, vec![algorithm.name()])),
            }
        }
    }
    let width = takers.iter().map(|(parameter, _)| parameter.name.len()).max().unwrap_or(0);
    let describe = |(Parameter { name, default, least, most, help }, names): (_, Vec<_>)| {
        format!(
            "  {name:width$}  {help}\n  {:width$}  {least} to {most}, default {default}; for {}\n",
            "",
            names.join(", ")
        )
    };
    takers.into_iter().map(describe).collect()
}

pub(super) fn completions(mut command: Command, shell: Shell) -> Result<()> {
    // clap_complete's Bash script spells a hyphenated name in two ways that never match. So it is
    // written for a name without one, which is then put back where the user types it.
    let name = if shell == Shell::Bash { "mspsim" } else { "msp-sim" };
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command, name, &mut script);
    print(&String::from_utf8_lossy(&script).replace(" mspsim\n", " msp-sim\n"))
}

pub(super) fn man(command: Command, subcommand: Option<&str>) -> Result<()> {
    let mut command = command.disable_help_subcommand(true);
    command.build();
    let page = subcommand.and_then(|name| command.find_subcommand(name)).unwrap_or(&command);
    // The closing text is laid out by hand, and roff would run its lines together.
    let closing = page.get_after_help().map(ToString::to_string).unwrap_or_default();
    let mut sections = String::new();
    for line in closing.lines().filter(|line| !line.is_empty()) {
        sections += &match line.strip_suffix(':').filter(|_| !line.starts_with(' ')) {
            Some(heading) => format!(".fi\n.SH \"{}\"\n.nf\n", heading.to_uppercase()),
            None => format!(
                "\\&{}\n",
                line.trim_start().replace('\\', "\\e").replace('-', "\\-").replace('\'', "\\(aq")
            ),
        };
    }
    let page = clap_mangen::Man::new(page.clone().after_help(None::<&str>));
    print_with(|output| page.render(output).and_then(|()| writeln!(output, "{sections}.fi")))
}
