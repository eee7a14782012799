//! Reading the stacks and the dictionary for a debugger.

use std::ops::Range;

use hardware::debug::{Binding, Group, Value};

use crate::layout::{
    DATA_STACK, DICTIONARY, DP, EMPTY_DATA_STACK, FORTH_HEAD, RETURN_STACK, ROM, USER_AREA, VOC_LINK,
};
use crate::primitives::{self, Action};
use crate::rom::IMAGE;
use crate::system::Forth;

/// The bit that marks both ends of a name.
const MARK: u8 = 0x80;
const LONGEST_NAME: u16 = 31;
/// More headers than fit in memory.
const MOST_HEADERS: usize = 0x4000;
const USER_VARIABLES: [&str; 10] =
    ["BASE", "BLK", "DP", "DPL", "FENCE", "IN", "OUT", "SCR", "STATE", "WARNING"];

/// A word of the dictionary.
struct Header {
    start: u16,
    code_field: u16,
}

/// Some cells as signed numbers, top last.
pub fn cells_value(cells: &[u16]) -> Value {
    let numbers: Vec<_> = cells.iter().map(|cell| cell.cast_signed().to_string()).collect();
    Value::Number { text: numbers.join(" "), is_true: cells.last().is_some_and(|&top| top != 0) }
}

impl Forth {
    /// The name in front of a code field.
    pub(super) fn name_of(&self, code_field: u16) -> String {
        let last = code_field.wrapping_sub(3);
        let byte = |back: u16| self.board.ram[usize::from(last.wrapping_sub(back))];
        match (1..=LONGEST_NAME).find(|&back| byte(back) & MARK != 0) {
            Some(length) if byte(0) & MARK != 0 => {
                (0..length).rev().map(|back| self.board.decode(byte(back) & !MARK).unwrap_or('?')).collect()
            }
            _ => format!("${code_field:04X}"),
        }
    }

    /// The words from the header at `newest` back to the oldest.
    fn headers(&self, newest: u16) -> impl Iterator<Item = Header> {
        let header_at = |start: u16| {
            let mut name = self.bytes_from(start.wrapping_add(1)).take(LONGEST_NAME.into());
            let length = name.position(|byte| byte & MARK != 0)? as u16 + 1;
            (start != 0).then_some(Header { start, code_field: start.wrapping_add(length + 3) })
        };
        let older = move |header: &Header| header_at(self.board.word(header.code_field.wrapping_sub(2)));
        std::iter::successors(header_at(newest), older).take(MOST_HEADERS)
    }

    /// The program's words in all vocabularies, each with the addresses of its body, in order of definition.
    fn own_words(&self) -> Vec<(Header, Range<u16>)> {
        let here = self.board.word(DP);
        // Each vocabulary keeps its newest word just before its link to the vocabulary before it.
        let links =
            std::iter::successors(Some(self.board.word(VOC_LINK)), |&link| Some(self.board.word(link)));
        let heads = links.take_while(|link| (DICTIONARY..here).contains(link)).take(64).map(|link| link - 2);
        let mut headers: Vec<_> = heads
            .chain([FORTH_HEAD])
            .flat_map(|head| self.headers(self.board.word(head)))
            .filter(|header| (DICTIONARY..here.min(ROM.start)).contains(&header.start))
            .collect();
        headers.sort_by_key(|header| header.start);
        headers.dedup_by_key(|header| header.start);
        let ends: Vec<_> = headers.iter().skip(1).map(|header| header.start).chain([here]).collect();
        let with_body = |(header, end): (Header, u16)| {
            let body = header.code_field + 2..end;
            (header, body)
        };
        headers.into_iter().zip(ends).map(with_body).collect()
    }

    pub(super) fn action_of(&self, code_field: u16) -> Option<Action> {
        primitives::at(self.board.word(code_field)).map(|primitive| primitive.action)
    }

    fn cell_binding(&self, name: String, expression: String, address: u16) -> Binding {
        let mut binding = Binding::new(name, "cell", cells_value(&[self.board.word(address)]));
        binding.expression = expression;
        binding
    }

    /// The top of the data stack, without what the outer interpreter holds there between reading a word and running it.
    pub(super) fn data_top(&self) -> u16 {
        let top = self.pointers.data;
        match &self.debug {
            Some(debug) if debug.map.has_read_word(self) => {
                top.wrapping_add(if self.board.word(top) == 0 { 2 } else { 6 })
            }
            _ => top,
        }
    }

    /// The addresses of the cells on the data stack, top first.
    pub(super) fn data_stack(&self) -> impl DoubleEndedIterator<Item = u16> + use<> {
        (self.data_top().max(DATA_STACK.start)..EMPTY_DATA_STACK).step_by(2)
    }

    /// The cells of a stack, numbered from 1 as `PICK` does.
    fn stack_bindings(&self, addresses: impl Iterator<Item = u16>) -> Vec<Binding> {
        let calls = self.debug.as_ref().map_or(&[][..], |debug| &debug.calls);
        let binding = |(address, number): (u16, usize)| {
            let name = match calls.iter().find(|call| call.slot == address) {
                Some(call) => format!("{number} (return from {})", self.name_of(call.word)),
                None => number.to_string(),
            };
            self.cell_binding(name, format!("${address:04X} @"), address)
        };
        addresses.zip(1..).map(binding).collect()
    }

    pub(super) fn members(&self, group: &Group) -> Vec<Binding> {
        let mut bindings = Vec::new();
        match group {
            Group::DataStack => return self.stack_bindings(self.data_stack()),
            Group::ReturnStack => {
                let top = self.pointers.returns.max(RETURN_STACK.start);
                return self.stack_bindings((top..RETURN_STACK.end).step_by(2));
            }
            Group::UserVariables => {
                for name in USER_VARIABLES {
                    let offset = self.board.word(IMAGE.word(name) + 2);
                    bindings.push(self.cell_binding(
                        name.to_owned(),
                        format!("{name} @"),
                        USER_AREA + offset,
                    ));
                }
                return bindings;
            }
            _ => {}
        }
        for (header, body) in self.own_words() {
            let name = self.name_of(header.code_field);
            // The first cell of a word made by <BUILDS says what it does.
            let (data, is_variable) = match self.action_of(header.code_field) {
                Some(Action::Variable) => (body, true),
                Some(Action::Does) => (body.start + 2..body.end, false),
                Some(Action::Constant) if *group == Group::Constants => {
                    bindings.push(self.cell_binding(name.clone(), name, body.start));
                    continue;
                }
                _ => continue,
            };
            let count = data.len().div_ceil(2);
            match group {
                Group::Variables if is_variable && count <= 1 => {
                    bindings.push(self.cell_binding(name.clone(), format!("{name} @"), data.start));
                }
                Group::Variables if count > 0 => {
                    let summary = format!("{} bytes at ${:04X}", data.len(), data.start);
                    let value = Value::Group { summary, group: Group::Array(name.clone()), count };
                    bindings.push(Binding::new(name, "cells", value));
                }
                Group::Array(wanted) if *wanted == name => {
                    let cell = |address: u16| {
                        self.cell_binding(
                            format!("+{}", address - data.start),
                            format!("${address:04X} @"),
                            address,
                        )
                    };
                    bindings = data.clone().step_by(2).map(cell).collect();
                }
                _ => {}
            }
        }
        bindings
    }
}
