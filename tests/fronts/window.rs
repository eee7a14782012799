//! The window front end, on an X server of its own.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};

use tempfile::TempDir;

use crate::{PROGRAM, eventually};

/// A process that does not outlive its test.
struct Running(Child);

impl Drop for Running {
    /// SIGTERM, so that an X server removes its socket.
    fn drop(&mut self) {
        if let Ok(None) = self.0.try_wait() {
            let _ = rustix::process::kill_process(
                rustix::process::Pid::from_child(&self.0),
                rustix::process::Signal::TERM,
            );
            let _ = self.0.wait();
        }
    }
}

struct Desktop {
    program: Running,
    _server: Running,
    display: String,
    window: String,
    folder: TempDir,
}

impl Desktop {
    /// Opens the window of a system, or says that the test is skipped.
    fn open(system: &str, screen: &str, density: &str) -> Option<Self> {
        let is_missing = |tool: &&str| Command::new(tool).arg("-help").output().is_err();
        if let Some(tool) = ["Xvfb", "xdotool"].into_iter().find(is_missing) {
            assert!(std::env::var("CI").as_deref() != Ok("true"), "{tool} is not installed");
            // Written past the test runner, which would swallow a print.
            let _ = writeln!(std::io::stderr(), "skipped: a window test needs {tool}");
            return None;
        }
        let mut server = Command::new("Xvfb");
        server.args(["-displayfd", "1", "-nolisten", "tcp", "-noreset", "-screen", "0", screen]);
        let mut server = Running(server.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap());
        let number =
            BufReader::new(server.0.stdout.take().unwrap()).lines().next().expect("Xvfb starts").unwrap();
        let (display, folder) = (format!(":{number}"), tempfile::tempdir().unwrap());
        let mut program = Command::new(PROGRAM);
        program.args([
            system,
            "--window",
            "--no-state",
            "--mute",
            "--speed",
            "max",
            "--printer",
            "paper.txt",
        ]);
        program.env("DISPLAY", &display).env("WINIT_X11_SCALE_FACTOR", density).env_remove("WAYLAND_DISPLAY");
        program.env("HOME", folder.path()).env_remove("XDG_DATA_HOME");
        let program = Running(program.current_dir(&folder).spawn().unwrap());
        let mut desktop = Self { program, _server: server, display, window: String::new(), folder };
        let search = || {
            Some(desktop.xdotool(&["search", "--onlyvisible", "--name", "coldstart"]))
                .filter(|id| !id.is_empty())
        };
        desktop.window = eventually(search).expect("a window opens");
        desktop.xdotool(&["windowfocus", "--sync", &desktop.window]);
        Some(desktop)
    }

    fn xdotool(&self, arguments: &[&str]) -> String {
        let output = Command::new("xdotool").args(arguments).env("DISPLAY", &self.display).output().unwrap();
        String::from_utf8(output.stdout).unwrap().trim().to_owned()
    }

    fn enter(&self, line: &str) {
        self.xdotool(&["type", "--delay", "2", line]);
        self.xdotool(&["key", "Return"]);
    }

    #[track_caller]
    fn expect_printed(&self, text: &str) {
        let paper = || fs::read_to_string(self.folder.path().join("paper.txt")).unwrap_or_default();
        assert!(eventually(|| paper().contains(text).then_some(())).is_some(), "no {text} in {:?}", paper());
    }

    /// The window by its own screenshot key: its width, and its pixels.
    fn screenshot(&self) -> (usize, Vec<[u8; 3]>) {
        self.xdotool(&["key", "ctrl+o"]);
        let path = self.folder.path().join("coldstart-1.png");
        let file = eventually(|| File::open(&path).ok()).expect("a screenshot");
        fs::remove_file(path).unwrap();
        let mut reader = png::Decoder::new(BufReader::new(file)).read_info().unwrap();
        let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
        let frame = reader.next_frame(&mut bytes).unwrap();
        (frame.width as usize, bytes.as_chunks().0.to_vec())
    }

    /// Quits, and gives up the program if asked.
    fn quit(mut self) {
        self.xdotool(&["key", "ctrl+q", "n"]);
        assert!(eventually(|| self.program.0.try_wait().unwrap()).expect("the program ends").success());
    }
}

#[test]
fn a_program_is_typed_edited_run_and_broken() {
    let Some(desktop) = Desktop::open("hx20", "1280x800x24", "1") else { return };
    desktop.enter("10 LPRINT 6*8");
    desktop.xdotool(&[&["key", "Up"][..], &["Right"; 12], &["7", "Return"]].concat());
    desktop.enter("20 N=N+1:GOTO 20");
    // The key PF5, which types RUN.
    desktop.xdotool(&["mousemove", "--window", &desktop.window, "950", "495", "click", "1"]);
    desktop.expect_printed(" 42");
    desktop.xdotool(&["key", "ctrl+c"]);
    desktop.enter("IF N>0 THEN LPRINT \"BROKEN\"");
    desktop.expect_printed("BROKEN");
    desktop.quit();
}

#[test]
fn a_key_stays_down_until_it_is_released() {
    let Some(desktop) = Desktop::open("hx20", "1280x800x24", "1") else { return };
    desktop.enter("10 POKE 126,128:POKE 32,247:LPRINT 1");
    desktop.enter("20 IF PEEK(34)<>249 THEN 20 ELSE LPRINT \"BOTH\"");
    desktop.enter("30 IF PEEK(34)<>253 THEN 30 ELSE LPRINT \"ONE\"");
    desktop.enter("RUN");
    desktop.expect_printed(" 1");
    desktop.xdotool(&["keydown", "i", "sleep", "0.3", "keydown", "j"]);
    desktop.expect_printed("BOTH");
    desktop.xdotool(&["keyup", "j"]);
    desktop.expect_printed("ONE");
    desktop.quit();
}

#[test]
fn a_machine_pixel_is_a_whole_number_of_host_pixels_at_any_density() {
    let Some(desktop) = Desktop::open("qx10", "2200x1700x24", "1.4") else { return };
    desktop.enter("PSET(321,390):LPRINT \"DONE\"");
    desktop.expect_printed("DONE");
    let (width, pixels) = desktop.screenshot();
    let (left, top) = ((width - 3 * 640) / 2, (pixels.len() / width - 54 - 3 * 400) / 2);
    let (x, y) = (left + 3 * 321, top + 3 * 390);
    let unlit = pixels[y * width + x - 9];
    for (row, column) in (y - 2..y + 5).flat_map(|row| (x - 2..x + 5).map(move |column| (row, column))) {
        let inside = (y..y + 3).contains(&row) && (x..x + 3).contains(&column);
        assert_eq!(pixels[row * width + column] != unlit, inside, "at {column}, {row}");
    }
    desktop.quit();
}

#[test]
fn no_size_is_too_small() {
    for system in ["hx20", "ptbasic"] {
        let Some(desktop) = Desktop::open(system, "1280x800x24", "1") else { return };
        for (width, height) in [("1", "1"), ("40", "700"), ("900", "20"), ("300", "150")] {
            desktop.xdotool(&["windowsize", "--sync", &desktop.window, width, height]);
            desktop.xdotool(&["key", "ctrl+g"]);
            let (drawn, _) = desktop.screenshot();
            assert_eq!(drawn.to_string(), width);
        }
        desktop.quit();
    }
}

#[test]
fn without_a_display_the_message_points_to_the_terminal() {
    let mut program = Command::new(PROGRAM);
    program.args(["hx20", "--window", "--no-state"]).env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY");
    let output = program.output().unwrap();
    let message = String::from_utf8(output.stderr).unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(message.contains("there is no display") && message.contains("use the terminal"), "{message}");
}
