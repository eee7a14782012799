//! Epson's published jump table, served by our own code.

use cpu::hd6301::{Cpu, flag};

use super::SLEEP;
use crate::Stop;
use crate::host::{Parity, Received, SerialSettings};
use crate::hx20::memory::{LCD_DATA, LCD_SELECT};
use crate::hx20::{Board, ClockReading, Keystroke, Request, serial};

/// The status of a device that does not answer.
const NO_ANSWER: u8 = 0xB0;
const MICROCASSETTE_FITTED: u8 = 0x04;

/// What came of a call.
#[derive(PartialEq, Eq)]
pub enum Served {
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
pub fn tested(cpu: &mut Cpu, status: u8) -> u8 {
    cpu.set_flag(flag::ZERO, status == 0);
    cpu.set_flag(flag::NEGATIVE, status >= 0x80);
    status
}

fn position(x: u16) -> (usize, usize) {
    let [column, row] = x.to_be_bytes();
    (column.into(), row.into())
}

fn packed((column, row): (usize, usize)) -> u16 {
    u16::from_be_bytes([column as u8, row as u8])
}

impl Board {
    /// Serves the call at `cpu.pc`.
    pub(super) fn system_call(&mut self, cpu: &mut Cpu) -> Served {
        let groups = [Self::screen_call, Self::lcd_chip_call, Self::plain_call, Self::device_call];
        groups.into_iter().find_map(|serve| serve(self, cpu)).unwrap_or(Served::Unknown)
    }

    fn screen_call(&mut self, cpu: &mut Cpu) -> Option<Served> {
        match cpu.pc {
            0xFF4F => {
                self.show(cpu.a);
                self.code.shown.push(cpu.a);
                cpu.x = packed(self.cursor());
            }
            0xFF5E => {
                cpu.a = tested(cpu, self.screen_function(cpu.x));
                cpu.set_flag(flag::CARRY, false);
            }
            0xFF61 => self.refresh(),
            0xFF4C | 0xFF5B => {
                cpu.x = packed(self.draw_and_advance(position(cpu.x), cpu.a, cpu.pc == 0xFF4C))
            }
            0xFF49 if cpu.b == 0 => self.wipe_lcd(),
            0xFF49 => {
                let codes: [u8; 255] = self.bytes(cpu.x.wrapping_add(2));
                self.draw_text(position(self.word(cpu.x)), &codes[..cpu.b.into()]);
            }
            0xFF67 => self.poke_all(cpu.x, &self.pattern(cpu.a)),
            _ => return None,
        }
        // What machine code shows does not reach the console's output.
        self.io.uses_screen |= cpu.pc != 0xFF67;
        Some(Served::Done)
    }

    fn lcd_chip_call(&mut self, cpu: &mut Cpu) -> Option<Served> {
        match cpu.pc {
            0xFED4 | 0xFF58 => self.set_byte(LCD_SELECT, self.byte(LCD_SELECT) & !cpu.a | cpu.b & cpu.a),
            0xFF55 => self.poke(LCD_DATA, cpu.a),
            0xFF52 => cpu.a = self.select_lcd_chip(cpu.a, cpu.b),
            _ => return None,
        }
        Some(Served::Done)
    }

    fn plain_call(&mut self, cpu: &mut Cpu) -> Option<Served> {
        match cpu.pc {
            0xFF6A => self.scan_keyboard(),
            0xFFA0 => {
                self.discard_type_ahead();
                self.scan_keyboard();
            }
            0xFF22 => self.set_power_on_keys(&self.bytes::<255>(cpu.x)[..cpu.b.into()]),
            0xFF31 => {
                let ClockReading { date, time, .. } = self.clock();
                self.poke_all(cpu.x, [date, time].as_flattened());
            }
            0xFEF8 => {
                let (date, time) = (self.bytes(cpu.x), self.bytes(cpu.x.wrapping_add(3)));
                self.set_clock(ClockReading { date, time, ..self.clock() });
            }
            0xFF28 => self.poke_all(cpu.x, format!("{:05}", cpu.d()).as_bytes()),
            0xFF2B => {
                let value = super::monitor::hex_number(&[cpu.a, cpu.b]);
                cpu.a = value.map_or(cpu.a, |value| value as u8);
                cpu.b = tested(cpu, value.is_none().into());
            }
            0xFFA9 => self.io.cycles += SLEEP,
            0xFF10 => return Some(Served::Monitor),
            0xFF25 => return Some(Served::Leaves(Request::Menu)),
            0xFF13 => return Some(Served::Leaves(Request::ColdStart)),
            0xFFAC => return Some(Served::Leaves(Request::PowerOff)),
            _ => return None,
        }
        Some(Served::Done)
    }

    /// These return with C set, and do not wait, once BREAK has been pressed.
    fn device_call(&mut self, cpu: &mut Cpu) -> Option<Served> {
        let groups = [Self::key_call, Self::output_call, Self::serial_call, Self::tape_call];
        let served = groups.into_iter().find_map(|serve| serve(self, cpu))?;
        let broken = self.keyboard.break_pending();
        cpu.set_flag(flag::CARRY, broken);
        Some(if broken { Served::Done } else { served })
    }

    fn key_call(&mut self, cpu: &mut Cpu) -> Option<Served> {
        match cpu.pc {
            0xFF9A => match self.read_keystroke() {
                Some(Keystroke::Code(code)) => cpu.a = code,
                Some(Keystroke::Function(key)) => (cpu.a, cpu.b) = (0xFE, key),
                None => return Some(Served::Waits(Stop::WantsKey)),
            },
            0xFF9D if self.io.keys.is_empty() && self.host_has_more_keys() => {
                return Some(Served::Waits(Stop::PollsKey));
            }
            0xFF9D => cpu.a = tested(cpu, self.waiting_keys()),
            _ => return None,
        }
        Some(Served::Done)
    }

    fn output_call(&mut self, cpu: &mut Cpu) -> Option<Served> {
        match cpu.pc {
            0xFF64 => self.sound(cpu.a, cpu.b),
            0xFF97 => self.print(cpu.a),
            0xFF94 => self.print_line(self.bytes(cpu.x)),
            0xFF91 => self.print_dot_row(self.bytes(cpu.x)),
            0xFF8E => self.feed_paper(cpu.a),
            0xFF8B => self.copy_screen(),
            0xFF2E => cpu.a = tested(cpu, u8::from(self.has_microcassette()) * MICROCASSETTE_FITTED),
            // Nothing is on the fast link: disks and display are served without it.
            0xFF73 => cpu.a = tested(cpu, 0),
            0xFF70 | 0xFF6D => cpu.a = tested(cpu, NO_ANSWER),
            _ => return None,
        }
        Some(Served::Done)
    }

    fn serial_call(&mut self, cpu: &mut Cpu) -> Option<Served> {
        match cpu.pc {
            // These two have no way to fail. The user is told, and sending or receiving will.
            0xFF88 => drop(self.open_serial(serial_mode(cpu.a, cpu.b))),
            0xFF85 if cpu.a != 0 => drop(self.open_serial(self.serial.settings)),
            0xFF85 | 0xFF82 | 0xFF7F => self.receiving = cpu.pc == 0xFF82,
            0xFF79 => {
                let (byte, status) = match self.serial_receive() {
                    Ok(Received::Byte(byte)) => (byte, 0),
                    Ok(Received::Nothing | Received::Ended) => (cpu.a, 1),
                    Err(_) => (cpu.a, NO_ANSWER),
                };
                (cpu.a, cpu.b) = (byte, tested(cpu, status));
            }
            0xFF76 => match self.serial_send(cpu.a) {
                Ok(false) => return Some(Served::Waits(Stop::WantsSerial)),
                sent => cpu.b = tested(cpu, sent.is_err().into()),
            },
            _ => return None,
        }
        Some(Served::Done)
    }
}

/// A is parity × 64 + control lines × 4 + stop bits, and B is rate × 16 + data bits.
fn serial_mode(a: u8, b: u8) -> SerialSettings {
    let parity = [Parity::Even, Parity::Odd, Parity::None, Parity::None][usize::from(a >> 6)];
    let rate = serial::RATES[usize::from(b >> 4).min(serial::RATES.len() - 1)];
    serial::settings(rate, (b & 15).clamp(5, 8), parity, (a & 3).clamp(1, 2), a >> 2 & 15)
}
