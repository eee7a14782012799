//! Tokenized and protected program files: read on the host, and loaded, listed and run by a machine.
#![no_main]

use coldstart_fuzz::Rig;
use machines::{Config, Program, System};
use media::tokenized::Tokenized;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&choice, file)) = input.split_first() else { return };
    let _ = Tokenized::salvage(file).write();
    let _ = Tokenized::read(file).map(|program| program.write());

    let config = Config::new(System::ALL[usize::from(choice % 4)]);
    let mut rig = Rig::new(&config);
    if rig.machine.load(&Program::Binary(file.to_vec())).is_ok() {
        rig.enter_all(&["LIST", "RUN", "RENUM", "20 REM", "LIST"].map(Vec::from));
    }
    rig.inspect_and_switch_off(&config);
});
