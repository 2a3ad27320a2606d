//! The links between the members that a flow has worked out so far.

use super::Support;
use super::support::refill;

const NO_SLOT: u32 = u32::MAX;

/// The cheapest way to move load from one member to another: a class leaves one pair for another.
#[derive(Clone, Copy)]
pub(super) struct Link {
    pub to: u32,
    pub given_up: u32,
    pub taken: u32,
    pub cost: f64,
}

#[derive(Clone, Default)]
pub(super) struct Links {
    /// Each member's links, if they are known.
    pub from: Vec<Vec<Link>>,
    pub is_known: Vec<bool>,
    /// The pairs on which each member serves, and some on which it has stopped.
    pub served: Vec<Vec<u32>>,
    pub is_noted: Vec<bool>,
    /// For each member, the place of the link to it among those that are being changed.
    pub slots: Vec<u32>,
}

impl Links {
    pub fn clear(&mut self, support: &Support) {
        let members = support.members.len();
        self.served.iter_mut().for_each(Vec::clear);
        self.served.resize(members.max(self.served.len()), Vec::new());
        self.from.resize(members.max(self.from.len()), Vec::new());
        refill(&mut self.is_noted, support.pairs.len(), false);
        refill(&mut self.is_known, members, false);
        refill(&mut self.slots, members, NO_SLOT);
    }

    #[inline]
    pub fn note_served(&mut self, member: usize, position: usize) {
        if !std::mem::replace(&mut self.is_noted[position], true) {
            self.served[member].push(position as u32);
        }
    }

    pub fn release_slots(&mut self, member: usize) {
        self.from[member].iter().for_each(|link| self.slots[link.to as usize] = NO_SLOT);
    }
}
