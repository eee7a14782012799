//! HX-20 BASIC.
#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| coldstart_fuzz::engine(machines::System::Hx20, input));
