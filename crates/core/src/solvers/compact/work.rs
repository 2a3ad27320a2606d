//! Counted work: a clock that is the same on every machine, so that the search is too. Its unit is
//! about one multiply-add in a dense loop. The weights only share the effort among the LP,
//! separation and the heuristic.

/// An entry of a sparse row or column.
pub const SPARSE_ENTRY: u64 = 4;
/// A site in the passes over all sites that each pivot makes.
pub const SITE_IN_A_PIVOT: u64 = 16;
/// A term of a pooled cut, to test it for violation.
pub const POOLED_TERM: u64 = 3;
/// A supplier of a Hall set, to try that set's cuts.
pub const SUPPLIER: u64 = 40;
/// A class, to test its own row for violation.
pub const CLASS_IN_A_SCAN: u64 = 60;
/// An entry that the weighting search visits.
pub const WEIGHTING_VISIT: u64 = 4;
/// An arc that the linked flow visits.
pub const ARC: u64 = 10;
/// A site in one presolve.
pub const SITE_IN_PRESOLVE: u64 = 500;
/// A site, when a flow is moved to other open sites.
pub const SITE_IN_A_TRIAL: u64 = 200;
/// A class in one maximum flow.
pub const CLASS_IN_A_FLOW: u64 = 400;
/// A choice that the knapsack's dynamic program keeps after one supplier.
pub const KNAPSACK_CHOICE: u64 = 40;
