//! Parsing expressions.

use numbers::{Arithmetic, Kind, Operator};

use super::{ArgType, Argument, Compiler, Expr, Node, Parse, Target, Ty, Unary};
use crate::engine::{
    Dialect, Error, IntegerOperator, Keyword, Logic, Relation, Token, Type, Work, user_functions,
};

/// How deep brackets, operators and `IF`s can nest. No line of 255 characters gets there.
pub(super) const DEEPEST: usize = 260;

/// How tightly an operator binds.
type Precedence = u8;

const NOT: Precedence = 6;
const RELATION: Precedence = 7;
const SIGN: Precedence = 12;

#[derive(Clone, Copy)]
enum Binary {
    Arithmetic(Operator),
    Integers(IntegerOperator, Keyword),
    Relation,
}

/// The operator that a token is, and how tightly it binds.
fn binary_operator(token: Token) -> Option<(Binary, Precedence)> {
    Some(match token {
        Token::Keyword(word @ Keyword::Imp) => (Binary::Integers(IntegerOperator::Imp, word), 1),
        Token::Keyword(word @ Keyword::Eqv) => (Binary::Integers(IntegerOperator::Eqv, word), 2),
        Token::Keyword(word @ Keyword::Xor) => (Binary::Integers(IntegerOperator::Xor, word), 3),
        Token::Keyword(word @ Keyword::Or) => (Binary::Integers(IntegerOperator::Or, word), 4),
        Token::Keyword(word @ Keyword::And) => (Binary::Integers(IntegerOperator::And, word), 5),
        Token::Symbol(b'<' | b'=' | b'>') => (Binary::Relation, RELATION),
        Token::Symbol(b'+') => (Binary::Arithmetic(Operator::Add), 8),
        Token::Symbol(b'-') => (Binary::Arithmetic(Operator::Subtract), 8),
        Token::Keyword(word @ Keyword::Mod) => (Binary::Integers(IntegerOperator::Remainder, word), 9),
        Token::Symbol(b'\\') => (Binary::Integers(IntegerOperator::Quotient, Keyword::Backslash), 10),
        Token::Symbol(b'*') => (Binary::Arithmetic(Operator::Multiply), 11),
        Token::Symbol(b'/') => (Binary::Arithmetic(Operator::Divide), 11),
        Token::Symbol(b'^') => (Binary::Arithmetic(Operator::Power), 13),
        _ => return None,
    })
}

impl<D: Dialect> Compiler<'_, D> {
    /// An expression of any type.
    pub fn expression(&mut self) -> Parse<D, Expr<D>> {
        self.nested(0, 0)
    }

    /// A numeric expression.
    pub fn numeric(&mut self) -> Parse<D, Expr<D>> {
        let start = self.next_start();
        let expr = self.expression()?;
        self.require(expr, false, start)
    }

    /// Checks that what has been read since `start` is a string, or is a number.
    pub fn require(&self, expr: Expr<D>, text: bool, start: usize) -> Parse<D, Expr<D>> {
        if (expr.ty == Ty::Text) == text {
            Ok(expr)
        } else {
            Err(self.failure_since(start, Error::TypeMismatch).after([expr]))
        }
    }

    /// Runs `parse` with `bytes` more on the original's stack.
    pub fn deeper<T>(&mut self, bytes: usize, parse: impl FnOnce(&mut Self) -> Parse<D, T>) -> Parse<D, T> {
        let (depth, stack_use) = (self.depth, self.stack_use);
        self.stack_use += bytes;
        self.peak_stack_use = self.peak_stack_use.max(self.stack_use);
        let result = self.grow().and_then(|()| parse(self));
        (self.depth, self.stack_use) = (depth, stack_use);
        result
    }

    /// Counts one more level of nesting, and fails past the limit.
    fn grow(&mut self) -> Parse<D, ()> {
        self.depth += 1;
        if self.depth > DEEPEST { self.fail(Error::OutOfMemory) } else { Ok(()) }
    }

    /// An operand with the operators after it that bind tighter than `floor`.
    fn nested(&mut self, floor: Precedence, stack_use: usize) -> Parse<D, Expr<D>> {
        self.deeper(stack_use, |this| {
            let start = this.next_start();
            let mut left = this.operand()?;
            loop {
                left = match binary_operator(this.peek()) {
                    // A join takes just the next operand, whatever is waiting for the result.
                    Some((Binary::Arithmetic(Operator::Add), _)) if left.ty == Ty::Text => this.join(left)?,
                    Some((binary, precedence)) if precedence > floor => {
                        this.binary(left, binary, precedence, start)?
                    }
                    _ => return Ok(left),
                };
                this.grow()?;
            }
        })
    }

    /// Reads the `+` and the string that is joined to `left`.
    fn join(&mut self, left: Expr<D>) -> Parse<D, Expr<D>> {
        self.advance();
        self.charge(Work::Join);
        let start = self.next_start();
        self.stack_use += D::RULES.stack.join;
        let right = self.operand();
        self.stack_use -= D::RULES.stack.join;
        match right.and_then(|right| self.require(right, true, start)) {
            Ok(right) => Ok(Expr { ty: Ty::Text, node: Node::Join(Box::new([left, right])) }),
            Err(failure) => Err(failure.after([left])),
        }
    }

    /// Reads an operator and its right operand. `start` is where `left` began.
    fn binary(
        &mut self,
        left: Expr<D>,
        binary: Binary,
        precedence: Precedence,
        start: usize,
    ) -> Parse<D, Expr<D>> {
        let stack = D::RULES.stack;
        let pending = stack.arithmetic[left.ty.kind() as usize];
        let stack_use = match binary {
            Binary::Relation if left.ty == Ty::Text => stack.text_relation,
            Binary::Relation => pending + 1,
            Binary::Arithmetic(Operator::Power) => stack.power,
            Binary::Arithmetic(_) => pending,
            Binary::Integers(..) => stack.logic,
        };
        let (left, relation) = match binary {
            Binary::Relation => match self.relation() {
                Ok(relation) => (left, relation),
                Err(failure) => return Err(failure.after([left])),
            },
            Binary::Arithmetic(_) | Binary::Integers(..) => {
                let left = self.require(left, false, start)?;
                self.advance();
                (left, Relation::EQUAL)
            }
        };
        let right = self
            .nested(precedence, stack_use)
            .and_then(|right| self.require(right, left.ty == Ty::Text, start));
        let right = match right {
            Ok(right) => right,
            Err(failure) if matches!(binary, Binary::Integers(..)) => {
                return Err(failure.after_arguments([Argument::new(Self::logical(left), ArgType::Integer)]));
            }
            Err(failure) => return Err(failure.after([left])),
        };
        let widest = left.ty.kind().max(right.ty.kind());
        Ok(match binary {
            Binary::Arithmetic(operator) => {
                let kind = match operator {
                    Operator::Power => Kind::Single,
                    Operator::Divide => widest.max(Kind::Single),
                    _ => widest,
                };
                self.charge_operands(Work::Arithmetic(operator, kind), [&left, &right], kind);
                left.arithmetic(operator, right)
            }
            Binary::Integers(operator, word) => {
                self.charge_operands(Work::Keyword(word), [&left, &right], Kind::Integer);
                Self::logical(left).integers(operator, Self::logical(right))
            }
            Binary::Relation => {
                let ty = if left.ty == Ty::Text { Type::Text } else { Type::Number(widest) };
                self.charge_operands(Work::Relation(ty), [&left, &right], widest);
                left.compare(relation, right)
            }
        })
    }

    /// Charges for an operator, and for converting its operands to `kind`.
    fn charge_operands(&mut self, work: Work, operands: [&Expr<D>; 2], kind: Kind) {
        self.charge(work);
        for operand in operands {
            self.charge_conversion(operand, kind);
        }
    }

    /// Charges for making a number of type `kind`.
    pub fn charge_conversion(&mut self, expr: &Expr<D>, kind: Kind) {
        if expr.ty.kind() != kind {
            self.charge(Work::Convert(expr.ty.kind(), kind));
        }
    }

    /// An operand of `AND`, `OR` or `NOT`.
    fn logical(operand: Expr<D>) -> Expr<D> {
        match (D::RULES.logic, &operand.node) {
            (Logic::Bitwise, _) | (Logic::Boolean, Node::Compare(..)) => operand,
            (Logic::Boolean, _) => operand.compare(Relation::UNEQUAL, Expr::integer(0)),
        }
    }

    /// Any run of `<`, `=` and `>` in which none comes twice.
    fn relation(&mut self) -> Parse<D, Relation> {
        let mut relation = 0;
        loop {
            let Relation(sign) = match self.peek() {
                Token::Symbol(b'<') => Relation::LESS,
                Token::Symbol(b'=') => Relation::EQUAL,
                Token::Symbol(b'>') => Relation::GREATER,
                _ => return Ok(Relation(relation)),
            };
            if relation & sign != 0 {
                return self.fail(Error::Syntax);
            }
            relation |= sign;
            self.advance();
        }
    }

    /// A constant, variable, function or bracket, with any unary operators before it.
    fn operand(&mut self) -> Parse<D, Expr<D>> {
        while self.accept(b'+') {}
        let start = self.next_start();
        match self.peek() {
            Token::Number => self.constant(),
            Token::Text => self.literal(),
            Token::Name => self.variable(),
            Token::Symbol(b'(') => {
                self.charge(Work::Brackets);
                self.bracketed(D::RULES.stack.bracket, |this| this.nested(0, 0))
            }
            Token::Symbol(b'-') => {
                self.advance();
                self.charge(Work::Negate);
                let operand = self.nested(SIGN, D::RULES.stack.bracket)?;
                if operand.ty == Ty::Text && D::RULES.negates_strings {
                    return Ok(operand);
                }
                Ok(self.require(operand, false, start)?.unary(Unary::Negate))
            }
            Token::Keyword(word @ Keyword::Not) => {
                self.advance();
                self.charge(Work::Keyword(word));
                let operand = self.nested(NOT, D::RULES.stack.bracket)?;
                let operand = Self::logical(self.require(operand, false, start)?);
                Ok(operand.integers(IntegerOperator::Xor, Expr::integer(D::RULES.truth() as i16)))
            }
            Token::Keyword(word) => {
                self.advance();
                self.charge(Work::Keyword(word));
                self.refuse_side_effects(word)?;
                D::function(self, word)
            }
            token if token.ends_statement() => self.fail(Error::MissingOperand),
            _ => self.fail(Error::Syntax),
        }
    }

    /// An expression that `parse` reads between brackets.
    pub fn bracketed(
        &mut self,
        stack_use: usize,
        parse: impl FnOnce(&mut Self) -> Parse<D, Expr<D>>,
    ) -> Parse<D, Expr<D>> {
        self.expect(b'(')?;
        let (depth, outer) = (self.depth, self.stack_use);
        self.stack_use += stack_use;
        let inner = parse(self);
        (self.depth, self.stack_use) = (depth, outer);
        let inner = inner?;
        match self.expect(b')') {
            Ok(()) => Ok(inner),
            Err(failure) => Err(failure.after([inner])),
        }
    }

    /// Reads a numeric constant.
    fn constant(&mut self) -> Parse<D, Expr<D>> {
        let start = self.next_start();
        let parsed = D::constant(&self.text[start..]);
        self.seek(start + parsed.length.max(1));
        let spelling = self.text[start..self.at].to_vec();
        self.charge(Work::Constant(&spelling, Kind::Integer));
        parsed.value.map(Expr::constant).map_err(|fault| self.failure_since(start, fault.into()))
    }

    /// A literal in a program stays where it is. One in a typed line is copied, as that line will not last.
    fn literal(&mut self) -> Parse<D, Expr<D>> {
        let range = self.accept_literal().unwrap_or_default();
        self.charge(Work::Literal(range.len()));
        let length =
            u8::try_from(range.len()).map_err(|_| self.failure_since(range.start, Error::StringTooLong))?;
        Ok(match self.vm.text_address(self.line) {
            Some(line) => Expr { ty: Ty::Text, node: Node::Literal { address: line + range.start, length } },
            None => {
                let bytes = self.text[range].to_vec();
                Expr::call(Ty::Text, Vec::new(), move |vm| Ok(vm.push_bytes(&bytes)?))
            }
        })
    }

    /// Reads a variable, an element, or a parameter of the function being compiled.
    fn variable(&mut self) -> Parse<D, Expr<D>> {
        // The figure for a subscript is that at the start of a statement, where less is on the stack.
        self.stack_use += D::RULES.stack.bracket;
        let target = self.target();
        self.stack_use -= D::RULES.stack.bracket;
        let target = target?;
        if target.subscripts.is_empty() && self.locals.contains(&target.name) {
            return Ok(user_functions::parameter(&self.locals, &target.name));
        }
        Ok(Expr { ty: target.name.ty.into(), node: Node::Load(target) })
    }

    /// A simple variable, whatever follows it.
    pub fn simple_target(&mut self) -> Parse<D, Target<D>> {
        let name = self.name()?;
        let (address, before) = self.vm.find_variable(&name);
        self.charge(Work::Variable { name_length: name.length, before });
        Ok(Target { name, subscripts: Vec::new(), address })
    }

    /// A variable or an element.
    pub fn target(&mut self) -> Parse<D, Target<D>> {
        let start = self.at;
        let name = self.name()?;
        if !self.sees(b'(') {
            self.at = start;
            return self.simple_target();
        }
        let subscripts = self.subscripts(name.length)?;
        let before = self.vm.find_array(&name).1;
        self.charge(Work::Element { name_length: name.length, before, subscripts: subscripts.len() });
        Ok(Target { name, subscripts, address: None })
    }

    /// The bracketed list after an array's name.
    pub fn subscripts(&mut self, name_length: usize) -> Parse<D, Vec<Expr<D>>> {
        let mut subscripts = Vec::new();
        let stack = D::RULES.stack;
        let parsed = self.deeper((stack.subscript + name_length).saturating_sub(stack.condition), |this| {
            this.expect(b'(')?;
            this.list(|this| {
                let subscript = this.numeric()?;
                this.charge_conversion(&subscript, Kind::Integer);
                subscripts.push(subscript);
                this.stack_use += stack.earlier_subscript;
                Ok(())
            })?;
            this.expect(b')')
        });
        match parsed {
            Ok(()) => Ok(subscripts),
            Err(failure) => Err(failure.after_arguments(
                subscripts.into_iter().map(|subscript| Argument::new(subscript, ArgType::COUNT)),
            )),
        }
    }
}

impl<D: Dialect> Expr<D> {
    /// The value of a constant as an integer argument.
    pub fn integer_constant(&self) -> Option<i32> {
        if let Node::Constant(number) = self.node { number.to_integer().ok() } else { None }
    }
}
