//! The part that every dialect shares. It imports nothing from the rest of the crate.
//!
//! The tokenized program, the variables and the strings live in the machine's RAM (`memory`). A line is compiled
//! when first reached (`compile`) into typed instructions (`code`) that are only a cache of that RAM, and a
//! resumable loop executes them (`run`).

mod code;
mod compile;
mod debug;
mod dialect;
mod error;
mod items;
mod keyword;
mod listing;
mod memory;
mod rules;
mod run;
mod scan;
mod statement_spans;
mod syntax;
mod template;
mod token;
pub(crate) mod user_functions;
mod vm;
mod work;

pub(crate) use code::{Action, IntegerOperator, Op, Position, Relation, TextOp};
pub(crate) use compile::{
    ArgType, Argument, Compiled, Compiler, Expr, Mistake, Node, Parse, Target, Ty, Unary,
};
pub(crate) use debug::Inspect;
pub(crate) use dialect::{
    Announcement, Channel, Devices, Dialect, Grammar, Numbers, PrintItem, Prompt, RealOf, Reply, Spacing,
    Storage,
};
pub(crate) use error::{Error, Interrupt, RunResult, Wait};
pub(crate) use items::{DataCursor, Field, Item, Source};
pub(crate) use keyword::Keyword;
pub use listing::LoadError;
pub(crate) use memory::{Address, Layout, Name, Pointer, Text};
pub(crate) use rules::{Handlers, Logic, Loops, Parameters, Reserves, Rules, StackUse};
pub(crate) use run::{Bounds, FrameKind, Loop};
pub(crate) use scan::end_of_data;
pub(crate) use statement_spans::{stored_spans, typed_span};
pub(crate) use syntax::Syntax;
pub(crate) use token::{Lexeme, Token, Type};
pub(crate) use vm::Vm;
pub(crate) use work::{JumpEnd, Work};

#[cfg(test)]
mod tests {
    use std::fs;
    use std::path::Path;

    /// The lines under `path` that name a module of this crate other than the engine.
    fn outside_imports(path: &Path) -> Vec<String> {
        if path.is_dir() {
            let entries = fs::read_dir(path).unwrap();
            return entries.flat_map(|entry| outside_imports(&entry.unwrap().path())).collect();
        }
        let source = fs::read_to_string(path).unwrap();
        let code = source.split("#[cfg(test)]").next().unwrap();
        let reaches_out = |line: &&str| {
            line.contains("super::super")
                || line.split("crate::").skip(1).any(|rest| !rest.starts_with("engine"))
        };
        code.lines().filter(reaches_out).map(|line| format!("{}: {line}", path.display())).collect()
    }

    #[test]
    fn the_engine_imports_nothing_above_it() {
        let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
        assert_eq!(outside_imports(&source.join("engine")), Vec::<String>::new());
        assert!(
            !outside_imports(&source.join("qx10")).is_empty(),
            "the search finds such lines where they are"
        );
    }
}
