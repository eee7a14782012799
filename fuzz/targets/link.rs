//! The fast serial link: the input as bytes and silences on the line, and as requests to the display and a disk unit.
#![no_main]

use std::collections::BTreeMap;
use std::time::Duration;

use hardware::host::{DeviceError, DirectoryEntry, Drive};
use hardware::hx20::LinkDevices;
use media::link::{self, ACK, DISK_UNITS, DISPLAY, Event, Packet, Responder};

/// In the input, it is followed by the length of a silence.
const SILENCE: u8 = 0xFE;
const LONG: Duration = Duration::from_secs(2);

#[derive(Default)]
struct Files(BTreeMap<Vec<u8>, Vec<u8>>);

impl Drive for Files {
    fn list(&mut self) -> Result<Vec<DirectoryEntry>, DeviceError> {
        let entry = |(name, bytes): (&Vec<u8>, &Vec<u8>)| DirectoryEntry {
            name: name.clone(),
            size: bytes.len() as u64,
        };
        Ok(self.0.iter().map(entry).collect())
    }

    fn read(&mut self, name: &[u8]) -> Result<Vec<u8>, DeviceError> {
        self.0.get(name).cloned().ok_or(DeviceError::NotFound)
    }

    fn write(&mut self, name: &[u8], contents: &[u8]) -> Result<(), DeviceError> {
        self.0.insert(name.to_vec(), contents.to_vec());
        Ok(())
    }

    fn remove(&mut self, name: &[u8]) -> Result<(), DeviceError> {
        self.0.remove(name).map(drop).ok_or(DeviceError::NotFound)
    }

    fn rename(&mut self, old: &[u8], new: &[u8]) -> Result<(), DeviceError> {
        let contents = self.0.remove(old).ok_or(DeviceError::NotFound)?;
        self.write(new, &contents)
    }
}

/// Whatever has been on the line, a select after a silence is answered.
fn as_line(input: &[u8]) {
    let mut responder = Responder::new(&[DISPLAY]);
    let mut bytes = input.iter().copied();
    while let Some(byte) = bytes.next() {
        let event = match byte {
            SILENCE => responder.wait(Duration::from_millis(10) * bytes.next().unwrap_or(0).into()),
            _ => responder.receive(byte),
        };
        if let Some(Event::Request(request)) = event {
            assert_eq!(request.to, DISPLAY);
            responder.reply(&request.data);
        }
        responder.take_output();
    }
    responder.wait(LONG);
    responder.take_output();
    for byte in Packet::request(DISPLAY, 0, &[]).select() {
        responder.receive(byte);
    }
    assert_eq!(responder.take_output(), [ACK]);
}

/// Each request is a device, a function, a length and that much data.
fn as_requests(mut input: &[u8]) {
    let files = Files(BTreeMap::from([(b"DBASIC.SYS".to_vec(), input.to_vec())]));
    let mut devices =
        LinkDevices::new(BTreeMap::from([(0, Box::new(files) as Box<dyn Drive>)]), Default::default());
    while let [device, function, length, rest @ ..] = input {
        let (data, rest) = rest.split_at(rest.len().min(usize::from(*length)));
        let request = Packet::request(if device & 1 == 0 { DISPLAY } else { DISK_UNITS[0] }, *function, data);
        link::describe_request(&request);
        if let Some(reply) = devices.serve(&request) {
            assert!((1..=256).contains(&reply.len()));
            link::describe_reply(&request, &reply);
        }
        input = rest;
    }
    devices.view();
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    as_line(input);
    as_requests(input);
});
