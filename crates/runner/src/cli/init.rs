//! `init`.

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::builder::PossibleValuesParser;

use super::console::{Success, print, quoted};
use crate::kinds::Kinds;
use crate::spec::{self, built_in};
use crate::support::write::WriteFailure;

#[derive(clap::Args)]
pub struct Arguments {
    /// The file to create
    #[arg(default_value = "experiment.toml")]
    file: PathBuf,
    /// The built-in spec to write
    #[arg(long, value_name = "NAME", default_value = built_in::STARTER)]
    #[arg(value_parser = PossibleValuesParser::new(built_in::all().map(|(name, _)| name)))]
    from: String,
}

pub fn main(Arguments { file: path, from }: &Arguments, kinds: &Kinds) -> Result<Success> {
    let (_, text) = built_in::all().find(|(name, _)| name == from).context("no such spec")?;
    let experiment = spec::built_in(text, kinds)?;
    let command = match (experiment.tune, experiment.selection) {
        (Some(_), _) => "tune",
        (_, Some(_)) => "select-bob",
        _ => "run",
    };
    let mut file = std::fs::File::create_new(path)
        .with_context(|| format!("cannot create {}", path.display()))?;
    file.write_all(text.as_bytes()).context(WriteFailure::of(path))?;
    print(&format!(
        "Wrote {}. Edit it, then run: cdcsp {command} {}",
        path.display(),
        quoted(path)?
    ))?;
    Ok(true)
}
