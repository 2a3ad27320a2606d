//! The load over time: the total in each period, and below that each site's use of its capacity.

use cdcsp_charts::drawing::{
    Anchor, AxisLayout, Canvas, Color, GRID, INK, Placeholders, Position, RGBColor, TEXT, WARNING,
    colour, shade, shortened, text_width, truncated,
};
use cdcsp_charts::{Picture, Result, Scale};

use crate::allocation::Allocation;
use crate::headroom::{self, Headrooms, MAX_BINDING_HEADROOM};

const WIDTH: f64 = 960.0;
const LEFT: f64 = 130.0;
const RIGHT: f64 = WIDTH - 25.0;
const TOP: f64 = 58.0;
const LOAD_HEIGHT: f64 = 240.0;
/// Between the two parts, for the heading of the second.
const GAP: f64 = 40.0;
const ROW_HEIGHT: f64 = 16.0;
const KEY_LINE: f64 = 20.0;
/// Only so many sites get a row, the most loaded first.
const MAX_ROWS: usize = 40;
/// With more periods, neighbours share a column, which shows the highest of their values.
const MAX_COLUMNS: usize = 800;
const MAX_LABEL_WIDTH: f64 = 150.0;
const UNSERVED: RGBColor = RGBColor(230, 159, 0);
const SHADES: usize = 20;

/// Everything is given for each column.
pub struct LoadPlot {
    title: String,
    /// The id of its first period.
    labels: Vec<String>,
    served: Vec<f64>,
    demand: Vec<f64>,
    binds: Vec<bool>,
    /// Each site's name, and the share of its capacity that it uses.
    rows: Vec<(String, Vec<f64>)>,
    /// Of all open sites, unless one is unlimited.
    capacity: Option<f64>,
    remarks: Vec<String>,
    warnings: Vec<String>,
}

impl LoadPlot {
    /// The problem must have periods.
    pub fn new(title: &str, plan: &Allocation, headrooms: &Headrooms) -> Self {
        let (periods, sites) = (plan.periods(), &plan.problem.sites);
        let width = periods.len().div_ceil(MAX_COLUMNS);
        let highest = |units: &[u64]| -> Vec<f64> {
            let columns = units.chunks(width).map(|it| it.iter().copied().max().unwrap_or(0));
            columns.map(|units| plan.quantity(units)).collect()
        };
        let capacity = |site: usize| plan.quantity(sites[site].max_capacity as u64);
        let mut shown: Vec<_> = plan.open.iter().collect();
        shown.sort_by(|a, b| plan.mean(&b.served).total_cmp(&plan.mean(&a.served)));
        shown.truncate(MAX_ROWS);
        let ids = || periods.iter().step_by(width).map(|it| it.id.as_str());
        let names = shown.iter().map(|it| sites[it.site].id.as_str());
        let placeholders = Placeholders::new(names.chain(ids()).chain([title]));
        let rows = shown.iter().map(|it| {
            let name = truncated(&placeholders.apply(&sites[it.site].id), TEXT, LEFT - 15.0);
            let whole = capacity(it.site).max(f64::MIN_POSITIVE);
            (name, highest(&it.served).iter().map(|load| load / whole).collect())
        });
        let demands = plan.demands();
        let served: Vec<u64> = demands
            .iter()
            .zip(plan.unserved_totals())
            .map(|(all, left)| all.saturating_sub(left))
            .collect();
        let is_limited = plan.open.iter().all(|it| !plan.problem.unlimited[it.site]);
        let (warnings, hidden) = (placeholders.warnings(), plan.open.len() - shown.len());
        let remarks = [
            (!is_limited).then(|| {
                "An unlimited site is shaded by its share of the sum of all peaks.".into()
            }),
            (width > 1).then(|| format!("Each column shows the highest of {width} periods.")),
            (hidden > 0).then(|| format!("Open sites with less load and without a row: {hidden}.")),
            (!warnings.is_empty()).then(|| Placeholders::NOTE.to_owned()),
        ];
        Self {
            title: placeholders.apply(title),
            labels: ids()
                .map(|it| shortened(&placeholders.apply(it), TEXT, MAX_LABEL_WIDTH))
                .collect(),
            served: highest(&served),
            demand: highest(&demands),
            binds: headrooms
                .chunks(width)
                .map(|it| it.iter().copied().any(headroom::binds))
                .collect(),
            rows: rows.collect(),
            capacity: is_limited.then(|| plan.open.iter().map(|it| capacity(it.site)).sum()),
            remarks: remarks.into_iter().flatten().collect(),
            warnings,
        }
    }

    /// The left edge of a column.
    fn x(&self, column: usize) -> f64 {
        LEFT + (RIGHT - LEFT) * column as f64 / self.labels.len() as f64
    }

    fn middle(&self, column: usize) -> f64 {
        self.x(column).midpoint(self.x(column + 1))
    }

    fn bottom(&self) -> f64 {
        TOP + LOAD_HEIGHT + GAP + ROW_HEIGHT * self.rows.len() as f64
    }

    fn paint_load(&self, canvas: &dyn Canvas) -> Result<()> {
        let base = TOP + LOAD_HEIGHT;
        let most = self.demand.iter().copied().chain(self.capacity).fold(0.0, f64::max);
        let top_value = if most > 0.0 { 1.05 * most } else { 1.0 };
        let y = |value: f64| base - LOAD_HEIGHT * value / top_value;
        let ticks = AxisLayout::new(&Scale::Linear, &[0.0, most], &[], 7).ticks;
        for (value, label) in ticks.iter().filter(|it| (0.0..=top_value).contains(&it.0)) {
            canvas.line(&[(LEFT, y(*value)), (RIGHT, y(*value))], GRID.to_rgba(), 0.5)?;
            canvas.text(label, (LEFT - 6.0, y(*value)), TEXT, Anchor::Right, INK)?;
        }
        let side = (20.0, TOP + LOAD_HEIGHT / 2.0);
        canvas.text("Total demand (units)", side, TEXT, Anchor::RotatedCentre, INK)?;
        for (column, (&served, &demand)) in self.served.iter().zip(&self.demand).enumerate() {
            let (left, right) = (self.x(column), self.x(column + 1));
            if demand > served {
                canvas.rectangle((left, y(demand)), (right, y(served)), UNSERVED.to_rgba())?;
            }
            canvas.rectangle((left, y(served)), (right, base), colour(0).to_rgba())?;
            if self.binds[column] {
                paint_binding_mark(canvas, (self.middle(column), y(demand) - 2.0))?;
            }
        }
        let capacity = self.capacity.map(|it| [(LEFT, y(it)), (RIGHT, y(it))]);
        capacity.iter().try_for_each(|line| canvas.line(line, INK.to_rgba(), 1.5))?;
        canvas.line(&[(LEFT, TOP), (LEFT, base)], INK.to_rgba(), 0.5)?;
        canvas.line(&[(LEFT, base), (RIGHT, base)], INK.to_rgba(), 0.5)
    }

    /// The key to the first part, in one line above it.
    fn paint_key(&self, canvas: &dyn Canvas) -> Result<()> {
        let (mut x, y) = (LEFT, TOP - 12.0);
        let mut entry = |text: &str| {
            let start = x;
            x += 40.0 + text_width(text, TEXT);
            canvas.text(text, (start + 20.0, y), TEXT, Anchor::Left, INK).map(|()| start)
        };
        let patch = |x: f64, half_height: f64, colour: RGBColor| {
            canvas.rectangle((x, y - half_height), (x + 14.0, y + half_height), colour.to_rgba())
        };
        patch(entry("Served")?, 5.0, colour(0))?;
        if self.served != self.demand {
            patch(entry("Unserved")?, 5.0, UNSERVED)?;
        }
        if self.capacity.is_some() {
            patch(entry("Capacity of the open sites")?, 0.5, INK)?;
        }
        if self.binds.contains(&true) {
            let text = format!("Binds: room for under {}% more", 100.0 * MAX_BINDING_HEADROOM);
            paint_binding_mark(canvas, (entry(&text)? + 7.0, y + 4.0))?;
        }
        Ok(())
    }

    fn paint_sites(&self, canvas: &dyn Canvas) -> Result<()> {
        let top = TOP + LOAD_HEIGHT + GAP;
        let (heading, y) = ("Each open site's use of its capacity", top - 13.0);
        canvas.text(heading, (LEFT, y), TEXT, Anchor::Left, INK)?;
        let edge = |step: usize| RIGHT - 200.0 + 160.0 * step as f64 / (SHADES + 1) as f64;
        for step in 0..=SHADES {
            let colour = shade(step as f64 / SHADES as f64).to_rgba();
            canvas.rectangle((edge(step), y - 5.0), (edge(step + 1), y + 5.0), colour)?;
        }
        canvas.text("0%", (edge(0) - 5.0, y), TEXT, Anchor::Right, INK)?;
        canvas.text("100%", (RIGHT, y), TEXT, Anchor::Right, INK)?;
        for (row, (name, shares)) in self.rows.iter().enumerate() {
            let y = top + ROW_HEIGHT * row as f64;
            canvas.text(name, (LEFT - 6.0, y + ROW_HEIGHT / 2.0), TEXT, Anchor::Right, INK)?;
            // Neighbours of one shade are drawn as one, which keeps the file small.
            let steps: Vec<f64> = shares.iter().map(|it| (it * SHADES as f64).round()).collect();
            let mut column = 0;
            for run in steps.chunk_by(|a, b| a == b) {
                let corner = (self.x(column + run.len()), y + ROW_HEIGHT - 1.5);
                let colour = shade(run[0] / SHADES as f64).to_rgba();
                canvas.rectangle((self.x(column), y), corner, colour)?;
                column += run.len();
            }
        }
        Ok(())
    }

    fn paint_periods(&self, canvas: &dyn Canvas) -> Result<()> {
        let widest = self.labels.iter().map(|it| text_width(it, TEXT)).fold(0.0, f64::max);
        let needed = ((widest + 15.0) / (self.x(1) - LEFT)).ceil() as usize;
        // Hourly periods then get their labels at the same hours of each day.
        let step = [1, 2, 3, 4, 6, 12].into_iter().find(|&it| it >= needed);
        let (step, y) = (step.unwrap_or(needed.next_multiple_of(24)), self.bottom());
        for (column, label) in self.labels.iter().enumerate().step_by(step) {
            let x = self.middle(column);
            for top in [TOP + LOAD_HEIGHT, y] {
                canvas.line(&[(x, top), (x, top + 5.0)], INK.to_rgba(), 1.0)?;
            }
            if x + text_width(label, TEXT) / 2.0 < WIDTH {
                canvas.text(label, (x, y + 15.0), TEXT, Anchor::Centre, INK)?;
            }
        }
        canvas.text("Period", (LEFT.midpoint(RIGHT), y + 35.0), TEXT, Anchor::Centre, INK)
    }
}

/// A triangle that points down at its `tip`.
fn paint_binding_mark(canvas: &dyn Canvas, tip @ (x, y): Position) -> Result<()> {
    canvas.polygon(&[tip, (x - 4.0, y - 8.0), (x + 4.0, y - 8.0)], WARNING.to_rgba())
}

impl Picture for LoadPlot {
    fn size(&self) -> Position {
        (WIDTH, self.bottom() + 52.0 + KEY_LINE * self.remarks.len() as f64)
    }

    fn warnings(&self) -> Vec<String> {
        self.warnings.clone()
    }

    fn paint(&self, canvas: &dyn Canvas) -> Result<()> {
        let title = shortened(&self.title, 16.0, WIDTH - 30.0);
        canvas.text(&title, (WIDTH / 2.0, 20.0), 16.0, Anchor::Centre, INK)?;
        self.paint_key(canvas)?;
        self.paint_load(canvas)?;
        self.paint_sites(canvas)?;
        self.paint_periods(canvas)?;
        self.remarks.iter().zip(0..).try_for_each(|(line, row)| {
            let y = self.bottom() + 56.0 + KEY_LINE * f64::from(row);
            canvas.text(line, (WIDTH / 2.0, y), TEXT, Anchor::Centre, INK)
        })
    }
}
