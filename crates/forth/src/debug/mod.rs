//! Forth under a debugger.
//!
//! While one is attached, the cache is off and words run one at a time. The outer interpreter is watched as it reads
//! the source, which tells the word of the text that each cell of a thread was compiled from.

mod evaluate;
mod inspect;
mod source_map;

use std::ops::Range;

use hardware::debug::{Activation, Arrival, Binding, Debuggee, Group, Site, Value};
use hardware::{Outcome, Stop};

use crate::cache::WarmUp;
use crate::layout::RETURN_STACK;
use crate::primitives::{self, Action};
use crate::system::{Forth, Pending};
use source_map::SourceMap;

/// More calls than the return stack holds. A program that drops return addresses leaves the rest behind.
const MOST_CALLS: usize = 256;

/// What is kept while a debugger is attached.
pub struct Attachment {
    map: SourceMap,
    /// The return stack holds loop indexes and data too, so calls are noted as they are made.
    calls: Vec<Call>,
    arrival: Option<Arrival>,
    /// Whether the failure of the present command has been reported.
    has_failed: bool,
    /// The cache's own setting.
    warm_up: Option<WarmUp>,
    /// The machine that expressions run on.
    scratch: Option<Box<Forth>>,
}

/// A word that has been entered and not left.
struct Call {
    /// Its code field address.
    word: u16,
    /// Where its return address lies.
    slot: u16,
    /// The last word of the source that it came to.
    site: Option<Site>,
}

impl Forth {
    /// Runs until time is up, the host is needed or a word of the source comes next.
    pub(crate) fn run_attached(&mut self) -> Stop {
        let Some(mut debug) = self.debug.take() else { return Stop::BudgetSpent };
        let mut stop = None;
        while stop.is_none() && debug.arrival.is_none() && !self.board.io.out_of_time() {
            let returns = self.pointers.returns;
            let word = match self.pending {
                None => Some(self.board.word(self.pointers.ip.wrapping_add(2))),
                Some(Pending::Word(word)) => Some(word),
                Some(_) => None,
            };
            let action = word.and_then(|word| primitives::at(self.board.word(word))).map(|it| it.action);
            stop = self.run_next::<true>();

            let cycles = self.free_since.unwrap_or(self.board.io.cycles);
            let failure = match &self.outcome {
                Some(Outcome::Failed(report)) => Some(report),
                _ => None,
            };
            if !std::mem::replace(&mut debug.has_failed, failure.is_some()) && failure.is_some() {
                let mut arrival = Arrival::new(debug.calls.iter().rev().find_map(|call| call.site), cycles);
                arrival.failure = failure.cloned();
                debug.arrival = Some(arrival);
                break;
            }
            match (action, word) {
                (Some(Action::Colon | Action::Does), Some(word)) => debug.enter(word, self.pointers.returns),
                (Some(Action::Exit), _) => debug.leave(returns),
                _ => {}
            }
            if self.pointers.returns == RETURN_STACK.end {
                debug.calls.clear();
            }
            if self.pending.is_none() {
                debug.arrival = debug.map.arrival(self, cycles);
                if let (Some(arrival), Some(call)) = (&debug.arrival, debug.calls.last_mut()) {
                    call.site = arrival.site;
                }
            }
        }
        self.debug = Some(debug);
        stop.unwrap_or(Stop::BudgetSpent)
    }
}

impl Attachment {
    fn enter(&mut self, word: u16, slot: u16) {
        if self.calls.len() == MOST_CALLS {
            self.calls.remove(0);
        }
        self.calls.push(Call { word, slot, site: None });
    }

    /// `;S` has taken the address in `slot`. Calls below that have had theirs dropped.
    fn leave(&mut self, slot: u16) {
        while self.calls.pop_if(|call| call.slot < slot).is_some() {}
        self.calls.pop_if(|call| call.slot == slot);
    }
}

impl Debuggee for Forth {
    fn set_attached(&mut self, attached: bool) {
        if let Some(debug) = self.debug.take() {
            self.cache.warm_up = debug.warm_up;
        }
        if attached {
            self.debug = Some(Box::new(Attachment {
                map: SourceMap::new(),
                calls: Vec::new(),
                arrival: None,
                has_failed: false,
                warm_up: self.cache.warm_up.take(),
                scratch: None,
            }));
        }
    }

    fn is_attached(&self) -> bool {
        self.debug.is_some()
    }

    fn take_arrival(&mut self) -> Option<Arrival> {
        self.debug.as_mut()?.arrival.take()
    }

    fn call_depth(&self) -> usize {
        self.debug.as_ref().map_or(0, |debug| debug.calls.len())
    }

    fn activations(&self) -> Vec<Activation> {
        let calls = self.debug.iter().flat_map(|debug| debug.calls.iter().rev());
        let activation = |call: &Call| Activation::new(self.name_of(call.word), call.site);
        let mut activations: Vec<_> = calls.filter(|call| call.site.is_some()).map(activation).collect();
        if activations.is_empty() {
            activations.push(Activation::new("command level".to_owned(), None));
        }
        activations
    }

    fn groups(&self) -> Vec<Group> {
        vec![Group::DataStack, Group::ReturnStack, Group::Variables, Group::Constants, Group::UserVariables]
    }

    fn bindings(&self, group: &Group, range: Range<usize>) -> Vec<Binding> {
        self.members(group).into_iter().take(range.end).skip(range.start).collect()
    }

    fn evaluate(&mut self, expression: &[u8]) -> Result<Value, String> {
        self.evaluate_aside(expression)
    }

    fn assign(&mut self, target: &[u8], value: &[u8]) -> Result<(), String> {
        self.assign_aside(target, value)
    }
}
