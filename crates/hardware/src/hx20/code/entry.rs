//! The entry points of Epson's published jump table. docs/hx20-machine.md gives their arguments; the names are ours.

// The screen.
pub const SHOW: u16 = 0xFF4F;
pub const SCREEN_FUNCTION: u16 = 0xFF5E;
pub const REFRESH: u16 = 0xFF61;
pub const DRAW_CELL: u16 = 0xFF4C;
pub const DRAW_CELL_UNRECORDED: u16 = 0xFF5B;
pub const DRAW_TEXT: u16 = 0xFF49;
pub const GET_PATTERN: u16 = 0xFF67;

// The LCD's chips.
pub const SET_LCD_SELECT: u16 = 0xFED4;
pub const SET_LCD_SELECT_WHEN_READY: u16 = 0xFF58;
pub const WRITE_LCD_CHIP: u16 = 0xFF55;
pub const SELECT_LCD_CHIP: u16 = 0xFF52;

// The keyboard.
pub const READ_KEY: u16 = 0xFF9A;
pub const COUNT_KEYS: u16 = 0xFF9D;
pub const SCAN_KEYBOARD: u16 = 0xFF6A;
pub const RESET_KEYBOARD: u16 = 0xFFA0;
pub const SET_POWER_ON_KEYS: u16 = 0xFF22;

// The clock, conversions and the system.
pub const READ_CLOCK: u16 = 0xFF31;
pub const SET_CLOCK: u16 = 0xFEF8;
pub const BINARY_TO_DECIMAL: u16 = 0xFF28;
pub const HEX_TO_BINARY: u16 = 0xFF2B;
pub const FITTED_DEVICES: u16 = 0xFF2E;
pub const SLEEP: u16 = 0xFFA9;
pub const MONITOR: u16 = 0xFF10;
pub const MENU: u16 = 0xFF25;
pub const COLD_START: u16 = 0xFF13;
pub const POWER_OFF: u16 = 0xFFAC;
pub const BATTERY_EMPTY: u16 = 0xFF1F;

// All devices, and the slave processor.
pub const INITIALIZE_DEVICES: u16 = 0xFFCD;
pub const RESTART_DEVICES: u16 = 0xFED1;
pub const BREAK_DEVICES: u16 = 0xFFA3;
pub const RESTART_AFTER_BREAK: u16 = 0xFFA6;
pub const CONTINUE_AFTER_BREAK: u16 = 0xFFAF;
pub const SLAVE_COMMAND: u16 = 0xFF19;
pub const LINK_SET_UP: u16 = 0xFF1C;

// The speaker and the printer.
pub const SOUND: u16 = 0xFF64;
pub const PRINT_BYTE: u16 = 0xFF97;
pub const PRINT_LINE: u16 = 0xFF94;
pub const PRINT_PIXEL_ROW: u16 = 0xFF91;
pub const FEED_PAPER: u16 = 0xFF8E;
pub const COPY_SCREEN: u16 = 0xFF8B;

// The fast link to the disks and the display.
pub const LINK_POWER: u16 = 0xFF73;
pub const LINK_SEND: u16 = 0xFF70;
pub const LINK_RECEIVE: u16 = 0xFF6D;

// The RS-232 port.
pub const SERIAL_MODE: u16 = 0xFF88;
pub const SERIAL_POWER: u16 = 0xFF85;
pub const SERIAL_START_RECEIVING: u16 = 0xFF82;
pub const SERIAL_STOP_RECEIVING: u16 = 0xFF7F;
pub const SERIAL_RESUME: u16 = 0xFF16;
pub const SERIAL_STATUS: u16 = 0xFF7C;
pub const SERIAL_RECEIVE: u16 = 0xFF79;
pub const SERIAL_SEND: u16 = 0xFF76;

// The microcassette.
pub const CAS0_CREATE: u16 = 0xFF01;
pub const CAS0_OPEN_NEXT: u16 = 0xFF07;
pub const CAS0_SEARCH: u16 = 0xFF0A;
pub const CAS0_WRITE: u16 = 0xFEFE;
pub const CAS0_READ: u16 = 0xFF04;
pub const CAS0_CLOSE: u16 = 0xFEFB;
pub const CAS0_REWIND: u16 = 0xFEF5;
pub const CAS0_WIND: u16 = 0xFEF2;
pub const CAS0_COUNTER: u16 = 0xFEEF;
pub const CAS0_BY_HAND: u16 = 0xFF0D;

// The external cassette.
pub const CAS1_CREATE: u16 = 0xFF3A;
pub const CAS1_OPEN_NEXT: u16 = 0xFF40;
pub const CAS1_SEARCH: u16 = 0xFF43;
pub const CAS1_WRITE: u16 = 0xFF37;
pub const CAS1_READ: u16 = 0xFF3D;
pub const CAS1_CLOSE: u16 = 0xFF34;
pub const CAS1_MOTOR: u16 = 0xFF46;

// Files of machine code.
pub const CODE_CREATE: u16 = 0xFEE0;
pub const CODE_SAVE: u16 = 0xFEDD;
pub const CODE_OPEN: u16 = 0xFEDA;
pub const CODE_LOAD: u16 = 0xFED7;

// The ROM cartridge.
pub const PAC0_OPEN: u16 = 0xFEEC;
pub const PAC0_READ: u16 = 0xFEE9;
pub const PAC0_CLOSE: u16 = 0xFEE6;
pub const PAC0_DIRECTORY: u16 = 0xFEE3;

/// The body of [`DRAW_TEXT`] for a count of 0, in the European ROM and in the other.
pub const WIPE_LCD: [u16; 2] = [0xF4ED, 0xF555];

/// The entry whose body lies at an address in the European ROM or in the other. Programs go there directly.
pub fn of_body(address: u16) -> Option<u16> {
    match address {
        0xF4A5 | 0xF50D => Some(WRITE_LCD_CHIP),
        0xF4BC | 0xF524 => Some(SET_LCD_SELECT_WHEN_READY),
        0xF3FB | 0xF463 => Some(DRAW_CELL_UNRECORDED),
        _ => None,
    }
}
