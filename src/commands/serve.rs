//! `coldstart serve`.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use clap::Args;
use frontend::Ending;
use hardware::Picture;
use hardware::hx20::LinkDevices;
use machines::Region;

use super::options::{country_parser, is_on_terminal};
use super::port::list_ports;
use super::start::INTERRUPTED;
use crate::front::Front;
use crate::host::clash::FileUses;
use crate::host::devices::serial::Port;
use crate::host::devices::{open_drive, parse_drive};
use crate::host::link_server::LinkServer;
use crate::host::message::tell;
use crate::host::outputs::Outputs;
use crate::host::{files, screenshot};

const DRIVES: u8 = 4;

#[derive(Debug, Args)]
pub struct Serve {
    /// A serial device or tcp:HOST:PORT, joined to the HX-20's SERIAL socket; without it, the ports found are listed
    #[arg(long)]
    port: Option<Port>,
    /// A folder or disk image as a drive, A to D; may be repeated
    #[arg(long, value_name = "DRIVE=PATH", value_parser = parse_drive)]
    drive: Vec<(u8, PathBuf)>,
    /// The national character set [default: usa]
    #[arg(long, value_name = "NAME", value_parser = country_parser(), ignore_case = true)]
    country: Option<Region>,
    /// Show each packet in words, on standard error
    #[arg(long)]
    trace: bool,
    /// Write the display's text on standard output, also on a terminal
    #[arg(long)]
    plain: bool,
    /// Show the display in a window
    #[arg(long, conflicts_with = "plain")]
    window: bool,
    /// Write the display at exit, as .txt, .pbm or .png; may be repeated
    #[arg(long, value_name = "FILE", value_parser = screenshot::parse_path)]
    screenshot: Vec<PathBuf>,
}

impl Serve {
    pub fn execute(self) -> Result<ExitCode> {
        let Some(port) = &self.port else { return list_ports(false) };
        ensure!(
            !matches!(port, Port::Files { .. }),
            "{port}: a file cannot answer; give a device or tcp:HOST:PORT"
        );
        let mut devices = self.devices()?;
        let boot_problem = devices.boot_problem();
        let mut server = LinkServer::open(port.clone(), devices, self.trace)?;
        server.notify(self.greeting(port));
        boot_problem.into_iter().for_each(|problem| server.notify(problem));
        let ending = self.front().show_served(&mut server);
        server.finish().iter().for_each(tell);
        let status = if ending? == Ending::Interrupted { INTERRUPTED } else { 0 };
        let view = server.view();
        let blank = Picture { width: 256, dots: vec![0; 256 * 192], palette: vec![[0; 3]] };
        let picture = view.picture.unwrap_or(blank);
        for path in &self.screenshot {
            screenshot::write_screen(view.text.as_ref(), picture.clone(), path)?;
        }
        Ok(ExitCode::from(status))
    }

    fn devices(&self) -> Result<LinkDevices> {
        let (outputs, mut uses) = (Outputs::default(), FileUses::default());
        for path in &self.screenshot {
            uses.writes("--screenshot", path);
            files::check_output(path).with_context(|| path.display().to_string())?;
            outputs.reserve(path);
        }
        let mut drives = BTreeMap::new();
        for (number, path) in &self.drive {
            ensure!(*number < DRIVES, "{}: the HX-20 has only drives A to D", path.display());
            uses.reads("--drive", path);
            drives.insert(*number, open_drive(path, &outputs).with_context(|| path.display().to_string())?);
        }
        uses.check()?;
        Ok(LinkDevices::new(drives, self.country.unwrap_or_default().country()))
    }

    fn greeting(&self, port: &Port) -> String {
        let drives = self
            .drive
            .iter()
            .map(|(number, path)| format!(", {}: is {}", char::from(b'A' + number), path.display()));
        format!(
            "serving the display on {port}{}; SCREEN 1 on the HX-20 puts its text there",
            drives.collect::<String>()
        )
    }

    fn front(&self) -> Front {
        if self.window {
            Front::Window
        } else if is_on_terminal() && !self.plain {
            Front::Terminal
        } else {
            Front::Plain
        }
    }
}
