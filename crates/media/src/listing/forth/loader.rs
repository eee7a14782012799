//! What a source gets that the machine does not have: `\` comments, comments over several lines, `INCLUDE`, and
//! words in the wrong letter case. They are put into the machine's own terms here, so its dictionary stays the original's.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use super::super::SourceLine;
use super::super::context::Context;

/// The words that take the next word as a new name.
const DEFINERS: [&str; 7] = [":", "CONSTANT", "VARIABLE", "CREATE", "VOCABULARY", "USER", "<BUILDS"];
/// Those that read text when they are run.
const READERS: [&str; 3] = ["ASCII", "WORD", "TEXT"];
/// Those that look the next word up, and do not run it.
const FINDERS: [&str; 4] = ["'", "[COMPILE]", "COMPILE", "FORGET"];
/// The editor's, which take the rest of the line.
const EDITORS: [&str; 5] = ["P", "F", "X", "C", "TILL"];
/// The most lines that a comment can have, which bounds the search for its end.
const LONGEST_COMMENT: usize = 200;

/// What a word does to the text after it.
#[derive(Debug, Clone, Copy, Default)]
struct Habits {
    defines: bool,
    reads: bool,
    is_immediate: bool,
}

/// An `INCLUDE` and its file name.
pub struct Include {
    pub name: String,
    pub columns: Range<usize>,
}

/// Follows what a source defines, through all its files.
pub struct Loader {
    is_built_in: fn(&str) -> bool,
    defined: HashMap<String, Habits>,
    /// The latest name that has each spelling in capitals.
    by_capitals: HashMap<String, String>,
    /// The words in capitals that have been looked up and are built in, and those that are not.
    looked_up: [HashSet<String>; 2],
    /// The definition that is open.
    open: Option<(String, Habits)>,
    latest: String,
    is_compiling: bool,
    may_be_hex: bool,
    /// How many brackets of a comment are open from the lines above.
    comment_depth: usize,
}

impl Loader {
    pub fn new(is_built_in: fn(&str) -> bool) -> Self {
        Self {
            is_built_in,
            defined: HashMap::new(),
            by_capitals: HashMap::new(),
            looked_up: Default::default(),
            open: None,
            latest: String::new(),
            is_compiling: false,
            may_be_hex: false,
            comment_depth: 0,
        }
    }

    pub fn has_defined(&self, word: &str) -> bool {
        self.by_capitals.contains_key(&word.to_ascii_uppercase())
    }

    fn is_built_in(&mut self, word: &str) -> bool {
        if let Some(answer) = self.looked_up.iter().position(|words| words.contains(word)) {
            return answer == 1;
        }
        let answer = (self.is_built_in)(word);
        self.looked_up[usize::from(answer)].insert(word.to_owned());
        answer
    }

    /// Goes through the first of `lines` from column `at`, up to its end or an `INCLUDE`.
    pub fn scan(&mut self, lines: &mut [SourceLine], mut at: usize) -> Option<Include> {
        let (line, below) = lines.split_first_mut()?;
        let text = &mut line.characters;
        if self.comment_depth > 0 {
            at = self.continue_comment(text);
        }
        while let Some(columns) = next_word(text, at) {
            let word = self.resolve(text, columns.clone());
            at = columns.end;
            let own = self.defined.get(&word).copied();
            match word.as_str() {
                // A source's own comments are left to it, but hold no words.
                "\\" if own.is_some_and(|habits| habits.reads)
                    || own.is_some_and(|habits| habits.is_immediate) =>
                {
                    mark(&mut text[at..], Context::Comment);
                    return None;
                }
                "(" if own.is_some() => at = take_up_to(text, at, ')', Context::Comment),
                _ if own.is_some() => at = self.after_word(text, at, own.unwrap_or_default()),
                "\\" => {
                    make_comment(text, columns.start);
                    return None;
                }
                "(" => {
                    self.comment_depth = depth_of_long_comment(&text[at..], below);
                    if self.comment_depth > 0 {
                        make_comment(text, columns.start);
                        return None;
                    }
                    at = take_up_to(text, at, ')', Context::Comment);
                }
                ".\"" => at = take_up_to(text, at, '"', Context::String),
                _ if word.eq_ignore_ascii_case("INCLUDE") && !self.is_compiling => {
                    return Some(file_name(text, columns));
                }
                _ => at = self.after_built_in(&word, text, at),
            }
        }
        None
    }

    /// The word at `columns`, respelt if it is unknown as it stands and known in another letter case.
    fn resolve(&mut self, text: &mut [(char, Context)], columns: Range<usize>) -> String {
        mark(&mut text[columns.clone()], Context::Code);
        let word: String = text[columns.clone()].iter().map(|it| it.0).collect();
        let capitals = word.to_ascii_uppercase();
        if self.defined.contains_key(&word)
            || capitals == word && !self.by_capitals.contains_key(&word)
            || self.is_built_in(&word)
        {
            return word;
        }
        let is_number = |word: &str| {
            word.trim_start_matches('-').chars().all(|it| matches!(it, '0'..='9' | 'A'..='F' | '.'))
        };
        let known = match self.by_capitals.get(&capitals).cloned() {
            _ if self.may_be_hex && is_number(&word) => word,
            Some(name) => name,
            None if self.is_built_in(&capitals) || self.may_be_hex && is_number(&capitals) => capitals,
            None => word,
        };
        text[columns].iter_mut().zip(known.chars()).for_each(|(old, new)| old.0 = new);
        known
    }

    /// Follows a built-in word, and gives the column after any text that it takes.
    fn after_built_in(&mut self, word: &str, text: &mut [(char, Context)], at: usize) -> usize {
        match word {
            ";" | ";CODE" => {
                self.is_compiling = false;
                if let Some((name, habits)) = self.open.take() {
                    self.define(name, habits);
                }
            }
            "[" | "]" => self.is_compiling = word == "]",
            "HEX" | "BASE" => self.may_be_hex = true,
            "IMMEDIATE" if !self.is_compiling => {
                self.defined.entry(self.latest.clone()).or_default().is_immediate = true;
            }
            ":" if !self.is_compiling => {
                let Some(name) = take_word(text, at) else { return at };
                self.open = Some((text[name.clone()].iter().map(|it| it.0).collect(), Habits::default()));
                self.is_compiling = true;
                return name.end;
            }
            _ if FINDERS.contains(&word) && (word != "FORGET" || !self.is_compiling) => {
                let Some(columns) = next_word(text, at) else { return at };
                let found = self.resolve(text, columns.clone());
                if let (Some((_, habits)), "[COMPILE]") = (&mut self.open, word) {
                    habits.reads |= ["[ASCII]", "(", ".\""].contains(&found.as_str());
                }
                return columns.end;
            }
            _ if EDITORS.contains(&word) && !self.is_compiling => return text.len(),
            _ => {
                let is_quoter = word == "[ASCII]";
                let habits = Habits {
                    defines: DEFINERS.contains(&word),
                    reads: is_quoter || READERS.contains(&word),
                    is_immediate: is_quoter,
                };
                return self.after_word(text, at, habits);
            }
        }
        at
    }

    /// The column after any text that a word with these habits takes.
    fn after_word(&mut self, text: &mut [(char, Context)], at: usize, habits: Habits) -> usize {
        if self.is_compiling && !habits.is_immediate {
            if let Some((_, open)) = &mut self.open {
                open.defines |= habits.defines;
                open.reads |= habits.reads;
            }
            return at;
        }
        if !habits.defines && !habits.reads {
            return at;
        }
        let Some(name) = take_word(text, at) else { return at };
        if habits.defines {
            self.define(text[name.clone()].iter().map(|it| it.0).collect(), Habits::default());
        }
        name.end
    }

    fn define(&mut self, name: String, habits: Habits) {
        self.by_capitals.insert(name.to_ascii_uppercase(), name.clone());
        self.defined.insert(name.clone(), habits);
        self.latest = name;
    }

    /// Makes a line of a long comment one of its own, and gives the column where the code goes on.
    fn continue_comment(&mut self, text: &mut Vec<(char, Context)>) -> usize {
        let end = close_brackets(text, &mut self.comment_depth).map_or(text.len(), |closer| closer + 1);
        if next_word(text, end).is_some() {
            text[..end].fill((' ', Context::Code));
            return end;
        }
        text.truncate(if self.comment_depth == 0 { end - 1 } else { end });
        text.splice(..0, [('(', Context::Code), (' ', Context::Code)]);
        make_comment(text, 0);
        text.len()
    }
}

fn mark(text: &mut [(char, Context)], context: Context) {
    text.iter_mut().for_each(|it| it.1 = context);
}

fn next_word(text: &[(char, Context)], from: usize) -> Option<Range<usize>> {
    let start = from + text.get(from..)?.iter().position(|it| !it.0.is_ascii_whitespace())?;
    Some(start..start + text[start..].iter().take_while(|it| !it.0.is_ascii_whitespace()).count())
}

/// The next word, which stays as it is.
fn take_word(text: &mut [(char, Context)], from: usize) -> Option<Range<usize>> {
    next_word(text, from).inspect(|columns| mark(&mut text[columns.clone()], Context::String))
}

/// Marks the text that the word ending at `at` takes, and gives the column after its closer.
fn take_up_to(text: &mut [(char, Context)], at: usize, closer: char, context: Context) -> usize {
    let start = text.len().min(at + 1);
    let end = text[start..].iter().position(|it| it.0 == closer).map_or(text.len(), |length| start + length);
    mark(&mut text[start..end], context);
    text.len().min(end + 1)
}

/// Turns the word at `start` and the rest of the line into a comment in brackets.
fn make_comment(text: &mut Vec<(char, Context)>, start: usize) {
    if next_word(text, start + 1).is_none() {
        text.truncate(start);
    } else {
        text[start].0 = '(';
        for (character, context) in &mut text[start + 2..] {
            *context = Context::Comment;
            *character = match *character {
                '(' => '[',
                ')' => ']',
                other => other,
            };
        }
    }
    while text.pop_if(|last| last.0.is_ascii_whitespace()).is_some() {}
    if text.len() > start {
        text.extend([(' ', Context::Comment), (')', Context::Code)]);
    }
}

/// Counts the brackets of a line, and gives the column of the one that closes the last.
fn close_brackets(text: &[(char, Context)], depth: &mut usize) -> Option<usize> {
    text.iter().position(|&(character, _)| {
        *depth = *depth + usize::from(character == '(') - usize::from(character == ')');
        *depth == 0
    })
}

/// How many brackets are open at the end of `rest`, if it starts a comment that a later line closes. Otherwise 0:
/// as on the machine, the comment then ends with its line.
fn depth_of_long_comment(rest: &[(char, Context)], below: &[SourceLine]) -> usize {
    if rest.iter().any(|it| it.0 == ')') {
        return 0;
    }
    let opened = 1 + rest.iter().filter(|it| it.0 == '(').count();
    let mut depth = opened;
    for line in below.iter().take(LONGEST_COMMENT) {
        if let Some(closer) = close_brackets(&line.characters, &mut depth) {
            let is_in_code = line.characters[closer].1 == Context::String
                || line.characters[..closer].windows(2).any(|pair| pair[0].0 == '\\' && pair[1].0 == ' ')
                || line.characters[..closer]
                    .iter()
                    .map(|it| it.0)
                    .collect::<String>()
                    .trim_end()
                    .trim_end_matches(']')
                    .ends_with("ASCII");
            let ends_word = line.characters.get(closer + 1).is_none_or(|next| next.0 == ' ');
            return if ends_word && !is_in_code { opened } else { 0 };
        }
    }
    0
}

/// The `INCLUDE` at `word`, whose file's name is the next word or is in quotation marks.
fn file_name(text: &[(char, Context)], word: Range<usize>) -> Include {
    let mut name = next_word(text, word.end).unwrap_or(word.end..word.end);
    if text.get(name.start).is_some_and(|it| it.0 == '"') {
        name.end = text[name.start + 1..]
            .iter()
            .position(|it| it.0 == '"')
            .map_or(name.end, |length| name.start + length + 2);
    }
    let columns = word.start..name.end;
    Include { name: text[name].iter().map(|it| it.0).filter(|&it| it != '"').collect(), columns }
}
