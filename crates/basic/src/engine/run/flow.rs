//! Going from place to place: entering compiled code, and the frames of `GOSUB`, `FOR` and `WHILE`.

use std::cmp::Ordering;

use crate::engine::code::{Code, Op, Renamed};
use crate::engine::{Compiled, Compiler, Dialect, Error, Loops, Position, RealOf, Vm};

/// Where a frame leads back to. Dropping the cache turns the first kind into the second.
#[derive(Debug, Clone, Copy)]
pub enum Continuation {
    Code(u32),
    Text(Position),
}

/// A loop's limit and step, in the type of its variable.
#[derive(Debug, Clone, Copy)]
pub enum Bounds<R> {
    Integer { limit: i32, step: i32 },
    Real { limit: R, step: R },
}

/// An open `FOR`.
#[derive(Debug, Clone, Copy)]
pub struct Loop<R> {
    /// The address of its variable's value.
    pub variable: u32,
    /// The place in the `NEXT` statement that belongs to it.
    pub site: Position,
    pub bounds: Bounds<R>,
    /// How the variable compares with the limit when the loop is over: the sign of the step.
    pub over: Ordering,
}

impl<R> Loop<R> {
    /// Whether a `NEXT` with this variable means it.
    #[inline(always)]
    pub fn is_named(&self, variable: u32) -> bool {
        variable == self.variable || variable == Op::<R>::ANY_VARIABLE
    }
}

/// What opened a frame.
#[derive(Debug, Clone, Copy)]
pub enum FrameKind<R> {
    Gosub,
    For(Loop<R>),
    While { wend: Position },
}

/// An open `GOSUB`, `FOR` or `WHILE`.
#[derive(Debug, Clone, Copy)]
pub struct Frame<R> {
    pub kind: FrameKind<R>,
    pub back: Continuation,
    /// The bytes that this frame and those below it take on the original's stack.
    pub depth: usize,
}

impl<D: Dialect> Vm<D> {
    /// The first instruction of the code for `position`, which is compiled if need be.
    pub fn entry(&mut self, position: Position) -> usize {
        if let Some(&pc) = self.code.entries.get(&position) {
            return pc as usize;
        }
        let pc = self.code.ops.len();
        self.code.entries.insert(position, pc as u32);
        Compiler::new(self, position).rest_of_line();
        pc
    }

    /// Goes on at `position`.
    pub fn go(&mut self, position: Position) {
        if self.code.outdated {
            self.drop_code();
        }
        self.pc = self.entry(position);
    }

    /// Goes on at `position`, and takes the rest of its line to have this number.
    ///
    /// Microsoft's BASICs keep the running line's number apart from their place in the text, and the two can differ.
    pub fn go_as(&mut self, position: Position, number: Option<u16>) {
        self.go(position);
        if position.entering || number == self.line_number_at(position) {
            return;
        }
        let known = self.code.renamed.iter().find(|code| code.from == position && code.number == number);
        if let Some(code) = known {
            self.pc = code.ops.start;
            return;
        }
        self.pc = self.code.ops.len();
        Compiler::new(self, position).rest_of_line();
        self.code.renamed.push(Renamed { from: position, number, ops: self.pc..self.code.ops.len() });
    }

    /// The number that the running statement takes the line of `position` to have.
    pub fn running_line_number(&self, position: Position) -> Option<u16> {
        let pc = self.calls.first().map_or(self.pc, |call| call.back).saturating_sub(1);
        let renamed = |code: &&Renamed| code.ops.contains(&pc) && code.from.line == position.line;
        self.code.renamed.iter().find(renamed).map_or(self.line_number_at(position), |code| code.number)
    }

    /// Empties the cache. Frames that led into it now lead to places in the text.
    fn drop_code(&mut self) {
        for frame in &mut self.frames {
            if let Continuation::Code(pc) = frame.back {
                frame.back = Continuation::Text(self.code.position_of(pc as usize));
            }
        }
        self.code = Code::new(self.is_low_on_memory());
    }

    /// For when the typed line has ended: closes its loops, and makes a `RETURN` to it end the run.
    pub fn forget_typed_line(&mut self) {
        self.drop_code();
        self.frames.retain_mut(|frame| match &mut frame.back {
            Continuation::Text(position) if position.is_direct() => {
                position.offset = u16::MAX;
                matches!(frame.kind, FrameKind::Gosub)
            }
            _ => true,
        });
    }

    /// Turns the [`Op::Unlinked`] at `pc` into what it stands for.
    #[cold]
    pub(super) fn link(&mut self, pc: usize, line: u32, cost: u32, skip: Option<u8>) {
        let start = Position::start_of(line);
        let falls_through = cost == 0 && skip.is_none() && pc + 1 == self.code.ops.len();
        if falls_through && !self.code.entries.contains_key(&start) {
            self.code.ops.pop();
            self.entry(start);
            return;
        }
        let target = self.entry(start) as u32;
        self.code.ops[pc] = match skip {
            Some(skip) => Op::Gosub { target, cost, skip },
            None => Op::Jump { target, cost },
        };
    }

    /// The instruction that the topmost frame leads back to, which the frame then remembers.
    pub fn return_address(&mut self) -> usize {
        let top = self.frames.len() - 1;
        let pc = match self.frames[top].back {
            Continuation::Code(pc) => pc as usize,
            Continuation::Text(position) => self.entry(position),
        };
        self.frames[top].back = Continuation::Code(self.past_jump(pc));
        pc
    }

    /// A `FOR` that ends its line is often followed by a bare jump to the next, which each pass can be spared.
    fn past_jump(&self, pc: usize) -> u32 {
        if let Some(&Op::Jump { target, cost: 0 }) = self.code.ops.get(pc) { target } else { pc as u32 }
    }

    /// Pushes a frame that leads back to the instruction at `back`.
    #[inline(always)]
    pub fn push_frame(&mut self, kind: FrameKind<RealOf<D>>, back: usize) -> Result<(), Error> {
        let size = match kind {
            FrameKind::Gosub => D::RULES.stack.gosub_frame,
            FrameKind::For(_) => D::RULES.stack.for_frame,
            FrameKind::While { .. } => D::RULES.stack.while_frame,
        };
        let depth = self.frames.last().map_or(0, |frame| frame.depth) + size;
        if depth > D::RULES.frames {
            return Err(Error::NestingTooDeep);
        }
        self.require_free(size + D::RULES.reserves.allocation)?;
        self.frames.push(Frame { kind, back: Continuation::Code(self.past_jump(back)), depth });
        Ok(())
    }

    /// The index of the topmost frame above any `GOSUB` that `wanted` accepts.
    #[inline]
    pub fn find_frame(&self, wanted: impl Fn(&FrameKind<RealOf<D>>) -> bool) -> Option<usize> {
        let index = self
            .frames
            .iter()
            .rposition(|frame| matches!(frame.kind, FrameKind::Gosub) || wanted(&frame.kind))?;
        (!matches!(self.frames[index].kind, FrameKind::Gosub)).then_some(index)
    }

    /// Makes the latest `GOSUB` the topmost frame. Without one, the search has dropped them all.
    pub(super) fn unwind_to_gosub(&mut self) -> Result<(), Error> {
        let index = self.frames.iter().rposition(|frame| matches!(frame.kind, FrameKind::Gosub));
        self.frames.truncate(index.map_or(0, |index| index + 1));
        if index.is_some() { Ok(()) } else { Err(Error::ReturnWithoutGosub) }
    }

    /// Makes the loop that the `NEXT` at `site` belongs to the topmost frame.
    pub fn unwind_to_loop(&mut self, site: Position, variable: u32) -> Result<Loop<RealOf<D>>, Error> {
        let index = self.find_frame(|kind| matches!(kind, FrameKind::For(open) if open.is_named(variable)));
        match index.map(|index| (index, self.frames[index].kind)) {
            Some((index, FrameKind::For(open))) if open.site == site || D::RULES.loops == Loops::Free => {
                self.frames.truncate(index + 1);
                Ok(open)
            }
            Some(_) if D::RULES.failed_next_drops_frames => {
                self.frames.clear();
                Err(Error::NextWithoutFor)
            }
            _ => Err(Error::NextWithoutFor),
        }
    }

    /// The instruction that runs next.
    #[inline]
    pub fn pc(&self) -> usize {
        self.pc
    }

    /// Goes on at an instruction of the present cache.
    #[inline]
    pub fn set_pc(&mut self, pc: usize) {
        self.pc = pc;
    }

    /// As [`Self::entry`], for a place inside a statement, whose code `compile` makes.
    pub fn entry_with(
        &mut self,
        position: Position,
        compile: impl FnOnce(&mut Compiler<D>) -> Compiled<D>,
    ) -> usize {
        let fresh = self.code.ops.len() as u32;
        let pc = *self.code.entries.entry(position).or_insert(fresh);
        if pc == fresh {
            self.code.marks.push((pc, position));
            let mut compiler = Compiler::new(self, position);
            if let Err(failure) = compile(&mut compiler) {
                compiler.raise(*failure);
            }
        }
        pc as usize
    }

    #[inline]
    pub fn frame_count(&self) -> usize {
        self.frames.len()
    }

    /// Drops all but the lowest `count` frames.
    #[inline]
    pub fn truncate_frames(&mut self, count: usize) {
        self.frames.truncate(count);
    }

    #[inline]
    pub fn pop_frame(&mut self) {
        self.frames.pop();
    }
}
