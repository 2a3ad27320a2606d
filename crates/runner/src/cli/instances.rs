//! `generate`, `instance`, `check` and `export`.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail};
use cdcsp_core::solvers::Priority;
use cdcsp_core::{ExportFormat, Instance, Units};
use cdcsp_formats::set_covering::Layout;
use cdcsp_formats::solution::SolutionFile;
use cdcsp_formats::spelling::unknown;
use cdcsp_formats::text;
use cdcsp_generator::{Case, Counties};
use serde_json::Value;

use super::console::{Success, key_and_value, print, print_with, quoted};
use crate::experiment::{Configuration, PYTHON};
use crate::spec::{DEFAULT_SEED, cases::Reader};
use crate::store::Folder;
use crate::support::document::Section;
use crate::support::escape::inert;

#[derive(clap::Args)]
pub struct GenerateArguments {
    /// The numbers of data centers and user clusters, such as 40/600
    #[arg(long)]
    case: Case,
    /// The random seed; a spec with the same seed gets the same instances
    #[arg(long, value_name = "N", default_value_t = DEFAULT_SEED)]
    seed: u64,
    /// The instance's number within the case, counted from 0 as in runs.csv
    #[arg(long, value_name = "N", default_value_t = 0)]
    index: u64,
    /// The set of generator parameters to start from; --set changes single parameters
    #[arg(long, default_value = "paper", value_enum)]
    preset: Preset,
    /// A county table to use in place of the 2010 census
    #[arg(long, value_name = "CSV")]
    counties: Option<PathBuf>,
    /// Set a generator parameter, written as in a spec
    #[arg(long, value_name = "KEY=VALUE", value_parser = key_and_value)]
    set: Vec<(String, String)>,
}

/// As a string, it is the value of `preset` in a spec.
#[derive(Clone, Copy, clap::ValueEnum, strum::AsRefStr)]
#[strum(serialize_all = "snake_case")]
enum Preset {
    Paper,
    Edge,
    Cloudlet,
    Cover,
    Fixed,
    Floor,
}

pub fn generate(arguments: &GenerateArguments) -> Result<Success> {
    let mut settings = Section::from_settings(&arguments.set);
    if settings.table.contains_key("counties")
        || settings.table.insert("preset".into(), arguments.preset.as_ref().into()).is_some()
    {
        bail!(
            "--set: the county table and the preset have their own options: use --counties and \
             --preset"
        );
    }
    let variants = Reader { folder: Path::new(""), inputs: Default::default() }.variants(
        &settings,
        false,
        usize::MAX,
    )?;
    let [variant] = variants.as_slice() else {
        bail!("--set: one instance cannot sweep a parameter")
    };
    let counties = arguments.counties.as_deref().map_or_else(Counties::census, Counties::read)?;
    let drawn = cdcsp_generator::generate(
        &counties,
        &variant.parameters,
        arguments.case,
        arguments.seed,
        arguments.index,
    )?;
    if drawn.redraws > 0 {
        say!("Infeasible draws before this instance: {}", drawn.redraws);
    }
    print_with(|out| cdcsp_formats::write_instance(&drawn.instance, out)).map(|()| true)
}

#[derive(clap::Args)]
pub struct InstanceArguments {
    /// The experiment's results folder
    dir: PathBuf,
    /// The row's value in the column `case`
    #[arg(long)]
    case: String,
    /// The row's value in the column `instance`
    #[arg(long, value_name = "N")]
    instance: usize,
    /// The row's value in the column `solver`; also shows the `solve` command that repeats the run
    #[arg(long)]
    solver: Option<String>,
    /// The row's value in the column `repetition`
    #[arg(long, value_name = "N", default_value_t = 0, requires = "solver")]
    repetition: usize,
}

pub fn replay(arguments: InstanceArguments) -> Result<Success> {
    let folder = Folder(arguments.dir);
    let experiment = folder
        .manifest()?
        .with_context(|| {
            format!(
                "{} holds no experiment.json: name the folder that holds runs.csv",
                folder.0.display()
            )
        })?
        .experiment;
    let is_named = |label: &str, given: &str| label == given || inert(label) == given;
    let case = experiment.cases.iter().find(|case| is_named(&case.label, &arguments.case));
    let case = case.ok_or_else(|| {
        anyhow!(unknown(
            "case",
            &arguments.case,
            experiment.cases.iter().map(|case| case.label.as_str())
        ))
    })?;
    if arguments.instance >= case.instances() {
        bail!(
            "--instance: the case {} has {} instances, counted from 0",
            case.label,
            case.instances()
        );
    }
    if let Some(label) = &arguments.solver {
        let solver = experiment.solvers.iter().find(|solver| is_named(&solver.label, label));
        let solver = solver.ok_or_else(|| {
            anyhow!(unknown(
                "solver",
                label,
                experiment.solvers.iter().map(|solver| solver.label.as_str())
            ))
        })?;
        let key = case.instance_keys()[arguments.instance];
        let repetition = solver
            .repetitions_on(experiment.seed, key)
            .nth(arguments.repetition)
            .with_context(|| {
                format!(
                    "--repetition: {label} has {} repetitions, counted from 0",
                    solver.runs_per_instance()
                )
            })?;
        let solver = &solver.on(case).with_seed(repetition.seed);
        let is_users = solver.is_program() || solver.kind == PYTHON;
        let place = if is_users { ", in the spec's folder" } else { "" };
        match solver.parts.iter().find(|part| part.label.parse::<Priority>().is_err()) {
            Some(part) => say!(
                "`solve` cannot repeat the run, because only the spec defines {}. Run the spec \
                 with this instance in `instance_files`.",
                part.label
            ),
            None => say!("To repeat the run{place}: {}", solve_command(solver)?),
        }
    }
    let (instance, _) =
        folder.instance(case, arguments.instance, folder.counties(case)?.as_ref())?;
    print_with(|out| cdcsp_formats::write_instance(&instance, out)).map(|()| true)
}

fn solve_command(solver: &Configuration) -> Result<String> {
    let mut command = format!(
        "cdcsp solve instance.json --solver {} --time-limit {}",
        quoted(&solver.kind)?,
        solver.time_limit
    );
    command.extend(solver.memory_limit_mb.map(|limit| format!(" --memory-limit-mb {limit}")));
    for (key, value) in &solver.parameters {
        let settings: Vec<(String, &Value)> = match value {
            Value::Object(inner) => {
                inner.iter().map(|(name, value)| (format!("{key}.{name}"), value)).collect()
            }
            _ => vec![(key.clone(), value)],
        };
        // JSON's scalars and lists are valid TOML.
        for (key, value) in settings.into_iter().filter(|(_, value)| {
            !value.is_null() && value.as_array().is_none_or(|list| !list.is_empty())
        }) {
            command += &format!(" --set {}", quoted(format!("{key}={value}"))?);
        }
    }
    Ok(command)
}

/// The `--layout` option of every command that reads an instance file.
#[derive(clap::Args)]
pub struct LayoutOption {
    /// The layout of an OR-Library file: scp, rail or cap; needed only if the file fits several
    #[arg(long, value_name = "LAYOUT", requires = "instance")]
    layout: Option<Layout>,
    /// The capacity of each site, for a `cap` file of OR-Library's that leaves it open
    #[arg(long, value_name = "UNITS", requires = "instance")]
    capacity: Option<u64>,
}

impl LayoutOption {
    pub fn read(&self, path: &Path) -> Result<Instance> {
        let stated = match (self.layout, self.capacity) {
            (layout, None) => layout,
            (None | Some(Layout::Cap(None)), capacity) => Some(Layout::Cap(capacity)),
            (Some(layout), Some(_)) => bail!("--capacity cannot be used with --layout {layout}"),
        };
        let (instance, used) = cdcsp_formats::read_instance_in(path, stated)?;
        if matches!(stated, Some(Layout::Cap(Some(_)))) && used != stated {
            bail!(
                "{} states all its capacities, so the one that you gave would have no effect",
                path.display()
            );
        }
        Ok(instance)
    }
}

pub fn check(instance: &Path, solution: &Path, layout: &LayoutOption) -> Result<Success> {
    let instance = layout.read(instance)?;
    let file = SolutionFile::parse(&text::read(solution, text::MAX_FILE_BYTES)?)
        .with_context(|| solution.display().to_string())?;
    match file.verify(&instance) {
        Ok((_, cost)) => {
            let pair = instance.has_pair_costs().then(|| format!(" + pair costs {}", cost.pair));
            print(&format!(
                "The solution is valid. Cost {} = fixed {} + variable {}{}",
                cost.total,
                cost.fixed,
                cost.variable,
                pair.unwrap_or_default()
            ))
            .map(|()| true)
        }
        Err(faults) => {
            print(&format!("The solution is invalid:\n  {}", faults.join("\n  "))).map(|()| false)
        }
    }
}

#[derive(clap::Args)]
pub struct ExportArguments {
    /// The instance, in JSON or as one of OR-Library's set-covering or warehouse files
    instance: PathBuf,
    #[command(flatten)]
    layout: LayoutOption,
    /// The file format: free MPS or CPLEX LP
    #[arg(long, default_value = "mps", value_enum)]
    format: ModelFormat,
    /// Make the assignment variables continuous, which leaves the optimum the same
    #[arg(long)]
    continuous: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum ModelFormat {
    Mps,
    Lp,
}

pub fn export(arguments: &ExportArguments) -> Result<Success> {
    let instance = arguments.layout.read(&arguments.instance)?;
    if instance.data().data_centers.is_empty() {
        bail!(
            "{}: data_centers: the list is empty, so the model has no variables",
            arguments.instance.display()
        );
    }
    let format = match arguments.format {
        ModelFormat::Mps => ExportFormat::Mps,
        ModelFormat::Lp => ExportFormat::Lp,
    };
    let units = if arguments.continuous { Units::Continuous } else { Units::Integer };
    cdcsp_core::export_caveats(&instance).iter().for_each(|caveat| say!("warning: {caveat}"));
    print_with(|out| cdcsp_core::export(&instance, format, units, out)).map(|()| true)
}
