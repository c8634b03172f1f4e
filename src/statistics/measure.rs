//! The columns that a report can be of, each with its words and the unit that suits it.

use crate::model::Overflow;
use crate::plan::Cell;
use crate::results::Row;
use crate::support::error::Result;
use crate::support::text::{Text, text};
use crate::support::words::choose;

/// The number in a row that is studied, such as its waste.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Measure {
    Waste,
    H1,
    H2,
    Overflow,
    OverflowHeight,
    ContainerWaste,
    N1,
    N2,
    Height,
}

/// What a measure is divided by, so that it can be compared across N.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Unit {
    SqrtN,
    One,
    NPerK,
}

/// A measure on the axis of a figure. Formulas stand between `$` signs.
#[derive(serde::Serialize)]
pub(crate) struct AxisLabels {
    plain: String,
    /// Over its unit.
    scaled: String,
    /// Over √N ln N, if its unit is √N.
    per_bound: Option<String>,
}

impl Measure {
    const ALL: [Self; 9] = [
        Self::Waste,
        Self::H1,
        Self::H2,
        Self::Overflow,
        Self::OverflowHeight,
        Self::ContainerWaste,
        Self::N1,
        Self::N2,
        Self::Height,
    ];

    pub(crate) fn named(name: &str) -> Result<Self> {
        choose("column", name, &Self::ALL, Self::name)
    }

    /// Frozen: the value of `--of`, and of the report's field `of`.
    pub(crate) fn name(self) -> &'static str {
        self.spellings()[0]
    }

    /// Its name; what follows "the mean" in a sentence; its symbol; and that in a figure.
    fn spellings(self) -> [&'static str; 4] {
        match self {
            Self::Waste => ["s_sp", "waste", "S_sp", "S_{sp}"],
            Self::H1 => ["h1", "$h1$", "h1", "h_1"],
            Self::H2 => ["h2", "$h2$", "h2", "h_2"],
            Self::Overflow => ["overflow", "overflow", "(h1 + h2)", "(h_1 + h_2)"],
            Self::OverflowHeight => ["overflow_height", "overflow height", "H", "H"],
            Self::ContainerWaste => [
                "container_waste",
                "container waste",
                "container_waste",
                r"\mathrm{container\ waste}",
            ],
            Self::N1 => ["n1", "$n1$", "n1", "n_1"],
            Self::N2 => ["n2", "$n2$", "n2", "n_2"],
            Self::Height => ["height", "height", "height", r"\mathrm{height}"],
        }
    }

    /// For a reader who has not seen the trials CSV.
    pub(crate) fn meaning(self) -> Text {
        Text::from(match self {
            Self::Waste => "the empty area below the top of the highest rectangle",
            Self::H1 => {
                "the summed height of the rectangles that found every wide enough container full"
            }
            Self::H2 => "the summed height of the rectangles that were too wide for any container",
            Self::Overflow => "the summed height of the rectangles that found no container",
            Self::OverflowHeight => "the height by which the overflow rises above the containers",
            Self::ContainerWaste => "the empty area inside the containers",
            Self::N1 => "the number of rectangles that found every wide enough container full",
            Self::N2 => "the number of rectangles that were too wide for any container",
            Self::Height => "the top of the highest rectangle",
        })
    }

    /// `None` if the row's algorithm has no containers, and the measure needs them.
    pub(crate) fn of(self, Row { outcome, .. }: &Row) -> Option<f64> {
        let of_overflow = |value: fn(Overflow) -> f64| outcome.overflow.map(value);
        match self {
            Self::Waste => Some(outcome.s_sp),
            Self::H1 => of_overflow(|it| it.h1),
            Self::H2 => of_overflow(|it| it.h2),
            Self::Overflow => of_overflow(|it| it.h1 + it.h2),
            Self::OverflowHeight => of_overflow(|it| it.height),
            Self::ContainerWaste => of_overflow(|it| it.container_waste),
            Self::N1 => of_overflow(|it| it.n1 as f64),
            Self::N2 => of_overflow(|it| it.n2 as f64),
            Self::Height => Some(outcome.height),
        }
    }

    pub(crate) fn unit(self) -> Unit {
        match self {
            Self::OverflowHeight => Unit::One,
            Self::Height => Unit::NPerK,
            _ => Unit::SqrtN,
        }
    }

    /// Such as `waste` or `overflow height`.
    pub(crate) fn noun(self) -> Text {
        Text::from_template(self.spellings()[1], &[])
    }

    /// Such as `S_sp` or `H`.
    pub(crate) fn symbol(self) -> Text {
        Text::formula(self.spellings()[2].trim_matches(['(', ')']))
    }

    /// Such as `waste S_sp`. Where the two say the same, it is the noun alone.
    pub(crate) fn noun_and_symbol(self) -> Text {
        match self {
            Self::Waste | Self::Overflow | Self::OverflowHeight => {
                text!("{} {}", self.noun(), self.symbol())
            }
            _ => self.noun(),
        }
    }

    /// Such as `S_sp/√N`.
    pub(crate) fn scaled_symbol(self) -> Text {
        text!("${}{}$", self.spellings()[2], self.unit().as_divisor())
    }

    pub(crate) fn labels(self) -> AxisLabels {
        let [_, noun, _, symbol] = self.spellings();
        let plain = match self {
            Self::ContainerWaste | Self::Height => noun.into(),
            _ if noun.starts_with('$') => format!("${symbol}$"),
            _ => format!("{noun} ${}$", symbol.trim_matches(['(', ')'])),
        };
        let scaled = match self.unit() {
            Unit::SqrtN => format!(r"${symbol}\,/\,\sqrt{{N}}$"),
            Unit::One => plain.clone(),
            Unit::NPerK => format!(r"${symbol}\,/\,(N/k)$"),
        };
        let per_bound = format!(r"${symbol}\,/\,(\sqrt{{N}}\,\ln N)$");
        AxisLabels { plain, scaled, per_bound: (self.unit() == Unit::SqrtN).then_some(per_bound) }
    }
}

impl serde::Serialize for Measure {
    fn serialize<S: serde::Serializer>(
        &self,
        serializer: S,
    ) -> std::result::Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

impl Unit {
    pub(crate) fn at(self, cell: &Cell) -> f64 {
        match self {
            Self::SqrtN => (cell.n as f64).sqrt(),
            Self::One => 1.0,
            Self::NPerK => cell.n as f64 / cell.k as f64,
        }
    }

    fn symbol(self) -> Option<&'static str> {
        match self {
            Self::SqrtN => Some("√N"),
            Self::One => None,
            Self::NPerK => Some("N/k"),
        }
    }

    /// Such as `/√N`, or nothing.
    pub(crate) fn as_divisor(self) -> &'static str {
        match self {
            Self::SqrtN => "/√N",
            Self::One => "",
            Self::NPerK => "/(N/k)",
        }
    }

    /// Such as ` over √N`, or nothing.
    pub(crate) fn after_a_noun(self) -> Text {
        self.symbol().map_or(Text::default(), |symbol| text!(" over ${}$", symbol))
    }

    /// So many of the unit, such as `0.54 √N`.
    pub(crate) fn times(self, number: String) -> Text {
        Text::formula(self.symbol().map_or(number.clone(), |symbol| format!("{number} {symbol}")))
    }
}
