//! Any bytes as a journal, and a sound journal that is cut short and filled up with zero bytes.

#![no_main]
#![allow(dead_code)]

use std::io::{self, BufReader, Read, Write};

use flate2::Compression;
use flate2::write::GzEncoder;

#[path = "../../../../runner/src/store/lines.rs"]
mod lines;

/// The lines that are whole JSON objects.
fn records(text: impl Read) -> io::Result<Vec<Vec<u8>>> {
    let mut found = Vec::new();
    lines::for_each(BufReader::new(text), |_, line| {
        let value = serde_json::from_slice::<serde_json::Value>(line);
        found.extend(value.is_ok_and(|it| it.is_object()).then(|| line.to_vec()));
        io::Result::Ok(())
    })?;
    Ok(found)
}

libfuzzer_sys::fuzz_target!(|input: (u16, u8, u8, &[u8])| {
    let (cut, padding, level, bytes) = input;
    records(bytes).expect("plain text in memory is always readable");
    _ = records(lines::Unpacked::new(bytes));

    let line = |chunk: &[u8]| format!("{{\"costs\":{chunk:?}}}").into_bytes();
    let original: Vec<Vec<u8>> = bytes.chunks(4).map(line).collect();
    // A journal may be several gzip files that were joined.
    let mut packed = Vec::new();
    for part in original.chunks(50) {
        let mut packer = GzEncoder::new(&mut packed, Compression::new(u32::from(level) % 10));
        packer.write_all(&[part.join(&b'\n'), vec![b'\n']].concat()).expect("it is in memory");
        packer.finish().expect("it is in memory");
    }
    let is_whole = usize::from(cut) >= packed.len();
    packed.truncate(cut.into());
    packed.extend(vec![0; padding.into()]);
    let found = match records(lines::Unpacked::new(&packed)) {
        // A whole file may end in up to three zeros, so those may be refused as damage.
        Err(_) if (1..=3).contains(&padding) => return,
        found => found.expect("a cut journal is readable"),
    };
    assert!(original.starts_with(&found), "a record was invented");
    assert!(!is_whole || found == original, "a record was lost");
});
