//! The requests about breakpoints of all kinds.

use anyhow::{Result, anyhow};
use machines::debug::{Breakpoint, Hits, Watch};
use serde::Deserialize;
use serde_json::{Value, json};

use super::adapter::{Adapter, parts};
use super::document::SourceArgument;
use crate::host::session::Session;

/// The exception filters.
pub const ERRORS: &str = "errors";
pub const BREAKS: &str = "breaks";

/// The client's ids for the debugger's breakpoints and watches, by their indexes.
#[derive(Default)]
pub struct Ids {
    pub lines: Vec<i64>,
    pub data: Vec<i64>,
    last: i64,
}

#[derive(Deserialize)]
pub struct SetBreakpointsArguments {
    source: SourceArgument,
    breakpoints: Option<Vec<SourceBreakpoint>>,
    /// What older clients send instead.
    lines: Option<Vec<usize>>,
}

#[derive(Default, Deserialize)]
#[serde(rename_all = "camelCase")]
struct SourceBreakpoint {
    line: usize,
    column: Option<usize>,
    condition: Option<String>,
    hit_condition: Option<String>,
    log_message: Option<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct LocationsArguments {
    source: SourceArgument,
    line: usize,
    column: Option<usize>,
    end_line: Option<usize>,
    end_column: Option<usize>,
}

#[derive(Deserialize)]
pub struct ExceptionArguments {
    filters: Vec<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct DataInfoArguments {
    variables_reference: Option<usize>,
    name: String,
}

#[derive(Deserialize)]
pub struct SetDataArguments {
    breakpoints: Vec<DataBreakpoint>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct DataBreakpoint {
    data_id: String,
    access_type: Option<String>,
    condition: Option<String>,
    hit_condition: Option<String>,
}

/// Clients send an empty text for a field that the user has cleared.
fn filled(text: Option<String>) -> Option<String> {
    text.filter(|text| !text.trim().is_empty())
}

fn hits(text: Option<String>) -> Result<Option<Hits>> {
    Ok(filled(text).map(|text| text.parse()).transpose()?)
}

/// Has `set` install the breakpoints that were understood, and gives their ids and the response for all.
fn install<T>(
    last_id: &mut i64,
    wanted: Vec<Result<T>>,
    set: impl FnOnce(&[T]) -> Vec<Result<Value>>,
) -> (Vec<i64>, Value) {
    let (mut understood, mut ids, mut refusals) = (Vec::new(), Vec::new(), Vec::new());
    for breakpoint in wanted {
        *last_id += 1;
        ids.extend(breakpoint.is_ok().then_some(*last_id));
        refusals.push((*last_id, breakpoint.map(|breakpoint| understood.push(breakpoint)).err()));
    }
    let mut results = set(&understood).into_iter();
    let answers = refusals.into_iter().filter_map(|(id, refusal)| {
        let result = match refusal {
            Some(error) => Err(error),
            None => results.next()?,
        };
        let verified = result.is_ok();
        let mut answer =
            result.unwrap_or_else(|error| json!({ "message": error.to_string(), "reason": "failed" }));
        (answer["id"], answer["verified"]) = (id.into(), verified.into());
        Some(answer)
    });
    (ids, json!({ "breakpoints": answers.collect::<Vec<_>>() }))
}

impl Adapter {
    pub(super) fn set_breakpoints(
        &mut self,
        session: &mut Session,
        arguments: SetBreakpointsArguments,
    ) -> Result<Value> {
        let at_line = |line| SourceBreakpoint { line, ..SourceBreakpoint::default() };
        let asked = arguments
            .breakpoints
            .unwrap_or_else(|| arguments.lines.into_iter().flatten().map(at_line).collect());
        let document = &self.document;
        let (debugger, machine) = match parts(session) {
            Ok(parts) if document.is(&arguments.source) => parts,
            other => {
                let cause = match other {
                    Err(error) => error.to_string(),
                    Ok(_) if document.listing.is_some() => {
                        format!("{} is debugged in its listing", document.name())
                    }
                    Ok(_) => format!("only {} is being debugged", document.name()),
                };
                let refused = asked.iter().map(|_| Err::<(), _>(anyhow!(cause.clone()))).collect();
                return Ok(install(&mut self.ids.last, refused, |_| Vec::new()).1);
            }
        };
        let read = |asked: SourceBreakpoint| {
            let mut breakpoint = Breakpoint::at(document.line(asked.line));
            breakpoint.column = asked.column.map(|column| document.column(column));
            breakpoint.condition = filled(asked.condition);
            breakpoint.hits = hits(asked.hit_condition)?;
            breakpoint.message = filled(asked.log_message);
            Ok(breakpoint)
        };
        let (ids, response) =
            install(&mut self.ids.last, asked.into_iter().map(read).collect(), |breakpoints| {
                let places = debugger.set_breakpoints(machine, breakpoints);
                places.into_iter().map(|place| Ok(document.range(&place?))).collect()
            });
        self.ids.lines = ids;
        Ok(response)
    }

    pub(super) fn breakpoint_locations(
        &self,
        session: &mut Session,
        arguments: LocationsArguments,
    ) -> Result<Value> {
        let document = &self.document;
        let mut places = Vec::new();
        if let Ok((debugger, machine)) = parts(session)
            && document.is(&arguments.source)
        {
            let column = |column: usize| document.column(column);
            let first = (document.line(arguments.line), arguments.column.map_or(0, column));
            let last_line = document.line(arguments.end_line.unwrap_or(arguments.line));
            let last = (last_line, arguments.end_column.map_or(usize::MAX, column));
            places = debugger.breakpoint_places(machine, first.0..last_line.saturating_add(1));
            places.retain(|place| (first..=last).contains(&(place.line, place.columns.start)));
        }
        Ok(json!({ "breakpoints": places.iter().map(|place| document.range(place)).collect::<Vec<_>>() }))
    }

    pub(super) fn set_exception_breakpoints(
        session: &mut Session,
        arguments: ExceptionArguments,
    ) -> Result<Value> {
        let has = |filter: &str| arguments.filters.iter().any(|it| it == filter);
        if let Some(debugger) = &mut session.debugger {
            debugger.set_halts_on_error(has(ERRORS));
            debugger.set_halts_on_break(has(BREAKS));
        }
        let answers = arguments.filters.iter().map(|it| json!({ "verified": it == ERRORS || it == BREAKS }));
        Ok(json!({ "breakpoints": answers.collect::<Vec<_>>() }))
    }

    /// The id of a variable is the expression that reads it, which holds in the next session too.
    pub(super) fn data_breakpoint_info(
        &self,
        session: &mut Session,
        arguments: DataInfoArguments,
    ) -> Result<Value> {
        let variable = match arguments.variables_reference.filter(|&reference| reference > 0) {
            Some(reference) => self.member(session, reference, &arguments.name),
            None => parts(session)
                .and_then(|(debugger, machine)| Ok(debugger.evaluate(machine, &arguments.name)?)),
        };
        Ok(match variable {
            Ok(variable) if variable.members.is_none() => json!({
                "dataId": variable.expression,
                "description": variable.expression,
                "accessTypes": ["write"],
                "canPersist": true,
            }),
            Ok(_) => {
                json!({ "dataId": null, "description": "a whole array cannot be watched, but an element can" })
            }
            Err(error) => json!({ "dataId": null, "description": error.to_string() }),
        })
    }

    pub(super) fn set_data_breakpoints(
        &mut self,
        session: &mut Session,
        arguments: SetDataArguments,
    ) -> Result<Value> {
        let parts = parts(session);
        let read = |asked: DataBreakpoint| {
            parts.as_ref().map_err(|error| anyhow!("{error}"))?;
            anyhow::ensure!(
                asked.access_type.is_none_or(|access| access == "write"),
                "only a change can be watched"
            );
            let mut watch = Watch::of(asked.data_id);
            watch.condition = filled(asked.condition);
            watch.hits = hits(asked.hit_condition)?;
            Ok(watch)
        };
        let wanted = arguments.breakpoints.into_iter().map(read).collect();
        let (ids, response) = install(&mut self.ids.last, wanted, |watches| {
            let Ok((debugger, machine)) = parts else { return Vec::new() };
            debugger
                .set_watches(machine, watches)
                .into_iter()
                .map(|set| Ok(set.map(|()| json!({}))?))
                .collect()
        });
        self.ids.data = ids;
        Ok(response)
    }
}
