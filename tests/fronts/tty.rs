//! The program on a pseudo-terminal, with a terminal emulator reading its screen.

use std::fs;
use std::io::{Read, Write};
use std::path::PathBuf;
use std::process::{Child, ExitStatus};
use std::sync::{Arc, Mutex};
use std::thread;

use pty_process::Size;
use pty_process::blocking::{Command, Pty};
use rustix::process::{Pid, Signal};
use rustix::termios::{LocalModes, tcgetattr};
use tempfile::TempDir;

use crate::{PROGRAM, eventually};

pub struct Tty {
    pty: Arc<Pty>,
    parser: Arc<Mutex<vt100::Parser>>,
    pub child: Child,
    folder: Arc<TempDir>,
}

impl Tty {
    /// Starts the program on 80 × 24, in a home folder that holds only `listing`, as `P.BAS`.
    pub fn start(arguments: &[&str], listing: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("P.BAS"), listing).unwrap();
        Self::start_in(Arc::new(folder), &[arguments, &["--mute"]].concat())
    }

    /// Starts it once more, in the same folder.
    pub fn again(&self, arguments: &[&str]) -> Self {
        Self::start_in(Arc::clone(&self.folder), &[arguments, &["--mute"]].concat())
    }

    /// Starts a command that switches no machine on.
    pub fn command(arguments: &[&str]) -> Self {
        Self::start_in(Arc::new(tempfile::tempdir().unwrap()), arguments)
    }

    fn start_in(folder: Arc<TempDir>, arguments: &[&str]) -> Self {
        let (pty, pts) = pty_process::blocking::open().unwrap();
        pty.resize(Size::new(24, 80)).unwrap();
        let command = Command::new(PROGRAM).args(arguments).current_dir(folder.path());
        let child = command
            .env("HOME", folder.path())
            .env_remove("XDG_DATA_HOME")
            .env("TERM", "xterm-256color")
            .env("COLORTERM", "truecolor")
            .env_remove("NO_COLOR")
            .spawn(pts)
            .unwrap();
        let (pty, parser) = (Arc::new(pty), Arc::new(Mutex::new(vt100::Parser::new(24, 80, 0))));
        let (source, sink) = (Arc::clone(&pty), Arc::clone(&parser));
        thread::spawn(move || {
            let mut buffer = [0; 1 << 14];
            while let Ok(count @ 1..) = (&*source).read(&mut buffer) {
                sink.lock().unwrap().process(&buffer[..count]);
            }
        });
        Self { pty, parser, child, folder }
    }

    /// The same, once the machine is shown.
    pub fn at_prompt(arguments: &[&str], listing: &str) -> Self {
        let tty = Self::start(arguments, listing);
        tty.expect("Ctrl+Q quit");
        tty
    }

    pub fn file(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn send(&self, keys: &str) {
        (&*self.pty).write_all(keys.as_bytes()).unwrap();
    }

    pub fn resize(&self, columns: u16, rows: u16) {
        self.parser.lock().unwrap().screen_mut().set_size(rows, columns);
        self.pty.resize(Size::new(rows, columns)).unwrap();
    }

    pub fn signal(&self, signal: Signal) {
        rustix::process::kill_process(Pid::from_child(&self.child), signal).unwrap();
    }

    pub fn screen(&self) -> vt100::Screen {
        self.parser.lock().unwrap().screen().clone()
    }

    /// Waits until the screen satisfies `test`.
    #[track_caller]
    pub fn until(&self, what: &str, test: impl Fn(&vt100::Screen) -> bool) {
        let seen = eventually(|| test(self.parser.lock().unwrap().screen()).then_some(()));
        assert!(seen.is_some(), "never saw {what}:\n{}", lines(&self.screen()).join("\n"));
    }

    #[track_caller]
    pub fn expect(&self, text: &str) {
        self.until(text, |screen| shows(screen, text));
    }

    #[track_caller]
    pub fn expect_no(&self, text: &str) {
        self.until(&format!("the end of {text}"), |screen| !shows(screen, text));
    }

    /// Waits for the exit, and checks that the terminal is as it was found.
    #[track_caller]
    pub fn exit(&mut self) -> ExitStatus {
        let status = eventually(|| self.child.try_wait().unwrap()).expect("the program ends");
        self.until("the terminal restored", |screen| {
            !screen.alternate_screen() && !screen.hide_cursor() && !screen.bracketed_paste()
        });
        assert!(tcgetattr(&*self.pty).unwrap().local_modes.contains(LocalModes::ICANON | LocalModes::ECHO));
        status
    }
}

impl Drop for Tty {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

pub fn lines(screen: &vt100::Screen) -> Vec<String> {
    screen.rows(0, screen.size().1).collect()
}

fn shows(screen: &vt100::Screen, text: &str) -> bool {
    lines(screen).iter().any(|line| line.contains(text))
}
