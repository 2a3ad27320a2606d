//! Worked examples. One cluster needs 20 units, any site may serve it, and the start heuristic
//! fills sites in the order of Equation 9. A solution is written as the loads of A to E.

use super::Move::{Close, Open};
use super::*;
use crate::{DataCenter, InstanceData, UserCluster, check};

const A: usize = 0;
const B: usize = 1;
const C: usize = 2;
const D: usize = 3;
const E: usize = 4;

/// Each move with the cost after it, and the final cost. A site is its fixed cost, variable cost
/// and capacity.
fn trace(sites: &[(u32, u32, u32)], tabu: Tabu) -> (Vec<(Move, f64)>, f64) {
    let site = |(&(fixed, variable, max), index): (&(u32, u32, u32), u32)| {
        DataCenter::new(index.to_string(), fixed.into(), variable.into(), 0.0, max.into())
    };
    let instance = Instance::new(InstanceData::new(
        sites.iter().zip(0..).map(site).collect(),
        vec![UserCluster::new("u", 20.0)],
    ))
    .unwrap();
    let mut moves = Vec::new();
    let outcome = tabu.search(
        &instance,
        &Monitor::start(&Limits::default()),
        MAX_REMEMBERED_ASSIGNMENTS,
        &mut |taken, cost| moves.push((taken, cost)),
    );
    (moves, check(&instance, &outcome.assignments).unwrap().total)
}

fn tabu(list_size: usize, iterations: Option<usize>) -> Tabu {
    Tabu { start: "demand+full".parse().unwrap(), list_size: Some(list_size), iterations }
}

#[test]
fn worse_moves_are_taken_and_tabu_moves_are_not() {
    // Equation 9 orders the sites B, A, C, D, E. The start is 8 8 4 0 0, at 135.
    let sites = [(25, 3, 8), (30, 1, 8), (20, 7, 12), (60, 4, 6), (50, 5, 4)];
    let expected = vec![
        // Open D 163, open E 157. Closing C is infeasible and does not end the list. Close A 142;
        // close B 153 ends it.
        (Close(A), 142.0), // 0 8 12 0 0
        // Open A is remembered at 135, which is tabu and no new best. Open D 184; open E ties,
        // which ends the list.
        (Open(D), 184.0), // 0 8 6 6 0
        // A and D are tabu.
        (Open(E), 226.0), // 0 8 2 6 4
        // A has left the list of two. It draws from C, E and D, dearest first, and the first two
        // close.
        (Open(A), 163.0), /* 8 8 0 4 0
                           * C and E would shift nothing and no closing is feasible, so the
                           * search stops. */
    ];
    assert_eq!(trace(&sites, tabu(2, Some(50))), (expected, 135.0));
}

const SECOND: [(u32, u32, u32); 5] = [(15, 4, 10), (50, 3, 6), (45, 1, 6), (25, 5, 4), (40, 6, 20)];

#[test]
fn a_tabu_move_is_taken_when_it_beats_the_best() {
    // The order is A, E, C, D, B. The start is 10 0 0 0 10, at 155.
    let expected = vec![
        (Close(A), 160.0), // 0 0 0 0 20
        (Open(C), 175.0),  // 0 0 6 0 14; opening A gives 155, which is not below the best
        (Open(D), 196.0),  // 0 0 6 4 10
        (Open(A), 151.0),  // 10 0 6 4 0; still tabu, but a new best
        (Open(B), 166.0),  // 8 6 6 0 0
    ];
    assert_eq!(trace(&SECOND, tabu(4, Some(5))), (expected, 151.0));
}

#[test]
fn the_limit_starts_at_equation_10_and_grows_by_equation_11() {
    // Without a new best, a limit of 2.5 allows three iterations.
    assert_eq!(trace(&SECOND, tabu(4, None)).0.len(), 3);

    // Here the first move lowers the best from 208 to 175, which adds (1 - 175/208) * sqrt(2.5) *
    // 10 = 2.51.
    let sites = [(40, 2, 10), (40, 5, 4), (55, 6, 10), (25, 7, 8), (40, 4, 4)];
    let costs = |iterations| {
        trace(&sites, tabu(1, iterations)).0.iter().map(|step| step.1).collect::<Vec<_>>()
    };
    assert_eq!(costs(None), [175.0, 207.0, 236.0, 189.0, 221.0, 191.0]);
    assert_eq!(costs(Some(2)), [175.0, 207.0]);
}

#[test]
fn the_defaults_are_the_papers_formulas() {
    assert_eq!([1, 10, 20, 30, 40, 400].map(Tabu::default_list_size), [1, 2, 2, 3, 3, 10]);
    assert_eq!([10, 16, 100, 400].map(Tabu::default_iterations), [5.0, 8.0, 20.0, 40.0]);
}

#[test]
fn a_full_memory_stops_growing_and_the_search_goes_on() {
    let instance = crate::support::instance(crate::support::Family::DominantFixedCosts, 40, 60, 1);
    let heuristic: Priority = "demand+full".parse().unwrap();
    let bitsets = instance.eligibility.bitsets();
    let instance = BitsetInstance::new(&instance, &bitsets);
    let start = Arc::new(heuristic.construct(&instance).unwrap());
    // A neighbour that is remembered is the very same one when it is asked for again.
    let remembered = |memory_limit| {
        let mut neighbourhood =
            Neighbourhood::new(&instance, heuristic, start.clone(), memory_limit);
        let candidates: Vec<Move> = (0..40)
            .filter(|&site| instance.sites[site].max > 0)
            .map(Open)
            .filter(|&candidate| neighbourhood.offers(candidate))
            .collect();
        let twice = |&candidate: &Move| {
            neighbourhood.transform(candidate).zip(neighbourhood.transform(candidate))
        };
        let pairs: Vec<_> = candidates.iter().filter_map(twice).collect();
        assert!(pairs.iter().all(|(first, second)| first.assignments == second.assignments));
        (pairs.iter().filter(|(first, second)| Arc::ptr_eq(first, second)).count(), pairs.len())
    };
    let (all, neighbours) = remembered(MAX_REMEMBERED_ASSIGNMENTS);
    assert!(all == neighbours && all > 3, "{all} of {neighbours}");
    // Each neighbour has a little over 60 assignments, so the second one fills a memory of 100.
    assert_eq!([0, 100].map(remembered), [(0, neighbours), (2, neighbours)]);
    let outcome = Tabu::new(heuristic).search(
        &instance,
        &Monitor::start(&Limits::default()),
        100,
        &mut |_, _| (),
    );
    assert!(check(&instance, &outcome.assignments).unwrap().total < start.cost);
}
