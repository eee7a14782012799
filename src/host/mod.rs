//! The host's side of things: files, ports, audio and standard error.

pub mod clash;
pub mod code_file;
pub mod devices;
pub mod diagnostics;
pub mod disk_image;
pub mod file_name;
pub mod files;
pub mod link_server;
pub mod message;
pub mod outputs;
pub mod profile;
pub mod program_file;
pub mod recording;
mod recovery;
pub mod screenshot;
pub mod session;
pub mod sound;
pub mod state_file;
