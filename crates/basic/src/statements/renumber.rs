//! `RENUM`.

use super::editing::LineName;
use super::flow::end_command;
use crate::engine::{Announcement, Compiled, Compiler, Dialect, Error, Parse, RunResult, Syntax, Vm};

type ReadLine<D> = fn(&mut Compiler<D>) -> Parse<D, Option<LineName>>;

/// `read_line` reads the new and the old line. `empty_step` is the step when its comma has no number after it.
pub fn renum<D: Dialect>(c: &mut Compiler<D>, read_line: ReadLine<D>, empty_step: u16) -> Compiled<D> {
    let new = read_line(c)?;
    let old = if c.accept(b',') { read_line(c)? } else { None };
    let step = match c.accept(b',') {
        false => 10,
        true if c.sees_line_number() => c.line_number()?,
        true => empty_step,
    };
    if step == 0 && (c.at_end() || empty_step != 0) {
        return c.fail(Error::IllegalCall);
    }
    c.finish(move |vm| {
        let or = |given: Option<LineName>, default: u16| given.map_or(default, |line| line.number(vm));
        let numbers = new_numbers(vm, or(new, 10), or(old, 0), step).ok_or(Error::IllegalCall)?;
        renumber(vm, &numbers)
    })?;
    end_command(c)
}

/// Reads a line's number, if one comes next.
pub fn line_number<D: Dialect>(c: &mut Compiler<D>) -> Parse<D, Option<LineName>> {
    Ok(if c.sees_line_number() { Some(LineName::Number(c.line_number()?)) } else { None })
}

/// The number that each line is to have, unless that would reorder them or pass the highest.
fn new_numbers<D: Dialect>(vm: &Vm<D>, new: u16, old: u16, step: u16) -> Option<Vec<u16>> {
    let kept = vm.lines_between(old..=u16::MAX).start;
    let mut numbers: Vec<u16> = vm.lines()[..kept].iter().map(|line| line.number).collect();
    if numbers.last().is_some_and(|&last| last >= new) {
        return None;
    }
    numbers.extend((new..=D::Syntax::LAST_LINE).step_by(step.into()).take(vm.lines().len() - kept));
    (numbers.len() == vm.lines().len()).then_some(numbers)
}

/// Gives each line its new number, and rewrites the references to lines.
fn renumber<D: Dialect>(vm: &mut Vm<D>, numbers: &[u16]) -> RunResult {
    let (mut program, mut dangling) = (Vec::new(), Vec::new());
    for (index, &new_line) in numbers.iter().enumerate() {
        let old = vm.line_text(index as u32).unwrap_or_default();
        let (mut new, mut copied) = (Vec::new(), 0);
        for (span, target) in vm.dialect.syntax().line_references(old) {
            let Ok(found) = vm.find_line(target) else {
                dangling.push(Announcement::Dangling {
                    target,
                    old_line: vm.lines()[index].number,
                    new_line,
                });
                continue;
            };
            new.extend(&old[copied..span.start]);
            new.extend(D::Syntax::encode_line_number(numbers[found as usize]));
            copied = span.end;
        }
        new.extend(&old[copied..]);
        Vm::<D>::encode_line(&mut program, new_line, &new);
    }
    let handler = vm.trap().handler.and_then(|number| vm.find_line(number).ok());
    vm.replace_program(&program)?;
    vm.set_error_handler(handler.map(|index| numbers[index as usize]));
    for announcement in dangling {
        D::announce(vm, announcement);
    }
    Ok(())
}
