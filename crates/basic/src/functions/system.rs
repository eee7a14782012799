//! Functions that look at BASIC itself, or at the keyboard.

use numbers::Real;

use crate::engine::{ArgType, Argument, Compiler, Dialect, Error, Expr, Parse, Pointer, Ty, Vm};

/// A function without arguments that gives an integer.
pub fn reading<D: Dialect>(read: impl Fn(&mut Vm<D>) -> i32 + 'static) -> Expr<D> {
    Expr::call(Ty::Integer, Vec::new(), move |vm| {
        let value = read(vm);
        vm.return_integer(value)
    })
}

pub fn err<D: Dialect>() -> Expr<D> {
    reading(|vm| vm.trap().number.into())
}

pub fn erl<D: Dialect>() -> Expr<D> {
    Expr::call(Ty::Single, Vec::new(), |vm| {
        vm.push_real(Real::from_integer(vm.trap().line.into()));
        Ok(())
    })
}

pub fn inkey<D: Dialect>() -> Expr<D> {
    Expr::call(Ty::Text, Vec::new(), |vm: &mut Vm<D>| {
        vm.dialect.io().uses_screen = true;
        vm.perform(|vm| {
            let key = vm.dialect.poll_key()?;
            Ok(vm.push_bytes(key.as_slice())?)
        })
    })
}

/// Recorded: a variable that does not exist is made, and the call is then illegal.
pub fn varptr<D: Dialect>(c: &mut Compiler<D>) -> Parse<D, Expr<D>> {
    let end_of_arrays = |vm: &mut Vm<D>| vm.pointer(Pointer::ArraysEnd) as i32;
    c.bracketed(D::RULES.stack.function_argument, |c| {
        let target = c.target()?;
        let may_be_new = D::RULES.varptr_makes_arrays && !target.subscripts.is_empty();
        let arguments = vec![Argument::new(reading(end_of_arrays), ArgType::Integer), Expr::place(target)];
        Ok(Expr::call(Ty::Integer, arguments, move |vm| {
            let [end_before, place] = vm.pop_integers();
            if end_before != end_of_arrays(vm) && !may_be_new {
                return Err(Error::IllegalCall.into());
            }
            vm.return_integer((place as i16).into())
        }))
    })
}

/// What follows `INPUT` in `INPUT$`: the count, and a file's number if there is one.
pub fn input_arguments<D: Dialect>(c: &mut Compiler<D>, count: ArgType) -> Parse<D, Vec<Argument<D>>> {
    c.expect(b'$')?;
    c.gather_arguments(|c, arguments| {
        arguments.push(c.argument(count)?);
        if c.accept(b',') {
            c.accept(b'#');
            arguments.push(c.argument(ArgType::BYTE)?);
        }
        Ok(())
    })
}
