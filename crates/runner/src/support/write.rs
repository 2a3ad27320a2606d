//! Atomic writes: a file is written completely or not at all.

use std::fs::{self, Permissions};
use std::io::{BufWriter, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use anyhow::{Context, Result};

/// The names of files that are still being written start with this prefix.
pub const TEMPORARY: &str = ".cdcsp-";

/// Marks an error that is not the input's fault, so that the exit status is 1 rather than 2.
#[derive(Debug, thiserror::Error)]
#[error("cannot write {0}")]
pub struct WriteFailure(String);

impl WriteFailure {
    pub fn of(path: &Path) -> Self {
        Self(path.display().to_string())
    }
}

/// Writes the whole file or leaves the old one as it is.
pub fn write_with(path: &Path, fill: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    let attempt = || -> Result<()> {
        // A device or a link, such as /dev/stdout, must be written through and not replaced.
        if path.symlink_metadata().is_ok_and(|metadata| !metadata.is_file()) {
            return fill(&mut fs::File::create(path)?);
        }
        let folder =
            path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
        fs::create_dir_all(folder)?;
        let mut file = BufWriter::new(
            tempfile::Builder::new()
                .prefix(TEMPORARY)
                .permissions(Permissions::from_mode(0o666))
                .tempfile_in(folder)?,
        );
        fill(&mut file)?;
        file.into_inner().map_err(|error| error.into_error())?.persist(path)?;
        Ok(())
    };
    attempt().context(WriteFailure::of(path))
}

pub fn write(path: &Path, bytes: impl AsRef<[u8]>) -> Result<()> {
    write_with(path, |out| Ok(out.write_all(bytes.as_ref())?))
}
