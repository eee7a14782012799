//! The errors' numbers, messages and meanings.

use hardware::host::DeviceError;

use crate::engine::Error;

pub const LINE_TOO_LONG: Error = Error::Numbered(23);
pub const DEVICE_FAULT: Error = Error::Numbered(25);
pub const BAD_FILE_NUMBER: Error = Error::Numbered(52);
pub const NOT_FOUND: Error = Error::Numbered(53);
pub const BAD_FILE_MODE: Error = Error::Numbered(54);
pub const ALREADY_OPEN: Error = Error::Numbered(55);
pub const DISK_FAILED: Error = Error::Numbered(57);
pub const FILE_EXISTS: Error = Error::Numbered(58);
pub const DISK_FULL: Error = Error::Numbered(61);
pub const PAST_END: Error = Error::Numbered(62);
pub const BAD_RECORD: Error = Error::Numbered(63);
pub const BAD_NAME: Error = Error::Numbered(64);
pub const DIRECT_IN_FILE: Error = Error::Numbered(66);
pub const UNAVAILABLE: Error = Error::Numbered(68);
pub const WRITE_PROTECTED: Error = Error::Numbered(69);

const UNPRINTABLE: (u8, &str, &str) = (21, "Unprintable error", "an error that has no message");

/// 24, 25, 27, 28 and those from 68 up are not BASIC-80's; they are inferred from Epson's other BASICs.
const ERRORS: [(u8, &str, &str); 48] = [
    (1, "NEXT without FOR", "this NEXT belongs to no open FOR"),
    (2, "Syntax error", "the statement cannot be understood; keywords need spaces around them"),
    (3, "RETURN without GOSUB", "there is no GOSUB to return from"),
    (4, "Out of DATA", "READ has used up every DATA item"),
    (5, "Illegal function call", "an argument is out of range"),
    (6, "Overflow", "a number is too large"),
    (7, "Out of memory", "the program, its data or its nesting is too big"),
    (8, "Undefined line number", "there is no such line"),
    (9, "Subscript out of range", "an array has no such element"),
    (10, "Duplicate Definition", "an array or OPTION BASE is declared twice"),
    (11, "Division by zero", "a divisor is zero"),
    (12, "Illegal direct", "this statement works only in a program"),
    (13, "Type mismatch", "a string stands where a number belongs, or the reverse"),
    (14, "Out of string space", "the strings do not fit the memory"),
    (15, "String too long", "a string holds 255 characters at most"),
    (16, "String formula too complex", "more than 10 strings are pending in one expression"),
    (17, "Can't continue", "no program has stopped, or it has been changed since"),
    (18, "Undefined user function", "no DEF FN of that name has been run"),
    (19, "No RESUME", "the program ended inside an error handler"),
    (20, "RESUME without error", "RESUME was reached outside an error handler"),
    UNPRINTABLE,
    (22, "Missing operand", "an expression ends too soon"),
    (23, "Line buffer overflow", "the line is too long"),
    (24, "Device time out", "a device did not answer"),
    (25, "Device fault", "the serial line has failed"),
    (26, "FOR Without NEXT", "this FOR has no NEXT of its own after it"),
    (27, "Out of paper", "the printer has no paper"),
    (28, "Communication buffer overflow", "the serial line's bytes were not read in time"),
    (29, "WHILE without WEND", "this WHILE has no WEND after it"),
    (30, "WEND without WHILE", "this WEND belongs to no open WHILE"),
    (50, "FIELD overflow", "the fields or items are longer than the record"),
    (51, "Internal error", "BASIC has gone wrong"),
    (52, "Bad file number", "the file is not open, or its number is not 1 to 15"),
    (53, "File not found", "there is no such file"),
    (54, "Bad file mode", "the file is not open for this"),
    (55, "File already open", "the file or its number is in use"),
    (57, "Disk I/O error", "the file could not be read or written"),
    (58, "File already exists", "the new name is taken"),
    (61, "Disk full", "there is no room for the file"),
    (62, "Input past end", "the file has nothing more to read"),
    (63, "Bad record number", "records are numbered from 1 to 32767"),
    (64, "Bad file name", "a name has 8 characters and an extension of 3"),
    (66, "Direct statement in file", "a line in a program file has no number"),
    (67, "Too many files", "the directory is full"),
    (68, "Device unavailable", "there is no such drive or device"),
    (69, "Disk write protect", "the disk or the file cannot be written"),
    (70, "Disk read error", "the disk could not be read"),
    (71, "Disk write error", "writing to the disk failed"),
];

pub fn number(error: Error) -> u8 {
    match error {
        Error::ForWithoutNext => 26,
        Error::WhileWithoutWend => 29,
        Error::WendWithoutWhile => 30,
        Error::FieldOverflow => 50,
        _ => error.microsoft_number().unwrap_or(UNPRINTABLE.0),
    }
}

/// The message and its meaning.
pub fn describe(number: u8) -> (&'static str, &'static str) {
    let &(_, message, meaning) = ERRORS.iter().find(|error| error.0 == number).unwrap_or(&UNPRINTABLE);
    (message, meaning)
}

/// The error for a device's answer. `failure` is the one for a cause that BASIC has no name for.
pub fn of_device(error: &DeviceError, failure: Error) -> Error {
    match error {
        DeviceError::NotFound => NOT_FOUND,
        DeviceError::AlreadyExists => FILE_EXISTS,
        DeviceError::BadName => BAD_NAME,
        DeviceError::ReadOnly => WRITE_PROTECTED,
        DeviceError::Full => DISK_FULL,
        DeviceError::Unavailable(_) => UNAVAILABLE,
        DeviceError::Failed(_) => failure,
    }
}
