//! The headers before each message, which both protocols share.

use std::io::{BufRead, Read};

use anyhow::{Result, anyhow, bail, ensure};

const LONGEST_HEADER: u64 = 1024;
const LONGEST_MESSAGE: u64 = 16 << 20;

/// The next message's bytes, or `None` at the end of the input. `protocol` is its name, for a complaint.
pub fn read_content(input: &mut impl BufRead, protocol: &str) -> Result<Option<Vec<u8>>> {
    let mut length = None;
    loop {
        let mut header = String::new();
        if input.take(LONGEST_HEADER).read_line(&mut header)? == 0 {
            ensure!(length.is_none(), "it ends inside a message");
            return Ok(None);
        }
        match header.split_once(':') {
            Some((name, value)) if name.eq_ignore_ascii_case("Content-Length") => {
                let bytes = value.trim().parse().ok().filter(|&bytes| bytes <= LONGEST_MESSAGE);
                length = Some(
                    bytes.ok_or_else(|| anyhow!("{} is no length that a message can have", value.trim()))?,
                );
            }
            Some((name, _)) if name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-') => {}
            _ if !header.trim().is_empty() => {
                bail!("expected the {protocol}; this command is for an editor to start")
            }
            _ => {
                let Some(length) = length else { continue };
                let mut content = Vec::new();
                ensure!(
                    input.take(length).read_to_end(&mut content)? as u64 == length,
                    "it ends inside a message"
                );
                return Ok(Some(content));
            }
        }
    }
}
