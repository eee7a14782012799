//! Going from place to place: entering compiled code, and the frames of `GOSUB`, `FOR` and `WHILE`.

use std::cmp::Ordering;

use numbers::{Kind, Real};

use crate::engine::code::{Code, Op};
use crate::engine::{Compiler, Dialect, Error, Loops, Position, RealOf, Vm, Work};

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

#[derive(Debug, Clone, Copy)]
pub enum FrameKind<R> {
    Gosub,
    For(Loop<R>),
    While { wend: Position },
}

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

    fn drop_code(&mut self) {
        for frame in &mut self.frames {
            if let Continuation::Code(pc) = frame.back {
                frame.back = Continuation::Text(self.code.position_of(pc as usize));
            }
        }
        self.code = Code::new(self.has_little_room());
    }

    /// Drops the cache, and finds the statement at `pc` in the new one.
    #[cold]
    pub(super) fn recompile(&mut self, pc: usize) -> usize {
        self.go(self.code.position_of(pc));
        self.pc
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

    /// The instruction that the topmost frame leads back to.
    #[inline(always)]
    pub fn way_back(&mut self, back: Continuation) -> usize {
        match back {
            Continuation::Code(pc) => pc as usize,
            Continuation::Text(position) => self.find_way_back(position),
        }
    }

    #[cold]
    fn find_way_back(&mut self, position: Position) -> usize {
        let pc = self.entry(position);
        if let Some(frame) = self.frames.last_mut() {
            frame.back = Continuation::Code(pc as u32);
        }
        pc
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
        self.need_room(size + D::RULES.reserves.allocation)?;
        self.frames.push(Frame { kind, back: Continuation::Code(back as u32), depth });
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

    #[inline(always)]
    pub(super) fn push_gosub(&mut self, back: usize) -> Result<(), Error> {
        self.push_frame(FrameKind::Gosub, back)
    }

    #[inline(always)]
    pub(super) fn return_from_gosub(&mut self) -> Result<usize, Error> {
        let index = self.frames.iter().rposition(|frame| matches!(frame.kind, FrameKind::Gosub));
        let index = index.ok_or(Error::ReturnWithoutGosub)?;
        self.frames.truncate(index + 1);
        let pc = self.way_back(self.frames[index].back);
        self.frames.truncate(index);
        Ok(pc)
    }

    /// Makes the loop that the `NEXT` at `site` belongs to the topmost frame.
    #[cold]
    pub fn uncover_loop(&mut self, site: Position, variable: u32) -> Result<Loop<RealOf<D>>, Error> {
        let is_named =
            |open: &Loop<_>| variable == Op::<RealOf<D>>::ANY_VARIABLE || open.variable == variable;
        let index = self.find_frame(|kind| matches!(kind, FrameKind::For(open) if is_named(open)));
        match index.map(|index| (index, self.frames[index].kind)) {
            Some((index, FrameKind::For(open))) if open.site == site || D::RULES.loops == Loops::Free => {
                self.frames.truncate(index + 1);
                Ok(open)
            }
            _ => Err(Error::NextWithoutFor),
        }
    }

    /// Steps a loop, and gives the instruction to go on with: its body, or `after`.
    #[inline(always)]
    pub fn next(&mut self, site: Position, variable: u32, after: usize) -> Result<usize, Error> {
        let (open, back) = loop {
            if let Some(Frame { kind: FrameKind::For(open), back, .. }) = self.frames.last()
                && (D::RULES.loops == Loops::Free || open.site == site)
                && (open.variable == variable || variable == Op::<RealOf<D>>::ANY_VARIABLE)
            {
                break (*open, *back);
            }
            self.uncover_loop(site, variable)?;
        };
        let ordering = match open.bounds {
            Bounds::Integer { limit, step } => {
                let value = self.load_integer(open.variable) + step;
                i16::try_from(value).map_err(|_| Error::Overflow)?;
                self.store_integer(open.variable, value);
                self.charge(Work::Next(Kind::Integer));
                Some(value.cmp(&limit))
            }
            Bounds::Real { limit, step } => {
                let value = self.recover_real(self.load_real(open.variable).plus(step))?;
                let ordering = value.partial_cmp(&limit);
                if D::RULES.loops == Loops::Paired || ordering != Some(open.over) {
                    self.store_real(open.variable, value);
                }
                self.charge(Work::Next(Kind::Single));
                ordering
            }
        };
        if ordering == Some(open.over) {
            self.frames.pop();
            return Ok(after);
        }
        Ok(self.way_back(back))
    }
}
