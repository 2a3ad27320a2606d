//! How `solve --threads` becomes a solver's parameter.

use anyhow::{Result, bail};

use crate::experiment::members::Members;
use crate::kinds::Kind;

const THREADS: &str = "threads";
/// The value with which a built-in solver uses every core.
const EVERY_CORE: i64 = 0;

/// A built-in solver uses every core unless the user says otherwise. A plug-in keeps its own
/// default, because 0 may mean something else to it.
pub fn set_parameter(
    settings: &mut toml::Table,
    requested: Option<u16>,
    kind: &Kind,
    members: &Members,
) -> Result<()> {
    let has_parameter = kind.defaults(members).contains_key(THREADS);
    match requested {
        Some(_) if settings.contains_key(THREADS) => {
            bail!("give either --threads or --set {THREADS}=N, and not both")
        }
        Some(number) if has_parameter => {
            _ = settings.insert(THREADS.into(), i64::from(number).into())
        }
        Some(2..) => {
            say!("warning: {} has no parameter `{THREADS}`, so --threads has no effect", kind.name)
        }
        None if has_parameter && !kind.is_isolated() => {
            _ = settings.entry(THREADS).or_insert(EVERY_CORE.into())
        }
        _ => {}
    }
    Ok(())
}
