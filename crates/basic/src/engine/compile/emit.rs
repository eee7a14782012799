//! Turning expression trees into instructions.
//!
//! Each `emit_` function leaves the value in one place: the integer accumulator, the real accumulator, the stack of
//! numbers, or the stack of strings. Full numbers are used only for the nodes that need them.

use std::rc::Rc;

use numbers::{Arithmetic, Kind, Operator};

use super::{Argument, Compiler, Expr, Node, Parse, Target, Ty, Unary};
use crate::engine::code::NumberOp;
use crate::engine::{Action, Dialect, IntegerOperator, Name, Op, RealOf, Relation, Text, TextOp, Type, Vm};

/// An operand that an instruction can hold. Through the stack instead, the benchmarks take 13% more instructions.
enum Operand<T> {
    Constant(T),
    Variable(u32),
}

impl<D: Dialect> Expr<D> {
    /// The address of the existing simple variable of type `ty` that this expression is, if it is one.
    fn variable_address(&self, ty: Ty) -> Option<u32> {
        match &self.node {
            Node::Load(Target { address: Some(address), .. }) if self.ty == ty => Some(*address as u32),
            _ => None,
        }
    }

    /// This expression as the operand of an integer instruction, if it needs no code of its own.
    fn integer_operand(&self) -> Option<Operand<i32>> {
        self.integer_constant()
            .map(Operand::Constant)
            .or(self.variable_address(Ty::Integer).map(Operand::Variable))
    }

    /// The same for an instruction on singles.
    fn real_operand(&self) -> Option<Operand<RealOf<D>>> {
        match self.node {
            Node::Constant(number) => number.to_real().ok().map(Operand::Constant),
            _ => self.variable_address(Ty::Single).map(Operand::Variable),
        }
    }
}

impl<D: Dialect> Compiler<'_, D> {
    /// When memory is nearly full, checks for the room that the expression just parsed took on the original.
    pub fn check_free_memory(&mut self) {
        let needed = std::mem::take(&mut self.peak_stack_use) + D::RULES.reserves.expression;
        if self.vm.code.checks_free_memory {
            self.emit_action(Rc::new(move |vm| Ok(vm.require_free(needed)?)));
        }
    }

    /// Stores a value. The target is found, or made, first.
    pub fn assign(
        &mut self,
        target: Target<D>,
        value: impl FnOnce(&mut Self) -> Parse<D, Expr<D>>,
    ) -> Parse<D, ()> {
        let (ty, address) = (target.name.ty, target.address.filter(|_| target.name.ty != Type::DOUBLE));
        if address.is_none() {
            self.push_place(target);
        }
        let value = value(self)?;
        self.check_free_memory();
        match ty {
            Type::INTEGER => self.emit_integer(value),
            Type::SINGLE => self.emit_real(value),
            Type::DOUBLE => self.emit_number(value),
            Type::Text => self.emit_text(value),
        }
        self.emit(match (ty, address.map(|address| address as u32)) {
            (Type::INTEGER, Some(address)) => Op::StoreInteger(address),
            (Type::INTEGER, None) => Op::StoreIntegerAt,
            (Type::SINGLE, Some(address)) => Op::StoreReal(address),
            (Type::SINGLE, None) => Op::StoreRealAt,
            (Type::DOUBLE, _) => Op::Number(NumberOp::StoreAt(Kind::Double)),
            (Type::Text, Some(address)) => Op::Text(TextOp::Store(address)),
            (Type::Text, None) => Op::Text(TextOp::StoreAt),
        });
        Ok(())
    }

    /// Emits a branch, yet to be aimed, that is taken if a number is zero.
    ///
    /// Comparing in the same instruction saves a tenth of the instructions of `mandel` and `sort`.
    pub fn branch_unless(&mut self, condition: Expr<D>) -> Parse<D, usize> {
        self.check_free_memory();
        let (relation, [left, right]) = match condition.node {
            Node::Compare(relation, operands) => (relation, *operands),
            _ => (Relation::UNEQUAL, [condition, Expr::integer(0)]),
        };
        let (target, whole) = (0, left.ty.is_exact_whole() && right.ty.is_exact_whole());
        let real = !whole && ![left.ty, right.ty].iter().any(|&ty| ty.is_wide() || ty == Ty::Text);
        let branch = match (right.integer_constant().filter(|_| whole), right.real_operand().filter(|_| real))
        {
            (Some(value), _) => {
                self.emit_whole(left);
                Op::UnlessIntegerConstant { relation, value, target }
            }
            (_, Some(operand)) => {
                self.emit_real(left);
                match operand {
                    Operand::Constant(value) => Op::UnlessRealConstant { relation, value, target },
                    Operand::Variable(address) => Op::UnlessRealVariable { relation, address, target },
                }
            }
            (None, None) => {
                self.emit_comparison(relation, left, right);
                Op::UnlessInteger { target }
            }
        };
        Ok(self.emit(branch))
    }

    /// Converts as an integer argument is.
    pub fn emit_integer(&mut self, expr: Expr<D>) {
        let conversion = if let Some(value) = expr.integer_constant() {
            Op::SetInteger(value)
        } else if expr.ty == Ty::Integer {
            return self.emit_whole(expr);
        } else if expr.ty.is_exact_whole() {
            self.emit_whole(expr);
            Op::FitInteger
        } else if expr.needs_full_numbers() {
            self.emit_full(expr);
            Op::NumberToInteger
        } else {
            self.emit_real(expr);
            Op::RealToInteger
        };
        self.emit(conversion);
    }

    /// For an expression whose type is an exact whole. The value may be beyond the range of an integer.
    fn emit_whole(&mut self, expr: Expr<D>) {
        let op = match (expr.integer_operand(), expr.node) {
            (Some(Operand::Constant(value)), _) => Op::SetInteger(value),
            (Some(Operand::Variable(address)), _) => Op::LoadInteger(address),
            (None, Node::Place(target)) => return self.emit_place(target),
            (None, Node::Load(target)) => self.emit_load(target, Op::LoadIntegerAt, Op::PopInteger),
            (None, Node::Call(arguments, action)) => {
                self.emit_call(arguments, action);
                Op::PopInteger
            }
            (None, Node::Convert(_, inner)) => return self.emit_integer(*inner),
            (None, Node::Unary(unary, inner)) => {
                self.emit_whole(*inner);
                match unary {
                    Unary::Negate => Op::IntegerConstant(IntegerOperator::Multiply, -1),
                    Unary::Abs => Op::AbsInteger,
                    Unary::Floor | Unary::Truncate => return,
                }
            }
            (None, Node::Arithmetic(operator, operands)) => {
                let operator = match operator {
                    Operator::Add => IntegerOperator::Add,
                    Operator::Subtract => IntegerOperator::Subtract,
                    _ => IntegerOperator::Multiply,
                };
                return self.emit_integer_pair(operator, *operands, Self::emit_whole);
            }
            (None, Node::Integers(operator, operands)) => {
                return self.emit_integer_pair(operator, *operands, Self::emit_integer);
            }
            (None, Node::Compare(relation, operands)) => {
                let [left, right] = *operands;
                return self.emit_comparison(relation, left, right);
            }
            (None, Node::Constant(_) | Node::Literal { .. } | Node::Apply(..) | Node::Join(_)) => {
                unreachable!("such a node is never a whole number")
            }
        };
        self.emit(op);
    }

    fn emit_integer_pair(
        &mut self,
        operator: IntegerOperator,
        [left, right]: [Expr<D>; 2],
        emit: fn(&mut Self, Expr<D>),
    ) {
        emit(self, left);
        let op = match right.integer_operand() {
            Some(Operand::Constant(value)) => Op::IntegerConstant(operator, value),
            Some(Operand::Variable(address)) => Op::IntegerVariable(operator, address),
            None => {
                self.emit(Op::PushInteger);
                emit(self, right);
                Op::IntegerStack(operator)
            }
        };
        self.emit(op);
    }

    /// Leaves the value of a relation in the integer accumulator.
    fn emit_comparison(&mut self, relation: Relation, left: Expr<D>, right: Expr<D>) {
        let op = if left.ty.is_exact_whole() && right.ty.is_exact_whole() {
            return self.emit_integer_pair(
                IntegerOperator::Compare(relation),
                [left, right],
                Self::emit_whole,
            );
        } else if left.ty == Ty::Text {
            self.emit_text(left);
            self.emit_text(right);
            Op::Text(TextOp::Compare(relation))
        } else if left.ty.is_wide() || right.ty.is_wide() {
            self.emit_number(left);
            self.emit_number(right);
            Op::Number(NumberOp::Compare(relation))
        } else {
            self.emit_real(left);
            self.emit(Op::PushReal);
            self.emit_real(right);
            Op::CompareReals(relation)
        };
        self.emit(op);
    }

    /// Converts to single, and drops any residue.
    pub fn emit_real(&mut self, expr: Expr<D>) {
        let op = match expr.real_operand() {
            Some(Operand::Constant(value)) => Op::SetReal(value),
            Some(Operand::Variable(address)) => Op::LoadReal(address),
            None if expr.ty.is_exact_whole() => {
                self.emit_whole(expr);
                Op::IntegerToReal
            }
            None if expr.needs_full_numbers() => {
                self.emit_full(expr);
                Op::NumberToReal
            }
            None => match expr.node {
                Node::Load(target) => self.emit_load(target, Op::LoadRealAt, Op::PopReal),
                Node::Call(arguments, action) => {
                    self.emit_call(arguments, action);
                    Op::PopReal
                }
                Node::Convert(_, inner) => return self.emit_real(*inner),
                Node::Unary(unary, inner) => {
                    self.emit_real(*inner);
                    Op::RealUnary(unary)
                }
                Node::Apply(function, inner) => {
                    self.emit_real(*inner);
                    Op::Apply(function)
                }
                Node::Arithmetic(operator, operands) => self.emit_real_pair(operator, *operands),
                _ => unreachable!("such a node is never a single"),
            },
        };
        self.emit(op);
    }

    /// Emits the operands, and gives the instruction that combines them.
    fn emit_real_pair(&mut self, operator: Operator, [left, right]: [Expr<D>; 2]) -> Op<RealOf<D>> {
        self.emit_real(left);
        match right.real_operand() {
            Some(Operand::Constant(value)) => Op::RealConstant(operator, value),
            Some(Operand::Variable(address)) => Op::RealVariable(operator, address),
            None => {
                self.emit(Op::PushReal);
                self.emit_real(right);
                Op::RealStack(operator)
            }
        }
    }

    /// Keeps the value's type and residue.
    pub fn emit_number(&mut self, expr: Expr<D>) {
        let op = if matches!(expr.node, Node::Constant(_)) {
            return self.emit_full(expr);
        } else if expr.ty == Ty::Integer || matches!(expr.node, Node::Integers(..)) {
            self.emit_whole(expr);
            Op::IntegerToNumber
        } else if expr.ty == Ty::Single && !expr.needs_full_numbers() && !expr.may_have_residue() {
            self.emit_real(expr);
            Op::RealToNumber
        } else {
            return self.emit_full(expr);
        };
        self.emit(op);
    }

    /// Computes the topmost node on full numbers.
    fn emit_full(&mut self, expr: Expr<D>) {
        let mut after = |inner: Box<Expr<D>>, op: NumberOp| {
            self.emit_number(*inner);
            op
        };
        let op = match expr.node {
            Node::Unary(unary, inner) => after(inner, NumberOp::Unary(unary)),
            Node::Convert(kind, inner) => after(inner, NumberOp::Convert(kind)),
            Node::Apply(function, inner) => after(inner, NumberOp::Apply(function)),
            Node::Arithmetic(operator, operands) => {
                for operand in *operands {
                    self.emit_number(operand);
                }
                NumberOp::Operate(operator)
            }
            Node::Constant(number) => {
                self.vm.code.constants.push(number);
                NumberOp::Constant(self.vm.code.constants.len() as u32 - 1)
            }
            Node::Load(target) if target.is_missing() => return self.emit_load_by_name(target.name),
            Node::Load(target) => {
                self.emit_place(target);
                NumberOp::LoadAt(Kind::Double)
            }
            Node::Call(arguments, action) => return self.emit_call(arguments, action),
            _ => unreachable!("such a node is an integer or a string"),
        };
        self.emit(Op::Number(op));
    }

    /// Leaves a string on the stack of strings.
    pub fn emit_text(&mut self, expr: Expr<D>) {
        let op = match expr.node {
            Node::Literal { address, length } => {
                Op::Text(TextOp::Literal { address: address as u32, length })
            }
            Node::Load(Target { address: Some(address), .. }) => Op::LoadText(address as u32),
            Node::Load(target) if target.is_missing() => return self.emit_load_by_name(target.name),
            Node::Load(target) => {
                self.emit_place(target);
                Op::LoadTextAt
            }
            Node::Join(operands) => {
                for operand in *operands {
                    self.emit_text(operand);
                }
                Op::Text(TextOp::Join)
            }
            Node::Call(arguments, action) => return self.emit_call(arguments, action),
            _ => unreachable!("such a node is never a string"),
        };
        self.emit(op);
    }

    /// Emits the arguments of a function, and then its action.
    fn emit_call(&mut self, arguments: Vec<Argument<D>>, action: Action<D>) {
        for argument in arguments {
            self.emit_argument(argument);
        }
        self.emit_action(action);
    }

    /// Finds an element or a missing variable, and gives whichever instruction then brings it to the accumulator.
    fn emit_load(&mut self, target: Target<D>, load_at: Op<RealOf<D>>, pop: Op<RealOf<D>>) -> Op<RealOf<D>> {
        if target.is_missing() {
            self.emit_load_by_name(target.name);
            return pop;
        }
        self.emit_place(target);
        load_at
    }

    /// Reading a variable does not make it, so one that is missing now may still be missing then.
    fn emit_load_by_name(&mut self, name: Name) {
        self.emit_action(Rc::new(move |vm| {
            let address = vm.find_variable(&name).0;
            if address.is_some() {
                vm.code.count_search();
            }
            let Type::Number(kind) = name.ty else {
                return Ok(vm.push_text(address.map_or(Text::EMPTY, |address| vm.load_text(address)))?);
            };
            vm.return_number(
                address.map_or(Arithmetic::from_integer(0), |address| vm.load_number(address, kind)),
                kind,
            )
        }));
    }

    /// Leaves a target's address in the integer accumulator.
    ///
    /// With arrays found by name instead of by slot, `sieve` and `sort` take five times the instructions.
    fn emit_place(&mut self, Target { name, subscripts, address }: Target<D>) {
        let rank = subscripts.len();
        for (index, subscript) in subscripts.into_iter().enumerate() {
            self.emit_integer(subscript);
            if index + 1 < rank || rank > 2 {
                self.emit(Op::PushInteger);
            }
        }
        let op = match (address, rank) {
            (Some(address), _) => Op::SetInteger(address as i32),
            (None, 1) => Op::Element(self.vm.array_slot(&name, rank)),
            (None, 2) => Op::MatrixElement(self.vm.array_slot(&name, rank)),
            (None, _) => {
                self.emit_action(Rc::new(move |vm| {
                    let address = vm.place_by_name(&name, rank)?;
                    vm.return_integer(address as i32)
                }));
                Op::PopInteger
            }
        };
        self.emit(op);
    }
}

impl<D: Dialect> Target<D> {
    /// Whether it is a simple variable that did not exist when it was parsed.
    pub fn is_missing(&self) -> bool {
        self.address.is_none() && self.subscripts.is_empty()
    }
}

impl<D: Dialect> Vm<D> {
    /// The address of a simple variable, or of the element whose `rank` subscripts are on the stack.
    pub fn place_by_name(&mut self, name: &Name, rank: usize) -> Result<usize, crate::engine::Error> {
        if rank > 0 {
            let subscripts = self.integers.split_off(self.integers.len() - rank);
            return self.element(name, &subscripts);
        }
        let Some(address) = self.find_variable(name).0 else { return self.ensure_variable(name) };
        self.code.count_search();
        Ok(address)
    }
}
