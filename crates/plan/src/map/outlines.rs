//! The world's coastlines and country borders, from Natural Earth.
//! `scripts/data/build_outlines.py` makes the files and gives their layout.

use cdcsp_charts::drawing::Position;
use cdcsp_core::Location;
use itertools::Itertools;

use super::view::View;

pub const COASTS: &[u8] = include_bytes!("coast.bin");
pub const BORDERS: &[u8] = include_bytes!("borders.bin");
const STEPS_A_DEGREE: f64 = 180.0;
/// In degrees. The lines can be off by a few kilometres, which would put a smaller view's places in
/// the sea or in the wrong country.
const MIN_VIEW_DEGREES: f64 = 0.5;
/// In pixels. Closer points only make the file larger.
const MIN_STEP: f64 = 1.0;

/// The stretches of [`COASTS`] or [`BORDERS`] that show in a view.
pub fn lines(file: &[u8], view: &View) -> Vec<Vec<Position>> {
    let degrees = |bytes: &[u8]| {
        Some(i16::from_le_bytes([bytes[0], bytes[1]]))
            .filter(|&it| it != i16::MIN)
            .map(|it| f64::from(it) / STEPS_A_DEGREE)
    };
    let points = file.chunks_exact(4).filter(|_| view.degrees_wide() >= MIN_VIEW_DEGREES);
    let places = points.map(|bytes| {
        Some(Location { longitude: degrees(bytes)?, latitude: degrees(&bytes[2..])? })
    });
    let apart = |a: Position, b: Position| (a.0 - b.0).hypot(a.1 - b.1) >= MIN_STEP;
    let mut lines: Vec<Vec<Position>> = Vec::new();
    for (from, to) in places.tuple_windows().filter_map(|(from, to)| from.zip(to)) {
        for [start, end] in view.segments(from, to) {
            match lines
                .last_mut()
                .filter(|line| line.last().is_some_and(|&last| !apart(last, start)))
            {
                Some(line) if line.last().is_some_and(|&last| apart(last, end)) => line.push(end),
                Some(_) => {}
                None => lines.push(vec![start, end]),
            }
        }
    }
    lines
}
