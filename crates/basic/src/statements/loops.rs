//! `FOR` and `WHILE` as Microsoft has them: each looks ahead for its end, and owns only that one.

use numbers::{Arithmetic, Kind, Real};

use super::flow::go;
use crate::engine::{
    ArgType, Argument, Bounds, Compiled, Compiler, Dialect, Error, Expr, FrameKind, Keyword, Loop, Loops,
    Name, Op, Parse, Position, RealOf, Relation, RunResult, Token, Type, Vm, Work,
};

/// The variables of a `NEXT`, from the one that closes a given loop on.
struct NextVariables {
    /// Where each stands, and its name if that has to be checked.
    sites: Vec<(Position, Option<Name>)>,
    after: Position,
}

/// What a `FOR` meets as it looks for its `NEXT`.
struct Search {
    /// The variables of each `NEXT` on the way, which reading them makes.
    passed: Vec<Name>,
    found: Found,
}

enum Found {
    /// Where the `NEXT` names the loop's variable.
    Next(Position),
    /// A `NEXT` whose list is not one of variables.
    Mistake(Position),
    Nothing,
}

/// Compiles `v=a TO b [STEP s]`, which leaves the variable's address and the three values as arguments.
pub fn loop_header<D: Dialect>(c: &mut Compiler<D>) -> Parse<D, Name> {
    let start = c.next_start();
    let target = c.simple_target()?;
    let name = target.name.clone();
    c.push_place(target);
    let arg_type = match name.ty {
        Type::INTEGER => ArgType::Integer,
        Type::SINGLE => ArgType::Real,
        _ if c.sees(b'(') => return c.fail(Error::Syntax),
        ty => {
            let mismatch = c.failure_since(start, Error::TypeMismatch);
            if D::RULES.loop_type_checked_late {
                c.expect(b'=')?;
                c.push(ArgType::as_is(ty.into()))?;
                c.expect(Keyword::To)?;
            }
            return Err(mismatch);
        }
    };
    c.expect(b'=')?;
    let values = c.next_start();
    c.set_stack_use(D::RULES.stack.assignment);
    c.push(arg_type)?;
    c.expect(Keyword::To)?;
    c.set_stack_use(D::RULES.stack.loop_limit);
    c.push(arg_type)?;
    if c.accept(Keyword::Step) {
        c.set_stack_use(D::RULES.stack.loop_step);
        c.push(arg_type)?;
    } else {
        c.push_argument(Argument { expr: Some(Expr::integer(1)), arg_type });
    }
    c.charge(Work::Skip(c.next_start() - values));
    Ok(name)
}

/// Takes the arguments of [`loop_header`], and gives the start value and the loop.
pub fn pop_loop<D: Dialect>(vm: &mut Vm<D>, ty: Type, site: Position) -> (D::Number, Loop<RealOf<D>>) {
    let (start, bounds, over) = if ty == Type::INTEGER {
        let [start, limit, step] = vm.pop_integers();
        (Vm::<D>::whole_number(start), Bounds::Integer { limit, step }, step.cmp(&0))
    } else {
        let (step, limit, start) = (vm.pop_real(), vm.pop_real(), vm.pop_real());
        let over = step.partial_cmp(&Real::ZERO).unwrap_or(std::cmp::Ordering::Equal);
        (Arithmetic::from_real(start), Bounds::Real { limit, step }, over)
    };
    (start, Loop { variable: vm.pop_integer() as u32, site, bounds, over })
}

pub fn for_loop<D: Dialect>(c: &mut Compiler<D>) -> Compiled<D> {
    let header = c.next_start();
    let name = loop_header(c)?;
    c.expect_end()?;
    let Search { mut passed, found } = find_next(c.vm, c.position());
    passed.retain(|name| c.vm.find_variable(name).0.is_none());
    if !passed.is_empty() {
        c.act(move |vm| Ok(passed.iter().try_for_each(|name| vm.place_by_name(name, 0).map(drop))?))?;
    }
    let site = match found {
        Found::Next(site) => site,
        Found::Mistake(at) => return c.act(move |vm| Err(vm.blame(at, Error::Syntax).into())),
        Found::Nothing => return Err(c.failure_since(header, Error::ForWithoutNext)),
    };
    c.charge(Work::Search(c.vm.distance(c.position(), site)));
    c.charge(Work::Next(if name.ty == Type::INTEGER { Kind::Integer } else { Kind::Single }));
    let variables = next_variables_at(c.vm, site, &name);
    c.act(move |vm| {
        let (start, mut open) = pop_loop(vm, name.ty, site);
        D::adjust_loop(&mut open);
        if let Some(stale) = vm.find_frame(|kind| matches!(kind, FrameKind::For(other) if other.site == site))
        {
            vm.truncate_frames(stale);
        }
        let below = vm.frame_count();
        vm.push_frame(FrameKind::For(open), vm.pc())?;
        first_test(vm, &variables, start).map_err(|error| {
            vm.truncate_frames(below);
            vm.blame(site, error).into()
        })
    })
}

/// Looks for the `NEXT` of a `FOR` that ends at `from`. Loops are counted; names are read but not compared.
fn find_next<D: Dialect>(vm: &Vm<D>, from: Position) -> Search {
    let (mut open, mut passed) = (1, Vec::new());
    let mut tokens = vm.walk(from);
    let found = 'search: loop {
        let Some(mut before) = tokens.next() else { break Found::Nothing };
        open += i32::from(before.begins(Keyword::For));
        if !before.begins(Keyword::Next) {
            continue;
        }
        // Each turn reads one variable of the list, or finds it missing, and so closes one loop.
        while let Some(variable) = tokens.next() {
            if variable.token == Token::Name {
                let line = vm.line_text(variable.start.line).unwrap_or_default();
                passed.push(vm.name(&line[variable.start.offset.into()..variable.end.offset.into()], false));
            } else if !variable.token.ends_statement() {
                break 'search Found::Mistake(variable.start);
            }
            open -= 1;
            if open == 0 {
                break 'search Found::Next(before.end);
            }
            if variable.token.ends_statement() {
                break;
            }
            match tokens.next() {
                Some(comma) if comma.token == b','.into() => before = comma,
                Some(other) if !other.token.ends_statement() => break 'search Found::Mistake(other.start),
                _ => break,
            }
        }
    };
    Search { passed, found }
}

/// Reads the variables of a `NEXT` from `site` on. `own` is the loop's variable.
fn next_variables_at<D: Dialect>(vm: &mut Vm<D>, site: Position, own: &Name) -> NextVariables {
    let mut c = Compiler::new(vm, site);
    let mut sites = vec![(site, c.name().ok().filter(|name| name != own))];
    loop {
        let after = c.position();
        if !c.accept(b',') {
            return NextVariables { sites, after };
        }
        let site = c.position();
        let Ok(name) = c.name() else { return NextVariables { sites, after } };
        sites.push((site, Some(name)));
    }
}

/// The visit that a `FOR` pays its `NEXT`, storing the start value where later visits add the step.
/// Recorded on the HX-20: if the loop makes no pass, the later variables of that `NEXT` get its start value too.
fn first_test<D: Dialect>(vm: &mut Vm<D>, variables: &NextVariables, start: D::Number) -> Result<(), Error> {
    for (index, (site, name)) in variables.sites.iter().enumerate() {
        let variable = match name {
            Some(name) => vm.ensure_variable(name)? as u32,
            None => Op::<RealOf<D>>::ANY_VARIABLE,
        };
        if index > 0 && !D::RULES.empty_loop_spoils_outer {
            let pc = rest_of_next(vm, *site);
            vm.set_pc(pc);
            return Ok(());
        }
        let open = vm.unwind_to_loop(*site, variable)?;
        let limit = match open.bounds {
            Bounds::Integer { limit, .. } => Vm::<D>::whole_number(limit),
            Bounds::Real { limit, .. } => Arithmetic::from_real(limit),
        };
        let value = start.convert(limit.kind())?;
        vm.store_number(open.variable as usize, limit.kind(), value)?;
        if value.compare(limit) != open.over {
            let pc = vm.return_address();
            vm.set_pc(pc);
            return Ok(());
        }
        vm.pop_frame();
    }
    let pc = vm.entry(variables.after);
    vm.set_pc(pc);
    Ok(())
}

/// Code that steps the variables of a `NEXT` from the one at `site` on, and goes on after them.
fn rest_of_next<D: Dialect>(vm: &mut Vm<D>, site: Position) -> usize {
    vm.entry_with(site, |c| {
        next(c)?;
        let after = c.position();
        c.act(move |vm| go(vm, after))
    })
}

pub fn next<D: Dialect>(c: &mut Compiler<D>) -> Compiled<D> {
    if c.at_end() {
        c.emit(Op::Next { site: c.position(), variable: Op::<RealOf<D>>::ANY_VARIABLE });
        c.end_run();
        return Ok(());
    }
    c.list(|c| {
        if c.at_end() && D::RULES.loops == Loops::Paired {
            return c.fail(Error::NextWithoutFor);
        }
        let site = c.position();
        let target = c.simple_target()?;
        let variable = target.address.map_or(Op::<RealOf<D>>::ANY_VARIABLE, |address| address as u32);
        if target.is_missing() {
            c.act(move |vm| {
                if D::RULES.loops == Loops::Free && vm.find_variable(&target.name).0.is_none() {
                    return Err(Error::NextWithoutFor.into());
                }
                let variable = vm.place_by_name(&target.name, 0)? as u32;
                Ok(vm.unwind_to_loop(site, variable).map(drop)?)
            })?;
        }
        c.emit(Op::Next { site, variable });
        c.end_run();
        Ok(())
    })
}

/// `WEND` pops the frame and comes back to the `WHILE`, which pushes it again if the condition still holds.
pub fn while_loop<D: Dialect>(c: &mut Compiler<D>) -> Compiled<D> {
    let mut open = 1;
    let closer = c.vm.walk(c.position()).find(|scanned| {
        open += i32::from(scanned.begins(Keyword::While)) - i32::from(scanned.begins(Keyword::Wend));
        open == 0
    });
    let wend = closer.ok_or_else(|| c.failure_at_last_word(Error::WhileWithoutWend))?.end;
    c.charge(Work::Search(c.vm.distance(c.position(), wend)));
    let test = c.tick(c.last_word());
    c.probe_loop_test(test);
    c.charge(Work::Keyword(Keyword::If));
    let holds = c.numeric()?.compare(Relation::UNEQUAL, Expr::integer(0));
    c.push_argument(Argument { expr: Some(holds), arg_type: ArgType::Integer });
    c.act(move |vm| {
        _ = drop_while(vm, wend);
        if vm.pop_integer() == 0 { go(vm, wend) } else { Ok(vm.push_frame(FrameKind::While { wend }, test)?) }
    })
}

pub fn wend<D: Dialect>(c: &mut Compiler<D>) -> Compiled<D> {
    let wend = c.position();
    c.finish(move |vm| drop_while(vm, wend).map(|test| vm.set_pc(test)))
}

/// Drops the frame of the loop that ends at `wend` with all above it, and gives the instruction of its test.
fn drop_while<D: Dialect>(vm: &mut Vm<D>, wend: Position) -> RunResult<usize> {
    let own = vm.find_frame(|kind| matches!(kind, FrameKind::While { wend: other } if *other == wend));
    let index = own.ok_or(Error::WendWithoutWhile)?;
    vm.truncate_frames(index + 1);
    let test = vm.return_address();
    vm.pop_frame();
    Ok(test)
}
