//! Showing the display that is served to a real HX-20.

use std::collections::VecDeque;
use std::io::{self, IsTerminal, Write};
use std::time::Duration;

use anyhow::Result;
use frontend::{Ending, harmless};
use hardware::hx20::DisplayView;

use super::Front;
use super::signals::Signals;
use crate::host::link_server::{LinkServer, Message};
use crate::host::message::{say, tell};

/// How long the link is served between two looks at the screen and the keyboard.
const FRAME: Duration = Duration::from_millis(40);
const MESSAGES_KEPT: usize = 200;
/// What stands in the place of a display that the HX-20 has turned off.
pub const DISPLAY_IS_OFF: &str = "SCREEN 1 on the HX-20 puts its text here";

impl Front {
    /// Serves the link and shows the display until the user leaves.
    pub fn show_served(self, server: &mut LinkServer) -> Result<Ending> {
        match self {
            #[cfg(feature = "window")]
            Self::Window => super::window::served::show(Served::new(server, false)?),
            #[cfg(not(feature = "window"))]
            Self::Window => {
                anyhow::bail!("this build has no window (leave out --window to use the terminal)")
            }
            #[cfg(feature = "terminal")]
            Self::Terminal => super::terminal::served::show(Served::new(server, io::stderr().is_terminal())?),
            _ => show_plain(server),
        }
    }
}

fn print(message: &Message) {
    match message {
        Message::Notice(notice) => tell(notice),
        Message::Trace(line) => say(line),
    }
}

/// The display's text goes to standard output. If nobody reads that, the disks are still served.
fn show_plain(server: &mut LinkServer) -> Result<Ending> {
    let signals = Signals::catch()?;
    while !signals.must_end() && !signals.take_interrupt() {
        let activity = server.serve_for(FRAME);
        activity.messages.iter().for_each(print);
        let _ = io::stdout().write_all(activity.text.as_bytes()).and_then(|()| io::stdout().flush());
    }
    Ok(Ending::Interrupted)
}

/// A server that a person is watching.
pub struct Served<'a> {
    pub server: &'a mut LinkServer,
    pub view: DisplayView,
    /// The latest messages, oldest first.
    pub messages: VecDeque<Message>,
    /// Whether standard error would write over the display. The notices are then printed at the end.
    fills_stderr: bool,
    signals: Signals,
}

impl<'a> Served<'a> {
    fn new(server: &'a mut LinkServer, fills_stderr: bool) -> Result<Self> {
        let (view, signals) = (server.view(), Signals::catch_all()?);
        Ok(Self { server, view, messages: VecDeque::new(), fills_stderr, signals })
    }

    pub fn is_interrupted(&self) -> bool {
        self.signals.must_end() || self.signals.take_interrupt()
    }

    /// Serves the link for a moment, and says whether there is something new to draw.
    pub fn advance(&mut self) -> bool {
        let activity = self.server.serve_for(FRAME);
        if activity.display_changed {
            self.view = self.server.view();
        }
        if !self.fills_stderr {
            activity.messages.iter().for_each(print);
        }
        let has_news = activity.display_changed || !activity.messages.is_empty();
        self.messages.extend(activity.messages);
        self.messages.drain(..self.messages.len().saturating_sub(MESSAGES_KEPT));
        has_news
    }

    /// The port, as a status line names it.
    pub fn status(&self) -> String {
        harmless(&self.server.status())
    }

    /// Once the terminal is free again, prints the notices that could only be shown on it.
    pub fn repeat_notices(&self) {
        if self.fills_stderr {
            self.messages.iter().filter(|message| matches!(message, Message::Notice(_))).for_each(print);
        }
    }
}
