//! The slave processor, as far as programs command it themselves: its checks and its tones.
//!
//! Each byte that it is sent gets one in answer. The answers and times are recorded from its ROM.

use super::{Board, CYCLES_PER_SECOND, Request};
use crate::{Cycles, Hint};

mod command {
    pub const READY: u8 = 0x00;
    pub const SET_DEFAULTS: u8 = 0x01;
    pub const INITIALIZE: u8 = 0x02;
    pub const END_SUPERVISOR_MODE: u8 = 0x04;
    pub const BAR_CODE_ON: u8 = 0x09;
    pub const BAR_CODE_OFF: u8 = 0x0A;
    pub const BREAK: u8 = 0x0C;
    /// Followed by [`super::CONFIRM`].
    pub const POWER_OFF: u8 = 0x0D;
    /// Followed by a tone and a length, as for `SOUND`.
    pub const NOTE: u8 = 0x30;
    /// Followed by two words: the cycles of half a wave, and the length in units of 256 cycles.
    pub const WAVE: u8 = 0x31;
    pub const CLICK: u8 = 0x32;
    pub const BEEP: u8 = 0x33;
    /// Followed by tones and lengths, up to [`super::END_OF_MELODY`].
    pub const STORE_MELODY: u8 = 0x34;
    pub const PLAY_MELODY: u8 = 0x35;
    pub const SERIAL_STATUS: u8 = 0x43;
    pub const CLEAR_SERIAL_STATUS: u8 = 0x44;
}

const ACKNOWLEDGED: u8 = 0x01;
const BROKEN_OFF: u8 = 0x02;
const REFUSED: u8 = 0x0F;
const TOOK_MELODY_BYTE: u8 = 0x21;
const TOOK_WAVE_BYTE: u8 = 0x31;
const TOOK_NOTE_BYTE: u8 = 0x32;
const CONFIRM: u8 = 0xAA;
const END_OF_MELODY: u8 = 0xFF;

/// A byte there and one back, at 38,400 bits a second.
const CYCLES_PER_EXCHANGE: Cycles = 2 * 160;
const CYCLES_PER_WAVE_UNIT: Cycles = 256;
const CYCLES_PER_MELODY_UNIT: Cycles = 16_384;
/// More than its memory holds.
const LONGEST_MELODY: usize = 128;
const CLICK_TONE: u8 = 6;
const BEEP_TONE: u8 = 20;
const BEEP_LENGTH: u8 = 10;

#[derive(Debug, Default)]
pub(super) struct Slave {
    /// A command that waits for more arguments, and those that it has.
    message: Vec<u8>,
    answer: u8,
    is_answer_unread: bool,
    melody: Vec<u8>,
}

impl Slave {
    pub fn has_answer(&self) -> bool {
        self.is_answer_unread
    }

    pub fn take_answer(&mut self) -> u8 {
        self.is_answer_unread = false;
        self.answer
    }
}

impl Board {
    /// Sends a byte, and waits until the slave has finished its earlier work and has answered.
    pub(super) fn send_to_slave(&mut self, byte: u8) {
        self.occupy_second_processor(0);
        self.io.cycles += CYCLES_PER_EXCHANGE;
        let mut message = std::mem::take(&mut self.slave.message);
        message.push(byte);
        let answer = self.obey(&message).unwrap_or_else(|| {
            let answer = answer_to_part(&message);
            self.slave.message = message;
            answer
        });
        (self.slave.answer, self.slave.is_answer_unread) = (answer, true);
    }

    /// Carries out a command and gives the answer; `None` if more arguments must come.
    fn obey(&mut self, message: &[u8]) -> Option<u8> {
        use command::*;
        match *message {
            [READY | SET_DEFAULTS | INITIALIZE | END_SUPERVISOR_MODE | BAR_CODE_ON | BAR_CODE_OFF] => {}
            [CLEAR_SERIAL_STATUS] => {}
            [SERIAL_STATUS] => return Some(0),
            [BREAK] => return Some(BROKEN_OFF),
            [POWER_OFF, CONFIRM] => self.raise_request(Request::PowerOff),
            [POWER_OFF, _] => return Some(REFUSED),
            [NOTE, tone, length] => self.sound(tone, length),
            [WAVE, half_high, half_low, length_high, length_low] => {
                let half = f64::from(u16::from_be_bytes([half_high, half_low]));
                let hertz = if half == 0.0 { 0.0 } else { CYCLES_PER_SECOND as f64 / 2.0 / half };
                let length = Cycles::from(u16::from_be_bytes([length_high, length_low]));
                self.play(hertz, length * CYCLES_PER_WAVE_UNIT);
            }
            [CLICK] => self.play_tone(CLICK_TONE, CYCLES_PER_MELODY_UNIT),
            [BEEP] => self.sound(BEEP_TONE, BEEP_LENGTH),
            [STORE_MELODY, ref notes @ .., last]
                if last == END_OF_MELODY || notes.len() == LONGEST_MELODY =>
            {
                self.slave.melody = notes.to_vec();
            }
            [PLAY_MELODY] => {
                for &[tone, length] in self.slave.melody.clone().as_chunks().0 {
                    self.play_tone(tone, Cycles::from(length) * CYCLES_PER_MELODY_UNIT);
                }
            }
            [POWER_OFF | NOTE | WAVE | STORE_MELODY, ..] | [] => return None,
            [unserved, ..] => {
                self.hint_once(Hint::SlaveCommandUnserved(unserved));
                return Some(REFUSED);
            }
        }
        Some(answer_to_part(message))
    }
}

/// The answer to the last byte of a message that is in order.
fn answer_to_part(message: &[u8]) -> u8 {
    match message {
        [command::NOTE, _, ..] => TOOK_NOTE_BYTE,
        [command::WAVE, _, ..] => TOOK_WAVE_BYTE,
        [command::STORE_MELODY, _, ..] => TOOK_MELODY_BYTE,
        _ => ACKNOWLEDGED,
    }
}
