//! Files of machine code: whatever is read comes back the same from each format.
#![no_main]

use media::machine_code::MachineCode;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some(Ok(code)) = MachineCode::read(input) else { return };
    assert_eq!(MachineCode::from_records(&code.to_records()).as_ref(), Ok(&code));
    for text in [code.to_s_records(), code.to_intel_hex()] {
        assert_eq!(MachineCode::read(text.as_bytes()), Some(Ok(code.clone())));
    }
});
