//! The keywords.

pub const APOSTROPHE: u8 = 0xDB;
pub const FN: u8 = 0xD3;
const FIRST: u8 = 0x81;
/// Comes before the token of a function.
const FUNCTION: u8 = 0xFF;

/// From [`FIRST`] on. An empty word is a gap.
#[rustfmt::skip]
const WORDS: [&str; 125] = [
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
];

#[rustfmt::skip]
const FUNCTIONS: [&str; 52] = [
    "LEFT$", "RIGHT$", "MID$", "SGN", "INT", "ABS", "SQR", "RND",
    "SIN", "LOG", "EXP", "COS", "TAN", "ATN", "FRE", "INP",
    "POS", "LEN", "STR$", "VAL", "ASC", "CHR$", "PEEK", "SPACE$",
    "OCT$", "HEX$", "LPOS", "CINT", "CSNG", "CDBL", "FIX", "",
    "", "", "", "", "", "", "", "",
    "", "", "CVI", "CVS", "CVD", "", "EOF", "LOC",
    "LOF", "MKI$", "MKS$", "MKD$",
];

/// Epson's statements. They are keywords only at the start of a statement that is no assignment.
const EPSON_STATEMENTS: [&str; 17] = [
    "BEEP", "BIT", "CIRCLE", "CLS", "COLOR", "CONNECT", "COPY", "FONT", "GCURSOR", "KEY", "LOCATE", "PAINT",
    "PEN", "PRESET", "PSET", "SET", "SOUND",
];
/// Epson's functions, which are keywords before a bracket.
const EPSON_FUNCTIONS: [&str; 5] = ["ATTR$", "DSKF", "PEN", "POINT", "STYLE$"];
/// Epson's words that are keywords wherever they stand.
const EPSON_VARIABLES: [&str; 4] = ["CSRLIN", "DATE$", "DAY", "TIME$"];

/// The keyword whose token `stored` begins with, and that token's length.
pub fn keyword(stored: &[u8]) -> Option<(&'static str, usize)> {
    let (table, code, length) = match *stored {
        [FUNCTION, code, ..] => (&FUNCTIONS[..], code, 2),
        _ => (&WORDS[..], *stored.first()?, 1),
    };
    table
        .get(usize::from(code.checked_sub(FIRST)?))
        .filter(|word| !word.is_empty())
        .map(|&word| (word, length))
}

/// Every keyword and operator sign.
pub fn words() -> impl Iterator<Item = &'static str> {
    WORDS.iter().chain(&FUNCTIONS).copied().filter(|word| !word.is_empty())
}

/// Appends the token of one of [`words`].
pub fn push_token(stored: &mut Vec<u8>, word: &str) {
    let code =
        |table: &[&str]| table.iter().position(|&known| known == word).map(|index| FIRST + index as u8);
    stored.extend(code(&WORDS));
    stored.extend(code(&FUNCTIONS).into_iter().flat_map(|code| [FUNCTION, code]));
}

/// Whether a letter or digit may follow the keyword directly.
pub fn needs_no_boundary(word: &str) -> bool {
    matches!(word, "FN" | "USR") || word.ends_with('(') || word.len() == 1
}

fn find(words: &[&'static str], name: &[u8]) -> Option<&'static str> {
    words.iter().copied().find(|word| word.as_bytes().eq_ignore_ascii_case(name))
}

/// The statement that a name can stand for.
pub fn epson_statement(name: &[u8]) -> Option<&'static str> {
    find(&EPSON_STATEMENTS, name)
}

/// The function that a name stands for.
pub fn epson_function(name: &[u8], before_bracket: bool) -> Option<&'static str> {
    find(&EPSON_VARIABLES, name).or_else(|| find(&EPSON_FUNCTIONS, name).filter(|_| before_bracket))
}
