//! The columns of the trials CSV.

use crate::plan::Axis;

/// Frozen: the first line of every file. `order` stays last, and no order's name begins another's,
/// so a row that was cut short always shows it.
pub(crate) const HEADER: &str = "algo,engine,n,k_rule,k,d_rule,d,seed,trial,s_sp,height,area,\
    h1,h2,n1,n2,overflow_height,container_waste,first_spill,empty_room,\
    sizes,params,strips,program,order\n";

/// How the header of every format begins.
pub(super) const HEADER_START: &str = "algo,engine,n,";

/// What `params` says if every parameter has its default. pandas would take an empty field for a
/// missing value, and `groupby` would drop the row.
pub(super) const DEFAULT_PARAMS: &str = "default";

/// In the order of [`HEADER`].
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Column {
    Algo,
    Engine,
    N,
    KRule,
    K,
    DRule,
    D,
    Seed,
    Trial,
    SSp,
    Height,
    Area,
    H1,
    H2,
    N1,
    N2,
    OverflowHeight,
    ContainerWaste,
    FirstSpill,
    EmptyRoom,
    Sizes,
    Params,
    Strips,
    Program,
    Order,
}

impl Column {
    /// The columns of a row's cell that start its line.
    pub(super) const LEADING: [Self; 7] =
        [Self::Algo, Self::Engine, Self::N, Self::KRule, Self::K, Self::DRule, Self::D];
    /// The columns that every trial has.
    pub(super) const OF_TRIAL: [Self; 5] =
        [Self::Seed, Self::Trial, Self::SSp, Self::Height, Self::Area];
    /// The columns that are empty for an algorithm without containers.
    pub(super) const OF_OVERFLOW: [Self; 8] = [
        Self::H1,
        Self::H2,
        Self::N1,
        Self::N2,
        Self::OverflowHeight,
        Self::ContainerWaste,
        Self::FirstSpill,
        Self::EmptyRoom,
    ];
    /// The columns of a row's cell that end its line.
    pub(super) const TRAILING: [Self; 5] =
        [Self::Sizes, Self::Params, Self::Strips, Self::Program, Self::Order];

    pub(super) fn all() -> impl Iterator<Item = Self> {
        let of_trial = Self::OF_TRIAL.into_iter().chain(Self::OF_OVERFLOW);
        Self::LEADING.into_iter().chain(of_trial).chain(Self::TRAILING)
    }

    pub(super) fn name(self) -> &'static str {
        HEADER.trim_end().split(',').nth(self as usize).expect("the header has every column")
    }

    /// Whether a file of an earlier format may lack it.
    pub(super) fn is_optional(self) -> bool {
        self >= Self::EmptyRoom
    }

    /// The axis whose values it holds, if it holds no number.
    pub(super) fn axis(self) -> Option<Axis> {
        match self {
            Self::Algo => Some(Axis::ALGO),
            Self::Engine => Some(Axis::ENGINE),
            Self::KRule => Some(Axis::K),
            Self::DRule => Some(Axis::D),
            Self::Sizes => Some(Axis::SIZES),
            Self::Params => Some(Axis::PARAMS),
            Self::Strips => Some(Axis::STRIPS),
            Self::Program => Some(Axis::PROGRAM),
            Self::Order => Some(Axis::ORDER),
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;
    use crate::workload::Order;

    #[test]
    fn the_header_has_every_column_and_every_axis() {
        assert_eq!(Column::all().map(Column::name).join(",") + "\n", HEADER);
        let axes = Column::all().filter_map(|column| Some((column.name(), column.axis()?)));
        assert!(axes.eq(Axis::ALL.iter().map(|axis| (axis.column, *axis))));
    }

    #[test]
    fn the_start_of_an_orders_name_is_no_order() {
        for name in Order::ALL.iter().map(|order| order.name()) {
            for length in 0..name.len() {
                assert!(name[..length].parse::<Order>().is_err(), "{name}");
            }
        }
    }
}
