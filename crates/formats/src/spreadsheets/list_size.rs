//! The sizes that bound the reading of a long list.

/// Rows that are held at a time.
pub const ROWS_PER_PART: usize = 20_000;
/// A list of pairs has few columns, and each is tried as one of ids.
pub const MAX_COLUMNS: usize = 100;
