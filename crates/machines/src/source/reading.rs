//! From a file of any kind to its program, or to the reason why it has none.

use media::kind::{self, Kind};
use media::listing::{self, Document, Problem, ReadFile, ReadSettings, Remedy, Severity, Target};
use media::text::CodePage;
use media::{Region, screens};

use super::{Form, Source, SourceOptions, archives, detect, tokenized};
use crate::System;

/// The extensions that Forth source goes by.
const FORTH_EXTENSIONS: [&str; 7] = ["fth", "4th", "forth", "fs", "f", "scr", "blk"];

/// What the user has said about a file. Unlike [`SourceOptions`] it can grow, so start from its default.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The system that it is written for.
    pub system: Option<System>,
    /// Its national character set.
    pub region: Option<Region>,
    /// Its encoding, if it is text without a byte-order mark.
    pub encoding: Option<CodePage>,
    /// Which of [`Source::choices`] to take: a number from 1, or the name of a file in an archive.
    pub program: Option<String>,
    /// The one Forth screen to load. Without it they are all loaded in order.
    pub screen: Option<u16>,
    /// Its name, whose extension can say that it is Forth.
    pub name: Option<String>,
}

impl From<SourceOptions> for ReadOptions {
    fn from(SourceOptions { system, country }: SourceOptions) -> Self {
        Self { system, region: country.map(Region::from), ..Self::default() }
    }
}

impl ReadOptions {
    /// Whether the name has one of the extensions that Forth source goes by.
    pub fn is_named_as_forth(&self) -> bool {
        self.name.as_deref().is_some_and(is_forth_name)
    }
}

pub(super) fn is_forth_name(name: &str) -> bool {
    let name = name.strip_suffix(".gz").unwrap_or(name);
    name.rsplit_once('.')
        .is_some_and(|(_, end)| FORTH_EXTENSIONS.iter().any(|it| it.eq_ignore_ascii_case(end)))
}

impl Source {
    /// Reads text, a tokenized or protected program, or Forth screens, also from a page or an archive.
    pub fn read(file: &[u8], options: SourceOptions) -> Self {
        Self::read_with(file, &options.into(), None)
    }

    /// As [`Self::read`], with every option. `read_file` gives the files that a Forth source includes.
    pub fn read_with(file: &[u8], options: &ReadOptions, read_file: Option<ReadFile>) -> Self {
        let kind = kind::of(file);
        let mut source = match kind {
            Kind::Archive(_) => return archives::read(file, kind, options),
            Kind::Tokenized => tokenized::read(file, options),
            Kind::Text | Kind::ForthScreen => Self::of_screens_or_text(file, kind, options, read_file),
            // Screens may be padded with zeros.
            Kind::Binary | Kind::Unsupported(kind::Unsupported::Rom) if is_forth_screens(file, options) => {
                Self::of_screens_or_text(file, kind, options, read_file)
            }
            _ => Self::refused(not_a_program(kind), options),
        };
        if options.screen.is_some()
            && !matches!(source.form, Form::Screens(_))
            && source.errors().next().is_none()
        {
            source = source
                .with_first_problem(error("it is not a file of Forth screens, so no screen can be chosen"));
        }
        if options.region == Some(Region::Japan) && !matches!(source.system, System::Hx20 | System::Forth) {
            let message =
                format!("only the HX-20 has a Japanese character set here, and this is {}", source.system);
            source = source.with_first_problem(error(message));
        }
        source
    }

    fn of_screens_or_text(
        file: &[u8],
        kind: Kind,
        options: &ReadOptions,
        read_file: Option<ReadFile>,
    ) -> Self {
        if (kind == Kind::ForthScreen || is_forth_screens(file, options))
            && let Some(screens) = screens::read(file)
        {
            return match options.system {
                None | Some(System::Forth) => Self::of_screens(screens, options),
                Some(system) => Self::refused(error(format!("it is {kind}, not {system}")), options),
            };
        }
        let read = |system| Self::of_text(file, system, options, read_file);
        match options.system {
            Some(system) => read(system),
            None if options.is_named_as_forth() || listing::looks_like_forth(file) => read(System::Forth),
            None if options.region == Some(Region::Japan) => read(System::Hx20),
            None => detect::likeliest(read),
        }
    }

    fn of_screens(file: Vec<u8>, options: &ReadOptions) -> Self {
        const MOST_NAMED: usize = 20;
        const SHOWN: usize = 24;
        let mut source =
            Self::new(System::Forth, options, Form::Screens(screens::with_bracket_comments(file.clone())));
        let index = screens::index(&file);
        let describe = |(number, line): &(usize, Vec<u8>)| {
            let line = line.trim_ascii();
            format!("{number} `{}`", source.code_table.text(line[..line.len().min(SHOWN)].trim_ascii_end()))
        };
        let mut list = index.iter().take(MOST_NAMED).map(describe).collect::<Vec<_>>().join(", ");
        if index.len() > MOST_NAMED {
            list += &format!(" and {} more", index.len() - MOST_NAMED);
        }
        source.screen = options.screen;
        match options.screen {
            Some(wanted) if !index.iter().any(|it| it.0 == usize::from(wanted)) => source.with_first_problem(
                error(format!("screen {wanted} is blank or missing; the screens are {list}")),
            ),
            None if index.len() > 1 => {
                let note = Problem::new(Severity::Note, format!("loading all its screens in order: {list}"));
                source.with_first_problem(note.with_remedy(Remedy::ChooseScreen))
            }
            _ => source,
        }
    }

    pub(super) fn of_text(
        file: &[u8],
        system: System,
        options: &ReadOptions,
        read_file: Option<ReadFile>,
    ) -> Self {
        let charset = system.code_table(options.region).charset();
        let target = Target { language: system.language(), charset, any_country: options.region.is_none() };
        let mut settings = ReadSettings::default();
        (settings.region, settings.encoding) = (options.region, options.encoding);
        (settings.program, settings.read_file) = (options.program.as_deref(), read_file);
        let mut document = Document::read_with(file, target, settings);
        let (code_table, problems) = (document.code_table, std::mem::take(&mut document.problems));
        let (wrapper, choices) = (document.wrapper, std::mem::take(&mut document.choices));
        let source = Self::new(system, options, Form::Text(Box::new(document)));
        Self { charset: code_table.charset(), code_table, wrapper, choices, ..source }.with_problems(problems)
    }

    /// An empty program with an error.
    pub(super) fn refused(error: Problem, options: &ReadOptions) -> Self {
        let empty = Self::of_text(b"", options.system.unwrap_or(System::Hx20), options, None);
        Self { wrapper: Some("no program's file"), ..empty }.with_problems(vec![error])
    }
}

/// Whether it is whole screens, and not BASIC or prose that happens to have their length.
fn is_forth_screens(file: &[u8], options: &ReadOptions) -> bool {
    let Some(screens) = screens::read(file).filter(|_| !file.is_empty() && !listing::is_wide_text(file))
    else {
        return false;
    };
    let reads_like_forth = |screen: &[u8]| listing::looks_like_forth(&screens::lines(screen).join(&b'\n'));
    match options.system {
        Some(system) => system == System::Forth,
        None => {
            options.is_named_as_forth()
                || options.screen.is_some()
                || screens.chunks(screens::SCREEN).any(reads_like_forth)
        }
    }
}

pub(super) fn error(message: impl Into<String>) -> Problem {
    Problem::new(Severity::Error, message)
}

/// What a file is instead, and what to do with it.
fn not_a_program(kind: Kind) -> Problem {
    let advice = kind.advice().unwrap_or(match kind {
        Kind::MachineCode => return error("it is machine code, which LOADM takes from a tape or disk"),
        Kind::Disk(_) => "extract its files, or put it in a drive",
        Kind::Recording(_) => "read it as a tape",
        Kind::Cartridge => "put it in the cartridge slot",
        Kind::SRecords | Kind::IntelHex => "load it as machine code",
        _ => "give a listing, a tokenized program, Forth screens or a recording",
    });
    error(format!("it is {kind}")).with_help(advice)
}
