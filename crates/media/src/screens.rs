//! Forth screens: 16 rows of 64 characters, with nothing between the rows.

use crate::tape::{TapeFile, forth_screen};

/// The characters of a row.
pub const ROW: usize = 64;
/// The characters of a screen.
pub const SCREEN: usize = 16 * ROW;
/// The word that goes on to the next screen. It cannot stand inside a definition.
const NEXT_SCREEN: &[u8] = b"-->";

/// The screens in a file, if it is whole screens with no line ends, or one screen as Forth saves it.
pub fn read(file: &[u8]) -> Option<Vec<u8>> {
    let is_text =
        file.iter().all(|&byte| byte == 0 || byte >= b' ') && file.first().is_some_and(u8::is_ascii);
    forth_screen(file).or_else(|| (is_text && file.len().is_multiple_of(SCREEN)).then(|| file.to_vec()))
}

/// The screens among a tape's files, each at the place of its number. Of two with one number the later counts.
pub fn gather<'a>(files: impl IntoIterator<Item = &'a TapeFile>) -> Vec<u8> {
    let mut screens = Vec::new();
    for (file, text) in files.into_iter().filter_map(|file| Some((file, forth_screen(&file.contents)?))) {
        let number: usize =
            str::from_utf8(&file.name[5..]).ok().and_then(|digits| digits.parse().ok()).unwrap_or(0);
        screens.resize(screens.len().max((number + 1) * SCREEN), b' ');
        screens[number * SCREEN..][..SCREEN].copy_from_slice(&text);
    }
    screens
}

/// The tape files for those screens that are not blank.
pub fn tape_files(screens: &[u8], written: [u8; 12]) -> Vec<TapeFile> {
    let filled = (0..).zip(screens.chunks(SCREEN)).filter(|(_, text)| !is_blank(text));
    filled.map(|(number, text)| TapeFile::from_forth_screen(number, text, written)).collect()
}

fn is_blank(text: &[u8]) -> bool {
    text.iter().all(|&code| code <= b' ')
}

/// The rows as lines, without the blank ones at the end of each screen. A word can run on into the next row.
pub fn lines(screens: &[u8]) -> Vec<Vec<u8>> {
    let mut lines = Vec::new();
    for screen in screens.chunks(SCREEN) {
        let screen: Vec<u8> = screen.iter().map(|&code| code.max(b' ')).collect();
        let rows: Vec<&[u8]> = screen.trim_ascii_end().chunks(ROW).collect();
        let joined =
            rows.chunk_by(|row, _| !row.ends_with(b" ")).map(|rows| rows.concat().trim_ascii_end().to_vec());
        lines.extend(joined);
    }
    lines
}

/// The number and first line of each screen that is not blank.
pub fn index(screens: &[u8]) -> Vec<(usize, Vec<u8>)> {
    let first_line = |screen| lines(screen).into_iter().find(|line| !line.is_empty());
    screens
        .chunks(SCREEN)
        .enumerate()
        .filter_map(|(number, screen)| Some((number, first_line(screen)?)))
        .collect()
}

/// Puts each `\` comment into brackets, unless the screens define that word. It ends with its row.
pub fn with_bracket_comments(mut screens: Vec<u8>) -> Vec<u8> {
    if screens.windows(4).any(|four| four == b": \\ ") {
        return screens;
    }
    for row in screens.chunks_mut(ROW) {
        let code = crate::listing::code_only(row, crate::listing::Language::Forth(|_| false));
        let is_comment = |&at: &usize| {
            let before = code[..at].trim_ascii_end();
            code[at] == b'\\'
                && (at == 0 || code[at - 1] == b' ')
                && code.get(at + 1).is_none_or(|&next| next == b' ')
                && !before.ends_with(b"ASCII")
                && !before.ends_with(b"ASCII]")
        };
        let Some(start) = (0..row.len()).find(is_comment) else { continue };
        let end = row.trim_ascii_end().len();
        if end > start + 1 && end + 2 < row.len() && !row[start..].contains(&b')') {
            (row[start], row[end + 1]) = (b'(', b')');
        } else {
            row[start..].fill(b' ');
        }
    }
    screens
}

/// Lays lines out on screens, from number 1, that are linked by `-->` between definitions.
///
/// The error is the index of a line that starts a definition too long for a screen.
pub fn from_lines(lines: &[Vec<u8>]) -> Result<Vec<u8>, usize> {
    let in_rows = |line: &[u8]| [line, &[b' '; ROW][line.len() % ROW..]].concat();
    let mut screens = vec![b' '; SCREEN];
    let mut screen = Vec::new();
    let mut first = 0;
    while first < lines.len() {
        let passage = &lines[first..][..passage_length(&lines[first..])];
        let links = passage.concat().trim_ascii_end().ends_with(NEXT_SCREEN);
        let room = if links || first + passage.len() == lines.len() { SCREEN } else { SCREEN - ROW };
        let mut text: Vec<u8> = passage.iter().flat_map(|line| in_rows(line)).collect();
        if text.len() > room {
            text = in_rows(&passage.iter().map(|line| line.trim_ascii()).collect::<Vec<_>>().join(&b' '));
        }
        if text.len() > room {
            return Err(first);
        }
        if screen.len() + text.len() > room {
            screen.extend(NEXT_SCREEN);
            close(&mut screen, &mut screens);
        }
        screen.extend(text);
        first += passage.len();
        if links || first == lines.len() {
            close(&mut screen, &mut screens);
        }
    }
    Ok(screens)
}

fn close(screen: &mut Vec<u8>, screens: &mut Vec<u8>) {
    screen.resize(SCREEN, b' ');
    screens.append(screen);
}

/// How many lines it takes to reach the end of one with no definition open.
fn passage_length(lines: &[Vec<u8>]) -> usize {
    let mut is_open = false;
    let closes = |line: &Vec<u8>| {
        let mut words = line.split(u8::is_ascii_whitespace);
        while let Some(word) = words.next() {
            match word {
                b":" => is_open = true,
                b";" | b";CODE" => is_open = false,
                b"(" => _ = words.find(|word| word.contains(&b')')),
                b".\"" => _ = words.find(|word| word.contains(&b'"')),
                _ => {}
            }
        }
        !is_open
    };
    lines.iter().position(closes).map_or(lines.len(), |last| last + 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn short_source_comes_back_from_its_screen() {
        let source = [b": A".to_vec(), Vec::new(), [b"  .\" ".as_slice(), &[b'X'; 70], b"\" ;"].concat()];
        let screens = from_lines(&source).unwrap();
        assert_eq!(lines(&screens), source);
        let files = tape_files(&screens, [b'0'; 12]);
        assert_eq!(files.iter().map(TapeFile::full_name).collect::<Vec<_>>(), [b"FORTH001.BIN"]);
        assert_eq!(gather(&files), screens);
    }

    #[test]
    fn a_definition_is_never_split_between_screens() {
        let definition = [b": A ( ; )".to_vec(), b"1".to_vec(), b"2".to_vec(), b"+ ;".to_vec()];
        let source: Vec<_> = definition.iter().cycle().take(20).cloned().collect();
        let listed = lines(&from_lines(&source).unwrap());
        assert_eq!(listed.iter().position(|line| line == NEXT_SCREEN), Some(12));
        assert_eq!(lines(&from_lines(&listed).unwrap()), listed);
        assert_eq!(from_lines(&[b"1".to_vec(), b": A".to_vec(), vec![b'B'; SCREEN], b";".to_vec()]), Err(1));
    }
}
