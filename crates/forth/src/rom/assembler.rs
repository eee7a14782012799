//! Compiles the system's own Forth source into its ROM.
//!
//! The source is fig-Forth, with these differences. `\` starts a comment and `$` a hexadecimal number. A word
//! may be used before it is defined. Only control words act while compiling, so `[` and `LITERAL` need no
//! `[COMPILE]`. `['] NAME` is a literal code field address, `[CODE] NAME` the literal contents of a primitive's
//! code field, and `[LABEL] NAME` names the place where it stands. A word that is not in the chain has no header.
//!
//! The source is fixed, so a mistake in it is a panic, which every test would meet.

use rustc_hash::FxHashMap;

use crate::layout::ROM;
use crate::primitives;

/// Stands in the source for the name that is one zero byte.
const NUL_NAME: &str = "nul";
const IMMEDIATE_BIT: u8 = 0x40;

type Name = &'static str;

pub struct Assembler {
    /// The address space up to the ROM's end, for two words are laid in RAM.
    pub memory: Vec<u8>,
    pub here: u16,
    /// Code field addresses and labels.
    pub symbols: FxHashMap<Name, u16>,
    /// The name field address of each word in the chain, once it is laid.
    headers: FxHashMap<Name, Option<u16>>,
    chain: Name,
    newest_header: u16,
    /// Cells that are to hold a symbol's address.
    references: Vec<(u16, Name)>,
    /// The addresses kept by open control structures.
    open: Vec<u16>,
}

impl Assembler {
    /// `chain` names the words that can be found, newest first.
    pub fn new(chain: Name) -> Self {
        Self {
            memory: vec![0; ROM.end.into()],
            here: ROM.start,
            symbols: FxHashMap::default(),
            headers: chain.split_ascii_whitespace().map(|name| (name, None)).collect(),
            chain,
            newest_header: 0,
            references: Vec::new(),
            open: Vec::new(),
        }
    }

    pub fn bytes(&mut self, bytes: &[u8]) {
        self.memory[self.here.into()..][..bytes.len()].copy_from_slice(bytes);
        self.here += bytes.len() as u16;
    }

    pub fn cell(&mut self, cell: u16) {
        self.bytes(&cell.to_be_bytes());
    }

    pub fn patch(&mut self, address: u16, cell: u16) {
        self.memory[address.into()..][..2].copy_from_slice(&cell.to_be_bytes());
    }

    /// Lays the address of a symbol.
    pub fn refer(&mut self, name: Name) {
        self.references.push((self.here, name));
        self.cell(0);
    }

    /// Lays a word up to its body; `code` names the primitive that runs it.
    pub fn header(&mut self, name: Name, code: &str) {
        if let Some(header) = self.headers.get_mut(name) {
            *header = Some(self.here);
            self.newest_header = self.here;
            let spelling = spelling(name);
            self.bytes(&[0x80 | spelling.len() as u8]);
            self.bytes(spelling);
            self.memory[usize::from(self.here) - 1] |= 0x80;
            self.cell(0);
        }
        assert!(self.symbols.insert(name, self.here).is_none(), "{name} is defined twice");
        self.cell(primitives::code_of(code));
    }

    pub fn make_immediate(&mut self) {
        self.memory[usize::from(self.newest_header)] |= IMMEDIATE_BIT;
    }

    /// Lays the definitions, constants and user variables of a source.
    pub fn compile(&mut self, source: Name) {
        let mut text = Text(source);
        while let Some(word) = text.word() {
            match word {
                "IMMEDIATE" => self.make_immediate(),
                ":" => self.definition(&mut text),
                _ => {
                    let code = if text.name() == "USER" { "user" } else { "constant" };
                    self.header(text.name(), code);
                    self.cell(number(word).expect("a number starts a constant or user variable"));
                }
            }
        }
    }

    /// Lays a colon definition, from its name to its `;`.
    fn definition(&mut self, text: &mut Text) {
        self.header(text.name(), "colon");
        loop {
            match text.name() {
                ";" => return self.refer(";S"),
                "(" => _ = text.until(')'),
                "[COMPILE]" => self.refer(text.name()),
                "[LABEL]" => _ = self.symbols.insert(text.name(), self.here),
                "[CODE]" => self.literal(primitives::code_of(text.name())),
                "[']" => ["LIT", text.name()].into_iter().for_each(|name| self.refer(name)),
                ".\"" => {
                    let string = text.until('"');
                    self.refer("(.\")");
                    self.bytes(&[string.len() as u8]);
                    self.bytes(string.as_bytes());
                }
                word => self.thread_word(word),
            }
        }
    }

    /// Lays a control word, a number or a call.
    fn thread_word(&mut self, word: Name) {
        match word {
            "BEGIN" => self.open.push(self.here),
            "IF" | "WHILE" => self.branch_forward("0BRANCH"),
            "THEN" => self.land(0),
            "ELSE" => {
                self.branch_forward("BRANCH");
                self.land(1);
            }
            "AGAIN" => self.branch_back("BRANCH", 0),
            "UNTIL" => self.branch_back("0BRANCH", 0),
            "REPEAT" => {
                self.branch_back("BRANCH", 1);
                self.land(0);
            }
            "DO" => {
                self.refer("(DO)");
                self.open.push(self.here);
            }
            "LOOP" => self.branch_back("(LOOP)", 0),
            "+LOOP" => self.branch_back("(+LOOP)", 0),
            _ => match number(word) {
                Some(value) if !self.headers.contains_key(word) => self.literal(value),
                _ => self.refer(word),
            },
        }
    }

    fn literal(&mut self, value: u16) {
        self.refer("LIT");
        self.cell(value);
    }

    /// Closes the structure that lies `depth` places under the innermost.
    fn close(&mut self, depth: usize) -> u16 {
        self.open.remove(self.open.len() - 1 - depth)
    }

    fn branch_forward(&mut self, branch: Name) {
        self.refer(branch);
        self.open.push(self.here);
        self.cell(0);
    }

    /// Makes the forward branch that lies `depth` structures out lead here.
    fn land(&mut self, depth: usize) {
        let offset_cell = self.close(depth);
        self.patch(offset_cell, self.here - offset_cell);
    }

    fn branch_back(&mut self, branch: Name, depth: usize) {
        let target = self.close(depth);
        self.refer(branch);
        self.cell(target.wrapping_sub(self.here));
    }

    /// Fills in references and link fields, and gives the name field address of the newest word.
    pub fn link(&mut self) -> u16 {
        assert!(self.open.is_empty(), "a control structure is left open");
        for (address, name) in std::mem::take(&mut self.references) {
            self.patch(address, *self.symbols.get(name).unwrap_or_else(|| panic!("{name} is not defined")));
        }
        self.chain.split_ascii_whitespace().rev().fold(0, |older, name| {
            let header = self.headers[name].unwrap_or_else(|| panic!("{name} is not defined"));
            self.patch(self.symbols[name] - 2, older);
            header
        })
    }
}

fn spelling(name: Name) -> &'static [u8] {
    if name == NUL_NAME { &[0] } else { name.as_bytes() }
}

fn number(word: &str) -> Option<u16> {
    match word.strip_prefix('$') {
        Some(digits) => u16::from_str_radix(digits, 16).ok(),
        None => word.parse().ok().map(i16::cast_unsigned),
    }
}

/// What is left of a source.
struct Text(Name);

impl Text {
    fn word(&mut self) -> Option<Name> {
        loop {
            let text = self.0.trim_ascii_start();
            let (word, rest) = text.split_once(|next: char| next.is_ascii_whitespace())?;
            self.0 = rest;
            if word != "\\" {
                return Some(word);
            }
            self.until('\n');
        }
    }

    fn name(&mut self) -> Name {
        self.word().expect("the source ends between definitions")
    }

    fn until(&mut self, end: char) -> Name {
        let (text, rest) = self.0.split_once(end).expect("strings and comments are closed");
        self.0 = rest;
        text
    }
}
