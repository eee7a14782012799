//! Characters out and keys in, and which of them the host's console is given.

use hardware::hx20::Keystroke;
use hardware::{Key, Stop};

use crate::inner::Flow;
use crate::layout::{LCD_VECTOR, MASK, OUT, OUTPUT_ROUTE};
use crate::rom::LCD_JUMP;
use crate::stack_words::{Stack, Stacks};
use crate::system::Forth;

/// The bits of `PRINT`.
pub const TO_LCD: u8 = 1;
const TO_PRINTER: u8 = 2;
const TO_SERIAL: u8 = 4;

const BACKSPACE: u8 = 8;
const FUNCTION_KEY: u8 = 0xFE;
/// What `?TERM` leaves for DEL.
const DELETE_PRESSED: u16 = 0x0800;

/// On whose behalf characters are going to the LCD.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
enum Origin {
    /// The first sign-on.
    #[default]
    SignOn,
    /// The command loop: its echo, `OK` and new lines.
    Prompt,
    Program,
    /// The echo of a program's own `EXPECT`.
    Reply,
    /// The blank that echoes the RETURN of a reply.
    Returned,
}

#[derive(Debug, Default)]
pub struct Console {
    origin: Origin,
    /// Whether anything but CR has been written since the last LF.
    line_is_open: bool,
}

impl Console {
    pub fn begin_prompt(&mut self) {
        self.origin = Origin::Prompt;
    }

    pub fn begin_program(&mut self) {
        self.origin = Origin::Program;
    }

    pub fn has_prompted(&self) -> bool {
        self.origin == Origin::Prompt
    }

    /// Changes the origin to `to`, if it is `from`.
    fn switch(&mut self, from: Origin, to: Origin) -> Flow {
        if self.origin == from {
            self.origin = to;
        }
        Flow::Next
    }
}

impl Forth {
    /// `EMIT`.
    pub(crate) fn emit(&mut self) -> Flow {
        let flow = self.route_top_cell(self.board.word(MASK) as u8);
        if !matches!(flow, Flow::Retry(_)) {
            self.set_user(OUT, self.user(OUT).wrapping_add(1));
        }
        flow
    }

    /// As `EMIT`, but unmasked and uncounted.
    pub(crate) fn send(&mut self) -> Flow {
        self.route_top_cell(u8::MAX)
    }

    /// The serial line comes first because it may refuse, and the LCD last because it may be machine code.
    fn route_top_cell(&mut self, mask: u8) -> Flow {
        let (code, route) = (self.peek(Stack::Data, 0) as u8 & mask, self.fetch_byte(OUTPUT_ROUTE));
        if route & TO_SERIAL != 0 && self.board.serial_send(code) == Ok(false) {
            return Flow::Retry(Stop::WantsSerial);
        }
        self.pop();
        if route & TO_PRINTER != 0 {
            self.board.print(code);
        }
        if route & TO_LCD == 0 {
            return Flow::Next;
        }
        if self.board.ram[LCD_VECTOR.into()..][..LCD_JUMP.len()] != LCD_JUMP {
            return self.call_machine_code(LCD_VECTOR, code);
        }
        self.show(code);
        Flow::Next
    }

    fn show(&mut self, code: u8) {
        self.transcribe(code);
        self.cursor_erased = 0;
        self.board.show(code);
    }

    /// Gives the console a code that is going to the LCD, unless it is the system's own.
    pub(crate) fn transcribe(&mut self, code: u8) {
        let origin = self.console.origin;
        if origin == Origin::Program || origin == Origin::Reply && self.board.io.echo_replies {
            self.write_console(&[code]);
        }
    }

    fn write_console(&mut self, codes: &[u8]) {
        self.board.io.output.console.extend(codes);
        if let Some(&last) = codes.iter().rfind(|&&code| code != b'\r') {
            self.console.line_is_open = last != b'\n';
        }
    }

    /// Says whether there was a line to end.
    pub(crate) fn end_console_line(&mut self) -> bool {
        let was_open = self.console.line_is_open;
        if was_open {
            self.write_console(b"\r\n");
        }
        was_open
    }

    /// `KEY`. Control codes go straight to the LCD, and a function key leaves a cell of junk under its own.
    pub(crate) fn key(&mut self) -> Flow {
        self.board.io.uses_screen |= self.console.origin == Origin::Program;
        loop {
            match self.board.read_keystroke() {
                None => return Flow::Retry(Stop::WantsKey),
                Some(Keystroke::Code(code)) if code < b' ' && code != BACKSPACE && code != b'\r' => {
                    self.show(code);
                    continue;
                }
                Some(Keystroke::Code(code)) => self.push(code.into()),
                Some(Keystroke::Function(key)) => self.push_all([0, u16::from_be_bytes([FUNCTION_KEY, key])]),
            }
            return Flow::Next;
        }
    }

    /// `?TERM`.
    pub(crate) fn poll_delete_key(&mut self) -> Flow {
        self.board.io.uses_screen = true;
        self.delete_key_pressed()
    }

    /// As `?TERM`, for built-in words that poll without needing the screen.
    pub(crate) fn delete_key_pressed(&mut self) -> Flow {
        let pressed = matches!(self.board.last_pressed(), Some(Key::Backspace | Key::Delete));
        self.push(if pressed { DELETE_PRESSED } else { 0 });
        Flow::Next
    }

    pub(crate) fn begin_prompt(&mut self) -> Flow {
        self.console.begin_prompt();
        Flow::Next
    }

    /// A program's own `EXPECT` begins.
    pub(crate) fn input_begins(&mut self) -> Flow {
        self.console.switch(Origin::Program, Origin::Reply)
    }

    /// RETURN in a program's own input ends the console's line.
    pub(crate) fn input_returned(&mut self) -> Flow {
        if self.console.origin == Origin::Reply {
            self.write_console(b"\r\n");
        }
        self.console.switch(Origin::Reply, Origin::Returned)
    }

    pub(crate) fn input_ends(&mut self) -> Flow {
        self.console.switch(Origin::Returned, Origin::Program);
        self.console.switch(Origin::Reply, Origin::Program)
    }
}
