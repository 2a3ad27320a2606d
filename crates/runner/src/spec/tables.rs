//! The `[tables]` table of a spec, which chooses the columns of each table in the report.

use std::collections::BTreeMap;

use anyhow::{Result, bail};
use cdcsp_formats::spelling::unknown;

use crate::experiment::table_schemas;
use crate::support::document::Section;

pub fn read(spec: &Section) -> Result<BTreeMap<String, Vec<String>>> {
    let mut chosen = BTreeMap::new();
    for section in spec.sections("tables")? {
        section.allow(table_schemas::ALL.map(|schema| schema.name))?;
        for schema in table_schemas::ALL {
            let Some(keys) = section.non_empty::<String>(schema.name)? else { continue };
            let known = || schema.columns.iter().map(|(key, _)| *key);
            if let Some(key) = keys.iter().find(|key| known().all(|known| known != *key)) {
                bail!(section.error(schema.name, unknown("column", key, known())));
            }
            chosen.insert(schema.name.to_owned(), keys);
        }
    }
    Ok(chosen)
}
