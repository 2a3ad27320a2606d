//! The two methods of selection side by side, and the member file.

use itertools::Itertools;

use super::table::{Cell, Table};
use super::verdicts;
use crate::analyse::Metric;
use crate::analyse::comparison::{Family, Verdict};
use crate::analyse::pooled::Pool;
use crate::analyse::selection::complementary::{Addition, Stop};
use crate::analyse::selection::portfolio::Portfolio;
use crate::analyse::selection::{Selection, by_generator};
use crate::experiment::members::MemberFile;
use crate::experiment::table_schemas;
use crate::experiment::{Method, SEED, Source, TestCase};
use crate::support::numbers::{self, listed};

pub fn member_file(selection: &Selection) -> Option<MemberFile> {
    let (experiment, rule) = (&selection.results.experiment, selection.rule);
    let cases = experiment.cases.iter().filter(|case| !case.holdout).collect_vec();
    let generator = |case: &&TestCase| match &case.source {
        Source::Generated(from) => {
            let mut parameters = from.identifying_parameters();
            parameters.retain(|_, value| !value.is_null());
            parameters.insert("version".into(), from.generator_version.into());
            toml::Value::try_from(parameters).ok()
        }
        Source::Files(_) => Some("instance files".into()),
    };
    // A seed may be too large for TOML's integers.
    let seed = i64::try_from(experiment.seed)
        .map_or_else(|_| experiment.seed.to_string().into(), toml::Value::from);
    let mut origin = toml::Table::from_iter([
        ("method".into(), rule.method.to_string().into()),
        ("alpha".into(), rule.alpha.into()),
        ("seed".into(), seed),
        ("cases".into(), cases.iter().map(|case| case.name.as_str()).unique().collect_vec().into()),
        (
            "generator".into(),
            cases.iter().filter_map(generator).unique_by(ToString::to_string).collect_vec().into(),
        ),
    ]);
    let further: [(&str, Option<toml::Value>); 3] = [
        ("holm", (rule.method == Method::Paper).then_some(rule.holm.into())),
        (
            "max_members",
            rule.max_members
                .filter(|_| rule.method == Method::Complementary)
                .map(|most| (most as i64).into()),
        ),
        (
            "max_time_factor",
            rule.max_time_factor.filter(|_| rule.method == Method::Complementary).map(Into::into),
        ),
    ];
    origin.extend(further.into_iter().filter_map(|(key, value)| Some((key.to_owned(), value?))));
    Some(MemberFile {
        chosen: selection.for_bob()?,
        by_generator: by_generator(selection.results),
        origin,
    })
}

fn names(selection: &Selection, members: &[usize]) -> String {
    listed(members.iter().map(|&member| selection.name(member)), 49)
}

pub fn findings(selection: &Selection) -> Vec<String> {
    let method = match selection.rule.method {
        Method::Paper => "The paper's procedure",
        Method::Complementary => "The complementary method",
    };
    let are_heuristics = selection.candidates.iter().all(|&it| selection.heuristic(it).is_some());
    let candidates = if are_heuristics { "heuristics" } else { "candidates" };
    let mut findings = vec![format!(
        "{method} keeps {} of {} {candidates}: {}. The start heuristic is {}.",
        selection.members.len(),
        selection.candidates.len(),
        names(selection, &selection.members),
        selection.name(selection.start)
    )];
    let solvers = selection.for_bob().map(|chosen| chosen.solvers).unwrap_or_default();
    if !solvers.is_empty() {
        findings.push(format!(
            "For `bob` to run these members, a spec that names members.toml must define them \
             under the same names: {}.",
            listed(solvers, 49)
        ));
    }
    let all = &selection.results.experiment.solvers;
    if selection.members.iter().any(|&member| all[member].swept_value(SEED).is_some()) {
        findings.push(format!(
            "A member was chosen among values of `{SEED}`, so it may only be the luckiest. Write \
             `repetitions = N` in place of that sweep."
        ));
    }
    let rule = selection.rule;
    if rule.method == Method::Paper
        && (rule.max_members.is_some() || rule.max_time_factor.is_some())
    {
        findings.push(
            "The caps apply only to the complementary portfolio. Use --method complementary to \
             write that portfolio to members.toml."
                .into(),
        );
    }
    let (pool, is_holdout) = selection.judging_pool();
    findings.extend(unsolved_runs(selection));
    findings.extend(runner_up(selection));
    findings.extend(comparison(selection, &pool, is_holdout));
    findings.extend(is_holdout.then(|| idea_or_rule(selection, &pool)).flatten());
    findings
}

fn unsolved_runs(selection: &Selection) -> Option<String> {
    let results = selection.results;
    let named = |&solver: &usize| {
        let samples =
            (0..results.experiment.cases.len()).filter_map(|it| results.sample(it, solver));
        let (unsolved, runs) =
            samples.fold((0, 0), |sums, it| (sums.0 + it.flags.unsolved(), sums.1 + it.runs));
        (unsolved > 0).then(|| format!("{} ({unsolved} of {runs})", selection.name(solver)))
    };
    let named = Some(listed(selection.candidates.iter().filter_map(named), 6));
    Some(format!(
        "Some candidates have runs without a solution, which count against them: {}. {}",
        named.filter(|named| !named.is_empty())?,
        verdicts::penalty(results)
    ))
}

fn runner_up(selection: &Selection) -> Option<String> {
    let (solver, comparison) = selection.against_the_runner_up()?;
    let name = selection.name(solver);
    Some(format!(
        "The best candidate that was left out is {name}. On the holdout, the portfolio has {} \
         against it. {}",
        verdicts::tally(&comparison),
        verdicts::sentences(&comparison, Metric::Ratio, &name)
    ))
}

fn comparison(selection: &Selection, pool: &Pool, is_holdout: bool) -> Option<String> {
    let gap = |members: &[usize]| Portfolio { pool, members }.gap();
    let (alone, grown) = (gap(&[selection.start])?, selection.complementary.members());
    let instances = if is_holdout {
        "that the selection did not see"
    } else {
        "that chose the members (so the members look better than they are)"
    };
    Some(format!(
        "On {} instances {instances}, the cost above {} is {alone}% for the start heuristic, {}% \
         for the portfolio of {} from the paper's procedure, {}% for the portfolio of {} from the \
         complementary method, and {}% for the best of all {} candidates.",
        alone.n,
        selection.results.experiment.reference_name(),
        gap(&selection.paper.members)?,
        selection.paper.members.len(),
        gap(&grown)?,
        grown.len(),
        gap(&selection.candidates)?,
        selection.candidates.len()
    ))
}

/// The paper's claim 9 says that Best-of-Breed beats its start heuristic. Only portfolios of
/// priority heuristics are evidence for that claim.
fn idea_or_rule(selection: &Selection, pool: &Pool) -> Option<String> {
    let (paper, grown) = (&selection.paper.members, selection.complementary.members());
    paper.iter().chain(&grown).try_for_each(|&member| selection.heuristic(member).map(drop))?;
    let gain =
        |pool: &Pool, members: &[usize]| Portfolio { pool, members }.gain_over(&[selection.start]);
    let is_better = |pool: &Pool, members: &[usize], other: &[usize], family| {
        Portfolio { pool, members }.against(other, family).verdict == Verdict::Better
    };
    let cases = pool.cases().len();
    let clear_cases = |members: &[usize]| {
        let is_clear = |&&case: &&usize| {
            let (pool, family) = (Pool::of_case(selection.results, case), Family::default());
            is_better(&pool, members, &[selection.start], family.among(cases))
        };
        pool.cases().iter().filter(is_clear).count()
    };
    let (by_paper, by_ours) = (clear_cases(paper), clear_cases(&grown));
    let beats_the_papers = is_better(pool, &grown, paper, Family::default());
    let conclusion = match by_ours == cases && by_paper < cases && beats_the_papers {
        true => {
            " So a portfolio can beat its start heuristic here, as the paper's claim 9 says. The \
             weak point is the paper's selection rule, and not the idea of a portfolio."
        }
        false => "",
    };
    Some(format!(
        "The paper's members are {} points cheaper than the start heuristic, and the gain is \
         clear in {by_paper} of {cases} cases. The complementary members are {} points cheaper, \
         and their gain is clear in {by_ours}.{conclusion}",
        gain(pool, paper)?,
        gain(pool, &grown)?
    ))
}

/// Why the complementary method stopped.
pub fn stop(selection: &Selection) -> String {
    match &selection.complementary.stop {
        Stop::Unclear(next) => format!(
            "The method stopped without adding the best remaining candidate, {}. {}",
            selection.name(next.solver),
            match next.comparison.map(|comparison| comparison.verdict) {
                Some(Verdict::Same) => "That candidate lowers the cost on no instance.".into(),
                Some(Verdict::NotTested(reason)) => {
                    format!("Its gain was not tested, {}.", verdicts::why_untested(reason))
                }
                _ => "Its gain is not clear.".into(),
            }
        ),
        Stop::MaxMembers => "The method stopped at the cap on members.".into(),
        Stop::MaxTime => {
            "The method stopped because no remaining candidate fits within the cap on time.".into()
        }
        Stop::NoneLeft => "The method took every candidate.".into(),
    }
}

pub fn additions(selection: &Selection) -> Table {
    let caption = format!(
        "On the selection's instances, each step takes the candidate that lowers the mean cost \
         ratio most. Its p is multiplied by the number of candidates. {}",
        stop(selection)
    );
    let mut table = Table::of(&table_schemas::ADDITIONS, caption);
    let growth = &selection.complementary;
    let refused =
        if let Stop::Unclear(next) = &growth.stop { Some((&**next, "not added")) } else { None };
    let steps = growth.additions.iter().map(|addition| (addition, "added")).chain(refused);
    table.rows.extend(steps.zip(1..).map(|((addition, outcome), step)| {
        let Addition { solver, gain, comparison } = *addition;
        let mut row = vec![
            Cell::count(step),
            selection.name(solver).into(),
            Cell::estimate(gain),
            Cell::p(comparison.and_then(|it| it.p_adjusted)),
            outcome.into(),
        ];
        row.extend(verdicts::tally_cells(comparison.as_ref()));
        row
    }));
    table
}

pub fn table(selection: &Selection) -> Table {
    let (pool, is_holdout) = selection.judging_pool();
    let caption = format!(
        "The portfolios are measured on {}. A portfolio's cost on an instance is that of its \
         cheapest member, and its time is the sum of its members' times. The gain and the share \
         of the gap are relative to the start heuristic.{}",
        if is_holdout {
            "the holdout instances"
        } else {
            "the instances that chose the members (so the members look better than they are)"
        },
        verdicts::penalty_if_needed(selection.results)
    );
    let mut table = Table::of(&table_schemas::PORTFOLIOS, caption);
    let (start, grown) = ([selection.start], selection.complementary.members());
    let mut add = |case: &str, pool: &Pool, name: &str, members: &[usize]| {
        let portfolio = Portfolio { pool, members };
        table.rows.push(vec![
            case.into(),
            name.into(),
            Cell::count(members.len()),
            Cell::Estimate(portfolio.gap(), numbers::significant),
            Cell::estimate(portfolio.gain_over(&start)),
            Cell::estimate(portfolio.share_of_gap(&start)),
            Cell::estimate(portfolio.seconds()),
        ]);
    };
    let portfolios: [(&str, &[usize]); 4] = [
        ("start heuristic", &start),
        ("paper", &selection.paper.members),
        ("complementary", &grown),
        ("all candidates", &selection.candidates),
    ];
    portfolios.iter().for_each(|(name, members)| add("all", &pool, name, members));
    (1..grown.len()).for_each(|count| add("all", &pool, "complementary, in part", &grown[..count]));
    for &case in pool.cases().iter().filter(|_| pool.cases().len() > 1) {
        let (label, pool) = (
            &selection.results.experiment.cases[case].label,
            Pool::new(selection.results, vec![case]),
        );
        portfolios.iter().for_each(|(name, members)| add(label, &pool, name, members));
    }
    table
}
