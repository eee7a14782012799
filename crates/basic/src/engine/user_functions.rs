//! `DEF FN`. A function is an entry among the simple variables, whose value addresses the text after its name.
//!
//! A call is compiled for the parameters that its function has at the time, so a `DEF` that changes them outdates
//! the code. A call's arguments stay on the stacks while the body runs. Where parameters are the program's own variables,
//! arguments and variables change places for that time, so the saved values are safe from the string collector.

use std::cell::RefCell;
use std::rc::Rc;

use numbers::{Arithmetic, Kind};

use crate::engine::{
    Address, Argument, Compiled, Compiler, Dialect, Error, Expr, Keyword, Mistake, Name, Node, Parameters,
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
    /// The bytes that this call and those round it take on the original's stack.
    pub depth: usize,
    definition: Rc<Definition>,
    /// Where its arguments start on the two stacks.
    numbers: usize,
    texts: usize,
}

/// Reads the bracketed parameters, if any. `names` gets those that come before a mistake too.
fn read_parameters<D: Dialect>(c: &mut Compiler<D>, names: &mut Vec<Name>) -> Compiled<D> {
    if !c.accept(b'(') {
        return Ok(());
    }
    c.list(|c| c.name().map(|name| names.push(name)))?;
    c.expect(b')')
}

fn parameter_list<D: Dialect>(c: &mut Compiler<D>) -> Parse<D, Vec<Name>> {
    let mut names = Vec::new();
    read_parameters(c, &mut names).map(|()| names)
}

/// What follows `DEF`. Recorded: the function's entry is made even if the statement is then refused.
pub fn define<D: Dialect>(c: &mut Compiler<D>) -> Compiled<D> {
    c.expect(Keyword::Fn)?;
    if c.position().is_direct() {
        let name = c.function_name()?;
        c.act(move |vm| Ok(vm.ensure_variable(&name).map(drop)?))?;
        return c.forbid_direct();
    }
    definition(c)
}

/// What follows `DEF FN`. The equals sign and the body are not looked at until it is called.
/// The text of a typed one is kept aside, under an address beyond the RAM.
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
    let mut parameters = Vec::new();
    let parsed = read_parameters(c, &mut parameters);
    c.act(move |vm| {
        let entry = vm.ensure_variable(&name)?;
        let old = vm.word(entry);
        if old != 0 && !D::RULES.redefinition {
            return Err(Error::Duplicate.into());
        }
        vm.set_word(entry, text);
        if old != text && parameter_types(vm, old) != parameter_types(vm, text) {
            vm.code.outdated = true;
        }
        if D::RULES.parameters != Parameters::Local {
            for parameter in &parameters {
                vm.ensure_variable(parameter)?;
            }
        }
        Ok(())
    })?;
    parsed?;
    c.skip_statement();
    c.charge(Work::Skip(usize::from(c.position().offset - position.offset)));
    Ok(())
}

/// A compiler that reads the definition whose text is at address `text`. An entry that is not yet defined has 0 there.
fn reader<D: Dialect>(vm: &mut Vm<D>, text: Address) -> Result<Compiler<'_, D>, Error> {
    let typed = text.checked_sub(vm.dialect.ram().len()).and_then(|index| vm.typed_definitions.get(index));
    Ok(match (typed.cloned(), vm.position_at(text)) {
        (Some(typed), _) => Compiler::of_typed(vm, typed),
        (None, position) => Compiler::new(vm, position.ok_or(Error::UndefinedFunction)?),
    })
}

/// What the definition at address `text` takes, or why it cannot be called.
fn parameter_types<D: Dialect>(vm: &mut Vm<D>, text: Address) -> Result<Vec<Type>, Error> {
    let names = parameter_list(&mut reader(vm, text)?).map_err(|failure| failure.error)?;
    Ok(names.iter().map(|name| name.ty).collect())
}

/// What follows `FN` in an expression.
pub fn call<D: Dialect>(c: &mut Compiler<D>) -> Parse<D, Expr<D>> {
    let name = c.function_name()?;
    let (entry, before) = c.vm.find_variable(&name);
    let text = entry.map_or(0, |entry| c.vm.word(entry));
    let types = match parameter_types(c.vm, text) {
        Ok(types) => types,
        Err(error) => return refused_call(c, name, error),
    };
    let arguments = if types.is_empty() { Vec::new() } else { arguments(c, &types)? };
    let stack_use = c.stack_use() + D::RULES.stack.function_call + stack_use_of::<D>(&types);
    let are_text: Vec<bool> = types.iter().map(|&ty| ty == Type::Text).collect();
    c.charge(Work::UserCall(arguments.len()));
    c.charge(Work::Variable { name_length: name.length, before });
    let (ty, known) = (name.ty, RefCell::new(None));
    let action = move |vm: &mut Vm<D>| {
        let definition = look_up(vm, &name, &mut known.borrow_mut())?;
        enter(vm, definition, &are_text, stack_use)
    };
    Ok(match ty {
        Type::Number(kind) => Expr::call(Ty::Any, arguments, action).converted(kind),
        Type::Text => Expr::call(Ty::Text, arguments, action),
    })
}

/// A call that fails before any argument is worked out, and leaves an entry for the function.
/// The arguments are still read, since their mistakes will show once the function is defined.
fn refused_call<D: Dialect>(c: &mut Compiler<D>, name: Name, error: Error) -> Parse<D, Expr<D>> {
    let refusal = Expr::call(name.ty.into(), Vec::new(), move |vm: &mut Vm<D>| {
        vm.ensure_variable(&name)?;
        Err(error.into())
    });
    if c.sees(b'(')
        && let Err(failure) = c.gather_arguments(|c, _| c.list(|c| c.expression().map(drop)))
    {
        return Err(failure.after([refusal]));
    }
    Ok(refusal)
}

/// What arguments of these types take on the original's stack.
fn stack_use_of<D: Dialect>(types: &[Type]) -> usize {
    let size = |ty: Type| if ty == Type::Text { D::LAYOUT.word } else { Vm::<D>::size_of(ty) };
    types.iter().map(|&ty| D::RULES.stack.parameter + size(ty)).sum()
}

/// Reads an argument for each parameter. Each is converted before the next is read.
fn arguments<D: Dialect>(c: &mut Compiler<D>, types: &[Type]) -> Parse<D, Vec<Argument<D>>> {
    let outer = c.stack_use() + D::RULES.stack.call_argument;
    c.gather_arguments(|c, arguments| {
        for (index, &ty) in types.iter().enumerate() {
            if index > 0 {
                c.expect(b',')?;
            }
            c.set_stack_use(outer + stack_use_of::<D>(&types[..index]));
            let start = c.next_start();
            let value = c.expression()?;
            let value = c.require(value, ty == Type::Text, start)?;
            arguments.push(Argument::as_is(match ty {
                Type::Text if matches!(value.node, Node::Load(_)) => {
                    Expr::call(Ty::Text, vec![Argument::as_is(value)], copy_argument)
                }
                // Only these conversions can fail. The rest are left to `enter`.
                Type::Number(kind) if kind < value.ty.kind() => value.converted(kind),
                Type::INTEGER if value.ty != Ty::Integer => value.converted(Kind::Integer),
                _ => value,
            }));
        }
        Ok(())
    })
}

/// Makes a variable's string the call's own, as assigning it would.
fn copy_argument<D: Dialect>(vm: &mut Vm<D>) -> RunResult {
    let text = vm.pending_text(0);
    if !vm.is_literal(text) {
        return Ok(vm.slice_text(0, text.length.into())?);
    }
    vm.texts.pop();
    Ok(vm.push_text(Text { temporary: true, ..text })?)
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
    let mut c = reader(vm, text)?;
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

/// Compiles the equals sign and the expression of a definition, and the return.
pub fn compile_body<D: Dialect>(c: &mut Compiler<D>, gives_text: bool) -> Compiled<D> {
    c.expect(b'=')?;
    c.set_stack_use(0);
    let start = c.next_start();
    let value = c.expression()?;
    let is_text = value.ty == Ty::Text;
    c.push_argument(Argument::as_is(value));
    if is_text == gives_text {
        return c.finish(move |vm| leave(vm, gives_text));
    }
    c.finish(|vm| {
        let call = vm.calls.pop().expect(CALLED);
        restore_variables(vm, &call);
        vm.calls.push(call);
        Ok(())
    })?;
    Err(c.failure_since(start, Error::TypeMismatch))
}

/// Binds the arguments on the stacks to the parameters, and jumps to the body.
fn enter<D: Dialect>(
    vm: &mut Vm<D>,
    definition: Rc<Definition>,
    are_text: &[bool],
    stack_use: usize,
) -> RunResult {
    let parameters = &definition.parameters;
    if parameters.iter().zip(are_text).any(|(parameter, &is_text)| (parameter.ty == Type::Text) != is_text) {
        return Err(Error::TypeMismatch.into());
    } else if parameters.len() != are_text.len() {
        return Err(Error::Syntax.into());
    } else if vm.calls.len() >= D::RULES.calls {
        return Err(Error::NestingTooDeep.into());
    }
    vm.require_free(stack_use + D::RULES.reserves.expression)?;
    let text_count = are_text.iter().filter(|&&is_text| is_text).count();
    let (numbers, texts) = (vm.numbers.len() - (are_text.len() - text_count), vm.texts.len() - text_count);
    for parameter in parameters {
        if let Type::Number(kind) = parameter.ty {
            let converted = vm.convert(vm.numbers[numbers + parameter.slot], kind)?;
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
            // Recorded on the HX-20: a saved string counts among those that are pending.
            (Some(place), Type::Text) => {
                vm.texts.extend([Text { temporary: true, ..vm.load_text(place) }, vm.texts[texts + slot]]);
                D::store_text(vm, place)?;
                vm.texts.swap_remove(texts + slot);
            }
            (None, Type::Text) => vm.texts[texts + slot].temporary = false,
            (None, Type::Number(_)) => {}
        }
    }
    let back = std::mem::replace(&mut vm.pc, definition.body);
    let depth = vm.calls.last().map_or(0, |call| call.depth) + stack_use;
    vm.calls.push(Call { back, depth, definition, numbers, texts });
    // Functions that call each other many times over can make one statement take for ever.
    if vm.dialect.io().out_of_time() { Err(Wait::Budget.into()) } else { Ok(()) }
}

/// Restores shared variables, drops the arguments from under the result, and returns.
fn leave<D: Dialect>(vm: &mut Vm<D>, gives_text: bool) -> RunResult {
    // A result that is a variable's string is copied, since that variable may be a parameter.
    if gives_text && !vm.pending_text(0).temporary {
        vm.slice_text(0, vm.pending_text(0).length.into())?;
    }
    let call = vm.calls.pop().expect(CALLED);
    restore_variables(vm, &call);
    vm.numbers.drain(call.numbers..vm.numbers.len() - usize::from(!gives_text));
    vm.texts.drain(call.texts..vm.texts.len() - usize::from(gives_text));
    vm.pc = call.back;
    Ok(())
}

/// Gives the variables that are parameters the values that they had before the call.
#[inline]
fn restore_variables<D: Dialect>(vm: &mut Vm<D>, call: &Call) {
    for &Parameter { ty, slot, place } in call.definition.parameters.iter().rev() {
        match (place, ty) {
            (Some(place), Type::Number(_)) => {
                vm.numbers[call.numbers + slot].store(&mut vm.dialect.ram_mut()[place..])
            }
            (Some(place), Type::Text) => vm.write_descriptor(place, vm.texts[call.texts + slot]),
            (None, _) => {}
        }
    }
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
