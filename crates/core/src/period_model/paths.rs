//! The state of one search for shortest paths between the members.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

#[derive(Clone, Default)]
pub(super) struct Paths {
    /// Each member's capacity. That of a member whose load has nowhere to go is raised.
    pub capacities: Vec<f64>,
    pub distances: Vec<f64>,
    /// The two pairs of the link by which the search reached each member.
    pub arrivals: Vec<(u32, u32)>,
    pub settled: Vec<u32>,
    /// The bits of a distance, which sort as the distance does, and a member.
    pub queue: BinaryHeap<(Reverse<u64>, u32)>,
}

impl Paths {
    pub fn start_search(&mut self) {
        self.distances.fill(f64::INFINITY);
        self.settled.clear();
        self.queue.clear();
    }

    #[inline]
    pub fn reach(&mut self, member: usize, distance: f64, arrival: (u32, u32)) {
        (self.distances[member], self.arrivals[member]) = (distance, arrival);
        self.queue.push((Reverse((distance + 0.0).to_bits()), member as u32));
    }

    /// The nearest member that is not settled yet, if it is nearer than `horizon`.
    pub fn nearest(&mut self, horizon: f64) -> Option<usize> {
        while let Some((Reverse(bits), member)) = self.queue.pop() {
            let distance = f64::from_bits(bits);
            if distance >= horizon {
                break;
            }
            if distance == self.distances[member as usize] {
                self.settled.push(member);
                return Some(member as usize);
            }
        }
        None
    }
}
