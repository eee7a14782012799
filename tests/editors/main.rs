//! The language server, as editors meet it.

mod client;
mod neovim;
mod protocol;
mod speed;
