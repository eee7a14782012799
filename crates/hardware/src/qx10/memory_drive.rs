//! The two drives that are only memory.

use std::collections::BTreeMap;

use crate::host::{DeviceError, DirectoryEntry, Drive};

/// The RAM disk, which is empty at every start. It keeps names in capitals.
#[derive(Debug, Default)]
pub struct RamDisk(BTreeMap<Vec<u8>, Vec<u8>>);

impl RamDisk {
    /// One bank of memory, less what the system needs of it.
    pub const KILOBYTES: usize = 56;
}

impl Drive for RamDisk {
    fn list(&mut self) -> Result<Vec<DirectoryEntry>, DeviceError> {
        Ok(self
            .0
            .iter()
            .map(|(name, file)| DirectoryEntry { name: name.clone(), size: file.len() as u64 })
            .collect())
    }

    fn read(&mut self, name: &[u8]) -> Result<Vec<u8>, DeviceError> {
        self.0.get(&name.to_ascii_uppercase()).cloned().ok_or(DeviceError::NotFound)
    }

    fn write(&mut self, name: &[u8], contents: &[u8]) -> Result<(), DeviceError> {
        let name = name.to_ascii_uppercase();
        let others = self.0.iter().filter(|(other, _)| **other != name).map(|(_, file)| file.len());
        if others.chain([contents.len()]).map(|size| size.div_ceil(1024).max(1)).sum::<usize>()
            > Self::KILOBYTES
        {
            return Err(DeviceError::Full);
        }
        self.0.insert(name, contents.to_vec());
        Ok(())
    }

    fn remove(&mut self, name: &[u8]) -> Result<(), DeviceError> {
        self.0.remove(&name.to_ascii_uppercase()).map(drop).ok_or(DeviceError::NotFound)
    }

    fn rename(&mut self, old: &[u8], new: &[u8]) -> Result<(), DeviceError> {
        let contents = self.read(old)?;
        if self.read(new).is_ok() {
            return Err(DeviceError::AlreadyExists);
        }
        self.remove(old)?;
        self.write(new, &contents)
    }
}

/// The battery-backed memory, `CMOS:`. It holds one file, which answers to any name.
#[derive(Debug, Default)]
pub struct Cmos {
    /// The name it was last given, and its contents.
    pub file: Option<(Vec<u8>, Vec<u8>)>,
}

impl Cmos {
    /// The most bytes that the file can have.
    pub const SIZE: usize = 2048;
}

impl Drive for Cmos {
    fn list(&mut self) -> Result<Vec<DirectoryEntry>, DeviceError> {
        Ok(self
            .file
            .iter()
            .map(|(name, file)| DirectoryEntry { name: name.clone(), size: file.len() as u64 })
            .collect())
    }

    fn read(&mut self, _name: &[u8]) -> Result<Vec<u8>, DeviceError> {
        self.file.as_ref().map(|(_, contents)| contents.clone()).ok_or(DeviceError::NotFound)
    }

    fn write(&mut self, name: &[u8], contents: &[u8]) -> Result<(), DeviceError> {
        if contents.len() > Self::SIZE {
            return Err(DeviceError::Full);
        }
        self.file = Some((name.to_vec(), contents.to_vec()));
        Ok(())
    }

    fn remove(&mut self, _name: &[u8]) -> Result<(), DeviceError> {
        self.file.take().map(drop).ok_or(DeviceError::NotFound)
    }

    fn rename(&mut self, old: &[u8], new: &[u8]) -> Result<(), DeviceError> {
        let contents = self.read(old)?;
        self.write(new, &contents)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_that_does_not_fit_leaves_the_old_one() {
        let drives: [(Box<dyn Drive>, usize); 2] = [
            (Box::new(RamDisk::default()), RamDisk::KILOBYTES * 1024),
            (Box::new(Cmos::default()), Cmos::SIZE),
        ];
        for (mut drive, size) in drives {
            drive.write(b"A", &vec![1; size]).unwrap();
            assert_eq!(drive.write(b"A", &vec![2; size + 1]), Err(DeviceError::Full));
            assert_eq!(drive.read(b"a"), Ok(vec![1; size]));
        }
    }
}
