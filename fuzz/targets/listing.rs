//! Listings as people save them. One that is read without remark must survive being written and read again.
#![no_main]

use media::Country;
use media::charset::Charset;
use media::listing::{self, Language, Listing, Target};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&choice, file)) = input.split_first() else { return };
    let country = Country::from_number(choice);
    let (language, charset) = match choice >> 3 & 3 {
        0 => (Language::Basic, Charset::Hx20(country)),
        1 => (Language::Basic, Charset::Qx10(country)),
        2 => (Language::Basic, Charset::Cp437),
        _ => (Language::Forth(|word| ["DUP", ":", ".\"", "("].contains(&word)), Charset::Hx20(country)),
    };
    let read = Listing::read(file, Target { language, charset, any_country: choice & 32 != 0 });
    if read.diagnostics.is_empty() {
        let codes =
            |listing: &Listing| listing.lines.iter().map(|line| line.codes.clone()).collect::<Vec<_>>();
        let text = listing::write(&codes(&read), language, read.charset);
        let again =
            Listing::read(text.as_bytes(), Target { language, charset: read.charset, any_country: false });
        assert_eq!(codes(&again), codes(&read));
    }
});
