use proptest::prelude::*;

use super::Lagrangian;
use super::pricing::Pricing;
use crate::list_model::ListModel;
use crate::load_model::LoadModel;
use crate::support::{choices, config, families, instance, uniform};

proptest! {
    #![proptest_config(config(400))]

    /// It holds for the duals that the method finds, and for random ones of any size.
    #[test]
    fn no_solution_costs_less_than_the_bound_and_the_reduced_costs_of_its_sites(
        family in families(),
        sites in 2..9_usize,
        clusters in 1..20_usize,
        seed: u64,
    ) {
        let instance = instance(family, sites, clusters, seed);
        let (model, mut draw) = (ListModel::of(&LoadModel::new(&instance)), uniform(seed));
        let mut lagrangian = Lagrangian::new(&model);
        lagrangian.advance(&model, f64::INFINITY, 300_000);
        let scale = 10_f64.powf(draw(-1.0, 12.0));
        let wild = lagrangian.point.scales.iter().map(|it| it * scale * draw(0.0, 1.0)).collect();
        let wild = Pricing::new(&model).price(&model, wild);
        for choice in choices(&instance).into_iter().flatten() {
            for prices in [&lagrangian.best, &wild] {
                let sites = choice.loads.iter().zip(&prices.reduced_costs);
                let used = sites.filter(|(load, _)| load.is_some_and(|load| load > 0));
                let least = used.fold(prices.bound, |sum, (_, reduced)| sum + reduced.max(0.0));
                prop_assert!(least <= choice.cost * (1.0 + 1e-14), "{least} > {}", choice.cost);
            }
        }
    }
}

/// The optimum of the strong formulation's LP, by CBC. It has a share for each eligible pair.
#[cfg(feature = "cbc")]
fn strong_relaxation(model: &ListModel) -> f64 {
    let mut lp = coin_cbc::Model::default();
    lp.set_obj_sense(coin_cbc::Sense::Minimize);
    lp.set_log_level(0);
    let at_least = |lp: &mut coin_cbc::Model, least: f64, terms: &[(coin_cbc::Col, f64)]| {
        let row = lp.add_row();
        lp.set_row_lower(row, least);
        terms.iter().for_each(|&(column, weight)| lp.set_weight(row, column, weight));
    };
    let mut shares = vec![Vec::new(); model.demand.len()];
    for (site, classes) in model.sites.iter().zip(model.classes_of.iter()) {
        let (open, paid) = (lp.add_col(), lp.add_col());
        lp.set_col_upper(open, 1.0);
        lp.set_obj_coeff(open, site.fixed);
        lp.set_obj_coeff(paid, site.variable);
        at_least(&mut lp, 0.0, &[(paid, 1.0), (open, -(site.min as f64))]);
        at_least(&mut lp, 0.0, &[(paid, -1.0), (open, site.max as f64)]);
        let mut load = vec![(paid, 1.0)];
        for &class in classes {
            let share = lp.add_col();
            at_least(&mut lp, 0.0, &[(open, 1.0), (share, -1.0)]);
            load.push((share, -(model.demand[class as usize] as f64)));
            shares[class as usize].push((share, 1.0));
        }
        at_least(&mut lp, 0.0, &load);
    }
    shares.iter().for_each(|terms| at_least(&mut lp, 1.0, terms));
    lp.solve().raw().obj_value()
}

#[cfg(feature = "cbc")]
#[test]
fn the_bound_comes_close_to_the_strong_relaxation() {
    use crate::support::Family::*;
    let families = [Covering, PartlyCovering, SameSize, Geographic, DominantFixedCosts, WholeCosts];
    let mut compared = 0;
    for (family, seed) in families.into_iter().flat_map(|it| (0..4).map(move |seed| (it, seed))) {
        let model = LoadModel::new(&instance(family, 30, 60, seed));
        if model.relaxation().is_none() {
            continue;
        }
        let model = ListModel::of(&model);
        let mut lagrangian = Lagrangian::new(&model);
        lagrangian.advance(&model, f64::INFINITY, 20_000_000);
        let share = lagrangian.bound() / strong_relaxation(&model);
        assert!((0.99..1.0 + 1e-7).contains(&share), "{family:?}, seed {seed}: {share}");
        compared += 1;
    }
    assert!(compared >= 20, "only {compared} are feasible");
}
