//! The one interface to all algorithms.

use super::draws::Draws;
use super::outcome::Simulated;
use super::placement::Arrangement;
use super::problem::{Problem, Strips};
use crate::error::Result;
use crate::monitor::Progress;
use crate::sizes::Distribution;
use crate::stream::Rectangle;

/// All that msp-sim knows of an algorithm. `examples/next_fit.rs` shows a whole one.
#[derive(Debug)]
pub struct Definition {
    /// Its name in lists and files: a lower-case letter, then letters, digits and hyphens.
    pub name: &'static str,
    /// Its name in figures.
    pub title: &'static str,
    /// One line of help.
    pub help: &'static str,
    /// Its colour in pictures and figures, as `#rrggbb`.
    pub colour: &'static str,
    /// The largest N that it takes.
    pub max_n: u64,
    /// Roughly the most bytes that it holds. Trials wait for each other to stay within a budget.
    pub memory: fn(&Problem) -> u64,
    /// How it packs.
    pub method: Method,
}

/// How an algorithm packs. The result must depend on the problem and the rectangles alone.
#[derive(Debug)]
#[non_exhaustive]
pub enum Method {
    /// Starts a packing that is then handed one rectangle at a time.
    Online(fn(&Problem) -> Box<dyn Online>),
    /// Sees every rectangle first.
    Offline(Offline),
    /// A built-in algorithm with loops of its own.
    Tuned(Tuned),
}

/// An online packing in progress.
pub trait Online {
    /// Places the next rectangle for good.
    fn place(&mut self, rectangle: Rectangle) -> Position;
}

/// Returns the position of each rectangle, in the order given.
pub type Offline = fn(&Problem, &[Rectangle], Progress) -> Result<Vec<Position>>;

/// A rectangle's lower left corner, in the rectangle's units.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Position {
    /// The strip, from 0.
    pub strip: u32,
    /// The distance from the strip's left wall.
    pub x: u64,
    /// The distance from the strip's floor.
    pub y: u128,
}

/// The method of a built-in algorithm that works in fractions of a unit, or has a faster way to
/// run a trial than to place each rectangle.
#[derive(Debug)]
pub struct Tuned {
    pub(super) kind: Kind,
    /// Whether it takes a d, and fills the containers of the paper's §3.2.
    pub(super) has_containers: bool,
    /// Whether the leap engine serves it.
    pub(super) leaps: bool,
    /// The strips that it packs for a given k.
    pub(super) strips: fn(u64) -> Strips,
    /// The bytes that it holds beyond [`Definition::memory`], which depend on the law of sizes.
    /// Rectangles from a file have no law.
    pub(super) memory_for_law: fn(&Problem, Option<&Distribution>) -> u64,
    pub(super) pack: Pack,
    pub(super) simulate: fn(&Problem, &Draws, Progress) -> Result<Simulated>,
}

/// Packs the given rectangles, which follow the distribution if there is one.
pub(super) type Pack =
    fn(&Problem, &[Rectangle], Option<&Distribution>, Progress) -> Result<Arrangement>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Online,
    Offline,
    /// Figures without placements.
    Bound,
}

impl Definition {
    fn kind(&self) -> Kind {
        match &self.method {
            Method::Online(_) => Kind::Online,
            Method::Offline(_) => Kind::Offline,
            Method::Tuned(tuned) => tuned.kind,
        }
    }

    /// `online`, `offline` or `bound`.
    pub(crate) fn kind_name(&self) -> &'static str {
        match self.kind() {
            Kind::Online => "online",
            Kind::Offline => "offline",
            Kind::Bound => "bound",
        }
    }

    /// Whether it gives placements.
    pub(crate) fn places(&self) -> bool {
        self.kind() != Kind::Bound
    }

    pub(crate) fn has_containers(&self) -> bool {
        matches!(self.method, Method::Tuned(Tuned { has_containers: true, .. }))
    }

    pub(crate) fn leaps(&self) -> bool {
        matches!(self.method, Method::Tuned(Tuned { leaps: true, .. }))
    }

    pub(super) fn strips(&self, k: u64) -> Strips {
        match &self.method {
            Method::Online(_) | Method::Offline(_) => Strips::separate(k),
            Method::Tuned(tuned) => (tuned.strips)(k),
        }
    }
}
