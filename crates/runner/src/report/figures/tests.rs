//! Figures on awkward results. A canvas that records what is drawn shows whether all of it fits and
//! stays apart.

use cdcsp_charts::drawing::{Position, TEXT, shortened_distinctly};
use cdcsp_charts::{Picture, Scale};
use itertools::Itertools;

use crate::analyse::Results;
use crate::analyse::fixtures::{alternating, results};
use crate::experiment::Style;
use crate::report::figures;

/// Draws every figure for a screen and for a column, and returns all their text.
fn assert_legible(results: &Results) -> String {
    let mut all = String::new();
    for (spec, width_mm) in results.experiment.figures.iter().cartesian_product([None, Some(88.9)])
    {
        let style = Style { width_mm, ..Style::default() };
        let (chart, warnings) = figures::describe(results, spec).chart.styled(&style);
        assert_eq!(warnings, [""; 0]);
        let (recording, (width, height)) = (chart.recorded().unwrap(), chart.size());
        let is_inside =
            |(x, y): Position| (0.0..=width).contains(&x) && (0.0..=height).contains(&y);
        assert!(recording.points().into_iter().all(is_inside), "{}: a point is outside", spec.name);
        let texts = recording.texts();
        for (index, drawn) in texts.iter().enumerate() {
            let (text, bounds) = (&drawn.text, drawn.bounds);
            assert!(drawn.size >= TEXT, "{text} is too small");
            assert!(bounds.corners().into_iter().all(is_inside), "{}: {text:?} is cut", spec.name);
            let covered = texts[..index].iter().find(|other| other.bounds.overlaps(&bounds));
            assert_eq!(covered.map(|it| &it.text), None, "{}: under {text:?}", spec.name);
            all += &format!("{text}\n");
        }
        assert!(!chart.svg().unwrap().contains("NaN"));
    }
    all
}

fn spec(solvers: usize) -> String {
    let tables: String = (0..solvers)
        .map(|index| {
            format!(
                "[[solver]]\nkind = 'hybrid'\nname = 'a rather long name, number {index}'\nseed = \
                 {index}\n"
            )
        })
        .collect();
    format!("instances = 2\ncases = ['10/150', '20/300', '30/450']\n{tables}")
}

fn varied(case: usize, solver: &crate::experiment::Configuration, instance: usize) -> (f64, f64) {
    let seed = (solver.key.0 % 20) as f64;
    (
        100.0 + seed + case as f64 + alternating(instance),
        10_f64.powf(seed / 3.0 - 6.0) * (1.5 + alternating(instance)),
    )
}

#[test]
fn one_series_and_twenty_are_legible() {
    assert_legible(&results(&spec(1), 4, varied));
    assert!(assert_legible(&results(&spec(20), 4, varied)).contains("number 19"));
    assert!(assert_legible(&results(&spec(30), 4, varied)).contains("20 of 30 are shown"));
}

#[test]
fn one_instance_and_equal_values_are_legible() {
    assert_legible(&results(&spec(3), 1, varied));
    assert!(assert_legible(&results(&spec(3), 4, |_, _, _| (5.0, 0.003))).contains("1.000"));
    assert_legible(&results(&spec(3), 4, |_, _, _| (0.0, 0.0)));
}

#[test]
fn a_solver_that_failed_everywhere_is_named() {
    let text = assert_legible(&results(&spec(3), 4, |case, solver, instance| {
        if solver.name.ends_with('2') { (f64::NAN, 1.0) } else { varied(case, solver, instance) }
    }));
    assert!(text.contains("number 2 (no results)") && text.contains("12 failed"));
    assert!(
        assert_legible(&results(&spec(2), 4, |_, _, _| (f64::NAN, 1.0)))
            .contains("No results to show")
    );
}

#[test]
fn sweeps_and_heat_maps_are_legible() {
    let sweep = |parameters: &str| {
        results(&format!("{}[[solver]]\nkind = 'tabu'\n{parameters}", spec(1)), 2, varied)
    };
    assert!(
        assert_legible(&sweep("list_size = { from = 1, to = 20 }\niterations = [1, 10, 100]"))
            .contains("Mean excess cost by list size and iterations")
    );
    assert!(assert_legible(&sweep("start = 'all'")).contains("options-dynamic+running"));
}

#[test]
fn a_large_sweep_shows_the_default_and_the_best_under_names_that_differ() {
    let spec = "instances = 2\ncases = ['10/150']\n[[solver]]\nkind = 'tabu'\nstart = \
                'all'\nlist_size = [1, 2]\n[[solver]]\nkind = 'bob'\n[[figure]]\nkind = 'ratio'";
    let best = "tabu[start=options-dynamic+running list_size=2]";
    let results =
        results(spec, 2, |_, solver, _| (if solver.label == best { 1.0 } else { 2.0 }, 1.0));
    let legend = figures::describe(&results, &results.experiment.figures[0]).chart.legend;
    assert!(["bob", best].iter().all(|name| legend.iter().any(|it| it == name)), "{legend:?}");
    for width in [400.0, 150.0, 60.0, 5.0] {
        assert!(shortened_distinctly(&legend, TEXT, width).iter().all_unique());
    }
}

#[test]
fn a_saving_is_not_drawn_as_zero_on_a_logarithmic_axis() {
    let cheaper = results(&format!("{}[[figure]]\nkind = 'gap'", spec(2)), 2, |_, solver, _| {
        (if solver.name.ends_with('0') { 100.0 } else { 90.0 }, 1.0)
    });
    let figure = figures::describe(&cheaper, &cheaper.experiment.figures[0]);
    assert_eq!(figure.chart.y.scale, Scale::Linear);
}

#[test]
fn a_solver_looks_the_same_in_every_figure_and_like_no_other() {
    let spec = "instances = 2\ncases = ['10/150']\n[[solver]]\nkind = 'tabu'\nname = \
                'mine'\n[[solver]]\nkind = 'tabu'\n[[solver]]\nkind = 'compact'\n[[figure]]\nkind \
                = 'ratio'\n[[figure]]\nkind = 'time'\nsolvers = ['compact', 'mine']";
    let results = results(spec, 2, varied);
    let mut drawn =
        results.experiment.figures.iter().map(|it| figures::describe(&results, it)).collect_vec();
    figures::palette::assign(&results.experiment, &mut drawn);
    let [all, some] = [0, 1].map(|figure| &drawn[figure].chart.palette_indices);
    assert!(all.iter().all_unique());
    assert_eq!(*some, [all[0], all[2]]);
}
