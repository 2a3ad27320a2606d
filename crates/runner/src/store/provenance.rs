//! The machine and the software on which a run was timed.

use serde::{Deserialize, Serialize};
use sysinfo::{CpuRefreshKind, RefreshKind, System};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Machine {
    pub program_version: String,
    pub cbc_version: String,
    pub cpu_model: String,
    pub cores: usize,
    pub system: String,
    pub jobs: usize,
}

impl Machine {
    pub fn this(jobs: usize) -> Self {
        let system =
            System::new_with_specifics(RefreshKind::nothing().with_cpu(CpuRefreshKind::nothing()));
        let brand =
            system.cpus().first().map(|cpu| cpu.brand().trim()).filter(|brand| !brand.is_empty());
        Self {
            program_version: env!("CARGO_PKG_VERSION").into(),
            cbc_version: cdcsp_core::cbc_version().into(),
            cpu_model: brand.unwrap_or("unknown").into(),
            cores: system.cpus().len(),
            system: format!("{} {}", std::env::consts::OS, std::env::consts::ARCH),
            jobs,
        }
    }
}
