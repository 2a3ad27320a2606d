//! A file's bytes, unpacked if they are gzipped.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use flate2::bufread::MultiGzDecoder;

use crate::error::{Error, Result};

const GZIP_START: &[u8] = b"\x1f\x8b";
/// How packed files start.
const PACKERS: [(&[u8], &str); 5] = [
    (GZIP_START, "gzip"),
    (b"BZh91AY", "bzip2"),
    (b"\xfd7zXZ\0", "xz"),
    (b"\x28\xb5\x2f\xfd", "zstd"),
    (b"7z\xbc\xaf", "7-Zip"),
];

/// Reads a file that has at most `limit` bytes, both packed and unpacked.
pub fn read(path: &Path, limit: u64) -> Result<Vec<u8>> {
    let bytes = read_packed(path, limit).and_then(|bytes| unpack(bytes, limit));
    bytes.map_err(|error| error.within(path.display()))
}

/// The program that has packed these bytes, if any has.
pub fn packer(bytes: &[u8]) -> Option<&'static str> {
    PACKERS.iter().find(|(start, _)| bytes.starts_with(start)).map(|(_, name)| *name)
}

fn read_packed(path: &Path, limit: u64) -> Result<Vec<u8>> {
    let file = File::open(path).map_err(Error::new)?;
    let metadata = file.metadata().map_err(Error::new)?;
    let size = metadata.len();
    if metadata.is_dir() {
        return Err(Error::new("this is a folder, not a file"));
    }
    if size > limit {
        return Err(Error(format!("{size} bytes are more than the limit of {limit}")));
    }
    let mut bytes = Vec::new();
    bytes
        .try_reserve_exact(size as usize)
        .map_err(|_| Error(format!("there is not enough memory for its {size} bytes")))?;
    // A pipe has no size to check beforehand.
    file.take(limit + 1).read_to_end(&mut bytes).map_err(Error::new)?;
    if bytes.len() as u64 > limit {
        return Err(Error(format!("it is larger than the limit of {limit} bytes")));
    }
    Ok(bytes)
}

fn unpack(packed: Vec<u8>, limit: u64) -> Result<Vec<u8>> {
    if !packed.starts_with(GZIP_START) {
        return Ok(packed);
    }
    let damaged = |cause| Error(format!("it is gzipped, but damaged or cut short ({cause})"));
    let unpacked = || MultiGzDecoder::new(packed.as_slice()).take(limit + 1);
    // A small file can stand for gigabytes, so they are counted before any memory is taken.
    let size = std::io::copy(&mut unpacked(), &mut std::io::sink()).map_err(damaged)?;
    if size > limit {
        return Err(Error(format!("unpacked, it is larger than the limit of {limit} bytes")));
    }
    let mut bytes = Vec::new();
    bytes
        .try_reserve_exact(size as usize)
        .map_err(|_| Error(format!("there is not enough memory to unpack its {size} bytes")))?;
    unpacked().read_to_end(&mut bytes).map_err(damaged)?;
    Ok(bytes)
}
