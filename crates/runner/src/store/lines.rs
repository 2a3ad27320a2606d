//! Reads the lines of a journal, even if it was cut short or filled with zero bytes.
//!
//! An interrupted copy cuts a file short. After a power cut, a file system may show zero bytes
//! where it had not yet stored the data. Neither harms the lines before that place.
//!
//! This file uses no other part of the crate, so that a fuzzer can include it alone.

use std::io::{self, BufRead, ErrorKind, Read};

use flate2::bufread::MultiGzDecoder;

/// A gzip file ends with the length of its text in four bytes, of which the last three may be zero.
const MAX_ZEROS_OF_A_WHOLE_FILE: usize = 3;

/// The text in a gzip file, up to the place where the file was cut.
pub struct Unpacked<'a> {
    decoder: MultiGzDecoder<&'a [u8]>,
    /// Whether the file ends early, or ends in zero bytes that are no part of it.
    pub is_cut_short: bool,
}

impl<'a> Unpacked<'a> {
    /// A file that is damaged before its end gives an error when it is read, because its text may
    /// then hold wrong numbers.
    pub fn new(packed: &'a [u8]) -> Self {
        let error = io::copy(&mut MultiGzDecoder::new(packed), &mut io::sink()).err();
        let zeros = packed.iter().rev().take_while(|&&byte| byte == 0).count();
        // Zero bytes would unpack to copies of earlier text, which can look like whole records.
        // The few at the end of a whole file must stay, or its checksum would not be checked.
        let is_cut_short = error.is_some_and(|error| {
            error.kind() == ErrorKind::UnexpectedEof || zeros > MAX_ZEROS_OF_A_WHOLE_FILE
        });
        let end = packed.len() - if is_cut_short { zeros } else { 0 };
        Self { decoder: MultiGzDecoder::new(&packed[..end]), is_cut_short }
    }
}

impl Read for Unpacked<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.decoder.read(buffer) {
            Err(error) if error.kind() == ErrorKind::UnexpectedEof => Ok(0),
            other => other,
        }
    }
}

/// Gives `visit` each line that is not blank, with its number from 1. A zero byte separates
/// records as the end of a line does, because JSON never holds one.
pub fn for_each<E: From<io::Error>>(
    text: impl BufRead,
    mut visit: impl FnMut(usize, &[u8]) -> Result<(), E>,
) -> Result<(), E> {
    for (line, number) in text.split(b'\n').zip(1..) {
        for piece in line?.split(|&byte| byte == 0).filter(|it| !it.trim_ascii().is_empty()) {
            visit(number, piece)?;
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use std::io::{BufReader, Write};

    use flate2::{Compression, write::GzEncoder};

    use super::*;

    fn records() -> Vec<String> {
        (0..200_u64).map(|it| format!("{{\"cost\":{}}}", it.pow(3) % 9973)).collect()
    }

    fn packed() -> Vec<u8> {
        let mut encoder = GzEncoder::new(Vec::new(), Compression::best());
        encoder.write_all((records().join("\n") + "\n").as_bytes()).unwrap();
        encoder.finish().unwrap()
    }

    fn whole_records(text: impl Read) -> io::Result<Vec<String>> {
        let mut found = Vec::new();
        for_each(BufReader::new(text), |_, line| {
            found.extend(line.ends_with(b"}").then(|| String::from_utf8_lossy(line).into_owned()));
            io::Result::Ok(())
        })?;
        Ok(found)
    }

    #[test]
    fn a_compressed_journal_that_is_cut_anywhere_gives_its_first_records_and_no_others() {
        let (packed, records) = (packed(), records());
        for (length, padding) in itertools::iproduct!(0..=packed.len(), [0, 4096]) {
            let damaged = [&packed[..length], &vec![0; padding]].concat();
            let text = Unpacked::new(&damaged);
            assert_eq!(text.is_cut_short, damaged != packed, "{length} and {padding}");
            let found = whole_records(text).unwrap();
            assert_eq!(found, records[..found.len()], "{length} and {padding}");
            assert!(length < packed.len() * 3 / 4 || found.len() > records.len() / 2);
            assert!(length < packed.len() - 8 || found == records);
        }
    }

    #[test]
    fn a_compressed_journal_with_a_wrong_checksum_is_refused() {
        let mut packed = packed();
        let checksum = packed.len() - 8;
        packed[checksum] ^= 1;
        assert!(whole_records(Unpacked::new(&packed)).is_err());
    }

    #[test]
    fn records_beside_zero_bytes_are_whole() {
        assert_eq!(
            whole_records(&b"{1}\n{2}\0\0\0{3}\n\0{4\0\0"[..]).unwrap(),
            ["{1}", "{2}", "{3}"]
        );
    }
}
