//! Lines that stand out of order. The machine sorts them, so a mistyped number silently moves a line.

use media::listing::Fix;

use super::program::Program;
use super::variables::is_one_typo_apart;
use super::{MOST_DESCRIBED, warning};
use crate::engine::Dialect;

/// Reports the first of each run of lines that break the order.
pub fn report<D: Dialect>(program: &mut Program<D>) {
    let mut lines: Vec<usize> = (0..program.entries.len()).collect();
    lines.sort_by_key(|&line| program.entries[line].index);
    let in_order = longest_rise(&lines);
    let starts = (0..lines.len()).filter(|&at| !in_order[at] && (at == 0 || in_order[at - 1]));
    for at in starts.take(MOST_DESCRIBED) {
        let line = lines[at];
        let number_at = |at: usize| Some(program.entries[*lines.get(at)?].stored.number);
        let (above, below) = (at.checked_sub(1).and_then(number_at), number_at(at + 1));
        let number = program.entries[line].stored.number;
        let place = match line.checked_sub(1) {
            Some(before) => format!("after line {}", program.entries[before].stored.number),
            None => "first".to_owned(),
        };
        let mut problem =
            warning("line-order", format!("line {number} is out of order: the machine puts it {place}"));
        if let (Some(above), Some(below)) = (above, below) {
            let between = above.midpoint(below);
            let is_near = is_one_typo_apart(between.to_string().as_bytes(), number.to_string().as_bytes());
            if above < between && is_near && program.vm.find_line(between).is_err() {
                problem = problem.with_fix(Fix::guess(between.to_string()));
            }
        }
        if let Some(digits) = program.outline.lines[line].first().filter(|_| !program.faulty.contains(&line))
        {
            program.report(line, digits.columns.clone(), problem);
        }
    }
}

/// Which values are in a longest rising subsequence. Of equals it takes the one with the earlier values.
fn longest_rise(values: &[usize]) -> Vec<bool> {
    // From the end: `starts[n]` is where the highest rise of n + 1 values begins.
    let mut starts: Vec<usize> = Vec::new();
    let mut next = vec![None; values.len()];
    for at in (0..values.len()).rev() {
        let length = starts.partition_point(|&start| values[start] > values[at]);
        next[at] = length.checked_sub(1).map(|shorter| starts[shorter]);
        match starts.get_mut(length) {
            Some(start) => *start = at,
            None => starts.push(at),
        }
    }
    let mut is_in = vec![false; values.len()];
    std::iter::successors(starts.last().copied(), |&at| next[at]).for_each(|at| is_in[at] = true);
    is_in
}
