//! Bytes to text, for every file that a user may have saved.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::Error;

/// The largest file of data: instances, solutions and tables.
pub const MAX_FILE_BYTES: u64 = 2_000_000_000;

/// Opens a file, unless it is larger than `limit` bytes.
pub fn open(path: &Path, limit: u64) -> Result<File, Error> {
    let fail = |cause: String| Error(format!("{}: {cause}", path.display()));
    let file = File::open(path).map_err(|error| fail(error.to_string()))?;
    match file.metadata().map_err(|error| fail(error.to_string()))? {
        metadata if metadata.is_dir() => Err(fail("this is a folder, not a file".into())),
        metadata if metadata.len() > limit => {
            Err(fail(format!("{} bytes are more than the limit of {limit}", metadata.len())))
        }
        _ => Ok(file),
    }
}

/// Reads and decodes a file of at most `limit` bytes.
pub fn read(path: &Path, limit: u64) -> Result<String, Error> {
    let fail = |cause: String| Error(format!("{}: {cause}", path.display()));
    let file = open(path, limit)?;
    let mut bytes = Vec::new();
    let size = file.metadata().map_or(0, |metadata| metadata.len());
    bytes
        .try_reserve_exact(size as usize)
        .map_err(|_| fail(format!("there is not enough memory for its {size} bytes")))?;
    // A pipe has no size to check beforehand.
    file.take(limit + 1).read_to_end(&mut bytes).map_err(|error| fail(error.to_string()))?;
    if bytes.len() as u64 > limit {
        return Err(fail(format!("it is larger than the limit of {limit} bytes")));
    }
    decode(bytes).map_err(fail)
}

/// UTF-8 or UTF-16, with or without a byte-order mark; anything else is taken for Windows-1252.
pub fn decode(bytes: Vec<u8>) -> Result<String, String> {
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xD0\xCF\x11\xE0") {
        return Err("this is a workbook or an archive, not text: save it as CSV".into());
    }
    let text = match Encoding::for_bom(&bytes).or_else(|| unmarked_utf16(&bytes).map(|encoding| (encoding, 0))) {
        Some((encoding, mark)) => {
            let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]);
            text.ok_or_else(|| {
                format!("it starts as {} but is not valid throughout: save it as UTF-8", encoding.name())
            })?
            .into_owned()
        }
        None => String::from_utf8(bytes).or_else(|error| legacy(error.as_bytes()))?,
    };
    if text.contains('\0') {
        return Err("it holds NUL characters, so it is binary or UTF-32: save it as UTF-8".into());
    }
    let text = if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text };
    // Some tools write a second mark, or end a file with Ctrl-Z.
    let trimmed = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
    Ok(if trimmed.len() == text.len() { text } else { trimmed.to_owned() })
}

fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let start = &bytes[..bytes.len().min(256)];
    let zeros = |offset: usize| start.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count();
    [(UTF_16BE, 0), (UTF_16LE, 1)]
        .into_iter()
        .find(|&(_, offset)| zeros(offset) > start.len() / 4 && zeros(1 - offset) == 0)
        .map(|(encoding, _)| encoding)
}

fn legacy(bytes: &[u8]) -> Result<String, String> {
    if bytes.utf8_chunks().filter(|chunk| !chunk.valid().is_ascii()).count() > bytes.utf8_chunks().count() / 2 {
        return Err(format!("it mixes {} with another encoding: save it as UTF-8", UTF_8.name()));
    }
    Ok(WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned())
}
