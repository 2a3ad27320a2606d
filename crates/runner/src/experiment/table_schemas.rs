//! The tables of a report and their columns, from which a spec can choose.

pub struct TableSchema {
    /// The name of the table's files, without an ending.
    pub name: &'static str,
    pub title: &'static str,
    /// Each column's key and title.
    pub columns: &'static [(&'static str, &'static str)],
    /// The columns that fit a printed page; empty if all do.
    pub printed: &'static [&'static str],
}

pub const ALL: [&TableSchema; 18] = [
    &SUMMARY,
    &T_TESTS,
    &TUNING,
    &BASELINE,
    &REPETITIONS,
    &HOLDOUT,
    &RACE,
    &EFFECTS,
    &SELECTION,
    &STANDINGS,
    &CONTRIBUTIONS,
    &MEMBERS_BY_GENERATOR,
    &ADDITIONS,
    &PORTFOLIOS,
    &FAILURES,
    &SENSITIVITY,
    &PER_INSTANCE,
    &RANK_TESTS,
];

pub const SUMMARY: TableSchema = TableSchema {
    name: "summary",
    title: "Summary",
    columns: &[
        ("case", "Case"),
        ("solver", "Solver"),
        ("n", "n"),
        ("ratio", "Cost ratio"),
        ("seconds", "CPU time (s)"),
        ("proven", "Proven"),
        ("pareto", "Pareto"),
        ("notes", "Runs"),
        ("reported_seconds", "Self-reported time (s)"),
    ],
    printed: &["case", "solver", "n", "ratio", "seconds", "notes"],
};

pub const T_TESTS: TableSchema = TableSchema {
    name: "t_tests",
    title: "Paired tests",
    columns: &[
        ("case", "Case"),
        ("metric", "Metric"),
        ("a", "A"),
        ("b", "B"),
        ("n", "n"),
        ("difference", "Difference"),
        ("t", "t"),
        ("p", "p"),
        ("holm", "p (Holm)"),
        ("wilcoxon", "p (Wilcoxon)"),
        ("wins", "Wins"),
        ("ties", "Ties"),
        ("losses", "Losses"),
    ],
    printed: &["case", "metric", "a", "b", "difference", "holm"],
};

pub const TUNING: TableSchema = TableSchema {
    name: "tuning",
    title: "Tuning",
    columns: &[
        ("case", "Case"),
        ("best", "Best setting"),
        ("ratio", "Cost ratio"),
        ("as_good_count", "Others not clearly worse"),
        ("as_good", "Settings not clearly worse"),
        ("formula", "Paper's formula"),
        ("formula_rank", "Its rank"),
        ("formula_excess_points", "Its excess (points)"),
        ("formula_p", "p"),
        ("notes", "Runs"),
        ("formula_wins", "Its wins"),
        ("formula_ties", "Its ties"),
        ("formula_losses", "Its losses"),
        ("formula_verdict", "Its verdict"),
    ],
    printed: &[
        "case",
        "best",
        "ratio",
        "as_good_count",
        "formula_rank",
        "formula_excess_points",
        "notes",
    ],
};

pub const BASELINE: TableSchema = TableSchema {
    name: "baseline",
    title: "Against the baseline",
    columns: &[
        ("baseline", "Baseline"),
        ("case", "Case"),
        ("solver", "Solver"),
        ("wins", "Wins"),
        ("ties", "Ties"),
        ("losses", "Losses"),
        ("unpaired", "Unpaired"),
        ("difference_points", "Difference (points)"),
        ("p", "p"),
        ("p_holm", "p (Holm)"),
        ("p_rank", "p (rank test)"),
        ("p_adjusted", "Adjusted p"),
        ("verdict", "Verdict"),
    ],
    printed: &[
        "baseline",
        "case",
        "solver",
        "wins",
        "ties",
        "losses",
        "difference_points",
        "verdict",
    ],
};

pub const REPETITIONS: TableSchema = TableSchema {
    name: "repetitions",
    title: "Spread between repetitions",
    columns: &[
        ("case", "Case"),
        ("solver", "Solver"),
        ("repetitions", "Runs per instance"),
        ("ratio", "Cost ratio"),
        ("sd_points", "Deviation (points)"),
        ("best_ratio", "Best"),
        ("worst_ratio", "Worst"),
    ],
    printed: &["case", "solver", "repetitions", "ratio", "sd_points"],
};

pub const HOLDOUT: TableSchema = TableSchema {
    name: "holdout",
    title: "On the holdout",
    columns: &[
        ("case", "Case"),
        ("n", "n"),
        ("default_ratio", "Default's cost ratio"),
        ("tuned_ratio", "Winner's cost ratio"),
        ("difference_points", "Difference (points)"),
        ("p", "p"),
        ("time_factor", "Time relative to the default"),
        ("verdict", "Verdict"),
        ("wins", "Wins"),
        ("ties", "Ties"),
        ("losses", "Losses"),
        ("p_rank", "p (rank test)"),
        ("p_adjusted", "Adjusted p"),
    ],
    printed: &["case", "wins", "ties", "losses", "difference_points", "time_factor", "verdict"],
};

pub const RACE: TableSchema = TableSchema {
    name: "race",
    title: "The race",
    columns: &[
        ("setting", "Setting"),
        ("round", "Entered in round"),
        ("instances", "Instances"),
        ("excess_points", "Excess (points)"),
        ("fate", "Fate"),
    ],
    printed: &["setting", "instances", "excess_points", "fate"],
};

pub const EFFECTS: TableSchema = TableSchema {
    name: "effects",
    title: "Each parameter's effect",
    columns: &[
        ("parameter", "Parameter"),
        ("value", "Value"),
        ("excess_points", "Excess (points)"),
    ],
    printed: &[],
};

pub const SELECTION: TableSchema = TableSchema {
    name: "selection",
    title: "The selection's tests",
    columns: &[
        ("case", "Case"),
        ("step", "Step"),
        ("heuristic", "Heuristic"),
        ("value", "Ratio or seconds"),
        ("t", "t"),
        ("p", "p"),
        ("p_holm", "p (Holm)"),
        ("outcome", "Outcome"),
        ("wins", "Wins"),
        ("ties", "Ties"),
        ("losses", "Losses"),
    ],
    printed: &["case", "step", "heuristic", "value", "p", "outcome"],
};

pub const STANDINGS: TableSchema = TableSchema {
    name: "standings",
    title: "Standings",
    columns: &[
        ("rank", "Rank"),
        ("heuristic", "Heuristic"),
        ("role", "Role"),
        ("holdout_ratio", "Holdout ratio"),
        ("selection_ratio", "Selection ratio"),
        ("seconds", "CPU time (s)"),
        ("notes", "Runs"),
    ],
    printed: &["rank", "heuristic", "role", "holdout_ratio", "seconds", "notes"],
};

pub const CONTRIBUTIONS: TableSchema = TableSchema {
    name: "contributions",
    title: "What each member adds",
    columns: &[
        ("member", "Member"),
        ("kept_in", "Kept in"),
        ("sole_best_percent", "The only cheapest member (%)"),
        ("loss_points", "Loss without it (points)"),
    ],
    printed: &[],
};

pub const MEMBERS_BY_GENERATOR: TableSchema = TableSchema {
    name: "members_by_generator",
    title: "Members for each generator setting",
    columns: &[
        ("setting", "Generator setting"),
        ("start", "Start heuristic"),
        ("members", "Members"),
    ],
    printed: &[],
};

pub const ADDITIONS: TableSchema = TableSchema {
    name: "additions",
    title: "The complementary method's steps",
    columns: &[
        ("step", "Step"),
        ("candidate", "Candidate"),
        ("gain_points", "Gain (points)"),
        ("p_adjusted", "p"),
        ("outcome", "Outcome"),
        ("wins", "Wins"),
        ("ties", "Ties"),
        ("losses", "Losses"),
    ],
    printed: &["step", "candidate", "gain_points", "wins", "p_adjusted", "outcome"],
};

pub const PORTFOLIOS: TableSchema = TableSchema {
    name: "portfolios",
    title: "The two methods side by side",
    columns: &[
        ("case", "Case"),
        ("portfolio", "Portfolio"),
        ("members", "Members"),
        ("gap_percent", "Gap (%)"),
        ("gain_points", "Gain (points)"),
        ("share_of_gap", "Share of the gap"),
        ("seconds", "CPU time (s)"),
    ],
    printed: &["case", "portfolio", "members", "gap_percent", "seconds"],
};

pub const FAILURES: TableSchema = TableSchema {
    name: "failures",
    title: "Runs without a solution",
    columns: &[("solver", "Solver"), ("runs", "Runs"), ("cause", "Cause")],
    printed: &[],
};

pub const SENSITIVITY: TableSchema = TableSchema {
    name: "sensitivity",
    title: "Rankings under each generator setting",
    columns: &[
        ("setting", "Generator setting"),
        ("claim_8", "8"),
        ("claim_9", "9"),
        ("claim_11", "11"),
        ("claim_12", "12"),
        ("claim_13", "13"),
    ],
    printed: &[],
};

/// The LaTeX form of this table has its own layout, with columns for each solver.
pub const PER_INSTANCE: TableSchema = TableSchema {
    name: "per_instance",
    title: "Results by instance",
    columns: &[
        ("instance", "Instance"),
        ("solver", "Solver"),
        ("best_known", "Best known"),
        ("cost", "Cost"),
        ("gap_percent", "Gap (%)"),
        ("cpu_seconds", "CPU time (s)"),
        ("best_cost", "Best"),
        ("mean_cost", "Mean"),
        ("runs", "Runs"),
        ("unsolved", "Unsolved"),
        ("timed_out", "Timed out"),
        ("new_record", "Below the best known"),
        ("case", "Case"),
    ],
    printed: &[],
};

pub const RANK_TESTS: TableSchema = TableSchema {
    name: "rank_tests",
    title: "Tests of the mean ranks",
    columns: &[
        ("figure", "Figure"),
        ("solver_a", "A"),
        ("solver_b", "B"),
        ("n", "n"),
        ("rank_a", "A's rank"),
        ("rank_b", "B's rank"),
        ("wins", "Wins"),
        ("ties", "Ties"),
        ("losses", "Losses"),
        ("p", "p"),
        ("p_holm", "p (Holm)"),
        ("verdict", "Verdict"),
        ("friedman_statistic", "Friedman's statistic"),
        ("friedman_p", "Friedman's p"),
    ],
    printed: &["solver_a", "solver_b", "wins", "ties", "losses", "p_holm", "verdict"],
};
