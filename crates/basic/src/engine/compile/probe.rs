//! What is compiled only while a debugger is attached.

use std::rc::Rc;

use super::{Compiled, Compiler};
use crate::engine::debug::{Probe, has_side_effects};
use crate::engine::{Dialect, Error, Keyword, Op, stored_spans};

impl<D: Dialect> Compiler<'_, D> {
    /// Emits the probe for the statement that comes next, before it is charged for.
    pub(super) fn probe_statement(&mut self) {
        if self.vm.debug.is_none() {
            return;
        }
        let has_own_tick = self.vm.code.marks.last().map(|&(pc, _)| pc as usize) == self.meter;
        let meter = self.meter.map(|meter| match self.vm.code.ops[meter] {
            Op::Tick(cost) | Op::Charge(cost) if !has_own_tick => (meter, cost),
            _ => (meter, 0),
        });
        self.emit_probe(self.next_start(), !self.sees(Keyword::While), meter);
    }

    /// The same for what follows `THEN` or `ELSE`, which charges for itself.
    pub(super) fn probe_branch(&mut self) {
        self.emit_probe(self.next_start(), !self.sees(Keyword::While), None);
    }

    /// A `WHILE` is stopped at here, after the `tick` that each pass comes back to.
    pub fn probe_loop_test(&mut self, tick: usize) {
        self.emit_probe(self.word.start, true, Some((tick, 0)));
    }

    fn emit_probe(&mut self, start: usize, can_stop: bool, meter: Option<(usize, u32)>) {
        // A jump absorbs a charge that it directly follows. Nothing has happened since that branch's own probe.
        if self.vm.debug.is_none() || matches!(self.vm.code.ops.last(), Some(Op::Charge(_))) {
            return;
        }
        let spans = stored_spans(self.vm.dialect.syntax(), &self.text);
        let index = spans.partition_point(|span| span.end <= start).min(spans.len().saturating_sub(1));
        let can_stop = can_stop && spans.get(index).is_some_and(|span| span.start == start);
        let probe = Probe { site: self.vm.site_of(self.line, index), can_stop, meter };
        // Unlike other actions it calls for no further tick, which would change when the cache is dropped.
        self.emit(Op::Act(self.vm.code.actions.len() as u32));
        self.vm.code.actions.push(Rc::new(move |vm| vm.arrive(probe)));
        self.vm.code.probes += 1;
    }

    /// Refuses a function that the debugger's expressions must not call, in a `DEF FN` too.
    pub(super) fn refuse_side_effects(&mut self, function: Keyword) -> Compiled<D> {
        match &mut self.vm.debug {
            Some(debug) if debug.is_evaluating && has_side_effects(function) => {
                debug.refusal = Some(format!("{} would disturb the program", function.spelling()));
                self.fail(Error::IllegalCall)
            }
            _ => Ok(()),
        }
    }
}
