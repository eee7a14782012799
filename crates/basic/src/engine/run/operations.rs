//! What the instructions on numbers, variables and strings do.

use numbers::{Arithmetic, Fault, Kind, Operator, Real};

use crate::engine::code::{IntegerOperator, NumberOp, TextOp};
use crate::engine::{Dialect, Error, RealOf, Text, Unary, Vm};

#[inline(always)]
pub fn integer_operation<D: Dialect>(operator: IntegerOperator, left: i32, right: i32) -> Result<i32, Error> {
    Ok(match operator {
        IntegerOperator::Add => left + right,
        IntegerOperator::Subtract => left - right,
        IntegerOperator::Multiply => left * right,
        IntegerOperator::Quotient => left.checked_div(right).ok_or(Error::DivisionByZero)?,
        IntegerOperator::Remainder => left.checked_rem(right).ok_or(Error::DivisionByZero)?,
        IntegerOperator::And => left & right,
        IntegerOperator::Or => left | right,
        IntegerOperator::Xor => left ^ right,
        IntegerOperator::Eqv => !(left ^ right),
        IntegerOperator::Imp => !left | right,
        IntegerOperator::Compare(relation) => {
            i32::from(relation.holds_between(left, right)) * D::RULES.truth()
        }
    })
}

#[inline(always)]
pub fn real_operation<R: Real>(operator: Operator, left: R, right: R) -> Result<R, Fault> {
    match operator {
        Operator::Add => left.plus(right),
        Operator::Subtract => left.minus(right),
        Operator::Multiply => left.times(right),
        Operator::Divide => left.over(right),
        Operator::Power => left.power(right),
    }
}

#[inline(always)]
pub fn real_unary<R: Real>(unary: Unary, value: R) -> R {
    match unary {
        Unary::Negate => value.negated(),
        Unary::Abs => value.abs(),
        Unary::Floor => value.floor(),
        Unary::Truncate => value.truncated(),
    }
}

impl<D: Dialect> Vm<D> {
    #[inline(always)]
    pub(super) fn load_integer(&self, address: u32) -> i32 {
        (D::LAYOUT.read(&self.dialect.ram()[address as usize..address as usize + 2]) as i16).into()
    }

    #[inline(always)]
    pub(super) fn store_integer(&mut self, address: u32, value: i32) {
        D::LAYOUT.write(&mut self.dialect.ram_mut()[address as usize..address as usize + 2], value as usize);
    }

    #[inline(always)]
    pub fn load_real(&self, address: u32) -> RealOf<D> {
        Real::load(&self.dialect.ram()[address as usize..address as usize + RealOf::<D>::SIZE])
    }

    #[inline(always)]
    pub fn store_real(&mut self, address: u32, value: RealOf<D>) {
        value.store(&mut self.dialect.ram_mut()[address as usize..address as usize + RealOf::<D>::SIZE]);
    }

    /// An integer if it fits, and otherwise a single.
    #[inline]
    pub fn whole_number(value: i32) -> D::Number {
        i16::try_from(value)
            .map_or_else(|_| Arithmetic::from_real(Real::from_integer(value)), Arithmetic::from_integer)
    }

    #[inline(always)]
    pub(super) fn vector_element(&mut self, slot: u32, subscript: i32) -> Result<i32, Error> {
        let array = &self.code.arrays[slot as usize];
        let offset = subscript.wrapping_sub(array.base) as u32;
        if offset < array.counts[0] {
            Ok((array.first + offset * array.size) as i32)
        } else {
            self.element_by_slot(slot, &[subscript])
        }
    }

    #[inline(always)]
    pub(super) fn matrix_element(&mut self, slot: u32, first: i32, second: i32) -> Result<i32, Error> {
        let array = &self.code.arrays[slot as usize];
        let (row, column) = (first.wrapping_sub(array.base) as u32, second.wrapping_sub(array.base) as u32);
        if row < array.counts[0] && column < array.counts[1] {
            Ok((array.first + (column * array.counts[0] + row) * array.size) as i32)
        } else {
            self.element_by_slot(slot, &[first, second])
        }
    }

    /// Takes and gives the integer accumulator.
    #[inline(never)]
    pub(super) fn number_operation(&mut self, op: NumberOp, integer: i32) -> Result<i32, Error> {
        let result = match op {
            NumberOp::Constant(index) => self.code.constants[index as usize],
            NumberOp::LoadAt(kind) => self.load_number(integer as usize, kind),
            NumberOp::StoreAt(kind) => {
                let (number, place) = (self.pop_number(), self.pop_integer());
                return self.store_number(place as usize, kind, number).map(|()| integer);
            }
            NumberOp::Operate(operator) => {
                let (right, left) = (self.pop_number(), self.pop_number());
                self.recover(left.operate(operator, right), left.kind().max(right.kind()).max(Kind::Single))?
            }
            NumberOp::Compare(relation) => {
                let (right, left) = (self.pop_number(), self.pop_number());
                return Ok(i32::from(relation.holds(left.compare(right))) * D::RULES.truth());
            }
            NumberOp::Unary(Unary::Negate) => self.pop_number().negated(),
            NumberOp::Unary(Unary::Abs) => self.pop_number().abs(),
            NumberOp::Unary(Unary::Floor) => self.pop_number().floor(),
            NumberOp::Unary(Unary::Truncate) => self.pop_number().truncated(),
            NumberOp::Apply(function) => {
                let result = self.pop_number().apply(function);
                self.recover(result, Kind::Single)?
            }
            NumberOp::Convert(kind) => {
                let result = self.pop_number().convert(kind);
                self.recover(result, kind)?
            }
        };
        self.numbers.push(result);
        Ok(integer)
    }

    /// Takes and gives the integer accumulator.
    #[inline(never)]
    pub(super) fn text_operation(&mut self, op: TextOp, integer: i32) -> Result<i32, Error> {
        match op {
            TextOp::Literal { address, length } => {
                self.push_text(Text { address, length, temporary: true })?
            }
            TextOp::Load(place) => self.texts.push(D::load_text(self, place as usize)),
            TextOp::LoadAt => self.texts.push(D::load_text(self, integer as usize)),
            TextOp::Store(place) => D::store_text(self, place as usize)?,
            TextOp::StoreAt => {
                let place = self.pop_integer();
                D::store_text(self, place as usize)?;
            }
            TextOp::Join => self.join_texts()?,
            TextOp::Compare(relation) => {
                let (right, left) = (self.pop_text(), self.pop_text());
                return Ok(i32::from(relation.holds(self.bytes_of(left).cmp(self.bytes_of(right))))
                    * D::RULES.truth());
            }
        }
        Ok(integer)
    }
}
