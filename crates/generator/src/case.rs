//! The size of a test case.

use std::{fmt, str::FromStr};

use crate::Error;

/// Numbers of data centers and user clusters, written `40/600`.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize, serde::Deserialize,
)]
#[serde(try_from = "String", into = "String")]
pub struct Case {
    data_centers: usize,
    user_clusters: usize,
}

impl Case {
    /// Refuses zero, and sizes past the limits.
    pub fn new(data_centers: usize, user_clusters: usize) -> Result<Self, Error> {
        if data_centers == 0 || user_clusters == 0 {
            return Err(Error::new("a case needs at least one data center and one user cluster"));
        }
        cdcsp_core::limits::check_matrix_size(data_centers, user_clusters).map_err(Error::new)?;
        Ok(Self { data_centers, user_clusters })
    }

    /// The number of candidate sites.
    pub fn data_centers(self) -> usize {
        self.data_centers
    }

    /// The number of user clusters.
    pub fn user_clusters(self) -> usize {
        self.user_clusters
    }
}

impl FromStr for Case {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let sizes = text.split_once('/').and_then(|(sites, clusters)| {
            Some((sites.trim().parse().ok()?, clusters.trim().parse().ok()?))
        });
        let (sites, clusters) = sizes.ok_or_else(|| {
            Error::new(format!(
                "{text:?} is not a case: write data centers/user clusters, such as \"40/600\""
            ))
        })?;
        Self::new(sites, clusters)
    }
}

impl TryFrom<String> for Case {
    type Error = Error;

    fn try_from(text: String) -> Result<Self, Error> {
        text.parse()
    }
}

impl From<Case> for String {
    fn from(case: Case) -> Self {
        case.to_string()
    }
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.data_centers, self.user_clusters)
    }
}
