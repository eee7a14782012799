//! The headers of WAV, RF64, AIFF and CAF files.
#![no_main]

use std::io::Cursor;

use media::wave::Header;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    for start in [&b""[..], b"RIFF....WAVEfmt ", b"RIFX....WAVEfmt ", b"FORM....AIFFCOMM", b"caff....desc"] {
        let file = [start, input].concat();
        let Some(header) = Header::read(&mut Cursor::new(&file)).unwrap() else { continue };
        let (data, mut samples) = (&file[header.data.start as usize..header.data.end as usize], Vec::new());
        if let Some(encoding) = header.encoding {
            encoding.decode(data, &mut samples);
            assert_eq!(samples.len(), data.len() / encoding.size());
        }
    }
});
