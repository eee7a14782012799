//! The statements of a line, its `IF` branches, and the jumps out of it.

use super::{Compiled, Compiler, Expr, Parse};
use crate::engine::{
    Announcement, Dialect, Error, Interrupt, JumpEnd, Keyword, Op, Position, RunResult, Token, Type, Vm, Work,
};

/// The false side of an `IF`.
pub struct Branch {
    /// The instruction that branches.
    from: usize,
    statement: Position,
    /// The byte after its `ELSE`.
    otherwise: Option<usize>,
}

impl<D: Dialect> Compiler<'_, D> {
    /// Compiles to the end of the line, the false side of each `IF` included.
    pub fn rest_of_line(&mut self) {
        if self.vm.line_text(self.line).is_none() {
            self.tick(self.statement);
            return self.emit_action(std::rc::Rc::new(run_off_the_end));
        }
        if self.statement.entering {
            self.tick(self.statement);
            self.enter_line();
        } else {
            self.begin_statement();
        }
        self.statements(Self::statement);
        let mut to_line_end = Vec::new();
        while let Some(Branch { from, statement, otherwise }) = self.branches.pop() {
            let Some(at) = otherwise else {
                to_line_end.push(from);
                continue;
            };
            if self.reachable {
                self.mark_line_end();
                to_line_end.push(self.emit(Op::Jump { target: 0, cost: 0 }));
            }
            self.patch_jump(from);
            self.mark(statement);
            (self.at, self.meter, self.reachable) = (at, None, true);
            self.probe_branch();
            self.statements(Self::branch);
        }
        if self.reachable || !to_line_end.is_empty() {
            for from in to_line_end {
                self.patch_jump(from);
            }
            self.end_line();
        }
    }

    /// Makes the branch at `from` lead to the next instruction.
    fn patch_jump(&mut self, from: usize) {
        let here = self.vm.code.ops.len() as u32;
        self.vm.code.ops[from].set_target(here);
    }

    /// Notes that the next instruction belongs to the statement at `position`.
    fn mark(&mut self, position: Position) {
        self.statement = position;
        self.vm.code.marks.push((self.vm.code.ops.len() as u32, position));
    }

    /// Begins a statement that can be stopped at and come back to.
    pub fn tick(&mut self, position: Position) -> usize {
        self.mark(position);
        let tick = self.emit(Op::Tick(0));
        (self.meter, self.needs_tick) = (Some(tick), false);
        tick
    }

    /// Charges for entering the line, and emits its trace if `TRON` is on.
    fn enter_line(&mut self) {
        self.charge(Work::Line);
        if self.vm.tracing
            && let Some(line) = self.vm.line_number_at(self.statement)
        {
            self.emit_action(std::rc::Rc::new(move |vm| {
                D::announce(vm, Announcement::Trace { line });
                Ok(())
            }));
        }
    }

    /// A run of statements that only compute shares one tick. Without that, `mandel` takes 6% more instructions.
    fn begin_statement(&mut self) {
        if self.sees(Token::End) {
            return;
        }
        if self.needs_tick {
            self.tick(self.position());
        } else {
            self.mark(self.position());
        }
    }

    /// Notes that the next instruction belongs to whatever follows the line.
    fn mark_line_end(&mut self) {
        self.mark(match self.line.checked_add(1) {
            Some(next) => Position::start_of(next),
            None => Position::within(self.line, self.text.len()),
        });
    }

    /// Emits the jump to the next line, or the end of a typed one.
    fn end_line(&mut self) {
        self.mark_line_end();
        match self.line.checked_add(1) {
            Some(line) => _ = self.emit(Op::Unlinked { line, cost: 0, skip: None }),
            None => self.emit_action(std::rc::Rc::new(|_| Err(Interrupt::End))),
        }
    }

    /// Compiles `first`, and then statements for as long as control can reach them.
    fn statements(&mut self, first: fn(&mut Self) -> Compiled<D>) {
        let mut result = first(self);
        loop {
            if let Err(failure) =
                result.and_then(|()| if self.reachable { self.expect_end() } else { Ok(()) })
            {
                self.raise(*failure);
            }
            if !self.reachable || !self.accept(b':') {
                return;
            }
            self.begin_statement();
            result = self.statement();
        }
    }

    /// Compiles a statement with its cost and any hook.
    fn statement(&mut self) -> Compiled<D> {
        self.probe_statement();
        if !self.sees(Token::End) {
            self.charge(Work::Statement);
        }
        if let Some(hook) = self.vm.statement_hook
            && !self.at_end()
        {
            self.act(hook)?;
        }
        self.statement_body()
    }

    /// Hands the statement to the dialect, by its first token.
    fn statement_body(&mut self) -> Compiled<D> {
        self.set_stack_use(D::RULES.stack.condition);
        match self.peek() {
            Token::Name => D::named_statement(self),
            Token::Keyword(word) => {
                self.advance();
                self.charge(Work::Keyword(word));
                D::statement(self, word)
            }
            _ => self.expect_end(),
        }
    }

    /// Compiles `variable = expression`.
    pub fn assignment(&mut self) -> Compiled<D> {
        let target = self.target()?;
        let ty = target.name.ty;
        self.charge(Work::Assign(ty));
        self.assign(target, |c| {
            c.expect(b'=')?;
            c.set_stack_use(D::RULES.stack.assignment);
            let start = c.next_start();
            let value = c.expression()?;
            if let Type::Number(kind) = ty {
                c.charge_conversion(&value, kind);
            }
            c.require(value, ty == Type::Text, start)
        })
    }

    /// What follows `THEN` or `ELSE`.
    fn branch(&mut self) -> Compiled<D> {
        let mark = (self.vm.code.ops.len() as u32, self.position());
        self.vm.code.branch_marks.push(mark);
        if self.sees_line_number() { self.goto() } else { self.statement_body() }
    }

    /// Compiles the test of an `IF` and its true side's first statement. The false side follows the true one.
    pub fn conditional(&mut self, condition: Expr<D>) -> Compiled<D> {
        if self.branches.len() >= super::expression::DEEPEST {
            return self.fail(Error::OutOfMemory);
        }
        let otherwise = self.find_else();
        // The test pays for skipping the true side, and the true side is let off as much.
        let skip = Work::Skip(otherwise.unwrap_or(self.text.len()) - self.at);
        self.charge(skip);
        let from = self.branch_unless(condition)?;
        self.branches.push(Branch { from, statement: self.statement, otherwise });
        self.probe_branch();
        let meter = self.emit(Op::Charge(0));
        self.meter = Some(meter);
        let result = self.branch();
        let ops = &mut self.vm.code.ops;
        if let Op::Charge(cost) | Op::Unlinked { cost, .. } = &mut ops[meter] {
            *cost = cost.saturating_sub(D::cost(skip));
        }
        result
    }

    /// The byte after the first `ELSE` that no later `IF` claims.
    fn find_else(&self) -> Option<usize> {
        let mut claims = 0;
        let mut rest = self.vm.walk(self.position()).take_while(|scanned| scanned.token != Token::End);
        let unclaimed = rest.find(|scanned| {
            claims += i32::from(scanned.token == Keyword::If.into())
                - i32::from(scanned.token == Keyword::Else.into());
            claims < 0
        });
        unclaimed.map(|scanned| scanned.end.offset.into())
    }

    /// Passes over the rest of the line, as a comment does.
    pub fn skip_line(&mut self) {
        self.charge(Work::Skip(self.text.len() - self.at));
        self.at = self.text.len();
    }

    /// Reads a line number and jumps there. What follows it is ignored.
    pub fn goto(&mut self) -> Compiled<D> {
        self.jump(None)?;
        self.leave_line();
        Ok(())
    }

    /// Reads the number of a line that is to be gone to, and gives that line's index.
    pub fn jump_target(&mut self) -> Parse<D, u32> {
        if D::RULES.jumps_need_number && !self.sees_line_number() {
            return self.fail(Error::Syntax);
        }
        self.line_reference()
    }

    /// Reads a line number and emits one instruction, which jumps there, or with a `skip` calls it.
    pub fn jump(&mut self, skip: Option<u8>) -> Compiled<D> {
        let line = self.jump_target()?;
        let place = |index: u32| {
            let index = index as usize;
            self.vm.lines.get(index).map_or(JumpEnd::default(), |line| JumpEnd { number: line.number, index })
        };
        let search = Work::Jump { from: place(self.line), to: place(line) };
        let mut cost = D::cost(search) + D::cost(Work::Skip(self.text.len() - self.at));
        // A branch that only jumps needs no instruction of its own to charge for it.
        let ops = &mut self.vm.code.ops;
        if let Some(&Op::Charge(charged)) = ops.last() {
            ops.pop();
            (cost, self.meter) = (cost + charged, None);
        }
        self.emit(Op::Unlinked { line, cost, skip });
        self.needs_tick = true;
        Ok(())
    }

    /// Says that what follows is not run as often as what came before, and so must charge for itself.
    pub fn end_run(&mut self) {
        (self.needs_tick, self.meter) = (true, None);
    }

    /// Says that control can reach what follows after all.
    pub fn rejoin(&mut self) {
        self.reachable = true;
    }
}

/// What running past the last line does.
fn run_off_the_end<D: Dialect>(vm: &mut Vm<D>) -> RunResult {
    D::ran_off_the_end(vm);
    Err(if vm.trap.failed.is_some() { Error::NoResume.into() } else { Interrupt::End })
}
