//! The name and the time in a gzip header.

use std::time::{Duration, SystemTime};

use flate2::bufread::GzDecoder;
use flate2::{Compression, GzBuilder};
use huff::{Compressor, Error, GzipOrigin};

use crate::doubles::Pipe;
use crate::support::{gzip, level, pack, unpack};

fn at(seconds: u64) -> Option<SystemTime> {
    Some(SystemTime::UNIX_EPOCH + Duration::from_secs(seconds))
}

fn empty_member(header: GzBuilder) -> Vec<u8> {
    header.write(Vec::new(), Compression::fast()).finish().unwrap()
}

#[test]
fn others_read_the_name_and_the_time_that_are_stored() {
    let mut compressor = Compressor::new(&gzip(1)).unwrap();
    for (name, seconds) in
        [(Some(&b"caf\xe9.txt"[..]), 1 << 30), (None, u32::MAX), (Some(b"x"), 0), (None, 0)]
    {
        compressor.set_gzip_origin(GzipOrigin::new(name, at(seconds.into())));
        let mut file = Vec::new();
        let summary = compressor.compress_stream(&b"data"[..], &mut file).unwrap();
        let header = GzDecoder::new(&file[..]).header().cloned().unwrap();
        assert_eq!((header.filename(), header.mtime()), (name, seconds));
        assert_eq!((summary.compressed_bytes, unpack(&file)), (file.len() as u64, b"data".to_vec()));
    }
}

#[test]
fn the_name_and_the_time_that_others_store_are_read_in_any_pieces() {
    let file =
        empty_member(GzBuilder::new().extra([0; 300]).filename("../name").comment("comment").mtime(99));
    for step in [1, 7, 999] {
        let origin = GzipOrigin::read(Pipe::new(&file[..], step)).unwrap();
        assert_eq!((origin.name(), origin.modified()), (Some(&b"../name"[..]), at(99)));
    }
    let origin = GzipOrigin::read(&pack(b"data", &gzip(0))[..]).unwrap();
    assert_eq!((origin.name(), origin.modified()), (None, None));
}

#[test]
fn what_gzip_cannot_hold_is_left_out() {
    let before_1970 = SystemTime::UNIX_EPOCH.checked_sub(Duration::from_secs(1));
    assert_eq!(GzipOrigin::new(Some(b"a\0b"), before_1970), GzipOrigin::default());
    assert_eq!(GzipOrigin::new(Some(&[b'n'; 4097]), at((1 << 32) + 5)), GzipOrigin::default());
    for (len, kept) in [(4096, Some(4096)), (4097, None), (70_000, None)] {
        let file = empty_member(GzBuilder::new().filename(vec![b'n'; len]));
        assert_eq!(GzipOrigin::read(&file[..]).unwrap().name().map(<[u8]>::len), kept);
    }
}

#[test]
fn only_a_whole_gzip_header_has_an_origin() {
    let file = empty_member(GzBuilder::new().filename("name"));
    assert!(matches!(GzipOrigin::read(&file[..0]), Err(Error::Empty)));
    assert!((1..15).all(|len| matches!(GzipOrigin::read(&file[..len]), Err(Error::Truncated { .. }))));
    assert!(matches!(GzipOrigin::read(&pack(b"data", &level(0))[..]), Err(Error::Foreign { .. })));
}
