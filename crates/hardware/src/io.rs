//! What passes between any machine and its front end: keys, output, time, and the reason for stopping.

use std::collections::HashSet;
use std::ops::Range;
use std::time::Duration;

use media::charset::Charset;

use crate::hint::Hint;
use crate::host::{DeviceError, Peripherals};
use crate::keys::KeyQueue;
use crate::passage::{CharsetChanges, Passage};

/// Time, counted in cycles of the original's processor.
pub type Cycles = u64;

/// The limit on waiting hints and reports, for a host that never takes them.
const MOST_WAITING: usize = 16;

/// Why a machine has handed control back. Running it again is always allowed.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Stop {
    /// The budget is spent. A wait of known length, such as a note, spends budget like anything else.
    BudgetSpent,
    /// It cannot go on without a key.
    WantsKey,
    /// It is about to look for a key, and the host said that more may come; see [`KeyQueue::expect_more`].
    PollsKey,
    /// It is waiting for the serial line.
    WantsSerial,
    /// A program or typed command has come to an end, and the machine is back at command level.
    Ended(Outcome),
    /// It has switched itself off, or left for its operating system.
    SwitchedOff,
}

/// How a program or typed command ended.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Outcome {
    /// By `END` or by running out of statements.
    Finished,
    /// By `STOP` or the BREAK key.
    Broken,
    /// By an error that it did not trap.
    Failed(Report),
}

/// An untrapped error, for the host to explain.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Report {
    /// The BASIC line number, or the line of a Forth source; `None` for a typed command.
    pub line: Option<u32>,
    /// What the machine calls it, such as `SN Error`.
    pub message: String,
    /// What that means, in plain words.
    pub meaning: String,
}

/// A square wave from the speaker. It cuts short any tone that is still sounding.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Tone {
    /// The machine time at which it begins.
    pub start: Duration,
    /// How long it lasts.
    pub length: Duration,
    /// Its pitch; 0 is silence.
    pub hertz: f64,
}

/// A printed line as text, for a front end that cannot show its pixels.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Caption {
    /// Its rows in [`Output::paper`].
    pub rows: Range<usize>,
    /// What they say.
    pub text: String,
}

/// What a machine has produced. The front end drains these after each run.
#[derive(Debug, Default)]
pub struct Output {
    /// The bytes sent to the console, without sign-on, prompt and echo.
    pub console: Vec<u8>,
    /// The bytes sent to the printer.
    pub printer: Vec<u8>,
    /// New pixel rows on the printer's paper, one `bool` a pixel. Filled only while [`Io::draw_paper`] is set.
    pub paper: Vec<Vec<bool>>,
    /// Which of those rows are lines of text.
    pub captions: Vec<Caption>,
    /// Tones in the order they begin.
    pub tones: Vec<Tone>,
    /// Explanations for the user that the original could not give, such as which port has gone.
    pub notices: Vec<String>,
}

/// A machine's side of the host.
pub struct Io {
    /// Keys waiting to be read.
    pub keys: KeyQueue,
    /// What has been produced and not yet collected.
    pub output: Output,
    /// What is plugged in.
    pub peripherals: Peripherals,
    /// Cycles since switching on.
    pub cycles: Cycles,
    /// The value of `cycles` at which the present budget is spent.
    pub deadline: Cycles,
    /// Whether a reply typed to a program is copied to [`Output::console`].
    pub echo_replies: bool,
    /// Whether anybody looks at [`Output::paper`].
    pub draw_paper: bool,
    /// Set once a program has drawn, placed the cursor or polled the keys, and so needs a screen to be shown.
    pub uses_screen: bool,
    charset: Option<Charset>,
    console_changes: CharsetChanges,
    printer_changes: CharsetChanges,
    second_printer: Option<Vec<u8>>,
    hints: Vec<Hint>,
    lost_data: Vec<String>,
    saved_programs: HashSet<u64>,
    cycles_per_second: Cycles,
}

impl Io {
    /// For a processor of the given speed.
    pub fn new(peripherals: Peripherals, cycles_per_second: Cycles) -> Self {
        Self {
            keys: KeyQueue::default(),
            output: Output::default(),
            peripherals,
            cycles: 0,
            deadline: 0,
            echo_replies: false,
            draw_paper: false,
            uses_screen: false,
            charset: None,
            console_changes: CharsetChanges::default(),
            printer_changes: CharsetChanges::default(),
            second_printer: None,
            hints: Vec::new(),
            lost_data: Vec::new(),
            saved_programs: HashSet::new(),
            cycles_per_second,
        }
    }

    /// Machine time since switching on.
    pub fn uptime(&self) -> Duration {
        self.duration_of(self.cycles)
    }

    /// The calendar time, as [`crate::host::WallClock::now`] gives it.
    pub fn now(&self) -> i64 {
        self.peripherals.clock.now(self.uptime())
    }

    /// How long so many cycles take.
    pub fn duration_of(&self, cycles: Cycles) -> Duration {
        let rate = self.cycles_per_second;
        Duration::new(cycles / rate, (cycles % rate * 1_000_000_000 / rate) as u32)
    }

    /// How many cycles fit in `time`, rounded up and kept far from overflow.
    pub fn cycles_in(&self, time: Duration) -> Cycles {
        let cycles = (time.as_nanos() * u128::from(self.cycles_per_second)).div_ceil(1_000_000_000);
        cycles.min(1 << 56) as Cycles
    }

    /// Lets the machine run for `budget` from now.
    pub fn grant(&mut self, budget: Duration) {
        self.deadline = self.cycles + self.cycles_in(budget);
    }

    /// Says which character set the codes that are sent from now on belong to.
    pub(crate) fn set_charset(&mut self, charset: Charset) {
        let old = self.charset.replace(charset);
        self.console_changes.note(&self.output.console, old);
        self.printer_changes.note(&self.output.printer, old);
    }

    /// Takes [`Output::console`], cut where the character set changed.
    pub fn take_console_passages(&mut self) -> Vec<Passage> {
        self.console_changes.take(&mut self.output.console, self.charset)
    }

    /// Takes [`Output::printer`] in the same way.
    pub fn take_printer_passages(&mut self) -> Vec<Passage> {
        self.printer_changes.take(&mut self.output.printer, self.charset)
    }

    /// Gives a machine that can drive two printers its second. Without one, the first gets the bytes of both.
    pub fn connect_second_printer(&mut self) {
        self.second_printer.get_or_insert_default();
    }

    /// Whether [`Self::connect_second_printer`] has been called.
    pub fn has_second_printer(&self) -> bool {
        self.second_printer.is_some()
    }

    /// The bytes sent to the second printer, for the host to drain. Without one, this is [`Output::printer`].
    pub fn second_printer(&mut self) -> &mut Vec<u8> {
        self.second_printer.as_mut().unwrap_or(&mut self.output.printer)
    }

    /// Tells the user something that the original could not, unless that has just been said.
    pub fn notify(&mut self, notice: String) {
        if self.output.notices.last() != Some(&notice) {
            self.output.notices.push(notice);
        }
    }

    /// Leaves a hint for the front end, unless the same one is still waiting.
    pub fn hint(&mut self, hint: Hint) {
        if self.hints.len() < MOST_WAITING && !self.hints.contains(&hint) {
            self.hints.push(hint);
        }
    }

    /// The hints given since the last call, oldest first.
    pub fn take_hints(&mut self) -> Vec<Hint> {
        std::mem::take(&mut self.hints)
    }

    /// Records that something a program wrote was not stored, and that it is too late to give the program an error.
    /// The cause also becomes a notice.
    pub fn report_lost_data(&mut self, cause: String) {
        if self.lost_data.len() < MOST_WAITING {
            self.lost_data.push(cause.clone());
        }
        self.notify(cause);
    }

    /// The causes given to [`Self::report_lost_data`] since the last call, oldest first.
    pub fn take_lost_data(&mut self) -> Vec<String> {
        std::mem::take(&mut self.lost_data)
    }

    /// Records that the program with this digest has a copy that outlasts the machine.
    pub fn mark_saved(&mut self, digest: u64) {
        self.saved_programs.insert(digest);
    }

    /// Whether [`Self::mark_saved`] has been given this digest.
    pub fn is_saved(&self, digest: u64) -> bool {
        self.saved_programs.contains(&digest)
    }

    /// Counts time in which the machine was not run because it was waiting for input.
    pub fn count_idle_time(&mut self, time: Duration) {
        self.cycles += self.cycles_in(time);
    }

    /// Passes a device's answer on, telling the user the cause of a failure.
    pub fn explained<T>(&mut self, answer: Result<T, DeviceError>) -> Result<T, DeviceError> {
        answer.inspect_err(|error| self.notify(error.to_string()))
    }

    /// Whether the budget is spent.
    #[inline]
    pub fn out_of_time(&self) -> bool {
        self.cycles >= self.deadline
    }
}
