//! A session in headless Neovim, with the configuration that the manual gives.

use std::path::Path;
use std::process::Command;
use std::time::Duration;
use std::{env, fs};

use crate::client::PROGRAM;

#[test]
fn neovim_checks_mends_navigates_renames_and_renumbers() {
    if Command::new("nvim").arg("--version").output().is_err() {
        assert!(
            env::var_os("CI").is_none_or(|value| value != "true") || !cfg!(target_os = "linux"),
            "nvim is missing"
        );
        return eprintln!("skipped: nvim is not installed");
    }
    let manual = include_str!("../../docs/editors.md");
    let configuration = manual.split("```lua\n").nth(1).and_then(|rest| rest.split("```").next()).unwrap();
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("init.lua"), configuration).unwrap();
    fs::write(folder.path().join("session.lua"), include_str!("session.lua")).unwrap();
    let others = env::var_os("PATH").unwrap_or_default();
    let path = Path::new(PROGRAM).parent().map(Path::to_owned).into_iter().chain(env::split_paths(&others));
    let mut command = Command::new("nvim");
    command.args(["--headless", "-n", "-i", "NONE", "-u", "init.lua", "-c", "luafile session.lua"]);
    command.current_dir(&folder).env("PATH", env::join_paths(path).unwrap());
    for name in ["HOME", "XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_CACHE_HOME", "XDG_STATE_HOME"] {
        command.env(name, folder.path());
    }
    let done = assert_cmd::Command::from_std(command).timeout(Duration::from_secs(180)).output().unwrap();
    let said = String::from_utf8_lossy(&[done.stdout, done.stderr].concat()).into_owned();
    assert!(done.status.success() && said.contains("the session is complete"), "{said}");
}
