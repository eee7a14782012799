//! Epson's published jump table, served by our own code.

use cpu::hd6301::{Cpu, flag};

use super::{SLEEP, entry};
use crate::Stop;
use crate::host::{Parity, Received, SerialSettings};
use crate::hx20::keyboard::FUNCTION_PREFIX;
use crate::hx20::memory::{LCD_DATA, LCD_SELECT};
use crate::hx20::{Board, ClockReading, Keystroke, Request, serial};

/// The status of a device that does not answer.
const NO_ANSWER: u8 = 0xB0;
const MICROCASSETTE_FITTED: u8 = 0x04;

/// What came of a call.
#[derive(PartialEq, Eq)]
pub enum CallResult {
    /// It returns to its caller.
    Done,
    /// It must be made again after the host has had its turn.
    Waits(Stop),
    /// It enters the monitor.
    Monitor,
    /// It never returns.
    Leaves(Request),
    /// There is no such call.
    Unknown,
}

/// Sets Z and N as loading `status` would, and returns it.
pub fn with_flags(cpu: &mut Cpu, status: u8) -> u8 {
    cpu.set_flag(flag::ZERO, status == 0);
    cpu.set_flag(flag::NEGATIVE, status >= 0x80);
    status
}

/// A column and a row from the high and low bytes of X.
fn position(x: u16) -> (usize, usize) {
    let [column, row] = x.to_be_bytes();
    (column.into(), row.into())
}

/// The reverse of [`position`].
fn packed((column, row): (usize, usize)) -> u16 {
    u16::from_be_bytes([column as u8, row as u8])
}

impl Board {
    /// Serves the call at `cpu.pc`.
    pub(super) fn system_call(&mut self, cpu: &mut Cpu) -> CallResult {
        self.end_poll();
        cpu.pc = entry::of_body(cpu.pc).unwrap_or(cpu.pc);
        let groups =
            [Self::screen_call, Self::lcd_chip_call, Self::plain_call, Self::control_call, Self::device_call];
        groups.into_iter().find_map(|serve| serve(self, cpu)).unwrap_or(CallResult::Unknown)
    }

    /// This and the other groups give `None` for an entry that is not theirs.
    fn screen_call(&mut self, cpu: &mut Cpu) -> Option<CallResult> {
        match cpu.pc {
            entry::SHOW => {
                self.show(cpu.a);
                self.code.shown.push(cpu.a);
                cpu.x = packed(self.cursor());
            }
            entry::SCREEN_FUNCTION => {
                cpu.a = with_flags(cpu, self.screen_function(cpu.x));
                cpu.set_flag(flag::CARRY, false);
            }
            entry::REFRESH => self.refresh(),
            entry::DRAW_CELL => cpu.x = packed(self.draw_and_advance(position(cpu.x), cpu.a, true)),
            entry::DRAW_CELL_UNRECORDED => {
                cpu.x = packed(self.draw_and_advance(position(cpu.x), cpu.a, false))
            }
            entry::DRAW_TEXT if cpu.b == 0 => self.wipe_lcd(),
            body if entry::WIPE_LCD.contains(&body) => self.wipe_lcd(),
            entry::DRAW_TEXT => {
                let codes: [u8; 255] = self.bytes(cpu.x.wrapping_add(2));
                self.draw_text(position(self.word(cpu.x)), &codes[..cpu.b.into()]);
            }
            entry::GET_PATTERN => self.poke_all(cpu.x, &self.pattern(cpu.a)),
            _ => return None,
        }
        // What machine code shows does not reach the console's output.
        self.io.uses_screen |= cpu.pc != entry::GET_PATTERN;
        Some(CallResult::Done)
    }

    fn lcd_chip_call(&mut self, cpu: &mut Cpu) -> Option<CallResult> {
        match cpu.pc {
            entry::SET_LCD_SELECT | entry::SET_LCD_SELECT_WHEN_READY => {
                self.set_byte(LCD_SELECT, self.byte(LCD_SELECT) & !cpu.a | cpu.b & cpu.a)
            }
            entry::WRITE_LCD_CHIP => self.poke(LCD_DATA, cpu.a),
            entry::SELECT_LCD_CHIP => cpu.a = self.select_lcd_chip(cpu.a, cpu.b),
            _ => return None,
        }
        Some(CallResult::Done)
    }

    /// The calls that take no notice of BREAK and draw nothing.
    fn plain_call(&mut self, cpu: &mut Cpu) -> Option<CallResult> {
        match cpu.pc {
            entry::SCAN_KEYBOARD => self.scan_keyboard(),
            entry::RESET_KEYBOARD => {
                self.discard_type_ahead();
                self.scan_keyboard();
            }
            entry::SET_POWER_ON_KEYS => self.set_power_on_keys(&self.bytes::<255>(cpu.x)[..cpu.b.into()]),
            entry::READ_CLOCK => {
                let ClockReading { date, time, .. } = self.clock();
                self.poke_all(cpu.x, [date, time].as_flattened());
            }
            entry::SET_CLOCK => {
                let (date, time) = (self.bytes(cpu.x), self.bytes(cpu.x.wrapping_add(3)));
                self.set_clock(ClockReading { date, time, ..self.clock() });
            }
            entry::BINARY_TO_DECIMAL => self.poke_all(cpu.x, format!("{:05}", cpu.d()).as_bytes()),
            entry::HEX_TO_BINARY => {
                let value = super::monitor::hex_number(&[cpu.a, cpu.b]);
                if let Some(value) = value {
                    cpu.a = value as u8;
                }
                cpu.b = with_flags(cpu, value.is_none().into());
            }
            entry::SLEEP => self.io.cycles += SLEEP,
            entry::MONITOR => return Some(CallResult::Monitor),
            entry::MENU => return Some(CallResult::Leaves(Request::Menu)),
            entry::COLD_START => return Some(CallResult::Leaves(Request::ColdStart)),
            entry::POWER_OFF => return Some(CallResult::Leaves(Request::PowerOff)),
            _ => return None,
        }
        Some(CallResult::Done)
    }

    /// These return with C set, and do not wait, once BREAK has been pressed.
    fn device_call(&mut self, cpu: &mut Cpu) -> Option<CallResult> {
        let groups = [Self::key_call, Self::output_call, Self::serial_call, Self::tape_call];
        let served = groups.into_iter().find_map(|serve| serve(self, cpu))?;
        let broken = self.keyboard.break_pending();
        cpu.set_flag(flag::CARRY, broken);
        Some(if broken { CallResult::Done } else { served })
    }

    fn key_call(&mut self, cpu: &mut Cpu) -> Option<CallResult> {
        match cpu.pc {
            entry::READ_KEY => match self.read_keystroke() {
                Some(Keystroke::Code(code)) => cpu.a = code,
                Some(Keystroke::Function(key)) => (cpu.a, cpu.b) = (FUNCTION_PREFIX, key),
                None => return Some(CallResult::Waits(Stop::WantsKey)),
            },
            entry::COUNT_KEYS if self.io.keys.is_empty() && self.host_has_more_keys() => {
                return Some(CallResult::Waits(Stop::PollsKey));
            }
            entry::COUNT_KEYS => cpu.a = with_flags(cpu, self.waiting_keys()),
            _ => return None,
        }
        Some(CallResult::Done)
    }

    fn output_call(&mut self, cpu: &mut Cpu) -> Option<CallResult> {
        match cpu.pc {
            entry::SOUND => self.sound(cpu.a, cpu.b),
            entry::SLAVE_COMMAND => {
                self.send_to_slave(cpu.a);
                cpu.a = with_flags(cpu, self.slave.take_answer());
            }
            entry::PRINT_BYTE => self.print(cpu.a),
            entry::PRINT_LINE => self.print_line(self.bytes(cpu.x)),
            entry::PRINT_PIXEL_ROW => self.print_pixel_row(self.bytes(cpu.x)),
            entry::FEED_PAPER => self.feed_paper(cpu.a),
            entry::COPY_SCREEN => self.copy_screen(),
            entry::FITTED_DEVICES => {
                cpu.a = with_flags(cpu, u8::from(self.has_microcassette()) * MICROCASSETTE_FITTED)
            }
            entry::LINK_POWER => cpu.a = with_flags(cpu, 0),
            entry::LINK_SEND => cpu.a = with_flags(cpu, self.link_send(cpu.x, cpu.a & 1 != 0)),
            entry::LINK_RECEIVE => cpu.a = with_flags(cpu, self.link_receive(cpu.x)),
            _ => return None,
        }
        Some(CallResult::Done)
    }

    fn serial_call(&mut self, cpu: &mut Cpu) -> Option<CallResult> {
        match cpu.pc {
            // These two have no way to fail. The user is told, and sending or receiving will.
            entry::SERIAL_MODE => drop(self.open_serial(serial_mode(cpu.a, cpu.b))),
            entry::SERIAL_POWER if cpu.a != 0 => drop(self.open_serial(self.serial.settings)),
            entry::SERIAL_POWER => self.stop_receiving(),
            entry::SERIAL_START_RECEIVING => self.start_receiving(cpu.x, cpu.d()),
            entry::SERIAL_STOP_RECEIVING => self.stop_receiving(),
            // Other work for the slave processor does not interrupt receiving here, and no byte is lost or garbled.
            entry::SERIAL_RESUME => {}
            entry::SERIAL_STATUS => (cpu.a, cpu.b) = (with_flags(cpu, 0), 0),
            entry::SERIAL_RECEIVE => {
                let (byte, status) = match self.receive_for_machine_code() {
                    Ok(Received::Byte(byte)) => (byte, 0),
                    Ok(Received::Nothing | Received::Ended) => (cpu.a, 1),
                    Err(_) => (cpu.a, NO_ANSWER),
                };
                (cpu.a, cpu.b) = (byte, with_flags(cpu, status));
            }
            entry::SERIAL_SEND => match self.serial_send(cpu.a) {
                Ok(false) => return Some(CallResult::Waits(Stop::WantsSerial)),
                sent => cpu.b = with_flags(cpu, sent.is_err().into()),
            },
            _ => return None,
        }
        Some(CallResult::Done)
    }
}

/// A is parity × 64 + control lines × 4 + stop bits, and B is rate × 16 + data bits.
fn serial_mode(a: u8, b: u8) -> SerialSettings {
    let parity = [Parity::Even, Parity::Odd, Parity::None, Parity::None][usize::from(a >> 6)];
    let rate = serial::RATES[usize::from(b >> 4).min(serial::RATES.len() - 1)];
    serial::settings(rate, (b & 15).clamp(5, 8), parity, (a & 3).clamp(1, 2), a >> 2 & 15)
}
