//! `INPUT` and `LINE INPUT` from the keyboard.

use std::rc::Rc;

use numbers::{Arithmetic, Kind};

use super::items::{VariableList, check_variable, item_list, separates, store_item};
use crate::engine::{
    Announcement, ArgType, Compiled, Compiler, Dialect, Error, Item, Parse, Prompt, Reply, RunResult, Vm,
    Wait,
};

/// Shows `prompt` and takes a line, again and again until `take` says that it is good.
pub fn ask<D: Dialect>(
    vm: &mut Vm<D>,
    prompt: Rc<[u8]>,
    mut take: impl FnMut(&mut Vm<D>, Vec<u8>) -> Result<bool, Error> + 'static,
) -> RunResult {
    let mut asked = false;
    vm.perform(move |vm| {
        loop {
            if vm.dialect.io().out_of_time() {
                return Err(Wait::Budget.into());
            }
            if !std::mem::replace(&mut asked, true) {
                vm.say(&prompt);
                D::prompt(vm, Prompt::Reply);
            }
            match vm.dialect.read_line()? {
                Reply::Line(line) => {
                    if take(vm, line)? {
                        return Ok(());
                    }
                }
                Reply::Abandoned => D::announce(vm, Announcement::Redo),
            }
            asked = false;
        }
    })
}

/// Reads a prompt if there is one. `question` is added unless a comma follows it.
pub fn prompt<D: Dialect>(c: &mut Compiler<D>, question: &[u8]) -> Parse<D, Rc<[u8]>> {
    let Some(range) = c.accept_literal() else { return Ok(question.into()) };
    let mut prompt = c.text()[range].to_vec();
    if !c.accept(b',') {
        c.expect(b';')?;
        prompt.extend(question);
    }
    Ok(prompt.into())
}

/// `INPUT`, from its prompt on.
pub fn input<D: Dialect>(c: &mut Compiler<D>) -> Compiled<D> {
    let prompt = prompt(c, b"? ")?;
    item_list(c, move |vm, list| ask_for_items(vm, prompt.clone(), list))
}

/// Asks until a reply has a good item for each variable, and no more.
pub fn ask_for_items<D: Dialect>(vm: &mut Vm<D>, prompt: Rc<[u8]>, list: Rc<VariableList>) -> RunResult {
    ask(vm, prompt, move |vm, reply| {
        let good = queue_reply(vm, &reply, &list)?;
        if !good {
            vm.clear_items();
            D::announce(vm, Announcement::Redo);
        }
        Ok(good)
    })
}

/// Queues an item of `reply` for each variable, and says whether the reply suited them.
fn queue_reply<D: Dialect>(vm: &mut Vm<D>, reply: &[u8], list: &VariableList) -> Result<bool, Error> {
    let mut rest = Some(reply);
    for name in &list.names {
        check_variable(vm, name)?;
        let Some(text) = rest else { return Ok(false) };
        match vm.queue_field(text, None, name) {
            Ok(length) => rest = separates::<D>(text.get(length)).then(|| &text[length + 1..]),
            Err(Error::Syntax) => return Ok(false),
            Err(error) => return Err(error),
        }
    }
    match list.mistake {
        Some(error) => Err(error),
        None => Ok(rest.is_none()),
    }
}

/// `LINE INPUT`, from its prompt on.
pub fn line_input<D: Dialect>(c: &mut Compiler<D>) -> Compiled<D> {
    let prompt = prompt(c, b"")?;
    c.act(move |vm| ask_for_line(vm, prompt.clone()))?;
    store_line(c)
}

/// Queues a whole typed line as one item.
pub fn ask_for_line<D: Dialect>(vm: &mut Vm<D>, prompt: Rc<[u8]>) -> RunResult {
    ask(vm, prompt, |vm, line| {
        vm.push_item(Item::Text(line));
        Ok(true)
    })
}

/// The variable of a `LINE INPUT` whose line has been queued.
pub fn store_line<D: Dialect>(c: &mut Compiler<D>) -> Compiled<D> {
    let target = c.target()?;
    store_item(c, target)
}

/// `RANDOMIZE`. Without a seed it asks `question` until it gets a number.
pub fn randomize<D: Dialect>(
    c: &mut Compiler<D>,
    question: &'static str,
    seed: fn(&mut D, i16),
) -> Compiled<D> {
    if c.at_end() {
        c.act(move |vm| {
            ask(vm, question.as_bytes().into(), |vm, reply| {
                let parsed = D::Number::parse(&reply, Kind::Integer);
                let seed = vm.recover(parsed.value, Kind::Single)?;
                let is_whole_reply = match reply[parsed.length..].trim_ascii() {
                    [] => true,
                    [first, ..] => *first == b':' && D::RULES.colon_separates_items,
                };
                if is_whole_reply {
                    vm.push_integer(seed.to_integer()?);
                }
                Ok(is_whole_reply)
            })
        })?;
    } else {
        c.push(ArgType::Integer)?;
    }
    c.act(move |vm| {
        let value = vm.pop_integer() as i16;
        seed(&mut vm.dialect, value);
        Ok(())
    })
}
