//! `DEF FN`. A function is an entry among the simple variables, whose value addresses the text after its name.
//!
//! A call's arguments stay on the stacks while the body runs. Where parameters are the program's own variables,
//! arguments and variables change places for that time, so the saved values are safe from the string collector.

use std::cell::RefCell;
use std::rc::Rc;

use numbers::Arithmetic;

use crate::engine::{
    Address, ArgType, Argument, Compiled, Compiler, Dialect, Error, Expr, Keyword, Mistake, Name, Parameters,
    Parse, Position, RunResult, Text, Ty, Type, Vm, Wait, Work,
};

const CALLED: &str = "a body is entered only by a call";

/// A function's compiled form.
pub struct Definition {
    /// The address of the text after its name.
    text: Address,
    parameters: Vec<Parameter>,
    /// The body's first instruction.
    body: usize,
}

struct Parameter {
    ty: Type,
    /// Which of the call's numbers, or of its strings, it is.
    slot: usize,
    /// The variable that it shares, if it does.
    place: Option<Address>,
}

/// A call whose body is running.
pub struct Call {
    /// The instruction after the call.
    pub back: usize,
    definition: Rc<Definition>,
    /// Where its arguments start on the two stacks.
    numbers: usize,
    texts: usize,
}

/// Reads the bracketed parameters, if any, and the `=`.
fn parameter_list<D: Dialect>(c: &mut Compiler<D>) -> Parse<D, Vec<Name>> {
    let mut names = Vec::new();
    if c.accept(b'(') {
        c.list(|c| c.name().map(|name| names.push(name)))?;
        c.expect(b')')?;
    }
    c.expect(b'=')?;
    Ok(names)
}

/// What follows `DEF`. The body is not looked at until it is called.
pub fn define<D: Dialect>(c: &mut Compiler<D>) -> Compiled<D> {
    c.expect(Keyword::Fn)?;
    c.forbid_direct()?;
    definition(c)
}

/// What follows `DEF FN`. The text of a typed one is kept aside, under an address beyond the RAM.
pub fn definition<D: Dialect>(c: &mut Compiler<D>) -> Compiled<D> {
    let name = c.function_name()?;
    let position = c.position();
    let text = match c.vm.text_address(position.line) {
        Some(line) => line + usize::from(position.offset),
        None => {
            let typed = c.text()[position.offset.into()..].to_vec();
            c.vm.typed_definitions.push(typed);
            c.vm.dialect.ram().len() + c.vm.typed_definitions.len() - 1
        }
    };
    let parameters = parameter_list(c)?;
    c.skip_statement();
    c.charge(Work::Skip(usize::from(c.position().offset - position.offset)));
    c.act(move |vm| {
        if !D::RULES.redefinition && vm.find_variable(&name).0.is_some() {
            return Err(Error::Duplicate.into());
        }
        let entry = vm.ensure_variable(&name)?;
        vm.set_word(entry, text);
        if D::RULES.parameters == Parameters::Shared {
            for parameter in &parameters {
                vm.ensure_variable(parameter)?;
            }
        }
        Ok(())
    })
}

/// What follows `FN` in an expression.
pub fn call<D: Dialect>(c: &mut Compiler<D>) -> Parse<D, Expr<D>> {
    let name = c.function_name()?;
    let mut arguments = Vec::new();
    if c.sees(b'(') {
        arguments = c.gather_arguments(|c, all| {
            c.list(|c| c.expression().map(|expr| all.push(Argument::as_is(expr))))
        })?;
    }
    let are_text: Vec<bool> = arguments.iter().map(|argument| argument.arg_type == ArgType::Text).collect();
    c.charge(Work::UserCall(arguments.len()));
    c.charge(Work::Variable { name_length: name.length, before: c.vm.find_variable(&name).1 });
    let (ty, known) = (name.ty, RefCell::new(None));
    let action = move |vm: &mut Vm<D>| {
        let definition = look_up(vm, &name, &mut known.borrow_mut())?;
        enter(vm, definition, &are_text)
    };
    Ok(match ty {
        Type::Number(kind) => Expr::call(Ty::Any, arguments, action).converted(kind),
        Type::Text => Expr::call(Ty::Text, arguments, action),
    })
}

/// The function's present definition. `known` is what this call found last time: the entry and its definition.
fn look_up<D: Dialect>(
    vm: &mut Vm<D>,
    name: &Name,
    known: &mut Option<(Address, Rc<Definition>)>,
) -> RunResult<Rc<Definition>> {
    if let Some((_, definition)) =
        known.as_ref().filter(|(entry, definition)| vm.word(*entry) == definition.text)
    {
        return Ok(definition.clone());
    }
    let entry = vm.find_variable(name).0.ok_or(Error::UndefinedFunction)?;
    let key = (vm.word(entry), name.ty == Type::Text);
    let definition = match vm.code.functions.get(&key) {
        Some(definition) => definition.clone(),
        None => Rc::new(compile(vm, key.0, key.1)?),
    };
    vm.code.functions.insert(key, definition.clone());
    *known = Some((entry, definition.clone()));
    Ok(definition)
}

/// Which of a call's numbers, or of its strings, the parameter at `index` is.
fn slot_of(names: &[Name], index: usize) -> usize {
    names[..index].iter().filter(|name| (name.ty == Type::Text) == (names[index].ty == Type::Text)).count()
}

/// Compiles the definition whose text is at address `text`.
fn compile<D: Dialect>(vm: &mut Vm<D>, text: Address, gives_text: bool) -> Result<Definition, Error> {
    let typed = text.checked_sub(vm.dialect.ram().len()).and_then(|index| vm.typed_definitions.get(index));
    let mut c = match (typed.cloned(), vm.position_at(text)) {
        (Some(typed), _) => Compiler::of_typed(vm, typed),
        (None, position) => Compiler::new(vm, position.ok_or(Error::UndefinedFunction)?),
    };
    let names = parameter_list(&mut c).map_err(|failure| failure.error)?;
    let shared = D::RULES.parameters == Parameters::Shared;
    let mut parameters = Vec::new();
    for (index, name) in names.iter().enumerate() {
        let place = if shared { Some(c.vm.ensure_variable(name)?) } else { None };
        parameters.push(Parameter { ty: name.ty, slot: slot_of(&names, index), place });
    }
    if !shared {
        c.locals = names;
    }
    let body = c.vm.code.ops.len();
    if let Err(failure) = compile_body(&mut c, gives_text) {
        c.raise(*failure);
    }
    Ok(Definition { text, parameters, body })
}

/// What a call would find wrong with the definition whose name is at `position`.
pub fn mistake_in_definition<D: Dialect>(vm: &mut Vm<D>, position: Position) -> Option<Mistake> {
    let mut c = Compiler::new(vm, position);
    let name = c.function_name().ok()?;
    parameter_list(&mut c).ok()?;
    compile_body(&mut c, name.ty == Type::Text)
        .err()
        .map(|failure| Mistake { error: failure.error, span: failure.span })
}

/// Compiles the expression of a definition, and the return.
pub fn compile_body<D: Dialect>(c: &mut Compiler<D>, gives_text: bool) -> Compiled<D> {
    let start = c.next_start();
    let value = c.expression()?;
    let value = c.require(value, gives_text, start)?;
    c.push_argument(Argument::as_is(value));
    c.finish(move |vm| leave(vm, gives_text))
}

/// Binds the arguments on the stacks to the parameters, and jumps to the body.
fn enter<D: Dialect>(vm: &mut Vm<D>, definition: Rc<Definition>, are_text: &[bool]) -> RunResult {
    let parameters = &definition.parameters;
    if parameters.iter().zip(are_text).any(|(parameter, &is_text)| (parameter.ty == Type::Text) != is_text) {
        return Err(Error::TypeMismatch.into());
    } else if parameters.len() != are_text.len() {
        return Err(Error::Syntax.into());
    } else if vm.calls.len() >= D::RULES.calls {
        return Err(Error::NestingTooDeep.into());
    }
    vm.require_free(D::RULES.stack.function_call + D::RULES.reserves.expression)?;
    let text_count = are_text.iter().filter(|&&is_text| is_text).count();
    let (numbers, texts) = (vm.numbers.len() - (are_text.len() - text_count), vm.texts.len() - text_count);
    for parameter in parameters {
        if let Type::Number(kind) = parameter.ty {
            let converted = vm.recover(vm.numbers[numbers + parameter.slot].convert(kind), kind)?;
            vm.numbers[numbers + parameter.slot] = converted;
        }
    }
    for &Parameter { ty, slot, place } in parameters {
        match (place, ty) {
            (Some(place), Type::Number(kind)) => {
                let saved = vm.load_number(place, kind);
                std::mem::replace(&mut vm.numbers[numbers + slot], saved)
                    .store(&mut vm.dialect.ram_mut()[place..]);
            }
            (Some(place), Type::Text) => {
                vm.texts.extend([vm.load_text(place), vm.texts[texts + slot]]);
                D::store_text(vm, place)?;
                vm.texts.swap_remove(texts + slot);
            }
            (None, _) => {}
        }
    }
    let back = std::mem::replace(&mut vm.pc, definition.body);
    vm.calls.push(Call { back, definition, numbers, texts });
    // Functions that call each other many times over can make one statement take for ever.
    if vm.dialect.io().out_of_time() { Err(Wait::Budget.into()) } else { Ok(()) }
}

/// Restores shared variables, drops the arguments from under the result, and returns.
fn leave<D: Dialect>(vm: &mut Vm<D>, gives_text: bool) -> RunResult {
    let Call { back, definition, numbers, texts } = vm.calls.pop().expect(CALLED);
    for &Parameter { ty, slot, place } in definition.parameters.iter().rev() {
        match (place, ty) {
            (Some(place), Type::Number(_)) => {
                vm.numbers[numbers + slot].store(&mut vm.dialect.ram_mut()[place..])
            }
            (Some(place), Type::Text) => vm.write_descriptor(place, vm.texts[texts + slot]),
            (None, _) => {}
        }
    }
    vm.numbers.drain(numbers..vm.numbers.len() - usize::from(!gives_text));
    vm.texts.drain(texts..vm.texts.len() - usize::from(gives_text));
    vm.pc = back;
    Ok(())
}

/// The value of a parameter that is local to its definition.
pub fn parameter<D: Dialect>(locals: &[Name], name: &Name) -> Expr<D> {
    let slot = slot_of(locals, locals.iter().rposition(|local| local == name).unwrap_or_default());
    let ty = name.ty;
    Expr::call(ty.into(), Vec::new(), move |vm| {
        let call = vm.calls.last().expect(CALLED);
        match ty {
            Type::Number(kind) => vm.return_number(vm.numbers[call.numbers + slot], kind),
            Type::Text => Ok(vm.push_text(Text { temporary: false, ..vm.texts[call.texts + slot] })?),
        }
    })
}
