//! The page's settings for a machine.

use machines::{Config, Ram, ReadOptions, Region, Source, System};
use serde::Deserialize;
use wasm_bindgen::JsError;

use crate::Result;

#[derive(Deserialize, Default)]
#[serde(rename_all = "camelCase", default)]
pub struct Options {
    system: String,
    /// Empty for the one that a program needs.
    country: String,
    expanded_ram: bool,
    disk_basic: bool,
    external_display: bool,
}

impl Options {
    pub fn config(&self) -> Result<Config> {
        Ok(Config {
            ram: if self.expanded_ram { Ram::Expanded } else { Ram::Standard },
            country: self.region().unwrap_or_default().country(),
            disk_basic: self.disk_basic,
            external_display: self.external_display,
            ..Config::new(self.system().ok_or_else(|| JsError::new("there is no such system"))?)
        })
    }

    fn system(&self) -> Option<System> {
        System::ALL.into_iter().find(|system| system.name() == self.system)
    }

    pub fn region(&self) -> Option<Region> {
        Region::ALL.iter().copied().find(|region| region.name() == self.country)
    }

    /// The character set for a machine that is to run `source`.
    pub fn region_for(&self, source: Option<&Source>) -> Region {
        source.and_then(|source| source.code_table().region()).or(self.region()).unwrap_or_default()
    }

    /// Reads a program. A system or country that is not named is detected, from the file's `name` too.
    pub fn read(&self, contents: &[u8], name: Option<&str>) -> Source {
        let mut options = ReadOptions::default();
        (options.system, options.region, options.name) =
            (self.system(), self.region(), name.map(str::to_owned));
        Source::read_with(contents, &options, None)
    }
}
