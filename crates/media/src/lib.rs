//! Byte formats: tapes, disk images, cartridges, character sets and listings.

pub mod tape;

mod country;
pub use country::Country;
