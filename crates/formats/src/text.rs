//! Bytes to text, for every file that a user may have saved.

use std::path::Path;

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::{Error, file};

/// The largest file of data: instances, solutions and tables.
pub const MAX_FILE_BYTES: u64 = 2_000_000_000;

/// Reads and decodes a file of at most `limit` bytes. It may be gzipped.
pub fn read(path: &Path, limit: u64) -> Result<String, Error> {
    decode(file::read(path, limit)?).map_err(|cause| Error(cause).within(path.display()))
}

/// UTF-8 or UTF-16, with or without a byte-order mark; anything else is taken for Windows-1252.
pub fn decode(bytes: Vec<u8>) -> Result<String, String> {
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xD0\xCF\x11\xE0") {
        return Err("this is a workbook or an archive, not text: save it as CSV".into());
    }
    if let Some(packer) = file::packer(&bytes) {
        return Err(format!("it is packed with {packer}: unpack it first"));
    }
    let declared =
        Encoding::for_bom(&bytes).map(|(encoding, _)| encoding).or_else(|| unmarked_utf16(&bytes));
    let invalid = |encoding: &'static Encoding| {
        format!("it starts as {} but is not valid throughout: save it as UTF-8", encoding.name())
    };
    let mut text = match declared {
        Some(encoding) if encoding == UTF_8 => {
            String::from_utf8(bytes).map_err(|_| invalid(encoding))?
        }
        Some(encoding) => transcode(&bytes, encoding)?.ok_or_else(|| invalid(encoding))?,
        None => String::from_utf8(bytes).or_else(|error| legacy(error.as_bytes()))?,
    };
    if text.contains('\0') {
        return Err("it holds NUL characters, so it is binary or UTF-32: save it as UTF-8".into());
    }
    // All in place, because the file may be large. Some tools write a second mark, or end a file
    // with Ctrl-Z.
    text.truncate(text.trim_end_matches('\u{1a}').len());
    text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
    if !text.contains('\r') {
        return Ok(text);
    }
    let (mut bytes, mut previous) = (text.into_bytes(), 0);
    bytes.retain_mut(|byte| {
        let ends_pair = (std::mem::replace(&mut previous, *byte), *byte) == (b'\r', b'\n');
        *byte = if *byte == b'\r' { b'\n' } else { *byte };
        !ends_pair
    });
    String::from_utf8(bytes).map_err(|error| error.to_string())
}

/// `None` if the bytes are not valid in that encoding. The text grows by need, and not by the worst
/// case.
fn transcode(mut bytes: &[u8], encoding: &'static Encoding) -> Result<Option<String>, String> {
    let (mut decoder, mut text) = (encoding.new_decoder_without_bom_handling(), String::new());
    loop {
        text.try_reserve_exact(bytes.len() / 2 + 4096)
            .map_err(|_| "there is not enough memory to decode it")?;
        match decoder.decode_to_string_without_replacement(bytes, &mut text, true) {
            (DecoderResult::InputEmpty, _) => return Ok(Some(text)),
            (DecoderResult::OutputFull, read) => bytes = &bytes[read..],
            (DecoderResult::Malformed(..), _) => return Ok(None),
        }
    }
}

fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let start = &bytes[..bytes.len().min(256)];
    let zeros =
        |offset: usize| start.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count();
    [(UTF_16BE, 0), (UTF_16LE, 1)]
        .into_iter()
        .find(|&(_, offset)| zeros(offset) > start.len() / 4 && zeros(1 - offset) == 0)
        .map(|(encoding, _)| encoding)
}

fn legacy(bytes: &[u8]) -> Result<String, String> {
    // By chance a few Windows-1252 letters can form valid UTF-8, but not as often as they fail to.
    let valid: usize = bytes
        .utf8_chunks()
        .map(|chunk| chunk.valid().chars().filter(|letter| !letter.is_ascii()).count())
        .sum();
    let mixed = "it mixes UTF-8 with another encoding: save it as UTF-8";
    if valid >= bytes.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count() {
        return Err(mixed.into());
    }
    // Western words have an accent here and there. Whole words of high bytes are in some other code
    // page.
    if bytes.windows(5).any(|letters| letters.iter().all(|&byte| byte > 0xA0)) {
        return Err("it is in a code page other than Windows-1252: save it as UTF-8".into());
    }
    transcode(bytes, WINDOWS_1252)?.ok_or_else(|| mixed.into())
}
