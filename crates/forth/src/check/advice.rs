//! The likely cause of an unknown word or an unpaired one.

use media::listing::{Fix, Problem, Severity};

/// Words of other Forths, and what does the same here.
const SYNONYMS: [(&str, &str); 18] = [
    ("ENDIF", "THEN"),
    ("NEGATE", "MINUS"),
    ("DNEGATE", "DMINUS"),
    ("?DUP", "-DUP"),
    ("R@", "R"),
    ("EXIT", ";S"),
    ("?TERMINAL", "?TERM"),
    ("BLANK", "BLANKS"),
    ("CHAR", "ASCII"),
    ("[CHAR]", "[ASCII]"),
    ("PAGE", "CLS"),
    ("WORDS", "VLIST"),
    ("CELLS", "2*"),
    ("CELL+", "2+"),
    ("1-", "1 -"),
    ("2-", "2 -"),
    ("0>", "0 >"),
    ("<>", "= 0="),
];

/// The words that end a part of a control structure, and what must have begun it.
const CLOSERS: [(&[&str], &str); 4] = [
    (&["ELSE", "THEN"], "IF"),
    (&["LOOP", "+LOOP"], "DO"),
    (&["UNTIL", "END", "AGAIN"], "BEGIN"),
    (&["REPEAT"], "BEGIN ... WHILE"),
];

/// `open` is the name of the definition that the word is in, and `defined` are the source's words, newest first.
pub fn unknown_word<'a>(
    text: &str,
    open: Option<&str>,
    defined: impl Iterator<Item = &'a str> + Clone,
    base: u16,
) -> Problem {
    let error = |code, message: String| Problem::new(Severity::Error, message).with_code(code);
    if open == Some(text) {
        return error("self-call", format!("`{text}` cannot call itself: it is hidden until its `;`"))
            .with_help("define `: MYSELF LATEST PFA CFA , ; IMMEDIATE` and write `MYSELF`");
    }
    let problem = error("unknown-word", format!("`{text}` is no word that has been defined, and no number"));
    if let Some(&(_, ours)) = SYNONYMS.iter().find(|(theirs, _)| theirs.eq_ignore_ascii_case(text)) {
        return problem.with_help(format!("this Forth has `{ours}` for it")).with_fix(Fix::certain(ours));
    }
    let known = || defined.clone().chain(crate::built_in_names().map(|name| -> &str { name }));
    let is_number = |word: &str| {
        let digits = word.strip_prefix('-').unwrap_or(word);
        !digits.is_empty()
            && digits.chars().all(|digit| digit.to_digit(36).is_some_and(|it| it < base.into()))
    };
    let digits = text.replace(['O', 'o'], "0").replace(['l', 'I'], "1");
    let shape = |word: &str| word.to_ascii_uppercase().replace('0', "O").replace(['1', 'L'], "I");
    let (own_shape, length) = (shape(text), text.len());
    let is_known = |word: &str| is_number(word) || known().any(|name| name == word);
    let with_blank = || {
        let opener = [".\"", "("].into_iter().find(|opener| text.starts_with(opener)).map(str::len);
        let signs = [1, length.saturating_sub(1)].into_iter().filter(|&at| {
            let parts = text.split_at_checked(at);
            parts.is_some_and(|(head, tail)| {
                is_known(head) && is_known(tail) && (head == ":" || ";.@!+".contains(tail))
            })
        });
        opener.into_iter().chain(signs).next().map(|at| format!("{} {}", &text[..at], &text[at..]))
    };
    let is_near = |name: &&str| name.len().abs_diff(length) < 2 && strsim::osa_distance(name, text) == 1;
    let meant = is_number(&digits)
        .then(|| digits.clone())
        .or_else(|| known().find(|name| name.len() == length && shape(name) == own_shape).map(str::to_owned))
        .or_else(with_blank)
        .or_else(|| known().filter(|_| length > 2).find(is_near).map(str::to_owned));
    match meant.filter(|meant| meant.is_ascii() && meant != text) {
        Some(meant) => problem.with_help(format!("is `{meant}` meant?")).with_fix(Fix::guess(meant)),
        None => problem,
    }
}

/// What to say of a control word that does not suit the `innermost` open one.
pub fn unpaired(text: &str, innermost: Option<&str>) -> String {
    let opener = CLOSERS.iter().find(|(closers, _)| closers.contains(&text)).map(|&(_, opener)| opener);
    match (opener, innermost) {
        (Some(opener), None) => format!("`{text}` has no `{opener}`"),
        (Some(opener), Some(open)) => format!("`{text}` has no `{opener}`: `{open}` is still open"),
        (None, _) => format!("`{text}` does not pair with the control word before it"),
    }
}
