//! The debugger, as a front end uses it.

mod basic;
mod forth;

use std::time::Duration;

use machines::debug::{Breakpoint, Debugger, Group, Halt, Resume};
use machines::{Builder, Config, Machine, Outcome, Source, SourceOptions, Stop, System};

/// A program that has been started and has not yet run.
struct Session {
    machine: Box<dyn Machine>,
    debugger: Debugger,
    lines: Vec<String>,
    outcome: Option<Outcome>,
}

impl Session {
    fn new(system: System, text: &str) -> Self {
        Self::of_file(system, text.as_bytes())
    }

    fn of_file(system: System, file: &[u8]) -> Self {
        let source = Source::read(file, SourceOptions { system: Some(system), country: None });
        let mut machine =
            Builder::new(Config { disk_basic: true, ..Config::new(system) }).switch_on().unwrap();
        machine.load(&source.program()).unwrap();
        let debugger = Debugger::attach(&mut *machine, &source);
        machine.start();
        let text = debugger.listing().unwrap_or_else(|| String::from_utf8_lossy(file).into_owned());
        Self { machine, debugger, lines: text.lines().map(str::to_owned).collect(), outcome: None }
    }

    /// Sets breakpoints, and gives the lines that they went to.
    fn set(&mut self, breakpoints: &[Breakpoint]) -> Vec<Option<usize>> {
        let places = self.debugger.set_breakpoints(&*self.machine, breakpoints);
        places.into_iter().map(|place| Some(place.ok()?.line)).collect()
    }

    /// Goes on, and gives the text that it halted at; `end` or `waits` if it did not.
    fn go(&mut self, how: Resume) -> String {
        self.debugger.resume(&mut *self.machine, how);
        self.run()
    }

    fn run(&mut self) -> String {
        for _ in 0..1000 {
            let stop = self.debugger.run(&mut *self.machine, Duration::from_secs(1));
            if let Some(halt) = self.debugger.halt() {
                let Some(place) = &halt.place else { return "elsewhere".to_owned() };
                let line: Vec<_> = self.lines[place.line - 1].encode_utf16().collect();
                return String::from_utf16(&line[place.columns.clone()]).unwrap();
            }
            match stop {
                Stop::Ended(outcome) => {
                    self.outcome = Some(outcome);
                    return "end".to_owned();
                }
                Stop::WantsKey => return "waits".to_owned(),
                _ => {}
            }
        }
        panic!("it neither halts nor ends");
    }

    /// What it halts at when it is resumed in one way until it ends, with `|` between.
    fn trace(&mut self, how: Resume) -> String {
        let halts = std::iter::repeat_with(|| self.go(how)).take(100).take_while(|text| text != "end");
        halts.collect::<Vec<_>>().join("|")
    }

    fn halt(&self) -> &Halt {
        self.debugger.halt().unwrap()
    }

    fn value(&mut self, expression: &str) -> String {
        match self.debugger.evaluate(&mut *self.machine, expression) {
            Ok(variable) => variable.value,
            Err(error) => format!("error: {error}"),
        }
    }

    fn assign(&mut self, target: &str, value: &str) -> Option<String> {
        Some(self.debugger.assign(&mut *self.machine, target, value).ok()?.value)
    }

    fn variables(&mut self, group: Group) -> String {
        let variables = self.debugger.variables(&mut *self.machine, &group, 0..100);
        variables.iter().map(|it| format!("{}={}", it.name, it.value)).collect::<Vec<_>>().join(" ")
    }

    fn stack(&mut self) -> Vec<String> {
        let frames = self.debugger.stack(&mut *self.machine).into_iter();
        frames.map(|frame| format!("{} @{}", frame.name, frame.place.map_or(0, |place| place.line))).collect()
    }

    fn output(&mut self) -> String {
        self.machine.take_console().split_whitespace().collect::<Vec<_>>().join(" ")
    }
}

fn when(line: usize, condition: &str) -> Breakpoint {
    let mut breakpoint = Breakpoint::at(line);
    breakpoint.condition = Some(condition.to_owned());
    breakpoint
}

fn at_column(line: usize, column: usize) -> Breakpoint {
    let mut breakpoint = Breakpoint::at(line);
    breakpoint.column = Some(column);
    breakpoint
}
