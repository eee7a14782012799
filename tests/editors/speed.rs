//! How soon a change to a long listing is answered. `--nocapture` shows the figures.

use std::time::{Duration, Instant};

use serde_json::{Value, json};

use crate::client::{Client, URI};

const SIZE: usize = 20 * 1024;
const CHANGES: usize = 9;

fn basic_line(index: usize) -> String {
    let (number, name) = (10 * index + 10, char::from(b'A' + (index % 8) as u8));
    let statements = match index % 4 {
        0 => format!("{name}=INT(RND(0)*{index})+1:PRINT \"ROUND\";{name};\"OF\";{index}"),
        1 => format!("FOR I=1 TO {index}:{name}={name}+I*2:NEXT I"),
        2 => format!("{name}$=MID$(\"ABCDEFGH\",2,3):IF LEN({name}$)>{index} THEN {}", number - 10),
        _ => format!("GOSUB 10:REM THE END OF PART {index}"),
    };
    format!("{number} {statements}\n")
}

fn forth_line(index: usize) -> String {
    let called = if index == 0 { "DUP".to_owned() } else { format!("WORD{}", index - 1) };
    format!(
        ": WORD{index} ( n -- n ) DUP {index} > IF {called} ELSE 3 0 DO I + LOOP THEN ; ( part {index} )\n"
    )
}

/// Each change is a half-typed line. The time is from sending it to having its diagnostics and tokens.
#[test]
fn a_listing_of_20_kb_is_answered_in_50_ms() {
    for language in ["hx20-basic", "qx10-basic", "ptbasic", "basic", "hx20-forth"] {
        let (line, unfinished): (fn(usize) -> String, _) = if language == "hx20-forth" {
            (forth_line, ": LAST-WORD DUPP")
        } else {
            (basic_line, "60000 PRNT (")
        };
        let mut text = String::new();
        while text.len() < SIZE {
            text += &line(text.lines().count());
        }
        let mut client = Client::start(json!({}), Value::Null);
        assert!(client.open(URI, language, &text).iter().all(|it| it["severity"] != 1), "{language}");
        let mut time_change = |count: usize| {
            let start = Instant::now();
            let diagnostics = client.change(json!({ "text": format!("{text}{unfinished}{count}") }));
            client.ask_at("semanticTokens/full", 0, 0).unwrap();
            assert!(diagnostics.iter().any(|it| it["severity"] == 1), "{language}");
            start.elapsed()
        };
        // An unoptimised build is some twenty times slower, so it only shows that the benchmark works.
        let changes = if cfg!(debug_assertions) { 1 } else { CHANGES };
        let mut times: Vec<_> = (0..changes).map(&mut time_change).collect();
        times.sort();
        let median = times[changes / 2];
        println!("{language}: {:.1} ms", median.as_secs_f64() * 1e3);
        assert!(cfg!(debug_assertions) || median < Duration::from_millis(50), "{language}: {median:?}");
    }
}
