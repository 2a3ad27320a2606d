//! The two ways in which planning can end without a plan.

use cdcsp_core::Status;

/// Bad input, with its place and cause.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Error(pub(crate) String);

impl Error {
    pub(crate) fn new(cause: impl std::fmt::Display) -> Self {
        Self(cause.to_string())
    }
}

/// Why a valid problem got no plan.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{reason}")]
#[non_exhaustive]
pub struct NoPlan {
    /// `Infeasible` if no plan exists, `NoSolution` if the solver found none, and `Failed` if the
    /// solver broke down or its answer is wrong.
    pub status: Status,
    /// The cause in words. For an infeasible problem, it names the clusters that cannot be served,
    /// and says what would help.
    pub reason: String,
}
