//! Lengths of time that are written like a clock.

use crate::support::decimal::Decimal;

/// The seconds in a time such as `01:40`, `2:00:05.5`, Slurm's `3-02:00:05` or pandas'
/// `3 days 02:00:05`. A time of two parts is minutes and seconds, as it is in Slurm.
pub(crate) fn clock_seconds(text: &str) -> Option<Decimal> {
    // Most fields are plain numbers, and this turns them away quickly.
    memchr::memchr(b':', text.as_bytes())?;
    let marks = ["-", " days, ", " day, ", " days ", " day "];
    let with_days = marks.iter().find_map(|mark| text.split_once(mark));
    let (days, clock) = with_days.unwrap_or(("0", text));
    let (clock, fraction) = clock.split_once(['.', ',']).unwrap_or((clock, "0"));

    let is_digits = |part: &&str| part.bytes().all(|byte| byte.is_ascii_digit());
    let number = |part: &str| Some(part).filter(is_digits)?.parse::<u32>().ok().map(u64::from);
    // Asking for two digits keeps out Slurm's exit codes, such as 1:0.
    let sixtieths = |part: &str| number(part).filter(|&value| part.len() == 2 && value < 60);
    let (hours, minutes, seconds) = match clock.split(':').collect::<Vec<_>>()[..] {
        [hours, minutes, seconds] => (number(hours)?, sixtieths(minutes)?, sixtieths(seconds)?),
        [minutes, seconds] if with_days.is_none() => (0, number(minutes)?, sixtieths(seconds)?),
        _ => return None,
    };
    let whole = ((number(days)? * 24 + hours) * 60 + minutes) * 60 + seconds;
    Decimal::parse(&format!("{whole}.{}", Some(fraction).filter(is_digits)?))
}
