//! Raw and IMD images of CP/M disks.

use media::disk::{Disk, DiskError};

const DIRECTORY: usize = 16_384;

fn sample() -> Vec<u8> {
    let mut image = include_bytes!("samples/disk-start.img").to_vec();
    image.resize(405_504, 0xE5);
    image
}

/// With interleaved sectors, filled ones compressed, and the sector at `misread` marked so.
fn imd(image: &[u8], misread: Option<usize>) -> Vec<u8> {
    let mut file = b"IMD 1.18: 05/04/1983 06:07:08\r\n\x1A".to_vec();
    let mut start = 0;
    for track in 0..80u8 {
        let (count, size_code) = if track < 4 { (16, 1) } else { (10, 2) };
        let (size, order) = (128usize << size_code, (0..count).map(|place| place * 3 % count));
        file.extend([5, track / 2, (track % 2) | 0x80, count, size_code]);
        file.extend(order.clone().map(|index| index + 1).chain(order.clone().map(|_| track / 2)));
        for at in order.map(|index| start + usize::from(index) * size) {
            let sector = &image[at..at + size];
            let is_filled = sector.iter().all(|&byte| byte == sector[0]);
            file.push(1 + u8::from(is_filled) + 4 * u8::from(misread == Some(at)));
            file.extend(if is_filled { &sector[..1] } else { sector });
        }
        start += usize::from(count) * size;
    }
    file
}

fn files(image: &[u8]) -> Vec<(String, bool, Vec<u8>)> {
    let disk = Disk::read(image).unwrap();
    let described = disk
        .files()
        .iter()
        .map(|it| (String::from_utf8(it.name.clone()).unwrap(), it.read_only, disk.contents(it)));
    described.collect()
}

#[test]
fn every_kind_of_image_gives_the_same_files() {
    let expected = [
        ("ASCII.BAS".to_owned(), false, include_bytes!("samples/ASCII.BAS").to_vec()),
        ("LOCKED.BAS".to_owned(), true, include_bytes!("samples/LOCKED.BAS").to_vec()),
        ("TOKENS.BAS".to_owned(), false, include_bytes!("samples/TOKENS.BAS").to_vec()),
    ];
    let moved = |by: usize| [vec![0; by], sample()].concat();
    for image in [
        sample(),
        imd(&sample(), None),
        moved(3072),
        moved(4096),
        include_bytes!("samples/disk-start.img").to_vec(),
    ] {
        assert_eq!(files(&image), expected);
    }
}

#[test]
fn a_file_of_several_entries_is_joined_in_the_order_of_its_extents() {
    let mut image = vec![0xE5; 405_504];
    let entry = |extent: u8, records: u8, blocks: &[u8]| {
        let mut entry = [b"\x03BIG     DAT".as_slice(), &[extent, 0x55, 0, records], blocks].concat();
        entry.resize(32, 0);
        entry
    };
    let first_blocks: Vec<u8> = (10..26).collect();
    image[DIRECTORY..][..64].copy_from_slice(&[entry(2, 17, &[0, 5]), entry(1, 128, &first_blocks)].concat());
    image[DIRECTORY..].chunks_mut(2048).zip(0..).skip(2).for_each(|(block, number)| block.fill(number));
    let contents = files(&image).remove(0).2;
    assert_eq!(contents.len(), 32_768 + 17 * 128);
    assert_eq!(
        contents.chunks(2048).map(|block| block[0]).collect::<Vec<_>>(),
        [first_blocks, vec![0, 5]].concat()
    );
}

#[test]
fn misread_and_missing_sectors_mark_their_files() {
    let damaged =
        |image: &[u8]| Disk::read(image).unwrap().files().iter().filter(|file| file.damaged).count();
    assert_eq!(damaged(&sample()), 0);
    assert_eq!(damaged(&imd(&sample(), Some(DIRECTORY + 4096))), 1);
    assert_eq!(damaged(&sample()[..DIRECTORY + 4096]), 3);
}

#[test]
fn other_bytes_are_refused_and_spoilt_images_never_panic() {
    let mut random = fastrand::Rng::with_seed(3);
    for image in [
        Vec::new(),
        vec![0; 405_504],
        b"some text ".repeat(40_000),
        (0..405_504).map(|_| random.u8(..)).collect(),
    ] {
        assert_eq!(Disk::read(&image).unwrap_err(), DiskError::NoDirectory);
    }
    let mut readable = 0;
    for mut image in [sample(), imd(&sample(), None)].into_iter().cycle().take(100) {
        let start = image.windows(8).position(|name| name == b"TOKENS  ").unwrap() - 40;
        (0..12).for_each(|_| image[start + random.usize(..160)] = random.u8(..));
        if let Ok(disk) = Disk::read(&image) {
            assert!(disk.files().iter().all(|file| disk.contents(file).len() == file.size));
            readable += 1;
        }
    }
    assert!(readable >= 50);
}
