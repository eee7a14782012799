//! A Forth source and the files that it includes. Form feeds part the files, whose names are their numbers.
#![no_main]

use machines::{Ram, ReadOptions, Source, System};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let files: Vec<&[u8]> = input.split(|&byte| byte == 0x0C).collect();
    let read_file = |path: &str| {
        assert!(!path.starts_with('/') && path.split('/').all(|part| part != ".."));
        let file = path.parse().ok().and_then(|number: usize| files.get(number));
        file.map(|file| file.to_vec()).ok_or(String::new())
    };
    let mut options = ReadOptions::default();
    options.system = Some(System::Forth);
    let source = Source::read_with(files[0], &options, Some(&read_file));
    let _ = (source.find_problems(Ram::Standard, false), source.text());
});
