//! The browser as a machine's host.

use std::time::Duration;

use frontend::{Excerpt, Host, Speed, Timestamp};
use machines::host::WallClock;
use machines::{Hint, Machine, Report, Source, Stop};
use serde::Serialize;
use wasm_bindgen::prelude::*;

use crate::debug::Debugging;

/// What waits for the page's next frame is bounded, as a machine at full speed makes more than anybody can take in.
const MOST_TONES: usize = 64;
const MOST_CONSOLE_BYTES: usize = 16_000;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_namespace = performance, js_name = now)]
    fn milliseconds() -> f64;
}

/// Local time, which a machine at full speed pushes ahead.
pub struct BrowserClock {
    started: i64,
}

impl BrowserClock {
    pub fn start() -> Self {
        Self { started: local_seconds() }
    }
}

fn local_seconds() -> i64 {
    let date = js_sys::Date::new_0();
    (date.get_time() / 1000.0 - date.get_timezone_offset() * 60.0) as i64
}

impl WallClock for BrowserClock {
    fn now(&self, uptime: Duration) -> i64 {
        local_seconds().max(self.started + uptime.as_secs().min(1 << 36) as i64)
    }

    fn stands_still(&self) -> bool {
        false
    }
}

/// A tone in seconds of wall time. Only the differences between starts mean anything.
#[derive(Serialize)]
pub struct Tone {
    start: f64,
    length: f64,
    hertz: f64,
}

pub struct BrowserHost {
    pub machine: Box<dyn Machine>,
    /// The editor's program that the machine was given, and how it listed that.
    pub program: Option<(Source, Vec<Vec<u8>>)>,
    pub debugging: Debugging,
    pub tones: Vec<Tone>,
    pub console: String,
    /// Set when the save key has been pressed.
    pub wants_listing: bool,
    is_muted: bool,
}

impl BrowserHost {
    pub fn new(machine: Box<dyn Machine>) -> Self {
        Self {
            machine,
            program: None,
            debugging: Debugging::default(),
            tones: Vec::new(),
            console: String::new(),
            wants_listing: false,
            is_muted: false,
        }
    }

    fn take_tones(&mut self, speed: Speed) {
        let factor = if let Speed::Factor(factor) = speed { factor } else { 1.0 };
        for tone in self.machine.io().output.tones.drain(..).filter(|_| !self.is_muted) {
            // At full speed each note cuts off the one before.
            let start =
                if speed == Speed::Max { milliseconds() / 1000.0 } else { tone.start.as_secs_f64() / factor };
            self.tones.push(Tone { start, length: tone.length.as_secs_f64() / factor, hertz: tone.hertz });
        }
        self.tones.drain(..self.tones.len().saturating_sub(MOST_TONES));
    }
}

impl Host for BrowserHost {
    fn now(&self) -> Timestamp {
        Duration::from_secs_f64(milliseconds() / 1000.0)
    }

    fn machine(&mut self) -> &mut dyn Machine {
        self.machine.as_mut()
    }

    fn run(&mut self, budget: Duration, speed: Speed) -> Stop {
        let stop = self.debugging.run(self.machine.as_mut(), budget);
        self.machine.io().output.printer.clear();
        self.take_tones(speed);
        stop
    }

    fn is_muted(&self) -> bool {
        self.is_muted
    }

    fn set_muted(&mut self, muted: bool) {
        self.is_muted = muted;
    }

    fn advice(&self, hint: &Hint) -> Option<String> {
        let advice = match hint {
            Hint::NeedsDiskBasic | Hint::NeedsExternalDisplay => "turn it on under Settings",
            Hint::TapeIsNotKept { .. } => "save to CAS0: instead",
            Hint::HelpTyped => "the Manual button is at the top, and Ctrl+G lists the keys",
            Hint::ExitTyped => "just close the page",
            _ => return None,
        };
        Some(advice.to_owned())
    }

    fn console(&mut self, text: &str) {
        self.console.push_str(text);
        let excess = self.console.len().saturating_sub(MOST_CONSOLE_BYTES);
        self.console.drain(..self.console.ceil_char_boundary(excess));
    }

    fn tape_name(&self) -> Option<String> {
        Some("my tape".to_owned())
    }

    fn save(&mut self) -> Result<String, String> {
        if self.machine.listing().is_none_or(|lines| lines.is_empty()) {
            return Err("There is no program that can be listed".to_owned());
        }
        self.wants_listing = true;
        Ok("The program is now in the editor".to_owned())
    }

    fn excerpt(&mut self, report: &Report) -> Option<Excerpt> {
        let (source, listing) = self.program.as_ref()?;
        let problem = frontend::locate_error(source, listing, self.machine.as_ref(), report)?;
        Some(Excerpt::new(&problem.message, &problem.text, problem.columns))
    }
}
