//! The format of a `.cases` file, which docs/testing.md describes.

/// What a line of a case is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Mark {
    Flags,
    Typed,
    Console,
    Printer,
    Screen,
    Pixels,
}

/// One short session.
pub struct Case {
    /// `SYSTEM/FILE/NAME`.
    pub id: String,
    marked: Vec<(Mark, String)>,
}

/// The cases in the text of a file. `file` is the start of their ids.
pub fn parse(file: &str, text: &str) -> Vec<Case> {
    let mut cases: Vec<Case> = Vec::new();
    for line in text.lines().filter(|line| !line.trim().is_empty() && !line.starts_with('#')) {
        let (sign, rest) = line.split_once(' ').unwrap_or((line, ""));
        let mark = match sign {
            "===" => {
                cases.push(Case { id: format!("{file}/{}", rest.trim()), marked: Vec::new() });
                continue;
            }
            "@" => Mark::Flags,
            ">" => Mark::Typed,
            "|" => Mark::Console,
            "p" => Mark::Printer,
            "s" => Mark::Screen,
            "g" => Mark::Pixels,
            _ => panic!("{file}: not a line of a case: {line}"),
        };
        cases.last_mut().expect("a line before the first case").marked.push((mark, rest.to_owned()));
    }
    cases
}

impl Case {
    pub fn has(&self, mark: Mark) -> bool {
        self.marked.iter().any(|(found, _)| *found == mark)
    }

    pub fn lines(&self, mark: Mark) -> Vec<String> {
        self.marked.iter().filter(|(found, _)| *found == mark).map(|(_, line)| line.clone()).collect()
    }

    /// The typed lines as bytes for standard input.
    pub fn keys(&self) -> Vec<u8> {
        self.lines(Mark::Typed).iter().flat_map(|line| unescape(line).into_iter().chain([b'\n'])).collect()
    }
}

impl Mark {
    /// What the machine gave, as the lines that a case would have for it.
    pub fn transcribe(self, bytes: &[u8]) -> Vec<String> {
        let text: String = bytes.iter().map(|&byte| char::from(byte)).collect();
        if self == Self::Pixels {
            return text.lines().skip(2).map(|row| row.replace('0', ".").replace('1', "#")).collect();
        }
        let escape = |c: char| match c {
            ' '..='z' | '|'..='~' => c.to_string(),
            _ => format!("{{{:02X}}}", u32::from(c)),
        };
        text.lines().map(|line| line.chars().map(escape).collect()).collect()
    }

    /// Lines as one text, without the blanks that a case may leave out.
    pub fn normalise(self, lines: Vec<String>) -> String {
        let blank = if self == Self::Pixels { '.' } else { ' ' };
        let mut lines: Vec<_> = lines.iter().map(|line| line.trim_end_matches(blank)).collect();
        while matches!(self, Self::Screen | Self::Pixels) && lines.pop_if(|line| line.is_empty()).is_some() {}
        lines.iter().flat_map(|line| [line, "\n"]).collect()
    }
}

/// The bytes of a line, in which `{1B}` stands for 0x1B.
fn unescape(mut line: &str) -> Vec<u8> {
    let mut bytes = Vec::new();
    while let Some(first) = line.chars().next() {
        let digits = line.get(..4).and_then(|code| code.strip_prefix('{')?.strip_suffix('}'));
        let code = digits.and_then(|digits| u8::from_str_radix(digits, 16).ok());
        bytes.push(code.unwrap_or_else(|| first.try_into().expect("a character above 255")));
        line = &line[code.map_or(first.len_utf8(), |_| 4)..];
    }
    bytes
}
