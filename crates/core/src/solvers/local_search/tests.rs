//! Moves against brute force. A bound that is too high would only hide good moves, which no result
//! would show.

use proptest::prelude::*;

use super::bottlenecks::Bottlenecks;
use super::estimate::Estimates;
use super::moves::{MAX_MOVE_SITES, Move};
use super::rows::Rows;
use super::weighting::Weighting;
use crate::load_model::{LoadModel, Placement};
use crate::site_set::SiteSet;
use crate::support::{Family, brute_force, choices, config, families, instance, uniform};

proptest! {
    #![proptest_config(config(400))]

    #[test]
    fn every_move_costs_what_brute_force_says_and_no_less_than_its_bounds(
        family in families(),
        sites in 2..9_usize,
        clusters in 1..20_usize,
        seed: u64,
    ) {
        let instance = instance(family, sites, clusters, seed);
        let (model, choices, mut draw) =
            (LoadModel::new(&instance), choices(&instance), uniform(seed));
        let Some((_, mut placement)) = Placement::from_relaxation(&model) else { return Ok(()) };
        let usable: usize = model.cheapest_first.iter().map(|site| 1 << site).sum();
        let move_of = |set: usize| {
            (0..sites).filter(|site| set >> site & 1 == 1).fold(Move::default(), Move::and)
        };
        let (mut estimates, mut bottlenecks) = (Estimates::new(sites), Bottlenecks::default());
        for _ in 0..4 {
            estimates.update(&mut placement);
            bottlenecks.recount(&placement);
            let (open, cost) =
                (placement.open.iter().map(|site| 1 << site).sum::<usize>(), placement.cost());
            let mut feasible = Vec::new();
            for set in (1..=usable)
                .filter(|set| set & !usable == 0 && set.count_ones() as usize <= MAX_MOVE_SITES)
            {
                let candidate = move_of(set);
                let floors = estimates.closings.iter().chain(&estimates.openings);
                let floors: Vec<f64> = floors
                    .filter(|(_, site)| set >> site & 1 == 1)
                    .map(|(floor, _)| *floor)
                    .collect();
                let bounds = [
                    estimates.bound(&placement, candidate),
                    estimates.base + floors.iter().sum::<f64>(),
                ];
                let is_allowed = bottlenecks.allow(candidate, &placement);
                let result = candidate
                    .apply(&mut placement)
                    .map(|()| placement.cost())
                    .map_err(|site| placement.bottleneck(site));
                placement.roll_back();
                match (result, &choices[open ^ set]) {
                    (Ok(after), Some(choice)) => {
                        let noise = 1e-9
                            * floors.iter().fold(cost + after - estimates.base, |sum, floor| {
                                sum + floor.abs()
                            });
                        prop_assert!(
                            (after - choice.cost).abs() <= 1e-12 * choice.cost,
                            "{after} is not {}",
                            choice.cost
                        );
                        prop_assert!(
                            bounds.iter().all(|&bound| bound <= after - cost + noise),
                            "{bounds:?} > {}",
                            after - cost
                        );
                        prop_assert!(is_allowed);
                        feasible.push(candidate);
                    }
                    (Err(bottleneck), None) => {
                        bottlenecks.learn(bottleneck, &placement);
                        prop_assert!(
                            !bottlenecks.allow(candidate, &placement),
                            "the same move could fail again"
                        );
                    }
                    _ => prop_assert!(
                        false,
                        "flow and brute force disagree on whether {set:b} is feasible"
                    ),
                }
            }
            let Some(next) = feasible.get(draw(0.0, feasible.len() as f64) as usize) else { break };
            next.apply(&mut placement).unwrap();
            placement.commit();
        }
    }
}

/// The weights stay at 1, so that the penalties are the shortages.
#[test]
fn losses_and_gains_are_the_changes_in_shortage() {
    const SITES: usize = 12;
    let (mut draw, mut rows) = (uniform(0), Rows::new(SITES));
    let (mut is_open, mut known) = ([false; SITES], Vec::new());
    for step in 0..300 {
        if step % 20 == 0 {
            // The largest supply of 8 makes a row's unit 8.
            let mut supplies = [0; SITES].map(|_| draw(-4.0, 8.0) as u64);
            supplies[step % SITES] = 8;
            let pairs: Vec<_> = supplies.into_iter().enumerate().filter(|it| it.1 > 0).collect();
            known.push((supplies, draw(1.0, 25.0) as u64));
            rows.add(&pairs, known[known.len() - 1].1, 1.0, |site| is_open[site]);
        }
        let flipped = draw(0.0, SITES as f64) as usize;
        is_open[flipped] ^= true;
        if is_open[flipped] {
            rows.open(flipped)
        } else {
            rows.close(flipped)
        }
        let shortage = |flipped: usize| {
            let of_row = |(supplies, demand): &([u64; SITES], u64)| {
                let open = (0..SITES).filter(|&site| is_open[site] != (site == flipped));
                demand.saturating_sub(open.map(|site| supplies[site]).sum())
            };
            known.iter().map(of_row).sum::<u64>() as f64 / 8.0
        };
        let mut gains = [0.0; SITES];
        rows.add_gains(&mut gains);
        for site in 0..SITES {
            let change = if is_open[site] { rows.losses[site] } else { -gains[site] };
            assert_eq!(change, shortage(site) - shortage(SITES), "step {step}, site {site}");
        }
    }
}

#[test]
fn the_weighting_search_alone_finds_the_optimum_and_only_true_solutions() {
    for seed in 0..200 {
        let instance =
            instance([Family::Covering, Family::SameSize][seed % 2], 10, 30, seed as u64);
        let Some(optimum) = brute_force(&instance) else { continue };
        let (model, all) = (LoadModel::new(&instance), SiteSet::with(10, |_| true));
        let (mut search, mut cost) = (Weighting::new(&model, all.clone(), &all, 0), f64::INFINITY);
        while let Some(sites) = search.find_below(cost, 200_000) {
            cost = Placement::of(&model, &sites).unwrap().cost();
        }
        assert!((cost - optimum).abs() < 1e-9, "seed {seed}: {cost} is not {optimum}");
    }
}
