//! The files that `solve` writes.

use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use cdcsp_plan::{Curve, Picture, Plan, Problem};

use crate::support::numbers;
use crate::support::write::{write, write_with};

const PICTURE_ENDINGS: [&str; 3] = ["svg", "png", "pdf"];

#[derive(clap::Args)]
pub struct PlanFiles {
    /// Write the assignments as CSV
    #[arg(long, value_name = "FILE")]
    assignments: Option<PathBuf>,
    /// Write the instance as JSON, for `check`, `export` or a spec's instance_files
    #[arg(long, value_name = "FILE")]
    save_instance: Option<PathBuf>,
    /// Draw the plan as .svg, .png or .pdf, or write it as .geojson
    #[arg(long, value_name = "FILE")]
    map: Option<PathBuf>,
    /// Draw the load over time, or the results for a range of --max-sites, as .svg, .png or .pdf.
    /// With .csv, write their numbers. It may be given more than once
    #[arg(long, value_name = "FILE")]
    plot: Vec<PathBuf>,
}

fn ends_in(path: &Path, ending: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(ending))
}

fn is_picture_or(path: &Path, other: &str) -> bool {
    PICTURE_ENDINGS.iter().chain([&other]).any(|ending| ends_in(path, ending))
}

fn write_picture(path: &Path, picture: &impl Picture) -> Result<()> {
    picture.warnings().iter().for_each(|warning| say!("warning: {}: {warning}", path.display()));
    if ends_in(path, "png") {
        write(path, picture.png()?)
    } else if ends_in(path, "pdf") {
        write(path, picture.pdf()?)
    } else {
        write(path, picture.svg()?)
    }
}

impl PlanFiles {
    /// The files that hold a result.
    fn results(&self) -> impl Iterator<Item = &PathBuf> {
        self.assignments.iter().chain(&self.map).chain(&self.plot)
    }

    /// Checks the files before any time is spent on solving. `is_range` says whether there will be
    /// a plan for each of several limits on sites.
    pub fn check(&self, inputs: &[PathBuf], problem: &Problem, is_range: bool) -> Result<()> {
        let identity = |path: &Path| {
            path.metadata().ok().filter(|file| file.is_file()).map(|file| (file.dev(), file.ino()))
        };
        let inputs: Vec<_> = inputs.iter().filter_map(|it| identity(it)).collect();
        let outputs: Vec<&PathBuf> = self.results().chain(&self.save_instance).collect();
        for (position, path) in outputs.iter().enumerate() {
            if path.is_dir()
                || identity(path).is_some_and(|output| inputs.contains(&output))
                || outputs[..position].contains(path)
            {
                bail!(
                    "{} is a folder, an input or named twice: choose another file for the output",
                    path.display()
                );
            }
        }
        if is_range && outputs.len() > self.plot.len() {
            bail!(
                "--assignments, --map and --save-instance need one limit, but --max-sites gives a \
                 range. Use --plot for the range, and then solve again with the limit you choose"
            );
        }
        if let Some(path) = self.plot.iter().find(|it| !is_picture_or(it, "csv")) {
            bail!("--plot: {} must end in .svg, .png, .pdf or .csv", path.display());
        }
        if !self.plot.is_empty() && !is_range && problem.instance().data().periods.is_empty() {
            bail!("--plot needs periods, as from --demand, or a range such as --max-sites 1..10");
        }
        match &self.map {
            Some(path) if !is_picture_or(path, "geojson") => {
                bail!("--map: {} must end in .svg or .png, or in .pdf or .geojson", path.display())
            }
            Some(_) => problem.check_locations().context("--map"),
            None => Ok(()),
        }
    }

    pub fn write_instance(&self, problem: &Problem) -> Result<()> {
        let Some(path) = &self.save_instance else { return Ok(()) };
        write_with(path, |out| Ok(cdcsp_formats::write_instance(problem.instance(), out)?))
    }

    pub fn write_plan(&self, plan: &Plan, solver: &str) -> Result<()> {
        if let Some(path) = &self.assignments {
            write(path, plan.csv())?;
        }
        let (status, cost) = (plan.status(), numbers::money(plan.cost()));
        let title = format!("Solution by {solver} ({status}): total cost {cost}");
        match &self.map {
            Some(path) if ends_in(path, "geojson") => write(path, plan.geojson()?)?,
            Some(path) => write_picture(path, &plan.map(&title)?)?,
            None => {}
        }
        self.plot.iter().try_for_each(|path| match ends_in(path, "csv") {
            true => write(path, plan.periods_csv()),
            false => write_picture(path, &plan.load_plot(&title)?),
        })
    }

    pub fn write_curve(&self, curve: &Curve, solver: &str) -> Result<()> {
        let title = format!("Solutions by {solver} for each limit on sites");
        self.plot.iter().try_for_each(|path| match ends_in(path, "csv") {
            true => write(path, curve.csv()),
            false => write_picture(path, &curve.plot(&title)),
        })
    }

    /// After a run without a result, warns of the files that an earlier run has left.
    pub fn warn_of_old_files(&self) {
        for path in self.results().filter(|path| path.exists()) {
            say!("{} was not rewritten, and is not from this run.", path.display());
        }
    }
}
