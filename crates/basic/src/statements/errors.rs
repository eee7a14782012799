//! Raising and trapping errors.

use super::flow::go;
use crate::engine::{ArgType, Compiled, Compiler, Dialect, Error, Keyword, Position, RunResult, Vm};

pub fn error<D: Dialect>(c: &mut Compiler<D>) -> Compiled<D> {
    c.push(ArgType::Within(1, 255))?;
    c.finish(|vm| Err(Error::Numbered(vm.pop_integer() as u8).into()))
}

pub fn on_error<D: Dialect>(c: &mut Compiler<D>) -> Compiled<D> {
    c.expect(Keyword::Goto)?;
    let start = c.next_start();
    if c.at_end() || c.line_number()? == 0 {
        return c.act(stop_trapping);
    }
    c.seek(start);
    let index = c.line_reference()?;
    let handler = c.vm.line_number_at(Position::start_of(index));
    c.act(move |vm| {
        vm.set_error_handler(handler);
        Ok(())
    })
}

/// `ON ERROR GOTO 0`, which inside a handler reports the error that it was handling.
fn stop_trapping<D: Dialect>(vm: &mut Vm<D>) -> RunResult {
    vm.set_error_handler(None);
    if vm.trap().failed.is_none() {
        return Ok(());
    }
    let line = vm.find_line(vm.trap().line).unwrap_or(Position::DIRECT);
    Err(vm.blame(Position::start_of(line), Error::Numbered(vm.trap().number)).into())
}

pub fn resume<D: Dialect>(c: &mut Compiler<D>) -> Compiled<D> {
    c.act(|vm| if vm.trap().failed.is_some() { Ok(()) } else { Err(Error::NothingToResume.into()) })?;
    let start = c.next_start();
    let next = c.accept(Keyword::Next);
    let retries = next || c.at_end() || D::RULES.resume_zero_retries && c.line_number()? == 0;
    let line = if retries {
        None
    } else {
        c.seek(start);
        Some(Position::start_of(c.line_reference()?))
    };
    c.finish(move |vm| {
        let failed = vm.leave_error_handler()?;
        let after = || {
            vm.walk(failed)
                .find(|scanned| scanned.token.ends_statement())
                .map_or(failed, |scanned| scanned.start)
        };
        let position = if next { after() } else { line.unwrap_or(failed) };
        go(vm, position)
    })
}
