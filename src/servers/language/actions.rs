//! Quick fixes, renumbering and the size: code actions, the code lens, and the commands behind them.

use frontend::editor_help;
use lsp_server::ErrorCode;
use machines::System;
use machines::analysis::{Diagnostic, Edit};
use serde_json::{Value, json};

use super::Server;
use super::answers::{Answer, Question};
use super::wire::{self, Failure, field};

const QUICK_FIX: &str = "quickfix";
const FIX_ALL: &str = "source.fixAll";
const RENUMBERING: &str = "source.renumber";
pub const KINDS: [&str; 3] = [QUICK_FIX, FIX_ALL, RENUMBERING];

/// Each takes a document's URI first.
const RENUMBER: &str = "coldstart.renumber";
const SHOW_SIZE: &str = "coldstart.showSize";
const APPLY_EDIT: &str = "coldstart.applyEdit";
pub const COMMANDS: [&str; 3] = [RENUMBER, SHOW_SIZE, APPLY_EDIT];

/// As for `RENUM`.
const FIRST_LINE: u16 = 10;
const STEP: u16 = 10;

pub fn code_actions(question: &Question) -> Answer {
    let (analysis, offsets) = (question.analysis, question.offsets()?);
    let only: Option<Vec<String>> = field(question.params, "/context/only")?;
    let is_wanted = |kind: &str| {
        let covers =
            |asked: &String| kind.strip_prefix(asked).is_some_and(|it| it.is_empty() || it.starts_with('.'));
        only.as_ref().is_none_or(|only| only.iter().any(covers))
    };
    let action = |kind: &str, title: &str, edits: &[Edit]| {
        let edit = wire::workspace_edit(&question.uri, analysis, edits);
        if question.abilities.takes_actions {
            json!({ "title": title, "kind": kind, "edit": edit })
        } else {
            json!({ "title": title, "command": APPLY_EDIT, "arguments": [question.uri, edit] })
        }
    };
    let mut actions = Vec::new();
    // Any place on its line will do, as the cursor is seldom right on a slip.
    let line_of = |offset| analysis.lines().position(offset).line;
    let lines = line_of(offsets.start)..=line_of(offsets.end);
    let is_near =
        |diagnostic: &&Diagnostic| is_wanted(QUICK_FIX) && lines.contains(&line_of(diagnostic.range.start));
    for diagnostic in analysis.diagnostics().iter().filter(is_near) {
        for fix in &diagnostic.fixes {
            let mut action = action(QUICK_FIX, &fix.title, std::slice::from_ref(&fix.edit));
            if question.abilities.takes_actions {
                action["diagnostics"] = json!([wire::diagnostic(analysis, diagnostic)]);
                action["isPreferred"] = fix.is_certain.into();
            }
            actions.push(action);
        }
    }
    let firsts = analysis.diagnostics().iter().filter_map(|diagnostic| diagnostic.fixes.first());
    let mut certain: Vec<_> = firsts.filter(|fix| fix.is_certain).map(|fix| fix.edit.clone()).collect();
    certain.dedup_by(|next, last| next.range.start < last.range.end);
    if is_wanted(FIX_ALL) && !certain.is_empty() {
        actions.push(action(FIX_ALL, "Mend all the slips that leave no doubt", &certain));
    }
    if is_wanted(RENUMBERING) && analysis.system() != System::Forth {
        let title = format!("Renumber from {FIRST_LINE} in steps of {STEP}");
        // As a command it is only worked out if it is chosen, and can then say why it is refused.
        let command = json!({ "title": title, "command": RENUMBER, "arguments": [question.uri] });
        match (question.abilities.applies_edits, question.abilities.takes_actions) {
            (true, true) => actions.push(json!({ "title": title, "kind": RENUMBERING, "command": command })),
            (false, true) => {
                actions.extend(analysis.renumber(FIRST_LINE, STEP).map(|it| action(RENUMBERING, &title, &it)))
            }
            (_, false) => actions.push(command),
        }
    }
    Ok(actions.into())
}

pub fn code_lenses(question: &Question) -> Answer {
    let title = editor_help::size_summary(question.analysis);
    let command = json!({ "title": title, "command": SHOW_SIZE, "arguments": [question.uri] });
    Ok(json!([{ "range": question.range(&(0..0)), "command": command }]))
}

impl Server {
    /// The result is the edit or the size, for a client that would rather deal with that itself.
    pub(super) fn execute_command(&mut self, params: &Value) -> Answer {
        let command: String = field(params, "/command")?;
        let question = self.question(field(params, "/arguments/0")?, params)?;
        let edit = match command.as_str() {
            RENUMBER => {
                let start = field::<Option<u16>>(params, "/arguments/1")?.unwrap_or(FIRST_LINE);
                let step = field::<Option<u16>>(params, "/arguments/2")?.unwrap_or(STEP);
                wire::workspace_edit(
                    &question.uri,
                    question.analysis,
                    &question.analysis.renumber(start, step)?,
                )
            }
            APPLY_EDIT => field(params, "/arguments/1")?,
            SHOW_SIZE => {
                let (summary, size) =
                    (editor_help::size_summary(question.analysis), question.analysis.size());
                self.show(wire::INFORMATION, &summary);
                return Ok(json!({ "used": size.used, "room": size.room }));
            }
            _ => {
                return Err(Failure::new(ErrorCode::InvalidParams, format!("there is no command {command}")));
            }
        };
        if self.abilities.applies_edits {
            self.ask("workspace/applyEdit", json!({ "edit": edit }));
        }
        Ok(edit)
    }
}
