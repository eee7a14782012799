//! Reading the tokens of a line.

use std::ops::Range;

use super::{CompileError, Compiled, Compiler, Parse};
use crate::engine::{Dialect, Error, Lexeme, Name, Position, Syntax, Token};

impl<D: Dialect> Compiler<'_, D> {
    fn lexeme(&self) -> Lexeme {
        self.vm.dialect.syntax().lex(&self.text, self.at)
    }

    /// The next token, which is not read.
    pub fn peek(&self) -> Token {
        self.lexeme().token
    }

    /// Reads the next token.
    pub fn advance(&mut self) -> Lexeme {
        let lexeme = self.lexeme();
        self.at = lexeme.end;
        if matches!(lexeme.token, Token::Keyword(_)) {
            self.word = lexeme.start..lexeme.end;
        }
        lexeme
    }

    /// Whether `token` comes next.
    pub fn sees(&self, token: impl Into<Token>) -> bool {
        self.peek() == token.into()
    }

    /// Reads `token` if it comes next.
    pub fn accept(&mut self, token: impl Into<Token>) -> bool {
        let lexeme = self.lexeme();
        let found = lexeme.token == token.into();
        if found {
            self.at = lexeme.end;
        }
        found
    }

    /// Reads `token`, or fails with a syntax error.
    pub fn expect(&mut self, token: impl Into<Token>) -> Compiled<D> {
        if self.accept(token) { Ok(()) } else { self.fail(Error::Syntax) }
    }

    /// Reads plain text that is no keyword, such as the `AS` of `FIELD`, if it comes next.
    pub fn accept_letters(&mut self, letters: &str) -> bool {
        let start = self.lexeme().start;
        let end = start + letters.len();
        let found =
            self.text.get(start..end).is_some_and(|text| text.eq_ignore_ascii_case(letters.as_bytes()));
        if found {
            self.at = end;
        }
        found
    }

    pub fn expect_letters(&mut self, letters: &str) -> Compiled<D> {
        if self.accept_letters(letters) { Ok(()) } else { self.fail(Error::Syntax) }
    }

    /// Reads a comma and the letter of an option such as `,R`, if both come next.
    pub fn accept_option(&mut self, letter: &str) -> bool {
        let before = self.at;
        let found = self.accept(b',') && self.accept_letters(letter);
        if !found {
            self.at = before;
        }
        found
    }

    /// Reads one byte of plain text, if `wanted` accepts it, and gives it in upper case.
    pub fn accept_byte(&mut self, wanted: impl Fn(&u8) -> bool) -> Option<u8> {
        let start = self.lexeme().start;
        let byte = self.text.get(start).copied().filter(wanted)?;
        self.at = start + 1;
        Some(byte.to_ascii_uppercase())
    }

    /// Whether the statement ends here.
    pub fn at_end(&self) -> bool {
        self.peek().ends_statement()
    }

    pub fn expect_end(&mut self) -> Compiled<D> {
        if self.at_end() { Ok(()) } else { self.fail(Error::Syntax) }
    }

    /// A mistake at the next token.
    pub fn failure(&self, error: Error) -> Box<CompileError<D>> {
        let Lexeme { start, end, .. } = self.lexeme();
        Box::new(CompileError { error, span: start..end, first: Vec::new() })
    }

    /// Fails with a mistake at the next token.
    pub fn fail<T>(&self, error: Error) -> Parse<D, T> {
        Err(self.failure(error))
    }

    /// A mistake in what has been read since `start`.
    pub fn failure_since(&self, start: usize, error: Error) -> Box<CompileError<D>> {
        Box::new(CompileError { error, span: start..self.at, first: Vec::new() })
    }

    /// A mistake at the keyword that [`Self::advance`] read last.
    pub fn failure_at_last_word(&self, error: Error) -> Box<CompileError<D>> {
        Box::new(CompileError { error, span: self.word.clone(), first: Vec::new() })
    }

    /// The place of that keyword.
    pub fn last_word(&self) -> Position {
        Position::within(self.line, self.word.start)
    }

    /// Where the next token starts.
    pub fn next_start(&self) -> usize {
        self.lexeme().start
    }

    /// The place that has been read up to.
    pub fn position(&self) -> Position {
        Position::within(self.line, self.at)
    }

    /// The stored text of the line.
    pub fn text(&self) -> &[u8] {
        &self.text
    }

    /// Goes on reading at this byte of the line.
    pub fn seek(&mut self, at: usize) {
        self.at = at.min(self.text.len());
    }

    /// Passes over the rest of the statement.
    pub fn skip_statement(&mut self) {
        while !self.at_end() {
            self.advance();
        }
    }

    /// Refuses a statement that only a program may hold.
    pub fn forbid_direct(&self) -> Compiled<D> {
        if self.position().is_direct() { self.fail(Error::IllegalDirect) } else { Ok(()) }
    }

    /// Reads the name of a variable or array.
    pub fn name(&mut self) -> Parse<D, Name> {
        self.read_name(false)
    }

    /// The name that follows `FN`.
    pub fn function_name(&mut self) -> Parse<D, Name> {
        self.read_name(true)
    }

    fn read_name(&mut self, is_function: bool) -> Parse<D, Name> {
        if !self.sees(Token::Name) {
            return self.fail(Error::Syntax);
        }
        let Lexeme { start, end, .. } = self.advance();
        Ok(self.vm.name(&self.text[start..end], is_function))
    }

    /// Reads a string constant if one comes next, and gives the bytes between its quotes.
    pub fn accept_literal(&mut self) -> Option<Range<usize>> {
        if !self.sees(Token::Text) {
            return None;
        }
        let Lexeme { start, end, .. } = self.advance();
        let closed = end > start + 1 && self.text[end - 1] == b'"';
        Some(start + 1..end - usize::from(closed))
    }

    /// Whether the digits of a line number come next.
    pub fn sees_line_number(&self) -> bool {
        self.sees(Token::Number)
            && !matches!(D::Syntax::line_number(&self.text[self.next_start()..]), Ok((_, 0)))
    }

    /// Reads the number of a line, which need not exist.
    pub fn line_number(&mut self) -> Parse<D, u16> {
        let start = self.next_start();
        let (number, length) =
            D::Syntax::line_number(&self.text[start..]).map_err(|error| self.failure(error))?;
        self.at = start + length;
        Ok(number)
    }

    /// Reads the number of a line that must exist, and gives that line's index.
    pub fn line_reference(&mut self) -> Parse<D, u32> {
        let start = self.next_start();
        let number = self.line_number()?;
        self.vm.find_line(number).map_err(|error| self.failure_since(start, error))
    }

    /// Compiles items that commas separate.
    pub fn list(&mut self, mut item: impl FnMut(&mut Self) -> Compiled<D>) -> Compiled<D> {
        item(self)?;
        while self.accept(b',') {
            item(self)?;
        }
        Ok(())
    }
}
