//! Builds the manual and the example programs into the program.

use std::error::Error;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

fn main() -> Result<(), Box<dyn Error>> {
    let out = PathBuf::from(env::var("OUT_DIR")?);
    fs::write(out.join("pages.rs"), table("docs", &["md"])?)?;
    fs::write(out.join("examples.rs"), table("examples", &["bas", "fth"])?)?;
    // Compiling a deeply nested expression recurses. Windows gives a program 1 MB of stack, the others 8.
    if env::var("CARGO_CFG_TARGET_ENV")? == "msvc" {
        println!("cargo::rustc-link-arg-bins=/STACK:{}", 8 << 20);
    }
    Ok(())
}

/// The source of a slice of `(path, text)`, for the files below `folder` that have one of `extensions`.
fn table(folder: &str, extensions: &[&str]) -> Result<String, Box<dyn Error>> {
    println!("cargo::rerun-if-changed={folder}");
    let mut source = String::from("&[");
    for path in files_below(Path::new(folder))? {
        if path.extension().is_some_and(|found| extensions.iter().any(|&wanted| found == wanted)) {
            let name = path.to_string_lossy().replace('\\', "/");
            writeln!(
                source,
                "({name:?}, include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/\", {name:?}))),"
            )?;
        }
    }
    Ok(source + "]")
}

fn files_below(folder: &Path) -> std::io::Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        files.extend(if path.is_dir() { files_below(&path)? } else { vec![path] });
    }
    files.sort();
    Ok(files)
}
