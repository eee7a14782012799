//! What the editor shows of its text. Places are counted in UTF-16 units, as JavaScript counts.

use std::collections::HashMap;
use std::ops::Range;

use frontend::editor_help::{Explanation, Manual, size_summary};
use machines::analysis::{self, Analysis, TokenKind};
use machines::{Ram, Region, Severity};
use serde::Serialize;
use wasm_bindgen::prelude::*;

use crate::options::Options;
use crate::{Result, from_js, to_js};

/// The editor's text, analysed.
#[wasm_bindgen]
pub struct Document(Analysis);

#[derive(Serialize)]
struct Marked<T> {
    from: usize,
    to: usize,
    value: T,
}

#[derive(Serialize)]
struct Findings {
    tokens: Vec<Marked<&'static str>>,
    diagnostics: Vec<Marked<Diagnostic>>,
    size: String,
}

#[derive(Serialize)]
struct Diagnostic {
    severity: &'static str,
    message: String,
    fixes: Vec<Marked<Fix>>,
}

#[derive(Serialize)]
struct Fix {
    title: String,
    text: String,
}

#[derive(Serialize)]
struct Suggestion {
    label: String,
    help: String,
}

#[wasm_bindgen]
impl Document {
    /// Reads and checks a text.
    #[wasm_bindgen(constructor)]
    pub fn new(options: JsValue, text: &str) -> Result<Self> {
        let options: Options = from_js(options)?;
        let config = options.config()?;
        let mut machine = analysis::Options::for_system(config.system);
        // What is off in the settings is still added for a program that needs it.
        machine.ram = (config.ram == Ram::Expanded).then_some(Ram::Expanded);
        machine.disk_basic = config.disk_basic.then_some(true);
        machine.country = options.region().filter(|&region| region != Region::Japan).map(Region::country);
        Ok(Self(Analysis::new(text, machine)))
    }

    /// Its tokens, diagnostics and size.
    pub fn findings(&self) -> Result<JsValue> {
        let tokens =
            self.0.tokens().iter().filter_map(|token| Some(self.marked(&token.range, style(token.kind)?)));
        let diagnostics =
            self.0.diagnostics().iter().map(|found| self.marked(&found.range, self.diagnostic(found)));
        to_js(&Findings {
            tokens: tokens.collect(),
            diagnostics: diagnostics.collect(),
            size: size_summary(&self.0),
        })
    }

    /// The help for a place, or null. `pages` is a map of the manual's pages by name.
    pub fn hover(&self, pages: JsValue, place: usize) -> Result<JsValue> {
        let hover = self.manual(pages)?.hover(&self.0, self.0.lines().offset_of_utf16(place));
        to_js(&hover.map(|hover| {
            self.marked(
                &hover.range,
                hover.explanations.iter().map(in_words).collect::<Vec<_>>().join("\n\n"),
            )
        }))
    }

    /// What could be typed at a place.
    pub fn completions(&self, pages: JsValue, place: usize) -> Result<JsValue> {
        let found = self.manual(pages)?.completions(&self.0, self.0.lines().offset_of_utf16(place));
        let suggestions = found.into_iter().map(|found| {
            self.marked(&found.range, Suggestion { help: in_words(&found.explanation), label: found.label })
        });
        to_js(&suggestions.collect::<Vec<_>>())
    }

    fn manual(&self, pages: JsValue) -> Result<Manual> {
        let pages: HashMap<String, String> = from_js(pages)?;
        Ok(Manual::new(self.0.system(), |name| pages.get(name).map(String::as_str)))
    }

    fn marked<T>(&self, bytes: &Range<usize>, value: T) -> Marked<T> {
        let lines = self.0.lines();
        Marked { from: lines.utf16_offset(bytes.start), to: lines.utf16_offset(bytes.end), value }
    }

    fn diagnostic(&self, found: &analysis::Diagnostic) -> Diagnostic {
        let severity = match found.severity {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Note => "info",
        };
        let advice = found.help.clone().or_else(|| found.remedy.as_ref().map(ToString::to_string));
        let message = [found.message.clone()].into_iter().chain(advice).collect::<Vec<_>>().join("; ");
        let fix = |fix: &analysis::QuickFix| {
            self.marked(&fix.edit.range, Fix { title: fix.title.clone(), text: fix.edit.text.clone() })
        };
        Diagnostic { severity, message, fixes: found.fixes.iter().map(fix).collect() }
    }
}

fn in_words(explanation: &Explanation) -> String {
    format!("{}\n{}", explanation.code, explanation.text)
}

/// The name of a token's colour, if it has one.
fn style(kind: TokenKind) -> Option<&'static str> {
    Some(match kind {
        TokenKind::Keyword => "keyword",
        TokenKind::Function => "function",
        TokenKind::LineNumber => "label",
        TokenKind::Number => "number",
        TokenKind::String => "string",
        TokenKind::Comment => "comment",
        _ => return None,
    })
}
