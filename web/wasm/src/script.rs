//! Machines that nobody watches: for the gallery's pictures, and for typing the conformance cases.

use std::time::Duration;

use frontend::loading;
use machines::{Builder, Config, Stop};
use serde::Serialize;
use serde_bytes::ByteBuf;
use wasm_bindgen::prelude::*;

use crate::frame::Picture;
use crate::options::Options;
use crate::storage::MemoryDrive;
use crate::{Result, from_js, to_js};

/// The screen of a program after so many seconds of the machine's time.
#[wasm_bindgen]
pub fn preview(options: JsValue, text: &str, seconds: u32) -> Result<JsValue> {
    let options: Options = from_js(options)?;
    let source = options.read(text.as_bytes(), None);
    let switch_on = |config: &Config| Builder::new(config.clone()).switch_on();
    let mut machine = loading::load(&source, options.config()?, true, switch_on)??.machine;
    machine.start();
    machine.run_until_idle(Duration::from_secs(seconds.into()));
    to_js(&Picture::from(&machine.picture()))
}

#[derive(Serialize)]
struct Answers {
    console: ByteBuf,
    printer: ByteBuf,
    /// The visible rows, in the machine's codes.
    screen: Vec<ByteBuf>,
    picture: Picture,
}

/// Types bytes at a cold machine as `coldstart SYSTEM --raw` does, until it waits for a key that will not come.
#[wasm_bindgen(js_name = typeRaw)]
pub fn type_raw(options: JsValue, keys: &[u8]) -> Result<JsValue> {
    /// Ends a case that would never end.
    const MACHINE_TIME: Duration = Duration::from_secs(24 * 3600);
    let options: Options = from_js(options)?;
    let mut machine = Builder::new(options.config()?)
        .region(options.region_for(None))
        .drive(0, MemoryDrive::default())
        .switch_on()?;
    let mut lines = keys.split_inclusive(|&byte| byte == b'\n');
    machine.io().keys.expect_more(true);
    loop {
        let budget = MACHINE_TIME.saturating_sub(machine.io().uptime());
        let stop = machine.run_until_idle(budget);
        let line = if matches!(stop, Stop::WantsKey | Stop::PollsKey) { lines.next() } else { None };
        match line {
            Some(line) => {
                let codes: Vec<u8> =
                    line.iter().map(|&byte| if byte == b'\n' { b'\r' } else { byte }).collect();
                machine.io().keys.push(&codes);
            }
            None if stop == Stop::PollsKey => machine.io().keys.expect_more(false),
            None => break,
        }
    }
    let codes = |row: &[machines::Cell]| ByteBuf::from(row.iter().map(|cell| cell.code).collect::<Vec<_>>());
    let (screen, picture) = (machine.text().rows().map(codes).collect(), Picture::from(&machine.picture()));
    let console = std::mem::take(&mut machine.io().output.console).into();
    machine.switch_off();
    to_js(&Answers {
        console,
        printer: std::mem::take(&mut machine.io().output.printer).into(),
        screen,
        picture,
    })
}
