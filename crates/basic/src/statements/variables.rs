//! Assigning to variables, and declaring them.

use crate::engine::{ArgType, Argument, Compiled, Compiler, Dialect, Error, Parse, Type, Vm};

pub fn dim<D: Dialect>(c: &mut Compiler<D>) -> Compiled<D> {
    c.list(|c| {
        let name = c.name()?;
        if !c.sees(b'(') {
            return c.act(move |vm| Ok(vm.ensure_variable(&name).map(drop)?));
        }
        let bounds = c.subscripts(name.length)?;
        let rank = bounds.len();
        for bound in bounds {
            c.push_argument(Argument { expr: Some(bound), arg_type: ArgType::Integer });
        }
        c.act(move |vm| {
            let bounds = vm.pop_integer_list(rank);
            Ok(vm.create_array(&name, &bounds)?)
        })
    })
}

pub fn erase<D: Dialect>(c: &mut Compiler<D>) -> Compiled<D> {
    c.list(|c| {
        let name = c.name()?;
        c.act(move |vm| Ok(vm.erase_array(&name)?))
    })
}

/// The digit after `OPTION BASE`.
pub fn option_base<D: Dialect>(c: &mut Compiler<D>) -> Compiled<D> {
    let digit = c.accept_byte(|byte| b"01".contains(byte)).ok_or_else(|| c.failure(Error::Syntax))?;
    c.act(move |vm| Ok(vm.set_option_base(digit - b'0')?))
}

/// `DEFINT` and its kin.
pub fn default_type<D: Dialect>(c: &mut Compiler<D>, ty: Type) -> Compiled<D> {
    c.list(|c| {
        let start = c.next_start();
        let first = letter(c)?;
        let last = if c.accept(b'-') { letter(c)? } else { first };
        if last < first {
            return Err(c.failure_since(start, Error::Syntax));
        }
        c.act(move |vm| {
            vm.set_default_type(first..=last, ty);
            Ok(())
        })
    })
}

/// Reads a letter, and gives its place in the alphabet from 0.
fn letter<D: Dialect>(c: &mut Compiler<D>) -> Parse<D, usize> {
    let letter = c.accept_byte(u8::is_ascii_alphabetic).ok_or_else(|| c.failure(Error::Syntax))?;
    Ok(usize::from(letter - b'A'))
}

pub fn swap<D: Dialect>(c: &mut Compiler<D>) -> Compiled<D> {
    let start = c.next_start();
    let first = c.target()?;
    let ty = first.name.ty;
    c.push_place(first);
    c.expect(b',')?;
    let second = c.target()?;
    let same_type = second.name.ty == ty;
    // Making the second variable would move an array that the first lies in, so the originals refuse it.
    if second.is_missing() && same_type {
        let name = second.name.clone();
        c.act(move |vm| match vm.find_variable(&name).0 {
            None => Err(vm.ensure_variable(&name).err().unwrap_or(Error::IllegalCall).into()),
            Some(_) => Ok(()),
        })?;
    }
    c.push_place(second);
    if !same_type {
        return Err(c.failure_since(start, Error::TypeMismatch));
    }
    c.act(move |vm| {
        let [first, second] = vm.pop_integers().map(|place| place as usize);
        let ram = vm.dialect.ram_mut();
        (0..Vm::<D>::size_of(ty)).for_each(|offset| ram.swap(first + offset, second + offset));
        Ok(())
    })
}

/// Leaves the address of a string variable or element as an argument.
pub fn push_text_place<D: Dialect>(c: &mut Compiler<D>) -> Compiled<D> {
    let start = c.next_start();
    let target = c.target()?;
    let is_text = target.name.ty == Type::Text;
    c.push_place(target);
    if is_text { Ok(()) } else { Err(c.failure_since(start, Error::TypeMismatch)) }
}

/// The `MID$` statement.
pub fn overwrite<D: Dialect>(c: &mut Compiler<D>) -> Compiled<D> {
    c.expect(b'(')?;
    push_text_place(c)?;
    // Recorded: a value that lies in the program is copied out of it before anything else is read.
    c.act(|vm| {
        let place = vm.pop_integer();
        vm.writable_text(place as usize)?;
        vm.return_integer(place)
    })?;
    c.expect(b',')?;
    c.push(ArgType::Within(1, 255))?;
    c.push_after_comma(ArgType::BYTE)?;
    c.expect(b')')?;
    c.expect(b'=')?;
    c.set_stack_use(D::RULES.stack.print_item);
    c.push(ArgType::Text)?;
    c.act(|vm| {
        let most = vm.pop_optional().unwrap_or(255) as usize;
        let [place, position] = vm.pop_integers().map(|value| value as usize);
        let target = vm.writable_text(place)?.range();
        let source = vm.pop_text().range();
        if most == 0 {
            return Ok(());
        }
        let room = target.len().checked_sub(position).ok_or(Error::IllegalCall)? + 1;
        let length = most.min(room).min(source.len());
        D::overwrite(vm.dialect.ram_mut(), source.start..source.start + length, target.start + position - 1);
        Ok(())
    })
}
