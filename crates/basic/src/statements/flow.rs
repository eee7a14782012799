//! Branching, subroutines, starting and stopping.

use crate::engine::{
    Announcement, Compiled, Compiler, Dialect, Error, Interrupt, Keyword, Op, Position, RunResult, Ty, Vm,
    Work,
};

pub fn comment<D: Dialect>(c: &mut Compiler<D>) -> Compiled<D> {
    c.skip_line();
    Ok(())
}

pub fn if_then<D: Dialect>(c: &mut Compiler<D>) -> Compiled<D> {
    conditional(c, |c| c.sees(Keyword::Goto) || c.accept(Keyword::Then))
}

/// An `IF`, where `accept_then` reads what leads to the true side. The condition's type is looked at after that.
pub fn conditional<D: Dialect>(
    c: &mut Compiler<D>,
    accept_then: fn(&mut Compiler<D>) -> bool,
) -> Compiled<D> {
    let start = c.next_start();
    let condition = c.expression()?;
    let mismatch = (condition.ty == Ty::Text).then(|| c.failure_since(start, Error::TypeMismatch));
    let failure = if accept_then(c) { mismatch } else { Some(c.failure(Error::Syntax)) };
    match failure {
        Some(failure) => Err(failure.after([condition])),
        None => c.conditional(condition),
    }
}

pub fn gosub<D: Dialect>(c: &mut Compiler<D>) -> Compiled<D> {
    c.jump(Some(0))?;
    c.skip_statement();
    Ok(())
}

pub fn return_from_gosub<D: Dialect>(c: &mut Compiler<D>) -> Compiled<D> {
    c.expect_end()?;
    c.emit(Op::Return);
    c.leave_line();
    Ok(())
}

/// `ON x GOTO` and `ON x GOSUB`.
pub fn on<D: Dialect>(c: &mut Compiler<D>) -> Compiled<D> {
    let selector = c.numeric()?;
    c.charge_conversion(&selector, numbers::Kind::Integer);
    c.check_free_memory();
    c.emit_within(selector, 0, 255);
    switch(c)
}

/// The `GOTO` or `GOSUB` and the list of an `ON` whose selector is in the accumulator.
pub fn switch<D: Dialect>(c: &mut Compiler<D>) -> Compiled<D> {
    let calls = c.accept(Keyword::Gosub);
    if calls {
        c.charge(Work::Keyword(Keyword::Gosub));
    } else {
        c.expect(Keyword::Goto)?;
    }
    let list = c.next_start();
    let mut count = 1;
    while count < u8::MAX && c.line_number().is_ok() && c.accept(b',') {
        count += 1;
    }
    // A `RETURN` passes over whatever is wrong after the list, which takes one instruction.
    let passes_mistake = calls && !c.at_end();
    c.seek(list);
    c.emit(Op::Switch(count));
    for later in (0..count).rev() {
        if let Err(failure) = c.jump(calls.then_some(later + u8::from(passes_mistake))) {
            c.raise(*failure);
            c.rejoin();
        }
        if later > 0 {
            c.accept(b',');
        }
    }
    if passes_mistake {
        c.raise(*c.failure(Error::Syntax));
        c.rejoin();
        c.skip_statement();
    }
    c.end_run();
    Ok(())
}

/// `RUN` and `RUN line`.
pub fn run<D: Dialect>(c: &mut Compiler<D>) -> Compiled<D> {
    c.act(Vm::full_reset)?;
    let line = if c.at_end() { 0 } else { c.jump_target()? };
    c.leave_line();
    c.act(move |vm| go(vm, Position::start_of(line)))
}

/// Goes on at `position`, as the last step of an action.
pub fn go<D: Dialect>(vm: &mut Vm<D>, position: Position) -> RunResult {
    vm.go(position);
    Ok(())
}

pub fn end<D: Dialect>(c: &mut Compiler<D>) -> Compiled<D> {
    let after = c.position();
    c.finish(move |vm| {
        D::close_files(vm)?;
        vm.stop_at(after);
        Err(Interrupt::End)
    })
}

pub fn stop<D: Dialect>(c: &mut Compiler<D>) -> Compiled<D> {
    let after = c.position();
    c.finish(move |vm| {
        vm.stop_at(after);
        D::announce(vm, Announcement::Stop { line: vm.running_line_number(after) });
        Err(Interrupt::Stopped)
    })
}

/// The rest of the line is never looked at.
pub fn cont<D: Dialect>(c: &mut Compiler<D>) -> Compiled<D> {
    c.leave_line();
    c.act(|vm| Ok(vm.continue_program()?))
}

/// `TRON` and `TROFF`.
pub fn trace<D: Dialect>(c: &mut Compiler<D>, on: bool) -> Compiled<D> {
    c.act(move |vm| {
        vm.set_tracing(on);
        Ok(())
    })
}

/// Ends a command at the prompt, whatever follows it.
pub fn end_command<D: Dialect>(c: &mut Compiler<D>) -> Compiled<D> {
    c.leave_line();
    c.act(|_| Err(Interrupt::End))
}
