//! The debug adapter: the Debug Adapter Protocol on standard input and output, over `machines::debug`.
//!
//! It debugs one program, which is its only thread. `initialized` is sent once that has been loaded, so that
//! breakpoints can be given their places, and the program starts after `configurationDone`.

mod adapter;
mod breakpoints;
mod client;
mod console;
mod document;
mod variables;

use std::cell::RefCell;
use std::rc::Rc;
use std::time::Duration;

use anyhow::{Result, anyhow, ensure};
use frontend::{Ending, Speed, Until};
use machines::Outcome;
use serde_json::{Map, Value, json};

use crate::front::Front;
use crate::host::program_file::ProgramFile;
use crate::host::session::Settings;
use adapter::Adapter;
use client::{Category, Client, Request, Traits};

/// What a `launch` request asks for.
pub struct Launch {
    pub program: ProgramFile,
    pub settings: Settings,
    pub opens_window: bool,
    pub speed: Speed,
    pub stops_on_entry: bool,
    pub stays_at_prompt: bool,
    /// False if the program is only to be run.
    pub debugs: bool,
}

/// Serves one client until it disconnects. `read_launch` makes sense of the arguments of its `launch`.
pub fn serve(read_launch: impl Fn(&Map<String, Value>) -> Result<Launch>) -> Result<()> {
    let mut client = Client::connect();
    let mut has_run = false;
    while let Some(request) = client.receive(Duration::MAX) {
        let answer = match request.command.as_str() {
            "initialize" => initialize(&mut client, &request),
            "launch" if has_run => Err(anyhow!("an adapter launches one program")),
            "launch" => match request.arguments().and_then(|arguments| read_launch(&arguments)) {
                Ok(launch) => {
                    (client, has_run) = debug(client, &request, launch);
                    continue;
                }
                Err(error) => Err(error),
            },
            "attach" => Err(anyhow!("there is nothing to attach to; use a launch configuration")),
            "threads" => Ok(json!({ "threads": [] })),
            "terminate" => Ok(Value::Null),
            "disconnect" => {
                client.respond(&request, Ok(Value::Null));
                break;
            }
            _ => Err(anyhow!("no program is running")),
        };
        client.respond(&request, answer);
    }
    client.close()
}

fn initialize(client: &mut Client, request: &Request) -> Result<Value> {
    let traits: Traits = request.arguments()?;
    ensure!(
        traits.path_format.as_deref().is_none_or(|format| format == "path"),
        "files must be given as paths"
    );
    client.traits = traits;
    Ok(json!({
        "supportsConfigurationDoneRequest": true,
        "supportsConditionalBreakpoints": true,
        "supportsHitConditionalBreakpoints": true,
        "supportsLogPoints": true,
        "supportsBreakpointLocationsRequest": true,
        "supportsDataBreakpoints": true,
        "supportsEvaluateForHovers": true,
        "supportsSetVariable": true,
        "supportsSetExpression": true,
        "supportsExceptionInfoRequest": true,
        "supportsTerminateRequest": true,
        "exceptionBreakpointFilters": [
            { "filter": breakpoints::ERRORS, "label": "Untrapped errors", "default": true },
            { "filter": breakpoints::BREAKS, "label": "STOP and BREAK", "default": true },
        ],
    }))
}

/// Answers `launch`, runs the program to its end, and says whether it could be loaded.
fn debug(mut client: Client, request: &Request, launch: Launch) -> (Client, bool) {
    let (opens_window, speed) = (launch.opens_window, launch.speed);
    let until = if launch.stays_at_prompt { Until::Quit } else { Until::ProgramEnds };
    let (mut session, program) = match adapter::load(&mut client, launch) {
        Ok(loaded) => loaded,
        Err(error) => {
            client.respond(request, Err(error));
            return (client, false);
        }
    };
    client.respond(request, Ok(Value::Null));
    client.event("initialized", json!({}));

    let mut adapter = Adapter::new(client, program);
    let ending = if !adapter.configure(&mut session) {
        Ok(Ending::Interrupted)
    } else if opens_window {
        let shared = Rc::new(RefCell::new(adapter));
        let remote = Rc::clone(&shared);
        session.remote = Some(Box::new(move |session| remote.borrow_mut().serve(session, Duration::ZERO)));
        let ending = Front::Window.show(&mut session, speed, until);
        session.remote = None;
        adapter = Rc::into_inner(shared).expect("the session has let go of it").into_inner();
        ending
    } else {
        Ok(console::run(&mut adapter, &mut session, speed, until))
    };

    let (mut client, last_request) = adapter.into_parts();
    let mut exit_code = 0;
    if let Ok(Ending::Program(Outcome::Failed(report))) = &ending {
        client.print(Category::Failure, &session.error_heading(report));
        exit_code = 1;
    }
    let finished = session.finish(matches!(ending, Ok(Ending::Quit)));
    for error in [ending.err(), finished.err()].into_iter().flatten() {
        client.print(Category::Failure, &format!("{error:#}"));
        exit_code = crate::REFUSED;
    }
    // A client may end the adapter as soon as it has its answer, so the program's files are written first.
    if let Some(request) = last_request.as_ref().filter(|request| request.command == "terminate") {
        client.respond(request, Ok(Value::Null));
    }
    client.event("exited", json!({ "exitCode": exit_code }));
    client.event("terminated", json!({}));
    if let Some(request) = last_request.filter(|request| request.command == "disconnect") {
        client.respond(&request, Ok(Value::Null));
        _ = client.close();
    }
    (client, true)
}
