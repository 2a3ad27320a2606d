//! What the greedy flow keeps between its searches.

/// Marks the end of a list of pairs.
pub const END: u32 = u32::MAX;
pub const UNLISTED: u32 = END - 1;

/// The state of the searches for augmenting paths.
#[derive(Clone, Default)]
pub(super) struct Augmenter {
    /// The number of the last search that reached each class and each member.
    pub class_marks: Vec<u32>,
    pub member_marks: Vec<u32>,
    pub search: u32,
    pub classes: Vec<u32>,
    pub members: Vec<u32>,
    /// For each member reached: the pair on which it would give a class up, and the pair on which
    /// another member would take that class over.
    pub handovers: Vec<(u32, u32)>,
    /// The pairs on which each class is served, as linked lists: the first pair of each class, and
    /// the next of each pair. A pair stays listed when it is given up.
    pub first_provider: Vec<u32>,
    pub next_provider: Vec<u32>,
    /// None of the member's classes lacks anything. That stays so.
    pub is_far_from_missing: Vec<bool>,
    pub total_missing: f64,
}

impl Augmenter {
    #[inline]
    pub fn providers(&self, class: usize) -> impl Iterator<Item = usize> + '_ {
        let listed = |position: u32| (position != END).then_some(position as usize);
        let first = listed(self.first_provider[class]);
        std::iter::successors(first, move |&last| listed(self.next_provider[last]))
    }

    #[inline]
    pub fn list_provider(&mut self, class: u32, position: usize) {
        if self.next_provider[position] == UNLISTED {
            self.next_provider[position] = self.first_provider[class as usize];
            self.first_provider[class as usize] = position as u32;
        }
    }
}
