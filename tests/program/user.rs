//! Somebody with a folder of their own, who calls the program.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::{Duration, Instant};

use tempfile::TempDir;

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_coldstart");
/// Far more than anything here needs in an unoptimised build on a busy host.
pub const PATIENCE: Duration = Duration::from_secs(60);

pub struct User(TempDir);

/// What a finished call gave.
#[derive(Debug)]
pub struct Answer {
    pub status: Option<i32>,
    pub bytes: Vec<u8>,
    pub out: String,
    pub err: String,
}

impl User {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// One who has a file `p.bas`.
    pub fn with_program(text: &str) -> Self {
        let user = Self::new();
        user.write("p.bas", text);
        user
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    /// Calls the program with the words of `arguments`, and waits for its end.
    pub fn call(&self, arguments: &str, input: impl AsRef<[u8]>) -> Answer {
        self.finish(self.command(PROGRAM, arguments.split_whitespace()), input.as_ref())
    }

    /// The same, after some commands to the shell, such as `ulimit`.
    #[cfg(unix)]
    pub fn call_under(&self, preamble: &str, arguments: &str, input: impl AsRef<[u8]>) -> Answer {
        let script = format!("{preamble}; exec \"$0\" {arguments}");
        self.finish(self.command("sh", ["-c", &script, PROGRAM]), input.as_ref())
    }

    /// Starts the program, with its input left open.
    pub fn start(&self, arguments: &str) -> Running {
        let mut child = self.spawn(arguments);
        let (sender, lines) = mpsc::channel();
        let output = BufReader::new(child.stdout.take().unwrap());
        thread::spawn(move || output.lines().map_while(Result::ok).try_for_each(|line| sender.send(line)));
        Running { child, lines }
    }

    pub fn spawn(&self, arguments: &str) -> Child {
        let mut command = self.command(PROGRAM, arguments.split_whitespace());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
    }

    fn command<'a>(&self, program: &str, arguments: impl IntoIterator<Item = &'a str>) -> Command {
        let mut command = Command::new(program);
        command.args(arguments).current_dir(&self.0).env("HOME", self.0.path()).env_remove("XDG_DATA_HOME");
        command
    }

    fn finish(&self, command: Command, input: &[u8]) -> Answer {
        let done =
            assert_cmd::Command::from_std(command).write_stdin(input).timeout(PATIENCE).output().unwrap();
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Answer {
            status: done.status.code(),
            out: text(&done.stdout),
            err: text(&done.stderr),
            bytes: done.stdout,
        }
    }
}

impl Answer {
    /// The output of a call that must have succeeded, without the spaces that end its lines.
    #[track_caller]
    pub fn lines(&self) -> Vec<&str> {
        assert_eq!(self.status, Some(0), "{}", self.err);
        self.out.lines().map(str::trim_end).collect()
    }

    /// Asserts the status, and that standard error mentions each of `words`.
    #[track_caller]
    pub fn assert_complaint(&self, status: i32, words: &[&str]) {
        assert!(self.status == Some(status) && words.iter().all(|word| self.err.contains(word)), "{self:?}");
    }
}

/// A call that is still going on. Dropping it kills it without warning.
pub struct Running {
    pub child: Child,
    lines: Receiver<String>,
}

impl Running {
    pub fn send(&mut self, text: &str) {
        self.child.stdin.as_mut().unwrap().write_all(text.as_bytes()).unwrap();
    }

    pub fn next_line(&mut self) -> String {
        self.lines.recv_timeout(PATIENCE).unwrap().trim_end().to_owned()
    }

    /// Waits for its end, with its input still open.
    pub fn status(&mut self) -> Option<i32> {
        eventually(|| self.child.try_wait().unwrap()).code()
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

#[track_caller]
pub fn eventually<T>(mut look: impl FnMut() -> Option<T>) -> T {
    let end = Instant::now() + PATIENCE;
    loop {
        match look() {
            Some(found) => return found,
            None => assert!(Instant::now() < end, "waited in vain"),
        }
        thread::sleep(Duration::from_millis(5));
    }
}
