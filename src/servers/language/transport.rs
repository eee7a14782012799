//! Reading the client's messages. `lsp_server`'s own reader would end at the first that is not well-formed.

use std::io::{self, Write};
use std::sync::mpsc::{self, Receiver};
use std::thread;

use anyhow::{Context, Result};
use lsp_server::{ErrorCode, Message};
use serde_json::{Value, json};

use crate::servers::framing::read_content;

pub enum Incoming {
    Message(Message),
    Malformed(ErrorCode, String),
}

/// Reads standard input until it ends, or until its framing is lost.
pub fn listen() -> Receiver<Result<Incoming>> {
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || {
        let mut input = io::stdin().lock();
        while let Some(content) = read_content(&mut input, "Language Server Protocol").transpose() {
            let is_lost = content.is_err();
            if sender.send(content.map(|content| parse(&content)).context("standard input")).is_err()
                || is_lost
            {
                return;
            }
        }
    });
    receiver
}

/// An editor's buffer can hold stray bytes and halves of surrogate pairs. Each becomes one U+FFFD.
fn parse(content: &[u8]) -> Incoming {
    let text = String::from_utf8_lossy(content);
    match serde_json::from_str::<Value>(&text)
        .or_else(|_| serde_json::from_str(&without_lone_surrogates(&text)))
    {
        Ok(value) => match serde_json::from_value(value) {
            Ok(message) => Incoming::Message(message),
            Err(_) => Incoming::Malformed(
                ErrorCode::InvalidRequest,
                "no request, response or notification".to_owned(),
            ),
        },
        Err(error) => Incoming::Malformed(ErrorCode::ParseError, error.to_string()),
    }
}

fn without_lone_surrogates(json: &str) -> String {
    /// The length of `\uD83D`.
    const ESCAPE: usize = 6;
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let (mut mended, mut rest) = (String::new(), json);
    while let Some(at) = rest.find('\\') {
        mended.push_str(&rest[..at]);
        rest = &rest[at..];
        let (kept, length) = match (unit(rest), rest.get(ESCAPE..).and_then(unit)) {
            (Some(0xD800..0xDC00), Some(0xDC00..0xE000)) => (&rest[..2 * ESCAPE], 2 * ESCAPE),
            (Some(0xD800..0xE000), _) => ("\u{FFFD}", ESCAPE),
            _ if rest.starts_with("\\\\") => ("\\\\", 2),
            _ => ("\\", 1),
        };
        mended.push_str(kept);
        rest = &rest[length..];
    }
    mended + rest
}

/// Answers a message whose id is not known.
pub fn refuse(code: ErrorCode, cause: &str) -> io::Result<()> {
    let answer = json!({ "jsonrpc": "2.0", "id": null, "error": { "code": code as i32, "message": cause } })
        .to_string();
    let mut output = io::stdout().lock();
    write!(output, "Content-Length: {}\r\n\r\n{answer}", answer.len())?;
    output.flush()
}
