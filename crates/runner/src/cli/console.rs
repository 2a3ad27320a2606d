//! What the commands share: printing, and reading and writing words of a command line.

use std::io::{self, BufWriter, Write};

use anyhow::{Context, Result};

use crate::support::escape::printable;
use crate::support::write::WriteFailure;

/// Whether a command that ran to its end achieved its goal.
pub type Success = bool;

pub fn print_with(fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    match fill(&mut out).and_then(|()| out.flush()) {
        // A reader such as `head` has closed the pipe. That changes neither the work nor the exit
        // status.
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        result => result.context(WriteFailure::of("standard output".as_ref())),
    }
}

/// Prints a paragraph for a person.
pub fn print(text: &str) -> Result<()> {
    print_with(|out| writeln!(out, "{}", printable(text)))
}

pub fn key_and_value(text: &str) -> Result<(String, String), String> {
    text.split_once('=')
        .map(|(key, value)| (key.trim().to_owned(), value.to_owned()))
        .ok_or_else(|| "write a name, `=` and a value".to_owned())
}

/// Quotes text as one word of a shell command.
pub fn quoted(word: impl AsRef<std::ffi::OsStr>) -> Result<String> {
    let word = word.as_ref();
    Ok(shlex::try_quote(
        word.to_str().with_context(|| format!("{} is not valid UTF-8", word.display()))?,
    )?
    .into_owned())
}
