//! Microsoft's `PRINT USING`.

use numbers::Arithmetic;
use numbers::using::{FormatField, Piece, Style};

use super::print::Destination;
use crate::engine::{
    ArgType, Argument, Channel, Compiled, Compiler, Dialect, Error, PrintItem, RunResult, Ty, Vm, Work,
};

/// Compiles what follows `USING`.
pub fn print_using<D>(c: &mut Compiler<D>, to: Destination, style: fn(&D) -> Style) -> Compiled<D>
where
    D: Dialect<Number: FormatField>,
{
    c.push(ArgType::Text)?;
    c.expect(b';')?;
    // The format stays pending to the end, and so takes string space while the values are worked out.
    c.act(move |vm| {
        let format = vm.bytes_of(vm.pending_text(0)).to_vec();
        let style = style(&vm.dialect);
        vm.template().set(&format, style);
        Ok(())
    })?;
    c.set_stack_use(D::RULES.stack.using_item);
    if c.at_end() && D::RULES.unfilled_field_ends_line {
        c.act(move |vm| vm.perform(move |vm| print_text(vm, to.channel(vm), false)))?;
        return c.act(move |vm| finish(vm, to.channel(vm), false));
    }
    let held = loop {
        c.act(move |vm| vm.perform(move |vm| print_text(vm, to.channel(vm), true)))?;
        c.charge(Work::PrintItem { using: true });
        let value = c.expression()?;
        let is_text = value.ty == Ty::Text;
        c.push_argument(Argument::as_is(value));
        c.act(move |vm| print_field(vm, to.channel(vm), is_text))?;
        let separated = c.accept(b';') || c.accept(b',');
        if !separated || c.at_end() {
            break separated;
        }
    };
    c.expect_end()?;
    c.act(move |vm| vm.perform(move |vm| print_text(vm, to.channel(vm), false)))?;
    c.act(move |vm| finish(vm, to.channel(vm), held))
}

/// Gives up the format, and ends the line unless a separator has `held` it open.
fn finish<D: Dialect>(vm: &mut Vm<D>, channel: Channel, held: bool) -> RunResult {
    vm.pop_text();
    let ends_anyway = D::RULES.unfilled_field_ends_line && vm.template().peek().is_some();
    vm.print(channel, PrintItem::EndOfUsing { held: held && !ends_anyway })
}

/// Prints the format's text up to the next field. With `value_waits` the format starts again at its end.
fn print_text<D: Dialect>(vm: &mut Vm<D>, channel: Channel, value_waits: bool) -> RunResult {
    loop {
        match vm.template().peek() {
            Some(Piece::Text(byte)) => {
                vm.template().advance();
                vm.queue(channel, &[byte]);
            }
            None if value_waits && !vm.template().has_field() => {
                return vm.flush().and(Err(Error::IllegalCall.into()));
            }
            None if value_waits => vm.template().rewind(),
            _ => return vm.flush(),
        }
    }
}

/// Prints the value on top of its stack in the format's next field.
fn print_field<D: Dialect<Number: FormatField>>(
    vm: &mut Vm<D>,
    channel: Channel,
    is_text: bool,
) -> RunResult {
    let mut bytes = Vec::new();
    let options_reset = vm.template().take_options_reset();
    match vm.template().peek() {
        Some(Piece::String(field)) if is_text => {
            let value = vm.pending_text(0);
            field.format(vm.bytes_of(value), &mut bytes);
            // Recorded: what is shown is first cut out as by `LEFT$`, for which there must be room.
            if D::RULES.whole_field_copies || !field.is_whole() {
                vm.slice_text(0, bytes.len().min(value.length.into()))?;
            }
            vm.pop_text();
        }
        Some(Piece::Number(field)) if D::RULES.field_checked_first && field.is_too_wide() => {
            return Err(Error::IllegalCall.into());
        }
        Some(Piece::Number(field)) if !is_text => {
            let number = vm.pop_number();
            let field = if options_reset { field.without_options() } else { field };
            number.format_field(&field, &mut bytes)?;
            vm.charge(Work::Format(&bytes, number.kind()));
        }
        _ => return Err(Error::TypeMismatch.into()),
    }
    vm.template().advance();
    vm.queue(channel, &bytes);
    vm.flush()
}
