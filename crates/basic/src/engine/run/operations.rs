//! The instructions on full numbers and on strings.

use numbers::{Arithmetic, Kind, Real};

use crate::engine::code::{NumberOp, TextOp};
use crate::engine::{Dialect, Error, Text, Unary, Vm};

impl<D: Dialect> Vm<D> {
    /// An integer if it fits, and otherwise a single.
    #[inline]
    pub fn whole_number(value: i32) -> D::Number {
        i16::try_from(value)
            .map_or_else(|_| Arithmetic::from_real(Real::from_integer(value)), Arithmetic::from_integer)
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
                let number = self.pop_number();
                self.convert(number, kind)?
            }
        };
        self.numbers.push(result);
        Ok(integer)
    }

    /// Takes and gives the integer accumulator.
    #[inline(always)]
    pub(super) fn text_operation(&mut self, op: TextOp, integer: i32) -> Result<i32, Error> {
        match op {
            TextOp::Literal { address, length } => {
                self.push_text(Text { address, length, temporary: true })?
            }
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
