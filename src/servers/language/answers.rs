//! The answers to questions about a document.

use std::ops;

use frontend::editor_help::{self, Manual, Suggestion};
use machines::analysis::{Analysis, Role, Symbol, SymbolKind, Token, TokenKind};
use serde_json::{Value, json};

use super::actions;
use super::wire::{self, Abilities, Failure, Position, Range, field};

/// The protocol's own names, which every colour theme knows. A token's type is an index into them.
const TOKEN_TYPES: [(TokenKind, &str); 9] = [
    (TokenKind::Keyword, "keyword"),
    (TokenKind::Variable, "variable"),
    (TokenKind::Parameter, "parameter"),
    (TokenKind::Function, "function"),
    (TokenKind::LineNumber, "namespace"),
    (TokenKind::Number, "number"),
    (TokenKind::String, "string"),
    (TokenKind::Comment, "comment"),
    (TokenKind::Operator, "operator"),
];
/// A token's modifiers are bits, in this order.
const TOKEN_MODIFIERS: [(Role, &str); 2] =
    [(Role::Definition, "definition"), (Role::Assignment, "modification")];

/// A request about an open document.
pub struct Question<'a> {
    pub uri: String,
    pub params: &'a Value,
    pub analysis: &'a Analysis,
    pub manual: &'a Manual,
    pub abilities: &'a Abilities,
}

pub type Answer = Result<Value, Failure>;

pub fn capabilities(abilities: &Abilities) -> Value {
    /// `TextDocumentSyncKind`. A listing is small, and is checked whole anyway.
    const FULL: u8 = 1;
    json!({
        "positionEncoding": "utf-16",
        "textDocumentSync": { "openClose": true, "change": FULL, "save": true },
        "hoverProvider": true,
        "completionProvider": { "resolveProvider": false },
        "definitionProvider": true,
        "referencesProvider": true,
        "documentHighlightProvider": true,
        "documentSymbolProvider": true,
        "renameProvider": if abilities.prepares_renames { json!({ "prepareProvider": true }) } else { json!(true) },
        "codeActionProvider": if abilities.takes_actions { json!({ "codeActionKinds": actions::KINDS }) } else { json!(true) },
        "codeLensProvider": { "resolveProvider": false },
        "executeCommandProvider": { "commands": actions::COMMANDS },
        "semanticTokensProvider": {
            "legend": {
                "tokenTypes": TOKEN_TYPES.map(|(_, name)| name),
                "tokenModifiers": TOKEN_MODIFIERS.map(|(_, name)| name),
            },
            "full": true,
            "range": true,
        },
    })
}

pub fn for_method(method: &str) -> Option<fn(&Question) -> Answer> {
    Some(match method.strip_prefix("textDocument/")? {
        "hover" => hover,
        "completion" => completion,
        "definition" => definition,
        "references" => references,
        "documentHighlight" => highlights,
        "documentSymbol" => symbols,
        "prepareRename" => prepare_rename,
        "rename" => rename,
        "codeAction" => actions::code_actions,
        "codeLens" => actions::code_lenses,
        "semanticTokens/full" => |question| Ok(semantic_tokens(question.analysis, 0..usize::MAX)),
        "semanticTokens/range" => |question| Ok(semantic_tokens(question.analysis, question.offsets()?)),
        _ => return None,
    })
}

impl Question<'_> {
    fn offset(&self) -> Result<usize, Failure> {
        Ok(field::<Position>(self.params, "/position")?.offset(self.analysis.lines()))
    }

    pub fn offsets(&self) -> Result<ops::Range<usize>, Failure> {
        Ok(field::<Range>(self.params, "/range")?.offsets(self.analysis.lines()))
    }

    pub fn range(&self, offsets: &ops::Range<usize>) -> Range {
        Range::of(self.analysis, offsets)
    }

    fn location(&self, offsets: &ops::Range<usize>) -> Value {
        json!({ "uri": self.uri, "range": self.range(offsets) })
    }
}

fn hover(question: &Question) -> Answer {
    let (analysis, offset) = (question.analysis, question.offset()?);
    let Some(hover) = question.manual.hover(analysis, offset) else { return Ok(Value::Null) };
    // Not every editor shows a code lens, so a line's own number and a word's own name tell the size too.
    let tells_size = |token: &&Token| token.range == hover.range && token.role == Role::Definition;
    let size = analysis.tokens().iter().find(tells_size).map(|_| editor_help::size_summary(analysis));
    let contents = wire::markup(&hover.explanations, size.as_deref(), question.abilities.markdown_in_hover);
    Ok(json!({ "contents": contents, "range": question.range(&hover.range) }))
}

fn completion(question: &Question) -> Answer {
    let item = |Suggestion { label, range, kind, explanation, .. }| {
        // The protocol's `CompletionItemKind`s: Keyword, Function, Reference and Variable.
        let number = match kind {
            None => 14,
            Some(SymbolKind::Function | SymbolKind::Word) => 3,
            Some(kind) if kind.is_line() => 18,
            Some(_) => 6,
        };
        let order =
            if kind.is_some_and(SymbolKind::is_line) { format!("{label:0>5}") } else { label.clone() };
        json!({
            "label": label,
            "kind": number,
            "detail": explanation.code.lines().next(),
            "documentation": explanation.text,
            "sortText": format!("{}{order}", u8::from(kind.is_none())),
            "textEdit": { "range": question.range(&range), "newText": label },
        })
    };
    Ok(question.manual.completions(question.analysis, question.offset()?).into_iter().map(item).collect())
}

fn definition(question: &Question) -> Answer {
    let tokens = question.analysis.definitions(question.offset()?);
    Ok(tokens.iter().map(|token| question.location(&token.range)).collect())
}

fn references(question: &Question) -> Answer {
    let mut tokens = question.analysis.references(question.offset()?);
    if question.params["context"]["includeDeclaration"] == false {
        tokens.retain(|token| token.role != Role::Definition);
    }
    Ok(tokens.iter().map(|token| question.location(&token.range)).collect())
}

fn highlights(question: &Question) -> Answer {
    const READ: u8 = 2;
    const WRITE: u8 = 3;
    let highlight = |token: &Token| json!({ "range": question.range(&token.range), "kind": if token.role == Role::Use { READ } else { WRITE } });
    Ok(question.analysis.references(question.offset()?).into_iter().map(highlight).collect())
}

fn symbols(question: &Question) -> Answer {
    let symbol = |symbol: &Symbol| {
        // The protocol's `SymbolKind`s: Function, Variable, Constant, Array and Number.
        let kind = match symbol.kind {
            SymbolKind::Subroutine | SymbolKind::Function | SymbolKind::Word => 12,
            SymbolKind::Variable => 13,
            SymbolKind::Constant => 14,
            SymbolKind::Array => 18,
            _ => 16,
        };
        if !question.abilities.nests_symbols {
            return json!({ "name": symbol.name, "kind": kind, "location": question.location(&symbol.range) });
        }
        let detail = if symbol.kind.is_line() {
            question.analysis.text()[symbol.name_range.end..symbol.range.end].trim().to_owned()
        } else {
            editor_help::describe(symbol, question.analysis.system())
        };
        json!({
            "name": symbol.name,
            "detail": detail,
            "kind": kind,
            "range": question.range(&symbol.range),
            "selectionRange": question.range(&symbol.name_range),
        })
    };
    Ok(question.analysis.symbols().into_iter().map(symbol).collect())
}

fn prepare_rename(question: &Question) -> Answer {
    Ok(json!(question.range(&question.analysis.renamable(question.offset()?)?)))
}

fn rename(question: &Question) -> Answer {
    let name: String = field(question.params, "/newName")?;
    let edits = question.analysis.rename(question.offset()?, name.trim())?;
    Ok(wire::workspace_edit(&question.uri, question.analysis, &edits))
}

/// Five numbers to a token, with its place relative to the one before.
fn semantic_tokens(analysis: &Analysis, wanted: ops::Range<usize>) -> Value {
    let (mut data, mut last) = (Vec::new(), analysis.lines().position(0));
    for token in
        analysis.tokens().iter().filter(|it| it.range.end > wanted.start && it.range.start < wanted.end)
    {
        let Some(kind) = TOKEN_TYPES.iter().position(|&(kind, _)| kind == token.kind) else { continue };
        let modifiers =
            TOKEN_MODIFIERS.iter().position(|&(role, _)| role == token.role).map_or(0, |bit| 1 << bit);
        let start = analysis.lines().position(token.range.start);
        let column = if start.line == last.line { start.column - last.column } else { start.column };
        let length = analysis.text()[token.range.clone()].encode_utf16().count();
        data.extend([start.line - last.line, column, length, kind, modifiers]);
        last = start;
    }
    json!({ "data": data })
}
