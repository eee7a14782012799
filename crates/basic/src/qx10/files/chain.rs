//! `CHAIN` and `COMMON`.

use std::ops::Range;

use super::programs;
use crate::engine::{
    Address, ArgType, Compiled, Compiler, Error, Keyword, Name, Pointer, Position, RunResult, Storage, Token,
    Type, Vm,
};
use crate::qx10::commands::lines_to_delete;
use crate::qx10::dialect::Qx10;
use crate::qx10::memory;
use crate::statements::editing::LineRange;
use crate::statements::flow::go;

/// What a `CHAIN` asks for.
#[derive(Debug, Clone, Copy)]
struct Request {
    merges: bool,
    keeps_all: bool,
    deletes: Option<LineRange>,
    /// The line that the statement stands in.
    from: Option<u16>,
}

/// Simple variables, or arrays, that are on their way to the next program.
#[derive(Debug, Default)]
struct KeptEntries {
    /// As they lie in RAM, but with their strings empty.
    entries: Vec<u8>,
    /// Where in `entries` each string belongs.
    strings: Vec<(usize, Vec<u8>)>,
}

/// Adds the names in a `COMMON` to `kept`, each with whether it is an array's. Recorded: a name must be in use, and
/// a simple variable's must come only once.
fn common_names(c: &mut Compiler<Qx10>, kept: &mut Vec<(Name, bool)>) -> Compiled<Qx10> {
    if c.at_end() {
        return Ok(());
    }
    c.list(|c| {
        let (name, is_array) = (c.name()?, c.accept(b'('));
        let entries: Vec<_> = if is_array { c.vm.arrays().collect() } else { c.vm.variables().collect() };
        let exists = entries.iter().any(|entry| c.vm.dialect.ram()[entry.start..entry.body] == *name.header);
        let is_repeated =
            !is_array && kept.iter().any(|(other, array)| !array && other.header == name.header);
        if !exists || is_repeated {
            return c.fail(Error::IllegalCall);
        }
        kept.push((name, is_array));
        if is_array { c.expect(b')') } else { Ok(()) }
    })?;
    c.expect_end()
}

/// It does nothing when it is run: `CHAIN` looks for it in the text.
pub fn common(c: &mut Compiler<Qx10>) -> Compiled<Qx10> {
    c.skip_statement();
    Ok(())
}

pub fn chain(c: &mut Compiler<Qx10>) -> Compiled<Qx10> {
    let merges = c.accept(Keyword::Merge);
    programs::push_program(c)?;
    let has_line = c.accept(b',') && !c.sees(b',');
    c.push_if(has_line, ArgType::Address)?;
    let keeps_all = c.accept_option("ALL");
    let deletes = if c.accept(b',') {
        Some(c.expect(Keyword::Delete).and_then(|()| LineRange::parse(c))?)
    } else {
        None
    };
    let request = Request { merges, keeps_all, deletes, from: c.vm.line_number_at(c.position()) };
    c.finish(move |vm| {
        let line = vm.pop_optional().map(|line| line as u16).filter(|&line| line != 0);
        programs::read_program(vm, merges, move |vm, file| take_over(vm, file, request, line))
    })
}

fn take_over(vm: &mut Vm<Qx10>, file: &[u8], request: Request, line: Option<u16>) -> RunResult {
    let to_delete = request.deletes.map(|range| lines_to_delete(vm, range)).transpose()?;
    let [variables, arrays] = pack(vm, request)?;
    if request.merges {
        programs::require_mergeable(vm, file)?;
        vm.reset_keeping_declarations();
        to_delete.map_or(Ok(()), |indexes| vm.replace_lines(indexes, &[]))?;
        programs::store_lines(vm, file)?;
    } else {
        programs::replace(vm, file)?;
    }
    let start = unpack(vm, &variables, Pointer::Arrays)
        .and_then(|()| unpack(vm, &arrays, Pointer::ArraysEnd))
        .and_then(|()| line.map_or(Ok(0), |line| vm.find_line(line)));
    // Recorded: a text has been read as typed lines are, so no line is running any more.
    let from = request.from.filter(|_| !programs::is_text(file));
    let start = start.map_err(|error| vm.blame_line(from, error))?;
    go(vm, Position::start_of(start))
}

/// The simple variables and the arrays that are to be kept. Functions last only while their text does.
fn pack(vm: &mut Vm<Qx10>, request: Request) -> Result<[KeptEntries; 2], Error> {
    // Recorded: a COMMON straight after THEN or ELSE is not seen.
    let statements = vm.walk(Position::start_of(0)).filter(|scanned| {
        let begins = matches!(scanned.previous, Token::End | Token::Symbol(b':'));
        begins && scanned.token == Keyword::Common.into() && !request.keeps_all
    });
    let mut common = Vec::new();
    for list in statements.map(|scanned| scanned.end).collect::<Vec<_>>() {
        let read = common_names(&mut Compiler::new(vm, list), &mut common).map_err(|failure| failure.error);
        read.map_err(|error| vm.blame(list, error))?;
    }
    let mut kept: [KeptEntries; 2] = Default::default();
    let variables = vm.variables().map(|entry| (entry, false));
    for (entry, is_array) in variables.chain(vm.arrays().map(|entry| (entry, true))) {
        let header = &vm.dialect.ram()[entry.start..entry.body];
        let is_function = Qx10::is_function(header);
        let is_named = common.iter().any(|(name, array)| *name.header == *header && *array == is_array);
        let is_kept = if is_function { request.merges } else { request.keeps_all || is_named };
        if is_kept {
            let values = if is_array { vm.elements_of(entry) } else { entry.body..entry.end };
            let strings = if entry.ty == Type::Text && !is_function { values } else { 0..0 };
            kept[usize::from(is_array)].add(vm, entry.start..entry.end, strings);
        }
    }
    Ok(kept)
}

impl KeptEntries {
    /// Adds an entry, of which `strings` is the part that holds strings. A field stays a view of its buffer.
    fn add(&mut self, vm: &Vm<Qx10>, entry: Range<Address>, strings: Range<Address>) {
        let (offset, size) = (self.entries.len(), Qx10::LAYOUT.text_size);
        self.entries.extend(&vm.dialect.ram()[entry.clone()]);
        for place in strings.clone().step_by(size).take(strings.len() / size) {
            let (text, at) = (vm.load_text(place), offset + place - entry.start);
            if text.length > 0 && !memory::is_in_buffer(text.range().start) {
                self.entries[at] = 0;
                self.strings.push((at, vm.bytes_of(text).to_vec()));
            }
        }
    }
}

/// Puts entries at the end of the region that `end` bounds.
fn unpack(vm: &mut Vm<Qx10>, kept: &KeptEntries, end: Pointer) -> Result<(), Error> {
    let start = vm.pointer(end);
    vm.splice(start..start, &kept.entries, end, 0)?;
    kept.strings
        .iter()
        .try_for_each(|(at, bytes)| vm.push_bytes(bytes).and_then(|()| Qx10::store_text(vm, start + at)))
}
