//! Writes a report's files, and clears away those of an earlier report that no longer apply.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use anyhow::Result;

use super::table::Table;
use crate::analyse::sheet::Sheet;
use crate::support::write;
use crate::support::write::TEMPORARY;

pub struct Output {
    folder: PathBuf,
    written: Mutex<BTreeSet<String>>,
}

impl Output {
    pub fn new(folder: &Path) -> Self {
        Self { folder: folder.to_owned(), written: Mutex::default() }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.written.lock().unwrap_or_else(PoisonError::into_inner).insert(name.to_owned());
        self.folder.join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> Result<()> {
        write::write(&self.path(name), bytes)
    }

    pub fn csv(&self, stem: &str, sheet: &Sheet) -> Result<()> {
        sheet.write_csv(&self.path(&format!("{stem}.csv")))
    }

    pub fn markdown(&self, table: &Table) -> Result<()> {
        self.write(&format!("tables/{}.md", table.name), table.markdown())
    }

    /// Writes a table as Markdown and as LaTeX.
    pub fn typeset(&self, table: &Table) -> Result<()> {
        self.markdown(table)?;
        let pages = table.for_print()?.latex();
        pages.iter().try_for_each(|(name, text)| self.write(&format!("tables/{name}"), text))
    }

    /// Removes the outdated files of an earlier report, and lists this report's files. Only files
    /// that an earlier report listed are removed, and never a user's own.
    pub fn finish(self) -> Result<()> {
        let list = self.folder.join(format!("{TEMPORARY}outputs"));
        let written = self.written.into_inner().unwrap_or_else(PoisonError::into_inner);
        let is_output = |name: &&str| {
            let folders = ["figures/", "paper/", "tables/"];
            let file = folders.iter().find_map(|folder| name.strip_prefix(folder)).unwrap_or(name);
            !file.contains('/')
                && [".svg", ".png", ".pdf", ".csv", ".md", ".tex", ".txt"]
                    .iter()
                    .any(|ending| file.ends_with(ending))
        };
        for stale in fs::read_to_string(&list)
            .unwrap_or_default()
            .lines()
            .filter(is_output)
            .filter(|name| !written.contains(*name))
        {
            let _ = fs::remove_file(self.folder.join(stale));
        }
        write::write(&list, written.into_iter().map(|name| name + "\n").collect::<String>())
    }
}
