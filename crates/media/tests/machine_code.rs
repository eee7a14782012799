//! S-records, Intel HEX and the HX-20's records.

use media::machine_code::{CodeError, MachineCode};

const S_RECORDS: &str = "S108100086417EFF4F54\nS9031000EC\n";
const INTEL_HEX: &str = ":0510000086417EFF4F58\n:00000001FF\n";

fn read(text: impl AsRef<[u8]>) -> Result<MachineCode, CodeError> {
    MachineCode::read(text.as_ref()).expect("it is machine code")
}

#[test]
fn every_form_of_a_file_gives_the_same_code() {
    let code = MachineCode::from_binary(0x1000, b"\x86\x41\x7E\xFF\x4F").unwrap();
    let wide: Vec<u8> = format!("\u{FEFF}{S_RECORDS}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(read(wide), Ok(code.clone()));
    for text in [
        S_RECORDS,
        INTEL_HEX,
        &format!("\u{FEFF}{}\x1A\x1A", S_RECORDS.replace('\n', " \r\n\r\n")),
        &INTEL_HEX.replace('\n', "\r").to_lowercase(),
        "S0050000484969\nS20900100086417EFF4F53\nS5030001FB\nS9030000FC",
        "S108100086417EFF4F54",
        ":020000040000FA\n:0510000086417EFF4F58\n:0000000000\n",
    ] {
        assert_eq!(read(text), Ok(code.clone()), "{text}");
    }
}

#[test]
fn gaps_and_the_entry_survive_each_format() {
    let code = read("S104100039B2\nS104200039A2\nS9032000DC\n").unwrap();
    assert_eq!((code.extent(), code.entry(), code.bytes().count()), (0x1000..=0x2000, 0x2000, 2));
    let long = MachineCode::from_binary(0xFF00, &[7; 256]).unwrap().with_entry(0xFF01);
    for code in [code, long] {
        for file in [code.to_records(), code.to_s_records().into(), code.to_intel_hex().into()] {
            assert_eq!(read(file), Ok(code.clone()));
        }
    }
}

#[test]
fn damage_is_refused_with_its_line() {
    for (text, message) in [
        (S_RECORDS.replace("86", "87"), "line 1: the record's checksum"),
        (S_RECORDS.replace("S9031000EC", "S9031000"), "line 2: the record is not as long"),
        (S_RECORDS.replace("7E", "7G"), "line 1: it has a character"),
        (S_RECORDS.replace("S9031000EC", "S5030002FA"), "line 2: it counts"),
        (INTEL_HEX.replace(":00000001FF\n", ""), "cut short"),
        (format!(":020000040001F9\n{INTEL_HEX}"), "line 2: its address is beyond"),
        ("S9031000EC\n".to_owned(), "no machine code"),
    ] {
        let error = read(&text).unwrap_err().to_string();
        assert!(error.contains(message), "{text}: {error}");
    }
    assert_eq!(MachineCode::from_binary(0xFFFF, &[1, 2]), Err(CodeError::PastEnd));
    assert!(MachineCode::read(b"10 PRINT\n").is_none());
}
