//! The display and the disk units of a real HX-20, on a port that can be lost and found again.

use std::io;
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Result, anyhow};
use frontend::Transcriber;
use hardware::host::{Parity, SerialSettings};
use hardware::hx20::{DEFAULT_SERIAL_SETTINGS, DisplayView, LinkDevices};
use media::link::function::screen;
use media::link::{self, DISK_UNITS, DISPLAY, Event, Packet, Responder};

use crate::host::devices::serial::{Cable, Port};

const SETTINGS: SerialSettings = SerialSettings {
    bits_per_second: link::BITS_PER_SECOND,
    data_bits: 8,
    parity: Parity::None,
    stop_bits: 1,
    ..DEFAULT_SERIAL_SETTINGS
};
/// How often a port that has gone is looked for.
const RETRY: Duration = Duration::from_millis(200);

/// What has happened while serving.
#[derive(Default)]
pub struct Activity {
    /// Notices and lines of the trace, in order.
    pub messages: Vec<Message>,
    /// What has been put on the display, as lines of text.
    pub text: String,
    /// Whether the display may look different.
    pub display_changed: bool,
}

pub enum Message {
    Notice(String),
    Trace(String),
}

pub struct LinkServer {
    port: Port,
    /// The open port, or when it was last looked for.
    cable: Result<Cable, Instant>,
    responder: Responder,
    devices: LinkDevices,
    traces: bool,
    transcriber: Transcriber,
    /// The HX-20 tries everything three times, and one notice is enough.
    last_notice: Option<String>,
    activity: Activity,
}

impl LinkServer {
    pub fn open(port: Port, devices: LinkDevices, traces: bool) -> Result<Self> {
        let cable = Cable::open(&port, SETTINGS).map_err(|error| anyhow!("{port}: {error}"))?;
        Ok(Self {
            port,
            cable: Ok(cable),
            responder: Responder::new(&devices.ids()),
            devices,
            traces,
            transcriber: Transcriber::default(),
            last_notice: None,
            activity: Activity::default(),
        })
    }

    /// The port's name, and whether it has gone.
    pub fn status(&self) -> String {
        format!("{}{}", self.port, if self.cable.is_ok() { "" } else { " (gone)" })
    }

    pub fn view(&self) -> DisplayView {
        self.devices.view()
    }

    /// Adds a notice to the next [`Activity`].
    pub fn notify(&mut self, notice: String) {
        if self.last_notice.as_ref() != Some(&notice) {
            self.last_notice = Some(notice.clone());
            self.activity.messages.push(Message::Notice(notice));
        }
    }

    /// Serves the link for about this long.
    pub fn serve_for(&mut self, time: Duration) -> Activity {
        let end = Instant::now() + time;
        while Instant::now() < end {
            if let Err(error) = self.step() {
                self.cable = Err(Instant::now());
                self.notify(format!("{}: {error}; waiting for it to come back", self.port));
            }
        }
        std::mem::take(&mut self.activity)
    }

    /// Gives up the files that are still open, and returns the notices about them.
    pub fn finish(&mut self) -> Vec<String> {
        self.devices.finish();
        self.devices.take_notices()
    }

    fn step(&mut self) -> io::Result<()> {
        let bytes = match &mut self.cable {
            Ok(cable) => cable.read()?,
            Err(last_try) if last_try.elapsed() < RETRY => {
                thread::sleep(Cable::WAIT);
                return Ok(());
            }
            Err(_) => {
                self.reopen();
                return Ok(());
            }
        };
        // Only a read that came back empty shows a silence. By the clock, a busy host would seem to be one too.
        if bytes.is_empty()
            && let Some(event) = self.responder.wait(Cable::WAIT)
        {
            self.handle(event)?;
        }
        for byte in bytes {
            if let Some(event) = self.responder.receive(byte) {
                self.handle(event)?;
            }
        }
        self.flush()
    }

    /// Open files stay open, as the machine may not have noticed anything.
    fn reopen(&mut self) {
        self.cable = Cable::open(&self.port, SETTINGS).map_err(|_| Instant::now());
        if self.cable.is_ok() {
            self.responder = Responder::new(&self.devices.ids());
            self.notify(format!("{} is back", self.port));
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        let output = self.responder.take_output();
        self.cable.as_mut().map_or(Ok(()), |cable| cable.write(&output))
    }

    fn handle(&mut self, event: Event) -> io::Result<()> {
        match event {
            Event::Request(request) => {
                // The ACK goes first: the HX-20 waits ten times as long for the reply.
                self.flush()?;
                self.serve(&request);
            }
            Event::Absent(id) => {
                self.trace(|| format!("{}: selected, but not served", link::device_name(id)));
                if let Some(unit) = DISK_UNITS.iter().position(|&unit| unit == id) {
                    let (drives, first) = [("A: and B:", 'A'), ("C: and D:", 'C')][unit];
                    self.notify(format!(
                        "the HX-20 asks for drives {drives}; --drive {first}=FOLDER serves one"
                    ));
                }
            }
            Event::Fault(fault) => self.trace(|| format!("line: {fault}")),
            _ => {}
        }
        Ok(())
    }

    fn serve(&mut self, request: &Packet) {
        let reply = self.devices.serve(request);
        if let Some(data) = &reply {
            self.responder.reply(data);
        }
        self.trace(|| {
            let answer = reply.map(|data| format!(" -> {}", link::describe_reply(request, &data)));
            let (device, asked) = (link::device_name(request.to), link::describe_request(request));
            format!("{device}: {asked}{}", answer.unwrap_or_default())
        });
        self.devices.take_notices().into_iter().for_each(|notice| self.notify(notice));
        if request.to == DISPLAY {
            self.activity.display_changed = true;
            if let (screen::SHOW | screen::SHOW_AND_GET_LINE, [code, ..]) =
                (request.function, &request.data[..])
            {
                self.activity.text += &self.transcriber.transcribe(vec![(*code, self.devices.decode(*code))]);
            }
        }
    }

    fn trace(&mut self, line: impl FnOnce() -> String) {
        if self.traces {
            self.activity.messages.push(Message::Trace(line()));
        }
    }
}
