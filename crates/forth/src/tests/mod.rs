//! What the recorded cases cannot show: the cache, sources, timing, and getting out of a wreck.

mod cache;
mod recovery;
mod source;
mod timing;
mod words;

use hardware::host::Peripherals;
use hardware::hx20::{Board, Options};
use hardware::{Cycles, Outcome, Stop};
use proptest::test_runner::{Config, RngSeed};

use crate::{Forth, Source, Start};

/// Far more than any test here needs; it only keeps a failure from being endless.
const MOST_CYCLES: Cycles = 5_000_000_000;
const SLICE: Cycles = 1_000_000;

/// The same cases each time. `PROPTEST_CASES` asks for more.
fn seeded(cases: u32) -> Config {
    let cases = if std::env::var_os("PROPTEST_CASES").is_some() { Config::default().cases } else { cases };
    Config { cases, rng_seed: RngSeed::Fixed(1982), failure_persistence: None, ..Config::default() }
}

fn lines(text: &str) -> Source {
    Source::lines(&text.lines().map(Vec::from).collect::<Vec<_>>())
}

impl Forth {
    fn cold() -> Self {
        Self::new(Board::new(Peripherals::default(), Options::default()), Start::Cold)
    }

    fn run_for(&mut self, cycles: Cycles) -> Stop {
        self.board.io.deadline = self.board.io.cycles + cycles;
        self.run()
    }

    fn next_stop(&mut self, mut slices: impl FnMut() -> Cycles) -> Stop {
        let limit = self.board.io.cycles + MOST_CYCLES;
        loop {
            assert!(self.board.io.cycles < limit, "it runs for ever");
            match self.run_for(slices()) {
                Stop::BudgetSpent => {}
                stop => return stop,
            }
        }
    }

    fn take_console(&mut self) -> String {
        let bytes = std::mem::take(&mut self.board.io.output.console);
        String::from_utf8_lossy(&bytes).replace("\r\n", "\n")
    }

    /// Types lines, and gives what the console got by the time it wants more.
    fn answer(&mut self, text: &str) -> String {
        text.lines().for_each(|line| self.board.io.keys.push(format!("{line}\r").as_bytes()));
        while self.next_stop(|| SLICE) != Stop::WantsKey {}
        self.take_console()
    }

    fn interpret(&mut self, source: Source) -> (Outcome, String) {
        self.load(source);
        match self.next_stop(|| SLICE) {
            Stop::Ended(outcome) => (outcome, self.take_console()),
            stop => panic!("the source has not ended: {stop:?}"),
        }
    }
}
