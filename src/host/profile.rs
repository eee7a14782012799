//! A profile as a table, and machine time in words.

use std::fmt::Write;
use std::time::Duration;

use machines::debug::Profile;

/// Lines that take less of the time than this are summed up in one row.
const SMALLEST_SHARE: f64 = 0.001;
const LONGEST_TEXT: usize = 48;

/// A time to three or four digits, with its unit.
pub fn in_words(time: Duration) -> String {
    match time.as_secs_f64() {
        seconds @ 100.0.. => format!("{seconds:.1} s"),
        seconds @ 1.0.. => format!("{seconds:.2} s"),
        seconds @ 0.01.. => format!("{:.1} ms", seconds * 1e3),
        seconds => format!("{:.2} ms", seconds * 1e3),
    }
}

/// The costliest lines, each with its line in the file and the start of its text.
pub fn table(profile: &Profile) -> String {
    let share = |time: Duration| if time.is_zero() { 0.0 } else { time.div_duration_f64(profile.total) };
    let mut table = format!("{:>10} {:>6} {:>9} {:>5}  text\n", "time", "share", "passes", "line");
    let mut row = |time: Duration, passes: &str, line: &str, text: &str| {
        let percent = 100.0 * share(time);
        _ = writeln!(table, "{:>10} {percent:>5.1}% {passes:>9} {line:>5}  {text}", in_words(time));
    };
    let count = profile.lines.partition_point(|cost| share(cost.time) >= SMALLEST_SHARE);
    let (costly, cheap) = profile.lines.split_at(count);
    for cost in costly {
        let mut text = cost.text.trim().replace('\t', " ");
        if let Some((end, _)) = text.char_indices().nth(LONGEST_TEXT) {
            text.replace_range(end.., "...");
        }
        row(cost.time, &cost.passes.to_string(), &cost.line.to_string(), &text);
    }
    if !cheap.is_empty() {
        let text = format!("({} more {})", cheap.len(), if cheap.len() == 1 { "line" } else { "lines" });
        row(cheap.iter().map(|cost| cost.time).sum(), "", "", &text);
    }
    if share(profile.elsewhere) >= SMALLEST_SHARE {
        row(profile.elsewhere, "", "", "(outside the file's lines)");
    }
    row(profile.total, "", "", "(in all, without waits for input)");
    table.trim_end().to_owned()
}
