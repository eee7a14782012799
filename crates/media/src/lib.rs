//! Byte formats: tapes, disk images, cartridges, character sets and listings.

pub mod cartridge;
pub mod charset;
pub mod cipher;
pub mod records;
pub mod tape;

pub use charset::Country;
