//! The program from outside, as users and their scripts meet it.

mod big_inputs;
mod devices;
mod examples;
mod first_release;
mod host_text;
mod limits;
mod listings;
mod manual;
mod plain;
mod qx10;
mod serial;
mod state;
mod tapes;
mod user;
