//! Where the HX-20 keeps its system variables. Words are high byte first.

/// Bit 7: BREAK was pressed. Bit 6: PAUSE was.
pub const INTERRUPTS: u16 = 0x007D;
/// Bit 7 lifts the guards on `PEEK`, `POKE` and the monitor.
pub const UNLOCK: u16 = 0x007E;
/// 16 + n puts country n in place of the DIP switches'.
pub const COUNTRY_OVERRIDE: u16 = 0x007F;
/// Ten jumps of three bytes, by which the interrupts are called.
pub(super) const INTERRUPT_JUMPS: u16 = 0x0100;
/// The one among them for `SWI`.
pub(super) const SWI_JUMP: u16 = 0x0118;
/// Word: the patterns of the user characters, or 0.
pub const USER_CHARACTERS: u16 = 0x011E;
/// Word: the address after the last byte of RAM.
pub const RAM_TOP: u16 = 0x012C;
/// The head of the list of machine-code menu entries.
pub const MENU_LINK: u16 = 0x013C;
/// The ten bytes of the last keyboard scan.
pub const KEY_SCAN: u16 = 0x0145;
/// The last byte of the scan: country, DIP switch 4, SHIFT, CTRL and the printer's switch.
pub const SWITCHES: u16 = 0x014E;
/// How many keys wait.
pub const KEY_COUNT: u16 = 0x0168;
/// The position in the printer's line buffer.
pub const PRINTER_COLUMN: u16 = 0x0196;
/// Five words: the receive buffer's start, end and size, where the next byte goes, and where the oldest lies.
pub(super) const SERIAL_BUFFER: u16 = 0x01B8;
/// Word: how many received bytes wait.
pub const SERIAL_COUNT: u16 = 0x01C2;
/// The fast link's tries and three time-outs, and a byte that its set-up is given.
pub(super) const LINK_SETTINGS: u16 = 0x01CA;
/// Word: the microcassette's counter.
pub const TAPE_COUNTER: u16 = 0x0203;
/// The 80 codes last drawn on the LCD.
pub const LCD_CODES: u16 = 0x0220;
/// Word: the virtual screen's first cell.
pub const FIRST_CELL: u16 = 0x0270;
/// Word: its last cell.
pub const LAST_CELL: u16 = 0x0272;
/// Word: the window's first cell.
pub const WINDOW_CELL: u16 = 0x0274;
/// The virtual screen's width less 1.
pub const LAST_COLUMN: u16 = 0x0276;
/// Its height less 1.
pub const LAST_ROW: u16 = 0x0277;
/// The cursor's column in the window.
pub const CURSOR_COLUMN: u16 = 0x0278;
/// The cursor's row in the window.
pub const CURSOR_ROW: u16 = 0x0279;
/// How many columns the window moves at a step.
pub const STEP_COLUMNS: u16 = 0x027A;
/// How many rows it moves at a step.
pub const STEP_ROWS: u16 = 0x027B;
/// How near the cursor comes to the window's edge before the window moves.
pub const MARGIN: u16 = 0x027C;
/// The scroll speed, 0 to 9.
pub const SCROLL_SPEED: u16 = 0x027D;
/// The cells of the 20 × 4 screen that serves until a language sets up its own. The place is our choice.
pub const SYSTEM_SCREEN: u16 = 0x02D0;
/// The 260-byte buffer for tape and serial line.
pub const BUFFER: u16 = 0x0378;
/// The top of the stack on which the menu starts machine code. The place is our choice.
pub const SYSTEM_STACK: u16 = 0x04AF;
/// The texts of the ten function keys, 16 bytes each and ended by 0.
pub const FUNCTION_KEYS: u16 = 0x0502;
