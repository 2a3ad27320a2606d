//! Links between the open sites: the graph on which shortest paths are searched.
//!
//! There are far fewer sites than classes, and a link does not depend on the prices. So the links
//! are kept from one search to the next, and only those that a path has changed are found again.

use super::link_table::Link;
use super::{Flow, Support};

impl Flow {
    /// Makes a member's links known.
    #[inline]
    pub(super) fn list_links(&mut self, support: &Support, demands: &[f64], from: usize) {
        if std::mem::replace(&mut self.links.is_known[from], true) {
            return;
        }
        let mut served = std::mem::take(&mut self.links.served[from]);
        self.links.from[from].clear();
        served.retain(|&position| {
            let serves = self.units[position as usize] > self.negligible;
            self.links.is_noted[position as usize] = serves;
            if serves {
                self.add_links_of_pair(support, demands, position as usize);
            }
            serves
        });
        self.links.served[from] = served;
        self.links.release_slots(from);
    }

    /// The links by which a pair's class could move elsewhere, where they beat the known ones.
    #[inline]
    fn add_links_of_pair(&mut self, support: &Support, demands: &[f64], given_up: usize) {
        let own = support.pairs[given_up];
        let (span, demand) = (support.span(own.class as usize), demands[own.class as usize]);
        let (links, slots) = (&mut self.links.from[own.member as usize], &mut self.links.slots[..]);
        self.visits += span.len() as u64;
        let mut taken = span.start;
        for pair in &support.pairs[span] {
            taken += 1;
            let (to, cost) = (pair.member as usize, pair.cost - own.cost);
            let slot = slots[to] as usize;
            if (slot < links.len() && links[slot].cost <= cost)
                || pair.member == own.member
                || demand * support.members[to].openness - self.units[taken - 1] <= self.negligible
            {
                continue;
            }
            let link =
                Link { to: pair.member, given_up: given_up as u32, taken: taken as u32 - 1, cost };
            if slot < links.len() {
                links[slot] = link;
            } else {
                slots[to] = links.len() as u32;
                links.push(link);
            }
        }
    }

    /// After a class has moved units from a pair that may have been full to one that may have been
    /// unused. A link that has become cheaper is changed in place. A member that has lost a link
    /// must list them all again.
    pub(super) fn update_links(
        &mut self,
        support: &Support,
        demands: &[f64],
        (given_up, was_full): (usize, bool),
        (taken, was_unused): (usize, bool),
    ) {
        let (giver, taker) = (support.pairs[given_up], support.pairs[taken]);
        let is_full = self.room(support, demands, taken) <= self.negligible;
        self.links.is_known[giver.member as usize] &= self.units[given_up] > self.negligible;
        for position in support.span(taker.class as usize) {
            let pair = support.pairs[position];
            let member = pair.member as usize;
            if self.units[position] <= self.negligible || !self.links.is_known[member] {
                continue;
            }
            let links = &mut self.links.from[member];
            self.visits += links.len() as u64;
            if position == taken && was_unused {
                for (slot, link) in links.iter().enumerate() {
                    self.links.slots[link.to as usize] = slot as u32;
                }
                self.add_links_of_pair(support, demands, taken);
                self.links.release_slots(member);
            } else if is_full && links.iter().any(|link| link.taken as usize == taken) {
                self.links.is_known[member] = false;
            } else if was_full && position != given_up {
                let (to, cost) = (giver.member, giver.cost - pair.cost);
                let link = Link { to, given_up: position as u32, taken: given_up as u32, cost };
                match links.iter_mut().find(|known| known.to == to) {
                    Some(known) if known.cost <= cost => {}
                    Some(known) => *known = link,
                    None => links.push(link),
                }
            }
        }
    }
}
