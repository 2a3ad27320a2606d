//! `[[figure]]` tables, and the figures of a spec that has none.

use anyhow::{Result, bail};
use cdcsp_formats::spelling::unknown;
use itertools::Itertools;

use super::style;
use crate::experiment::parameters::value_text;
use crate::experiment::{Configuration, FigureKind, FigureSpec, Style};
use crate::support::document::Section;

/// Reads the figures. `is_benchmark` means that the reference is not a solver, which adds default
/// figures.
pub fn read(
    spec: &Section,
    solvers: &[Configuration],
    is_benchmark: bool,
) -> Result<Vec<FigureSpec>> {
    let mut figures: Vec<FigureSpec> = Vec::new();
    for section in spec.sections("figure")? {
        let figure = figure(&section, solvers)?;
        if figures.iter().any(|other| other.name.eq_ignore_ascii_case(&figure.name)) {
            bail!(section.error(
                "name",
                format!("two figures are named {:?}: give one a `name`", figure.name)
            ));
        }
        figures.push(figure);
    }
    Ok(if figures.is_empty() { defaults(solvers, is_benchmark) } else { figures })
}

fn figure(section: &Section, solvers: &[Configuration]) -> Result<FigureSpec> {
    let keys = ["kind", "name", "x", "y", "against", "target_percent", "solvers"];
    section.allow(keys.into_iter().chain(style::KEYS))?;
    let figure = FigureSpec {
        kind: section.required("kind")?,
        name: section.name("name")?.map_or_else(|| section.required("kind"), Ok)?,
        style: style::read(section)?,
        x: section.optional::<String>("x")?.filter(|x| x != "case"),
        y: section.optional("y")?,
        against: section.optional("against")?.as_ref().map(value_text),
        target_percent: section.number_within("target_percent", -100.0, 1e6)?,
        solvers: section.non_empty("solvers")?,
    };
    if figure.target_percent.is_some() && figure.kind != FigureKind::TimeToTarget {
        bail!(
            section.error(
                "target_percent",
                "only a figure of the kind `time-to-target` takes this key"
            )
        );
    }
    let mut names: Vec<&str> = solvers.iter().map(|solver| solver.name.as_str()).collect();
    names.dedup();
    if let Some(name) = figure.solvers.iter().flatten().find(|name| !names.contains(&name.as_str()))
    {
        bail!(section.error("solvers", unknown("solver", name, names)));
    }
    let shown = || solvers.iter().filter(|solver| figure.shows(solver));
    if figure.kind == FigureKind::CriticalDifference && shown().count() < 2 {
        bail!(section.error("kind", "ranks need at least two solvers"));
    }
    let mut swept: Vec<&str> =
        shown().flat_map(|solver| &solver.swept).map(|(name, _)| name.as_str()).collect();
    swept.sort_unstable();
    swept.dedup();
    let axes = match figure.kind {
        FigureKind::HeatMap => 2,
        FigureKind::Ratio | FigureKind::Gap | FigureKind::Time | FigureKind::Difference => 1,
        _ => 0,
    };
    for (position, (key, parameter)) in [("x", &figure.x), ("y", &figure.y)].into_iter().enumerate()
    {
        match parameter {
            Some(_) if position >= axes => {
                bail!(section.error(key, format!("this kind of figure takes no `{key}`")))
            }
            Some(name) if !swept.contains(&name.as_str()) => {
                bail!(section.error(
                    key,
                    format!(
                        "{}; to compare cases or generator settings, leave out `x`",
                        unknown("swept solver parameter", name, swept)
                    )
                ))
            }
            None if axes == 2 => {
                bail!(section.error("", "a heat map needs two swept parameters, `x` and `y`"))
            }
            _ => {}
        }
    }
    let sweeps_both = |solver: &Configuration| {
        [&figure.x, &figure.y].into_iter().flatten().all(|name| solver.swept_value(name).is_some())
    };
    if axes == 2 && (figure.x == figure.y || !shown().any(sweeps_both)) {
        bail!(
            section.error("y", "a heat map needs two different parameters that one solver sweeps")
        );
    }
    check_base(section, &figure, solvers)?;
    Ok(figure)
}

fn check_base(section: &Section, figure: &FigureSpec, solvers: &[Configuration]) -> Result<()> {
    let Some(base) = &figure.against else { return Ok(()) };
    if figure.kind != FigureKind::Difference {
        bail!(section.error("against", "only a figure of the kind `difference` takes this key"));
    }
    let (what, known) = match &figure.x {
        Some(x) => {
            let shown = solvers.iter().filter(|solver| figure.shows(solver));
            (
                "swept value",
                shown.filter_map(|it| it.swept_value(x)).map(value_text).unique().collect_vec(),
            )
        }
        None => ("solver", solvers.iter().map(|solver| solver.label.clone()).collect()),
    };
    if !known.contains(base) {
        bail!(section.error("against", unknown(what, base, known.iter().map(String::as_str))));
    }
    Ok(())
}

fn defaults(solvers: &[Configuration], is_benchmark: bool) -> Vec<FigureSpec> {
    let plain = |name: &str, kind| FigureSpec {
        name: name.to_owned(),
        style: Style::default(),
        kind,
        x: None,
        y: None,
        against: None,
        target_percent: None,
        solvers: None,
    };
    let mut figures = Vec::new();
    let families: Vec<&[Configuration]> = solvers.chunk_by(|a, b| a.name == b.name).collect();
    if families.iter().filter(|family| family[0].swept.is_empty()).count() > 1
        || solvers.iter().all(|solver| solver.swept.is_empty())
        || families.len() > 2
    {
        figures.extend([plain("cost-ratio", FigureKind::Ratio), plain("time", FigureKind::Time)]);
    }
    let unswept = solvers.iter().filter(|solver| solver.swept.is_empty());
    let unswept = Some(unswept.map(|solver| solver.name.clone()).collect_vec());
    if unswept.as_ref().is_some_and(|names| names.len() > 1) {
        figures
            .push(FigureSpec { solvers: unswept, ..plain("convergence", FigureKind::Convergence) });
    }
    for first in families.iter().map(|family| &family[0]) {
        let mut axes = first.swept.iter().map(|(name, _)| name.clone());
        let Some(x) = axes.next() else { continue };
        let of_sweep = |what: &str, kind| FigureSpec {
            x: Some(x.clone()),
            solvers: Some(vec![first.name.clone()]),
            ..plain(&format!("{}-{what}", first.name), kind)
        };
        figures.extend([
            of_sweep("cost-ratio", FigureKind::Ratio),
            of_sweep("time", FigureKind::Time),
            of_sweep("difference", FigureKind::Difference),
        ]);
        figures.extend(
            axes.next()
                .map(|y| FigureSpec { y: Some(y), ..of_sweep("heat-map", FigureKind::HeatMap) }),
        );
    }
    figures.extend([
        plain("pareto", FigureKind::Pareto),
        plain("cost-profile", FigureKind::CostProfile),
        plain("time-profile", FigureKind::TimeProfile),
    ]);
    figures.extend(is_benchmark.then(|| plain("time-to-target", FigureKind::TimeToTarget)));
    if is_benchmark && solvers.len() > 1 {
        figures.push(plain("critical-difference", FigureKind::CriticalDifference));
    }
    figures
}
