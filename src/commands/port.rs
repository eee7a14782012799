//! What the commands that talk to a real machine share: the port, and how its line is set.

use std::io::{self, Write};
use std::process::ExitCode;
use std::time::Duration;

use anyhow::{Result, anyhow, ensure};
use clap::Args;
use hardware::host::{Parity, SerialSettings};
use hardware::hx20::parse_serial_settings;

use crate::host::clash::FileUses;
use crate::host::devices::serial::{Cable, Port, ports_found};
use crate::host::message::harmless;

/// Ctrl-Z, which ends a program on the line.
pub const END_MARK: u8 = 0x1A;

/// In the order of their digits in `COM0:(BLPSC)`.
const RATES: [&str; 7] = ["110", "150", "300", "600", "1200", "2400", "4800"];

/// The line to a real machine's RS-232C socket.
#[derive(Debug, Args)]
pub struct LineOptions {
    /// A serial device, tcp:HOST:PORT, in=FILE or out=FILE; without it, the ports found are listed
    #[arg(long)]
    pub port: Option<Port>,
    /// Bits a second
    #[arg(long, visible_alias = "speed", value_name = "RATE", default_value = "4800", value_parser = RATES)]
    baud: String,
    /// Data bits (7 or 8), parity (N, E or O) and stop bits (1 or 2)
    #[arg(long, default_value = "8N2", value_parser = parse_framing)]
    framing: String,
}

impl LineOptions {
    /// The five characters `BLPSC`. The last has the machine ignore the control lines, which three wires lack.
    fn options(&self) -> String {
        format!("{}{}F", RATES.iter().position(|&rate| rate == self.baud).unwrap_or_default(), self.framing)
    }

    /// What the machine is to call its port, in quotation marks.
    pub fn descriptor(&self) -> String {
        format!("\"COM0:({})\"", self.options())
    }

    pub fn settings(&self) -> SerialSettings {
        parse_serial_settings(self.options().as_bytes()).expect("the flags' parsers take nothing else")
    }

    /// How long a byte takes on the line, with its start, parity and stop bits.
    pub fn byte_time(&self) -> Duration {
        let SerialSettings { bits_per_second, data_bits, parity, stop_bits, .. } = self.settings();
        Duration::from_secs((1 + data_bits + u8::from(parity != Parity::None) + stop_bits).into())
            / bits_per_second
    }

    pub fn open(&self, port: &Port) -> Result<Cable> {
        Cable::open(port, self.settings()).map_err(|error| anyhow!("{port}: {error}"))
    }
}

fn parse_framing(text: &str) -> Result<String, &'static str> {
    let framing = text.to_ascii_uppercase();
    let is_valid = parse_serial_settings(format!("6{framing}F").as_bytes()).is_some();
    if is_valid { Ok(framing) } else { Err("expected 7 or 8, N, E or O, and 1 or 2, such as 8N1") }
}

/// Adds the files that stand in for a port.
pub fn add_uses(port: &Port, uses: &mut FileUses) {
    if let Port::Files { input, output } = port {
        input.iter().for_each(|path| uses.reads("--port in=", path));
        output.iter().for_each(|path| uses.writes("--port out=", path));
    }
}

/// What a command does without `--port`. That is a failure only if it was given a file, and so had work to do.
pub fn list_ports(has_file: bool) -> Result<ExitCode> {
    let ports = ports_found();
    let mut out = io::stdout();
    if ports.is_empty() {
        writeln!(out, "No serial ports were found. Plug an adapter in, and give its name with --port.")?;
    } else {
        writeln!(out, "Serial ports, for --port:")?;
        ports.iter().try_for_each(|port| writeln!(out, "  {}", harmless(port)))?;
    }
    ensure!(!has_file, "nothing was transferred; choose a port with --port");
    Ok(ExitCode::SUCCESS)
}
