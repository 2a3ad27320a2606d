//! Any text as an instance. What is read must be written and read again as the same instance.

#![no_main]

use cdcsp_formats::{parse_instance, write_instance};

/// Larger instances are legal, but would take all of the fuzzer's time.
const MAX_PAIRS: usize = 100_000;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let sides = text.split_whitespace().take(2).filter_map(|word| word.parse::<usize>().ok());
    if sides.fold(1, |pairs: usize, side| pairs.saturating_mul(side.max(1))) > MAX_PAIRS {
        return;
    }
    let Ok(instance) = parse_instance(text) else { return };
    let mut json = Vec::new();
    write_instance(&instance, &mut json).expect("it is in memory");
    let again = parse_instance(str::from_utf8(&json).expect("JSON is UTF-8"));
    assert_eq!(again.expect("what was written is valid").data(), instance.data());
});
