//! HX-20 Forth.
#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| coldstart_fuzz::engine(machines::System::Forth, input));
