//! Choosing the program in an archive.

use media::archive::{self, Member};
use media::kind::{self, Kind};
use media::listing::{self, Problem, Remedy, Severity};

use super::reading::{error, is_forth_name};
use super::{ReadOptions, Source};
use crate::System;

/// More than anybody would choose among by number.
const MOST_CHOICES: usize = 500;

pub fn read(file: &[u8], kind: Kind, options: &ReadOptions) -> Source {
    let members = match archive::unpack(file) {
        Ok(members) => members,
        Err(cause) => return Source::refused(error(format!("it is {kind}, but {cause}")), options),
    };
    let programs = programs(&members, options);
    let choices: Vec<_> = programs.iter().take(MOST_CHOICES).map(|member| shown(&member.path)).collect();
    let refused = |error: Problem| Source { choices: choices.clone(), ..Source::refused(error, options) };
    let with_choices =
        |message: String| refused(error(message).with_remedy(Remedy::ChooseProgram(choices.clone())));
    let named = options.program.as_deref().and_then(|name| find(&members, &programs, name));
    let member = match (named, &options.program, &programs[..], &members[..]) {
        (Some(member), ..) | (None, _, _, [member]) | (None, None, &[member], _) => member,
        (None, _, [], _) => return refused(no_program(kind, &members)),
        (None, Some(name), ..) => {
            return with_choices(format!("it holds no program `{name}`, or more than one"));
        }
        (None, None, ..) => return with_choices(format!("it holds {} programs", programs.len())),
    };
    let name = if member.path.is_empty() { "the file in it".to_owned() } else { shown(&member.path) };
    let contents = match &member.contents {
        Ok(contents) => contents,
        Err(cause) => return refused(error(format!("{name}: {cause}"))),
    };
    if let inner @ (Kind::Recording(_) | Kind::Disk(_)) = kind::of(contents) {
        return refused(error(format!("it is {kind} that holds {inner}")).with_help("unpack it first"));
    }
    let mut inner = options.clone();
    inner.program.take_if(|_| members.len() > 1);
    if !member.path.is_empty() {
        inner.name = Some(member.path.clone());
    }
    let folder = &member.path[..member.path.rfind('/').map_or(0, |slash| slash + 1)];
    let read_file = |path: &str| {
        let path = format!("{folder}{path}");
        let exact = members.iter().find(|it| it.path == path);
        let found = exact.or_else(|| members.iter().find(|it| it.path.eq_ignore_ascii_case(&path)));
        found.ok_or("the archive has no such file")?.contents.clone().map_err(|cause| cause.to_string())
    };
    let mut source = Source::read_with(contents, &inner, Some(&read_file));
    (source.wrapper, source.is_unpacked) = (Some("an archive"), true);
    if choices.len() > 1 {
        source.choices = choices;
    }
    source.with_first_problem(Problem::new(Severity::Note, format!("it is {kind}, so reading {name}")))
}

/// A name that is safe to show.
fn shown(path: &str) -> String {
    path.chars().take(200).map(|it| if it.is_control() { '?' } else { it }).collect()
}

/// The files that are programs. Notes with a few lines of code in them count only if there is no other.
fn programs<'a>(members: &'a [Member], options: &ReadOptions) -> Vec<&'a Member> {
    let wants = |is_forth: bool| options.system.is_none_or(|system| (system == System::Forth) == is_forth);
    let is_program = |member: &&Member| {
        let is_named_as_basic = member.path.to_ascii_lowercase().ends_with(".bas");
        let Ok(contents) = &member.contents else { return is_named_as_basic || is_forth_name(&member.path) };
        match kind::of(contents) {
            Kind::Tokenized => {
                wants(false)
                    && (is_named_as_basic
                        || media::tokenized::readings(contents).iter().any(|it| it.is_whole))
            }
            Kind::ForthScreen => wants(true),
            Kind::Text if is_forth_name(&member.path) => wants(true),
            Kind::Text => wants(false) && (is_named_as_basic || listing::is_mostly_basic(contents)),
            _ => false,
        }
    };
    let has_some = |member: &&Member| {
        member.contents.as_ref().is_ok_and(|it| {
            kind::of(it) == Kind::Text
                && (wants(false) && listing::holds_basic(it) || wants(true) && listing::looks_like_forth(it))
        })
    };
    let mut programs: Vec<_> = members.iter().filter(is_program).collect();
    if programs.is_empty() {
        programs = members.iter().filter(has_some).collect();
    }
    let included = included_names(&programs);
    let is_main = |member: &&Member| !included.contains(&file_name(&member.path).to_ascii_uppercase());
    if programs.iter().any(is_main) {
        programs.retain(is_main);
    }
    programs
}

fn file_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or(path)
}

/// The names, in capitals, that follow an `INCLUDE`.
fn included_names(programs: &[&Member]) -> std::collections::HashSet<String> {
    let mut names = std::collections::HashSet::new();
    for contents in
        programs.iter().filter(|it| is_forth_name(&it.path)).filter_map(|it| it.contents.as_ref().ok())
    {
        let text = String::from_utf8_lossy(contents);
        let pairs = text.split_whitespace().zip(text.split_whitespace().skip(1));
        let paths = pairs.filter(|(word, _)| word.eq_ignore_ascii_case("INCLUDE")).map(|pair| pair.1);
        names.extend(paths.map(|path| file_name(path.trim_matches('"')).to_ascii_uppercase()));
    }
    names
}

/// The one file that has a path, a name, a name without its extension, or a number among the programs.
fn find<'a>(members: &'a [Member], programs: &[&'a Member], wanted: &str) -> Option<&'a Member> {
    let only = |mut found: Vec<&'a Member>| found.pop().filter(|_| found.is_empty());
    let among_all =
        |is_it: &dyn Fn(&str) -> bool| only(members.iter().filter(|it| is_it(&it.path)).collect());
    let has_stem = |member: &&Member| {
        file_name(&member.path).split('.').next().is_some_and(|it| it.eq_ignore_ascii_case(wanted))
    };
    among_all(&|path| path == wanted)
        .or_else(|| among_all(&|path| path.eq_ignore_ascii_case(wanted)))
        .or_else(|| among_all(&|path| file_name(path).eq_ignore_ascii_case(wanted)))
        .or_else(|| programs.get(wanted.parse::<usize>().ok()?.checked_sub(1)?).copied())
        .or_else(|| only(programs.iter().copied().filter(has_stem).collect()))
}

fn no_program(kind: Kind, members: &[Member]) -> Problem {
    const MOST_NAMED: usize = 8;
    let describe = |member: &Member| {
        let what = member.contents.as_ref().map_or_else(ToString::to_string, |it| kind::of(it).to_string());
        format!("{} ({what})", shown(&member.path))
    };
    let named: Vec<_> = members.iter().take(MOST_NAMED).map(describe).collect();
    match members.len() {
        0 => error(format!("it is {kind} with no files")),
        count => {
            let more =
                if count > MOST_NAMED { format!(" and {} more", count - MOST_NAMED) } else { String::new() };
            error(format!("it is {kind} with no program, only {}{more}", named.join(", ")))
                .with_help("unpack it first")
        }
    }
}
