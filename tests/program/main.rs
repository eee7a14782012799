//! The program from outside, as users and their scripts meet it.

mod any_file;
mod arguments;
mod big_inputs;
mod channels;
mod checking;
mod debugging;
mod devices;
mod disks;
mod examples;
mod first_release;
mod host_text;
mod limits;
// macOS refuses to set the speed of a pseudo-terminal.
#[cfg(target_os = "linux")]
mod link;
mod listings;
mod machine_code;
mod manual;
#[cfg(unix)]
mod outputs;
mod plain;
mod qx10;
mod recorded_saves;
mod serial;
mod serial_delivery;
mod sound_files;
mod state;
mod tapes;
mod user;
