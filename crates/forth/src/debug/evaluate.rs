//! Running the debugger's phrases on a copy of the machine, so that any word can be used and nothing is disturbed.

use std::time::Duration;

use hardware::debug::Value;
use hardware::hx20::Board;
use hardware::{Outcome, Stop};

use super::inspect::cells_value;
use crate::layout::{EMPTY_DATA_STACK, STATE, USER_AREA};
use crate::primitives::Action;
use crate::rom::IMAGE;
use crate::services::Lookup;
use crate::stack_words::Stacks;
use crate::system::{Forth, Pending, Start};

/// The machine time that a phrase gets.
const PATIENCE: Duration = Duration::from_secs(60);
/// No thread lies here, so a word that comes back to it has ended.
const RETURN: u16 = 0xFFF0;
/// The bit of a header that makes a word immediate.
const IMMEDIATE: u8 = 0x40;

/// What a phrase has left.
struct Effect {
    /// The cells that it pushed or changed, top last; at least the top one.
    cells: Vec<u16>,
    output: Vec<u8>,
}

impl Forth {
    pub(super) fn evaluate_aside(&mut self, phrase: &[u8]) -> Result<Value, String> {
        let Effect { cells, output } = self.run_aside(phrase)?;
        if !output.is_empty() {
            Ok(Value::Text(output.trim_ascii_end().to_vec()))
        } else if cells.is_empty() {
            Err("it leaves the stack empty".to_owned())
        } else {
            Ok(cells_value(&cells))
        }
    }

    /// The target is a constant, a variable, or a phrase that ends in `@` or `C@`.
    pub(super) fn assign_aside(&mut self, target: &[u8], value: &[u8]) -> Result<(), String> {
        let (value, target) = (self.top_after(value)?, target.trim_ascii());
        if let Some(address) = target.strip_suffix(b" C@") {
            let address = self.top_after(address)?;
            self.store_byte(address, value as u8);
            return Ok(());
        }
        let address = match (target.strip_suffix(b" @"), self.find_word(target)) {
            (Some(address), _) => self.top_after(address)?,
            (None, Some((word, _)))
                if matches!(self.action_of(word), Some(Action::Constant | Action::Variable)) =>
            {
                word.wrapping_add(2)
            }
            _ => {
                return Err(
                    "only a variable, a constant or a phrase that ends in @ or C@ can be set".to_owned()
                );
            }
        };
        self.store(address, value);
        Ok(())
    }

    fn top_after(&mut self, phrase: &[u8]) -> Result<u16, String> {
        if phrase.trim_ascii().is_empty() {
            return Err("a number is missing".to_owned());
        }
        self.run_aside(phrase)?.cells.pop().ok_or_else(|| "it leaves the stack empty".to_owned())
    }

    /// The code field and flags of a word, sought as `-FIND` does, and then in capitals.
    fn find_word(&self, name: &[u8]) -> Option<(u16, u8)> {
        let length = u8::try_from(name.len()).ok()?;
        let newest = |variable: &str| {
            let address = USER_AREA + IMAGE.cell(IMAGE.word(variable) + 2);
            self.board.word(self.board.word(address))
        };
        [name.to_vec(), name.to_ascii_uppercase()].into_iter().find_map(|name| {
            ["CONTEXT", "CURRENT"].into_iter().find_map(|vocabulary| {
                match self.look_up([length].into_iter().chain(name.iter().copied()), newest(vocabulary)).0 {
                    Lookup::Found { body, flags } => Some((body.wrapping_sub(2), flags)),
                    _ => None,
                }
            })
        })
    }

    fn run_aside(&mut self, phrase: &[u8]) -> Result<Effect, String> {
        let kept = self.debug.as_mut().and_then(|debug| debug.scratch.take());
        let mut copy = kept.unwrap_or_else(|| {
            let mut copy = Self::new(Board::new(Default::default(), self.board.options()), Start::Cold);
            copy.cache.warm_up = None;
            Box::new(copy)
        });
        copy.board.ram.copy_from_slice(&self.board.ram[..]);
        (copy.board.io.cycles, copy.board.io.output) = (self.board.io.cycles, Default::default());
        copy.board.io.grant(PATIENCE);
        (copy.pointers, copy.outcome) = (self.pointers, Some(Outcome::Finished));
        copy.pointers.data = self.data_top();
        copy.console.begin_program();
        copy.store(STATE, 0);

        // After an error the copy may be in any state, and is not kept.
        for word in phrase.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty()) {
            copy.interpret_word(word)?;
        }
        let stack =
            |forth: &Self| forth.data_stack().rev().map(|address| forth.board.word(address)).collect();
        let (before, mut cells): (Vec<u16>, Vec<u16>) = (stack(self), stack(&copy));
        let untouched = before.iter().zip(&cells).take_while(|(old, new)| old == new).count();
        cells.drain(..untouched.min(cells.len().saturating_sub(1)));
        let output = std::mem::take(&mut copy.board.io.output.console);
        if let Some(debug) = &mut self.debug {
            debug.scratch = Some(copy);
        }
        Ok(Effect { cells, output })
    }

    /// Runs a word with the return stack as it is, so that `I` and `J` give the program's indexes.
    fn interpret_word(&mut self, name: &[u8]) -> Result<(), String> {
        let shown = String::from_utf8_lossy(name);
        let Some((word, flags)) = self.find_word(name) else {
            let number = match shown.strip_prefix('$') {
                Some(digits) => i32::from_str_radix(digits, 16),
                None => shown.parse(),
            };
            let number = number.ok().filter(|number| (-0x8000..=0xFFFF).contains(number));
            self.push(number.ok_or_else(|| format!("{shown} is no word and no 16-bit number"))? as u16);
            return Ok(());
        };
        if flags & IMMEDIATE != 0 {
            return Err(format!("{shown} is an immediate word, which cannot be used here"));
        }
        (self.pointers.ip, self.pending) = (RETURN, Some(Pending::Word(word)));
        while self.pending.is_some() || self.pointers.ip != RETURN {
            let stop = self.run_next::<true>();
            if let Some(Outcome::Failed(report)) = &self.outcome {
                return Err(format!("{shown}: {}", report.meaning));
            }
            match stop {
                _ if self.board.io.out_of_time() => return Err(format!("{shown} takes too long")),
                None | Some(Stop::BudgetSpent) => {}
                Some(Stop::Ended(_) | Stop::SwitchedOff) => return Err(format!("{shown} does not return")),
                Some(_) => return Err(format!("{shown} waits for input")),
            }
        }
        if self.pointers.data > EMPTY_DATA_STACK {
            return Err(format!("{shown}: the stack is empty"));
        }
        Ok(())
    }
}
