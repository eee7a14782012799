//! Every kind of disk in every kind of image, sound and damaged.

use std::collections::BTreeMap;

use crc::{CRC_16_TELEDISK, Crc};
use media::disk::{Damage, Disk, ImageError, Layout, NewDisk, WriteError};
use proptest::prelude::*;

type Files = BTreeMap<String, Vec<u8>>;

const QX10_DIRECTORY: usize = 20_480;
const TF20_DIRECTORY: usize = 32_768;

fn bytes(length: usize) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(length as u64);
    (0..length).map(|_| random.u8(..)).collect()
}

/// `BIG.DAT` has three entries, which come first.
fn sample() -> Files {
    [("BIG.DAT".into(), bytes(70_016)), ("SMALL".into(), bytes(128))].into()
}

fn with(mut disk: NewDisk, files: &Files) -> NewDisk {
    files.iter().for_each(|(name, contents)| disk.add(name.as_bytes(), contents).unwrap());
    disk
}

/// The layout and the files of a disk that has nothing wrong with it.
fn read(image: &[u8]) -> (Layout, Files) {
    let disk = Disk::open(image).unwrap();
    assert!(disk.unreadable_entries() == 0 && disk.files().iter().all(|file| !file.damaged));
    let files =
        disk.files().iter().map(|file| (String::from_utf8(file.name.clone()).unwrap(), disk.contents(file)));
    (disk.layout(), files.collect())
}

fn damage(image: &[u8]) -> Vec<Option<Damage>> {
    Disk::open(image).unwrap().files().iter().map(|file| file.damage()).collect()
}

/// `places` gives the cylinders at which a cylinder is found; with `has_map` its sectors still bear its number.
fn imd(raw: &[u8], sectors: u8, size_code: u8, has_map: bool, places: fn(u8) -> Vec<u8>) -> Vec<u8> {
    let (mut file, size) = (b"IMD 1.18\x1A".to_vec(), 128 << size_code);
    for (track, bytes) in (0..).zip(raw.chunks(size * usize::from(sectors))) {
        for place in places(track / 2) {
            file.extend([5, place, (track % 2) | u8::from(has_map) << 7, sectors, size_code]);
            file.extend((1..=sectors).chain((0..sectors).filter(|_| has_map).map(|_| track / 2)));
            bytes.chunks(size).for_each(|sector| file.extend([&[1], sector].concat()));
        }
    }
    file
}

/// Of a TF-20 disk, with a comment, and with sectors in each of the three codings.
fn teledisk(raw: &[u8]) -> Vec<u8> {
    let mut file = b"TD\0\0\x0A\0\x01\x80\0\x02\0\0\0\0\x02\0dateS!hi".to_vec();
    for (track, bytes) in (0..).zip(raw.chunks(4096)) {
        file.extend([16, track / 2, track % 2, 0]);
        for (number, sector) in (1..).zip(bytes.chunks(256)) {
            let coded = match (sector.iter().all(|&byte| byte == sector[0]), number % 2) {
                (true, 0) => vec![1, 128, 0, sector[0], sector[0]],
                (true, _) => vec![2, 1, 128, sector[0], sector[0]],
                (false, 0) => [&[0], sector].concat(),
                (false, _) => [&[2, 0, 200], &sector[..200], &[0, 56], &sector[200..]].concat(),
            };
            let crc = Crc::<u16>::new(&CRC_16_TELEDISK).checksum(sector) as u8;
            file.extend([track / 2, track % 2, number, 1, 0, crc]);
            file.extend([&(coded.len() as u16).to_le_bytes()[..], &coded].concat());
        }
    }
    [file, vec![0xFF, 0, 0, 0]].concat()
}

/// As Teledisk 1 compresses a file.
fn with_lzw(file: &[u8]) -> Vec<u8> {
    let mut nibbles = Vec::new();
    for mut block in file[12..].chunks(6000) {
        let (mut known, mut codes) = (BTreeMap::<&[u8], usize>::new(), Vec::new());
        while !block.is_empty() {
            let length =
                (2..=block.len()).take_while(|&it| known.contains_key(&block[..it])).last().unwrap_or(1);
            codes.push(if length == 1 { block[0].into() } else { known[&block[..length]] });
            if let Some(longer) = block.get(..=length).filter(|_| known.len() < 4096 - 256) {
                known.insert(longer, 256 + known.len());
            }
            block = &block[length..];
        }
        for (value, count) in
            [(3 * codes.len(), 4)].into_iter().chain(codes.into_iter().map(|code| (code, 3)))
        {
            nibbles.extend((0..count).map(|at| (value >> (4 * at)) as u8 & 15));
        }
    }
    let packed = nibbles.chunks(2).map(|pair| pair[0] | pair.get(1).unwrap_or(&0) << 4);
    b"td".iter().chain(&file[2..12]).copied().chain(packed).collect()
}

/// A TF-20 disk's tracks with a ninth sector of 512 bytes.
fn pf10(raw: &[u8]) -> Vec<u8> {
    raw.chunks(4096).flat_map(|track| [track, &[0x99; 512]].concat()).collect()
}

fn images(files: &Files) -> Vec<(Layout, Vec<u8>)> {
    let (qx10, tf20) = (with(NewDisk::qx10(), files), with(NewDisk::tf20(), files));
    let (qx10_raw, tf20_raw) = (qx10.raw(), tf20.raw());
    vec![
        (Layout::Qx10, qx10.imd()),
        (Layout::Qx10, qx10.d88()),
        (Layout::Qx10, qx10_raw[1024..].to_vec()),
        (Layout::Qx10, qx10_raw[4096..].to_vec()),
        (Layout::Qx10, qx10_raw),
        (Layout::Tf20, tf20.imd()),
        (Layout::Tf20, tf20.d88()),
        (Layout::Tf20, teledisk(&tf20_raw)),
        (Layout::Tf20, with_lzw(&teledisk(&tf20_raw))),
        (Layout::Pf10, imd(&pf10(&tf20_raw), 9, 2, false, |cylinder| vec![cylinder])),
        (Layout::Pf10, pf10(&tf20_raw)),
        (Layout::Tf20, tf20_raw),
    ]
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 16,
        rng_seed: prop::test_runner::RngSeed::Fixed(20),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_files_come_back_from_every_kind_of_image(
        records in prop::collection::btree_map("[A-Z0-9$]{1,8}(\\.[A-Z]{1,3})?", prop_oneof![0..20usize, 127..130usize, 255..258usize], 0..8),
    ) {
        let files: Files = records.into_iter().map(|(name, records)| (name, bytes(128 * records))).collect();
        for (layout, image) in images(&files) {
            prop_assert_eq!(read(&image), (layout, files.clone()));
        }
    }

    #[test]
    fn an_image_cut_anywhere_gives_no_wrong_file_and_is_never_empty(part in 0.0..0.5f64) {
        for (_, image) in images(&sample()) {
            let Ok(disk) = Disk::open(&image[..(image.len() as f64 * part) as usize]) else { continue };
            prop_assert!(!disk.files().is_empty());
            for file in disk.files().iter().filter(|file| !file.damaged) {
                prop_assert!(disk.contents(file) == sample()[str::from_utf8(&file.name).unwrap()]);
            }
        }
    }

    #[test]
    fn spoilt_images_never_panic(changes in prop::collection::vec((0..40_000usize, 0..12u32, any::<u8>()), 1..40)) {
        let small = Files::from([("A".into(), bytes(3000))]);
        let lzhuf = include_bytes!("samples/lzhuf.td0").to_vec();
        for mut image in images(&small).into_iter().map(|(_, image)| image).chain([lzhuf]) {
            let length = image.len();
            changes.iter().for_each(|&(at, shift, byte)| image[(at >> shift) % length] = byte);
            if let Ok(disk) = Disk::open(&image) {
                prop_assert!(disk.files().iter().all(|file| disk.contents(file).len() == file.size));
            }
        }
    }
}

#[test]
fn teledisk_2_is_expanded() {
    assert_eq!(read(include_bytes!("samples/lzhuf.td0")), read(include_bytes!("samples/disk-start.img")));
}

#[test]
fn short_and_long_raw_images_keep_their_layout() {
    for (layout, raw) in images(&sample()).into_iter().filter(|(_, image)| image[0] == 0xE5) {
        for length in [150_000, 327_680, 368_640, 405_504, 408_576, 409_600, 430_080] {
            let mut image = raw.clone();
            image.resize(length, 0xE5);
            assert_eq!(read(&image), (layout, sample()), "{} as {length}", raw.len());
        }
    }
}

#[test]
fn a_disk_imaged_in_a_drive_of_80_tracks_is_read() {
    let raw = with(NewDisk::qx10(), &sample()).raw();
    let steps: [fn(u8) -> Vec<u8>; 2] = [|it| vec![2 * it], |it| vec![2 * it, 2 * it + 1]];
    for (places, has_map) in steps.into_iter().flat_map(|places| [(places, false), (places, true)]) {
        assert_eq!(read(&imd(&raw, 10, 2, has_map, places)), (Layout::Qx10, sample()));
    }
}

#[test]
fn a_d88_file_may_count_its_sectors_high_byte_first() {
    let mut image = with(NewDisk::tf20(), &sample()).d88();
    image[0x2B0..].chunks_mut(16 + 256).for_each(|sector| sector.swap(4, 5));
    assert_eq!(read(&image).1, sample());
    assert_eq!(
        Disk::open(&image.repeat(2)).unwrap().warnings(),
        ["it holds several disks, and only the first is read"]
    );
}

#[test]
fn cpm_plus_labels_passwords_and_time_stamps_are_no_damage() {
    let mut raw = with(NewDisk::qx10(), &sample()).raw();
    let entries = raw[QX10_DIRECTORY..][..4096].as_chunks_mut::<32>().0;
    entries.swap(3, 4);
    entries[5][..16].copy_from_slice(b"\x20MY DISK    \x31\0\0\0");
    entries[6][..16].copy_from_slice(b"\x10SMALL      \x80\x55\0\0");
    entries
        .iter_mut()
        .skip(3)
        .step_by(4)
        .for_each(|entry| *entry = std::array::from_fn(|at| 0x21 * u8::from(at == 0)));
    assert_eq!(read(&raw), (Layout::Qx10, sample()));
}

#[test]
fn an_unknown_layout_is_guessed_and_said_to_be() {
    let raw = with(NewDisk::qx10(), &sample()).raw();
    for start in [0, 10_240, 16_384 + 256, 40_960] {
        let image = [&vec![0xE5; start], &raw[QX10_DIRECTORY..]].concat();
        assert_eq!(read(&image), (Layout::Guessed(start), sample()));
        assert!(Disk::open(&image).unwrap().warnings()[0].contains("guessed"));
    }
}

#[test]
fn a_disk_is_called_empty_only_if_its_layout_is_certain() {
    assert_eq!(Disk::open(&[0xE5; 30_720]).unwrap_err(), ImageError::Blank);
    let mut wiped = with(NewDisk::tf20(), &sample()).raw();
    wiped[TF20_DIRECTORY..][..2048].fill(0xE5);
    assert_eq!(Disk::open(&wiped).unwrap_err(), ImageError::NoDirectory);
    let cut = &with(NewDisk::tf20(), &sample()).d88()[..30_000];
    assert_eq!(Disk::open(cut).unwrap_err(), ImageError::DirectoryLost(Layout::Tf20));
}

#[test]
fn a_file_with_a_lost_extent_or_anothers_blocks_is_damaged() {
    let raw = with(NewDisk::tf20(), &sample()).raw();
    let changed = |at: usize, byte: u8| {
        let mut image = raw.clone();
        image[TF20_DIRECTORY + at] = byte;
        damage(&image)
    };
    for (entry, mark) in (0..3).flat_map(|entry| [(entry, 0xE5), (entry, 0x77)]) {
        assert_eq!(changed(32 * entry, mark), [Some(Damage::LostExtent), None], "{entry} {mark}");
    }
    assert_eq!(changed(3 * 32 + 16, 5), [Some(Damage::SharedBlocks); 2]);
}

#[test]
fn a_sector_with_a_bad_crc_marks_its_file() {
    let disk = with(NewDisk::tf20(), &sample());
    let small = bytes(128);
    let place = |image: &[u8]| image.windows(16).position(|bytes| bytes == &small[..16]).unwrap();
    let (mut d88, mut teledisk) = (disk.d88(), teledisk(&disk.raw()));
    let (result, data) = (place(&d88) - 8, place(&teledisk));
    (d88[result], teledisk[data]) = (0xB0, !teledisk[data]);
    assert_eq!([damage(&d88), damage(&teledisk)], [[None, Some(Damage::Sectors)]; 2]);
}

#[test]
fn a_new_disk_takes_what_fits_and_no_more() {
    let mut disk = NewDisk::tf20();
    assert_eq!(disk.add(b"A*", b""), Err(WriteError::BadName));
    assert_eq!(
        disk.add(b"A", &vec![0; 284_673]),
        Err(WriteError::DiskFull { needed: 286_720, free: 284_672 })
    );
    disk.add(b"A", &bytes(284_672)).unwrap();
    assert_eq!(disk.add(b"A", b""), Err(WriteError::NameTaken));
    (9..64).for_each(|number| disk.add(format!("F{number}").as_bytes(), b"").unwrap());
    assert_eq!(disk.add(b"B", b""), Err(WriteError::DirectoryFull(64)));
    assert!(read(&disk.raw()).1["A"] == bytes(284_672));
}
