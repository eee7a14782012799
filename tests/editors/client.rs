//! A bare client, which can also send what no editor should.

use std::io::{BufReader, Write};
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::Duration;

use lsp_server::Message;
use serde_json::{Value, json};

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_coldstart");
pub const URI: &str = "file:///nowhere/p.bas";
const PATIENCE: Duration = Duration::from_secs(60);

pub struct Client {
    child: Child,
    input: ChildStdin,
    /// `None` stands for an answer that has no id.
    messages: Receiver<Option<Message>>,
    /// Those that came while something else was awaited.
    unread: Vec<Message>,
    last_id: i32,
}

impl Client {
    pub fn spawn() -> Self {
        let mut child =
            Command::new(PROGRAM).arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (input, mut output) = (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()));
        let (sender, messages) = mpsc::channel();
        thread::spawn(move || {
            std::iter::from_fn(|| Message::read(&mut output).transpose())
                .try_for_each(|it| sender.send(it.ok()))
        });
        Self { child, input, messages, unread: Vec::new(), last_id: 0 }
    }

    pub fn start(capabilities: Value, options: Value) -> Self {
        let mut client = Self::spawn();
        client
            .ask("initialize", json!({ "capabilities": capabilities, "initializationOptions": options }))
            .unwrap();
        client.tell("initialized", json!({}));
        client
    }

    pub fn send(&mut self, content: &[u8]) {
        let header = format!("Content-Length: {}\r\n\r\n", content.len());
        self.input.write_all(&[header.as_bytes(), content].concat()).unwrap();
    }

    pub fn tell(&mut self, method: &str, params: Value) {
        self.send(json!({ "jsonrpc": "2.0", "method": method, "params": params }).to_string().as_bytes());
    }

    /// The result, or the error's code.
    pub fn ask(&mut self, method: &str, params: Value) -> Result<Value, i32> {
        self.last_id += 1;
        self.send(
            json!({ "jsonrpc": "2.0", "id": self.last_id, "method": method, "params": params })
                .to_string()
                .as_bytes(),
        );
        loop {
            match self.messages.recv_timeout(PATIENCE).unwrap() {
                Some(Message::Response(answer)) => return answer.response_result.map_err(|error| error.code),
                other => self.unread.extend(other),
            }
        }
    }

    /// Asks about a place in the document.
    pub fn ask_at(&mut self, method: &str, line: usize, character: usize) -> Result<Value, i32> {
        let position = json!({ "line": line, "character": character });
        let range = json!({ "start": position, "end": position });
        let params =
            json!({ "textDocument": { "uri": URI }, "position": position, "range": range, "context": {} });
        self.ask(&format!("textDocument/{method}"), params)
    }

    /// The next request or notification with this method.
    pub fn receive(&mut self, method: &str) -> Value {
        loop {
            let next = if self.unread.is_empty() {
                self.messages.recv_timeout(PATIENCE).unwrap()
            } else {
                Some(self.unread.remove(0))
            };
            let message = json!(next);
            if message["method"] == method {
                return message;
            }
        }
    }

    pub fn diagnostics(&mut self) -> Vec<Value> {
        self.receive("textDocument/publishDiagnostics")["params"]["diagnostics"].as_array().unwrap().clone()
    }

    /// Opens a document, and gives its diagnostics.
    pub fn open(&mut self, uri: &str, language: &str, text: &str) -> Vec<Value> {
        let document = json!({ "uri": uri, "languageId": language, "version": 1, "text": text });
        self.tell("textDocument/didOpen", json!({ "textDocument": document }));
        self.diagnostics()
    }

    /// Changes the document, and gives its diagnostics.
    pub fn change(&mut self, change: Value) -> Vec<Value> {
        self.tell(
            "textDocument/didChange",
            json!({ "textDocument": { "uri": URI, "version": 2 }, "contentChanges": [change] }),
        );
        self.diagnostics()
    }

    pub fn exit(&mut self) -> Option<i32> {
        self.tell("exit", Value::Null);
        self.child.wait().unwrap().code()
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        let _ = (self.child.kill(), self.child.wait());
    }
}
