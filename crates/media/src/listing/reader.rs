//! Reading a listing: decode it, take it out of what it is wrapped in, mend and tidy its lines, and encode them.

use std::collections::HashMap;
use std::sync::Arc;

use super::context::Context;
use super::decoding::{self, Decoded};
use super::forth::{self, Include, Included, Includes, Loader, ReadFile};
use super::layout::{Encoding, Layout};
use super::problem::Problems;
use super::row::Row;
use super::{Language, Problem, Remedy, Severity, SourceLine, SourceMap, Target};
use super::{glyphs, numbering, spelling, wrappers};
use crate::charset::Charset;
use crate::kind::{self, Kind};
use crate::text::{CodePage, encoding};
use crate::{CodeTable, Country, Region};

/// Eight times as many lines as BASIC has numbers for. It bounds the memory that reading takes.
pub(super) const LINE_LIMIT: usize = 500_000;

/// What the user has said about a listing, besides its [`Target`].
#[derive(Clone, Copy, Default)]
#[non_exhaustive]
pub struct ReadSettings<'a> {
    /// Takes the place of the target's country.
    pub region: Option<Region>,
    /// The file's encoding, unless it starts with a byte-order mark.
    pub encoding: Option<CodePage>,
    /// Which of several programs on a page to take: its number, from 1.
    pub program: Option<&'a str>,
    /// Where Forth's `INCLUDE` gets its files.
    pub read_file: Option<ReadFile<'a>>,
}

/// A listing that has been read, with what it takes to point into its file and to write that again.
#[derive(Debug, Clone)]
pub struct Document {
    /// In the machine's codes, as they would be typed. BASIC: the program's lines, each number once, in the
    /// file's order. Forth: every line of the file, and those of the files that it includes.
    pub lines: Vec<Vec<u8>>,
    /// The characters that it needs.
    pub code_table: CodeTable,
    /// What was skipped, assumed or not understood, by line. With an error among them `lines` is incomplete.
    pub problems: Vec<Problem>,
    /// Where `lines` are in the file.
    pub map: SourceMap,
    /// What the file is if it is more than one listing, such as `a web page`. Writing it again would destroy the rest.
    pub wrapper: Option<&'static str>,
    /// The programs in the file, if it has several.
    pub choices: Vec<String>,
    /// The paths of the files that it includes, from its own folder.
    pub included_paths: Vec<String>,
    pub(super) layout: Layout,
}

/// What the files of one program share.
struct Reader<'a> {
    target: Target,
    settings: ReadSettings<'a>,
    loader: Option<Loader>,
    includes: Includes<'a>,
}

impl Document {
    /// Reads a file's bytes, in whichever encoding and with whichever line ends they come.
    pub fn read(file: &[u8], target: Target) -> Self {
        Self::read_with(file, target, ReadSettings::default())
    }

    /// As [`Self::read`], with what the user has said.
    pub fn read_with(file: &[u8], target: Target, settings: ReadSettings) -> Self {
        let loader = match target.language {
            Language::Basic => None,
            Language::Forth(is_built_in) => Some(Loader::new(is_built_in)),
        };
        let mut reader = Reader { target, settings, loader, includes: Includes::new(settings.read_file) };
        let document = reader.read(file);
        Self { included_paths: reader.includes.paths, ..document }
    }
}

impl Reader<'_> {
    fn code_table(&self) -> CodeTable {
        let table = CodeTable::from(self.target.charset);
        self.settings.region.map_or(table, |region| table.in_region(region))
    }

    fn read(&mut self, file: &[u8]) -> Document {
        let language = self.target.language;
        let mut problems = Problems::new(language);
        let Decoded { text, encoding, remark } = decoding::decode(file, self.target, &self.settings)
            .unwrap_or_else(|cause| Decoded {
                text: String::new(),
                encoding: Encoding::Utf8,
                remark: Some(Problem::new(Severity::Error, cause)),
            });
        let is_assumed = remark.is_some()
            || self.settings.encoding.is_some()
            || self.settings.region == Some(Region::Japan);
        remark.into_iter().for_each(|remark| problems.add_about_file(remark));
        let rows = rows(&text, language, &mut problems);
        let wrappers::Unwrapped { rows, wrapper, choices } =
            wrappers::unwrap(&text, rows, language, self.settings.program, &mut problems);
        let (source_lines, included) = match language {
            Language::Basic => (self.basic_lines(rows, &mut problems), HashMap::new()),
            Language::Forth(is_built_in) => self.forth_lines(rows, is_built_in, &mut problems),
        };
        if encoding == Encoding::MachineCodes && !is_assumed {
            note_own_codes(&source_lines, self.target.charset, &mut problems);
        }
        if problems.is_empty()
            && included.is_empty()
            && source_lines.iter().all(|line| line.characters.is_empty())
        {
            problems.add_about_file(Problem::new(Severity::Warning, "it holds no program"));
        }
        spelling::note_respellings(&source_lines, &mut problems);
        let mut code_table = self.code_table();
        if self.target.any_country && self.settings.region.is_none() {
            code_table = spelling::choose_table(&source_lines, code_table, &mut problems);
        }
        let (mut lines, mut origins, mut places) = (Vec::new(), Vec::new(), HashMap::new());
        let mut included = included;
        for (index, line) in source_lines.into_iter().enumerate() {
            let Some(Included { path, document }) = included.remove(&index) else {
                lines.push(spelling::encode(&line, code_table, &mut problems));
                origins.push(line.row.origin);
                continue;
            };
            if code_table == self.code_table() {
                code_table = document.code_table;
            } else if ![code_table, self.code_table()].contains(&document.code_table) {
                problems.add(
                    &line,
                    Problem::new(Severity::Error, format!("{path} needs another country's characters")),
                );
            }
            let path: Arc<str> = path.into();
            // Only its place matters, and a mended line would be copied for each included one.
            let origin = Row::new(&text, line.row.origin.position, line.row.origin.span.clone()).origin;
            for (inner, codes) in document.lines.into_iter().enumerate() {
                let place = document.map.included.get(&inner).cloned();
                places.insert(
                    lines.len(),
                    place.unwrap_or_else(|| (path.clone(), document.map.position(inner))),
                );
                lines.push(codes);
                origins.push(origin.clone());
            }
        }
        Document {
            lines,
            code_table,
            problems: problems.into_sorted(),
            wrapper: wrapper.or((!choices.is_empty()).then_some("a file of several programs")),
            choices,
            included_paths: Vec::new(),
            layout: Layout::detect(file, &text, encoding),
            map: SourceMap { text, language, origins, included: places },
        }
    }

    fn basic_lines<'t>(&self, rows: Vec<Row<'t>>, problems: &mut Problems) -> Vec<SourceLine<'t>> {
        let mut rows = numbering::program(rows, problems);
        let has_danish_letters = self.code_table().region() == Some(Country::Denmark.into());
        glyphs::mend(&mut rows, has_danish_letters, problems);
        numbering::without_repeats(
            rows.into_iter().map(|row| spelling::tidy(row, self.target)).collect(),
            problems,
        )
    }

    /// The lines, and the files that take the place of some of them.
    fn forth_lines<'t>(
        &mut self,
        mut rows: Vec<Row<'t>>,
        is_built_in: fn(&str) -> bool,
        problems: &mut Problems,
    ) -> (Vec<SourceLine<'t>>, HashMap<usize, Included>) {
        forth::unnumber_screens(&mut rows, problems);
        let mut unread: Vec<_> = rows.into_iter().map(|row| spelling::tidy(row, self.target)).collect();
        let is_own_word = |word: &str| self.loader.as_ref().is_some_and(|loader| loader.has_defined(word));
        forth::skip_title(&mut unread, is_built_in, is_own_word, problems);
        let (mut lines, mut included) = (Vec::with_capacity(unread.len()), HashMap::new());
        for index in 0..unread.len() {
            let mut at = 0;
            while let Some(Include { name, columns }) =
                self.loader.as_mut().and_then(|it| it.scan(&mut unread[index..], at))
            {
                let line = &mut unread[index];
                // What stands before and after it gets lines of its own, in its true columns.
                let start = line.characters[at..columns.start].iter().any(|it| it.0 != ' ');
                match self.include(&name) {
                    Ok(mut file) => {
                        if start {
                            lines.push(SourceLine {
                                row: line.row.clone(),
                                characters: line.characters[..columns.start].to_vec(),
                            });
                        }
                        for problem in std::mem::take(&mut file.document.problems) {
                            let position = problem.position;
                            problems.add_at(
                                line,
                                columns.clone(),
                                problem.in_included_file(&file.path, position),
                            );
                        }
                        included.insert(lines.len(), file);
                        lines.push(SourceLine { row: line.row.clone(), characters: Vec::new() });
                        line.characters[..columns.end].fill((' ', Context::Code));
                    }
                    Err(cause) => problems.add_at(
                        line,
                        columns.clone(),
                        Problem::new(Severity::Error, format!("cannot include `{name}`: {cause}")),
                    ),
                }
                at = columns.end;
            }
            let line = &mut unread[index];
            if at == 0 || at < line.characters.len() {
                lines.push(SourceLine {
                    row: line.row.clone(),
                    characters: std::mem::take(&mut line.characters),
                });
            }
        }
        (lines, included)
    }

    fn include(&mut self, name: &str) -> Result<Included, String> {
        let (path, contents) = self.includes.enter(name)?;
        let read = match kind::of(&contents) {
            Kind::Text => Ok(Included { path, document: self.read(&contents) }),
            other => Err(format!("it is {other}")),
        };
        self.includes.leave();
        read
    }
}

/// The lines of a text. For BASIC, one blank line stands for several.
pub(super) fn rows<'a>(text: &'a str, language: Language, problems: &mut Problems) -> Vec<Row<'a>> {
    let mut rows: Vec<Row> = Vec::new();
    let mut counted = 0;
    for raw in encoding::split_lines(text) {
        let row = Row::new(text, raw.position, raw.span);
        if matches!(language, Language::Forth(_)) || !row.is_blank() {
            counted += 1;
        } else if rows.last().is_none_or(Row::is_blank) {
            if !row.text().contains('\x0C') {
                continue;
            }
            rows.pop();
        }
        if counted > LINE_LIMIT {
            let cause = format!("longer than a listing's limit of {LINE_LIMIT} lines");
            problems.add_about_file(Problem::new(Severity::Error, cause));
            return Vec::new();
        }
        rows.push(row);
    }
    rows
}

/// Says so if bytes that Windows has its accented letters at were taken for the machine's codes.
fn note_own_codes(lines: &[SourceLine], charset: Charset, problems: &mut Problems) {
    let may_be_letter = |&(character, context): &(char, Context)| {
        !character.is_ascii()
            && context != Context::Comment
            && charset.encode(character).is_some_and(|code| code >= 0xA0)
    };
    if let Some(line) = lines.iter().find(|line| line.characters.iter().any(may_be_letter)) {
        let note = Problem::new(Severity::Note, "not UTF-8, so read as the machine's own character codes");
        problems.add(line, note.with_remedy(Remedy::ChooseEncoding(None)));
    }
}
