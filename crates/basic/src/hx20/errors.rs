//! The errors' numbers, names and meanings.

use hardware::host::DeviceError;

use crate::engine::Error;

pub const BAD_FILE_NUMBER: Error = Error::Numbered(50);
pub const BAD_FILE_MODE: Error = Error::Numbered(51);
pub const ALREADY_OPEN: Error = Error::Numbered(52);
pub const DEVICE_FAILED: Error = Error::Numbered(53);
pub const PAST_END: Error = Error::Numbered(54);
pub const BAD_DESCRIPTOR: Error = Error::Numbered(55);
pub const DIRECT_IN_FILE: Error = Error::Numbered(56);
pub const NOT_OPEN: Error = Error::Numbered(57);
pub const BAD_DATA: Error = Error::Numbered(58);
pub const DEVICE_IN_USE: Error = Error::Numbered(59);
pub const DEVICE_ABSENT: Error = Error::Numbered(60);
pub const PROTECTED: Error = Error::Numbered(62);
pub const NO_SUCH_FILE: Error = Error::Numbered(63);
pub const TOO_MANY_FILES: Error = Error::Numbered(65);
pub const DISK_FULL: Error = Error::Numbered(66);
pub const FILE_EXISTS: Error = Error::Numbered(67);
pub const BAD_RECORD: Error = Error::Numbered(69);
pub const WRITE_PROTECTED: Error = Error::Numbered(70);
pub const READ_FAILED: Error = Error::Numbered(71);
pub const WRITE_FAILED: Error = Error::Numbered(72);

const UNPRINTABLE: (u8, &str, &str) = (21, "UP", "an error that has no name");
const FIRST_OF_DISK_BASIC: u8 = 64;

const ERRORS: [(u8, &str, &str); 48] = [
    (1, "NF", "NEXT without its FOR"),
    (2, "SN", "syntax error"),
    (3, "RG", "RETURN without GOSUB"),
    (4, "OD", "READ is out of DATA"),
    (5, "FC", "illegal function call: an argument is out of range"),
    (6, "OV", "overflow: a number is too large"),
    (7, "OM", "out of memory"),
    (8, "UL", "undefined line number"),
    (9, "BS", "bad subscript"),
    (10, "DD", "an array or function is defined twice"),
    (11, "/0", "division by zero"),
    (12, "ID", "this statement works only in a program"),
    (13, "TM", "type mismatch: a string where a number belongs, or the reverse"),
    (14, "OS", "out of string space, which CLEAR enlarges"),
    (15, "LS", "a string is longer than 255 characters"),
    (16, "ST", "a string expression is too complex"),
    (17, "CN", "cannot continue"),
    (18, "UF", "undefined function"),
    (19, "NR", "an error handler has no RESUME"),
    (20, "RW", "RESUME without an error"),
    UNPRINTABLE,
    (22, "MO", "missing operand"),
    (23, "FN", "FOR without NEXT"),
    (24, "WE", "WHILE without WEND"),
    (25, "WH", "WEND without WHILE"),
    (50, "BN", "bad file number"),
    (51, "BF", "bad file mode"),
    (52, "AO", "the file number is already open"),
    (53, "IO", "a device failed, or the tape has ended"),
    (54, "IE", "input past the end of a file"),
    (55, "FD", "bad file descriptor"),
    (56, "DS", "a line in a program file has no number"),
    (57, "NO", "the file is not open"),
    (58, "BD", "bad data in a file"),
    (59, "IU", "the device is in use"),
    (60, "DU", "the device is not there"),
    (61, "BO", "the serial buffer has overflowed"),
    (62, "PP", "the program is protected"),
    (63, "NE", "there is no such file"),
    (64, "Directory Full", "the disk's directory is full"),
    (65, "Too Many Open Files", "more disk files are open than FILNUM allows"),
    (66, "Disk Full", "the disk is full"),
    (67, "File Already Exists", "the new name is taken"),
    (68, "Field Overflow", "the fields are longer than a record"),
    (69, "Bad Record Number", "a record number is out of range"),
    (70, "Disk Write Protected", "the disk cannot be written"),
    (71, "Read", "the disk could not be read"),
    (72, "Write", "writing to the disk failed"),
];

pub fn number(error: Error) -> u8 {
    match error {
        Error::ForWithoutNext => 23,
        Error::WhileWithoutWend => 24,
        Error::WendWithoutWhile => 25,
        Error::FieldOverflow => 68,
        _ => error.microsoft_number().unwrap_or(UNPRINTABLE.0),
    }
}

pub fn describe(number: u8, disk_basic: bool) -> (String, &'static str) {
    let known = ERRORS.iter().find(|error| error.0 == number && (disk_basic || number < FIRST_OF_DISK_BASIC));
    let (_, name, meaning) = known.unwrap_or(&UNPRINTABLE);
    (format!("{name} Error"), meaning)
}

/// The error for a failure of a tape or the serial line.
pub fn of_device(error: DeviceError) -> Error {
    if matches!(error, DeviceError::Unavailable(_)) { DEVICE_ABSENT } else { DEVICE_FAILED }
}
