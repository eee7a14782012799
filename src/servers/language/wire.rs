//! The protocol's forms of places, diagnostics, text and failures.

use std::ops;

use frontend::editor_help::Explanation;
use lsp_server::ErrorCode;
use machines::analysis::{self, Analysis, Diagnostic, Edit, LineIndex, Refusal};
use machines::{Remedy, Severity};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

/// The levels of a diagnostic, and of a message.
pub const ERROR: u8 = 1;
pub const WARNING: u8 = 2;
pub const INFORMATION: u8 = 3;

/// Why a request has no result.
#[derive(Debug)]
pub struct Failure {
    pub code: ErrorCode,
    pub message: String,
}

impl Failure {
    pub fn new(code: ErrorCode, message: impl Into<String>) -> Self {
        Self { code, message: message.into() }
    }
}

impl From<Refusal> for Failure {
    fn from(refusal: Refusal) -> Self {
        Self::new(ErrorCode::RequestFailed, refusal.to_string())
    }
}

/// The parameter at a JSON pointer.
pub fn field<T: DeserializeOwned>(params: &Value, pointer: &str) -> Result<T, Failure> {
    T::deserialize(params.pointer(pointer).unwrap_or(&Value::Null))
        .map_err(|error| Failure::new(ErrorCode::InvalidParams, format!("{pointer}: {error}")))
}

/// What the client has said that it can do.
#[derive(Debug, Default)]
pub struct Abilities {
    pub gives_settings: bool,
    pub registers_settings: bool,
    pub applies_edits: bool,
    pub refreshes_tokens: bool,
    pub prepares_renames: bool,
    pub takes_actions: bool,
    pub nests_symbols: bool,
    pub markdown_in_hover: bool,
}

impl Abilities {
    pub fn new(capabilities: &Value) -> Self {
        let has =
            |pointer: &str| capabilities.pointer(pointer).is_some_and(|it| *it == true || it.is_object());
        let formats: Vec<String> =
            field(capabilities, "/textDocument/hover/contentFormat").unwrap_or_default();
        Self {
            gives_settings: has("/workspace/configuration"),
            registers_settings: has("/workspace/didChangeConfiguration/dynamicRegistration"),
            applies_edits: has("/workspace/applyEdit"),
            refreshes_tokens: has("/workspace/semanticTokens/refreshSupport"),
            prepares_renames: has("/textDocument/rename/prepareSupport"),
            takes_actions: has("/textDocument/codeAction/codeActionLiteralSupport"),
            nests_symbols: has("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            markdown_in_hover: formats.iter().any(|format| format == "markdown"),
        }
    }
}

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct Position {
    line: usize,
    character: usize,
}

impl Position {
    pub fn of(lines: &LineIndex, offset: usize) -> Self {
        let analysis::Position { line, column } = lines.position(offset);
        Self { line, character: column }
    }

    pub fn offset(self, lines: &LineIndex) -> usize {
        lines.offset(analysis::Position { line: self.line, column: self.character })
    }
}

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct Range {
    start: Position,
    end: Position,
}

impl Range {
    pub fn of(analysis: &Analysis, offsets: &ops::Range<usize>) -> Self {
        let lines = analysis.lines();
        Self { start: Position::of(lines, offsets.start), end: Position::of(lines, offsets.end) }
    }

    pub fn offsets(self, lines: &LineIndex) -> ops::Range<usize> {
        let (start, end) = (self.start.offset(lines), self.end.offset(lines));
        start.min(end)..start.max(end)
    }
}

pub fn diagnostic(analysis: &Analysis, diagnostic: &Diagnostic) -> Value {
    let severity = match diagnostic.severity {
        Severity::Error => ERROR,
        Severity::Warning => WARNING,
        Severity::Note => INFORMATION,
    };
    let advice = diagnostic.help.iter().cloned().chain(diagnostic.remedy.as_ref().map(with_settings));
    let message: Vec<_> = [diagnostic.message.clone()].into_iter().chain(advice).collect();
    json!({
        "range": Range::of(analysis, &diagnostic.range),
        "severity": severity,
        "code": diagnostic.code,
        "source": "coldstart",
        "message": message.join("; "),
    })
}

fn with_settings(remedy: &Remedy) -> String {
    match remedy {
        Remedy::ChooseSystem(names) => {
            format!("if not, choose the file's language, or set coldstart.system to {}", names.join(" or "))
        }
        other => other.to_string(),
    }
}

pub fn workspace_edit(uri: &str, analysis: &Analysis, edits: &[Edit]) -> Value {
    let edit = |edit: &Edit| json!({ "range": Range::of(analysis, &edit.range), "newText": edit.text });
    json!({ "changes": { uri: edits.iter().map(edit).collect::<Vec<_>>() } })
}

/// Explanations as `MarkupContent`. In Markdown, nothing of their text is taken for markup.
pub fn markup(explanations: &[Explanation], last_words: Option<&str>, is_markdown: bool) -> Value {
    let fenced = |code: &str| {
        let fence = "`".repeat(code.split(|it| it != '`').map(str::len).max().unwrap_or(0).max(2) + 1);
        format!("{fence}text\n{code}\n{fence}")
    };
    let escaped = |text: &str| {
        let escape = |it: char| "\\`*_[]<>&~".contains(it).then_some('\\').into_iter().chain([it]);
        text.chars().flat_map(escape).collect::<String>()
    };
    let mut parts = Vec::new();
    for Explanation { code, text, .. } in explanations {
        parts.extend(if is_markdown { [fenced(code), escaped(text)] } else { [code.clone(), text.clone()] });
    }
    parts.extend(last_words.map(str::to_owned));
    json!({ "kind": if is_markdown { "markdown" } else { "plaintext" }, "value": parts.join("\n\n") })
}
