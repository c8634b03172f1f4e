//! The three SVG elements in use. All text passes through here, and is escaped.

use std::io::{self, Write};

use super::sheet::Frame;

pub(super) fn write_box(
    output: &mut dyn Write,
    style: &str,
    frame: Frame,
    tip: &str,
) -> io::Result<()> {
    let Frame { left, top, width, height } = frame;
    write!(
        output,
        "<rect class=\"{style}\" x=\"{left:.2}\" y=\"{top:.2}\" width=\"{width:.2}\" height=\"{height:.2}\""
    )?;
    if tip.is_empty() {
        writeln!(output, "/>")
    } else {
        writeln!(output, "><title>{}</title></rect>", escaped(tip))
    }
}

/// Draws the top edge of a frame.
pub(super) fn write_line(
    output: &mut dyn Write,
    style: &str,
    Frame { left, top, width, .. }: Frame,
) -> io::Result<()> {
    writeln!(output, "<path class=\"{style}\" d=\"M{left:.2} {top:.2}h{width:.2}\"/>")
}

pub(super) fn write_text(
    output: &mut dyn Write,
    style: &str,
    (x, y): (f64, f64),
    text: &str,
) -> io::Result<()> {
    writeln!(output, "<text class=\"{style}\" x=\"{x:.1}\" y=\"{y:.1}\">{}</text>", escaped(text))
}

fn escaped(text: &str) -> String {
    let forbidden = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace(forbidden, " ")
}
