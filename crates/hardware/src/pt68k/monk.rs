//! The commands of the MONK monitor. Only `G` and `S` are known from the original.

use cpu::m68000::Bus;

/// What MONK shows when it is entered. There is no interpreter in 68000 code, so the registers never change.
pub const MONK_REGISTERS: &str = "PC=00007922 US=00030000 SR=0400 = ..4....";
/// What MONK shows before each command.
pub const MONK_PROMPT: &str = "MONK:";

const ADDRESS_MASK: u32 = 0xFF_FFFF;

/// What is to happen after a command.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum MonkReply {
    /// Go back to BASIC.
    Go,
    /// Run one statement, and come back.
    Step,
    /// Ask again, after showing this line if there is one.
    Stay(Option<String>),
}

/// Carries out a typed command.
pub fn monk(line: &[u8], bus: &mut impl Bus) -> MonkReply {
    let line = String::from_utf8_lossy(line).to_ascii_uppercase();
    let mut rest = line.trim().chars();
    let Some(command) = rest.next() else { return MonkReply::Stay(None) };
    let numbers: Option<Vec<u32>> = rest.as_str().split_whitespace().map(hexadecimal).collect();
    match (command, numbers.as_deref()) {
        ('G', Some([])) => MonkReply::Go,
        ('S', Some([])) => MonkReply::Step,
        ('D', Some(&[start])) => {
            let bytes =
                (start..start + 16).map(|address| format!(" {:02X}", bus.read(address & ADDRESS_MASK)));
            MonkReply::Stay(Some(format!("{start:06X}{}", bytes.collect::<String>())))
        }
        ('M', Some([start, bytes @ ..])) if !bytes.is_empty() && bytes.iter().all(|&byte| byte <= 0xFF) => {
            (*start..).zip(bytes).for_each(|(address, &byte)| bus.write(address & ADDRESS_MASK, byte as u8));
            MonkReply::Stay(None)
        }
        _ => MonkReply::Stay(Some("?".into())),
    }
}

fn hexadecimal(word: &str) -> Option<u32> {
    u32::from_str_radix(word, 16).ok().filter(|&value| value <= ADDRESS_MASK && !word.starts_with('+'))
}
