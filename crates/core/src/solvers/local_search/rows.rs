//! The weighting search's constraints. Each row is a Hall set: its open suppliers must meet its
//! demand. A row's penalty is its shortage times its weight.

/// A row that a site joins or leaves takes about as long as this many entries of a plain pass.
const VISITS_IN_A_FLIP: u64 = 8;

/// A site or a row, and what the site can give to the row.
#[derive(Clone, Copy)]
pub struct Entry {
    pub index: u32,
    pub supply: f32,
}

/// What changes as sites open and close.
struct State {
    /// Supply less demand.
    surplus: f64,
    weight: f64,
    /// With this much surplus, no one site matters.
    largest: f64,
    open: Vec<Entry>,
}

impl State {
    /// The surplus as far as it makes a difference to what closing a site would cost.
    fn slack(&self) -> f64 {
        self.surplus.max(0.0).min(self.largest)
    }
}

struct Row {
    suppliers: Vec<Entry>,
    demand: f64,
    /// The step at which it was last short.
    last_short: u64,
}

#[derive(Default)]
pub struct Rows {
    rows: Vec<Row>,
    states: Vec<State>,
    of_site: Vec<Vec<Entry>>,
    /// The rows that are short.
    pub short: Vec<u32>,
    /// For each open site, what closing it would add to the penalties.
    pub losses: Vec<f64>,
    /// Entries visited so far.
    pub visits: u64,
}

impl Rows {
    pub fn new(sites: usize) -> Self {
        Self { of_site: vec![Vec::new(); sites], losses: vec![0.0; sites], ..Self::default() }
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    pub fn suppliers(&self, row: u32) -> &[Entry] {
        &self.rows[row as usize].suppliers
    }

    /// The sum of `values` over a site's rows among the first `values.len()`, or `most` if that is
    /// less.
    pub fn reached(&self, site: usize, values: &[u64], most: u64) -> u64 {
        let mut sum = 0;
        for entry in &self.of_site[site] {
            match values.get(entry.index as usize) {
                Some(value) if sum < most => sum += value,
                _ => break,
            }
        }
        sum.min(most)
    }

    /// Adds a row of `(site, supply)` pairs. It is scaled by a power of two, so that rows weigh
    /// alike and yet small whole numbers stay exact.
    pub fn add(
        &mut self,
        supplies: &[(usize, u64)],
        demand: u64,
        weight: f64,
        is_open: impl Fn(usize) -> bool,
    ) {
        let largest = supplies.iter().map(|&(_, supply)| supply).max().unwrap_or(1);
        let unit = largest.next_power_of_two() as f64;
        let entry = |&(site, supply): &(usize, u64)| Entry {
            index: site as u32,
            supply: (supply as f64 / unit) as f32,
        };
        let suppliers = supplies.iter().map(entry).collect();
        // Rounded as the supplies are, so that a site that meets the demand alone still does.
        let demand = f64::from((demand as f64 / unit) as f32);
        let row = Row { suppliers, demand, last_short: u64::MAX };
        self.push(row, weight, is_open);
    }

    fn push(&mut self, row: Row, weight: f64, is_open: impl Fn(usize) -> bool) {
        let index = self.rows.len() as u32;
        let mut state = State { surplus: -row.demand, weight, largest: 0.0, open: Vec::new() };
        for &entry in &row.suppliers {
            self.of_site[entry.index as usize].push(Entry { index, ..entry });
            state.largest = state.largest.max(entry.supply.into());
            if is_open(entry.index as usize) {
                state.surplus += f64::from(entry.supply);
                state.open.push(entry);
            }
        }
        for entry in &state.open {
            self.losses[entry.index as usize] += weight * loss(entry.supply, state.slack());
        }
        if state.surplus < 0.0 {
            self.short.push(index);
        }
        self.visits += row.suppliers.len() as u64;
        self.rows.push(row);
        self.states.push(state);
    }

    /// Of the rows from `first` on, forgets the half that has gone longest without being short.
    pub fn forget_half(&mut self, first: usize, is_open: impl Fn(usize) -> bool) {
        let mut old: Vec<_> = self.rows.drain(..).zip(self.states.drain(..)).collect();
        old[first..].sort_by_key(|(row, _)| std::cmp::Reverse(row.last_short));
        old.truncate(first.midpoint(old.len()));
        self.of_site.iter_mut().for_each(Vec::clear);
        self.losses.fill(0.0);
        self.short.clear();
        old.into_iter().for_each(|(row, state)| self.push(row, state.weight, &is_open));
    }

    pub fn open(&mut self, site: usize) {
        let (mut own_loss, mut has_met_a_row) = (0.0, false);
        for &Entry { index, supply } in &self.of_site[site] {
            let state = &mut self.states[index as usize];
            has_met_a_row |= state.surplus < 0.0;
            shift_surplus(state, supply.into(), &mut self.losses);
            own_loss += state.weight * loss(supply, state.slack());
            state.open.push(Entry { index: site as u32, supply });
        }
        self.losses[site] = own_loss;
        if has_met_a_row {
            self.short.retain(|&row| self.states[row as usize].surplus < 0.0);
        }
        self.visits += VISITS_IN_A_FLIP * self.of_site[site].len() as u64;
    }

    pub fn close(&mut self, site: usize) {
        for &Entry { index, supply } in &self.of_site[site] {
            let state = &mut self.states[index as usize];
            if let Some(position) = state.open.iter().position(|it| it.index == site as u32) {
                state.open.swap_remove(position);
            }
            let was_met = state.surplus >= 0.0;
            shift_surplus(state, -f64::from(supply), &mut self.losses);
            if was_met && state.surplus < 0.0 {
                self.short.push(index);
            }
        }
        self.visits += VISITS_IN_A_FLIP * self.of_site[site].len() as u64;
    }

    /// Each short row gains weight.
    pub fn raise_weights(&mut self, step: u64) {
        for &row in &self.short {
            let state = &mut self.states[row as usize];
            state.weight += 1.0;
            self.rows[row as usize].last_short = step;
            for entry in &state.open {
                self.losses[entry.index as usize] += f64::from(entry.supply);
            }
        }
    }

    /// Adds to `gains` what opening each site would take off the penalties.
    pub fn add_gains(&mut self, gains: &mut [f64]) {
        for &row in &self.short {
            let (state, suppliers) =
                (&self.states[row as usize], &self.rows[row as usize].suppliers);
            let shortage = -state.surplus;
            for entry in suppliers {
                let supply = f64::from(entry.supply);
                gains[entry.index as usize] +=
                    state.weight * if supply < shortage { supply } else { shortage };
            }
            self.visits += suppliers.len() as u64;
        }
    }

    pub fn mean_weight(&self) -> f64 {
        self.states.iter().map(|state| state.weight).sum::<f64>() / self.len() as f64
    }
}

/// The shortage that taking a supply away would add.
#[inline]
fn loss(supply: f32, slack: f64) -> f64 {
    let shortage = f64::from(supply) - slack;
    if shortage > 0.0 { shortage } else { 0.0 }
}

#[inline]
fn shift_surplus(state: &mut State, change: f64, losses: &mut [f64]) {
    let before = state.slack();
    state.surplus += change;
    let after = state.slack();
    if after != before {
        for entry in &state.open {
            losses[entry.index as usize] +=
                state.weight * (loss(entry.supply, after) - loss(entry.supply, before));
        }
    }
}
