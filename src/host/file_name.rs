//! Names from a tape or disk, made safe to stand in a path.

/// Host names for a file that a machine calls `NAME` or `NAME.EXT`: first its own, then `NAME~2.EXT` and so on.
///
/// None leads out of its folder, is hidden, holds a control code, or is a device on any host.
pub fn candidates(name: &[u8]) -> impl Iterator<Item = String> + use<> {
    let is_harmless = |byte: u8| byte.is_ascii_alphanumeric() || b" !#$%&'()+,-;=@[]^_`{}~".contains(&byte);
    let clean = |part: &[u8]| -> String {
        part.trim_ascii().iter().map(|&byte| if is_harmless(byte) { char::from(byte) } else { '_' }).collect()
    };
    let mut parts = name.splitn(2, |&byte| byte == b'.').map(clean);
    let mut stem = parts.next().unwrap_or_default();
    if stem.is_empty() || windows_reserves(stem.as_bytes()) {
        stem.push('_');
    }
    let extension = parts.find(|part| !part.is_empty()).map(|part| format!(".{part}")).unwrap_or_default();
    (1..=u16::MAX).map(move |copy| {
        if copy == 1 { format!("{stem}{extension}") } else { format!("{stem}~{copy}{extension}") }
    })
}

/// Whether Windows takes a name for a device, or would change it.
pub fn windows_reserves(name: &[u8]) -> bool {
    let stem =
        name.split(|&byte| byte == b'.').next().unwrap_or_default().trim_ascii_end().to_ascii_uppercase();
    matches!(name.last(), Some(b'.' | b' '))
        || matches!(&stem[..], b"CON" | b"PRN" | b"AUX" | b"NUL" | b"CONIN$" | b"CONOUT$")
        || matches!(stem[..], [b'C', b'O', b'M', b'0'..=b'9'] | [b'L', b'P', b'T', b'0'..=b'9'])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_keeps_what_is_harmless_in_it() {
        let first = |name: &[u8]| candidates(name).next().unwrap();
        assert_eq!(
            [&b"../X"[..], b"A\x1B[2J", b"", b"nul.BAS", b"A."].map(first),
            ["_.__X", "A_[2J", "_", "nul_.BAS", "A"]
        );
        assert_eq!(candidates(b"GAME.BAS").take(2).collect::<Vec<_>>(), ["GAME.BAS", "GAME~2.BAS"]);
    }

    #[test]
    fn the_device_names_of_windows_are_known() {
        assert!([&b"CON"[..], b"nul.bas", b"COM1", b"AUX .X", b"A."].into_iter().all(windows_reserves));
        assert!(![&b"CONE"[..], b"COMS.BAS"].into_iter().any(windows_reserves));
    }
}
