//! A plan on a map: the open sites, their loads, and the clusters that they serve.

mod coast;
#[cfg(test)]
mod tests;
mod view;

use cdcsp_charts::drawing::{
    Anchor, AxisLayout, Canvas, Color, GRID, INK, Position, RGBColor, WARNING, WHITE, colour,
    shortened, text_width,
};
use cdcsp_charts::{Picture, Result, Scale};
use cdcsp_core::Location;

use crate::allocation::{Allocation, SiteLoad};
use crate::error::Error;
use crate::locations::{self, unwrapped};
use view::{TOP_LEFT, View};

const WIDTH: f64 = 960.0;
const COAST: RGBColor = RGBColor(150, 165, 180);
const CLOSED: RGBColor = RGBColor(110, 110, 110);
/// With more of a thing than this, each is drawn smaller or fainter.
const MAX_AT_FULL_SIZE: usize = 200;
const MAX_LABELS: usize = 40;

/// A plan drawn over the coastlines. Its [`Picture`] methods give SVG, PNG and PDF files.
pub struct Map<'a> {
    title: String,
    /// Its open sites are sorted by load, the largest first.
    plan: Allocation<'a>,
    sites: Vec<Location>,
    clusters: Vec<Location>,
    view: View,
}

impl<'a> Map<'a> {
    /// It frames the open sites and the clusters. A closed site may lie outside.
    pub(crate) fn new(title: String, mut plan: Allocation<'a>) -> Result<Self, Error> {
        let (sites, clusters) = locations::of(plan.problem)?;
        plan.open.sort_by_key(|it| std::cmp::Reverse(it.load));
        let framed: Vec<Location> =
            plan.open.iter().map(|it| sites[it.site]).chain(clusters.iter().copied()).collect();
        Ok(Self { title, plan, view: View::around(&framed), sites, clusters })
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
        coast::lines(view).iter().try_for_each(|line| canvas.line(line, COAST.to_rgba(), 1.0))
    }

    /// Returns how many lie outside the view.
    fn paint_closed(&self, canvas: &dyn Canvas, colours: &[Option<RGBColor>]) -> Result<usize> {
        let closed = self.sites.iter().zip(colours).filter(|(_, colour)| colour.is_none());
        let (shown, outside): (Vec<Position>, Vec<Position>) =
            closed.map(|it| self.view.place(*it.0)).partition(|&at| self.view.holds(at));
        let (arm, width) = if shown.len() > MAX_AT_FULL_SIZE { (1.5, 0.5) } else { (3.5, 1.0) };
        for (x, y) in shown {
            canvas.line(&[(x - arm, y - arm), (x + arm, y + arm)], CLOSED.to_rgba(), width)?;
            canvas.line(&[(x - arm, y + arm), (x + arm, y - arm)], CLOSED.to_rgba(), width)?;
        }
        Ok(outside.len())
    }

    fn paint_clusters(&self, canvas: &dyn Canvas, colours: &[Option<RGBColor>]) -> Result<()> {
        let (opacity, width, radius) = if self.plan.links.len() > MAX_AT_FULL_SIZE {
            (0.4, 0.5, 1.8)
        } else {
            (0.7, 1.0, 2.5)
        };
        for link in self.plan.serving() {
            let (colour, cluster) =
                (colours[link.site].unwrap_or(INK), self.clusters[link.cluster]);
            for segment in self.view.segments(self.sites[link.site], cluster) {
                canvas.line(&segment, colour.mix(opacity), width)?;
            }
            canvas.circle(self.view.place(cluster), radius, colour.filled())?;
        }
        let ring = |cluster: usize| {
            canvas.circle(self.view.place(self.clusters[cluster]), 4.5, WARNING.stroke_width(1))
        };
        self.plan.unserved.iter().try_for_each(|it| ring(it.cluster))
    }

    fn radius(&self, site: &SiteLoad) -> f64 {
        let (least, most) = match self.plan.open.len() {
            0..=30 => (4.0, 14.0),
            31..=MAX_AT_FULL_SIZE => (3.5, 8.0),
            _ => (2.5, 5.0),
        };
        f64::max(least, most * (site.load as f64 / self.plan.open[0].load.max(1) as f64).sqrt())
    }

    /// The largest sites are labelled first, and a label that would cover another is left out. In a
    /// crowd they would only hide the plan.
    fn paint_labels(&self, canvas: &dyn Canvas) -> Result<()> {
        let mut taken: Vec<(Position, f64)> = Vec::new();
        for site in self.plan.open.iter().take(if self.plan.open.len() > MAX_AT_FULL_SIZE {
            0
        } else {
            MAX_LABELS
        }) {
            let name = shortened(&self.plan.problem.sites[site.site].id, 12.0, 150.0);
            let label = format!("{name}: {}", self.plan.quantity(site.load));
            let ((x, y), half) =
                (self.view.place(self.sites[site.site]), text_width(&label, 12.0) / 2.0 + 3.0);
            let spots = [-1.0, 1.0].map(|side| {
                (x.clamp(TOP_LEFT.0 + half, WIDTH - half), y + side * (self.radius(site) + 11.0))
            });
            let is_free = |at: &Position| {
                taken.iter().all(|(other, reach)| {
                    (other.0 - at.0).abs() > half + reach || (other.1 - at.1).abs() > 16.0
                })
            };
            if let Some(at) = spots.into_iter().find(is_free) {
                canvas.rectangle(
                    (at.0 - half, at.1 - 8.0),
                    (at.0 + half, at.1 + 8.0),
                    WHITE.mix(0.85),
                )?;
                canvas.text(&label, at, 12.0, Anchor::Centre, INK)?;
                taken.push((at, half));
            }
        }
        Ok(())
    }
}

impl Picture for Map<'_> {
    fn size(&self) -> Position {
        (WIDTH, self.bottom() + 100.0)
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
        let outside = self.paint_closed(canvas, &colours)?;
        self.paint_clusters(canvas, &colours)?;
        for (rank, site) in self.plan.open.iter().enumerate() {
            let at = self.view.place(self.sites[site.site]);
            canvas.circle(at, self.radius(site) + 1.0, WHITE.filled())?;
            canvas.circle(at, self.radius(site), colour(rank).filled())?;
        }
        self.paint_labels(canvas)?;
        let key = "Large dot: an open site, sized by its load.   Small dot and line: a cluster \
                   that it serves.   ×: a closed site.";
        let further = [
            (!self.plan.unserved.is_empty())
                .then(|| "Ring: a cluster with unserved demand.".to_owned()),
            (outside > 0).then(|| format!("Closed sites outside the map: {outside}.")),
        ];
        let further = further.into_iter().flatten().collect::<Vec<_>>().join("   ");
        canvas.text(key, (WIDTH / 2.0, self.bottom() + 62.0), 12.0, Anchor::Centre, INK)?;
        canvas.text(&further, (WIDTH / 2.0, self.bottom() + 82.0), 12.0, Anchor::Centre, INK)
    }
}
