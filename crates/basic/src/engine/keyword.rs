//! Every keyword of every dialect. A dialect's own tables say which it has, and under which tokens.

use std::fmt;

/// Declares the enum and the spellings from one list.
macro_rules! keywords {
    ($($name:ident = $spelling:literal,)*) => {
        /// A keyword, or a sign that some dialect stores as a token. In a name, `Str` stands for `$`.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        pub enum Keyword {
            $($name,)*
        }

        const ALL: &[Keyword] = &[$(Keyword::$name,)*];
        const SPELLINGS: &[&str] = &[$($spelling,)*];
    };
}

keywords! {
    Abs = "ABS", All = "ALL", And = "AND", Asc = "ASC", Atan = "ATAN", Atn = "ATN", AttrStr = "ATTR$",
    Auto = "AUTO", Base = "BASE", Beep = "BEEP", Bit = "BIT", Call = "CALL", Cdbl = "CDBL", Chain = "CHAIN",
    ChrStr = "CHR$", Cint = "CINT", Circle = "CIRCLE", Clear = "CLEAR", Close = "CLOSE", Cls = "CLS",
    Color = "COLOR", Common = "COMMON", Connect = "CONNECT", Cont = "CONT", Copy = "COPY", Cos = "COS",
    Csng = "CSNG", Csrlin = "CSRLIN", Cvd = "CVD", Cvi = "CVI", Cvs = "CVS", Data = "DATA", Date = "DATE",
    DateStr = "DATE$", Day = "DAY", Def = "DEF", Defdbl = "DEFDBL", Deffil = "DEFFIL", Defint = "DEFINT",
    Defsng = "DEFSNG", Defstr = "DEFSTR", Delete = "DELETE", Digits = "DIGITS", Dim = "DIM", Dos = "DOS",
    Dskf = "DSKF", DskiStr = "DSKI$", DskoStr = "DSKO$", Edit = "EDIT", Else = "ELSE", End = "END",
    Eof = "EOF", Eqv = "EQV", Erase = "ERASE", Erl = "ERL", Err = "ERR", Error = "ERROR", Exec = "EXEC",
    Exp = "EXP", Field = "FIELD", Files = "FILES", Filnum = "FILNUM", Fix = "FIX", Fn = "FN", Font = "FONT",
    For = "FOR", Fre = "FRE", Frmat = "FRMAT", Gcls = "GCLS", Gcursor = "GCURSOR", Get = "GET", Go = "GO",
    Gosub = "GOSUB", Goto = "GOTO", HexStr = "HEX$", Hex8Str = "HEX8$", If = "IF", Imp = "IMP",
    InkeyStr = "INKEY$", Inp = "INP", Input = "INPUT", Instr = "INSTR", Int = "INT", Key = "KEY",
    Kill = "KILL", LeftStr = "LEFT$", Len = "LEN", Let = "LET", Line = "LINE", Linput = "LINPUT",
    List = "LIST", Llist = "LLIST", Load = "LOAD", LoadVerify = "LOAD?", Loadm = "LOADM", Loc = "LOC",
    Locate = "LOCATE", Locates = "LOCATES", Lof = "LOF", Log = "LOG", Login = "LOGIN", Lpos = "LPOS",
    Lprint = "LPRINT", Lset = "LSET", Memset = "MEMSET", Merge = "MERGE", MidStr = "MID$", MkdStr = "MKD$",
    MkiStr = "MKI$", MksStr = "MKS$", Mod = "MOD", Mon = "MON", Motor = "MOTOR", Name = "NAME", New = "NEW",
    Next = "NEXT", Not = "NOT", Null = "NULL", OctStr = "OCT$", Off = "OFF", On = "ON", Open = "OPEN",
    Option = "OPTION", Or = "OR", Out = "OUT", Paint = "PAINT", Pcopy = "PCOPY", Peek = "PEEK", Pen = "PEN",
    Pii = "PII", Point = "POINT", Poke = "POKE", Pos = "POS", Preset = "PRESET", Print = "PRINT",
    Pset = "PSET", Put = "PUT", Randomize = "RANDOMIZE", Read = "READ", Rem = "REM", Renum = "RENUM",
    Reset = "RESET", Restore = "RESTORE", Resume = "RESUME", Return = "RETURN", Rex = "REX",
    RightStr = "RIGHT$", Rnd = "RND", Rset = "RSET", Run = "RUN", Save = "SAVE", Savem = "SAVEM",
    Screen = "SCREEN", Scroll = "SCROLL", Set = "SET", Sgn = "SGN", Sin = "SIN", Sound = "SOUND",
    SpaceStr = "SPACE$", Spc = "SPC", SpcParen = "SPC(", Sqr = "SQR", Stat = "STAT", Step = "STEP",
    Stop = "STOP", StopKey = "STOP KEY", StrStr = "STR$", String = "STRING", StringStr = "STRING$",
    StyleStr = "STYLE$", Sub = "SUB", Swap = "SWAP", Sysgen = "SYSGEN", System = "SYSTEM", Tab = "TAB",
    TabParen = "TAB(", Tan = "TAN", Tapcnt = "TAPCNT", Then = "THEN", Time = "TIME", TimeStr = "TIME$",
    Timer = "TIMER", TimesStr = "TIMES$", Title = "TITLE", To = "TO", Troff = "TROFF", Tron = "TRON",
    Using = "USING", Usr = "USR", Val = "VAL", Varptr = "VARPTR", Wait = "WAIT", Wend = "WEND",
    While = "WHILE", Width = "WIDTH", Wind = "WIND", Write = "WRITE", Xor = "XOR", UnclosedQuote = "\"",
    Apostrophe = "'", Star = "*", Plus = "+", Minus = "-", Slash = "/", Less = "<", Equal = "=",
    Greater = ">", Backslash = "\\", Caret = "^",
}

impl Keyword {
    /// The usual spelling, in capitals.
    #[inline]
    pub const fn spelling(self) -> &'static str {
        SPELLINGS[self as usize]
    }

    /// Those of every dialect.
    pub fn all() -> impl Iterator<Item = Self> {
        ALL.iter().copied()
    }

    /// The keyword that is spelt so, in either case.
    pub fn named(text: &[u8]) -> Option<Self> {
        Self::all().find(|word| word.spelling().as_bytes().eq_ignore_ascii_case(text))
    }

    /// The character that it is, if it is an operator sign or the apostrophe.
    pub fn sign(self) -> Option<u8> {
        if let &[sign] = self.spelling().as_bytes() { Some(sign) } else { None }
    }

    /// Whether `text` begins with it, in either case.
    #[inline]
    pub fn is_prefix_of(self, text: &[u8]) -> bool {
        let spelling = self.spelling().as_bytes();
        text.get(..spelling.len()).is_some_and(|start| start.eq_ignore_ascii_case(spelling))
    }

    /// A table written in spellings. It is for constants, where a misspelling stops the build.
    pub const fn table<const N: usize>(spellings: [&str; N]) -> [Self; N] {
        let (mut table, mut index) = ([Self::End; N], 0);
        while index < N {
            table[index] = Self::spelt(spellings[index]);
            index += 1;
        }
        table
    }

    /// As [`Self::table`], where an empty spelling is a gap.
    pub const fn table_with_gaps<const N: usize>(spellings: [&str; N]) -> [Option<Self>; N] {
        let (mut table, mut index) = ([None; N], 0);
        while index < N {
            if !spellings[index].is_empty() {
                table[index] = Some(Self::spelt(spellings[index]));
            }
            index += 1;
        }
        table
    }

    const fn spelt(spelling: &str) -> Self {
        let mut index = 0;
        while index < ALL.len() {
            if SPELLINGS[index].len() == spelling.len() && SPELLINGS[index].eq_ignore_ascii_case(spelling) {
                return ALL[index];
            }
            index += 1;
        }
        panic!("a table holds a word that is no keyword")
    }
}

impl fmt::Display for Keyword {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.spelling())
    }
}
