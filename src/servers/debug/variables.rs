//! The requests that read and set variables, and the debug console's input.

use anyhow::{Context, Result, bail};
use machines::System;
use machines::debug::{Group, Variable};
use serde::Deserialize;
use serde_json::{Value, json};

use super::adapter::{Adapter, halt, parts};
use crate::host::profile::in_words;
use crate::host::session::Session;

/// What a `variablesReference` stands for.
#[derive(Debug, Clone, PartialEq)]
enum Container {
    Group(Group),
    Screen,
    Time,
}

/// The containers that the client has been told of. They are named and not copied, so they never go stale.
#[derive(Default)]
pub struct Containers(Vec<Container>);

impl Containers {
    fn reference(&mut self, container: Container) -> usize {
        if !self.0.contains(&container) {
            self.0.push(container.clone());
        }
        self.0.iter().take_while(|&known| *known != container).count() + 1
    }

    fn get(&self, reference: usize) -> Result<Container> {
        self.0.get(reference.wrapping_sub(1)).cloned().context("there is no such variablesReference")
    }
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct VariablesArguments {
    variables_reference: usize,
    filter: Option<String>,
    start: Option<usize>,
    count: Option<usize>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct SetVariableArguments {
    variables_reference: usize,
    name: String,
    value: String,
}

#[derive(Deserialize)]
pub struct SetExpressionArguments {
    expression: String,
    value: String,
}

#[derive(Deserialize)]
pub struct EvaluateArguments {
    expression: String,
    context: Option<String>,
}

fn read_only(name: &str, value: &str) -> Value {
    json!({ "name": name, "value": value, "variablesReference": 0, "presentationHint": { "attributes": ["readOnly"] } })
}

/// The target and the value of what would be an assignment at the machine's own prompt.
fn assignment(system: System, text: &str) -> Result<Option<(String, &str)>> {
    if system == System::Forth {
        return match text.split_whitespace().collect::<Vec<_>>()[..] {
            [value, address, "!"] => Ok(Some((format!("{address} @"), value))),
            [value, address, "C!"] => Ok(Some((format!("{address} C@"), value))),
            [.., "!" | "C!" | "+!"] => {
                bail!("a phrase runs on a copy of the machine; only one like 5 X ! stores")
            }
            _ => Ok(None),
        };
    }
    let has_let = text.get(..4).is_some_and(|start| start.eq_ignore_ascii_case("LET "));
    let text = if has_let { text[4..].trim_start() } else { text };
    let mut depth = 0;
    let sign = text.find(|character| {
        depth += i32::from(character == '(') - i32::from(character == ')');
        character == '=' && depth == 0
    });
    let Some((target, value)) = sign.map(|sign| (text[..sign].trim_end(), &text[sign + 1..])) else {
        return Ok(None);
    };
    let (name, subscripts) = target.split_at(target.find('(').unwrap_or(target.len()));
    let is_name = name.starts_with(|it: char| it.is_ascii_alphabetic())
        && name
            .trim_end_matches(['$', '%', '!', '#'])
            .chars()
            .all(|it| it.is_ascii_alphanumeric() || it == '.');
    let is_target = is_name && (subscripts.is_empty() || subscripts.ends_with(')'));
    Ok((is_target && !value.starts_with(['<', '>'])).then(|| (target.to_owned(), value)))
}

impl Adapter {
    pub(super) fn scopes(&mut self, session: &mut Session) -> Result<Value> {
        let (debugger, machine) = parts(session)?;
        let groups =
            debugger.scopes(machine).into_iter().map(|scope| (scope.name, Container::Group(scope.group)));
        let scopes = groups.chain([("Machine time", Container::Time), ("Screen", Container::Screen)]).map(|(name, container)| {
            json!({ "name": name, "variablesReference": self.containers.reference(container), "expensive": false })
        });
        Ok(json!({ "scopes": scopes.collect::<Vec<_>>() }))
    }

    /// The fields that all responses about a variable have. Its value goes by the name of `field`.
    fn describe(&mut self, variable: &Variable, field: &str) -> Value {
        let mut described = json!({ field: variable.value, "variablesReference": 0 });
        if let Some((group, count)) = &variable.members {
            described["variablesReference"] =
                self.containers.reference(Container::Group(group.clone())).into();
            described["indexedVariables"] = (*count).into();
        }
        if self.client.traits.supports_variable_type && !variable.type_name.is_empty() {
            described["type"] = variable.type_name.into();
        }
        described
    }

    pub(super) fn variables(
        &mut self,
        session: &mut Session,
        arguments: VariablesArguments,
    ) -> Result<Value> {
        let container = self.containers.get(arguments.variables_reference)?;
        let is_indexed = matches!(container, Container::Group(Group::Array(_)));
        if arguments.filter.is_some_and(|filter| (filter == "indexed") != is_indexed) {
            return Ok(json!({ "variables": [] }));
        }
        let (start, count) =
            (arguments.start.unwrap_or(0), arguments.count.filter(|&count| count > 0).unwrap_or(usize::MAX));
        let variables: Vec<_> = match container {
            Container::Group(group) => {
                let (debugger, machine) = parts(session)?;
                let describe = |variable: Variable| {
                    let mut described = self.describe(&variable, "value");
                    (described["name"], described["evaluateName"]) =
                        (variable.name.into(), variable.expression.into());
                    described
                };
                debugger
                    .variables(machine, &group, start..start.saturating_add(count))
                    .into_iter()
                    .map(describe)
                    .collect()
            }
            Container::Screen => {
                let rows = (0..).zip(session.machine.text().lines());
                rows.skip(start)
                    .take(count)
                    .map(|(row, text): (usize, _)| read_only(&format!("{row:2}"), &text))
                    .collect()
            }
            Container::Time => {
                let halt = halt(session).context("the program is running")?;
                let times = [("since the last stop", halt.elapsed), ("since the start", halt.total)];
                times
                    .iter()
                    .skip(start)
                    .take(count)
                    .map(|&(name, time)| read_only(name, &in_words(time)))
                    .collect()
            }
        };
        Ok(json!({ "variables": variables }))
    }

    /// The variable of a container that has this name.
    pub(super) fn member(&self, session: &mut Session, reference: usize, name: &str) -> Result<Variable> {
        let Container::Group(group) = self.containers.get(reference)? else { bail!("this is no variable") };
        let (debugger, machine) = parts(session)?;
        // Of two Forth words with the same name, the later is the one that can be reached.
        let found =
            debugger.variables(machine, &group, 0..usize::MAX).into_iter().rfind(|it| it.name == name);
        found.with_context(|| format!("there is no variable {name}"))
    }

    fn assign(&mut self, session: &mut Session, target: &str, value: &str, field: &str) -> Result<Value> {
        let (debugger, machine) = parts(session)?;
        let variable = debugger.assign(machine, target, value)?;
        Ok(self.describe(&variable, field))
    }

    pub(super) fn set_variable(
        &mut self,
        session: &mut Session,
        arguments: SetVariableArguments,
    ) -> Result<Value> {
        let target = self.member(session, arguments.variables_reference, &arguments.name)?.expression;
        self.assign(session, &target, &arguments.value, "value")
    }

    pub(super) fn set_expression(
        &mut self,
        session: &mut Session,
        arguments: SetExpressionArguments,
    ) -> Result<Value> {
        self.assign(session, &arguments.expression, &arguments.value, "value")
    }

    pub(super) fn evaluate(&mut self, session: &mut Session, arguments: EvaluateArguments) -> Result<Value> {
        let text = arguments.expression.as_str();
        if arguments.context.as_deref() == Some("repl") {
            if halt(session).is_none() {
                return type_line(session, text);
            }
            if let Some((target, value)) = assignment(session.machine.system(), text.trim())? {
                let assigned = self.assign(session, &target, value, "result")?;
                if self.client.traits.supports_invalidated_event {
                    self.client.event("invalidated", json!({ "areas": ["variables"] }));
                }
                return Ok(assigned);
            }
        }
        let (debugger, machine) = parts(session)?;
        let variable = debugger.evaluate(machine, text)?;
        Ok(self.describe(&variable, "result"))
    }
}

/// Types a line on the machine's keyboard.
fn type_line(session: &mut Session, text: &str) -> Result<Value> {
    let (line, machine) = (media::text::typed(text), &mut session.machine);
    if let Some(character) = line.chars().find(|&it| !it.is_ascii() && machine.encode(it).is_none()) {
        bail!("this machine has no character {character:?}");
    }
    machine.type_text(&format!("{line}\n"));
    Ok(json!({ "result": "", "variablesReference": 0 }))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_variable_or_element_before_the_sign_makes_an_assignment() {
        let target = |text| assignment(System::Hx20, text).unwrap().map(|(target, _)| target);
        assert_eq!(target("let a$ = \"X\"").unwrap(), "a$");
        assert_eq!(target("M(I=1,2)=5").unwrap(), "M(I=1,2)");
        for comparison in ["?A=5", "PRINT A=5", "A+1=5", "A<=5", "A=>5", "A", "5=A", "é=é"] {
            assert_eq!(target(comparison), None, "{comparison}");
        }
    }
}
