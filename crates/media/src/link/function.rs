//! The functions of the devices, and their statuses.

/// What a disk unit does. All have a reply.
///
/// A *handle* is two bytes that the HX-20 chooses for an open file, a *name* 8 + 3 bytes padded with spaces,
/// and a *record* three bytes, low first.
pub mod disk {
    /// Forgets the open files.
    pub const RESET: u8 = 0x0D;
    /// Drive code.
    pub const SELECT: u8 = 0x0E;
    /// Handle, drive code, name.
    pub const OPEN: u8 = 0x0F;
    /// Handle.
    pub const CLOSE: u8 = 0x10;
    /// Drive code, name. The reply has a directory entry.
    pub const FIND_FIRST: u8 = 0x11;
    /// Goes on with the last search.
    pub const FIND_NEXT: u8 = 0x12;
    /// Drive code, name.
    pub const DELETE: u8 = 0x13;
    /// Handle, drive code, name.
    pub const CREATE: u8 = 0x16;
    /// Drive code and name, twice, 16 bytes apart.
    pub const RENAME: u8 = 0x17;
    /// Handle, record.
    pub const READ: u8 = 0x21;
    /// Handle, 128 bytes, record.
    pub const WRITE: u8 = 0x22;
    /// Handle.
    pub const SIZE: u8 = 0x23;
    /// Drive code, track, sector, 128 bytes.
    pub const WRITE_SECTOR: u8 = 0x7B;
    /// Drive code.
    pub const FORMAT: u8 = 0x7C;
    /// From the unit's first drive to its second.
    pub const COPY_SYSTEM: u8 = 0x7D;
    /// Drive code.
    pub const FREE_SPACE: u8 = 0x7E;
    /// Drive code, track, sector.
    pub const READ_SECTOR: u8 = 0x7F;
    /// The number in the loader's name.
    pub const BOOT: u8 = 0x80;
    /// Name, mode, address.
    pub const OPEN_SYSTEM_FILE: u8 = 0x81;
    /// Block.
    pub const READ_SYSTEM_FILE: u8 = 0x83;

    /// How many bytes a function's reply has, and which of them is the status.
    pub fn reply_layout(function: u8) -> (usize, usize) {
        let status_last = |length| (length, length - 1);
        match function {
            FIND_FIRST | FIND_NEXT => (33, 0),
            BOOT => (256, 0),
            OPEN_SYSTEM_FILE => (3, 0),
            READ | READ_SYSTEM_FILE => status_last(131),
            READ_SECTOR => status_last(129),
            SIZE => status_last(6),
            WRITE | FORMAT | COPY_SYSTEM => status_last(3),
            FREE_SPACE => status_last(2),
            _ => (1, 0),
        }
    }
}

/// A disk unit's statuses. The first three are CP/M's.
#[allow(missing_docs)]
pub mod status {
    pub const DONE: u8 = 0x00;
    pub const PAST_END: u8 = 0x01;
    pub const DISK_FULL: u8 = 0x02;
    pub const READ_ERROR: u8 = 0xFA;
    pub const WRITE_ERROR: u8 = 0xFB;
    pub const NO_DISK: u8 = 0xFC;
    pub const PROTECTED: u8 = 0xFD;
    pub const NO_FILE: u8 = 0xFF;
}

/// What the display does. Most are also the LCD's screen functions, of system call `$FF5E`.
#[allow(missing_docs)]
pub mod screen {
    pub const SELECT_DEVICE: u8 = 0x84;
    pub const INITIALIZE: u8 = 0x85;
    pub const SET_UP: u8 = 0x87;
    pub const GET_SIZE: u8 = 0x88;
    pub const GET_WINDOW_SIZE: u8 = 0x89;
    pub const GET_WINDOW: u8 = 0x8A;
    pub const GET_CURSOR: u8 = 0x8C;
    pub const GET_MARGIN: u8 = 0x8D;
    pub const GET_STEPS: u8 = 0x8E;
    pub const GET_PIXEL: u8 = 0x8F;
    pub const GET_LINE_EXTENT: u8 = 0x91;
    pub const SHOW: u8 = 0x92;
    pub const SET_MODE: u8 = 0x93;
    pub const READ_CELLS: u8 = 0x97;
    pub const SHOW_AND_GET_LINE: u8 = 0x98;
    pub const SET_WINDOW: u8 = 0xC0;
    pub const SET_CURSOR: u8 = 0xC2;
    pub const SET_MARGIN: u8 = 0xC3;
    pub const SET_STEPS: u8 = 0xC4;
    pub const LOCK: u8 = 0xC5;
    pub const UNLOCK: u8 = 0xC6;
    pub const SET_PIXEL: u8 = 0xC7;
    pub const DRAW_LINE: u8 = 0xC8;
    pub const START_LINE: u8 = 0xC9;
    pub const CLEAR_GRAPHICS: u8 = 0xCA;
    pub const SET_SPEED: u8 = 0xCB;
    pub const SET_COLOUR_SET: u8 = 0xCF;
    pub const SET_COUNTRY: u8 = 0xD4;

    /// The functions from here on have no results.
    pub const FIRST_COMMAND: u8 = 0xC0;
}
