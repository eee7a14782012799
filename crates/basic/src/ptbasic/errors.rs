//! The errors. The manual lists none: numbers below 30 are SWTPC's, 30 to 35 those of SSB's Disk File BASIC.

use hardware::pt68k::RexError;

use crate::engine::Error;

pub const BAD_DATA: Error = Error::Numbered(2);
pub const MISSING_QUOTE: Error = Error::Numbered(4);
pub const BAD_DIMENSION: Error = Error::Numbered(5);
pub const SHARED_NAME: Error = Error::Numbered(11);
pub const LINE_TOO_LONG: Error = Error::Numbered(21);
pub const ILLEGAL_ARGUMENT: Error = Error::Numbered(28);
pub const BAD_CHANNEL: Error = Error::Numbered(30);
pub const CANNOT_WRITE: Error = Error::Numbered(31);
pub const NOT_OPEN_FOR_WRITING: Error = Error::Numbered(32);
pub const NOT_OPEN_FOR_READING: Error = Error::Numbered(34);
pub const END_OF_FILE: Error = Error::Numbered(35);
pub const EXCEPTION: Error = Error::Numbered(52);
pub const ALREADY_OPEN: Error = Error::Numbered(53);

/// Number, words and meaning.
const ERRORS: [(u8, &str, &str); 31] = [
    (1, "VALUE OUT OF RANGE", "an argument, setting or line number is too small or too large"),
    (2, "BAD DATA IN FILE", "INPUT # wanted a number and found something else"),
    (3, "SYNTAX ERROR", "the statement cannot be understood"),
    (4, "MISSING QUOTE", "a string has no closing quote"),
    (5, "BAD DIMENSION", "the array exists already, or has a negative bound or more than two dimensions"),
    (6, "OVERFLOW", "a number has reached 1E100"),
    (7, "LINE NOT FOUND", "there is no line with that number"),
    (8, "DIVISION BY ZERO", "a division by 0, or 0 to a negative power"),
    (9, "NESTING TOO DEEP", "more than 1000 GOSUBs or 100 function calls are open"),
    (10, "RETURN WITHOUT GOSUB", "no subroutine is running"),
    (11, "VARIABLE AND ARRAY SHARE A NAME", "A and A() cannot both exist"),
    (12, "UNKNOWN REX COMMAND", "EXEC knows DIR, CAT, DELETE, LIST, RENAME and COPY"),
    (14, "MEMORY FULL", "the program and its arrays do not fit"),
    (15, "BAD SUBSCRIPT", "a subscript is out of bounds, or their number is wrong"),
    (17, "NEXT WITHOUT FOR", "no such loop is open"),
    (19, "OUT OF DATA", "READ has used up all DATA"),
    (21, "INPUT BUFFER OVERFLOW", "a line has more than 128 characters"),
    (23, "UNDEFINED FUNCTION", "the function's DEF FN has not been run"),
    (24, "TYPE MISMATCH", "a string stands where a number belongs, or the reverse"),
    (25, "STRING TOO LONG", "the value is longer than STRING= allows, which is 32 at first"),
    (28, "ILLEGAL ARGUMENT", "LOG, SQR or a power of a number that has none"),
    (30, "BAD CHANNEL NUMBER", "channels are 0 to 9"),
    (31, "CANNOT WRITE FILE", "the drive refuses, or the new name is taken"),
    (32, "CHANNEL NOT OPEN FOR WRITING", "the channel needs OPEN W"),
    (33, "FILE NOT FOUND", "the drive has no such file"),
    (34, "CHANNEL NOT OPEN FOR READING", "the channel needs OPEN R"),
    (35, "END OF FILE", "nothing is left to read"),
    (50, "CANNOT CONTINUE", "the program has not been stopped, or has since been changed"),
    (51, "BAD FILE NAME", "a name is [digit.]NAME[.EXT], with up to eight and three letters and digits"),
    (52, "68000 EXCEPTION", "the USR routine met a trap, an illegal instruction or another exception"),
    (53, "CHANNEL ALREADY OPEN", "the channel must be closed first"),
];

pub fn number(error: Error) -> u8 {
    match error {
        Error::IllegalCall => 1,
        Error::Duplicate | Error::NegativeBound => 5,
        Error::Overflow => 6,
        Error::UndefinedLine => 7,
        Error::DivisionByZero => 8,
        Error::NestingTooDeep => 9,
        Error::ReturnWithoutGosub => 10,
        Error::OutOfMemory | Error::OutOfStringSpace => 14,
        Error::BadSubscript | Error::NegativeSubscript => 15,
        Error::NextWithoutFor => 17,
        Error::OutOfData => 19,
        Error::UndefinedFunction => 23,
        Error::TypeMismatch => 24,
        Error::StringTooLong => 25,
        Error::CannotContinue => 50,
        Error::Numbered(number) => number,
        _ => 3,
    }
}

/// An error's words, and what they mean.
pub fn describe(number: u8) -> (&'static str, &'static str) {
    ERRORS.iter().find(|error| error.0 == number).map_or(("", ""), |&(_, words, meaning)| (words, meaning))
}

pub fn of_rex(error: RexError) -> Error {
    match error {
        RexError::UnknownCommand => Error::Numbered(12),
        RexError::CannotWrite => CANNOT_WRITE,
        RexError::NotFound => Error::Numbered(33),
        RexError::BadName => Error::Numbered(51),
    }
}
