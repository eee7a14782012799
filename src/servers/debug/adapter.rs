//! Serving the client's requests while a program is loaded, and telling it of each halt.

use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail};
use machines::debug::{Debugger, Halt, Reason, Resume};
use machines::{Machine, Program, ReadOptions, Source};
use media::listing::Severity;
use serde::Deserialize;
use serde_json::{Value, json};

use super::Launch;
use super::breakpoints::Ids;
use super::client::{Category, Client, Request};
use super::document::Document;
use super::variables::Containers;
use crate::host::diagnostics::brief;
use crate::host::profile::in_words;
use crate::host::session::{Served, Session};

const THREAD: i64 = 1;
/// A file that is no listing at all has something wrong on every line.
const MOST_PROBLEMS: usize = 10;

/// What is kept of a launch.
pub struct Loaded {
    document: Document,
    stops_on_entry: bool,
}

pub struct Adapter {
    pub client: Client,
    pub document: Document,
    pub ids: Ids,
    pub containers: Containers,
    /// Whether the next step to end is the one to the program's start.
    stops_on_entry: bool,
    has_started: bool,
    /// Whether the client has been told of the present halt.
    has_reported: bool,
    /// The `terminate` or `disconnect` that is to be answered when the machine is off.
    last_request: Option<Request>,
}

/// Switches the machine on, loads the program and attaches a debugger.
pub fn load(client: &mut Client, launch: Launch) -> Result<(Session, Loaded)> {
    let Launch { program, settings, .. } = launch;
    let (path, mut source) = (program.path().to_owned(), program.source.clone());
    let (errors, notes): (Vec<_>, Vec<_>) =
        source.problems().iter().partition(|it| it.severity == Severity::Error);
    for problem in errors.iter().chain(&notes).take(MOST_PROBLEMS) {
        client.print(Category::Debugger, &brief(&path, problem));
    }
    if let Some(error) = errors.first() {
        bail!(brief(&path, error));
    }
    // Text that is on a tape has no file for an editor to open.
    let mut listing = None;
    if program.label.is_some() && matches!(source.program(), Program::Text(_)) {
        let mut options = ReadOptions::default();
        (options.system, options.region) = (Some(source.system), source.code_table().region());
        source = Source::read_with(listing.insert(source.text()).as_bytes(), &options, None);
    }
    let mut session = Session::open(settings, Some(program))?;
    if launch.debugs {
        let debugger = Debugger::attach(session.machine.as_mut(), &source);
        listing = listing.or_else(|| debugger.listing());
        session.debugger = Some(debugger);
    }
    let document = Document::new(&path, listing, &client.traits);
    Ok((session, Loaded { document, stops_on_entry: launch.stops_on_entry }))
}

/// The debugger and its machine.
pub fn parts(session: &mut Session) -> Result<(&mut Debugger, &mut dyn Machine)> {
    let debugger = session.debugger.as_mut().context("the program was started without debugging")?;
    Ok((debugger, session.machine.as_mut()))
}

pub fn halt(session: &Session) -> Option<&Halt> {
    session.debugger.as_ref()?.halt()
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct StackTraceArguments {
    start_frame: Option<usize>,
    levels: Option<usize>,
}

impl Adapter {
    pub fn new(client: Client, Loaded { document, stops_on_entry }: Loaded) -> Self {
        Self {
            client,
            document,
            ids: Ids::default(),
            containers: Containers::default(),
            stops_on_entry,
            has_started: false,
            has_reported: false,
            last_request: None,
        }
    }

    /// The client, and the request that ended the program if one did.
    pub fn into_parts(self) -> (Client, Option<Request>) {
        (self.client, self.last_request)
    }

    /// Serves requests until the program has been started, and says whether it came to that.
    pub fn configure(&mut self, session: &mut Session) -> bool {
        while !self.has_started {
            if self.serve(session, Duration::MAX) == Served::Ended {
                return false;
            }
        }
        true
    }

    /// Tells the client what is new, and serves its requests. It waits up to `patience` for the first.
    pub fn serve(&mut self, session: &mut Session, mut patience: Duration) -> Served {
        self.show_log(session);
        if let Some(halt) = halt(session).filter(|_| !self.has_reported) {
            self.has_reported = true;
            self.report(halt);
            return Served::Halted;
        }
        while let Some(request) = self.client.receive(std::mem::take(&mut patience)) {
            if matches!(request.command.as_str(), "terminate" | "disconnect") {
                self.last_request = Some(request);
                return Served::Ended;
            }
            let stood_still = self.has_reported || !self.has_started;
            let answer = self.answer(session, &request);
            self.client.respond(&request, answer);
            if stood_still && self.has_started && !self.has_reported {
                return Served::Resumed;
            }
        }
        if self.client.is_gone() { Served::Ended } else { Served::Nothing }
    }

    /// Prints what logpoints and conditions have had to say.
    pub fn show_log(&mut self, session: &mut Session) {
        let log = session.debugger.as_mut().map(Debugger::take_log).unwrap_or_default();
        self.client.print(Category::Debugger, &log.join("\n"));
    }

    fn answer(&mut self, session: &mut Session, request: &Request) -> Result<Value> {
        match request.command.as_str() {
            "configurationDone" => self.start(session),
            "setBreakpoints" => self.set_breakpoints(session, request.arguments()?),
            "breakpointLocations" => self.breakpoint_locations(session, request.arguments()?),
            "setExceptionBreakpoints" => Self::set_exception_breakpoints(session, request.arguments()?),
            "dataBreakpointInfo" => self.data_breakpoint_info(session, request.arguments()?),
            "setDataBreakpoints" => self.set_data_breakpoints(session, request.arguments()?),
            "continue" => {
                self.resume(session, Resume::Continue).map(|_| json!({ "allThreadsContinued": true }))
            }
            "next" => self.resume(session, Resume::StepOver),
            "stepIn" => self.resume(session, Resume::StepIn),
            "stepOut" => self.resume(session, Resume::StepOut),
            "pause" => {
                parts(session)?.0.pause();
                Ok(Value::Null)
            }
            "threads" => {
                Ok(json!({ "threads": [{ "id": THREAD, "name": session.machine.system().to_string() }] }))
            }
            "stackTrace" => self.stack_trace(session, request.arguments()?),
            "exceptionInfo" => match halt(session).map(|halt| &halt.reason) {
                Some(Reason::Error(report)) => Ok(json!({
                    "exceptionId": report.message, "description": report.meaning, "breakMode": "unhandled",
                })),
                _ => Err(anyhow!("the program has not stopped at an error")),
            },
            "source" => {
                Ok(json!({ "content": self.document.listing.as_ref().context("the program has a file")? }))
            }
            "scopes" => self.scopes(session),
            "variables" => self.variables(session, request.arguments()?),
            "setVariable" => self.set_variable(session, request.arguments()?),
            "setExpression" => self.set_expression(session, request.arguments()?),
            "evaluate" => self.evaluate(session, request.arguments()?),
            command => Err(anyhow!("{command} is not supported while a program is loaded")),
        }
    }

    fn start(&mut self, session: &mut Session) -> Result<Value> {
        if std::mem::replace(&mut self.has_started, true) {
            bail!("the program has been started already");
        }
        session.machine.start();
        if self.stops_on_entry
            && let Ok((debugger, machine)) = parts(session)
        {
            debugger.resume(machine, Resume::StepIn);
        }
        Ok(Value::Null)
    }

    fn resume(&mut self, session: &mut Session, how: Resume) -> Result<Value> {
        let (debugger, machine) = parts(session)?;
        if debugger.halt().is_none() && how != Resume::Continue {
            bail!("the program is running");
        }
        debugger.resume(machine, how);
        self.has_reported = false;
        Ok(Value::Null)
    }

    fn report(&mut self, halt: &Halt) {
        let is_entry = std::mem::take(&mut self.stops_on_entry);
        let mut body = json!({ "threadId": THREAD, "allThreadsStopped": true });
        let (reason, words) = match &halt.reason {
            Reason::Step if is_entry => ("entry", "Start".to_owned()),
            Reason::Step => ("step", "Step".to_owned()),
            Reason::Breakpoints(indexes) => {
                body["hitBreakpointIds"] =
                    indexes.iter().filter_map(|&index| self.ids.lines.get(index)).copied().collect();
                ("breakpoint", "Breakpoint".to_owned())
            }
            Reason::Watch { index, expression, old, new } => {
                body["hitBreakpointIds"] = self.ids.data.get(*index).into_iter().copied().collect();
                self.client
                    .print(Category::Debugger, &format!("{expression} has changed from {old} to {new}"));
                ("data breakpoint", format!("{expression} has changed"))
            }
            Reason::Error(report) => {
                body["text"] = report.message.as_str().into();
                ("exception", report.message.clone())
            }
            Reason::Break => ("breakpoint", "Break".to_owned()),
            _ => ("pause", "Pause".to_owned()),
        };
        body["reason"] = reason.into();
        body["description"] = format!("{words}, after {} of machine time", in_words(halt.elapsed)).into();
        self.client.event("stopped", body);
    }

    fn stack_trace(&self, session: &mut Session, arguments: StackTraceArguments) -> Result<Value> {
        let (debugger, machine) = parts(session)?;
        let frames = debugger.stack(machine);
        let count = arguments.levels.filter(|&levels| levels > 0).unwrap_or(usize::MAX);
        let shown =
            frames.iter().zip(1..).skip(arguments.start_frame.unwrap_or(0)).take(count).map(|(frame, id)| {
                let mut shown = json!({ "line": 0, "column": 0 });
                if let Some(place) = &frame.place {
                    shown = self.document.range(place);
                    shown["source"] = self.document.source();
                }
                (shown["id"], shown["name"]) = (Value::from(id), frame.name.as_str().into());
                shown["presentationHint"] = if frame.is_loop { "subtle" } else { "normal" }.into();
                shown
            });
        Ok(json!({ "stackFrames": shown.collect::<Vec<_>>(), "totalFrames": frames.len() }))
    }
}
