//! Help on keywords and errors, read from the tables of a language's page in the manual.

use machines::System;

/// The name of the page that describes a language.
pub fn page_name(system: System) -> &'static str {
    match system {
        System::Hx20 => "hx20-basic",
        System::Forth => "hx20-forth",
        System::Qx10 => "qx10-mfbasic",
        System::Ptbasic => "ptbasic",
    }
}

/// The entries in the Markdown text of such a page.
pub fn entries(page: &str) -> Vec<Entry> {
    page.lines().filter_map(Entry::parse).collect()
}

/// A table row that begins with words in backticks, then has their form or an error's number, then the meaning.
#[derive(Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Entry {
    /// The keywords, or the error's names.
    pub words: Vec<String>,
    /// How it is written, or the error's number.
    pub form: String,
    /// What it does or means.
    pub meaning: String,
}

/// How well an entry answers a question, best first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fit {
    /// It is one of its words, or its error's number.
    Exact,
    /// It is a word without its `$`, `#`, `%`, `@` or `(`, which a shell makes hard to type.
    Bare,
    /// It is part of a phrase, as `USING` is of `PRINT USING`.
    Part,
}

impl Entry {
    fn parse(line: &str) -> Option<Self> {
        /// Stands in for an escaped bar while a row is split at the others.
        const BAR: &str = "\0";
        let row = line.strip_prefix("| `").map(|_| line.trim_end().replace("\\|", BAR))?;
        let cells: Vec<_> =
            row.trim_matches('|').split('|').map(|cell| cell.trim().replace(BAR, "|")).collect();
        let [first, form, meaning @ ..] = &cells[..] else { return None };
        let words = first.split('`').skip(1).step_by(2).map(str::to_owned).collect();
        (!meaning.is_empty()).then(|| Self { words, form: plain(form), meaning: plain(&meaning.join(" ")) })
    }

    /// Whether it explains an error.
    pub fn is_error(&self) -> bool {
        self.form.parse::<u8>().is_ok()
    }

    /// How well it answers `question`, if at all.
    pub fn fit(&self, question: &str) -> Option<Fit> {
        let is_asked = |word: &str| word.eq_ignore_ascii_case(question);
        if self.is_error() {
            let code = question.to_ascii_uppercase();
            let code = code.trim_start_matches("ERROR ").trim_start_matches('?').trim_end_matches(" ERROR");
            if self.form == code || self.words.iter().any(|word| word == code) {
                return Some(Fit::Exact);
            }
        }
        let fit = |word: &String| {
            if is_asked(word) {
                Some(Fit::Exact)
            } else if is_asked(word.trim_end_matches(['$', '#', '%', '@', '(', '='])) {
                Some(Fit::Bare)
            } else {
                word.split(' ').any(is_asked).then_some(Fit::Part)
            }
        };
        self.words.iter().filter_map(fit).min()
    }
}

/// A cell without its Markdown. Inside backticks every character stands for itself.
fn plain(cell: &str) -> String {
    let unmarked =
        |text: &str| text.replace("**", "").replace("<br>", "\n").replace("*inferred*", "inferred");
    let parts = cell.split('`').enumerate();
    parts.map(|(index, part)| if index % 2 == 0 { unmarked(part) } else { part.to_owned() }).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_row_may_have_several_words_and_escaped_bars() {
        let entry = Entry::parse(r"| `TRON`, `TROFF` | `A \| B` | **Traces** `2**3` |").unwrap();
        assert_eq!(entry.words, ["TRON", "TROFF"]);
        assert_eq!((&entry.form[..], &entry.meaning[..]), ("A | B", "Traces 2**3"));
        assert_eq!(Entry::parse("| keyword | form | meaning |"), None);
    }

    #[test]
    fn an_error_is_found_as_the_machine_prints_it() {
        let entry = Entry::parse("| `SN` | 2 | Syntax error |").unwrap();
        for question in ["SN", "sn", "?SN Error", "2", "error 2"] {
            assert_eq!(entry.fit(question), Some(Fit::Exact), "{question}");
        }
        assert_eq!(entry.fit("20"), None);
    }

    #[test]
    fn a_word_is_found_without_its_sign_or_within_a_phrase() {
        let entry = Entry::parse("| `MID$`, `PRINT USING` | form | meaning |").unwrap();
        assert_eq!(
            [entry.fit("mid"), entry.fit("using"), entry.fit("MI")],
            [Some(Fit::Bare), Some(Fit::Part), None]
        );
    }
}
