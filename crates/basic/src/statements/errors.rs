//! Raising and trapping errors.

use super::flow::go;
use crate::engine::{
    ArgType, Compiled, Compiler, Dialect, Error, Handlers, Keyword, Position, RunResult, Vm,
};

pub fn error<D: Dialect>(c: &mut Compiler<D>) -> Compiled<D> {
    c.push(ArgType::BYTE)?;
    c.finish(|vm| match vm.pop_integer() as u8 {
        0 => Err(Error::IllegalCall.into()),
        number => Err(Error::Numbered(number).into()),
    })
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
    Err(vm.blame_line(vm.trap().error_line(), Error::Numbered(vm.trap().number)).into())
}

pub fn resume<D: Dialect>(c: &mut Compiler<D>) -> Compiled<D> {
    c.act(require_handler)?;
    let start = c.next_start();
    let next = c.accept(Keyword::Next);
    let number = if next || c.at_end() { None } else { Some(c.line_number()?) };
    c.expect_end()?;
    if number.is_some_and(|number| number != 0 || !D::RULES.resume_zero_retries) {
        c.seek(start);
        let line = c.line_reference()?;
        return c.act(move |vm| {
            vm.leave_error_handler()?;
            go(vm, Position::start_of(line))
        });
    }
    c.act(move |vm| {
        let failed = vm.leave_error_handler()?;
        // After a `STOP` or `END` the place is at a separator, and the statement beyond that is passed over.
        let end =
            if next { vm.walk(failed).skip(1).find(|scanned| scanned.token.ends_statement()) } else { None };
        vm.go_as(end.map_or(failed, |scanned| scanned.start), vm.trap().error_line());
        Ok(())
    })
}

/// Recorded from BASIC-80: a `RESUME` outside a handler ends trapping, so that its error is always reported.
fn require_handler<D: Dialect>(vm: &mut Vm<D>) -> RunResult {
    if vm.trap().failed.is_some() {
        return Ok(());
    }
    if D::RULES.handlers == Handlers::EndedByError {
        vm.set_error_handler(None);
    }
    Err(Error::NothingToResume.into())
}
