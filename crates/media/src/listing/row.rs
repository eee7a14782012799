//! A line on its way from the file to the program. However it is cut, joined or mended, it knows its place.

use std::ops::Range;

/// The bytes of the file's text that one character came from.
pub type Place = Range<u32>;

/// Where a line is in its file.
#[derive(Debug, Clone)]
pub struct Origin {
    /// The line of the file on which `span` starts, from 1.
    pub position: usize,
    /// Its bytes in the file's text.
    pub span: Range<usize>,
    /// What it has been made into, if that is not just those bytes.
    mended: Option<Box<Mended>>,
}

#[derive(Debug, Clone)]
struct Mended {
    text: String,
    /// One for each character.
    places: Vec<Place>,
}

impl Origin {
    pub fn text<'a>(&'a self, file: &'a str) -> &'a str {
        self.mended.as_ref().map_or_else(|| &file[self.span.clone()], |mended| &mended.text)
    }

    /// The bytes of the file that some characters of the text came from.
    pub fn bytes(&self, file: &str, columns: Range<usize>) -> Range<usize> {
        let Some(mended) = &self.mended else {
            let text = &file[self.span.clone()];
            let offset =
                |column| self.span.start + text.char_indices().nth(column).map_or(text.len(), |it| it.0);
            return offset(columns.start)..offset(columns.end);
        };
        let start = mended.places.get(columns.start).map_or(self.span.end, |place| place.start as usize);
        let last = columns.end.min(mended.places.len()).checked_sub(1);
        start..last.map_or(start, |last| start.max(mended.places[last].end as usize))
    }
}

/// A line, with the text of its file.
#[derive(Debug, Clone)]
pub struct Row<'a> {
    pub file: &'a str,
    pub origin: Origin,
}

impl<'a> Row<'a> {
    pub fn new(file: &'a str, position: usize, span: Range<usize>) -> Self {
        Self { file, origin: Origin { position, span, mended: None } }
    }

    /// A line made of characters whose places are in order, the first on the line `position`.
    pub fn assembled(
        file: &'a str,
        position: usize,
        span: Range<usize>,
        characters: impl IntoIterator<Item = (char, Place)>,
    ) -> Self {
        let (text, places): (String, _) = characters.into_iter().unzip();
        let mended = (text != file[span.clone()]).then(|| Box::new(Mended { text, places }));
        Self { file, origin: Origin { position, span, mended } }
    }

    pub fn text(&self) -> &str {
        self.origin.text(self.file)
    }

    /// The text without the blanks and padding around it.
    pub fn trimmed(&self) -> &str {
        self.text().trim_matches(is_invisible)
    }

    pub fn is_blank(&self) -> bool {
        self.text().chars().all(is_invisible)
    }

    pub fn characters(&self) -> Vec<(char, Place)> {
        if let Some(mended) = &self.origin.mended {
            return mended.text.chars().zip(mended.places.iter().cloned()).collect();
        }
        let start = self.origin.span.start;
        self.text().char_indices().map(|(at, it)| (it, place(start + at, it.len_utf8()))).collect()
    }

    /// The same line with other characters.
    pub fn with(&self, characters: impl IntoIterator<Item = (char, Place)>) -> Self {
        Self::assembled(self.file, self.origin.position, self.origin.span.clone(), characters)
    }

    /// Keeps only some bytes of the text.
    pub fn narrow(&mut self, bytes: Range<usize>) {
        if self.origin.mended.is_none() && !self.text().contains('\n') {
            let start = self.origin.span.start;
            self.origin.span = start + bytes.start..start + bytes.end;
        } else {
            let [skipped, kept] = [0..bytes.start, bytes].map(|part| self.text()[part].chars().count());
            *self = self.with(self.characters().into_iter().skip(skipped).take(kept));
        }
    }

    /// Adds `blanks`, and then a later line without its first `indent` characters.
    pub fn append(&mut self, blanks: usize, next: &Self, indent: usize) {
        let Origin { position, span, .. } = &self.origin;
        let between = std::iter::repeat_n((' ', place(span.end, 0)), blanks);
        let characters =
            self.characters().into_iter().chain(between).chain(next.characters().into_iter().skip(indent));
        *self = Self::assembled(self.file, *position, span.start..next.origin.span.end, characters);
    }
}

/// The size limit of a listing keeps offsets small.
pub fn place(start: usize, length: usize) -> Place {
    start as u32..(start + length) as u32
}

pub fn is_invisible(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\0' | '\u{200B}' | '\u{FEFF}')
}
