//! `INPUT`, `LINE INPUT` and `READ`. Each variable is read in turn, and a string is cut to fit.

use std::rc::Rc;

use numbers::decimal::Decimal;
use numbers::{Arithmetic, Kind};

use super::channels::{self, Direction, Reader};
use super::dialect::Pt;
use super::errors;
use crate::engine::{
    Announcement, Channel, Compiled, Compiler, Devices, Error, Field, Item, Keyword, Name, Parse, RunResult,
    Source, Type, Vm,
};
use crate::statements::data::read_items;
use crate::statements::input::ask;
use crate::statements::items::{VariableList, microsoft_item, store_item};

const QUESTION: &[u8] = b"? ";

/// The number that is all of `text`, if it is one. It may still be too large.
fn whole_text_as_number(text: &[u8]) -> Option<Result<Decimal, Error>> {
    let parsed = Decimal::parse(text, Kind::Single);
    (parsed.length > 0 && parsed.length == text.len()).then(|| Ok(parsed.value?))
}

/// See [`Numbers::read_item`](crate::engine::Numbers::read_item). In `DATA` a bare number is no string.
pub fn read_item(text: &[u8], ty: Type, source: Source) -> Result<(Field<Decimal>, usize), Error> {
    let is_data = source == Source::Data;
    let (field, length) = microsoft_item(text, Type::Text, if is_data { b",:" } else { b"," })?;
    let Field::Text(range) = &field else { return Ok((field, length)) };
    let quoted = text[..range.start].ends_with(b"\"");
    if is_data && quoted && range.end == text.len() {
        return Err(errors::MISSING_QUOTE);
    }
    match (whole_text_as_number(&text[range.clone()]).filter(|_| !quoted), ty) {
        (Some(number), Type::Number(_)) => Ok((Field::Number(Ok(number?)), length)),
        (number, Type::Text) if number.is_none() || !is_data => Ok((field, length)),
        _ => Err(Error::TypeMismatch),
    }
}

/// Compiles a variable that takes the item which `fill` queues for it.
fn read_variable(
    c: &mut Compiler<Pt>,
    fill: impl Fn(&mut Vm<Pt>, &Name) -> RunResult + 'static,
) -> Compiled<Pt> {
    let target = c.target()?;
    let name = target.name.clone();
    let is_text = name.ty == Type::Text;
    c.act(move |vm| fill(vm, &name))?;
    if is_text {
        c.act(cut_to_fit)?;
    }
    store_item(c, target)
}

/// Shortens the queued string to what `STRING=` allows.
fn cut_to_fit(vm: &mut Vm<Pt>) -> RunResult {
    let longest = vm.dialect.longest_string;
    match vm.first_item_mut() {
        Some(Item::Text(text)) => text.truncate(longest.into()),
        Some(Item::Literal(text)) => text.length = text.length.min(longest),
        _ => {}
    }
    Ok(())
}

pub fn read(c: &mut Compiler<Pt>) -> Compiled<Pt> {
    c.list(|c| {
        read_variable(c, |vm, name| {
            read_items(vm, Rc::new(VariableList { names: vec![name.clone()], mistake: None }))
        })
    })
}

/// Compiles the channel, and reads the prompt. Nothing is added to one that is given.
fn channel_and_prompt(c: &mut Compiler<Pt>, otherwise: &[u8]) -> Parse<Pt, Rc<[u8]>> {
    channels::choose(c, Direction::Input)?;
    if c.sees(Keyword::UnclosedQuote) {
        return c.fail(errors::MISSING_QUOTE);
    }
    let Some(range) = c.accept_literal() else { return Ok(otherwise.into()) };
    if !c.accept(b',') {
        c.expect(b';')?;
    }
    Ok(c.text()[range].into())
}

pub fn input(c: &mut Compiler<Pt>) -> Compiled<Pt> {
    let mut prompt = Some(channel_and_prompt(c, QUESTION)?);
    c.list(|c| {
        let prompt = prompt.take();
        read_variable(c, move |vm, name| match vm.channel() {
            Channel::File(number) => {
                let ty = name.ty;
                queue_from(vm, number, skipped_before(ty), move |reader| reader.item(ty))
            }
            _ => typed_item(vm, name.clone(), prompt.as_deref()),
        })
    })
}

/// Queues what `read` takes from a channel, once that has something besides `skipped`.
fn queue_from(
    vm: &mut Vm<Pt>,
    number: u8,
    skipped: &'static [u8],
    read: impl Fn(&mut Reader) -> Result<Item<Decimal>, Error> + 'static,
) -> RunResult {
    vm.perform(move |vm| {
        let Pt { channels, board, .. } = &mut vm.dialect;
        let item = read(channels.filled_reader(number, skipped, &mut board.io)?)?;
        vm.push_item(item);
        Ok(())
    })
}

/// What is passed over before an item of a file.
fn skipped_before(ty: Type) -> &'static [u8] {
    if ty == Type::Text { b" " } else { b" \n" }
}

/// Queues the next item of the reply, asking for as many replies as it takes. Only the first has a `prompt`.
fn typed_item(vm: &mut Vm<Pt>, name: Name, prompt: Option<&[u8]>) -> RunResult {
    match vm.dialect.unused_reply.take().filter(|_| prompt.is_none()) {
        Some(reply) if take_item(vm, &reply, &name) => return Ok(()),
        Some(_) => {}
        None => vm.say(prompt.unwrap_or(QUESTION)),
    }
    ask(vm, Rc::default(), move |vm, reply| Ok(take_item(vm, &reply, &name)))
}

/// Queues the first item of `reply`, or else asks for it again.
fn take_item(vm: &mut Vm<Pt>, reply: &[u8], name: &Name) -> bool {
    let Ok(length) = vm.queue_field(reply, None, name) else {
        Pt::announce(vm, Announcement::Redo);
        vm.say(QUESTION);
        return false;
    };
    vm.dialect.unused_reply = reply.get(length + 1..).map(<[u8]>::to_vec);
    true
}

pub fn line_input(c: &mut Compiler<Pt>) -> Compiled<Pt> {
    let prompt = channel_and_prompt(c, b"")?;
    read_variable(c, move |vm, name| match vm.channel() {
        _ if name.ty != Type::Text => Err(Error::TypeMismatch.into()),
        Channel::File(number) => queue_from(vm, number, b"", |reader| reader.line().map(Item::Text)),
        _ => crate::statements::input::ask_for_line(vm, prompt.clone()),
    })
}

impl Reader {
    fn take_while(&mut self, wanted: impl Fn(&u8) -> bool) -> &[u8] {
        let start = self.at;
        self.at += self.text[start..].iter().take_while(|byte| wanted(byte)).count();
        &self.text[start..self.at]
    }

    fn accept(&mut self, choices: &[u8]) -> bool {
        let found = self.text.get(self.at).is_some_and(|byte| choices.contains(byte));
        self.at += usize::from(found);
        found
    }

    fn require_more(&self) -> Result<(), Error> {
        if self.at < self.text.len() { Ok(()) } else { Err(errors::END_OF_FILE) }
    }

    fn line(&mut self) -> Result<Vec<u8>, Error> {
        self.require_more()?;
        let line = self.take_while(|&byte| byte != b'\n').to_vec();
        self.accept(b"\n");
        Ok(line)
    }

    fn item(&mut self, ty: Type) -> Result<Item<Decimal>, Error> {
        self.take_while(|byte| skipped_before(ty).contains(byte));
        self.require_more()?;
        let item = if ty != Type::Text {
            whole_text_as_number(self.take_while(|byte| !b" ,\n".contains(byte)))
                .and_then(Result::ok)
                .map(Item::Number)
        } else if self.accept(b"\"") {
            let text = self.take_while(|byte| !b"\"\n".contains(byte)).to_vec();
            self.accept(b"\"");
            Some(Item::Text(text))
        } else {
            Some(Item::Text(self.take_while(|byte| !b",\n".contains(byte)).trim_ascii_end().to_vec()))
        };
        self.take_while(|&byte| byte == b' ');
        self.accept(b",\n");
        item.ok_or(errors::BAD_DATA)
    }
}
