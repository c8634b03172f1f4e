//! The picture of a packing, its replay in a browser, and the call to the plotter.

mod fates;
mod html;
mod plotter;
mod replay;
mod svg;

pub(crate) use html::{PageFrame, html_text};
pub(crate) use plotter::Plotter;
pub(crate) use replay::replay_page;
pub(crate) use svg::{shape_count, write_misplacement_svg, write_svg};
