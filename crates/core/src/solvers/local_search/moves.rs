//! A move: a few sites that change between open and closed.

use crate::load_model::Placement;

/// The most sites in one move.
pub const MAX_MOVE_SITES: usize = 5;

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Move {
    sites: [u32; MAX_MOVE_SITES],
    length: u32,
}

impl Move {
    pub fn and(mut self, site: usize) -> Self {
        self.sites[self.length as usize] = site as u32;
        self.length += 1;
        self
    }

    pub fn len(&self) -> usize {
        self.length as usize
    }

    pub fn sites(&self) -> impl Iterator<Item = usize> + '_ {
        self.sites[..self.len()].iter().map(|&site| site as usize)
    }

    /// Openings come first, so that closings find room. The error is a site whose load found none.
    pub fn apply(&self, placement: &mut Placement) -> Result<(), usize> {
        let mut closings = Self::default();
        for site in self.sites() {
            if placement.is_open(site) {
                closings = closings.and(site)
            } else {
                placement.open(site)
            }
        }
        closings.sites().try_for_each(|site| if placement.close(site) { Ok(()) } else { Err(site) })
    }
}
