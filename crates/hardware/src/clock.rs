//! The Epsons' calendar clock: what it was last set to, and the host's time since.

const DAYS_IN_FOUR_YEARS: i64 = 4 * 365 + 1;
const DAYS_IN_A_CENTURY: i64 = 25 * DAYS_IN_FOUR_YEARS;

/// The clock's registers, in BCD. They take any digits, as the chip's do.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct ClockReading {
    /// Month, day of the month and year.
    pub date: [u8; 3],
    /// Hour, minute and second.
    pub time: [u8; 3],
    /// `DAY`, 1 to 7.
    pub weekday: u8,
}

/// What the clock read at one moment of the host's calendar. Its offset from the host follows from that.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct ClockSetting {
    /// What it read.
    pub reading: ClockReading,
    /// The host's local time then, in seconds since 1970.
    pub host_time: i64,
}

/// In step with the host: 1970 began on a Thursday.
impl Default for ClockSetting {
    fn default() -> Self {
        Self { reading: ClockReading { date: [0x01, 0x01, 0x70], time: [0; 3], weekday: 5 }, host_time: 0 }
    }
}

impl ClockSetting {
    /// What the clock reads at the host's local time `now`.
    pub fn reading_at(&self, now: i64) -> ClockReading {
        self.reading.after(now.saturating_sub(self.host_time))
    }
}

fn from_bcd(byte: u8) -> i64 {
    i64::from(byte >> 4) * 10 + i64::from(byte & 15)
}

fn to_bcd(number: i64) -> u8 {
    (number / 10 * 16 + number % 10) as u8
}

fn month_lengths(year: i64) -> [i64; 12] {
    [31, if year % 4 == 0 { 29 } else { 28 }, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]
}

fn days_before_year(year: i64) -> i64 {
    year * 365 + (year + 3) / 4
}

/// The BCD date so many days later. Every fourth year is a leap year, and the century wraps.
fn date_after(date: [u8; 3], days: i64) -> [u8; 3] {
    let [month, day, year] = date.map(from_bcd);
    let before_month: i64 = month_lengths(year).iter().take(month.max(1) as usize - 1).sum();
    let serial = (days_before_year(year) + before_month + day - 1 + days).rem_euclid(DAYS_IN_A_CENTURY);
    let year = serial * 4 / DAYS_IN_FOUR_YEARS;
    let (mut month, mut day) = (0, serial - days_before_year(year));
    while day >= month_lengths(year)[month] {
        day -= month_lengths(year)[month];
        month += 1;
    }
    [month as i64 + 1, day + 1, year].map(to_bcd)
}

impl ClockReading {
    /// The field that the clock chip has in a register, if it has one there.
    pub(crate) fn register(&mut self, index: usize) -> Option<&mut u8> {
        let ([month, day, year], [hour, minute, second]) = (&mut self.date, &mut self.time);
        match index {
            0 => Some(second),
            2 => Some(minute),
            4 => Some(hour),
            6 => Some(&mut self.weekday),
            7 => Some(day),
            8 => Some(month),
            9 => Some(year),
            _ => None,
        }
    }

    /// The reading so many seconds later.
    /// A register that nothing carries into keeps its digits, however impossible.
    fn after(mut self, seconds: i64) -> Self {
        let mut carry = seconds;
        for (register, limit) in self.time.iter_mut().rev().zip([60, 60, 24]) {
            if carry != 0 {
                let sum = from_bcd(*register).saturating_add(carry);
                (*register, carry) = (to_bcd(sum.rem_euclid(limit)), sum.div_euclid(limit));
            }
        }
        if carry != 0 {
            self.date = date_after(self.date, carry);
            self.weekday = (i64::from(self.weekday) - 1 + carry).rem_euclid(7) as u8 + 1;
        }
        self
    }

    /// `TIME$`.
    pub fn time_text(&self) -> [u8; 8] {
        text(self.time, b':')
    }

    /// `DATE$`.
    pub fn date_text(&self) -> [u8; 8] {
        text(self.date, b'/')
    }

    /// `MMDDYYHHMMSS`, as a tape header has it.
    pub fn stamp(&self) -> [u8; 12] {
        std::array::from_fn(|place| digits([self.date, self.time][place / 6][place / 2 % 3])[place % 2])
    }

    /// The reading that the twelve digits of a [`Self::stamp`] stand for.
    pub fn from_stamp(stamp: &[u8], weekday: u8) -> Option<Self> {
        let stamp: &[u8; 12] = stamp.try_into().ok()?;
        let registers: Vec<u8> = stamp.chunks(2).map(bcd_of_digits).collect::<Option<_>>()?;
        Some(Self { date: *registers.first_chunk()?, time: *registers.last_chunk()?, weekday })
    }

    /// The three registers in a text assigned to `TIME$` or `DATE$`. Separators and ranges are not checked.
    pub fn parse(text: &[u8]) -> Option<[u8; 3]> {
        let pair = |at: usize| bcd_of_digits(text.get(at..at + 2)?);
        Some([pair(0)?, pair(3)?, pair(6)?])
    }
}

fn bcd_of_digits(digits: &[u8]) -> Option<u8> {
    digits.iter().try_fold(0, |bcd: u8, digit| digit.is_ascii_digit().then(|| bcd << 4 | (digit - b'0')))
}

fn digits(bcd: u8) -> [u8; 2] {
    [b'0' + (bcd >> 4), b'0' + (bcd & 15)]
}

/// Three registers as `HH:MM:SS` or `MM/DD/YY`.
fn text(registers: [u8; 3], separator: u8) -> [u8; 8] {
    let [[a, b], [c, d], [e, f]] = registers.map(digits);
    [a, b, separator, c, d, separator, e, f]
}
