//! What each command says of the same two solvers.

use itertools::Itertools;

use crate::analyse::race::Analysis;
use crate::analyse::{self, Results, change, fixtures};
use crate::experiment::tune::Race;
use crate::experiment::{Configuration, Experiment};
use crate::report::change::ChangeReport;
use crate::report::{findings, portfolios, race, selection};
use crate::store::journal::Runs;

/// The two sides are these heuristics.
pub const NAMES: [&str; 2] = ["buffer+sunk", "capacity+half"];

/// Says which run a cost is for.
#[derive(Clone, Copy)]
pub struct Run {
    /// A holdout has another than the instances that choose.
    pub case: usize,
    pub instance: usize,
    pub repetition: usize,
}

/// A solver's cost, where the optimum is 100. NaN is a run without a solution.
pub type Side<'a> = &'a (dyn Fn(Run) -> f64 + Sync);

#[derive(Clone, Copy)]
pub struct Trial<'a> {
    pub sides: [Side<'a>; 2],
    pub instances: usize,
    pub repetitions: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, strum::VariantArray)]
pub enum Command {
    Findings,
    Compare,
    Tune,
    PapersSelection,
    ComplementarySelection,
}

impl Trial<'_> {
    pub fn swapped(self) -> Self {
        Self { sides: [self.sides[1], self.sides[0]], ..self }
    }

    /// `solvers` are the lines that set a priority solver apart.
    fn experiment(self, top: &str, solvers: &[String]) -> Experiment {
        let table = |lines: &String| {
            format!("[[solver]]\nkind = 'priority'\nrepetitions = {}\n{lines}\n", self.repetitions)
        };
        let solvers: String = solvers.iter().map(table).collect();
        let spec = format!(
            "instances = 9\ncases = ['5/9']\n{top}\n[[solver]]\nkind = 'compact'\n{solvers}"
        );
        fixtures::experiment(&spec, self.instances)
    }

    fn runs(self, experiment: &Experiment) -> Runs {
        fixtures::runs(experiment, |case, solver: &Configuration, instance, repetition| {
            let heuristic = solver.parameters.get("heuristic").and_then(|it| it.as_str());
            let side = NAMES.iter().position(|&name| Some(name) == heuristic);
            (side.map_or(100.0, |it| self.sides[it](Run { case, instance, repetition })), 1.0)
        })
    }

    fn results(self, top: &str, solvers: &[String]) -> Results {
        let experiment = self.experiment(top, solvers);
        let runs = self.runs(&experiment);
        Results::new(experiment, None, &runs).unwrap().0
    }

    /// All that the command prints in sentences. The second side goes by its heuristic's name.
    pub fn text(self, command: Command) -> String {
        let [first, second] = NAMES.map(|name| format!("name = '{name}'\nheuristic = '{name}'"));
        let sweep = format!("heuristic = {NAMES:?}");
        let select = |method: &str| {
            let results = self.results(
                &format!("[selection]\nmethod = '{method}'"),
                std::slice::from_ref(&sweep),
            );
            let chosen = analyse::selection::select(&results).unwrap();
            let reasons = match method {
                "paper" => selection::reasons(&results, &chosen),
                _ => vec![portfolios::stop(&chosen)],
            };
            [reasons, portfolios::findings(&chosen)].concat().join("\n")
        };
        match command {
            Command::Findings => {
                let results = self.results("", &[second, first]);
                findings::findings(&results, &analyse::baseline::all(&results), &[]).join("\n")
            }
            Command::Compare => {
                let [before, after] = &[second, first].map(|solver| self.results("", &[solver]));
                let changes = &change::all(before, after, &[[1, 1]]);
                let text = ChangeReport { before, after, changes }.paragraphs().join("\n");
                text.replace("the earlier solver", NAMES[1])
            }
            Command::Tune => {
                let top = format!("baseline = 'priority[heuristic={}]'\n[tune]", NAMES[1]);
                let mut experiment = self.experiment(&top, std::slice::from_ref(&sweep));
                let winner = experiment.labelled(&format!("priority[heuristic={}]", NAMES[0]));
                experiment.tune.as_mut().unwrap().race = Some(Race { winner, ..Race::default() });
                let runs = self.runs(&experiment);
                let (analysis, _) = Analysis::new(experiment, &runs).unwrap();
                let text = race::findings(&analysis, &analysis.validations()).join("\n");
                text.replace("the default", NAMES[1])
            }
            Command::PapersSelection => select("paper"),
            Command::ComplementarySelection => select("complementary"),
        }
    }

    /// The side that the command calls better, if any. It must not contradict itself.
    pub fn winner(self, command: Command) -> Option<usize> {
        let text = self.text(command);
        let says = |words: &[&str], side: usize| {
            words.iter().any(|words| text.contains(&format!("{words} than {}", NAMES[side])))
        };
        let is_winner = |&side: &usize| {
            says(&["clearly cheaper", "clearly better", "It is better"], 1 - side)
                || says(&["clearly more expensive", "clearly worse", "is worse"], side)
        };
        (0..2).filter(is_winner).at_most_one().unwrap_or_else(|_| panic!("{command:?}: {text}"))
    }
}
