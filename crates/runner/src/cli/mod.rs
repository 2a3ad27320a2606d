//! The command line. Results go to standard output or to files; progress and messages go to
//! standard error.

mod console;
mod experiments;
mod folders;
mod init;
mod instances;
mod live_progress;
mod plan_files;
mod reproduce;
mod site_limits;
mod slurm;
mod solve;
mod submit;
mod tables;
mod threads;
mod tune;

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};
use itertools::Itertools;

use crate::kinds::Kinds;
use crate::run;

use crate::support::scratch::Scratch;
use crate::support::write::WriteFailure;
use console::{Success, print_with};

/// Solves the Cloud Data Center Selection Problem, and runs experiments on it.
#[derive(Parser)]
#[command(
    name = "cdcsp",
    version,
    after_help = "Examples:
  cdcsp reproduce --quick
  cdcsp init && cdcsp run experiment.toml
  cdcsp solve --data-centers sites.csv --user-clusters users.csv

Exit status: 0 for success; 1 when there is no solution, a check fails or some run failed; 2 for \
                  bad usage or input."
)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Run the paper's experiments and ours, draw Figures 2-9, and judge the paper's claims
    #[command(after_help = "Examples:\n  cdcsp reproduce --quick\n  cdcsp reproduce --only \
                            figure-2\n  cdcsp reproduce --out results/mine --jobs 8")]
    Reproduce(reproduce::Arguments),
    /// Do the missing runs of one experiment, then write its tables, figures and report
    #[command(after_help = "Examples:\n  cdcsp run experiment.toml\n  cdcsp run experiment.toml \
                            --dry-run\n  cdcsp run experiment.toml --shard 2/8")]
    Run(experiments::RunArguments),
    /// Find the best setting of a sweep by racing, test it on other instances, and write tuned.toml
    #[command(after_help = "Examples:\n  cdcsp tune experiments/tabu-tuning.toml\n  cdcsp tune \
                            experiment.toml --budget 5000 --max-time-factor 2")]
    Tune(tune::Arguments),
    /// Choose Best-of-Breed members by paired t-tests, and write members.toml
    #[command(after_help = "Examples:\n  cdcsp select-bob experiments/selection.toml --out \
                            results/selection\n  cdcsp select-bob experiments/selection.toml \
                            --method complementary --max-members 4")]
    SelectBob(experiments::SelectArguments),
    /// Write the tables, figures and report again from the stored runs, without solving
    #[command(after_help = "Examples:\n  cdcsp report results/published\n  cdcsp report \
                            results/mine --width-mm 88.9 --title ''\n  cdcsp report results/mine \
                            --figure time --y-range 1e-5,10")]
    Report {
        /// The results folder of one experiment, or of `reproduce`
        dir: PathBuf,
        #[command(flatten)]
        restyling: crate::report::Restyling,
    },
    /// Compare two results folders instance by instance, and say what changed for each solver
    #[command(after_help = "Examples:\n  cdcsp compare results/before results/after\n  cdcsp \
                            compare results/before results/after --pair tabu mine --csv \
                            changes.csv")]
    Compare(folders::CompareArguments),
    /// Copy the runs of other folders of the same experiment into one folder, without overwriting
    /// any
    #[command(after_help = "Example:\n  cdcsp merge results/first results/second results/third")]
    Merge(folders::MergeArguments),
    /// Run an experiment as a Slurm array job, with a dependent job for the report
    #[command(after_help = "Examples:\n  cdcsp submit experiment.toml --shards 16 --partition \
                            short --time 2:00:00\n  cdcsp submit experiment.toml --shards 16 \
                            --print")]
    Submit(submit::Arguments),
    /// Print one generated instance
    #[command(after_help = "Examples:\n  cdcsp generate --case 40/600 > instance.json\n  cdcsp \
                            generate --case 100/500 --preset edge --set capacity_ratio=2")]
    Generate(instances::GenerateArguments),
    /// Print the instance that a row of runs.csv was run on
    #[command(after_help = "Example:\n  cdcsp instance results/published/small-cases --case \
                            40/600 --instance 7 --solver tabu > instance.json")]
    Instance(instances::InstanceArguments),
    /// Solve one instance, from JSON or from spreadsheets
    #[command(after_help = "Examples:
  cdcsp solve instance.json
  cdcsp solve instance.json --solver tabu --set list_size=4 --json > solution.json
  cdcsp solve --data-centers sites.csv --user-clusters users.csv --guarantees loss=loss.csv \
                            --assignments plan.csv --map plan.svg
  cdcsp solve --data-centers sites.csv --demand hourly.csv --plot load.svg
  cdcsp solve instance.json --max-sites 1..10 --plot limits.svg")]
    Solve(Box<solve::Arguments>),
    /// Verify a solution, and name each violated constraint
    #[command(after_help = "Example:\n  cdcsp check instance.json solution.json")]
    Check {
        /// The instance, in JSON or as one of OR-Library's set-covering files
        instance: PathBuf,
        /// The solution, in JSON
        solution: PathBuf,
        #[command(flatten)]
        layout: instances::LayoutOption,
    },
    /// Print an instance's integer program, for use with another solver
    #[command(after_help = "Example:\n  cdcsp export instance.json --format mps > model.mps")]
    Export(instances::ExportArguments),
    /// Write a commented spec to start from
    #[command(
        after_help = "Examples:\n  cdcsp init my-sweep.toml\n  cdcsp init --from small-cases"
    )]
    Init(init::Arguments),
    /// Print a script that sets up tab completion in a shell
    #[command(after_help = "Example:\n  source <(cdcsp completions bash)")]
    Completions {
        /// The shell that you use
        shell: clap_complete::Shell,
    },
}

pub fn main(kinds: &Kinds) -> ExitCode {
    // A worker is not a command for users, so it stays out of help and completions.
    let result = match std::env::args_os().collect::<Vec<_>>().as_slice() {
        [_, word, folder] if word == "worker" => {
            run::worker::main(Scratch(folder.into()), kinds).map(|()| true)
        }
        _ => dispatch(parse(kinds), kinds),
    };
    run::end_idle_workers();
    match result {
        Ok(success) => {
            ExitCode::from(run::interrupt::finish_requested().unwrap_or(u8::from(!success)))
        }
        Err(error) => {
            say!("error: {error:#}");
            ExitCode::from(if error.is::<WriteFailure>() || error.is::<slurm::SlurmFailure>() {
                1
            } else {
                2
            })
        }
    }
}

/// The command line, whose help lists the solver kinds that this program has.
fn interface(kinds: &Kinds) -> clap::Command {
    let names = kinds.names().collect_vec();
    let help = names
        .split_last()
        .map_or(String::new(), |(last, rest)| format!("{} or {last}", rest.join(", ")));
    let help = help + " [default: compact, or benders with periods, pair costs or a site limit]";
    // `mut_subcommand` and `mut_arg` would move their item to the end of its list.
    let with_kinds = |argument: clap::Arg| {
        if argument.get_id() == "solver" { argument.help(&help) } else { argument }
    };
    Arguments::command().mut_subcommands(|command| {
        if command.get_name() == "solve" { command.mut_args(with_kinds) } else { command }
    })
}

fn parse(kinds: &Kinds) -> Command {
    Arguments::from_arg_matches(&interface(kinds).get_matches())
        .unwrap_or_else(|error| error.exit())
        .command
}

fn dispatch(command: Command, kinds: &Kinds) -> Result<Success> {
    run::interrupt::install()?;
    match command {
        Command::Reproduce(arguments) => reproduce::main(&arguments, kinds),
        Command::Run(arguments) => experiments::run(&arguments, kinds),
        Command::Tune(arguments) => tune::main(&arguments, kinds),
        Command::SelectBob(arguments) => experiments::select(&arguments, kinds),
        Command::Report { dir, restyling } => experiments::report(dir, &restyling),
        Command::Compare(arguments) => folders::compare(&arguments),
        Command::Merge(arguments) => folders::merge(&arguments),
        Command::Submit(arguments) => submit::main(&arguments, kinds),
        Command::Generate(arguments) => instances::generate(&arguments),
        Command::Instance(arguments) => instances::replay(arguments),
        Command::Solve(arguments) => solve::main(&arguments, kinds),
        Command::Check { instance, solution, layout } => {
            instances::check(&instance, &solution, &layout)
        }
        Command::Export(arguments) => instances::export(&arguments),
        Command::Init(arguments) => init::main(&arguments, kinds),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut interface(kinds), "cdcsp", &mut script);
            print_with(|out| out.write_all(&script)).map(|()| true)
        }
    }
}
