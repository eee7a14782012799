//! Reading the variables and arrays for a debugger.

use std::ops::Range;

use hardware::debug::{Binding, Group, Value};
use numbers::{Arithmetic, Kind};

use super::Inspect;
use crate::engine::{Address, Bounds, Loop, RealOf, Type, Vm};

/// An array as it lies in RAM.
struct Array {
    name: String,
    ty: Type,
    first: Address,
    /// The number of subscripts in each dimension.
    counts: Vec<usize>,
}

fn type_name(ty: Type) -> &'static str {
    match ty {
        Type::Number(Kind::Integer) => "integer",
        Type::Number(Kind::Single) => "single",
        Type::Number(Kind::Double) => "double",
        Type::Text => "string",
    }
}

impl<D: Inspect> Vm<D> {
    /// The name in a header. Its type is marked, unless it is a single and that is the default.
    fn spelling(&self, header: Range<Address>, ty: Type) -> String {
        let letters = D::letters(&self.dialect.ram()[header]).into_iter().map(|letter| letter & 0x7F);
        let mut name: String = letters.filter(u8::is_ascii_graphic).map(char::from).collect();
        match ty {
            Type::Text => name.push('$'),
            Type::INTEGER => name.push('%'),
            Type::DOUBLE => name.push('#'),
            Type::SINGLE if !name.is_empty() && self.name(name.as_bytes(), false).ty != ty => name.push('!'),
            Type::SINGLE => {}
        }
        name
    }

    pub(super) fn number_value(&self, number: D::Number) -> Value {
        Value::Number {
            text: Self::digits(number),
            is_true: number.compare(Arithmetic::from_integer(0)).is_ne(),
        }
    }

    /// All the digits, whatever the program has chosen for its own output.
    fn digits(number: D::Number) -> String {
        let mut text = Vec::new();
        number.format(&mut text);
        String::from_utf8_lossy(text.trim_ascii()).into_owned()
    }

    fn value_at(&self, place: Address, ty: Type) -> Value {
        match ty {
            Type::Number(kind) => self.number_value(self.load_number(place, kind)),
            Type::Text => Value::Text(self.bytes_of(self.load_text(place)).to_vec()),
        }
    }

    /// The arrays whose shape agrees with their size.
    fn whole_arrays(&self) -> impl Iterator<Item = Array> {
        self.arrays().filter_map(|entry| {
            let (elements, word) = (self.elements_of(entry), D::LAYOUT.word);
            let rank = elements.start.checked_sub(entry.body + word + D::LAYOUT.rank_size)? / word;
            let counts: Vec<_> =
                (1..=rank).map(|dimension| self.word(elements.start - word * dimension)).collect();
            let bytes = counts.iter().copied().fold(Self::size_of(entry.ty), usize::saturating_mul);
            let name = self.spelling(entry.start..entry.body, entry.ty);
            (1..=elements.len()).contains(&bytes).then_some(Array {
                name,
                ty: entry.ty,
                first: elements.start,
                counts,
            })
        })
    }

    fn array_value(&self, array: &Array) -> Value {
        let base = usize::from(self.option_base.unwrap_or(0));
        let bounds: Vec<_> = array.counts.iter().map(|count| (base + count - 1).to_string()).collect();
        Value::Group {
            summary: format!("DIM {}({})", array.name, bounds.join(",")),
            group: Group::Array(array.name.clone()),
            count: array.counts.iter().product(),
        }
    }

    /// The array that an expression such as `A()` names. So does a bare name, if no simple variable has it.
    pub(super) fn whole_array(&self, expression: &[u8]) -> Option<Value> {
        let expression = expression.trim_ascii();
        let spelling = expression.strip_suffix(b"()").unwrap_or(expression);
        let letters = spelling.strip_suffix(b"$").or(spelling.strip_suffix(b"%")).unwrap_or(spelling);
        let letters = letters.strip_suffix(b"#").or(letters.strip_suffix(b"!")).unwrap_or(letters);
        if !letters.first()?.is_ascii_alphabetic() || !letters.iter().all(u8::is_ascii_alphanumeric) {
            return None;
        }
        let name = self.name(spelling, false);
        if spelling == expression && self.find_variable(&name).0.is_some() {
            return None;
        }
        let first = self.array_elements(&name)?.start;
        self.whole_arrays().find(|array| array.first == first).map(|array| self.array_value(&array))
    }

    /// The simple variables and the arrays, by name.
    pub(super) fn all_bindings(&self) -> Vec<Binding> {
        let simple = self
            .variables()
            .filter(|entry| !D::is_function(&self.dialect.ram()[entry.start..]))
            .map(|entry| {
                let name = self.spelling(entry.start..entry.body, entry.ty);
                Binding::new(name, type_name(entry.ty), self.value_at(entry.body, entry.ty))
            });
        let arrays = self.whole_arrays().map(|array| {
            Binding::new(format!("{}()", array.name), type_name(array.ty), self.array_value(&array))
        });
        let mut bindings: Vec<_> = simple.chain(arrays).collect();
        bindings.sort_by(|left, right| left.name.cmp(&right.name));
        bindings
    }

    /// Some elements, counted with the last subscript changing fastest. In RAM it is the first that does.
    pub(super) fn element_bindings(&self, name: &str, range: Range<usize>) -> Vec<Binding> {
        let Some(array) = self.whole_arrays().find(|array| array.name == name) else { return Vec::new() };
        let base = usize::from(self.option_base.unwrap_or(0));
        let element = |mut rest: usize| {
            let (mut index, mut subscripts) = (0, Vec::new());
            for &count in array.counts.iter().rev() {
                index = index * count + rest % count;
                subscripts.insert(0, (base + rest % count).to_string());
                rest /= count;
            }
            let value = self.value_at(array.first + index * Self::size_of(array.ty), array.ty);
            Binding::new(format!("{name}({})", subscripts.join(",")), type_name(array.ty), value)
        };
        (range.start..range.end.min(array.counts.iter().product())).map(element).collect()
    }

    /// Such as `FOR I=3 TO 10`, with the value that the variable has now.
    pub(super) fn describe_loop(&self, open: &Loop<RealOf<D>>) -> String {
        let Some(entry) = self.variables().find(|entry| entry.body == open.variable as usize) else {
            return "FOR".to_owned();
        };
        let (kind, limit, step) = match open.bounds {
            Bounds::Integer { limit, step } => {
                (Kind::Integer, Self::whole_number(limit), Self::whole_number(step))
            }
            Bounds::Real { limit, step } => {
                (Kind::Single, Arithmetic::from_real(limit), Arithmetic::from_real(step))
            }
        };
        let name = self.spelling(entry.start..entry.body, entry.ty);
        let [value, limit, step] = [self.load_number(entry.body, kind), limit, step].map(Self::digits);
        let step = if step == "1" { String::new() } else { format!(" STEP {step}") };
        format!("FOR {name}={value} TO {limit}{step}")
    }
}
