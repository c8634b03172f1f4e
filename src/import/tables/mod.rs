//! Tables of rectangles with named columns, as CSV or JSON.

pub(super) mod advice;
pub(super) mod columns;
pub(super) mod json;
pub(super) mod preview;
pub(super) mod rows;
