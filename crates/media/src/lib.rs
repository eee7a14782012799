//! Byte formats: tapes, disk images, cartridges, character sets and listings.

pub mod archive;
pub mod cartridge;
pub mod charset;
pub mod cipher;
mod code_table;
pub mod disk;
pub mod kind;
pub mod link;
pub mod listing;
pub mod machine_code;
pub mod records;
pub mod screens;
pub mod tape;
pub mod text;
pub mod tokenized;
pub mod wave;

pub use charset::Country;
pub use code_table::{CodeTable, Region};
