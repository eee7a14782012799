//! One file on a tape or in a ROM cartridge.

/// What a file's header says it holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FileKind {
    /// A BASIC program, or a Forth screen.
    Program = 0,
    /// What `PRINT#` wrote.
    Data = 1,
    /// Records of machine code.
    MachineCode = 2,
}

/// A file with the fields of its header.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct TapeFile {
    /// Padded with spaces.
    pub name: [u8; 8],
    /// The type after the dot, padded with spaces.
    pub extension: [u8; 3],
    /// What it holds.
    pub kind: FileKind,
    /// Whether it is text.
    pub ascii: bool,
    /// Whether the motor stops after each block.
    pub long_gaps: bool,
    /// When it was written, as `MMDDYYHHMMSS`.
    pub written: [u8; 12],
    /// The bytes as they were saved: no ESC coding, end mark or padding.
    pub contents: Vec<u8>,
    /// Whether blocks were lost, so that the machine would end its reading with an error.
    pub damaged: bool,
}
