//! A program file in any form, as `run`, `check` and `convert` treat it.
#![no_main]

use machines::{Source, System, SourceOptions};
use media::listing::Severity;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&choice, file)) = input.split_first() else { return };
    let system = System::ALL.get(usize::from(choice % 8)).copied();
    let source = Source::read(file, SourceOptions { system, country: None });
    let disk_basic = source.needs_disk_basic();
    let _ = source.check(source.ram_needed(disk_basic), disk_basic);
    let _ = source.text();
    if source.diagnostics.iter().all(|diagnostic| diagnostic.severity != Severity::Error) {
        let _ = (
            source.lines_that_text_changes(),
            source.ascii(),
            source.binary(),
            source.program(),
        );
    }
});
