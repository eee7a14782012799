//! Printing and asking, where BASIC-80 adds to what the dialects share.

use std::rc::Rc;

use hardware::qx10::Terminal;
use media::Country;
use numbers::Arithmetic;
use numbers::using::Style;

use super::dialect::Qx10;
use super::files::sequential;
use crate::engine::{
    Argument, Channel, Compiled, Compiler, Error, Keyword, Parse, PrintItem, RunResult, Ty, Type, Vm, Work,
};
use crate::statements::items::VariableList;
use crate::statements::print::{self, Destination};
use crate::statements::{input, items, using};

/// The file that a `PRINT` or `WRITE` names, or else the console.
pub fn destination(c: &mut Compiler<Qx10>) -> Parse<Qx10, Destination> {
    if !c.accept(b'#') {
        return Ok(Destination::Fixed(Channel::Console));
    }
    sequential::choose_output(c).map(|()| Destination::Chosen)
}

/// Recorded: `USING` may come after other items.
pub fn print(c: &mut Compiler<Qx10>, to: Destination) -> Compiled<Qx10> {
    print::items(c, to)?;
    if !c.accept(Keyword::Using) {
        return Ok(());
    }
    using::print_using(c, to, |qx10| Style::Epson {
        currency: qx10.currency.unwrap_or(currency(&qx10.board.terminal)),
    })
}

/// The code that the country shows as its currency symbol.
fn currency(terminal: &Terminal) -> u8 {
    if matches!(terminal.country, Country::England | Country::Spain) { b'#' } else { b'$' }
}

pub fn write(c: &mut Compiler<Qx10>, to: Destination) -> Compiled<Qx10> {
    let mut more = !c.at_end();
    while more {
        c.charge(Work::PrintItem { using: false });
        let value = c.expression()?;
        let is_text = value.ty == Ty::Text;
        c.push_argument(Argument::as_is(value));
        more = c.accept(b',') || c.accept(b';');
        c.act(move |vm| write_value(vm, to.channel(vm), is_text, more))?;
    }
    c.finish(move |vm| {
        let channel = to.channel(vm);
        vm.queue(channel, &sequential::padding(&vm.dialect, channel));
        vm.print(channel, PrintItem::End)
    })
}

/// Prints one item of a `WRITE`, with a comma if `more` follow.
fn write_value(vm: &mut Vm<Qx10>, channel: Channel, is_text: bool, more: bool) -> RunResult {
    let mut bytes = Vec::new();
    if is_text {
        bytes = [b"\"", &vm.pop_bytes()[..], b"\""].concat();
    } else {
        let number = vm.pop_number();
        number.format(&mut bytes);
        vm.charge(Work::Format(&bytes, number.kind()));
    }
    if more {
        bytes.push(b',');
    }
    vm.queue(channel, &bytes);
    vm.flush()
}

/// Says for the reply that follows whether its RETURN leaves the line open.
fn keep_line(c: &mut Compiler<Qx10>, kept: bool) -> Compiled<Qx10> {
    c.act(move |vm| {
        vm.dialect.console.reply_keeps_line = kept;
        Ok(())
    })
}

pub fn input(c: &mut Compiler<Qx10>) -> Compiled<Qx10> {
    let kept = c.accept(b';');
    keep_line(c, kept)?;
    let prompt = input::prompt(c, b"? ")?;
    items::item_list(c, move |vm, mut list| {
        // Recorded: a mistake after a variable shows before the item for that variable is looked at.
        if let (Some(mistake), Some((_, before))) = (list.mistake, list.names.split_last()) {
            list = Rc::new(VariableList { names: before.to_vec(), mistake: Some(mistake) });
        }
        input::ask_for_items(vm, prompt.clone(), list)
    })
}

/// Recorded: a variable that is no string is refused after the prompt, before anything is read.
pub fn line_input(c: &mut Compiler<Qx10>) -> Compiled<Qx10> {
    let from_file = c.accept(b'#');
    if from_file {
        sequential::choose_input(c)?;
    } else {
        let kept = c.accept(b';');
        keep_line(c, kept)?;
        let prompt = input::prompt(c, b"")?;
        c.act(move |vm| {
            vm.say(&prompt);
            Ok(())
        })?;
    }
    let start = c.next_start();
    let target = c.target()?;
    if target.name.ty != Type::Text {
        return Err(c.failure_since(start, Error::TypeMismatch));
    }
    items::push_item_place(c, target);
    if from_file {
        c.act(sequential::queue_line)?;
    } else {
        c.act(|vm| input::ask_for_line(vm, Rc::default()))?;
    }
    items::store_in_place(c, Type::Text)
}

pub fn randomize(c: &mut Compiler<Qx10>) -> Compiled<Qx10> {
    keep_line(c, false)?;
    input::randomize(c, "Random number seed (-32768 to 32767)? ", |qx10, seed| qx10.random.randomize(seed))
}
