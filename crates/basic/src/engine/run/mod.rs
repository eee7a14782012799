//! Running: the command level, the dispatch loop, the stack of frames, errors and output.

mod command;
mod dispatch;
mod flow;
mod inner;
mod operations;
mod output;
mod trap;

pub use command::{Auto, Mode};
pub use flow::{Bounds, Continuation, Frame, FrameKind, Loop};
pub use trap::{StoppedAt, Trap};
