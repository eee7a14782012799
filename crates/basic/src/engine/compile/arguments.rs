//! The arguments of statements and functions: how each is converted, and on which stack it is left.

use numbers::Kind;

use super::{Compiled, Compiler, Expr, Parse, Target, Ty};
use crate::engine::vm::ABSENT;
use crate::engine::{Dialect, Error, Numbers, Op, RunResult, Vm};

/// What an argument must be.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ArgType {
    /// Rounded, on `integers`.
    Integer,
    /// The same, and an illegal call outside these bounds.
    Within(i32, i32),
    /// As [`Numbers::address`](crate::engine::Numbers::address) has it, on `integers`.
    Address,
    /// On `reals`.
    Real,
    /// In its own type, on `numbers`.
    Number,
    /// On `texts`.
    Text,
}

impl ArgType {
    pub const BYTE: Self = Self::Within(0, 255);
    pub const COUNT: Self = Self::Within(0, i16::MAX as i32);

    /// What leaves a value as it is.
    pub fn as_is(ty: Ty) -> Self {
        if ty == Ty::Text { Self::Text } else { Self::Number }
    }
}

/// A parsed argument, and what it is to be converted to.
pub struct Argument<D: Numbers> {
    /// Nothing stands for an integer that was left out; see [`Vm::pop_optional`].
    pub expr: Option<Expr<D>>,
    pub arg_type: ArgType,
}

impl<D: Dialect> Argument<D> {
    pub const ABSENT: Self = Self { expr: None, arg_type: ArgType::Integer };

    pub fn new(expr: Expr<D>, arg_type: ArgType) -> Self {
        Self { expr: Some(expr), arg_type }
    }

    /// An argument that keeps its own type.
    pub fn as_is(expr: Expr<D>) -> Self {
        Self { arg_type: ArgType::as_is(expr.ty), expr: Some(expr) }
    }
}

impl<D: Dialect> Compiler<'_, D> {
    /// Parses an argument.
    pub fn argument(&mut self, arg_type: ArgType) -> Parse<D, Argument<D>> {
        let start = self.next_start();
        let expr = self.expression()?;
        self.argument_from(expr, arg_type, start)
    }

    /// Makes an argument of what has been read since `start`.
    pub fn argument_from(&mut self, expr: Expr<D>, arg_type: ArgType, start: usize) -> Parse<D, Argument<D>> {
        let expr = self.require(expr, arg_type == ArgType::Text, start)?;
        match arg_type {
            ArgType::Integer | ArgType::Within(..) => self.charge_conversion(&expr, Kind::Integer),
            ArgType::Real => self.charge_conversion(&expr, Kind::Single),
            ArgType::Address | ArgType::Number | ArgType::Text => {}
        }
        Ok(Argument { expr: Some(expr), arg_type })
    }

    /// Parses an argument whose type is looked at only once one of `followers` has been seen after it.
    pub fn argument_before(&mut self, arg_type: ArgType, followers: &[u8]) -> Parse<D, Argument<D>> {
        let start = self.next_start();
        let expr = self.expression_before(followers)?;
        self.argument_from(expr, arg_type, start)
    }

    /// An expression with one of `followers` after it, which is not read.
    pub fn expression_before(&mut self, followers: &[u8]) -> Parse<D, Expr<D>> {
        let expr = self.expression()?;
        if followers.iter().any(|&follower| self.sees(follower)) {
            Ok(expr)
        } else {
            Err(self.failure(Error::Syntax).after([expr]))
        }
    }

    /// Parses the bracketed arguments of a function. Those after the first `required` may be left out.
    pub fn arguments(&mut self, arg_types: &[ArgType], required: usize) -> Parse<D, Vec<Argument<D>>> {
        self.arguments_using(arg_types, required, &[])
    }

    /// The same, where `stack_uses` says what the original has on its stack during each argument.
    ///
    /// Recorded: a lone argument is checked after its bracket, a string after its comma, and the rest as they are read.
    pub fn arguments_using(
        &mut self,
        arg_types: &[ArgType],
        required: usize,
        stack_uses: &[usize],
    ) -> Parse<D, Vec<Argument<D>>> {
        let outer = self.stack_use;
        self.gather_arguments(|this, arguments| {
            for (index, &arg_type) in arg_types.iter().enumerate() {
                if index >= required && !this.sees(b',') {
                    arguments.push(Argument::ABSENT);
                    continue;
                }
                if index > 0 {
                    this.expect(b',')?;
                }
                if let Some(bytes) = stack_uses.get(index) {
                    this.stack_use = outer + bytes;
                }
                arguments.push(match arg_type {
                    _ if arg_types.len() == 1 => this.argument_before(arg_type, b")")?,
                    ArgType::Text if index + 1 < required => this.argument_before(arg_type, b",")?,
                    _ => this.argument(arg_type)?,
                });
            }
            Ok(())
        })
    }

    /// The arguments that `parse` collects between brackets.
    pub fn gather_arguments(
        &mut self,
        parse: impl FnOnce(&mut Self, &mut Vec<Argument<D>>) -> Compiled<D>,
    ) -> Parse<D, Vec<Argument<D>>> {
        let mut arguments = Vec::new();
        let parsed = self.deeper(D::RULES.stack.function_argument, |this| {
            this.expect(b'(')?;
            parse(this, &mut arguments)?;
            this.expect(b')')
        });
        match parsed {
            Ok(()) => Ok(arguments),
            Err(failure) => Err(failure.after_arguments(arguments)),
        }
    }

    /// Parses a function's arguments, all of them required, and makes the call.
    pub fn call(
        &mut self,
        ty: Ty,
        arg_types: &[ArgType],
        action: impl Fn(&mut Vm<D>) -> RunResult + 'static,
    ) -> Parse<D, Expr<D>> {
        Ok(Expr::call(ty, self.arguments(arg_types, arg_types.len())?, action))
    }

    /// Compiles a statement's argument.
    pub fn push(&mut self, arg_type: ArgType) -> Compiled<D> {
        let argument = self.argument(arg_type)?;
        self.push_argument(argument);
        Ok(())
    }

    /// Compiles a statement's arguments, which commas separate.
    pub fn push_all(&mut self, arg_types: &[ArgType]) -> Compiled<D> {
        for (index, &arg_type) in arg_types.iter().enumerate() {
            if index > 0 {
                self.expect(b',')?;
            }
            self.push(arg_type)?;
        }
        Ok(())
    }

    /// Compiles an integer argument if it is `present`, and otherwise marks it as left out.
    pub fn push_if(&mut self, present: bool, arg_type: ArgType) -> Compiled<D> {
        let argument = if present { self.argument(arg_type)? } else { Argument::ABSENT };
        self.push_argument(argument);
        Ok(())
    }

    /// Compiles an integer argument that may be left out together with its comma.
    pub fn push_after_comma(&mut self, arg_type: ArgType) -> Compiled<D> {
        let present = self.accept(b',');
        self.push_if(present, arg_type)
    }

    /// The same, for a statement that does nothing unless it has either this argument or its end next.
    pub fn push_last(&mut self, arg_type: ArgType) -> Compiled<D> {
        if !self.sees(b',') {
            self.expect_end()?;
        }
        self.push_after_comma(arg_type)
    }

    /// Compiles integer arguments of which any may be left out, so long as the list does not end in a comma.
    pub fn push_optionals(&mut self, arg_types: &[ArgType]) -> Compiled<D> {
        for (index, &arg_type) in arg_types.iter().enumerate() {
            let offered = index == 0 || self.accept(b',');
            let skipped = index + 1 < arg_types.len() && self.sees(b',');
            self.push_if(offered && !skipped, arg_type)?;
        }
        Ok(())
    }

    /// Leaves a target's address on `integers`.
    pub fn push_place(&mut self, target: Target<D>) {
        self.push_argument(Expr::place(target));
    }

    /// Emits the code that leaves a parsed argument on its stack.
    pub fn push_argument(&mut self, argument: Argument<D>) {
        self.check_free_memory();
        self.emit_argument(argument);
    }

    /// As [`Self::push_argument`], without the check for free memory.
    pub(super) fn emit_argument(&mut self, Argument { expr, arg_type }: Argument<D>) {
        let Some(expr) = expr else {
            self.emit(Op::SetInteger(ABSENT));
            self.emit(Op::PushInteger);
            return;
        };
        match arg_type {
            ArgType::Integer => self.emit_integer(expr),
            ArgType::Within(low, high) => self.emit_within(expr, low, high),
            ArgType::Address => {
                let convert = |vm: &mut Vm<D>| {
                    let number = vm.pop_number();
                    let address = D::address(number).map_err(|error| vm.refuse_integer(number, error))?;
                    vm.return_integer(address)
                };
                self.emit_number(expr);
                return self.emit_action(std::rc::Rc::new(convert));
            }
            ArgType::Real => {
                self.emit_real(expr);
                self.emit(Op::PushReal);
                return;
            }
            ArgType::Number => return self.emit_number(expr),
            ArgType::Text => return self.emit_text(expr),
        }
        self.emit(Op::PushInteger);
    }

    /// Leaves an integer within these bounds in the accumulator.
    pub fn emit_within(&mut self, expr: Expr<D>, low: i32, high: i32) {
        let known_good = expr.integer_constant().is_some_and(|value| (low..=high).contains(&value));
        self.emit_integer(expr);
        if !known_good {
            self.emit(Op::Within(low, high));
        }
    }
}
