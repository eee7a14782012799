//! Files far larger than any of the machines had, which work or are refused.

use machines::host::{DeviceError, DirectoryEntry, Drive};
use machines::{Config, Machine, System};

use crate::{BASICS, answer, lines, start_with};

/// A drive on which every file is these bytes.
struct SameBytes(Vec<u8>);

impl Drive for SameBytes {
    fn list(&mut self) -> Result<Vec<DirectoryEntry>, DeviceError> {
        Ok(Vec::new())
    }

    fn read(&mut self, _: &[u8]) -> Result<Vec<u8>, DeviceError> {
        Ok(self.0.clone())
    }

    fn write(&mut self, _: &[u8], _: &[u8]) -> Result<(), DeviceError> {
        Err(DeviceError::ReadOnly)
    }

    fn remove(&mut self, _: &[u8]) -> Result<(), DeviceError> {
        Err(DeviceError::ReadOnly)
    }

    fn rename(&mut self, _: &[u8], _: &[u8]) -> Result<(), DeviceError> {
        Err(DeviceError::ReadOnly)
    }
}

fn with_files_of(system: System, bytes: Vec<u8>) -> Box<dyn Machine> {
    let mut machine = start_with(&Config { disk_basic: true, ..Config::new(system) });
    machine.io().peripherals.drives.insert(0, Box::new(SameBytes(bytes)));
    machine
}

#[test]
fn a_huge_file_is_not_loaded_and_the_program_stays() {
    for system in BASICS {
        let mut machine = with_files_of(system, vec![b'\n'; (1 << 20) + 1]);
        answer(&mut machine, "10 END\nLOAD \"P\"\n");
        assert!(machine.io().output.notices.join("").contains("more than 1 MB"), "{system}");
        assert_eq!(machine.listing(), Some(lines("10 END")));
    }
}

#[test]
fn open_files_take_a_bounded_part_of_the_hosts_memory() {
    for (system, prepare) in [(System::Hx20, "FILNUM 9\n"), (System::Qx10, "")] {
        let mut machine = with_files_of(system, vec![0; 16 << 20]);
        answer(&mut machine, &format!("{prepare}FOR I=1 TO 9:OPEN \"R\",I,CHR$(64+I):NEXT\n"));
        assert!(machine.io().output.notices.join("").contains("64 MB"), "{system}");
        assert_eq!(answer(&mut machine, "PRINT I:CLOSE 1:OPEN \"R\",5,\"E\"\n"), " 5 \n");
    }
}
