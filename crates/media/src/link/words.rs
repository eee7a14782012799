//! Packets in words, for a trace. Only printable ASCII comes out, whatever they hold.

use super::function::{disk, screen, status};
use super::{DISK_UNITS, DISPLAY, Packet, drive_number};

/// What the device with an id is called.
pub fn device_name(id: u8) -> String {
    match DISK_UNITS.iter().position(|&unit| unit == id) {
        Some(index) => format!("disk unit {}", index + 1),
        None if id == DISPLAY => "display".to_owned(),
        None => format!("device {id:02X}"),
    }
}

/// What a request asks for, such as `open A:GAME.BAS as file 0001`.
pub fn describe_request(request: &Packet) -> String {
    let words = if request.to == DISPLAY { of_display(request) } else { of_disk(request) };
    words.unwrap_or_else(|| format!("function {:02X} with {}", request.function, hex(&request.data)))
}

/// What the data of its reply says, such as `no such file`.
pub fn describe_reply(request: &Packet, reply: &[u8]) -> String {
    let words = if request.to == DISPLAY { from_display(request, reply) } else { from_disk(request, reply) };
    words.unwrap_or_else(|| hex(reply))
}

fn of_disk(request: &Packet) -> Option<String> {
    let drive = |code: &u8| match drive_number(request.to, *code) {
        Some(number) => format!("{}:", char::from(b'A' + number)),
        None => format!("drive {code}:"),
    };
    let file = |bytes: &[u8]| Some(drive(bytes.first()?) + &name(&bytes[1..])?);
    let data = &request.data[..];
    let handle = || Some(format!("file {:04X}", u16::from_be_bytes(*data.first_chunk()?)));
    let record = || data.last_chunk().map(|&bytes| record_number(bytes));
    Some(match (request.function, data) {
        (disk::RESET, _) => "reset".to_owned(),
        (disk::SELECT, [code]) => format!("select {}", drive(code)),
        (disk::OPEN, [_, _, rest @ ..]) => format!("open {} as {}", file(rest)?, handle()?),
        (disk::CREATE, [_, _, rest @ ..]) => format!("create {} as {}", file(rest)?, handle()?),
        (disk::CLOSE, _) => format!("close {}", handle()?),
        (disk::FIND_FIRST, _) => format!("find the first {}", file(data)?),
        (disk::FIND_NEXT, _) => "find the next".to_owned(),
        (disk::DELETE, _) => format!("delete {}", file(data)?),
        (disk::RENAME, _) => format!("rename {} to {}", file(data)?, name(data.get(17..)?)?),
        (disk::READ, _) => format!("read record {} of {}", record()?, handle()?),
        (disk::WRITE, _) => format!("write record {} of {}", record()?, handle()?),
        (disk::SIZE, _) => format!("size of {}", handle()?),
        (disk::READ_SECTOR, [code, track, sector]) => {
            format!("read {} track {track}, sector {sector}", drive(code))
        }
        (disk::WRITE_SECTOR, [code, track, sector, ..]) => {
            format!("write {} track {track}, sector {sector}", drive(code))
        }
        (disk::FREE_SPACE, [code]) => format!("free space on {}", drive(code)),
        (disk::FORMAT, [code]) => format!("format {}", drive(code)),
        (disk::COPY_SYSTEM, _) => "copy the system".to_owned(),
        (disk::BOOT, [number]) => format!("boot from BOOT{number:02X}.SYS"),
        (disk::OPEN_SYSTEM_FILE, [.., mode, high, low]) => {
            format!("open system file {}, mode {mode}, address {high:02X}{low:02X}", name(data)?)
        }
        (disk::READ_SYSTEM_FILE, &[high, low]) => {
            format!("read block {} of the system file", u16::from_be_bytes([high, low]))
        }
        _ => return None,
    })
}

fn from_disk(request: &Packet, reply: &[u8]) -> Option<String> {
    let words = match (*reply.get(disk::reply_layout(request.function).1)?, request.function, reply) {
        (status::DONE, disk::FIND_FIRST | disk::FIND_NEXT, [_, _, entry @ ..]) => return name(entry),
        (status::DONE, disk::SIZE, &[_, _, low, middle, high, _]) => {
            return Some(format!("{} records", record_number([low, middle, high])));
        }
        (status::DONE, disk::FREE_SPACE, &[blocks, _]) => {
            return Some(format!("{} KB", 2 * u16::from(blocks)));
        }
        (status::DONE, disk::OPEN_SYSTEM_FILE, &[_, high, low]) => {
            return Some(format!("{} bytes", u16::from_be_bytes([high, low])));
        }
        (status::DONE, ..) => "done",
        (status::PAST_END, ..) => "past the end",
        (status::DISK_FULL, ..) => "disk full",
        (status::READ_ERROR, ..) => "read error",
        (status::WRITE_ERROR, ..) => "write error",
        (status::NO_DISK, ..) => "no disk",
        (status::PROTECTED, ..) => "write-protected",
        (status::NO_FILE, ..) => "no such file",
        _ => return None,
    };
    Some(words.to_owned())
}

fn of_display(request: &Packet) -> Option<String> {
    let data = &request.data[..];
    let point = |at: usize| {
        let &[x_high, x_low, y_high, y_low] = data.get(at..)?.first_chunk()?;
        Some(format!("({},{})", i16::from_be_bytes([x_high, x_low]), i16::from_be_bytes([y_high, y_low])))
    };
    let count = |less_one: &u8| u16::from(*less_one) + 1;
    Some(match (request.function, data) {
        (screen::SET_MODE, [text, graphics, background]) => {
            format!("mode: text {text}, graphics {graphics}, background {background}")
        }
        (screen::SET_UP, [x, y, ..]) => format!("set up a screen of {} by {}", count(x), count(y)),
        (screen::SHOW, [code]) => format!("put {}", character(*code)),
        (screen::SHOW_AND_GET_LINE, [code]) => format!("put typed {}", character(*code)),
        (screen::READ_CELLS, [x, y, count, ..]) => format!("read {count} cells from {x},{y}"),
        (screen::GET_PIXEL, _) => format!("colour of pixel {}", point(0)?),
        (screen::SET_PIXEL, [.., colour]) => format!("pixel {} in colour {colour}", point(0)?),
        (screen::DRAW_LINE, [.., colour]) => format!("line {}-{} in colour {colour}", point(0)?, point(4)?),
        (screen::SET_WINDOW, [x, y]) => format!("window to {x},{y}"),
        (screen::SET_CURSOR, [x, y]) => format!("cursor to {x},{y}"),
        (screen::SET_MARGIN, [margin]) => format!("margin {margin}"),
        (screen::SET_STEPS, [x, y]) => format!("scroll steps {x},{y}"),
        (screen::SET_SPEED, [speed]) => format!("scroll speed {speed}"),
        (screen::START_LINE, [row]) => format!("start a line in row {row}"),
        (screen::CLEAR_GRAPHICS, [colour]) => format!("clear the graphics to colour {colour}"),
        (screen::SET_COLOUR_SET, [set]) => format!("colour set {set}"),
        (screen::SET_COUNTRY, [country]) => format!("character set {country}"),
        (function, _) => without_arguments(function)?.to_owned(),
    })
}

fn without_arguments(function: u8) -> Option<&'static str> {
    Some(match function {
        screen::SELECT_DEVICE => "select",
        screen::INITIALIZE => "initialize",
        screen::GET_SIZE => "last cell of the screen",
        screen::GET_WINDOW_SIZE => "last cell of the window",
        screen::GET_WINDOW => "place of the window",
        screen::GET_CURSOR => "place of the cursor",
        screen::GET_MARGIN => "margin",
        screen::GET_STEPS => "scroll steps",
        screen::GET_LINE_EXTENT => "extent of the cursor's line",
        screen::LOCK => "lock on",
        screen::UNLOCK => "lock off",
        _ => return None,
    })
}

fn from_display(request: &Packet, reply: &[u8]) -> Option<String> {
    Some(match (request.function, reply) {
        (screen::SET_MODE | screen::SET_UP | screen::SELECT_DEVICE | screen::INITIALIZE, [status]) => {
            if *status == 0 { "done" } else { "refused" }.to_owned()
        }
        (screen::SHOW | screen::SHOW_AND_GET_LINE, [x, y, ..]) => format!("cursor at {x},{y}"),
        (screen::READ_CELLS, _) => format!("\"{}\"", reply.trim_ascii_end().escape_ascii()),
        _ if reply.len() <= 4 => reply.iter().map(u8::to_string).collect::<Vec<_>>().join(","),
        _ => return None,
    })
}

fn record_number([low, middle, high]: [u8; 3]) -> u32 {
    u32::from_le_bytes([low, middle, high, 0])
}

fn name(bytes: &[u8]) -> Option<String> {
    Some(crate::tape::dotted(bytes.get(..8)?, bytes.get(8..11)?).escape_ascii().to_string())
}

fn character(code: u8) -> String {
    if (b' '..=b'~').contains(&code) { format!("\"{}\"", char::from(code)) } else { format!("code {code}") }
}

fn hex(bytes: &[u8]) -> String {
    const SHOWN: usize = 16;
    let digits: Vec<_> = bytes.iter().take(SHOWN).map(|byte| format!("{byte:02X}")).collect();
    digits.join(" ") + if bytes.len() > SHOWN { " ..." } else { "" }
}
