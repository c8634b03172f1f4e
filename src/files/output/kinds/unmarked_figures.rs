//! Knows the figures of the releases up to format 3, which bear only Matplotlib's name.
//!
//! Those releases drew with settings that a person's own figure is unlikely to share. An SVG or a PDF
//! has no date. A PNG has 300 dots to the inch if it is narrow, and otherwise 200. And each is as wide
//! as the default, or as the command asks for now.
//!
//! A person's own Matplotlib figure with all of these, and a figure's file name, would be replaced.

use crate::files::output::file_format::FileFormat;

const DEFAULT_INCHES: f64 = 6.8;
const NARROW_INCHES: f64 = 4.5;
const POINTS_AN_INCH: f64 = 72.0;
const METRES_AN_INCH: f64 = 0.0254;

pub(super) fn is_one(file: &[u8], format: FileFormat, inches_now: f64) -> bool {
    let has = |text: &str| after(file, text).is_some();
    let inches = match format {
        FileFormat::Png if has("tEXtSoftware\0Matplotlib") => inches_of_png(file),
        FileFormat::Svg if has("<dc:title>Matplotlib") && !has("<dc:date>") => {
            inches_after(file, " width=\"")
        }
        FileFormat::Pdf if has("/Creator (Matplotlib") && !has("/CreationDate") => {
            inches_after(file, "/MediaBox [ 0 0 ")
        }
        _ => None,
    };
    // A width is rounded to whole pixels.
    inches.is_some_and(|found| {
        [DEFAULT_INCHES, inches_now].iter().any(|it| (found - it).abs() < 0.01)
    })
}

/// `None` if it has another resolution than those releases gave it.
fn inches_of_png(file: &[u8]) -> Option<f64> {
    // The first of these chunks begins with the width in pixels, and the second with the dots to a metre.
    let first_number =
        |chunk| Some(f64::from(u32::from_be_bytes(*after(file, chunk)?.first_chunk()?)));
    let dots = (first_number("pHYs")? * METRES_AN_INCH).round();
    let inches = first_number("IHDR")? / dots;
    (dots == if inches < NARROW_INCHES { 300.0 } else { 200.0 }).then_some(inches)
}

/// Reads the number of points that follows a label.
fn inches_after(file: &[u8], label: &str) -> Option<f64> {
    let number = after(file, label)?.split(|byte| !b"0123456789.".contains(byte)).next()?;
    Some(str::from_utf8(number).ok()?.parse::<f64>().ok()? / POINTS_AN_INCH)
}

fn after<'a>(file: &'a [u8], text: &str) -> Option<&'a [u8]> {
    memchr::memmem::find(file, text.as_bytes()).map(|start| &file[start + text.len()..])
}
