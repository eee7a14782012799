//! `coldstart lsp`: the Language Server Protocol over `machines::analysis`.

mod actions;
mod answers;
mod documents;
mod transport;
mod wire;

use std::collections::BTreeMap;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::ExitCode;
use std::sync::mpsc::TryRecvError;

use anyhow::Result;
use documents::{Document, Manuals, Settings};
use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response};
use machines::analysis::Options;
use serde_json::{Value, json};
use transport::Incoming;
use wire::{Abilities, Failure, field};

/// Where a client's settings are kept.
const SECTION: &str = "coldstart";

/// Gives the Markdown text of a page of the manual.
pub type Pages = fn(&str) -> Option<&'static str>;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Phase {
    Starting,
    Serving,
    ShutDown,
}

struct Server {
    phase: Phase,
    abilities: Abilities,
    /// From the command line, and from the client. The client's count first.
    defaults: Options,
    settings: Settings,
    documents: BTreeMap<String, Document>,
    manuals: Manuals,
    outbox: Vec<Message>,
    last_id: i32,
    /// The request for settings whose answer is awaited.
    settings_request: Option<RequestId>,
}

/// Serves the client on standard input and output. As the protocol asks, the status is 1 if it never said `shutdown`.
pub fn serve(defaults: Options, pages: Pages) -> Result<ExitCode> {
    let mut server = Server {
        phase: Phase::Starting,
        abilities: Abilities::default(),
        defaults,
        settings: Settings::default(),
        documents: BTreeMap::new(),
        manuals: Manuals::new(pages),
        outbox: Vec::new(),
        last_id: 0,
        settings_request: None,
    };
    let inbox = transport::listen();
    loop {
        // Checking waits until nothing else does, so that a burst of keys costs one check.
        let next = match inbox.try_recv() {
            Err(TryRecvError::Empty) => {
                server.publish_diagnostics();
                server.flush()?;
                inbox.recv().ok()
            }
            next => next.ok(),
        };
        match next.transpose()? {
            None => break,
            Some(Incoming::Message(Message::Notification(it))) if it.method == "exit" => break,
            Some(Incoming::Message(message)) => server.receive(message),
            Some(Incoming::Malformed(code, cause)) => transport::refuse(code, &cause)?,
        }
        server.flush()?;
    }
    Ok(if server.phase == Phase::ShutDown { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

impl Server {
    fn receive(&mut self, message: Message) {
        match message {
            Message::Request(Request { id, method, params }) => {
                // A defect in one answer must not take the user's editor support away.
                let answer = catch_unwind(AssertUnwindSafe(|| self.answer(&method, &params)))
                    .unwrap_or_else(|_| Err(Failure::new(ErrorCode::InternalError, "an internal error")));
                self.outbox.push(Message::Response(match answer {
                    Ok(result) => Response { id, response_result: Ok(result) },
                    Err(Failure { code, message }) => Response::new_err(id, code as i32, message),
                }));
            }
            Message::Notification(Notification { method, params }) if self.phase == Phase::Serving => {
                if let Err(failure) = self.note(&method, &params) {
                    self.log(&format!("{method}: {}", failure.message));
                }
            }
            Message::Notification(_) => {}
            Message::Response(Response { id, response_result }) => {
                if self.settings_request.take_if(|awaited| *awaited == id).is_some()
                    && let Ok(sections) = response_result
                {
                    self.configure(&sections[0]);
                }
            }
        }
    }

    fn answer(&mut self, method: &str, params: &Value) -> Result<Value, Failure> {
        match (self.phase, method) {
            (Phase::Starting, "initialize") => Ok(self.initialize(params)),
            (Phase::Starting, _) => {
                Err(Failure::new(ErrorCode::ServerNotInitialized, "initialize must come first"))
            }
            (Phase::ShutDown, _) => {
                Err(Failure::new(ErrorCode::InvalidRequest, "the server has been shut down"))
            }
            (_, "initialize") => {
                Err(Failure::new(ErrorCode::InvalidRequest, "initialize may come only once"))
            }
            (_, "shutdown") => {
                self.phase = Phase::ShutDown;
                Ok(Value::Null)
            }
            (_, "workspace/executeCommand") => self.execute_command(params),
            _ => {
                let Some(answer) = answers::for_method(method) else {
                    return Err(Failure::new(ErrorCode::MethodNotFound, format!("{method} is not served")));
                };
                answer(&self.question(field(params, "/textDocument/uri")?, params)?)
            }
        }
    }

    fn question<'a>(&'a mut self, uri: String, params: &'a Value) -> Result<answers::Question<'a>, Failure> {
        let options = self.settings.over(self.defaults);
        let Some(document) = self.documents.get_mut(&uri) else {
            return Err(Failure::new(ErrorCode::RequestFailed, format!("{uri} is not open")));
        };
        let analysis = document.analysis(options);
        let manual = self.manuals.of(analysis.system());
        Ok(answers::Question { uri, params, analysis, manual, abilities: &self.abilities })
    }

    fn initialize(&mut self, params: &Value) -> Value {
        self.phase = Phase::Serving;
        self.abilities = Abilities::new(&params["capabilities"]);
        let options = &params["initializationOptions"];
        self.configure(options.get(SECTION).unwrap_or(options));
        json!({
            "capabilities": answers::capabilities(&self.abilities),
            "serverInfo": { "name": "coldstart", "version": env!("CARGO_PKG_VERSION") },
        })
    }

    fn note(&mut self, method: &str, params: &Value) -> Result<(), Failure> {
        let uri = || field::<String>(params, "/textDocument/uri");
        match method {
            "initialized" => {
                if self.abilities.registers_settings {
                    let registration = json!({ "id": SECTION, "method": "workspace/didChangeConfiguration" });
                    self.ask("client/registerCapability", json!({ "registrations": [registration] }));
                }
                self.ask_for_settings();
            }
            "workspace/didChangeConfiguration" => match params["settings"].get(SECTION) {
                Some(settings) => self.configure(settings),
                None => self.ask_for_settings(),
            },
            "textDocument/didOpen" => _ = self.documents.insert(uri()?, Document::open(&uri()?, params)?),
            "textDocument/didChange" => {
                if let Some(document) = self.documents.get_mut(&uri()?) {
                    document.change(params)?;
                }
            }
            "textDocument/didSave" => self.documents.values_mut().for_each(Document::reconsider),
            "textDocument/didClose" => {
                self.documents.remove(&uri()?);
                self.tell("textDocument/publishDiagnostics", json!({ "uri": uri()?, "diagnostics": [] }));
            }
            _ => {}
        }
        Ok(())
    }

    fn ask_for_settings(&mut self) {
        if self.abilities.gives_settings {
            let items = json!({ "items": [{ "section": SECTION }] });
            self.settings_request = Some(self.ask("workspace/configuration", items));
        }
    }

    /// Takes a client's settings. One that has none leaves those that it started with.
    fn configure(&mut self, settings: &Value) {
        if settings.as_object().is_none_or(|it| it.is_empty()) {
            return;
        }
        let (settings, complaints) = Settings::read(settings);
        complaints.iter().for_each(|complaint| self.show(wire::WARNING, complaint));
        if std::mem::replace(&mut self.settings, settings) != settings {
            self.documents.values_mut().for_each(Document::forget);
            if self.abilities.refreshes_tokens && !self.documents.is_empty() {
                self.ask("workspace/semanticTokens/refresh", Value::Null);
            }
        }
    }

    fn publish_diagnostics(&mut self) {
        let options = self.settings.over(self.defaults);
        for (uri, document) in self.documents.iter_mut().filter(|_| self.phase == Phase::Serving) {
            if std::mem::replace(&mut document.is_published, true) {
                continue;
            }
            let diagnostics = catch_unwind(AssertUnwindSafe(|| {
                let analysis = document.analysis(options);
                analysis.diagnostics().iter().map(|it| wire::diagnostic(analysis, it)).collect::<Vec<_>>()
            }));
            let params = json!({ "uri": uri, "version": document.version, "diagnostics": diagnostics.unwrap_or_default() });
            self.outbox
                .push(Notification { method: "textDocument/publishDiagnostics".to_owned(), params }.into());
        }
    }

    fn ask(&mut self, method: &str, params: Value) -> RequestId {
        self.last_id += 1;
        self.outbox.push(Request { id: self.last_id.into(), method: method.to_owned(), params }.into());
        self.last_id.into()
    }

    fn tell(&mut self, method: &str, params: Value) {
        self.outbox.push(Notification { method: method.to_owned(), params }.into());
    }

    fn show(&mut self, level: u8, message: &str) {
        self.tell("window/showMessage", json!({ "type": level, "message": message }));
    }

    fn log(&mut self, message: &str) {
        self.tell("window/logMessage", json!({ "type": wire::WARNING, "message": message }));
    }

    fn flush(&mut self) -> io::Result<()> {
        self.outbox.drain(..).try_for_each(|message| message.write(&mut io::stdout().lock()))
    }
}
