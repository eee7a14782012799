//! coldstart for the page: a thin layer that carries values between JavaScript and the library crates.
//!
//! The shapes of those values are declared for the page in `web/src/types.ts`.

mod analysis;
mod debug;
mod frame;
mod host;
mod keys;
mod options;
mod program;
mod script;
mod session;
mod storage;
mod tape;

use serde::Serialize;
use serde::de::DeserializeOwned;
use wasm_bindgen::{JsError, JsValue};

/// An error reaches the page as an exception with a message for the user.
type Result<T> = std::result::Result<T, JsError>;

fn to_js(value: &impl Serialize) -> Result<JsValue> {
    Ok(value.serialize(&serde_wasm_bindgen::Serializer::new().serialize_missing_as_null(true))?)
}

fn from_js<T: DeserializeOwned>(value: JsValue) -> Result<T> {
    Ok(serde_wasm_bindgen::from_value(value)?)
}
