//! The files that a Forth source includes, and the limits on them.

use super::super::reader::LINE_LIMIT;
use super::super::{Document, SIZE_LIMIT};

/// How deep included files may include others.
pub const INCLUDE_DEPTH: usize = 16;
/// How many times a source and its files may use `INCLUDE`. Together those files have a listing's limits.
pub const INCLUDED_FILES: usize = 256;

/// Gives the contents of a file, or says why not. The path has `/` between its parts, and lies below the source's folder.
pub type ReadFile<'a> = &'a dyn Fn(&str) -> Result<Vec<u8>, String>;

/// A file that has been read.
pub struct Included {
    pub path: String,
    pub document: Document,
}

pub struct Includes<'a> {
    read_file: Option<ReadFile<'a>>,
    /// The files that are being read, the innermost last.
    open: Vec<String>,
    /// All that have been asked for.
    pub paths: Vec<String>,
    size: usize,
    lines: usize,
}

impl<'a> Includes<'a> {
    pub fn new(read_file: Option<ReadFile<'a>>) -> Self {
        Self { read_file, open: Vec::new(), paths: Vec::new(), size: 0, lines: 0 }
    }

    /// The path and contents of the file that the innermost one names. [`Self::leave`] must follow.
    pub fn enter(&mut self, name: &str) -> Result<(String, Vec<u8>), String> {
        let read_file = self.read_file.ok_or("this source has no folder to take it from")?;
        let path = self.resolve(name)?;
        if self.open.contains(&path) {
            return Err("it would include itself".to_owned());
        }
        if self.open.len() == INCLUDE_DEPTH {
            return Err(format!("files may include each other {INCLUDE_DEPTH} deep"));
        }
        if self.paths.len() == INCLUDED_FILES {
            return Err(format!("a source may include {INCLUDED_FILES} files"));
        }
        let too_large =
            || format!("the included files may have {} MB and {LINE_LIMIT} lines together", SIZE_LIMIT >> 20);
        if self.size > SIZE_LIMIT || self.lines > LINE_LIMIT {
            return Err(too_large());
        }
        self.paths.push(path.clone());
        let contents = read_file(&path)?;
        self.size += contents.len();
        let count = |end: u8| contents.iter().filter(|&&byte| byte == end).count();
        self.lines += count(b'\n').max(count(b'\r'));
        if self.size > SIZE_LIMIT || self.lines > LINE_LIMIT {
            return Err(too_large());
        }
        self.open.push(path.clone());
        Ok((path, contents))
    }

    pub fn leave(&mut self) {
        self.open.pop();
    }

    /// A name counts from the folder of the file that has it.
    fn resolve(&self, name: &str) -> Result<String, &'static str> {
        const OUTSIDE: &str = "only files below the source's folder can be included";
        if name.is_empty() {
            return Err("the name of a file must follow");
        }
        if name.starts_with(['/', '\\']) || name.contains(':') {
            return Err(OUTSIDE);
        }
        let mut parts: Vec<&str> = self.open.last().map(|path| path.split('/').collect()).unwrap_or_default();
        parts.pop();
        for part in name.split(['/', '\\']) {
            match part {
                "" | "." => {}
                ".." => _ = parts.pop().ok_or(OUTSIDE)?,
                _ => parts.push(part),
            }
        }
        Ok(parts.join("/"))
    }
}
