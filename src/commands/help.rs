//! `help`: on a command, a page of the manual, a keyword or an error.

use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

use anyhow::Result;
use clap::{Args, CommandFactory};
use frontend::keyword_help::{Entry, Fit};
use machines::System;

use super::Cli;
use crate::commands::options::system_parser;
use crate::commands::{manual, markdown};
#[cfg(feature = "terminal")]
use crate::front::pager;
use crate::host::message::tell;

const TEXT_WIDTH: usize = 80;
const LICENSES: &str = "licenses";

#[derive(Debug, Args)]
pub struct Help {
    /// A keyword (PSET), an error (SN or 2), a command (run) or a page of the manual (devices)
    #[arg(allow_hyphen_values = true)]
    word: Option<String>,
    /// The rest of a phrase such as PRINT USING
    #[arg(hide = true)]
    more: Vec<String>,
    /// Answer for this system only; with no word, list its keywords
    #[arg(long, value_parser = system_parser(), ignore_case = true)]
    system: Option<System>,
}

impl Help {
    pub fn execute(self) -> Result<ExitCode> {
        let words: Vec<_> = self.word.into_iter().chain(self.more).collect();
        let question = words.join(" ");
        let systems = self.system.map_or(System::ALL.to_vec(), |system| vec![system]);
        let page = manual::page(&question).filter(|_| self.system.is_none());
        let answer = match self.system {
            None => about_program(&words).or_else(|| about_keyword(&question, &systems)),
            Some(system) if words.is_empty() => Some(keywords(system)),
            Some(_) => about_keyword(&question, &systems),
        };
        let Some(answer) = answer else {
            let hint = nearest_word(&question, &systems).map(|word| format!("; did you mean {word}?"));
            tell(format_args!(
                "no keyword, error, command or page is called {question}{}",
                hint.unwrap_or_default()
            ));
            return Ok(ExitCode::FAILURE);
        };
        show(&answer, page == Some(&answer))?;
        Ok(ExitCode::SUCCESS)
    }
}

/// Prints an answer as it is, or on a terminal laid out for its width, and a screen at a time if it is long.
fn show(answer: &str, is_markdown: bool) -> io::Result<()> {
    if !io::stdout().is_terminal() {
        return io::stdout().write_all(answer.as_bytes());
    }
    let is_dumb = std::env::var_os("TERM").is_some_and(|name| name == "dumb");
    let styled = !is_dumb && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    let layout = |width: usize| {
        if is_markdown {
            return markdown::render(answer, width, styled);
        }
        let refit = |line: &str| {
            let (indent, text) = line.split_at(line.len() - line.trim_start().len());
            markdown::wrap(text, width, indent, &format!("{indent}    "))
        };
        answer.lines().flat_map(refit).collect()
    };
    let lines = layout(terminal_width());
    #[cfg(feature = "terminal")]
    if lines.len() >= pager::size().1 && io::stdin().is_terminal() && !is_dumb {
        return pager::page(&layout);
    }
    lines.iter().try_for_each(|line| writeln!(io::stdout(), "{line}"))
}

fn terminal_width() -> usize {
    #[cfg(feature = "terminal")]
    if io::stdout().is_terminal() {
        return pager::size().0;
    }
    TEXT_WIDTH
}

/// Commands and pages are asked for in small letters, so `help run` is the command and `help RUN` the keyword.
fn about_program(words: &[String]) -> Option<String> {
    if words == [LICENSES] {
        return Some(manual::licenses());
    }
    let mut program = Cli::command();
    program.build();
    let Some(command) =
        words.iter().try_fold(&mut program, |command, word| command.find_subcommand_mut(word))
    else {
        return manual::page(&words.join(" ")).map(str::to_owned);
    };
    let usage = command.render_help();
    let question = words.join(" ");
    let footer = if words.is_empty() {
        let pages: Vec<_> = manual::pages().map(|(name, _)| name).chain([LICENSES]).collect();
        format!("\nPages of the manual, for coldstart help PAGE:\n{}\n", indented(&pages.join(", "), "  "))
    } else if about_keyword(&question, &System::ALL).is_some() {
        format!("\nFor the keyword: coldstart help {}\n", question.to_ascii_uppercase())
    } else {
        String::new()
    };
    Some(format!("{usage}{footer}"))
}

fn about_keyword(question: &str, systems: &[System]) -> Option<String> {
    let mut found: Vec<(Fit, System, Entry)> = Vec::new();
    for &system in systems {
        found.extend(
            manual::entries(system)
                .into_iter()
                .filter_map(|entry| Some((entry.fit(question)?, system, entry))),
        );
    }
    let good_enough = found.iter().map(|&(fit, ..)| fit).min()?.max(Fit::Bare);
    found.retain(|&(fit, ..)| fit <= good_enough);
    let section = |entries: &[(Fit, System, Entry)]| {
        format!("{}\n{}", entries[0].1, entries.iter().map(|(.., entry)| describe(entry)).collect::<String>())
    };
    Some(found.chunk_by(|a, b| a.1 == b.1).map(section).collect::<Vec<_>>().join("\n"))
}

fn describe(entry: &Entry) -> String {
    let words = entry.words.join(", ");
    let heading = if entry.is_error() {
        format!("{words} (error {})", entry.form)
    } else if entry.words.iter().all(|word| entry.form.contains(word.as_str())) && !entry.form.contains("--")
    {
        entry.form.clone()
    } else {
        format!("{words}    {}", entry.form)
    };
    format!("{}\n{}\n", indented(heading.trim_end(), "  "), indented(&entry.meaning, "      "))
}

fn keywords(system: System) -> String {
    let entries = manual::entries(system).into_iter().filter(|entry| !entry.is_error());
    let mut words: Vec<_> = entries.flat_map(|entry| entry.words).collect();
    words.sort();
    words.dedup();
    format!("{system}\n{}\n", indented(&words.join("  "), "  "))
}

fn nearest_word(question: &str, systems: &[System]) -> Option<String> {
    const CLOSE: f64 = 0.8;
    let question = question.to_ascii_uppercase();
    let words = systems.iter().flat_map(|&system| manual::entries(system)).flat_map(|entry| entry.words);
    let rated = words.map(|word| (strsim::jaro(&question, &word.to_ascii_uppercase()), word));
    rated.filter(|&(likeness, _)| likeness > CLOSE).max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, word)| word)
}

fn indented(text: &str, indent: &str) -> String {
    let options = textwrap::Options::new(TEXT_WIDTH.min(terminal_width()))
        .word_splitter(textwrap::WordSplitter::NoHyphenation);
    textwrap::fill(text, options.initial_indent(indent).subsequent_indent(indent))
}
