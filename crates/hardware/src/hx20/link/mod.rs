//! The devices on the fast serial link: the display controller and two disk units.
//!
//! They answer packets, which come from machine code on this board or, through [`LinkDevices`], from a real HX-20.

mod boot;
mod calls;
mod disk_unit;
mod display;
mod open_file;

use std::collections::BTreeMap;

use media::Country;
use media::link::function::screen;
use media::link::{DISK_UNITS, DISPLAY, Packet, drive_number};

use super::{Board, Options};
use crate::host::{Drive, Peripherals};
use crate::{Picture, TextView};
use disk_unit::DiskUnit;

/// What the devices remember between requests.
#[derive(Debug, Default)]
pub(super) struct Link {
    units: BTreeMap<u8, DiskUnit>,
    /// A reply that machine code has not asked for yet.
    waiting: Option<Packet>,
}

impl Board {
    /// A disk unit is there if one of its drives is.
    fn has_link_device(&self, id: u8) -> bool {
        if id == DISPLAY {
            return self.options.display;
        }
        let mut drives = [1, 2].into_iter().filter_map(|code| drive_number(id, code));
        self.options.dip_switch_4 && drives.any(|number| self.io.peripherals.drives.contains_key(&number))
    }

    /// Carries out a request to a device that is there, and gives the data of its reply if it has one.
    fn serve_request(&mut self, request: &Packet) -> Option<Vec<u8>> {
        if request.to == DISPLAY {
            return self.serve_display(request.function, &request.data);
        }
        let charset = self.charset();
        let unit = self.link.units.entry(request.to).or_insert_with(|| DiskUnit::new(request.to));
        Some(unit.serve(request.function, &request.data, &mut self.io, charset))
    }
}

/// What the external display shows.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct DisplayView {
    /// Its window of text, if text is on.
    pub text: Option<TextView>,
    /// Its graphics alone, if they are on.
    pub graphics: Option<Picture>,
    /// The text in front of the graphics, if either is on.
    pub picture: Option<Picture>,
}

/// The display and disk units of our own HX-20, for a real one to use.
pub struct LinkDevices {
    board: Board,
}

impl LinkDevices {
    /// With drives from 0 for `A:`. Listings on them are read in the characters of `country`.
    pub fn new(drives: BTreeMap<u8, Box<dyn Drive>>, country: Country) -> Self {
        let options = Options { country, dip_switch_4: true, display: true, ..Options::default() };
        let mut board = Board::new(Peripherals { drives, ..Peripherals::default() }, options);
        board.initialize_display();
        Self { board }
    }

    /// The ids of the devices that are there.
    pub fn ids(&self) -> Vec<u8> {
        [DISPLAY].into_iter().chain(DISK_UNITS).filter(|&id| self.board.has_link_device(id)).collect()
    }

    /// Carries out a request, and gives the data of its reply if it has one.
    pub fn serve(&mut self, request: &Packet) -> Option<Vec<u8>> {
        // The HX-20 tells the display how its DIP switches are set.
        if let (DISPLAY, screen::SET_COUNTRY, &[number]) = (request.to, request.function, &request.data[..]) {
            self.board.options.country = Country::ALL[usize::from(number & 7)];
            self.board.scan_keyboard();
        }
        if self.board.has_link_device(request.to) { self.board.serve_request(request) } else { None }
    }

    /// Why Disk BASIC cannot be booted, if it cannot.
    pub fn boot_problem(&mut self) -> Option<String> {
        boot::problem(&mut self.board.io)
    }

    /// Gives up the open files, with a notice for each that was to replace another.
    pub fn finish(&mut self) {
        self.board.link.units.values_mut().for_each(|unit| unit.forget_files(&mut self.board.io));
    }

    /// The explanations for the user since the last call.
    pub fn take_notices(&mut self) -> Vec<String> {
        std::mem::take(&mut self.board.io.output.notices)
    }

    /// The character that the display shows for a code; `None` for a control code.
    pub fn decode(&self, code: u8) -> Option<char> {
        self.board.decode(code)
    }

    /// What the display shows.
    pub fn view(&self) -> DisplayView {
        let board = &self.board;
        DisplayView {
            text: board.display_text(),
            graphics: board.display_graphics(),
            picture: board.display_picture(),
        }
    }
}
