//! A priority queue of sites whose keys can fall.

const ABSENT: u32 = u32::MAX;
/// The children of a node. Four share a cache line, and halve the depth.
const ARITY: usize = 4;

pub struct Heap {
    /// Keys and their sites, the least key first.
    nodes: Vec<(u64, u32)>,
    places: Vec<u32>,
}

impl Heap {
    pub fn new(sites: usize) -> Self {
        Self { nodes: Vec::new(), places: vec![ABSENT; sites] }
    }

    /// The least key, and its site.
    pub fn first(&self) -> Option<(u64, u32)> {
        self.nodes.first().copied()
    }

    pub fn insert(&mut self, site: u32, key: u64) {
        self.nodes.push((key, site));
        self.sift_up(self.nodes.len() - 1, (key, site));
    }

    /// It does nothing if the site is absent, or if its key is lower already.
    #[inline]
    pub fn lower(&mut self, site: u32, key: u64) {
        let place = self.places[site as usize] as usize;
        if self.nodes.get(place).is_some_and(|node| key < node.0) {
            self.sift_up(place, (key, site));
        }
    }

    pub fn raise_first(&mut self, key: u64) {
        self.sift_down((key, self.nodes[0].1));
    }

    pub fn remove_first(&mut self) {
        let (_, site) = self.nodes.swap_remove(0);
        self.places[site as usize] = ABSENT;
        if let Some(node) = self.first() {
            self.sift_down(node);
        }
    }

    fn sift_up(&mut self, mut place: usize, node: (u64, u32)) {
        while place > 0 && node.0 < self.nodes[(place - 1) / ARITY].0 {
            self.put(place, self.nodes[(place - 1) / ARITY]);
            place = (place - 1) / ARITY;
        }
        self.put(place, node);
    }

    /// Puts the node in place of the first.
    fn sift_down(&mut self, node: (u64, u32)) {
        let mut place = 0;
        loop {
            let (mut least, mut least_key) = (place, node.0);
            let children = self.nodes.iter().enumerate().skip(ARITY * place + 1).take(ARITY);
            for (child, &(key, _)) in children {
                least = std::hint::select_unpredictable(key < least_key, child, least);
                least_key = least_key.min(key);
            }
            if least == place {
                return self.put(place, node);
            }
            self.put(place, self.nodes[least]);
            place = least;
        }
    }

    fn put(&mut self, place: usize, node: (u64, u32)) {
        self.nodes[place] = node;
        self.places[node.1 as usize] = place as u32;
    }
}
