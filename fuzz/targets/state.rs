//! State files: the input as it is, and as changes to a true file that is then given a good checksum.
#![no_main]

use std::sync::LazyLock;

use coldstart_fuzz::Rig;
use crc::{CRC_32_ISO_HDLC, Crc};
use machines::{Config, System};

const CHECKSUM: Crc<u32> = Crc::<u32>::new(&CRC_32_ISO_HDLC);

/// A system, what is typed to fill its memory, and what is typed to use it again.
const SITTINGS: [(System, &[&str], &[&str]); 3] = [
    (
        System::Hx20,
        &["10 PRINT \"A\";1:GOTO 20", "20 END", "TITLE \"ONE\"", "LOGIN 3", "10 DATA 1", "PUT%0,5"],
        &[
            "STAT ALL",
            "LIST",
            "RUN",
            "LOGIN 3",
            "15 REM",
            "KEY LIST",
            "GET%0,A:PRINT DATE$;DAY",
            "MEMSET 3000",
        ],
    ),
    (System::Forth, &[": A 3 0 DO I . LOOP ;", "5 VARIABLE V"], &["A V ?", ": B A ; B", "FORGET A"]),
    (System::Qx10, &["10 PRINT 1", "SAVE \"CMOS:P\""], &["RUN \"CMOS:P\"", "PRINT DATE$;TIME$;DAY"]),
];

static STATES: LazyLock<[Vec<u8>; 3]> = LazyLock::new(|| {
    SITTINGS.map(|(system, lines, _)| {
        let mut rig = Rig::new(&Config::new(system));
        rig.enter_all(&typed(lines));
        rig.machine.state().unwrap()
    })
});

fn typed(lines: &[&str]) -> Vec<Vec<u8>> {
    lines.iter().map(|&line| line.into()).collect()
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&choice, changes)) = input.split_first() else { return };
    let (system, _, lines) = SITTINGS[usize::from(choice % 3)];
    let mut state = STATES[usize::from(choice % 3)].clone();
    state.truncate(state.len() - 4);
    // Most of a state is empty memory, so a change is aimed near a byte that is in use.
    let used: Vec<_> = (0..state.len()).filter(|&at| state[at] != 0).collect();
    for &[high, low, beside, value] in changes.as_chunks().0 {
        let at = used[usize::from(u16::from_be_bytes([high, low])) % used.len()] + usize::from(beside % 4);
        let last = state.len() - 1;
        state[at.min(last)] = value;
    }
    state.extend(CHECKSUM.checksum(&state).to_be_bytes());
    for state in [changes.to_vec(), state] {
        if let Ok(mut rig) = Rig::switch_on(&Config { state: Some(state), ..Config::new(system) }) {
            rig.enter_all(&typed(lines));
            rig.inspect_and_switch_off(&Config::new(system));
        }
    }
});
