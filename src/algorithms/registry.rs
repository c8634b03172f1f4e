//! The algorithms that there are: the built-in ones, and those that a program has added.
//!
//! Help, colours and the tests' lists follow the list of built-in ones. So does `--algo all`.

use std::fmt;
use std::str::FromStr;
use std::sync::{PoisonError, RwLock};

use super::any_method::{AnyMethod, Kind};
use super::definition::{Definition, Method};
use super::external::Program;
use super::version::{TimeLimits, Version, answers_of_rust_type};
use super::{
    admissible, best_fit, bottom_left, lower_bound, offline, on_demand, paper, search, shelf,
    storeys,
};
use crate::model::Parameter;
use crate::support::error::{Error, Result, refuse};
use crate::support::pool::NAMES;
use crate::support::words::{self, quoted};

macro_rules! built_in {
    ($($(#[$doc:meta])* $variant:ident => $definition:path,)*) => {
        /// A packing algorithm. The order here is the order of rows in a results file.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum Algorithm {
            $($(#[$doc])* $variant,)*
            /// One that is not built in, by its name. It runs once it is [registered](Self::register).
            Other(&'static str),
        }

        impl Algorithm {
            /// Every built-in algorithm.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// What is known of it; `None` for a name that was never registered.
            pub fn definition(self) -> Option<&'static Definition> {
                match self {
                    $(Self::$variant => Some(&$definition),)*
                    Self::Other(name) => added().into_iter().find(|added| added.name == name),
                }
            }
        }
    };
}

// Add new ones at the end: released files keep their order.
built_in! {
    /// Lazarev and Kuzyurin's Algorithm A (§3.2).
    A => paper::A,
    /// The paper's A₁ (§3.3): A's containers stacked in one strip.
    A1 => paper::A1,
    /// One strip of width k with A's containers and one pile of overflow (§2).
    Trushnikov => paper::TRUSHNIKOV,
    /// Online shelves, filled by best fit.
    Shelf => shelf::DEFINITION,
    /// Two sorted stacks, built with every rectangle known.
    Offline => offline::DEFINITION,
    /// No packing: waste that no packing of the rectangles can avoid.
    LowerBound => lower_bound::DEFINITION,
    /// Online: the lowest place that fits, holes included.
    BottomLeft => bottom_left::DEFINITION,
    /// Offline: the widest rectangle that fits the lowest gap.
    BestFit => best_fit::DEFINITION,
    /// Offline: a local search that improves on `BestFit`.
    Search => search::DEFINITION,
    /// Online: containers for any law of sizes, built in two storeys.
    Storeys => storeys::DEFINITION,
    /// Online: containers that are opened as needed, with neither N nor the law known.
    OnDemand => on_demand::DEFINITION,
    /// Online, for strips of unequal width: the least loaded of the narrower strips that fit.
    Admissible => admissible::DEFINITION,
    /// Online: `Storeys`, planned by a linear program over the widths that fit side by side.
    StoreysLp => storeys::LP_DEFINITION,
    /// No packing: `LowerBound`, raised by the same kind of linear program.
    LpBound => lower_bound::LP_DEFINITION,
}

static ADDED: RwLock<Vec<&'static Definition>> = RwLock::new(Vec::new());

const LONGEST_NAME: usize = 40;

fn added() -> Vec<&'static Definition> {
    ADDED.read().unwrap_or_else(PoisonError::into_inner).clone()
}

impl Algorithm {
    /// Makes an algorithm known to this process by its name.
    ///
    /// # Errors
    /// The name is taken, or the name, the colour or a parameter is not of the form that is asked.
    pub fn register(definition: &'static Definition) -> Result<Self> {
        let Definition { name, colour, .. } = *definition;
        let mut added = ADDED.write().unwrap_or_else(PoisonError::into_inner);
        let hex = |digits: &str| digits.len() == 6 && digits.bytes().all(|b| b.is_ascii_hexdigit());
        let taken = Self::ALL.iter().any(|built_in| built_in.name() == name)
            || added.iter().any(|other| other.name == name && !std::ptr::eq(*other, definition));
        Self::check_name(name)?;
        Parameter::check_declared(&definition.parameters()).map_err(|error| error.at(name))?;
        if taken {
            refuse!("there is an algorithm called `{name}` already; choose another name");
        } else if !colour.strip_prefix('#').is_some_and(hex) {
            refuse!("{} is not a colour; give `{name}` one such as #0072b2", quoted(colour));
        }
        added.retain(|other| other.name != name);
        added.push(definition);
        added.sort_by_key(|added| added.name);
        Ok(Self::Other(name))
    }

    /// The name that `--algo` takes.
    pub fn name(self) -> &'static str {
        match self {
            Self::Other(name) => name,
            built_in => built_in.definition().expect("it is built in").name,
        }
    }

    /// Whether it packs into the paper's containers, and so has a d.
    pub fn has_containers(self) -> bool {
        self.method().is_some_and(AnyMethod::has_containers)
    }

    pub(crate) fn leaps(self) -> bool {
        self.method().is_some_and(AnyMethod::leaps)
    }

    pub(crate) fn takes_unequal_strips(self) -> bool {
        self.method().is_some_and(AnyMethod::takes_unequal_strips)
    }

    /// Whether it gives only a height and a waste that no packing can beat, and no placements.
    pub(crate) fn is_bound(self) -> bool {
        self.kind() == Some(Kind::Bound)
    }

    pub(crate) fn is_built_in(self) -> bool {
        !matches!(self, Self::Other(_))
    }

    /// The kind, as far as a results file alone can tell it.
    pub(crate) fn built_in_kind(self) -> Option<Kind> {
        self.kind().filter(|_| self.is_built_in())
    }

    pub(crate) fn kind(self) -> Option<Kind> {
        self.method().map(AnyMethod::kind)
    }

    fn method(self) -> Option<&'static dyn AnyMethod> {
        self.definition().map(Definition::any_method)
    }

    /// Its name for people.
    pub(crate) fn title(self) -> &'static str {
        self.definition()
            .map(|definition| definition.title)
            .filter(|title| !title.is_empty())
            .unwrap_or(self.name())
    }

    /// The list is empty for an algorithm that was never registered.
    pub(crate) fn parameters(self) -> Vec<Parameter> {
        self.definition().map(Definition::parameters).unwrap_or_default()
    }

    pub(crate) fn program(self) -> Option<&'static Program> {
        match self.definition()?.method {
            Method::Program(program) => Some(program),
            _ => None,
        }
    }

    /// A Rust type is probed anew at each call, since what it depends on may have changed.
    pub(crate) fn version(self) -> Version {
        match self.program() {
            Some(program) => program.version(),
            None => self.version_of_a_type(TimeLimits::USUAL),
        }
    }

    /// Runs the probes again, and waits much longer for each.
    pub(crate) fn version_with_patience(self) -> Result<Version> {
        match self.program() {
            Some(program) => program.version_with_patience(),
            None => Ok(self.version_of_a_type(TimeLimits::PATIENT)),
        }
    }

    fn version_of_a_type(self, limits: TimeLimits) -> Version {
        match self.definition() {
            Some(definition) if !self.is_built_in() => {
                Version { code: None, answers: answers_of_rust_type(definition, limits) }
            }
            _ => Version::NONE,
        }
    }

    /// Every algorithm that can run.
    pub(crate) fn registered() -> impl Iterator<Item = Self> {
        Self::ALL.iter().copied().chain(added().into_iter().map(|added| Self::Other(added.name)))
    }

    /// The algorithms that the leap engine serves.
    pub(crate) fn leaping() -> impl Iterator<Item = Self> {
        Self::registered().filter(|algorithm| algorithm.leaps())
    }

    /// Reads a name from a stored file, which another program may have written.
    pub(crate) fn from_stored(text: &str) -> Result<Self> {
        let name = text.trim().to_ascii_lowercase().replace('_', "-");
        if let Some(known) = Self::registered().find(|known| known.name() == name) {
            return Ok(known);
        }
        Self::check_name(&name)?;
        NAMES.keep(&name).map(Self::Other)
    }

    fn check_name(name: &str) -> Result<()> {
        let allowed = |c: char| c.is_ascii_lowercase() || c.is_ascii_digit() || c == '-';
        let well_formed =
            name.starts_with(|c: char| c.is_ascii_lowercase()) && name.chars().all(allowed);
        if !well_formed || name.len() > LONGEST_NAME || name == "all" {
            refuse!(
                "{} cannot name an algorithm; use up to {LONGEST_NAME} lower-case letters, digits \
                 and hyphens, start with a letter, and avoid `all`",
                quoted(name)
            );
        }
        Ok(())
    }
}

/// The parameter that `text` names among those of some algorithms. The error gives the choices.
pub(crate) fn known_parameter(text: &str, algorithms: &[Algorithm]) -> Result<&'static str> {
    let names_of = |algorithm: &Algorithm| algorithm.parameters().into_iter().map(|it| it.name);
    let mut names: Vec<_> = algorithms.iter().flat_map(names_of).collect();
    names.sort();
    names.dedup();
    let typed = text.trim().to_lowercase();
    let takers = Algorithm::registered().filter(|it| names_of(it).any(|name| name == typed));
    let takers = words::either(takers.map(|it| format!("`{it}`")));
    if !names.contains(&&*typed) && !takers.is_empty() {
        refuse!("no chosen algorithm has the parameter `{typed}`; drop it, or choose {takers}");
    } else if names.is_empty() {
        refuse!("no chosen algorithm has any parameter; drop {}", quoted(&typed));
    }
    words::choose("parameter", text, &names, |name| name)
}

impl FromStr for Algorithm {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let known: Vec<Self> = Self::registered().collect();
        words::choose("algorithm", text, &known, Self::name)
    }
}

impl fmt::Display for Algorithm {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}
