//! A plan on a map: the open sites, their loads, and the clusters that they serve.

mod labels;
mod outlines;
#[cfg(test)]
mod tests;
mod view;

use std::collections::HashSet;

use cdcsp_charts::drawing::{
    Anchor, AxisLayout, Bounds, Canvas, Color, GRID, INK, Placeholders, Position, RGBColor,
    WARNING, WHITE, colour, shortened, truncated,
};
use cdcsp_charts::{Picture, Result, Scale};
use cdcsp_core::Location;

use crate::allocation::{Allocation, SiteLoad};
use crate::error::Error;
use crate::locations::{self, unwrapped};
use labels::{Label, Obstacles};
use view::{TOP_LEFT, View};

const WIDTH: f64 = 960.0;
const COAST: RGBColor = RGBColor(70, 105, 140);
const BORDER: RGBColor = RGBColor(150, 110, 70);
/// One pixel of a PNG file. At a sharp bend of any wider line, plotters draws a long spike.
const OUTLINE_WIDTH: f64 = 0.5;
const CLOSED: RGBColor = RGBColor(110, 110, 110);
/// With more of a thing than this, each is drawn smaller or fainter.
const MAX_AT_FULL_SIZE: usize = 200;
/// With more open sites than this, their dots are as small as they can be.
const MAX_AT_HALF_SIZE: usize = 2000;
/// With more closed sites or lines than this, those that others would cover are left out.
const MAX_ALL_DRAWN: usize = 5000;
const MAX_LABELS: usize = 40;
const MAX_NAME_WIDTH: f64 = 150.0;
/// The white rim around an open site.
const RIM: f64 = 1.0;
/// The distance from one line of the key to the next.
const KEY_LINE: f64 = 20.0;

/// With periods, a pair gets a line if it carries at least this share of what its cluster receives.
const MIN_DRAWN_SHARE: f64 = 0.1;

/// A plan drawn over coastlines and country borders. Its [`Picture`] methods give SVG, PNG and
/// PDF files, and warnings about names that its font cannot show.
pub struct Map<'a> {
    title: String,
    /// Its open sites are sorted by load, the largest first.
    plan: Allocation<'a>,
    /// The site and the cluster of each line.
    pairs: Vec<(usize, usize)>,
    sites: Vec<Location>,
    clusters: Vec<Location>,
    view: View,
    labels: Vec<Label>,
    warnings: Vec<String>,
}

/// Over many periods, a cluster uses most sites within its reach now and then, and all those lines
/// would hide the plan. Its main site comes last, and so gives the cluster its colour.
fn drawn_pairs(plan: &Allocation) -> Vec<(usize, usize)> {
    let mut pairs = Vec::from_iter(plan.served_by_pair());
    if plan.has_periods() {
        let (mut totals, mut most) =
            (vec![0.0; plan.clusters().len()], vec![0.0; plan.clusters().len()]);
        for &((_, cluster), units) in &pairs {
            totals[cluster] += units.mean;
            most[cluster] = units.mean.max(most[cluster]);
        }
        pairs.retain(|&((_, it), units)| units.mean >= most[it].min(MIN_DRAWN_SHARE * totals[it]));
        pairs.sort_by(|a, b| a.1.mean.total_cmp(&b.1.mean));
    }
    pairs.into_iter().map(|it| it.0).collect()
}

/// Of very many marks, it keeps only the last of those whose `points` lie in the same square units.
/// The others would hardly show, and would make a file that is too large to open.
fn uncovered<T, const N: usize>(mut marks: Vec<T>, points: impl Fn(&T) -> [Position; N]) -> Vec<T> {
    if marks.len() > MAX_ALL_DRAWN {
        let mut taken = HashSet::new();
        marks.reverse();
        marks.retain(|mark| taken.insert(points(mark).map(|(x, y)| (x as i32, y as i32))));
        marks.reverse();
    }
    marks
}

impl<'a> Map<'a> {
    /// It frames the open sites and the clusters. A closed site may lie outside.
    pub(crate) fn new(title: String, mut plan: Allocation<'a>) -> Result<Self, Error> {
        let (sites, clusters) = locations::of(plan.problem)?;
        plan.open.sort_by_key(|it| std::cmp::Reverse(it.load));
        let framed: Vec<Location> =
            plan.open.iter().map(|it| sites[it.site]).chain(clusters.iter().copied()).collect();
        let (view, labels, warnings) = (View::around(&framed), Vec::new(), Vec::new());
        let pairs = drawn_pairs(&plan);
        Ok(Self { title, plan, pairs, view, sites, clusters, labels, warnings }.labelled())
    }

    /// The largest sites are labelled first. In a crowd none is, as labels would hide the plan.
    fn labelled(mut self) -> Self {
        let count = if self.plan.open.len() > MAX_AT_FULL_SIZE { 0 } else { MAX_LABELS };
        let named = || self.plan.open.iter().take(count);
        let id = |site: &SiteLoad| self.plan.problem.sites[site.site].id.as_str();
        let mut placeholders = Placeholders::new(named().map(id).chain([self.title.as_str()]));
        let marker = |site: &SiteLoad| {
            Bounds::around(self.view.place(self.sites[site.site]), self.radius(site) + RIM)
        };
        let (closed, arm) = self.closed_sites();
        let crosses = closed.into_iter().map(|at| Bounds::around(at, arm));
        let dots = self.clusters.iter().map(|&at| Bounds::around(self.view.place(at), 2.0));
        let obstacles = Obstacles {
            open_sites: self.plan.open.iter().map(marker).collect(),
            closed_sites: crosses.collect(),
            clusters: dots.collect(),
        };
        let text = |site: &SiteLoad| {
            let name = truncated(&placeholders.apply(id(site)), labels::FONT_SIZE, MAX_NAME_WIDTH);
            format!("{name}: {}", self.plan.quantity(site.load))
        };
        let texts = named().map(|site| (text(site), marker(site)));
        self.labels = labels::place(texts, &obstacles, &self.view);
        self.title = placeholders.apply(&self.title);
        let shown = self.labels.iter().map(|label| label.text.as_str());
        placeholders.retain_shown(&shown.chain([self.title.as_str()]).collect::<Vec<_>>());
        self.warnings = placeholders.warnings();
        self
    }

    /// The closed sites that show, and half the width of their crosses.
    fn closed_sites(&self) -> (Vec<Position>, f64) {
        let mut is_open = vec![false; self.sites.len()];
        self.plan.open.iter().for_each(|it| is_open[it.site] = true);
        let closed = self.sites.iter().zip(is_open).filter(|(_, is_open)| !is_open);
        let shown: Vec<Position> =
            closed.map(|it| self.view.place(*it.0)).filter(|&at| self.view.holds(at)).collect();
        let arm = if shown.len() > MAX_AT_FULL_SIZE { 1.5 } else { 3.5 };
        (shown, arm)
    }

    /// The lines of text under the map.
    fn key(&self) -> Vec<String> {
        let markers = "Large dot: an open site, sized by its load.   Small dot and line: a cluster \
                       that it serves.   ×: a closed site.";
        let outside = self.sites.len() - self.plan.open.len() - self.closed_sites().0.len();
        let unlabelled = self.plan.open.len() - self.labels.len();
        let remarks = [
            (!self.plan.unserved.is_empty())
                .then(|| "Ring: a cluster with unserved demand.".to_owned()),
            (outside > 0).then(|| format!("Closed sites outside the map: {outside}.")),
            (unlabelled > 0).then(|| format!("Open sites without a label: {unlabelled}.")),
        ];
        let remarks = remarks.into_iter().flatten().collect::<Vec<_>>().join("   ");
        let note = (!self.warnings.is_empty()).then(|| Placeholders::NOTE.to_owned());
        let periods = self.plan.has_periods().then(|| {
            format!(
                "A load is the highest of any period.   Lines join a cluster to its main site, and \
                 to each that serves {}% of it or more.",
                100.0 * MIN_DRAWN_SHARE
            )
        });
        [markers.to_owned(), periods.unwrap_or_default(), remarks]
            .into_iter()
            .filter(|it| !it.is_empty())
            .chain(note)
            .collect()
    }

    fn bottom(&self) -> f64 {
        TOP_LEFT.1 + self.view.height
    }

    fn paint_background(&self, canvas: &dyn Canvas) -> Result<()> {
        let (view, bottom) = (&self.view, self.bottom());
        let (low, high) = (view.south_west, view.north_east);
        for (longitude, label) in
            AxisLayout::new(&Scale::Linear, &[low.longitude, high.longitude], &[], 9).ticks
        {
            if (low.longitude..high.longitude).contains(&longitude) {
                let x = view.place(Location { longitude, ..low }).0;
                let decimals = label.split_once('.').map_or(0, |(_, digits)| digits.len());
                let label = if longitude.abs() > 180.0 {
                    format!("{:.decimals$}", unwrapped(longitude, 0.0))
                } else {
                    label
                };
                canvas.line(&[(x, TOP_LEFT.1), (x, bottom)], GRID.to_rgba(), 0.5)?;
                canvas.text(&label, (x, bottom + 12.0), 12.0, Anchor::Centre, INK)?;
            }
        }
        for (latitude, label) in
            AxisLayout::new(&Scale::Linear, &[low.latitude, high.latitude], &[], 8).ticks
        {
            if (low.latitude..high.latitude).contains(&latitude) && latitude.abs() <= 90.0 {
                let y = view.place(Location { latitude, ..low }).1;
                canvas.line(
                    &[(TOP_LEFT.0, y), (TOP_LEFT.0 + view::WIDTH, y)],
                    GRID.to_rgba(),
                    0.5,
                )?;
                canvas.text(&label, (TOP_LEFT.0 - 6.0, y), 12.0, Anchor::Right, INK)?;
            }
        }
        let middle = (TOP_LEFT.0 + view::WIDTH / 2.0, TOP_LEFT.1 + view.height / 2.0);
        canvas.text(
            "Longitude (degrees east)",
            (middle.0, bottom + 32.0),
            13.0,
            Anchor::Centre,
            INK,
        )?;
        canvas.text(
            "Latitude (degrees north)",
            (10.0, middle.1),
            13.0,
            Anchor::RotatedCentre,
            INK,
        )?;
        for (file, colour) in [(outlines::BORDERS, BORDER), (outlines::COASTS, COAST)] {
            let lines = outlines::lines(file, view);
            lines.iter().try_for_each(|line| canvas.line(line, colour.to_rgba(), OUTLINE_WIDTH))?;
        }
        Ok(())
    }

    fn paint_closed(&self, canvas: &dyn Canvas) -> Result<()> {
        let (shown, arm) = self.closed_sites();
        let width = if shown.len() > MAX_AT_FULL_SIZE { 0.5 } else { 1.0 };
        for (x, y) in uncovered(shown, |&at| [at]) {
            canvas.line(&[(x - arm, y - arm), (x + arm, y + arm)], CLOSED.to_rgba(), width)?;
            canvas.line(&[(x - arm, y + arm), (x + arm, y - arm)], CLOSED.to_rgba(), width)?;
        }
        Ok(())
    }

    fn paint_clusters(&self, canvas: &dyn Canvas, colours: &[Option<RGBColor>]) -> Result<()> {
        let (opacity, width, radius) = match self.pairs.len() {
            _ if self.plan.open.len() > MAX_AT_HALF_SIZE => (0.4, 0.5, 0.5),
            ..=MAX_AT_FULL_SIZE => (0.7, 1.0, 2.5),
            _ => (0.4, 0.5, 1.8),
        };
        let ends = |&(site, cluster): &(usize, usize)| {
            [self.sites[site], self.clusters[cluster]].map(|at| self.view.place(at))
        };
        for (site, cluster) in uncovered(self.pairs.clone(), ends) {
            let (colour, cluster) = (colours[site].unwrap_or(INK), self.clusters[cluster]);
            for segment in self.view.segments(self.sites[site], cluster) {
                canvas.line(&segment, colour.mix(opacity), width)?;
            }
            canvas.circle(self.view.place(cluster), radius, colour.filled())?;
        }
        let ring = |cluster: usize| {
            canvas.circle(self.view.place(self.clusters[cluster]), 4.5, WARNING.stroke_width(1))
        };
        self.plan.unserved_by_cluster().into_keys().try_for_each(ring)
    }

    fn radius(&self, site: &SiteLoad) -> f64 {
        let (least, most) = match self.plan.open.len() {
            0..=30 => (4.0, 14.0),
            31..=MAX_AT_FULL_SIZE => (3.5, 8.0),
            count if count <= MAX_AT_HALF_SIZE => (2.5, 5.0),
            _ => (1.0, 2.0),
        };
        f64::max(least, most * (site.load as f64 / self.plan.open[0].load.max(1) as f64).sqrt())
    }
}

impl Picture for Map<'_> {
    fn size(&self) -> Position {
        (WIDTH, self.bottom() + 60.0 + KEY_LINE * self.key().len() as f64)
    }

    fn warnings(&self) -> Vec<String> {
        self.warnings.clone()
    }

    fn paint(&self, canvas: &dyn Canvas) -> Result<()> {
        canvas.text(
            &shortened(&self.title, 16.0, WIDTH - 30.0),
            (WIDTH / 2.0, 22.0),
            16.0,
            Anchor::Centre,
            INK,
        )?;
        self.paint_background(canvas)?;
        let mut colours = vec![None; self.sites.len()];
        self.plan
            .open
            .iter()
            .enumerate()
            .for_each(|(rank, it)| colours[it.site] = Some(colour(rank)));
        self.paint_closed(canvas)?;
        self.paint_clusters(canvas, &colours)?;
        for (rank, site) in self.plan.open.iter().enumerate() {
            let at = self.view.place(self.sites[site.site]);
            let rim = if self.plan.open.len() > MAX_AT_HALF_SIZE { RIM / 2.0 } else { RIM };
            canvas.circle(at, self.radius(site) + rim, WHITE.filled())?;
            canvas.circle(at, self.radius(site), colour(rank).filled())?;
        }
        self.labels.iter().try_for_each(|label| label.paint(canvas))?;
        self.key().iter().zip(0..).try_for_each(|(line, row)| {
            let y = self.bottom() + 62.0 + KEY_LINE * f64::from(row);
            canvas.text(line, (WIDTH / 2.0, y), 12.0, Anchor::Centre, INK)
        })
    }
}
