//! The placements CSV.

use std::borrow::Cow;
use std::io::{self, Write};

use crate::files::output::csv_cause;
use crate::import::Instance;
use crate::model::{Packing, Placement};
use crate::support::decimal::Decimal;

/// Writes one row for each rectangle, in arrival order.
pub(crate) fn write_placements(
    output: &mut dyn Write,
    instance: &Instance,
    packing: &Packing,
) -> io::Result<()> {
    writeln!(output, "id,width,height,strip,x,y,slot")?;
    let mut writer = csv::Writer::from_writer(output);
    for (index, Placement { strip, x, y, slot }) in packing.placements().enumerate() {
        let (id, width, height) = instance.describe(index);
        writer
            .serialize((as_text(id), width, height, strip, x, y, slot.to_string()))
            .map_err(csv_cause)?;
    }
    writer.flush()
}

/// Puts an apostrophe before an id that a spreadsheet would run as a formula.
fn as_text(id: Cow<'_, str>) -> Cow<'_, str> {
    if id.starts_with(['=', '+', '-', '@']) && Decimal::parse(&id).is_none() {
        format!("'{id}").into()
    } else {
        id
    }
}
