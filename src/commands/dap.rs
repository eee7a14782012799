//! `dap`, and the arguments of its `launch` request, which are the flags of `run` under other names.

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result, anyhow, bail, ensure};
use clap::{Args, CommandFactory, Parser};
use machines::System;
use serde::Deserialize;
use serde_json::{Map, Value};

use super::options::{Options, system_parser};
use crate::host::files::is_standard_stream;
use crate::host::program_file::ProgramFile;
use crate::servers::debug::{self, Launch};

/// The flags that are about standard output and standard error, which the protocol has taken.
const STREAM_FLAGS: [&str; 4] = ["plain", "raw", "report-time", "help"];

#[derive(Debug, Args)]
pub struct Dap {}

/// The arguments that are no flags.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Arguments {
    program: Option<PathBuf>,
    cwd: Option<PathBuf>,
    stop_on_entry: Option<bool>,
    stay_at_prompt: Option<bool>,
    no_debug: Option<bool>,
}

#[derive(Parser)]
#[command(no_binary_name = true)]
struct Flags {
    #[arg(long, value_parser = system_parser(), ignore_case = true)]
    system: Option<System>,
    #[command(flatten)]
    options: Options,
}

impl Dap {
    pub fn execute(self) -> Result<ExitCode> {
        debug::serve(read_launch)?;
        Ok(ExitCode::SUCCESS)
    }
}

fn read_launch(given: &Map<String, Value>) -> Result<Launch> {
    let arguments = Arguments::deserialize(given).context("the launch configuration")?;
    let path = arguments.program.filter(|path| !is_standard_stream(path) && !path.as_os_str().is_empty());
    let path = path.context("the launch configuration must name a file as its \"program\"")?;
    if let Some(folder) = arguments.cwd.filter(|folder| !folder.as_os_str().is_empty()) {
        std::env::set_current_dir(&folder).with_context(|| format!("cwd: {}", folder.display()))?;
    }
    let Flags { system, options } = read_flags(given)?;
    let program = ProgramFile::read_unchecked(&path, options.read_options(system))?;
    Ok(Launch {
        opens_window: options.front.front().is_interactive(),
        speed: options.front.speed(),
        settings: options.into_settings(program.system()),
        program,
        stops_on_entry: arguments.stop_on_entry == Some(true),
        stays_at_prompt: arguments.stay_at_prompt == Some(true),
        debugs: arguments.no_debug != Some(true),
    })
}

/// Reads `"diskBasic": true` as `--disk-basic`, and so on. Clients add keys of their own, which are passed over.
fn read_flags(given: &Map<String, Value>) -> Result<Flags> {
    let mut words = Vec::<OsString>::new();
    if given.get("window") != Some(&Value::Bool(true)) {
        words.push("--plain".into());
    }
    let command = Flags::command();
    for flag in
        command.get_arguments().filter_map(|it| it.get_long()).filter(|flag| !STREAM_FLAGS.contains(flag))
    {
        let key = camel_case(flag);
        let values = match given.get(&key) {
            Some(Value::Array(values)) => values.as_slice(),
            value => value.map_or(&[][..], std::slice::from_ref),
        };
        for value in values {
            words.push(match value {
                Value::Null | Value::Bool(false) => continue,
                Value::Bool(true) => format!("--{flag}").into(),
                Value::Number(number) => format!("--{flag}={number}").into(),
                Value::String(text) => {
                    let is_stream = |part: &str| matches!(part, "-" | "/dev/stdin" | "/dev/stdout");
                    ensure!(
                        !text.split(['=', ',']).any(is_stream),
                        "{key}: the debugger has standard input and output"
                    );
                    format!("--{flag}={text}").into()
                }
                _ => bail!("{key}: expected a text, a number, true or false"),
            });
        }
    }
    Flags::try_parse_from(words).map_err(|error| {
        let text = error.to_string();
        let cause: Vec<_> = text.lines().take_while(|line| !line.is_empty()).map(str::trim).collect();
        anyhow!("the launch configuration: {}", cause.join(" ").trim_start_matches("error: "))
    })
}

fn camel_case(flag: &str) -> String {
    let mut words = flag.split('-');
    let first = words.next().unwrap_or_default().to_owned();
    words.fold(first, |name, word| name + &word[..1].to_ascii_uppercase() + &word[1..])
}
