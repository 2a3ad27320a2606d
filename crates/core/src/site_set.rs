//! A set of sites.

use crate::bits;

/// One bit for each site of an instance. Two sets that meet in an operation must be of the same
/// instance.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct SiteSet(Vec<u64>);

impl SiteSet {
    /// None of `sites` sites.
    pub fn empty(sites: usize) -> Self {
        Self(bits::empty(sites))
    }

    /// The set of the `members`, out of `sites` sites.
    pub fn of(sites: usize, members: impl IntoIterator<Item = usize>) -> Self {
        Self(bits::from_indices(sites, members))
    }

    /// The set of the sites that pass the test, out of `sites` sites.
    pub fn with(sites: usize, is_member: impl Fn(usize) -> bool) -> Self {
        Self::of(sites, (0..sites).filter(|&site| is_member(site)))
    }

    pub fn len(&self) -> usize {
        bits::count(&self.0)
    }

    #[inline]
    pub fn contains(&self, site: usize) -> bool {
        bits::contains(&self.0, site)
    }

    #[inline]
    pub fn insert(&mut self, site: usize) {
        bits::insert(&mut self.0, site);
    }

    #[inline]
    pub fn remove(&mut self, site: usize) {
        bits::remove(&mut self.0, site);
    }

    #[inline]
    pub fn clear(&mut self) {
        self.0.fill(0);
    }

    /// Adds every site. Sites may then be removed and looked up, but the set must not be listed,
    /// because the spare bits of its last word are set too.
    #[inline]
    pub fn admit_all(&mut self) {
        self.0.fill(u64::MAX);
    }

    /// `clone_from` that never allocates.
    #[inline]
    pub fn copy_from(&mut self, other: &Self) {
        self.0.copy_from_slice(&other.0);
    }

    #[inline]
    pub fn intersect(&mut self, other: &Self) {
        self.0.iter_mut().zip(&other.0).for_each(|(word, other)| *word &= other);
    }

    /// In ascending order.
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = usize> + '_ {
        bits::ones(&self.0)
    }

    /// The sites in both sets.
    #[inline]
    pub fn common<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = usize> + 'a {
        bits::common(&self.0, &other.0)
    }

    /// To combine it with a row of a [`bits::BitMatrix`] whose columns are sites.
    #[inline]
    pub fn words(&self) -> &[u64] {
        &self.0
    }

    /// Adds the `position`-th word of such a row, and lists the sites that are new.
    #[inline]
    pub fn insert_word(
        &mut self,
        position: usize,
        word: u64,
    ) -> impl Iterator<Item = usize> + use<> {
        let new = word & !self.0[position];
        self.0[position] |= new;
        bits::word_ones(position, new)
    }
}
