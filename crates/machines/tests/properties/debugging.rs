//! Stopping, stepping and evaluating anywhere change no output and no cycle count.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use machines::debug::{Breakpoint, Debugger, Resume, Watch};
use machines::{Machine, Program, Source, SourceOptions, Stop, System};

use super::checks::{Coverage, Trial};
use super::for_seeds;
use super::rig::Rig;

/// The machine time that a line gets.
const PATIENCE: Duration = Duration::from_secs(30);

const BASIC_EXPRESSIONS: &[&str] = &[
    "RND(1)",
    "RND(-3)",
    "RND(0)",
    "A",
    "I>1",
    "A$+\"X\"",
    "Z(3)",
    "Q9$(1,2)",
    "FNA(2)",
    "FNB(A)",
    "FRE(\"\")",
    "1/0",
    "INKEY$",
    "VARPTR(Z8)",
    "STRING$(60,65)+A$",
    "PEEK(1000)",
    "POINT(1,1)",
    "TIME$",
    "ERR",
    "A(",
    "",
];
const FORTH_PHRASES: &[&str] = &[
    "9 RND",
    "DUP",
    "DROP DROP",
    "I",
    "V @",
    "5 V !",
    "A B C",
    "65 EMIT",
    "KEY",
    "HEX",
    "COLD",
    "R> R>",
    "NO-SUCH",
    "",
];

/// How often the debuggers of each system have halted.
static HALTS: [AtomicUsize; 4] = [const { AtomicUsize::new(0) }; 4];

/// A user who does something at random at each halt.
struct Meddler {
    debugger: Debugger,
    random: fastrand::Rng,
    lines: usize,
}

impl Meddler {
    fn expression(&mut self, system: System) -> &'static str {
        let choice = if system == System::Forth { FORTH_PHRASES } else { BASIC_EXPRESSIONS };
        choice[self.random.usize(..choice.len())]
    }

    fn set_breakpoints(&mut self, machine: &mut dyn Machine) {
        let system = machine.system();
        let breakpoints = [(); 3].map(|()| {
            let mut breakpoint = Breakpoint::at(self.random.usize(1..=self.lines + 1));
            breakpoint.column = self.random.bool().then(|| self.random.usize(..40));
            breakpoint.condition = self.random.bool().then(|| self.expression(system).to_owned());
            breakpoint
        });
        self.debugger.set_breakpoints(machine, &breakpoints);
        let watches = Vec::from_iter((self.random.u8(..4) == 0).then(|| Watch::of(self.expression(system))));
        self.debugger.set_watches(machine, &watches);
    }

    fn run(&mut self, machine: &mut dyn Machine) -> Stop {
        if self.debugger.halt().is_some() {
            HALTS[machine.system() as usize].fetch_add(1, Ordering::Relaxed);
            // Reading everything at every halt would take minutes in a deep recursion or a wrecked dictionary.
            let looks = self.random.u8(..8) == 0;
            if looks {
                self.debugger.stack(machine);
            }
            for scope in if looks { self.debugger.scopes(machine) } else { Vec::new() } {
                for (group, _) in self
                    .debugger
                    .variables(machine, &scope.group, 0..50)
                    .into_iter()
                    .filter_map(|it| it.members)
                {
                    self.debugger.variables(machine, &group, 0..5);
                }
            }
            let expression = self.expression(machine.system());
            _ = self.debugger.evaluate(machine, expression);
            if self.random.u8(..8) == 0 {
                self.set_breakpoints(machine);
            }
            // A front end goes on running a halted machine, and counts the wait.
            machine.io().count_idle_time(Duration::from_secs(1));
            assert_eq!(self.debugger.run(machine, PATIENCE), Stop::WantsKey);
            machine.io().count_idle_time(Duration::from_secs(1));
            let ways = [Resume::StepIn, Resume::StepIn, Resume::StepOver, Resume::StepOut, Resume::Continue];
            self.debugger.resume(machine, ways[self.random.usize(..ways.len())]);
        } else if self.random.u8(..4) == 0 {
            self.debugger.pause();
        }
        self.debugger.run(machine, Duration::from_micros(200 << self.random.u8(..12)))
    }
}

/// The ends that the machine reported until it waited for a key; `None` if it did not come to that in time.
fn run_until_idle(
    machine: &mut dyn Machine,
    patience: Duration,
    most_runs: usize,
    mut run: impl FnMut(&mut dyn Machine) -> Stop,
) -> Option<Vec<Stop>> {
    let (end, mut ends) = (machine.io().uptime() + patience, Vec::new());
    // Compiling Forth takes no time, however long it goes on.
    for _ in 0..most_runs {
        match run(machine) {
            Stop::WantsKey => return Some(ends),
            Stop::WantsSerial | Stop::SwitchedOff => return None,
            _ if machine.io().uptime() > end => return None,
            stop @ Stop::Ended(_) => ends.push(stop),
            Stop::BudgetSpent | Stop::PollsKey => {}
        }
    }
    None
}

/// Forth is given each line as that line of a source, so that an error does not end the trial.
fn enter(machine: &mut dyn Machine, index: usize, line: &[u8]) {
    if machine.language() == Some(System::Forth) && machine.at_prompt() {
        let mut lines = vec![Vec::new(); index];
        lines.push(line.to_vec());
        machine.load(&Program::Text(lines)).unwrap();
    } else {
        machine.io().keys.push(&[line, b"\r"].concat());
    }
}

fn debugging_changes_nothing(trial: &Trial) -> Coverage {
    let system = trial.config.system;
    let (mut plain, mut debugged) = (Rig::new(&trial.config), Rig::new(&trial.config));
    let is_numbered =
        |line: &&Vec<u8>| system != System::Forth && line.first().is_some_and(u8::is_ascii_digit);
    let (program, commands) = trial.lines.split_at(trial.lines.iter().take_while(is_numbered).count());
    if !program.iter().all(|line| plain.enter_and_wait(line, 10) && debugged.enter_and_wait(line, 10)) {
        return Coverage::Skipped;
    }
    let text = if system == System::Forth { commands } else { program };
    let source = Source::read(&text.join(&b'\n'), SourceOptions { system: Some(system), country: None });
    let mut debugger = Debugger::attach(&mut *debugged.machine, &source);
    // That would go on after a STOP, as only CONT does without a debugger.
    debugger.set_halts_on_break(false);
    let seed = trial.spare.iter().fold(0_u64, |seed, &byte| seed.rotate_left(7) ^ u64::from(byte));
    let mut meddler = Meddler { debugger, random: fastrand::Rng::with_seed(seed), lines: text.len() };
    meddler.set_breakpoints(&mut *debugged.machine);

    for (index, line) in commands.iter().enumerate() {
        enter(&mut *plain.machine, index, line);
        enter(&mut *debugged.machine, index, line);
        let Some(ends) = run_until_idle(&mut *plain.machine, PATIENCE, 20, |machine| machine.run(PATIENCE))
        else {
            return if index > 0 { Coverage::Whole } else { Coverage::Skipped };
        };
        assert_eq!(
            run_until_idle(&mut *debugged.machine, 4 * PATIENCE, 1_000_000, |machine| meddler.run(machine)),
            Some(ends)
        );
        let seen = |rig: &mut Rig| {
            let (console, screen, io) = (rig.take_console(), rig.machine.text().lines(), rig.machine.io());
            let tones: Vec<_> = io.output.tones.iter().map(|tone| (tone.hertz, tone.length)).collect();
            (console, screen, io.output.printer.clone(), tones, io.cycles)
        };
        assert_eq!(seen(&mut plain), seen(&mut debugged), "after {}", line.escape_ascii());
    }
    assert!(plain.machine.picture() == debugged.machine.picture(), "the pixels differ");
    Coverage::Whole
}

fn holds_on(system: System) {
    for_seeds(40, debugging_changes_nothing, |choices| Trial::by_rule(system, "script", choices));
    // These programs make no mistakes, so they get further, and in BASIC they outlive their first compiled code.
    for_seeds(10, debugging_changes_nothing, |choices| {
        let mut trial = Trial::by_rule(system, "pure_program", choices);
        match system {
            System::Forth => trial.lines.push(b": D 9 0 DO C 9 RND . LOOP ; D".into()),
            _ => trial.lines.extend(
                [&b"20 FOR I=1 TO 40"[..], b"45 Z=Z+RND(0)+RND(1)", b"RUN", b"PRINT Z"].map(Vec::from),
            ),
        }
        trial
    });
    let halts = HALTS[system as usize].load(Ordering::Relaxed);
    println!("{halts} halts");
    assert!(halts > 200, "the debugger halted only {halts} times");
}

#[test]
fn hx20() {
    holds_on(System::Hx20);
}

#[test]
fn forth() {
    holds_on(System::Forth);
}

#[test]
fn qx10() {
    holds_on(System::Qx10);
}

#[test]
fn ptbasic() {
    holds_on(System::Ptbasic);
}
