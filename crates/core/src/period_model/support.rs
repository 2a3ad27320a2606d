//! The network of the sites that are open, wholly or in part. All periods share it.

use std::ops::Range;

use super::{PeriodModel, Tariff};

/// A site with a smaller `x` counts as closed.
const MIN_OPENNESS: f64 = 1e-9;
const CLOSED: u32 = u32::MAX;

/// An open site. Its `x` scales its free units, its capacity, and what it may give to each class.
#[derive(Clone, Copy)]
pub struct Member {
    pub site: usize,
    pub openness: f64,
    pub variable: f64,
    pub free: f64,
    pub most: f64,
}

/// A pair of a class and a member.
#[derive(Clone, Copy)]
pub struct Pair {
    pub member: u32,
    pub class: u32,
    pub cost: f64,
}

#[derive(Clone, Default)]
pub struct Support {
    /// By ascending variable cost.
    pub members: Vec<Member>,
    /// Class after class, and within a class by ascending cost.
    pub pairs: Vec<Pair>,
    /// Where each class starts in `pairs`, and then where the last one ends.
    starts: Vec<usize>,
    /// For each member's pairs: the position in `pairs`, and the class. Searches reject most pairs
    /// by their class, and then need not look into `pairs`.
    pub(super) pairs_at: Vec<Vec<(u32, u32)>>,
    member_of: Vec<u32>,
    /// The pairs looked at so far: a measure of time.
    pub visits: u64,
}

impl Support {
    /// Opens each site as far as `openness` says.
    pub fn set(&mut self, model: &PeriodModel, openness: impl Fn(usize) -> f64) {
        self.set_with(model, &model.sites, openness);
    }

    /// As [`Self::set`], with other tariffs than the model's.
    pub fn set_with(
        &mut self,
        model: &PeriodModel,
        tariffs: &[Tariff],
        openness: impl Fn(usize) -> f64,
    ) {
        self.members.clear();
        for (site, tariff) in tariffs.iter().enumerate() {
            let openness = openness(site).min(1.0);
            if openness > MIN_OPENNESS && tariff.most > 0 {
                // An unbounded site gets room to spare. If it were ever full, its price could
                // rise, and the pairs that are left out below would matter.
                let most = tariff.most as f64 * if tariff.is_unbounded { 2.0 } else { 1.0 };
                let (free, most) = (tariff.free as f64 * openness, most * openness);
                self.members.push(Member { site, openness, variable: tariff.variable, free, most });
            }
        }
        self.members.sort_by(|a, b| a.variable.total_cmp(&b.variable));
        self.member_of.clear();
        self.member_of.resize(tariffs.len(), CLOSED);
        for (index, member) in self.members.iter().enumerate() {
            self.member_of[member.site] = index as u32;
        }
        self.pairs.clear();
        self.starts.clear();
        self.starts.push(0);
        (0..model.classes()).for_each(|class| self.add_pairs(model, tariffs, class));
        self.pairs_at.iter_mut().for_each(Vec::clear);
        self.pairs_at.resize(self.members.len().max(self.pairs_at.len()), Vec::new());
        for (position, pair) in self.pairs.iter().enumerate() {
            self.pairs_at[pair.member as usize].push((position as u32, pair.class));
        }
        self.visits += (tariffs.len() + 2 * self.pairs.len()) as u64;
    }

    /// Once unbounded sites can serve the whole class, no dearer pair will be used.
    fn add_pairs(&mut self, model: &PeriodModel, tariffs: &[Tariff], class: usize) {
        let (mut unbounded_share, mut dearest, mut ceiling) = (0.0, 0.0_f64, f64::INFINITY);
        for (site, cost) in model.options(class) {
            if cost >= ceiling {
                break;
            }
            self.visits += 1;
            let member = self.member_of[site];
            if member == CLOSED {
                continue;
            }
            self.pairs.push(Pair { member, class: class as u32, cost });
            if tariffs[site].is_unbounded && unbounded_share < 1.0 {
                unbounded_share += self.members[member as usize].openness;
                dearest = dearest.max(cost + tariffs[site].variable);
                ceiling = if unbounded_share < 1.0 { ceiling } else { dearest };
            }
        }
        self.starts.push(self.pairs.len());
    }

    /// Multiplies each member's capacity by its site's `share`.
    pub fn scale_capacities(&mut self, share: impl Fn(usize) -> f64) {
        for member in &mut self.members {
            member.most *= share(member.site);
            member.free = member.free.min(member.most);
        }
    }

    /// The positions of a class's pairs.
    #[inline]
    pub fn span(&self, class: usize) -> Range<usize> {
        self.starts[class]..self.starts[class + 1]
    }

    /// The site's position among the members, if it is open.
    #[inline]
    pub fn member(&self, site: usize) -> Option<usize> {
        Some(self.member_of[site]).filter(|&it| it != CLOSED).map(|it| it as usize)
    }
}

pub(super) fn refill<T: Clone>(values: &mut Vec<T>, length: usize, value: T) {
    values.clear();
    values.resize(length, value);
}
