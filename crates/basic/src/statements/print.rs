//! `PRINT` without `USING`.

use numbers::Arithmetic;

use crate::engine::{
    ArgType, Argument, Channel, Compiled, Compiler, Dialect, Keyword, PrintItem, RunResult, Ty, Vm, Work,
};

/// Where a `PRINT` writes.
#[derive(Debug, Clone, Copy)]
pub enum Destination {
    Fixed(Channel),
    /// Whatever an earlier action of the statement has put in [`Vm::channel`].
    Chosen,
}

impl Destination {
    #[inline]
    pub fn channel<D: Dialect>(self, vm: &Vm<D>) -> Channel {
        if let Self::Fixed(channel) = self { channel } else { vm.channel() }
    }
}

/// Compiles the items of a `PRINT`, of which a final `TAB` or `SPC` holds the line open. It stops at a `USING`.
pub fn items<D: Dialect>(c: &mut Compiler<D>, to: Destination) -> Compiled<D> {
    items_and_ending(c, to, None)
}

/// The same, where `after_spacing` follows a final `TAB` or `SPC`.
pub fn items_and_ending<D: Dialect>(
    c: &mut Compiler<D>,
    to: Destination,
    after_spacing: Option<PrintItem<'static>>,
) -> Compiled<D> {
    c.set_stack_use(D::RULES.stack.print_item);
    let mut ending = Some(PrintItem::Newline);
    while !c.at_end() {
        if c.sees(Keyword::Using) {
            return Ok(());
        }
        ending = None;
        if c.accept(b',') {
            c.act(move |vm| vm.print(to.channel(vm), PrintItem::Comma))?;
        } else if c.accept(Keyword::TabParen) {
            spacing(c, to, D::RULES.tab, PrintItem::Tab)?;
            ending = after_spacing;
        } else if c.accept(Keyword::SpcParen) {
            spacing(c, to, D::RULES.spc, PrintItem::Spaces)?;
            ending = after_spacing;
        } else if !c.accept(b';') {
            value(c, to)?;
            ending = Some(PrintItem::End);
        }
    }
    let Some(ending) = ending else { return Ok(()) };
    c.act(move |vm| vm.print(to.channel(vm), ending))
}

/// Compiles the rest of a `TAB(` or `SPC(`.
fn spacing<D: Dialect>(
    c: &mut Compiler<D>,
    to: Destination,
    arg_type: ArgType,
    item: fn(i32) -> PrintItem<'static>,
) -> Compiled<D> {
    c.charge(Work::PrintItem { using: false });
    c.push(arg_type)?;
    c.expect(b')')?;
    c.act(move |vm| {
        let amount = vm.pop_integer();
        vm.print(to.channel(vm), item(amount))
    })
}

/// Compiles an expression that is printed.
fn value<D: Dialect>(c: &mut Compiler<D>, to: Destination) -> Compiled<D> {
    c.charge(Work::PrintItem { using: false });
    let value = c.expression()?;
    let is_text = value.ty == Ty::Text;
    c.push_argument(Argument::as_is(value));
    c.act(move |vm| print_value(vm, to.channel(vm), is_text))
}

/// Prints the string or number on top of its stack.
fn print_value<D: Dialect>(vm: &mut Vm<D>, channel: Channel, is_text: bool) -> RunResult {
    let mut bytes = vm.take_text_buffer();
    bytes.clear();
    if is_text {
        let text = vm.pop_text();
        bytes.extend_from_slice(vm.bytes_of(text));
        vm.queue_print_item(channel, PrintItem::Text(&bytes));
    } else {
        let number = vm.pop_number();
        vm.dialect.format(number, &mut bytes);
        vm.charge(Work::Format(&bytes, number.kind()));
        vm.queue_print_item(channel, PrintItem::Number(&bytes));
    }
    vm.return_text_buffer(bytes);
    vm.flush()
}
