//! The keywords.

use crate::engine::Keyword;

pub const APOSTROPHE: u8 = 0xDB;
pub const FN: u8 = 0xD3;
const FIRST: u8 = 0x81;
/// Comes before the token of a function.
const FUNCTION: u8 = 0xFF;

/// From [`FIRST`] on. An empty word is a gap.
#[rustfmt::skip]
const WORDS: [Option<Keyword>; 125] = Keyword::table_with_gaps([
    "END", "FOR", "NEXT", "DATA", "INPUT", "DIM", "READ", "LET",
    "GOTO", "RUN", "IF", "RESTORE", "GOSUB", "RETURN", "REM", "STOP",
    "PRINT", "CLEAR", "LIST", "NEW", "ON", "NULL", "WAIT", "DEF",
    "POKE", "CONT", "", "", "OUT", "LPRINT", "LLIST", "",
    "WIDTH", "ELSE", "TRON", "TROFF", "SWAP", "ERASE", "EDIT", "ERROR",
    "RESUME", "DELETE", "AUTO", "RENUM", "DEFSTR", "DEFINT", "DEFSNG", "DEFDBL",
    "LINE", "", "", "WHILE", "WEND", "CALL", "WRITE", "COMMON",
    "CHAIN", "OPTION", "RANDOMIZE", "", "SYSTEM", "", "OPEN", "FIELD",
    "GET", "PUT", "CLOSE", "LOAD", "MERGE", "FILES", "NAME", "KILL",
    "LSET", "RSET", "SAVE", "RESET", "", "TO", "THEN", "TAB(",
    "STEP", "USR", "FN", "SPC(", "NOT", "ERL", "ERR", "STRING$",
    "USING", "INSTR", "'", "VARPTR", "INKEY$", "", "", "",
    "", "", "", "", "", "", "", "",
    "", "", "", "", "", "", ">", "=",
    "<", "+", "-", "*", "/", "^", "AND", "OR",
    "XOR", "EQV", "IMP", "MOD", "\\",
]);

#[rustfmt::skip]
const FUNCTIONS: [Option<Keyword>; 52] = Keyword::table_with_gaps([
    "LEFT$", "RIGHT$", "MID$", "SGN", "INT", "ABS", "SQR", "RND",
    "SIN", "LOG", "EXP", "COS", "TAN", "ATN", "FRE", "INP",
    "POS", "LEN", "STR$", "VAL", "ASC", "CHR$", "PEEK", "SPACE$",
    "OCT$", "HEX$", "LPOS", "CINT", "CSNG", "CDBL", "FIX", "",
    "", "", "", "", "", "", "", "",
    "", "", "CVI", "CVS", "CVD", "", "EOF", "LOC",
    "LOF", "MKI$", "MKS$", "MKD$",
]);

/// Epson's statements. They are keywords only at the start of a statement that is no assignment.
const EPSON_STATEMENTS: [Keyword; 17] = Keyword::table([
    "BEEP", "BIT", "CIRCLE", "CLS", "COLOR", "CONNECT", "COPY", "FONT", "GCURSOR", "KEY", "LOCATE", "PAINT",
    "PEN", "PRESET", "PSET", "SET", "SOUND",
]);
/// Epson's functions, which are keywords before a bracket.
const EPSON_FUNCTIONS: [Keyword; 5] = Keyword::table(["ATTR$", "DSKF", "PEN", "POINT", "STYLE$"]);
/// Epson's words that are keywords wherever they stand.
const EPSON_VARIABLES: [Keyword; 4] = Keyword::table(["CSRLIN", "DATE$", "DAY", "TIME$"]);

/// The keyword whose token `stored` begins with, and that token's length.
pub fn keyword(stored: &[u8]) -> Option<(Keyword, usize)> {
    let (table, code, length) = match *stored {
        [FUNCTION, code, ..] => (&FUNCTIONS[..], code, 2),
        _ => (&WORDS[..], *stored.first()?, 1),
    };
    let word = (*table.get(usize::from(code.checked_sub(FIRST)?))?)?;
    Some((word, length))
}

/// Every keyword and operator sign.
pub fn words() -> impl Iterator<Item = Keyword> {
    WORDS.iter().chain(&FUNCTIONS).copied().flatten()
}

/// Appends the token of one of [`words`].
pub fn push_token(stored: &mut Vec<u8>, word: Keyword) {
    let code = |table: &[Option<Keyword>]| {
        table.iter().position(|&known| known == Some(word)).map(|index| FIRST + index as u8)
    };
    stored.extend(code(&WORDS));
    stored.extend(code(&FUNCTIONS).into_iter().flat_map(|code| [FUNCTION, code]));
}

/// Whether a letter or digit may follow the keyword directly.
pub fn needs_no_boundary(word: Keyword) -> bool {
    matches!(word, Keyword::Fn | Keyword::Usr) || word.spelling().ends_with('(') || word.sign().is_some()
}

fn find(words: &[Keyword], name: &[u8]) -> Option<Keyword> {
    words.iter().copied().find(|word| word.spelling().as_bytes().eq_ignore_ascii_case(name))
}

/// The statement that a name can stand for.
pub fn epson_statement(name: &[u8]) -> Option<Keyword> {
    find(&EPSON_STATEMENTS, name)
}

/// The function that a name stands for.
pub fn epson_function(name: &[u8], before_bracket: bool) -> Option<Keyword> {
    find(&EPSON_VARIABLES, name).or_else(|| find(&EPSON_FUNCTIONS, name).filter(|_| before_bracket))
}
