//! Number formats for people to read. Files for programs have full precision.

pub use cdcsp_text::{listed, money, significant};

pub fn ratio(value: f64) -> String {
    format!("{value:.5}")
}

pub fn p_value(p: f64) -> String {
    if p > 0.0 && p < 0.001 { format!("{p:.1e}") } else { format!("{p:.3}") }
}
