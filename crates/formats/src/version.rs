//! The version that stored files carry.

use crate::error::{Error, Result};

/// The version of every stored format, except for files that need [`EXTENDED_FORMAT`].
pub const FORMAT: u32 = 1;

/// The version of instances that use a key which version 1 lacks, and of the solutions of extended
/// instances.
pub const EXTENDED_FORMAT: u32 = 2;

/// For instances and solutions, which have two versions.
pub fn check_either_format(format: u32) -> Result<()> {
    if format != FORMAT && format != EXTENDED_FORMAT {
        return Err(Error(format!(
            "format: version {format} is unknown to this cdcsp, which reads versions {FORMAT} and \
             {EXTENDED_FORMAT}"
        )));
    }
    Ok(())
}

pub fn check_format(format: u32) -> Result<()> {
    if format != FORMAT {
        return Err(Error(format!(
            "format: version {format} is unknown to this cdcsp, which reads version {FORMAT}"
        )));
    }
    Ok(())
}
