//! The program under check, as typed and as stored, and the way from a place in the one to the other.

use std::collections::{BTreeMap, HashSet};
use std::ops::Range;

use media::listing::Problem;
use media::tokenized::Line;

use super::{Findings, MOST_DESCRIBED, Outline, Piece, Subject, error, mistakes, tokenize_line};
use crate::engine::{Dialect, Error, Keyword, Position, Syntax, Token, Vm};

/// Trying a changed line moves all the others. This is how many lines may be moved in all.
const TRIAL_BUDGET: usize = 400_000;

/// A line that is in the machine.
pub struct Entry {
    /// Which of the subject's lines it is, from 0.
    pub index: usize,
    pub typed: Vec<u8>,
    pub stored: Line,
}

/// A token, and the bytes of its stored line that it spans.
#[derive(Debug, Clone)]
pub struct SpannedToken {
    pub token: Token,
    pub span: Range<usize>,
}

/// The tokens between two of: a line's ends, a colon, `THEN` and `ELSE`.
#[derive(Debug, Clone)]
pub struct Statement {
    /// Its line's place in the program.
    pub line: usize,
    /// Never empty.
    pub tokens: Vec<SpannedToken>,
}

impl Statement {
    /// The keyword that it begins with, if any.
    pub fn keyword(&self) -> Option<Keyword> {
        if let Token::Keyword(word) = self.tokens[0].token { Some(word) } else { None }
    }

    /// Whether it begins with `keyword`.
    pub fn is(&self, keyword: Keyword) -> bool {
        self.keyword() == Some(keyword)
    }

    /// Whether it begins with one of `keywords`.
    pub fn is_any(&self, keywords: &[Keyword]) -> bool {
        self.keyword().is_some_and(|keyword| keywords.contains(&keyword))
    }

    pub fn has(&self, token: impl Into<Token>) -> bool {
        let token = token.into();
        self.tokens.iter().any(|it| it.token == token)
    }

    pub fn span(&self) -> Range<usize> {
        self.tokens[0].span.start..self.tokens[self.tokens.len() - 1].span.end
    }
}

/// A program in a scratch BASIC, and what has been found in it so far.
pub struct Program<D: Dialect> {
    pub vm: Vm<D>,
    /// In the order of the machine's lines.
    pub entries: Vec<Entry>,
    pub statements: Vec<Statement>,
    /// Whether every line went into the machine, so that what seems missing is.
    pub is_complete: bool,
    /// One line for each entry.
    pub outline: Outline,
    /// Its diagnostics stay empty; they are in `problems`.
    pub findings: Findings,
    pub problems: Vec<Problem>,
    /// The entries that have a mistake, in which anything else that is odd probably follows from that.
    pub faulty: HashSet<usize>,
    /// The bytes that the program takes, and those that were free.
    pub size: usize,
    pub room: usize,
    trial_budget: usize,
}

impl<D: Dialect> Program<D> {
    /// Tokenizes the subject, stores it in `vm`, and cuts it into statements.
    pub fn load(vm: Vm<D>, subject: Subject) -> Self {
        let mut program = Self {
            vm,
            entries: Vec::new(),
            statements: Vec::new(),
            is_complete: true,
            outline: Outline::default(),
            findings: Findings::default(),
            problems: Vec::new(),
            faulty: HashSet::new(),
            size: 0,
            room: 0,
            trial_budget: TRIAL_BUDGET,
        };
        // A line replaces any of the same number at once, so that no length of file can fill the host's memory.
        let mut by_number = BTreeMap::new();
        match subject {
            Subject::Typed(lines) => {
                for (index, typed) in lines.iter().enumerate() {
                    if let Some(stored) = program.tokenize(index, typed) {
                        by_number.insert(stored.number, Entry { index, typed: typed.clone(), stored });
                    }
                }
            }
            Subject::Stored(lines) => {
                for (index, line) in lines.iter().enumerate() {
                    let typed = program.syntax().detokenize(line.number, &line.tokens);
                    by_number.insert(line.number, Entry { index, typed, stored: line.clone() });
                }
            }
        }
        program.entries = by_number.into_values().collect();
        program.store();
        program.statements = statements(&program.vm);
        program
    }

    /// Adds the outline, which all but the trial of the memory need.
    pub fn with_outline(self) -> Self {
        let lines: Vec<_> = self.entries.iter().map(|it| (&it.typed[..], &it.stored.tokens[..])).collect();
        Self { outline: Outline::new::<D>(self.syntax(), &lines), ..self }
    }

    pub fn syntax(&self) -> D::Syntax {
        self.vm.dialect.syntax()
    }

    /// The stored form of the subject's line at `index`. What keeps it from being typed is reported.
    fn tokenize(&mut self, index: usize, typed: &[u8]) -> Option<Line> {
        let longest = D::Syntax::LONGEST_LINE;
        let stored = tokenize_line(self.syntax(), typed);
        if typed.len() > longest {
            let message =
                format!("too long a line: it has {} characters, and {longest} can be typed", typed.len());
            self.reject_line(index, longest..typed.len(), error("line-too-long", message));
        } else if let Err(cause) = &stored {
            let digits = typed.iter().take_while(|byte| byte.is_ascii_digit()).count();
            let end = if D::Syntax::split_line(typed).is_err() { digits } else { typed.len() };
            self.reject_line(index, 0..end, error("refused-line", cause));
        }
        // No dialect stores a line of twice the length, and compiling any such would be slow.
        let stored = stored.ok().filter(|stored| stored.tokens.len() <= 2 * longest);
        self.is_complete &= stored.is_some();
        stored
    }

    /// Counts a line that cannot be typed, and describes it unless there are too many.
    fn reject_line(&mut self, index: usize, columns: Range<usize>, problem: Problem) {
        self.findings.misread += 1;
        if self.problems.len() < MOST_DESCRIBED {
            self.problems.push(problem.at(index + 1, String::new(), columns));
        }
    }

    /// Puts the lines into the machine, or as many as it takes.
    fn store(&mut self) {
        let encoded = |entries: &[Entry]| {
            let mut bytes = Vec::new();
            entries.iter().for_each(|entry| {
                Vm::<D>::encode_line(&mut bytes, entry.stored.number, &entry.stored.tokens)
            });
            bytes
        };
        let (vm, whole) = (&mut self.vm, encoded(&self.entries));
        let room = vm.free_bytes();
        (self.size, self.room) = (whole.len(), room.max(0).cast_unsigned());
        if vm.replace_program(&whole).is_err() {
            let message = format!(
                "too big for the memory: the program takes {} bytes, and {room} are free",
                whole.len()
            );
            self.problems.push(error("out-of-memory", message));
            (self.findings.out_of_memory_at, self.is_complete) = (Some(0), false);
            while !self.entries.is_empty() && vm.replace_program(&encoded(&self.entries)).is_err() {
                self.entries.truncate(self.entries.len() * 7 / 8);
            }
        }
        // A damaged file can hold what the machine takes for the program's end.
        self.entries.truncate(vm.lines().len());
        vm.reset();
    }

    /// The stored bytes of a piece of a line.
    pub fn bytes(&self, line: usize, span: &Range<usize>) -> &[u8] {
        self.entries[line].stored.tokens.get(span.clone()).unwrap_or_default()
    }

    /// Every piece of the outline, with the index of its line.
    pub fn pieces(&self) -> impl Iterator<Item = (usize, &Piece)> {
        self.outline
            .lines
            .iter()
            .enumerate()
            .flat_map(|(line, pieces)| pieces.iter().map(move |it| (line, it)))
    }

    /// The typed bytes of a piece of a line.
    pub fn typed(&self, line: usize, piece: &Piece) -> &[u8] {
        &self.entries[line].typed[piece.columns.clone()]
    }

    /// The mistakes that a line would have if it were typed otherwise, each with [`Self::colons_before`] it.
    ///
    /// `None` if the machine would refuse the line, or if there have been too many trials.
    pub fn try_line(&mut self, line: usize, typed: &[u8]) -> Option<Vec<(Error, usize)>> {
        /// What compiling the line costs, counted in lines moved.
        const COMPILING: usize = 100;
        self.trial_budget = self.trial_budget.checked_sub(self.entries.len() + COMPILING)?;
        let changed = tokenize_line(self.syntax(), typed).ok().filter(|it| !it.tokens.is_empty())?;
        let number = self.entries[line].stored.number;
        self.vm.store_line(number, &changed.tokens).ok()?;
        let left = mistakes::of_line(&mut self.vm, line);
        let left = left.iter().map(|it| (it.error, self.colons_before(line, it.span.start))).collect();
        self.vm.store_line(number, &self.entries[line].stored.tokens).ok()?;
        Some(left)
    }

    /// Whether [`Self::try_line`] may still answer.
    pub fn may_try(&self) -> bool {
        self.trial_budget > 2 * self.entries.len()
    }

    /// How many colons a stored line has before `offset`.
    pub fn colons_before(&self, line: usize, offset: usize) -> usize {
        let tokens = self.vm.walk(Position::start_of(line as u32)).take_while(|it| it.token != Token::End);
        tokens.filter(|it| it.token == b':'.into() && usize::from(it.start.offset) < offset).count()
    }

    /// Whether the keyword stands anywhere in the program.
    pub fn uses(&self, word: Keyword) -> bool {
        self.statements.iter().any(|statement| statement.has(word))
    }

    /// The typed bytes that became a span of stored ones.
    pub fn columns(&mut self, line: usize, span: &Range<usize>) -> Range<usize> {
        let (start, end) = (self.column(line, span.start), self.column(line, span.end));
        let blanks =
            self.entries[line].typed[start..].iter().take_while(|byte| byte.is_ascii_whitespace()).count();
        start + blanks..end.max(start + blanks)
    }

    /// The least that has to be typed of a line for its stored form to begin as it does, up to `offset`.
    fn column(&mut self, line: usize, offset: usize) -> usize {
        let Entry { typed, stored, .. } = &self.entries[line];
        let wanted = &stored.tokens[..offset.min(stored.tokens.len())];
        let first = D::Syntax::split_line(typed).map_or(0, |(_, text)| typed.len() - text.len());
        let lengths: Vec<usize> = (first..typed.len()).collect();
        let falls_short = |&length: &usize| {
            !self.syntax().tokenize(&typed[first..length]).is_ok_and(|tokens| tokens.starts_with(wanted))
        };
        first + lengths.partition_point(falls_short)
    }

    /// Notes something about some typed bytes of a line.
    pub fn report(&mut self, line: usize, columns: Range<usize>, problem: Problem) {
        self.problems.push(problem.at(self.entries[line].index + 1, String::new(), columns));
    }

    /// Notes something about some stored bytes of a line.
    pub fn report_span(&mut self, line: usize, span: &Range<usize>, problem: Problem) {
        let columns = self.columns(line, span);
        self.report(line, columns, problem);
    }
}

/// Cuts the stored program into statements.
fn statements<D: Dialect>(vm: &Vm<D>) -> Vec<Statement> {
    let mut statements = Vec::new();
    let mut tokens = Vec::new();
    for scanned in vm.walk(Position::start_of(0)) {
        if !scanned.token.ends_statement()
            && !matches!(scanned.token, Token::Keyword(Keyword::Then | Keyword::Else))
        {
            tokens.push(SpannedToken {
                token: scanned.token,
                span: scanned.start.offset.into()..scanned.end.offset.into(),
            });
        } else if !tokens.is_empty() {
            statements
                .push(Statement { line: scanned.start.line as usize, tokens: std::mem::take(&mut tokens) });
        }
    }
    statements
}
