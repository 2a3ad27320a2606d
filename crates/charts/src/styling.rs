//! Gives a chart the size, labels and ranges that a user asks for.

use std::ops::RangeInclusive;

use crate::chart::{Axis, Chart, Content, Scale};
use crate::picture::{PIXEL, Picture};
use crate::style::{FONT_POINTS, MILLIMETRES, NotesPlace, Style, is_range};
use crate::theme::{Size, TEXT};

const POINTS_PER_MM: f64 = 72.0 / 25.4;
/// The font size of a figure that is given a width. Such a figure is probably meant for print.
const PRINT_FONT_POINTS: f64 = 8.0;

fn size(style: &Style) -> Size {
    // The values are clamped, because a results folder may have been edited by hand.
    let within =
        |value: f64, allowed: RangeInclusive<f64>| value.clamp(*allowed.start(), *allowed.end());
    let font = style.font_pt.or(style.width_mm.map(|_| PRINT_FONT_POINTS));
    let points_per_unit = font.map_or(PIXEL, |points| within(points, FONT_POINTS) / TEXT);
    let units =
        |millimetres: f64| within(millimetres, MILLIMETRES) * POINTS_PER_MM / points_per_unit;
    let usual_width = Size::default().width * PIXEL / points_per_unit;
    Size {
        width: style.width_mm.map_or(usual_width, units),
        height: style.height_mm.map(units),
        points_per_unit,
    }
}

/// Sets an axis's label and range. If the range cannot be used, this returns the reason.
fn restyle(
    axis: &mut Axis,
    label: &Option<String>,
    range: Option<[f64; 2]>,
    shows_ranks: bool,
) -> Option<&'static str> {
    axis.label = label.clone().unwrap_or(axis.label.clone());
    let [low, _] = range.filter(is_range)?;
    match axis.scale {
        _ if shows_ranks => return Some("the axis of this figure always shows all ranks"),
        Scale::Categories(_) => return Some("that axis holds names, not numbers"),
        Scale::Log if low <= 0.0 => return Some("a logarithmic axis must start above zero"),
        _ => axis.range = range,
    }
    None
}

impl Chart {
    /// The chart in this style, and a clause for each thing that could not be done as asked.
    pub fn styled(&self, style: &Style) -> (Self, Vec<String>) {
        let title = style.title.clone().unwrap_or(self.title.clone());
        let draws_notes = style.notes.map_or(self.draws_notes, |it| it == NotesPlace::Figure);
        let mut chart = Self { title, draws_notes, size: size(style), ..self.clone() };
        let shows_ranks = self.panels.iter().any(|it| matches!(it.content, Content::Ranks { .. }));
        let refusals = [
            ("x_range", restyle(&mut chart.x, &style.x_label, style.x_range, shows_ranks)),
            ("y_range", restyle(&mut chart.y, &style.y_label, style.y_range, shows_ranks)),
        ];
        let refusal = |(key, cause): (&str, Option<&str>)| {
            Some(format!("{key} is ignored, because {}", cause?))
        };
        let mut warnings: Vec<String> = refusals.into_iter().filter_map(refusal).collect();
        let is_outside = |axis: &Axis, value: f64| {
            axis.range.is_some_and(|[low, high]| value < low || value > high)
        };
        let outside =
            chart.points().filter(|it| is_outside(&chart.x, it.x) || is_outside(&chart.y, it.y));
        let (hidden, all) = (outside.count(), chart.points().count());
        chart.notes.extend(
            (hidden > 0).then(|| format!("{hidden} of {all} points lie outside the axes.")),
        );
        let ((width, height), asked) = (chart.size(), chart.size);
        if width > asked.width + 0.01 || asked.height.is_some_and(|asked| height > asked + 0.01) {
            let [width, height] =
                [width, height].map(|it| it * asked.points_per_unit / POINTS_PER_MM);
            warnings.push(format!(
                "it is {width:.0} by {height:.0} mm, because its text does not fit the given size"
            ));
        }
        warnings.extend(chart.warnings().iter().map(|it| it.trim_end_matches('.').to_owned()));
        (chart, warnings)
    }
}
