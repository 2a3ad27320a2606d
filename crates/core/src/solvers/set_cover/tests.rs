use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::SeedableRng;

use super::CoverSolver;
use super::cover::Cover;
use super::dive::Dive;
use super::search::{CoverSearch, Style};
use crate::instance::Site;
use crate::list_model::ListModel;
use crate::lists::Lists;
use crate::solvers::lagrangian::Lagrangian;
use crate::support::uniform;

const PLAIN: Style = Style::Plain { longest_tenure: 2 };

/// Each class has from one to `most_sites` random sites.
fn random_model(costs: &[f64], classes: usize, most_sites: usize, seed: u64) -> ListModel {
    let mut draw = uniform(seed);
    let sites_of = |_| {
        let count = draw(1.0, most_sites as f64 + 1.0) as usize;
        let mut sites: Vec<u32> =
            (0..count).map(|_| draw(0.0, costs.len() as f64) as u32).collect();
        sites.sort_unstable();
        sites.dedup();
        sites
    };
    let site = |&fixed: &f64| Site { fixed, variable: 0.0, min: 0, max: classes as u64 };
    let lists = Lists::from_rows(costs.len(), (0..classes).map(sites_of));
    ListModel::new(costs.iter().map(site).collect(), vec![1; classes], lists)
}

/// `None` if the sites are no cover.
fn cost_of(model: &ListModel, open: &[u32]) -> Option<f64> {
    let is_cover = model.sites_of.iter().all(|sites| sites.iter().any(|site| open.contains(site)));
    is_cover.then(|| open.iter().map(|&site| model.sites[site as usize].fixed).sum())
}

fn brute_force(model: &ListModel) -> f64 {
    let sites = model.sites.len() as u32;
    let members = |set: u32| (0..sites).filter(|site| set >> site & 1 == 1).collect::<Vec<_>>();
    (0..1 << sites).filter_map(|set| cost_of(model, &members(set))).fold(f64::INFINITY, f64::min)
}

/// Small models whose costs are equal, whole and often zero, or of any magnitude.
fn small_models() -> impl Iterator<Item = ListModel> {
    (0..240).map(|seed| {
        let mut draw = uniform(seed + 1000);
        let costs = [0; 11].map(|_| match seed % 3 {
            0 => 1.0,
            1 => draw(0.0, 6.0).floor(),
            _ => 10_f64.powf(draw(-9.0, 15.0)),
        });
        random_model(&costs, 1 + seed as usize % 25, 6, seed)
    })
}

#[test]
fn the_search_finds_the_optimum_from_no_site_and_from_all() {
    for (model, seed) in small_models().zip(0..) {
        let optimum = brute_force(&model);
        for start in [Vec::new(), (0..11).collect()] {
            let mut search = CoverSearch::new(&model, &start, &PLAIN, seed);
            search.advance(&model, 300_000);
            let cost = cost_of(&model, search.best()).expect("its best is no cover");
            assert_eq!(cost, search.best_cost());
            assert!(cost <= optimum * (1.0 + 1e-6), "seed {seed}: {cost} is not {optimum}");
        }
    }
}

#[test]
fn the_solver_finds_the_optimum_and_stays_below_it_with_its_bound() {
    for (model, seed) in small_models().zip(0..) {
        let (optimum, mut solver) = (brute_force(&model), CoverSolver::new(&model, &[], seed));
        solver.advance(&model, 1_000_000);
        let cost = cost_of(&model, solver.best()).expect("its best is no cover");
        assert_eq!(cost, solver.best_cost());
        assert!(solver.bound() <= optimum, "seed {seed}: {} > {optimum}", solver.bound());
        assert!(cost <= optimum * (1.0 + 1e-6), "seed {seed}: {cost} is not {optimum}");
    }
}

/// Like crew scheduling: many more sites than classes, and a narrow gap.
#[test]
fn a_dive_covers_every_class_and_beats_the_greedy_cover() {
    let mut draw = uniform(0);
    let costs: Vec<f64> = (0..3000).map(|_| draw(10.0, 100.0).round()).collect();
    let model = random_model(&costs, 400, 60, 1);
    let mut relaxation = Lagrangian::new(&model);
    relaxation.advance(&model, f64::INFINITY, 10_000_000);
    let mut dive = Dive::new(&model, &relaxation, (0..3000).collect());
    let mut random = ChaCha8Rng::seed_from_u64(0);
    while !dive.is_finished() {
        dive.advance(10_000, &mut random);
    }
    let cost = cost_of(&model, &dive.fixed).expect("the fixed sites are no cover");
    let greedy = CoverSearch::new(&model, &[], &PLAIN, 0).best_cost();
    assert!(cost < 1.03 * relaxation.bound() && cost < 0.99 * greedy, "{cost} and {greedy}");
}

/// The losses and the heap are updated step by step, so they are compared with a fresh count.
#[test]
fn the_least_missed_site_is_that_of_a_fresh_count() {
    for (model, seed) in small_models().zip(0..).step_by(3) {
        let (mut cover, mut draw) = (Cover::new(&model, 3, |_| 1.0, || 0), uniform(seed));
        for step in 1..200 {
            let site = draw(0.0, 11.0) as u32;
            if !cover.open.items.contains(&site) {
                cover.open(&model, site, step);
                cover.release(site);
            }
            while draw(0.0, 1.0) < 0.45
                && let Some((site, is_idle)) = cover.least_missed()
            {
                let open = &cover.open.items;
                let loss = |site: u32| -> u64 {
                    let is_needed = |&&class: &&u32| {
                        let sites = model.sites_of.row(class as usize);
                        sites.iter().filter(|it| open.contains(it)).count() == 1
                    };
                    let classes = model.classes_of.row(site as usize).iter().filter(is_needed);
                    classes.map(|&class| cover.weight(class)).sum()
                };
                assert_eq!(open.iter().map(|&it| loss(it)).min(), Some(loss(site)));
                assert_eq!(is_idle, loss(site) == 0);
                cover.close(&model, site, step);
            }
            if step % 20 == 0 { cover.halve_weights() } else { cover.raise_weights() }
        }
    }
}
