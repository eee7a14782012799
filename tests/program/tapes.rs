//! The `tape` command, and recordings as devices and programs.

use std::io::Cursor;

use hound::{SampleFormat, WavReader, WavSpec, WavWriter};
use media::records;
use media::tape::{self, TapeFile};

use crate::user::User;

const RATE: u32 = 11_025;

fn file(name: &str, contents: impl AsRef<[u8]>) -> TapeFile {
    TapeFile::from_contents(name.as_bytes(), contents.as_ref().to_vec(), *b"040583060708")
}

/// With short gaps and leaders, which is quicker to test.
fn bits(file: &TapeFile) -> Vec<bool> {
    let bits = tape::bits(&tape::blocks(file), false);
    bits[4800..bits.len() - 4800].to_vec()
}

fn wav(bits: Vec<bool>, channels: u16, bits_per_sample: u16, sample_format: SampleFormat) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    let spec = WavSpec { channels, sample_rate: RATE, bits_per_sample, sample_format };
    let mut writer = WavWriter::new(&mut bytes, spec).unwrap();
    for sample in tape::square_wave(bits, RATE)
        .flat_map(|sample| (1..=channels).map(move |it| sample * i16::from(it == channels)))
    {
        match sample_format {
            SampleFormat::Float => writer.write_sample(f32::from(sample) / 32_768.0).unwrap(),
            SampleFormat::Int => {
                writer.write_sample(i32::from(sample) << 16 >> (32 - bits_per_sample)).unwrap()
            }
        }
    }
    writer.finalize().unwrap();
    bytes.into_inner()
}

fn with_tape(files: &[TapeFile]) -> User {
    let user = User::new();
    user.write("t.wav", wav(files.iter().flat_map(bits).collect(), 1, 8, SampleFormat::Int));
    user
}

#[test]
fn create_then_extract_returns_every_kind_of_file() {
    let user = User::new();
    let files = [
        ("TOKENS", b"\xFF\x00\x08\x0A\x52\x00\x1B\x80\x00\x00\x00".to_vec()),
        ("TEXT.BAS", b"10 PRINT 1\n".to_vec()),
        ("CODE.BIN", records::encode(0x0A40, &[0x39], 0x0A40, records::TAPE_RECORD)),
        ("ANY.DAT", b"\x1B\x1A\0\n\r".to_vec()),
    ];
    files.iter().for_each(|(name, contents)| user.write(name, contents));
    user.call("tape create t.wav TOKENS TEXT.BAS CODE.BIN ANY.DAT", "").lines();
    let report = user.call("tape extract t.wav --to out", "").lines().join("\n");
    assert!(
        ["tokenized program", "ASCII program", "machine code", "data"]
            .iter()
            .all(|kind| report.contains(kind)),
        "{report}"
    );
    files.iter().for_each(|(name, contents)| assert_eq!(&user.read(&format!("out/{name}")), contents));
    assert_eq!(user.read("out/TOKENS.txt"), b"27 END\n");
    user.call("tape create t.wav TOKENS", "").assert_complaint(2, &["t.wav exists", "--force"]);
}

#[test]
fn any_depth_and_channel_is_read_and_saved_to_without_loss() {
    for (channels, depth, format) in
        [(1, 8, SampleFormat::Int), (2, 24, SampleFormat::Int), (3, 32, SampleFormat::Float)]
    {
        let user = User::new();
        let mut old = wav(bits(&file("OLD", "\r10 PRINT \"OLD\"\r")), channels, depth, format);
        let samples = WavReader::new(old.as_slice()).unwrap().into_inner().to_vec();
        old.resize(old.len().next_multiple_of(2), 0);
        old.extend(b"note\x02\0\0\0hi");
        let size = old.len() as u32 - 8;
        old[4..8].copy_from_slice(&size.to_le_bytes());
        user.write("t.wav", &old);
        user.call("hx20 --cas1 t.wav", "10 PRINT \"NEW\"\nSAVE \"CAS1:NEW\"\n").lines();
        let new = user.read("t.wav");
        assert!(
            WavReader::new(new.as_slice()).unwrap().into_inner().starts_with(&samples)
                && new.ends_with(b"hi")
        );
        let typed = "RUN \"OLD\"\nRUN \"NEW\"\n";
        let output = user.call("hx20 --cas0 t.wav", typed).out;
        assert!(output.contains("\nOLD\n") && output.contains("\nNEW\n"), "{output}");
    }
}

#[test]
fn a_program_on_a_recording_runs_and_finds_the_files_behind_it() {
    let user = with_tape(&[
        file("GAME", "10 OPEN \"I\",1,\"SCORES\":INPUT#1,A$:PRINT A$\r"),
        file("SCORES", "TOP\r"),
    ]);
    assert_eq!(user.call("run t.wav", "").lines(), ["TOP"]);
    let screen = |number, text: &str| TapeFile::from_forth_screen(number, text.as_bytes(), [b'0'; 12]);
    assert_eq!(
        with_tape(&[screen(7, "6 -->"), screen(8, "7 * .")]).call("run t.wav", "").lines().last(),
        Some(&"42")
    );
}

#[test]
fn names_from_a_tape_are_made_safe_and_nothing_is_overwritten_unasked() {
    let hostile = TapeFile { name: *b"../\x1B[2J ", ..file("", "1\r") };
    let user = with_tape(&[hostile, file("TWIN", "2\r"), file("twin", "3\r")]);
    user.write("out/TWIN", "MINE");
    user.call("tape extract t.wav --to out", "").assert_complaint(2, &["TWIN exists", "--force"]);
    assert_eq!((user.read("out/TWIN"), user.path("out").read_dir().unwrap().count()), (b"MINE".into(), 1));
    assert!(!user.call("tape extract t.wav --to out --force", "").lines().concat().contains('\x1B'));
    assert_eq!(
        ["_.___[2J", "TWIN", "twin~2"].map(|name| user.read(&format!("out/{name}"))),
        [b"1\r", b"2\r", b"3\r"]
    );
}

#[test]
fn a_damaged_file_is_kept_and_marked_and_fails_the_command() {
    let text: String = (1..60).map(|number| format!("{number} PRINT {number}\n")).collect();
    let user = User::with_program(&text);
    user.call("convert p.bas p.tok", "").lines();
    let mut blocks = tape::blocks(&file("P", user.read("p.tok")));
    blocks.remove(2);
    user.write("t.wav", wav(tape::bits(&blocks, false), 1, 8, SampleFormat::Int));
    let answer = user.call("tape extract t.wav", "");
    answer.assert_complaint(1, &["P is damaged"]);
    assert!(answer.out.contains("4 good, 1 lost (2): DAMAGED"), "{}", answer.out);
    let salvaged = String::from_utf8(user.read("P.damaged.txt")).unwrap();
    assert!(
        salvaged.starts_with("1 PRINT 1\n")
            && salvaged.ends_with("59 PRINT 59\n")
            && !user.path("P").exists()
    );
    let others: Vec<_> =
        salvaged.lines().filter(|line| !text.lines().any(|original| original == *line)).collect();
    assert!(matches!(others[..], [mark] if mark.starts_with("[gap: block 2 is lost")), "{salvaged}");
    user.call("run t.wav", "").assert_complaint(2, &["t.wav", "P is damaged"]);
    assert!(user.call("hx20 --cas0 t.wav", "LOAD \"P\"\n").out.contains("IO Error"));
}

#[test]
fn what_is_no_tape_is_refused_by_name() {
    let user = with_tape(&[]);
    user.call("tape list t.wav", "").assert_complaint(1, &["t.wav", "no HX-20 file"]);
    user.write("text.wav", "not sound at all");
    user.call("tape list text.wav", "").assert_complaint(2, &["text.wav", "not a WAV"]);
    user.call("tape create text.mp3 text.wav", "").assert_complaint(2, &["text.mp3", ".wav"]);
}

#[test]
fn a_recording_whose_header_was_never_finished_is_read() {
    let user = with_tape(&[file("A", "10 PRINT 1\r")]);
    let mut unfinished = user.read("t.wav");
    [4, 40].into_iter().for_each(|at| unfinished[at..at + 4].fill(0));
    user.write("t.wav", unfinished);
    assert_eq!(user.call("run t.wav", "").lines(), [" 1"]);
}

#[test]
fn flac_and_mp3_are_read_but_not_saved_to() {
    let user = User::new();
    user.write("t.flac", include_bytes!("recordings/hello.flac"));
    user.write("t.mp3", include_bytes!("recordings/hello.mp3"));
    for name in ["t.flac", "t.mp3"] {
        let before = user.read(name);
        assert_eq!(user.call(&format!("run {name}"), "").lines(), ["HELLO"]);
        user.call(&format!("hx20 --cas0 {name}"), "10 END\nSAVE \"A\"\n").assert_complaint(0, &[name, "WAV"]);
        assert_eq!(user.read(name), before);
    }
}
