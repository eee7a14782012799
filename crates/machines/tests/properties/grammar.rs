//! Random text from a grammar, so that most of what is typed gets past the parser.
//!
//! A rule is a line `name:` and its indented alternatives; the same name again adds more. `3* ` before an
//! alternative is its weight. The first alternative of a rule must lead to an end. Within one, `{name}` is
//! a rule, `{5-9}` a number, `{words: A B}` one of those words, `{any}` a byte, `{space}` a space,
//! `{nl}` the end of a typed line, and `{break}` CTRL-C.

use std::collections::HashMap;
use std::sync::LazyLock;

use machines::System;

const DEPTH: u32 = 11;

/// Choices taken from bytes, so that a seed and a fuzzer can both make them. Past the end all are 0.
pub struct Choices<'a>(pub &'a [u8]);

impl Choices<'_> {
    /// A number below `count`.
    pub fn below(&mut self, count: usize) -> usize {
        let width = if count <= 64 { 1 } else { 3 };
        let (taken, rest) = self.0.split_at(width.min(self.0.len()));
        self.0 = rest;
        taken.iter().rev().fold(0, |value, &byte| value << 8 | usize::from(byte)) % count
    }

    pub fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())]
    }

    pub fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == count - 1
    }
}

pub struct Grammar(HashMap<&'static str, Vec<&'static str>>);

impl Grammar {
    pub fn of(system: System) -> &'static Self {
        const BASIC: &str = include_str!("grammars/basic.txt");
        const MICROSOFT: &str = include_str!("grammars/microsoft.txt");
        static GRAMMARS: LazyLock<[Grammar; 4]> = LazyLock::new(|| {
            System::ALL.map(|system| match system {
                System::Hx20 => Grammar::parse(&[BASIC, MICROSOFT, include_str!("grammars/hx20.txt")]),
                System::Forth => Grammar::parse(&[include_str!("grammars/forth.txt")]),
                System::Qx10 => Grammar::parse(&[BASIC, MICROSOFT, include_str!("grammars/qx10.txt")]),
                System::Ptbasic => Grammar::parse(&[BASIC, include_str!("grammars/ptbasic.txt")]),
            })
        });
        &GRAMMARS[system as usize]
    }

    fn parse(files: &[&'static str]) -> Self {
        let mut rules = HashMap::<_, Vec<_>>::new();
        let mut name = "";
        for line in files.iter().flat_map(|file| file.lines()) {
            if let Some(alternative) = line.strip_prefix("  ") {
                let weighted = alternative
                    .split_once("* ")
                    .and_then(|(weight, rest)| Some((weight.parse().ok()?, rest)));
                let (weight, alternative) = weighted.unwrap_or((1, alternative));
                rules.entry(name).or_default().extend(std::iter::repeat_n(alternative, weight));
            } else if !line.starts_with('#') {
                name = line.trim_end_matches(':');
            }
        }
        Self(rules)
    }

    /// Lines to type, without their RETURN.
    pub fn lines(&self, rule: &str, choices: &mut Choices) -> Vec<Vec<u8>> {
        let mut text = Vec::new();
        self.expand(rule, DEPTH, choices, &mut text);
        text.split(|&byte| byte == b'\r').map(<[u8]>::to_vec).collect()
    }

    /// Appends one expansion of `rule`. At depth 0 it takes first alternatives, so that it ends.
    fn expand(&self, rule: &str, depth: u32, choices: &mut Choices, text: &mut Vec<u8>) {
        let range = rule
            .split_once('-')
            .and_then(|(low, high)| Some((low.parse::<usize>().ok()?, high.parse::<usize>().ok()?)));
        if let Some((low, high)) = range {
            return text.extend((low + choices.below(high - low + 1)).to_string().bytes());
        }
        if let Some(words) = rule.strip_prefix("words: ") {
            return text.extend(choices.pick(&words.split(' ').collect::<Vec<_>>()).bytes());
        }
        let mut rest = match rule {
            "nl" => "\r",
            "space" => " ",
            "break" => "\x03",
            "any" => {
                return text
                    .push(if choices.one_in(8) { choices.below(256) } else { 32 + choices.below(95) } as u8);
            }
            _ => {
                let alternatives = self.0.get(rule).unwrap_or_else(|| panic!("no rule {rule}"));
                if depth == 0 { alternatives[0] } else { choices.pick(alternatives) }
            }
        };
        while let Some((literal, after)) = rest.split_once('{') {
            let (inner, after) = after.split_once('}').expect("an unclosed brace");
            text.extend(literal.bytes());
            self.expand(inner, depth.saturating_sub(1), choices, text);
            rest = after;
        }
        text.extend(rest.bytes());
    }
}
