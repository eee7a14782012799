//! The pages under docs/, and the keywords and errors in their tables.

use frontend::keyword_help::{self, Entry};
use machines::System;

const PAGES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/pages.rs"));

/// The terms of the program and of its fonts, which must go with every copy of it.
pub fn licenses() -> String {
    [
        include_str!("../../LICENSE"),
        hardware::qx10::FONT_LICENSE,
        hardware::pt68k::FONT_LICENSE,
        include_str!("../front/window/LICENSE-DejaVu.txt"),
    ]
    .join("\n\n")
}

/// Each page's name, such as `devices`, and its text.
pub fn pages() -> impl Iterator<Item = (&'static str, &'static str)> {
    PAGES.iter().map(|&(path, text)| (path.trim_start_matches("docs/").trim_end_matches(".md"), text))
}

/// The page of that name.
pub fn page(name: &str) -> Option<&'static str> {
    pages().find(|&(found, _)| found == name).map(|(_, text)| text)
}

/// The rows of a language's tables.
pub fn entries(system: System) -> Vec<Entry> {
    keyword_help::entries(page(keyword_help::page_name(system)).unwrap_or_default())
}
