//! A machine that the page shows.

use std::collections::HashMap;

use frontend::{Action, Chord, Controller, Ending, Host, Pixels, Speed, Stroke, Until, loading, work};
use machines::host::Drive;
use machines::{Builder, Config, Key, Machine, ProgramSlot, Region, Source, System};
use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;
use wasm_bindgen::prelude::*;

use crate::frame::{Frame, new_paper};
use crate::host::{BrowserClock, BrowserHost};
use crate::options::Options;
use crate::storage::{MemoryDrive, MemoryTape, StoredFile, StoredTapeFile};
use crate::{Result, from_js, keys, program, to_js};

/// What a machine has in its memory, as the page keeps it.
#[derive(Serialize, Deserialize, Default, Clone, PartialEq)]
struct Memory {
    /// A state file.
    state: Option<ByteBuf>,
    /// The program of a machine whose battery does not keep that.
    listing: Option<String>,
}

/// What has changed since the page last asked.
#[derive(Serialize)]
struct Changes {
    memory: Option<Memory>,
    drive: Option<Vec<StoredFile>>,
    tape: Option<Vec<StoredTapeFile>>,
}

/// A machine with its drive and tape.
#[wasm_bindgen]
pub struct Session {
    controller: Controller<BrowserHost>,
    options: Options,
    devices: Devices,
    /// What each key that is down pressed, by its place on the keyboard.
    held: HashMap<String, Key>,
    stored: Memory,
    paper_shown: u64,
    is_off: bool,
}

#[derive(Default)]
struct Devices {
    drive: MemoryDrive,
    tape: MemoryTape,
}

impl Devices {
    fn switch_on(&self, config: Config, region: Region) -> Result<Box<dyn Machine>> {
        let builder = Builder::new(config).region(region).clock(BrowserClock::start());
        Ok(builder.drive(0, self.drive.clone()).microcassette(self.tape.clone()).switch_on()?)
    }
}

#[wasm_bindgen]
impl Session {
    /// Switches on with what the page has kept.
    #[wasm_bindgen(constructor)]
    pub fn new(options: JsValue, memory: JsValue) -> Result<Self> {
        let (options, stored): (Options, Memory) = (from_js(options)?, from_js(memory)?);
        let devices = Devices::default();
        let state = stored.state.clone().map(ByteBuf::into_vec);
        let source = stored.listing.as_ref().map(|text| options.read(text.as_bytes(), None));
        let mut machine =
            devices.switch_on(Config { state, ..options.config()? }, options.region_for(source.as_ref()))?;
        if let Some(source) = source {
            source.load_into(machine.as_mut())?;
        }
        let controller = Controller::new(BrowserHost::new(machine), Speed::ORIGINAL, Until::Quit);
        Ok(Self { controller, options, devices, held: HashMap::new(), stored, paper_shown: 0, is_off: false })
    }

    /// Replaces the files on the drive.
    #[wasm_bindgen(js_name = setDrive)]
    pub fn set_drive(&mut self, files: JsValue) -> Result<()> {
        self.devices.drive.set_files(from_js(files)?);
        Ok(())
    }

    /// Replaces the files on the tape.
    #[wasm_bindgen(js_name = setTape)]
    pub fn set_tape(&mut self, files: JsValue) -> Result<()> {
        self.devices.tape.set_files(from_js(files)?);
        Ok(())
    }

    /// Loads and starts the editor's text. It takes the place of `previous`, the text that was run last.
    pub fn run(&mut self, text: &str, previous: &str) -> Result<()> {
        let source = program::accepted(self.options.read(text.as_bytes(), None))?;
        let mut config = self.options.config()?;
        let upgrades = loading::upgrade(&mut config, &source, true);
        if source.system == System::Forth && !self.is_off {
            source.reload_into(self.controller.machine())?;
        } else {
            self.replace_machine(config, &source, previous)?;
        }
        let host = self.controller.host();
        host.debugging.start(host.machine.as_mut(), &source);
        host.program = Some((source, host.machine.listing().unwrap_or_default()));
        host.machine.start();
        upgrades.iter().for_each(|upgrade| host.machine.io().notify(format!("This program: {upgrade}")));
        self.is_off = false;
        self.controller.restart();
        Ok(())
    }

    /// A run starts on a machine that has just been switched on, with the memory of the old one.
    fn replace_machine(&mut self, config: Config, source: &Source, previous: &str) -> Result<()> {
        let old = self.controller.machine();
        let mut machine = self
            .devices
            .switch_on(Config { state: old.state(), ..config }, self.options.region_for(Some(source)))?;
        // On an HX-20 this finds the area that holds it. A program that was changed at the prompt keeps its own.
        let previous = self.options.read(previous.as_bytes(), None);
        let has_previous = source.system != System::Forth && previous.load_into(machine.as_mut()).is_ok();
        let typed = old.listing_of(ProgramSlot::Only).filter(|lines| !lines.is_empty());
        let is_edited = typed != machine.listing();
        if has_previous {
            source.reload_into(machine.as_mut())?
        } else {
            source.load_into(machine.as_mut())?
        }
        if let Some(lines) = typed
            && is_edited
            && Some(&lines) != machine.listing().as_ref()
        {
            let mut names = (1..).map(|number: u32| format!("TYPED{number}.BAS"));
            let name =
                names.find(|name| self.devices.drive.find(name.as_bytes()).is_err()).unwrap_or_default();
            self.devices
                .drive
                .write(name.as_bytes(), &[lines.join(&b"\r\n"[..]), b"\r\n".to_vec()].concat())?;
            machine.io().notify(format!("The program that was in memory is on the drive as {name}"));
        }
        old.switch_off();
        self.controller.host().machine = machine;
        Ok(())
    }

    /// Takes a key going down. `place` identifies it until it comes up.
    #[wasm_bindgen(js_name = keyDown)]
    pub fn key_down(
        &mut self,
        name: &str,
        place: String,
        control: bool,
        alt: bool,
        shift: bool,
        repeat: bool,
    ) {
        let Some(key) = keys::key(name) else { return };
        let stroke = if repeat { Stroke::Repeat } else { Stroke::Down };
        let Some(pressed) = self.controller.key_down(Chord { key, control, alt, shift }, stroke) else {
            return;
        };
        if pressed == Key::Break {
            self.resume("continue");
        }
        if let Some(earlier) = self.held.insert(place, pressed)
            && earlier != pressed
        {
            self.controller.key_up(Some(earlier));
        }
    }

    /// Takes a key coming up, or with no place all keys.
    #[wasm_bindgen(js_name = keyUp)]
    pub fn key_up(&mut self, place: Option<String>) {
        match place {
            Some(place) => {
                self.held.remove(&place).into_iter().for_each(|key| self.controller.key_up(Some(key)))
            }
            None => {
                self.held.clear();
                self.controller.key_up(None);
            }
        }
    }

    /// Does what a button stands for.
    pub fn act(&mut self, name: &str) {
        if let Some(action) = keys::action(name) {
            if action == Action::Press(Key::Break) {
                self.resume("continue");
            }
            self.controller.act(action);
        }
    }

    /// Sets the editor's lines, from 1, at which a run pauses.
    #[wasm_bindgen(js_name = setBreakpoints)]
    pub fn set_breakpoints(&mut self, lines: &[usize]) {
        let host = self.controller.host();
        host.debugging.set_breakpoints(host.machine.as_ref(), lines);
    }

    /// Ends a pause: by a step `into`, `over` or `out`, or else for good.
    pub fn resume(&mut self, how: &str) {
        let host = self.controller.host();
        if host.debugging.resume(host.machine.as_mut(), how) {
            self.controller.restart();
        }
    }

    /// A new pause; null if the last one is over, and undefined if nothing has changed.
    #[wasm_bindgen(js_name = takePause)]
    pub fn take_pause(&mut self) -> Result<JsValue> {
        let host = self.controller.host();
        if host.debugging.has_changed() {
            to_js(&host.debugging.pause(host.machine.as_mut()))
        } else {
            Ok(JsValue::UNDEFINED)
        }
    }

    /// Types text.
    pub fn paste(&mut self, text: &str) {
        self.controller.paste(text);
    }

    /// Holds the light pen to a pixel, or takes it away.
    pub fn point(&mut self, x: Option<usize>, y: Option<usize>) {
        self.controller.machine().point(x.zip(y));
    }

    /// Runs the machine if that is due.
    pub fn advance(&mut self) {
        match self.controller.advance() {
            Some(Ending::SwitchedOff) if !self.is_off => {
                self.is_off = true;
                self.controller.machine().switch_off();
                self.controller.notify("The machine has switched off. Restart switches it on again");
            }
            // A page is not quit.
            Some(Ending::Quit) => self.controller.restart(),
            _ => {}
        }
    }

    /// The milliseconds until the next call of `advance`, if no key comes.
    #[wasm_bindgen(js_name = timeToWait)]
    pub fn time_to_wait(&mut self) -> f64 {
        const WHILE_OFF: f64 = 100.0;
        let wait = self.controller.wake_at().saturating_sub(self.controller.host().now());
        if self.is_off { WHILE_OFF } else { wait.as_secs_f64() * 1000.0 }
    }

    /// What there is to show and play, or null if nothing is new.
    pub fn frame(&mut self) -> Result<JsValue> {
        let has_changed = self.controller.next_scene(Pixels::All);
        let host = self.controller.host();
        if !has_changed && host.tones.is_empty() && host.console.is_empty() {
            return Ok(JsValue::NULL);
        }
        let Some(scene) = self.controller.shown().cloned() else { return Ok(JsValue::NULL) };
        let paper = new_paper(self.controller.paper(), self.paper_shown);
        self.paper_shown = self.controller.paper().fed();
        to_js(&Frame::new(&scene, paper, self.controller.host()))
    }

    /// The program's text, if the user has asked to have it in the editor.
    #[wasm_bindgen(js_name = takeListing)]
    pub fn take_listing(&mut self) -> Option<String> {
        let is_wanted = std::mem::take(&mut self.controller.host().wants_listing);
        let lines = if is_wanted { self.controller.machine().listing() } else { None };
        self.text_of(&lines?)
    }

    /// What the page has to store.
    #[wasm_bindgen(js_name = takeChanges)]
    pub fn take_changes(&mut self) -> Result<JsValue> {
        let machine = self.controller.machine();
        let (state, lines) = (machine.state().map(ByteBuf::from), machine.listing_of(ProgramSlot::Only));
        let listing = lines.filter(|lines| !lines.is_empty()).and_then(|lines| self.text_of(&lines));
        let memory = Memory { state, listing };
        let has_changed = memory != self.stored;
        self.stored = memory.clone();
        let (drive, tape) = (self.devices.drive.changed_files(), self.devices.tape.changed_files());
        to_js(&Changes { memory: has_changed.then_some(memory), drive, tape })
    }

    /// Closes the files that a program has open.
    #[wasm_bindgen(js_name = switchOff)]
    pub fn switch_off(&mut self) {
        self.controller.machine().switch_off();
    }

    fn text_of(&mut self, lines: &[Vec<u8>]) -> Option<String> {
        let host = self.controller.host();
        let region = self.options.region_for(host.program.as_ref().map(|(source, _)| source));
        let system = work::system_of(host.machine.current_slot()?, host.machine.as_ref());
        String::from_utf8(work::blank_source(system, region).rewrite(lines).ok()?.contents).ok()
    }
}
