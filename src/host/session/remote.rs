//! A client that controls a session from outside, while a front end shows it.

use super::Session;

/// Serves the client, without waiting for it.
pub type Remote = Box<dyn FnMut(&mut Session) -> Served>;

/// What has come of serving a client.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Served {
    Nothing,
    /// It has been told that the debugger has halted the program.
    Halted,
    /// It has let the program go on.
    Resumed,
    /// It wants the session ended, or has gone.
    Ended,
}

impl Session {
    /// Serves the client, if there is one.
    pub fn serve_remote(&mut self) -> Served {
        let Some(mut remote) = self.remote.take() else { return Served::Nothing };
        let served = remote(self);
        self.remote = Some(remote);
        served
    }
}
