//! Adds programs to the algorithms.

use super::launcher::ProgramOptions;
use super::program::Program;
use crate::algorithms::definition::{Definition, Method};
use crate::algorithms::registry::Algorithm;
use crate::support::error::{Error, Result, refuse};
use crate::support::events::SharedListener;
use crate::support::limits;
use crate::support::words::quoted;

/// The rectangles, their copy on the way out, the answers, and the overlap check.
const BYTES_A_RECTANGLE: u64 = 150;
/// The program runs under our limits, and must read each strip's width. Python takes this much for it.
const BYTES_AN_UNEQUAL_STRIP: u64 = 150;
const COLOURS: [&str; 5] = ["#882255", "#117733", "#332288", "#999933", "#44aa99"];

/// Reads `NAME=COMMAND`, starts the program to hear what it is, and adds it to the algorithms.
pub(crate) fn register_program(
    text: &str,
    options: ProgramOptions,
    listener: SharedListener,
) -> Result<Algorithm> {
    let Some((name, command)) = text.split_once('=') else {
        refuse!("{} has no name; write NAME=COMMAND, such as mine='python3 mine.py'", quoted(text));
    };
    let name = free_name(name).map_err(|error| match error {
        Error::Input(cause) if options.is_class => {
            Error::Input(format!("{cause}. To name a class, write algo={{\"mine\": MyClass}}"))
        }
        other => other,
    })?;
    let program = Program::start(name, command, options, listener)?;
    Algorithm::register(Box::leak(Box::new(Definition {
        name,
        title: name,
        help: "A program",
        colour: COLOURS[registered_programs().count() % COLOURS.len()],
        max_n: limits::PLACEMENTS,
        memory: |problem| {
            let unequal_strips = problem.strips.widths.map_or(0, |_| problem.k());
            BYTES_A_RECTANGLE * problem.n + BYTES_AN_UNEQUAL_STRIP * unequal_strips
        },
        method: Method::Program(Box::leak(Box::new(program))),
    })))
}

fn free_name(text: &str) -> Result<&'static str> {
    let algorithm = Algorithm::from_stored(text)?;
    if algorithm.definition().is_some() {
        refuse!("there is an algorithm called `{algorithm}` already; choose another name");
    }
    Ok(algorithm.name())
}

pub(crate) fn registered_programs() -> impl Iterator<Item = &'static Program> {
    Algorithm::registered().filter_map(Algorithm::program)
}
