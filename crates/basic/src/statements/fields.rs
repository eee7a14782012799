//! String variables as views of a random file's buffer: `FIELD`, `LSET` and `RSET`.

use std::ops::Range;

use super::variables::push_text_place;
use crate::engine::{Address, ArgType, Compiled, Compiler, Dialect, Error, Text, Vm};

/// Where in its variable a string is put.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Left,
    Right,
}

/// Compiles the list of a `FIELD`. `buffer` takes the file's number as an argument and says where its buffer lies.
/// With `checks_width_first`, a field that is too wide is refused before its variable is read.
pub fn field<D: Dialect>(
    c: &mut Compiler<D>,
    buffer: fn(&mut Vm<D>) -> Result<Range<Address>, Error>,
    checks_width_first: bool,
) -> Compiled<D> {
    // What is left of the buffer stays on the stack from one variable to the next.
    c.act(move |vm| {
        let Range { start, end } = buffer(vm)?;
        vm.push_integers([start as i32, end as i32]);
        Ok(())
    })?;
    while c.accept(b',') {
        c.push(ArgType::BYTE)?;
        if checks_width_first {
            c.act(|vm| {
                let [start, end, width] = vm.pop_integers();
                vm.push_integers([start, end, width]);
                if start + width > end { Err(Error::FieldOverflow.into()) } else { Ok(()) }
            })?;
        }
        c.expect_letters("AS")?;
        push_text_place(c)?;
        c.act(|vm| {
            let [start, end, width, place] = vm.pop_integers();
            if start + width > end {
                return Err(Error::FieldOverflow.into());
            }
            vm.write_descriptor(
                place as usize,
                Text { address: start as u32, length: width as u8, temporary: false },
            );
            vm.push_integers([start + width, end]);
            Ok(())
        })?;
    }
    c.act(|vm| {
        vm.pop_integers::<2>();
        Ok(())
    })
}

/// `LSET` and `RSET`.
pub fn justify<D: Dialect>(c: &mut Compiler<D>, side: Side) -> Compiled<D> {
    push_text_place(c)?;
    c.expect(b'=')?;
    c.push(ArgType::Text)?;
    c.act(move |vm| {
        let place = vm.pop_integer() as usize;
        let target = vm.writable_text(place)?.range();
        let source = vm.pop_text().range();
        let length = source.len().min(target.len());
        let start = if side == Side::Left { target.start } else { target.end - length };
        let ram = vm.dialect.ram_mut();
        if D::RULES.justifying_blanks_first {
            ram[target.clone()].fill(b' ');
        }
        ram.copy_within(source.start..source.start + length, start);
        ram[target.start..start].fill(b' ');
        ram[start + length..target.end].fill(b' ');
        Ok(())
    })
}
