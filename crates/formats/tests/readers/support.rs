//! A planner's files in a temporary folder, with the options to read them by.

use std::path::{Path, PathBuf};

use cdcsp_core::solvers::Compact;
use cdcsp_core::{Instance, Limits, Solver, check};
use cdcsp_formats::problem::Problem;
use cdcsp_formats::spreadsheets::{self, Request};

/// A alone costs 120. B is needed if A is too far from y, and then serves both at 920.
pub const SITES: &str = "id,fixed_cost,variable_cost,max_capacity\nA,100,1,100\nB,900,1,100\n";
pub const USERS: &str = "id,demand,max_latency_ms\nx,10,20\ny,10,20\n";

/// The least cost, or `None` if the instance is infeasible.
pub fn optimum(instance: &Instance) -> Option<f64> {
    let outcome = Compact::default().solve(instance, &Limits::default());
    check(instance, &outcome.assignments).ok().map(|cost| cost.total)
}

pub fn gzip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    std::io::Write::write_all(&mut packer, bytes.as_ref()).unwrap();
    packer.finish().unwrap()
}

/// A file in `tests/workbooks`, which may be followed by `#Sheet`.
pub fn workbook(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/workbooks").join(name)
}

pub struct Tables {
    folder: tempfile::TempDir,
    pub request: Request,
}

impl Tables {
    pub fn none() -> Self {
        Self { folder: tempfile::tempdir().unwrap(), request: Request::default() }
    }

    pub fn new(sites: impl AsRef<[u8]>, users: impl AsRef<[u8]>) -> Self {
        Self::none().sites(sites).users(users)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> PathBuf {
        let path = self.folder.path().join(name);
        std::fs::write(&path, bytes).unwrap();
        path
    }

    pub fn sites(mut self, bytes: impl AsRef<[u8]>) -> Self {
        self.request.sites = Some(self.write("sites.csv", bytes));
        self
    }

    pub fn users(mut self, bytes: impl AsRef<[u8]>) -> Self {
        self.request.clusters = Some(self.write("users.csv", bytes));
        self
    }

    pub fn demand(mut self, bytes: impl AsRef<[u8]>) -> Self {
        self.request.demand = Some(self.write("demand.csv", bytes));
        self
    }

    /// The file is named after the attribute.
    pub fn pairs(mut self, attribute: &str, bytes: impl AsRef<[u8]>) -> Self {
        let path = self.write(&format!("{attribute}.csv"), bytes);
        self.request.guarantees.push((attribute.into(), path));
        self
    }

    pub fn column(self, name: &str, title: &str) -> Self {
        self.with(|it| it.columns.push((name.into(), title.into())))
    }

    pub fn value(self, name: &str, value: f64) -> Self {
        self.with(|it| it.values.push((name.into(), value)))
    }

    pub fn with(mut self, change: impl FnOnce(&mut Request)) -> Self {
        change(&mut self.request);
        self
    }

    /// The problem and its notes, a line each, or the refusal. Both leave out the folder.
    pub fn read(&self) -> Result<(Problem, String), String> {
        let short = |text: String| text.replace(&format!("{}/", self.folder.path().display()), "");
        match spreadsheets::read(&self.request) {
            Ok((problem, notes)) => Ok((problem, short(notes.join("\n")))),
            Err(error) => Err(short(error.to_string())),
        }
    }

    /// Asserts the optimum, and that the notes hold each of the pieces. Returns the notes.
    #[track_caller]
    pub fn costs(&self, expected: f64, pieces: &[&str]) -> String {
        let (problem, notes) = self.read().unwrap();
        let cost = optimum(&problem.instance);
        let is_right = cost.is_some_and(|cost| (cost - expected).abs() <= 1e-9 * expected);
        assert!(is_right, "{cost:?} is not {expected}:\n{notes}");
        assert_holds(&notes, pieces);
        notes
    }

    /// Asserts that the notes hold each of the pieces, and returns them.
    #[track_caller]
    pub fn notes(&self, pieces: &[&str]) -> String {
        let notes = self.read().unwrap().1;
        assert_holds(&notes, pieces);
        notes
    }

    #[track_caller]
    pub fn is_refused(&self, pieces: &[&str]) {
        match self.read() {
            Ok((_, notes)) => panic!("it is not refused for {pieces:?}:\n{notes}"),
            Err(refusal) => assert_holds(&refusal, pieces),
        }
    }
}

#[track_caller]
fn assert_holds(text: &str, pieces: &[&str]) {
    for piece in pieces {
        assert!(text.contains(piece), "no {piece:?} in:\n{text}");
    }
}
