//! What a line looks like: a statement, a part of one, or prose. It needs no dialect, and only has to be mostly right.

use crate::text::punctuation;

/// How programs commonly begin.
const OPENINGS: &str = "REM PRINT LPRINT INPUT LINE CLS CLEAR WIDTH MEMSET DEF DIM GOTO GOSUB FOR IF OPEN OPTION POKE \
    DATA READ RANDOMIZE TITLE END STOP NEXT RETURN";
/// The other statements, many of which begin English words too.
const STATEMENTS: &str = "ON LET GO RESTORE RESUME SOUND BEEP LOCATE LOCATES PSET PRESET GCLS CLOSE WHILE WEND SWAP \
    ERASE ERROR EXEC CALL SCROLL SCREEN COLOR COPY KEY MOTOR WIND LOAD LOADM SAVE SAVEM RUN MERGE CHAIN COMMON FIELD \
    GET PUT LSET RSET KILL NAME OUT WAIT WRITE CIRCLE PAINT CONNECT GCURSOR FONT TRON TROFF LOGIN SYSTEM FILES \
    RESET NEW";
/// The keywords that go on from something before them.
const CONNECTIVES: &str = "THEN ELSE TO STEP AND OR XOR MOD EQV IMP USING AS";
const FUNCTIONS: &str = "NOT TAB SPC CHR MID LEFT RIGHT STR STRING SPACE HEX OCT INKEY INSTR LEN VAL ASC INT ABS SGN \
    SQR RND SIN COS TAN ATN LOG EXP FIX CINT CSNG CDBL PEEK POINT POS FRE EOF LOF LOC ERR ERL USR VARPTR TIME DATE \
    CSRLIN DEFINT DEFSTR DEFSNG DEFDBL BASE";

/// What is left around a listing that was captured from a terminal.
const LEFTOVERS: &str = "RUN LIST LLIST NEW SYSTEM SAVE OK READY EOF > #";

fn words(list: &'static str) -> impl Iterator<Item = &'static str> {
    list.split_ascii_whitespace()
}

fn keywords() -> impl Iterator<Item = &'static str> {
    [OPENINGS, STATEMENTS, CONNECTIVES, FUNCTIONS].into_iter().flat_map(words)
}

fn is_in(list: &'static str, word: &str) -> bool {
    words(list).any(|known| known.eq_ignore_ascii_case(word))
}

pub fn is_keyword(word: &str) -> bool {
    keywords().any(|known| known.eq_ignore_ascii_case(word))
}

fn begins_with(text: &str, word: &str) -> bool {
    text.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word))
}

/// The letters that a text begins with.
pub fn first_word(text: &str) -> &str {
    text.split(|it: char| !it.is_ascii_alphabetic()).next().unwrap_or_default()
}

/// The letters that a text ends with.
pub fn last_word(text: &str) -> &str {
    text.rsplit(|it: char| !it.is_ascii_alphabetic()).next().unwrap_or_default()
}

/// Whether some keyword of three letters or more lies across the end of `before` and the start of `after`.
pub fn splits_keyword(before: &str, after: &str) -> bool {
    let before = last_word(before).to_ascii_uppercase();
    keywords().filter(|word| word.len() > 2).any(|word| {
        (1..word.len()).any(|cut| before.ends_with(&word[..cut]) && begins_with(after, &word[cut..]))
    })
}

/// A line with plain punctuation and no blanks around it.
pub fn plain(line: &str) -> String {
    if line.is_ascii() {
        return line.trim_matches(|it: char| it.is_ascii_whitespace() || it == '\0').to_owned();
    }
    punctuation::plain(line).into_iter().collect::<String>().trim_matches(super::row::is_invisible).to_owned()
}

/// What follows the digits that a line starts with, if it starts with any. A zero may be slashed.
pub fn after_number(line: &str) -> Option<&str> {
    let rest = line.trim_start_matches(|it: char| it.is_ascii_digit() || "Øø∅".contains(it) || is_stroke(it));
    line.starts_with(|it: char| it.is_ascii_digit()).then_some(rest)
}

/// Whether it is the stroke of a slashed zero, or the request for one.
pub fn is_stroke(character: char) -> bool {
    matches!(character, '\u{337}' | '\u{338}' | '\u{FE00}')
}

/// Whether a line is a number and then something like a statement.
pub fn is_basic(line: &str) -> bool {
    after_number(line).is_some_and(|text| is_statement(text.trim_start()))
}

pub fn is_statement(text: &str) -> bool {
    let has_small_letters = text.contains(|it: char| it.is_ascii_lowercase());
    let is_unmistakable = is_in("PRINT LPRINT INPUT GOTO GOSUB DATA REM", first_word(text));
    (text.starts_with(['\'', '?', ':']) || is_assignment(text) || starts_with_statement_keyword(text))
        && (!has_small_letters || is_unmistakable || !is_prose(text))
}

pub fn starts_with_statement_keyword(text: &str) -> bool {
    let word = first_word(text);
    // Without blanks, the next word follows at once.
    let may_run_on = word.bytes().all(|it| it.is_ascii_uppercase())
        && text.contains(|it: char| !it.is_alphabetic() && it != ' ');
    words(OPENINGS).any(|known| begins_with(word, known))
        || words(STATEMENTS)
            .any(|known| begins_with(word, known) && (known.len() == word.len() || may_run_on))
}

fn is_assignment(text: &str) -> bool {
    let after_name = text.trim_start_matches(|it: char| it.is_ascii_alphanumeric() || "$%!#.Ø".contains(it));
    text.starts_with(|it: char| it.is_ascii_alphabetic())
        && (after_name.trim_start().starts_with('=') || after_name.starts_with('('))
}

/// Whether a text can only be the rest of a statement, or of a line.
pub fn is_continuation(text: &str) -> bool {
    is_in(CONNECTIVES, first_word(text)) && !is_prose(text)
        || text.starts_with([':', ',', ';', ')', '=', '+', '*', '/']) && !is_rule(text) && !is_prose(text)
}

/// Whether code that ends so must have more to come.
pub fn is_open_ended(code: &str) -> bool {
    let word = last_word(code).to_ascii_uppercase();
    code.ends_with(['=', '+', '-', '*', '/', '^', '<', '>', '(', '\\'])
        || is_in(CONNECTIVES, &word)
        || is_in("IF FOR NOT", &word)
        || ["THEN", "ELSE", "GOTO", "GOSUB"].iter().any(|known| word.ends_with(known))
}

/// Whether a text has two words in a row that are no keywords, and nothing that only code has.
pub fn is_prose(text: &str) -> bool {
    let mut run = 0;
    for (index, word) in text.split_whitespace().enumerate() {
        let starts_comment = |part: &str| {
            part.starts_with('\'')
                || begins_with(part, "REM") && !part.starts_with("rem")
                || is_in("REM DATA", first_word(part))
        };
        if word.split(':').any(starts_comment) || word.contains(['=', '$']) || word.contains('"') && index < 3
        {
            return false;
        }
        let bare = word.trim_matches(|it: char| ".,;:!?()*_".contains(it));
        let is_word =
            bare.chars().count() > 1 && bare.chars().all(|it| it.is_alphabetic() || "'-".contains(it));
        let is_small = bare.contains(|it: char| it.is_lowercase());
        run = match is_word {
            true if !is_keyword(bare) => run + 1,
            // `to`, `and` and `for` are English too, but do not count.
            true if is_small && !is_in("THEN ELSE TO STEP AND OR XOR MOD", bare) => run,
            _ => 0,
        };
        if run == 2 {
            return true;
        }
    }
    false
}

/// Whether it is a row of dashes, stars or the like.
pub fn is_rule(text: &str) -> bool {
    text.chars().count() > 2 && text.chars().all(|it| "-=*_~+#. ─━═".contains(it))
}

pub fn is_leftover(text: &str) -> bool {
    let command = text.trim_start_matches('>');
    is_in(LEFTOVERS, text)
        || is_in(LEFTOVERS, command.split([' ', '"', '.']).next().unwrap_or_default())
            && !text.contains(['=', ':'])
        || text.starts_with("```")
}

/// Whether it is a page's number, a header that has one, or says that the listing goes on.
pub fn is_page_mark(text: &str) -> bool {
    let bare = text.trim_matches(|it: char| "-()[]*. ".contains(it));
    let is_number = |word: &str| word.starts_with(|it: char| it.is_ascii_digit());
    if bare.len() < text.len()
        && text.ends_with(['-', ']', ')'])
        && text.starts_with(['-', '['])
        && !bare.is_empty()
        && bare.bytes().all(|it| it.is_ascii_digit())
    {
        return text.contains(' ') || text.ends_with(['-', ']']);
    }
    let parts: Vec<_> =
        text.split(|it: char| !it.is_alphanumeric()).filter(|it| !it.is_empty()).take(40).collect();
    !text.contains(['"', '='])
        && (parts
            .windows(2)
            .any(|pair| is_in("PAGE PG SEITE PAGINA SIDA SIDE BLATT LISTING", pair[0]) && is_number(pair[1]))
            || parts.iter().any(|word| is_in("CONTINUED CONTINUES FORTSETZUNG", word)))
}
