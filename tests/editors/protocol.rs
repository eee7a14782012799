//! What the specification asks of a server, and what an ordinary session never shows.

use serde_json::{Value, json};

use crate::client::{Client, URI};

fn codes(diagnostics: Vec<Value>) -> Vec<String> {
    diagnostics.iter().map(|it| it["code"].as_str().unwrap().to_owned()).collect()
}

#[test]
fn requests_are_refused_before_initialize_and_after_shutdown() {
    let mut client = Client::spawn();
    assert_eq!(client.ask_at("hover", 0, 0), Err(-32002));
    let started = client.ask("initialize", json!({ "capabilities": {} })).unwrap();
    assert_eq!(
        started["capabilities"]["renameProvider"], true,
        "options are only for a client that prepares"
    );
    assert_eq!(client.ask("initialize", json!({})), Err(-32600));
    assert_eq!(client.ask("$/unknown", json!({})), Err(-32601));
    assert_eq!(client.ask("textDocument/hover", json!({})), Err(-32602));
    assert_eq!(client.ask("shutdown", Value::Null), Ok(Value::Null));
    assert_eq!(client.ask_at("hover", 0, 0), Err(-32600));
    assert_eq!(client.exit(), Some(0));
    assert_eq!(Client::start(json!({}), Value::Null).exit(), Some(1));
}

#[test]
fn malformed_messages_and_text_do_not_end_the_server() {
    let mut client = Client::start(json!({}), Value::Null);
    client.send(b"{ not JSON");
    client.send(b"[]");
    client.tell("textDocument/didChange", json!({ "contentChanges": 5 }));
    let start =
        format!(r#"{{"method":"textDocument/didOpen","params":{{"textDocument":{{"uri":"{URI}","text":"#);
    client.send(&[start.as_bytes(), br#""10 ?\"\\ud83d\ud83d"#, b"\xFF", br#"\"\n20 GOTO 99"}}}"#].concat());
    assert!(codes(client.diagnostics()).contains(&"undefined-line".to_owned()));
    assert_eq!(client.ask_at("hover", 999, 999), Ok(Value::Null));
}

#[test]
fn the_system_comes_from_the_language_or_a_setting_or_the_text() {
    let text = "10 TOTAL=1:PRINT TOTAL";
    let mut client = Client::start(json!({}), json!({ "system": "hx20" }));
    assert!(client.open(URI, "qx10-basic", text).is_empty());
    assert!(client.open("file:///nowhere/p.fth", "unknown", "1 2 +").is_empty());
    client.tell("textDocument/didClose", json!({ "textDocument": { "uri": "file:///nowhere/p.fth" } }));
    assert!(client.diagnostics().is_empty());
    assert_eq!(codes(client.open(URI, "basic", text)), ["unusable-name", "unusable-name"]);
    client.tell(
        "workspace/didChangeConfiguration",
        json!({ "settings": { "coldstart": { "system": "auto" } } }),
    );
    assert!(client.diagnostics()[0]["message"].as_str().unwrap().contains("QX-10 MFBASIC; if not, choose"));
}

#[test]
fn settings_are_fetched_from_a_client_that_offers_them() {
    let mut client = Client::start(json!({ "workspace": { "configuration": true } }), Value::Null);
    let request = client.receive("workspace/configuration");
    let settings = json!([{ "system": "ptbasic", "ram": 7 }]);
    client.send(json!({ "jsonrpc": "2.0", "id": request["id"], "result": settings }).to_string().as_bytes());
    assert!(
        client.receive("window/showMessage")["params"]["message"].as_str().unwrap().contains("coldstart.ram")
    );
    assert_eq!(codes(client.open(URI, "basic", "10 PRINT RND(1)")), ["constant-rnd"]);
}

#[test]
fn columns_are_utf16_units_in_both_directions() {
    let mut client = Client::start(json!({}), Value::Null);
    client.open(URI, "hx20-forth", "( 😀é ) DUP DROP");
    let range = json!({ "start": { "line": 0, "character": 8 }, "end": { "line": 0, "character": 11 } });
    let diagnostics = client.change(json!({ "range": range, "text": "EEP" }));
    assert_eq!(diagnostics.iter().find(|it| it["code"] == "unknown-word").unwrap()["range"], range);
    assert_eq!(
        client.ask_at("semanticTokens/full", 0, 0).unwrap()["data"],
        json!([0, 0, 7, 7, 0, 0, 12, 4, 0, 0])
    );
}

#[test]
fn hover_explains_addresses_and_keeps_the_users_text_out_of_the_markup() {
    let markdown = json!({ "textDocument": { "hover": { "contentFormat": ["markdown"] } } });
    let mut client = Client::start(markdown, Value::Null);
    let mut hover = |language, text, character| {
        client.open(URI, language, text);
        client.ask_at("hover", 0, character).unwrap()["contents"]["value"]
            .as_str()
            .unwrap_or_default()
            .to_owned()
    };
    assert!(hover("hx20", "10 ?PEEK(&H225)", 11).contains("codes on the LCD"));
    assert!(hover("hx20", "10 EXEC &HFF9A", 11).contains("Wait for a key"));
    assert!(hover("ptbasic", "10 POKE 24663,0", 10).contains("USR"));
    assert!(hover("qx10", "10 ?PEEK(&H103)", 11).contains("USR"));
    assert!(hover("forth", "1 -DUP", 3).contains("-DUP ("));
    assert!(hover("hx20", "10 REM ``` [x](y)", 0).starts_with("````text\n10 REM ``` [x](y)\n````"));
}

#[test]
fn a_client_without_action_literals_gets_commands() {
    let mut client = Client::start(json!({ "workspace": { "applyEdit": true } }), Value::Null);
    client.open(URI, "hx20", "10 A=1O");
    let command = client.ask_at("codeAction", 0, 0).unwrap()[0].clone();
    client.ask("workspace/executeCommand", command).unwrap();
    assert_eq!(client.receive("workspace/applyEdit")["params"]["edit"]["changes"][URI][0]["newText"], "10");
}

#[cfg(unix)]
#[test]
fn a_forth_source_knows_the_words_of_the_files_that_it_includes() {
    let folder = tempfile::Builder::new().prefix("a b").tempdir().unwrap();
    std::fs::write(folder.path().join("square.fth"), ": SQUARE DUP * ;\n").unwrap();
    let uri = format!("file://{}/main.fth", folder.path().display()).replace(' ', "%20");
    let mut client = Client::start(json!({}), Value::Null);
    assert_eq!(
        codes(client.open(&uri, "forth", "INCLUDE square.fth\n: CUBE DUP SQUARE * ; OOPS")),
        ["unknown-word"]
    );
    let mut rename = |character| {
        let position = json!({ "line": 1, "character": character });
        client.ask(
            "textDocument/rename",
            json!({ "textDocument": { "uri": uri }, "position": position, "newName": "NEW" }),
        )
    };
    assert!(rename(3).is_ok());
    assert_eq!(rename(13), Err(-32803), "the other file would keep the old name");
}
