//! The program as the host sees it: its listing, and whether it has been saved.

use std::hash::{DefaultHasher, Hash, Hasher};

use crate::engine::{Dialect, Syntax, Vm};

/// A digest of lines, each a number and its stored text; `None` if there are none.
pub fn digest<'a>(lines: impl Iterator<Item = (u16, &'a [u8])>) -> Option<u64> {
    let mut lines = lines.peekable();
    lines.peek()?;
    let mut hasher = DefaultHasher::new();
    lines.for_each(|line| line.hash(&mut hasher));
    Some(hasher.finish())
}

fn lines<D: Dialect>(vm: &Vm<D>) -> impl Iterator<Item = (u16, &[u8])> {
    (0..).zip(vm.lines()).filter_map(|(index, line)| Some((line.number, vm.line_text(index)?)))
}

pub fn program_digest<D: Dialect>(vm: &Vm<D>) -> Option<u64> {
    digest(lines(vm))
}

/// Records that the program, as it is now, has a copy that outlasts the machine.
pub fn mark_saved<D: Dialect>(vm: &mut Vm<D>) {
    if let Some(digest) = program_digest(vm) {
        vm.dialect.io().mark_saved(digest);
    }
}

/// The lines as `LIST` shows them, but never cut short.
pub fn listing<D: Dialect>(vm: &Vm<D>) -> Vec<Vec<u8>> {
    lines(vm).map(|(number, text)| vm.dialect.syntax().detokenize(number, text)).collect()
}
