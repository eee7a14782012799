//! Any text, as an editor has it analysed and edited.
#![no_main]

use machines::System;
use machines::analysis::{Analysis, Options, apply};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [choice, place, text @ ..] = input else { return };
    let text = String::from_utf8_lossy(text);
    let mut options = Options::default();
    options.system = System::ALL.get(usize::from(choice % 8)).copied();
    let analysis = Analysis::new(&text, options);
    let tokens = analysis.tokens();
    let mut ranges = tokens.iter().map(|it| &it.range).chain(analysis.diagnostics().iter().map(|it| &it.range));
    assert!(ranges.all(|range| text.get(range.clone()).is_some()));
    assert!(tokens.is_sorted_by(|one, next| one.range.end <= next.range.start));
    let offset = text.len() * usize::from(*place) / 255;
    assert!(text.get(analysis.completions(offset).range).is_some());
    let _ = (analysis.subject_at(offset), analysis.definitions(offset), analysis.symbols());
    for edits in [analysis.rename(offset, "Q"), analysis.renumber(10, 10)].into_iter().flatten() {
        apply(&text, &edits);
    }
});
