//! The mistakes in a request to run an algorithm. A warning gives the cause; an error adds the fix.

use crate::algorithms::registry::Algorithm;
use crate::support::command::Spelling;
use crate::support::error::Error;
use crate::support::limits;
use crate::support::words::{compact, either, grouped};
use crate::workload::Order;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SetupError {
    Unregistered(Algorithm),
    NOutOfRange { algorithm: Algorithm, n: u64, max_n: u64 },
    KOutOfRange { k: u64 },
    NoContainers { n: u64, k: u64 },
    TooManyContainers { d: u64 },
    CannotLeap(Algorithm),
    LeapNeedsUniformSizes,
    LeapNeedsGivenOrder,
    TooManyToHold { order: Order, n: u64 },
    UnequalStrips(Algorithm),
}

impl SetupError {
    pub(crate) fn cause(self) -> String {
        match self {
            Self::Unregistered(algorithm) => format!("this program has no algorithm `{algorithm}`"),
            Self::NOutOfRange { algorithm, n, max_n } => {
                format!("`{algorithm}` takes N from 1 to {}, not {}", compact(max_n), compact(n))
            }
            Self::UnequalStrips(algorithm) => {
                format!("`{algorithm}` takes only strips of equal width")
            }
            Self::KOutOfRange { k } => {
                format!("k must be from 1 to {}, not {}", compact(limits::K), compact(k))
            }
            Self::NoContainers { n, k } => {
                format!("k = {k} is above √N for N = {n}, which leaves no containers")
            }
            Self::TooManyContainers { d } => {
                format!("d = {} is past the limit of {} containers", grouped(d), grouped(limits::D))
            }
            Self::CannotLeap(algorithm) => format!(
                "the leap engine draws each container's load in aggregate, and `{algorithm}` has no containers"
            ),
            Self::LeapNeedsUniformSizes => {
                "the leap engine knows the containers' loads only for uniform sizes".into()
            }
            Self::LeapNeedsGivenOrder => {
                "the leap engine never draws most rectangles, so it cannot put them in order".into()
            }
            Self::TooManyToHold { order, n } => format!(
                "the order `{order}` holds a trial's rectangles in memory, so it takes N up to {}, not {}",
                compact(limits::HELD),
                compact(n)
            ),
        }
    }

    pub(crate) fn with_fix(self, spelling: Spelling) -> Error {
        let [algo, engine, n, k, d] = spelling.names(["algo", "engine", "n", "k", "d"]);
        let fix = match self {
            Self::Unregistered(_) => "register it, or use the program that has it".into(),
            Self::NOutOfRange { .. } | Self::TooManyToHold { .. } => format!("change {n}"),
            Self::UnequalStrips(_) => {
                let takers = Algorithm::registered().filter(|it| it.takes_unequal_strips());
                format!("for unequal ones, set {algo} to {}", either(takers))
            }
            Self::KOutOfRange { .. } => format!("change {k}"),
            Self::NoContainers { n, .. } => format!(
                "use a {k} of at most {}, or set the number of containers with {d}",
                n.isqrt()
            ),
            Self::TooManyContainers { .. } => format!("use a smaller {d} or {k}"),
            Self::CannotLeap(_) => {
                format!("run it with {engine} direct, or choose {}", either(Algorithm::leaping()))
            }
            Self::LeapNeedsUniformSizes => format!("run other sizes with {engine} direct"),
            Self::LeapNeedsGivenOrder => format!("run other orders with {engine} direct"),
        };
        Error::Input(format!("{}; {fix}", self.cause()))
    }
}

impl From<SetupError> for Error {
    fn from(mistake: SetupError) -> Self {
        mistake.with_fix(Spelling::Methods)
    }
}
