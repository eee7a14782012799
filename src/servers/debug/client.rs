//! The client at the other end of standard input and output, and the framing of its messages.

use std::io::{self, BufRead, Write};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use anyhow::{Context, Result};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::host::message::harmless;
use crate::servers::framing::read_content;

/// A request of the client's.
#[derive(Debug, Deserialize)]
pub struct Request {
    seq: i64,
    pub command: String,
    #[serde(default)]
    arguments: Value,
}

impl Request {
    /// Its arguments, in the shape that its command has.
    pub fn arguments<T: DeserializeOwned>(&self) -> Result<T> {
        let arguments = if self.arguments.is_null() { json!({}) } else { self.arguments.clone() };
        serde_json::from_value(arguments).with_context(|| format!("the arguments of {}", self.command))
    }
}

/// What a client has said of itself.
#[derive(Debug, Deserialize)]
#[serde(rename_all = "camelCase", default)]
pub struct Traits {
    pub lines_start_at1: bool,
    pub columns_start_at1: bool,
    pub path_format: Option<String>,
    pub supports_variable_type: bool,
    pub supports_invalidated_event: bool,
}

impl Default for Traits {
    fn default() -> Self {
        Self {
            lines_start_at1: true,
            columns_start_at1: true,
            path_format: None,
            supports_variable_type: false,
            supports_invalidated_event: false,
        }
    }
}

/// Where the debug console shows a text.
#[derive(Debug, Clone, Copy)]
pub enum Category {
    Program,
    Debugger,
    Failure,
}

pub struct Client {
    pub traits: Traits,
    requests: Receiver<Result<Request>>,
    last_seq: i64,
    /// Whether the program's output stands in the middle of a line.
    is_mid_line: bool,
    /// Set once nothing more can come: to why, if that was not just the end of the input.
    gone: Option<Result<()>>,
}

impl Client {
    /// Starts reading standard input.
    pub fn connect() -> Self {
        let (sender, requests) = mpsc::channel();
        thread::spawn(move || {
            let mut input = io::stdin().lock();
            while let Some(request) = read_request(&mut input).transpose() {
                let is_broken = request.is_err();
                if sender.send(request).is_err() || is_broken {
                    return;
                }
            }
        });
        Self { traits: Traits::default(), requests, last_seq: 0, is_mid_line: false, gone: None }
    }

    /// The next request, if one comes in time.
    pub fn receive(&mut self, patience: Duration) -> Option<Request> {
        if self.is_gone() {
            return None;
        }
        match self.requests.recv_timeout(patience) {
            Ok(Ok(request)) => return Some(request),
            Ok(Err(error)) => self.gone = Some(Err(error.context("standard input"))),
            Err(RecvTimeoutError::Disconnected) => self.gone = Some(Ok(())),
            Err(RecvTimeoutError::Timeout) => {}
        }
        None
    }

    pub fn is_gone(&self) -> bool {
        self.gone.is_some()
    }

    /// Fails if the client broke the protocol or could not be written to.
    pub fn close(&mut self) -> Result<()> {
        self.gone.replace(Ok(())).unwrap_or(Ok(()))
    }

    /// Answers a request with a body, which may be null, or with an error.
    pub fn respond(&mut self, request: &Request, answer: Result<Value>) {
        let mut response = json!({
            "type": "response", "request_seq": request.seq, "command": request.command, "success": answer.is_ok(),
        });
        match answer {
            Ok(Value::Null) => {}
            Ok(body) => response["body"] = body,
            Err(error) => {
                let text = harmless(&format!("{error:#}"));
                // The text goes in as a variable, since braces in a format would be taken for one.
                let shows = request.command == "launch";
                response["body"] = json!({
                    "error": { "id": 1, "format": "{cause}", "variables": { "cause": text }, "showUser": shows },
                });
                response["message"] = text.into();
            }
        }
        self.send(response);
    }

    pub fn event(&mut self, event: &str, body: Value) {
        self.send(json!({ "type": "event", "event": event, "body": body }));
    }

    /// Writes to the debug console. What is not the program's gets a line of its own.
    pub fn print(&mut self, category: Category, text: &str) {
        if text.is_empty() {
            return;
        }
        let line = || format!("{}{}\n", if self.is_mid_line { "\n" } else { "" }, harmless(text));
        let (category, output) = match category {
            Category::Program => ("stdout", text.to_owned()),
            Category::Debugger => ("console", line()),
            Category::Failure => ("stderr", line()),
        };
        self.is_mid_line = !output.ends_with('\n');
        self.event("output", json!({ "category": category, "output": output }));
    }

    fn send(&mut self, mut message: Value) {
        self.last_seq += 1;
        message["seq"] = self.last_seq.into();
        let (text, mut output) = (message.to_string(), io::stdout().lock());
        if let Err(error) =
            write!(output, "Content-Length: {}\r\n\r\n{text}", text.len()).and_then(|()| output.flush())
        {
            self.gone.get_or_insert(Err(error.into()));
        }
    }
}

/// The next request; `None` at the end of the input. Other messages need no answer, and are passed over.
fn read_request(input: &mut impl BufRead) -> Result<Option<Request>> {
    while let Some(content) = read_content(input, "Debug Adapter Protocol")? {
        let message: Value = serde_json::from_slice(&content).context("a message is not JSON")?;
        if message["type"] == "request" {
            return serde_json::from_value(message).context("a request is malformed");
        }
    }
    Ok(None)
}
