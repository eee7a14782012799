//! What can be detected in Forth source without running it: unknown words, and structures that do not pair.
//!
//! A program can change how its own text is read. Once it has the means to, only warnings are given.

use std::collections::HashSet;
use std::ops::Range;

use media::listing::{Diagnostic, Severity};

/// Past so many the text is no Forth, and the check stops.
const MOST_DIAGNOSTICS: usize = 10_000;

/// The words that take the next word as a new name.
const DEFINERS: [&str; 7] = [":", "CONSTANT", "VARIABLE", "CREATE", "VOCABULARY", "USER", "<BUILDS"];
/// The words that take the next word, or the editor's that take the rest of the line, as text.
const QUOTERS: [&str; 2] = ["ASCII", "[ASCII]"];
const EDITORS: [&str; 5] = ["P", "F", "X", "C", "TILL"];
/// The words with which a program reads, makes or changes words in ways of its own.
const EXTENDERS: [&str; 13] = [
    "WORD",
    "TEXT",
    "IN",
    "-FIND",
    "LOAD",
    "ENTER",
    "COMPILE",
    "[COMPILE]",
    "IMMEDIATE",
    "(;CODE)",
    "BASE",
    "WARNING",
    ";S",
];

/// Words that end a part of a control structure.
struct Closer {
    words: &'static [&'static str],
    /// Those that may have begun the part.
    openers: &'static [&'static str],
    begins_another: bool,
}

const CLOSERS: [Closer; 6] = [
    Closer { words: &["ELSE"], openers: &["IF"], begins_another: true },
    Closer { words: &["THEN", "ENDIF"], openers: &["IF", "ELSE"], begins_another: false },
    Closer { words: &["LOOP", "+LOOP"], openers: &["DO"], begins_another: false },
    Closer { words: &["UNTIL", "END", "AGAIN"], openers: &["BEGIN"], begins_another: false },
    Closer { words: &["WHILE"], openers: &["BEGIN"], begins_another: true },
    Closer { words: &["REPEAT"], openers: &["WHILE"], begins_another: false },
];

#[derive(Clone)]
struct Word {
    text: String,
    /// From 1.
    line: usize,
    columns: Range<usize>,
}

#[derive(Default)]
struct Reader {
    defined: HashSet<String>,
    definers: HashSet<String>,
    /// The name of the open definition, and its open structures.
    definition: Option<Word>,
    open: Vec<Word>,
    is_hex: bool,
    is_extended: bool,
    diagnostics: Vec<Diagnostic>,
}

/// Positions count `lines` from 1.
pub fn diagnostics(lines: &[Vec<u8>]) -> Vec<Diagnostic> {
    let mut reader = Reader::default();
    let mut words = lines.iter().zip(1..).flat_map(|(text, line)| words(text, line)).peekable();
    while let Some(word) = words.next() {
        if reader.diagnostics.len() >= MOST_DIAGNOSTICS {
            return reader.diagnostics;
        }
        let (text, is_built_in) = (word.text.as_str(), !reader.defined.contains(&word.text));
        let defines = is_built_in && DEFINERS.contains(&text) || reader.definers.contains(text);
        reader.is_extended |= EXTENDERS.contains(&text);
        match &reader.definition {
            Some(name) if defines && text != ":" => _ = reader.definers.insert(name.text.clone()),
            _ if defines => reader.define(&word, words.next()),
            _ if is_built_in && QUOTERS.contains(&text) => {
                _ = words.next_if(|_| reader.definition.is_none() || text != "ASCII")
            }
            None if is_built_in && EDITORS.contains(&text) => {
                while words.next_if(|next| next.line == word.line).is_some() {}
            }
            _ if is_built_in => reader.check_word(word),
            _ => {}
        }
    }
    if let Some(name) = reader.definition.take() {
        reader.report(&name, format!("the definition of `{}` has no `;`", name.text));
    }
    reader.diagnostics
}

/// A line's words, without comments and the text of `."`.
fn words(text: &[u8], line: usize) -> Vec<Word> {
    let (mut words, mut at) = (Vec::new(), 0);
    while at < text.len() {
        let end = at + text[at..].iter().take_while(|&&code| code > b' ').count();
        // As on the machine, closers that come at once are passed over.
        let after = |closer: u8| {
            let mut rest = (end + 1..text.len()).skip_while(|&at| text[at] == closer);
            rest.find(|&at| text[at] == closer).unwrap_or(text.len())
        };
        at = 1 + match &text[at..end] {
            b"(" => after(b')'),
            b".\"" => after(b'"'),
            b"" => end,
            word => {
                words.push(Word { text: String::from_utf8_lossy(word).into_owned(), line, columns: at..end });
                end
            }
        };
    }
    words
}

impl Reader {
    /// Notes a new name, and for `:` the start of its definition.
    fn define(&mut self, definer: &Word, name: Option<Word>) {
        if definer.text == ":"
            && let Some(open) = std::mem::replace(&mut self.definition, name.clone())
        {
            self.report(&open, format!("the definition of `{}` has no `;`", open.text));
            self.open.clear();
        }
        self.defined.extend(name.map(|name| name.text));
    }

    /// Checks a word that the program has not defined.
    fn check_word(&mut self, word: Word) {
        let text = word.text.as_str();
        let is_digit = |it: char| it == '.' || it.is_ascii_digit() || self.is_hex && matches!(it, 'A'..='F');
        if let Some(Closer { openers, begins_another, .. }) =
            CLOSERS.iter().find(|it| it.words.contains(&text))
        {
            if self.open.pop_if(|open| openers.contains(&open.text.as_str())).is_none() {
                self.report(&word, format!("`{text}` has no `{}`", openers[0]));
            }
            if *begins_another {
                self.open.push(word);
            }
            return;
        }
        match text {
            "IF" | "DO" | "BEGIN" => self.open.push(word),
            ";" | ";CODE" => {
                self.definition = None;
                for open in std::mem::take(&mut self.open) {
                    self.report(&open, format!("`{}` is still open at the `;`", open.text));
                }
            }
            // A word that sets the base can be run at any time.
            "HEX" => self.is_hex = true,
            _ if text.strip_prefix('-').unwrap_or(text).chars().all(is_digit) || forth::is_built_in(text) => {
            }
            _ => self.report(&word, format!("`{text}` is no word that has been defined, and no number")),
        }
    }

    fn report(&mut self, word: &Word, message: String) {
        let diagnostic = Diagnostic::about_file(
            if self.is_extended { Severity::Warning } else { Severity::Error },
            message,
        );
        self.diagnostics
            .push(Diagnostic { position: Some(word.line), ..diagnostic }.at(word.columns.clone()));
    }
}
