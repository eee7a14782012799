//! Functions of numbers.

use numbers::{Arithmetic, Function, Kind};

use crate::engine::{
    ArgType, Argument, Compiler, Dialect, Error, Expr, Node, Parse, RealOf, Ty, Type, Unary,
};

/// The one numeric argument of a function.
fn operand<D: Dialect>(c: &mut Compiler<D>) -> Parse<D, Expr<D>> {
    c.bracketed(D::RULES.stack.function_argument, |c| {
        let start = c.next_start();
        let value = c.expression_before(b")")?;
        c.require(value, false, start)
    })
}

/// `ABS`, `INT` and `FIX`.
pub fn unary<D: Dialect>(c: &mut Compiler<D>, unary: Unary) -> Parse<D, Expr<D>> {
    Ok(operand(c)?.unary(unary))
}

/// `CINT`, `CSNG` and `CDBL`.
pub fn convert<D: Dialect>(c: &mut Compiler<D>, kind: Kind) -> Parse<D, Expr<D>> {
    let value = operand(c)?;
    c.charge_conversion(&value, kind);
    Ok(value.converted(kind))
}

/// A function of a single, such as `SIN`.
pub fn apply<D: Dialect>(c: &mut Compiler<D>, function: Function) -> Parse<D, Expr<D>> {
    let value = operand(c)?;
    c.charge_conversion(&value, Kind::Single);
    Ok(Expr { ty: Ty::Single, node: Node::Apply(function, Box::new(value)) })
}

pub fn sgn<D: Dialect>(c: &mut Compiler<D>) -> Parse<D, Expr<D>> {
    c.call(Ty::Integer, &[ArgType::Number], |vm| {
        let sign = vm.pop_number().compare(Arithmetic::from_integer(0));
        vm.return_integer(sign as i32)
    })
}

/// `MKI$`, `MKS$` and `MKD$`.
pub fn to_bytes<D: Dialect>(c: &mut Compiler<D>, kind: Kind) -> Parse<D, Expr<D>> {
    let value = convert(c, kind)?;
    Ok(Expr::call(Ty::Text, vec![Argument::as_is(value)], move |vm| {
        let mut bytes = vec![0; D::Number::size(kind)];
        vm.pop_number().store(&mut bytes);
        Ok(vm.push_bytes(&bytes)?)
    }))
}

/// `CVI`, `CVS` and `CVD`.
pub fn from_bytes<D: Dialect>(c: &mut Compiler<D>, kind: Kind) -> Parse<D, Expr<D>> {
    c.call(Type::Number(kind).into(), &[ArgType::Text], move |vm| {
        let text = vm.pop_text();
        let number =
            D::Number::load(kind, vm.bytes_of(text).get(..D::Number::size(kind)).ok_or(Error::IllegalCall)?);
        vm.return_number(number, kind)
    })
}

/// `RND`, with or without an argument.
pub fn rnd<D: Dialect>(
    c: &mut Compiler<D>,
    next: impl Fn(&mut D, Option<RealOf<D>>) -> RealOf<D> + 'static,
) -> Parse<D, Expr<D>> {
    let arguments = if c.sees(b'(') {
        c.arguments_using(&[ArgType::Real], 1, &[D::RULES.stack.own_brackets])?
    } else {
        Vec::new()
    };
    let has_argument = !arguments.is_empty();
    Ok(Expr::call(Ty::Single, arguments, move |vm| {
        let argument = has_argument.then(|| vm.pop_real());
        let value = next(&mut vm.dialect, argument);
        vm.push_real(value);
        Ok(())
    }))
}
