//! Expressions, with the types that can be told from their text.

use std::rc::Rc;

use numbers::{Arithmetic, Function, Kind, Operator};

use super::{ArgType, Argument};
use crate::engine::{
    Action, Address, Dialect, IntegerOperator, Name, Numbers, Relation, RunResult, Type, Vm,
};

/// Up to this size, whole numbers are the same in a single as in a host integer.
const EXACT: u32 = 1 << 24;

/// What is known of a value before it is computed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Ty {
    Integer,
    /// Arithmetic on integers, which gives a single if it overflows. Its size is at most `bound`.
    Whole {
        bound: u32,
    },
    Single,
    Double,
    /// A number whose type shows only at run time.
    Any,
    Text,
}

impl From<Type> for Ty {
    fn from(ty: Type) -> Self {
        match ty {
            Type::Number(Kind::Integer) => Self::Integer,
            Type::Number(Kind::Single) => Self::Single,
            Type::Number(Kind::Double) => Self::Double,
            Type::Text => Self::Text,
        }
    }
}

impl Ty {
    /// The type that such a number usually has.
    pub fn kind(self) -> Kind {
        match self {
            Self::Integer | Self::Whole { .. } | Self::Text => Kind::Integer,
            Self::Single => Kind::Single,
            Self::Double | Self::Any => Kind::Double,
        }
    }

    /// Whether host integers give the same value as the original's arithmetic.
    pub fn is_exact_whole(self) -> bool {
        matches!(self, Self::Integer | Self::Whole { bound: ..=EXACT })
    }

    /// Whether the value cannot be held in the real accumulator.
    pub fn is_wide(self) -> bool {
        matches!(self, Self::Double | Self::Any)
    }
}

/// An operation that keeps its operand's type.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Unary {
    Negate,
    Abs,
    Floor,
    Truncate,
}

/// A variable or an element of an array.
pub struct Target<D: Numbers> {
    pub name: Name,
    pub subscripts: Vec<Expr<D>>,
    /// Where a simple variable's value is, if it exists already.
    pub address: Option<Address>,
}

/// What an expression does.
pub enum Node<D: Numbers> {
    Constant(D::Number),
    Literal {
        address: Address,
        length: u8,
    },
    Load(Target<D>),
    /// The address of a target, which is made if need be.
    Place(Target<D>),
    Unary(Unary, Box<Expr<D>>),
    Convert(Kind, Box<Expr<D>>),
    Apply(Function, Box<Expr<D>>),
    Arithmetic(Operator, Box<[Expr<D>; 2]>),
    /// An operation on operands that are made integers first.
    Integers(IntegerOperator, Box<[Expr<D>; 2]>),
    Compare(Relation, Box<[Expr<D>; 2]>),
    Join(Box<[Expr<D>; 2]>),
    /// The action leaves its result on the stack for the expression's type.
    Call(Vec<Argument<D>>, Action<D>),
}

/// An expression and its type.
pub struct Expr<D: Numbers> {
    pub ty: Ty,
    pub node: Node<D>,
}

impl<D: Dialect> Expr<D> {
    pub fn constant(number: D::Number) -> Self {
        Self { ty: Type::Number(number.kind()).into(), node: Node::Constant(number) }
    }

    pub fn integer(value: i16) -> Self {
        Self { ty: Ty::Integer, node: Node::Constant(Arithmetic::from_integer(value)) }
    }

    /// A function. An integer result goes on `integers`, a single on `reals`, any other number on `numbers`.
    pub fn call(
        ty: Ty,
        arguments: Vec<Argument<D>>,
        action: impl Fn(&mut Vm<D>) -> RunResult + 'static,
    ) -> Self {
        Self { ty, node: Node::Call(arguments, Rc::new(action)) }
    }

    /// The address of a target, as an argument.
    pub fn place(target: Target<D>) -> Argument<D> {
        Argument {
            expr: Some(Self { ty: Ty::Integer, node: Node::Place(target) }),
            arg_type: ArgType::Integer,
        }
    }

    /// The expression, converted to `kind`.
    pub fn converted(self, kind: Kind) -> Self {
        Self { ty: Type::Number(kind).into(), node: Node::Convert(kind, Box::new(self)) }
    }

    /// Applies a unary operation. A negated constant becomes a constant.
    pub fn unary(self, unary: Unary) -> Self {
        let ty = match (self.bound(), unary) {
            (Some(bound), Unary::Negate | Unary::Abs) => Ty::Whole { bound },
            _ => self.ty,
        };
        match self.node {
            Node::Constant(number) if unary == Unary::Negate => Self::constant(number.negated()),
            _ => Self { ty, node: Node::Unary(unary, Box::new(self)) },
        }
    }

    /// Combines two numbers, and works out the type of the result.
    pub fn arithmetic(self, operator: Operator, right: Self) -> Self {
        let ty = match (operator, self.bound(), right.bound()) {
            (Operator::Power, ..) => Ty::Single,
            (Operator::Add | Operator::Subtract, Some(a), Some(b)) => {
                Ty::Whole { bound: a.saturating_add(b) }
            }
            (Operator::Multiply, Some(a), Some(b)) => Ty::Whole { bound: a.max(1).saturating_mul(b.max(1)) },
            _ if self.ty == Ty::Double || right.ty == Ty::Double => Ty::Double,
            _ if self.ty == Ty::Any || right.ty == Ty::Any => Ty::Any,
            _ => Ty::Single,
        };
        Self { ty, node: Node::Arithmetic(operator, Box::new([self, right])) }
    }

    /// Combines two operands that are made integers first.
    pub fn integers(self, operator: IntegerOperator, right: Self) -> Self {
        let ty =
            if operator == IntegerOperator::Quotient { Ty::Whole { bound: 1 << 15 } } else { Ty::Integer };
        Self { ty, node: Node::Integers(operator, Box::new([self, right])) }
    }

    pub fn compare(self, relation: Relation, right: Self) -> Self {
        Self { ty: Ty::Integer, node: Node::Compare(relation, Box::new([self, right])) }
    }

    /// The greatest size of a value that is made from integers alone.
    fn bound(&self) -> Option<u32> {
        match (self.ty, &self.node) {
            (Ty::Integer, Node::Constant(number)) => number.to_integer().ok().map(i32::unsigned_abs),
            (Ty::Integer, _) => Some(1 << 15),
            (Ty::Whole { bound }, _) => Some(bound),
            _ => None,
        }
    }

    /// Whether the value may carry a residue.
    pub(super) fn may_have_residue(&self) -> bool {
        D::Number::HAS_RESIDUE
            && !self.ty.is_exact_whole()
            && match &self.node {
                Node::Constant(number) => number.has_residue(),
                Node::Arithmetic(operator, _) => matches!(operator, Operator::Add | Operator::Subtract),
                Node::Unary(_, inner) | Node::Convert(_, inner) | Node::Apply(Function::Sin, inner) => {
                    inner.may_have_residue()
                }
                Node::Call(..) => self.ty == Ty::Any,
                _ => false,
            }
    }

    /// Whether this node's value can be had only from numbers that carry their type and residue.
    pub(super) fn needs_full_numbers(&self) -> bool {
        self.ty.is_wide()
            || match &self.node {
                Node::Arithmetic(Operator::Add | Operator::Subtract, operands) => {
                    operands[0].ty != Ty::Integer && operands[1].may_have_residue()
                }
                Node::Apply(Function::Cos, inner) => inner.may_have_residue(),
                _ => false,
            }
    }
}
