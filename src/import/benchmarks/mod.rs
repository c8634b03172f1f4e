//! Files of bare numbers, in the layouts of the field's benchmarks.

mod known_layouts;
pub(super) mod layout;
pub(super) mod numbers;
pub(super) mod two_bp;
