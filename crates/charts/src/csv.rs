//! The numbers that a chart shows, as CSV.

use cdcsp_text::Field;

use crate::chart::{Axis, Chart, Content, Panel, Scale};

const CELL_COLUMNS: [&str; 4] = ["panel", "x", "y", "value"];
const POINT_COLUMNS: [&str; 8] =
    ["panel", "series", "x", "y", "y_low", "y_high", "flagged", "point"];

/// A category's name, or else the number.
fn coordinate(axis: &Axis, value: f64) -> Field<'_> {
    match &axis.scale {
        Scale::Categories(names) => Field::Text(names.get(value as usize).map_or("", |it| it)),
        _ => Field::Number(Some(value)),
    }
}

impl Chart {
    /// A CSV file with a row for each point, each rank, or each cell of a heat map.
    pub fn csv(&self) -> String {
        let panels = self.panels.iter();
        if self.panels.iter().any(|panel| matches!(panel.content, Content::Cells(..))) {
            cdcsp_text::csv(&CELL_COLUMNS, panels.flat_map(|panel| self.cell_rows(panel)))
        } else {
            cdcsp_text::csv(&POINT_COLUMNS, panels.flat_map(|panel| self.point_rows(panel)))
        }
    }

    fn cell_rows<'a>(&'a self, panel: &'a Panel) -> Vec<Vec<Field<'a>>> {
        let Content::Cells(cells, _) = &panel.content else { return Vec::new() };
        let mut rows = Vec::new();
        for (row, values) in cells.iter().enumerate() {
            rows.extend(values.iter().enumerate().map(|(column, &value)| {
                vec![
                    Field::Text(&panel.title),
                    coordinate(&self.x, column as f64),
                    coordinate(&self.y, row as f64),
                    Field::Number(value),
                ]
            }));
        }
        rows
    }

    fn point_rows<'a>(&'a self, panel: &'a Panel) -> Vec<Vec<Field<'a>>> {
        let mut rows = Vec::new();
        if let Content::Ranks { ranks, .. } = &panel.content {
            rows.extend(self.legend.iter().zip(ranks).map(|(name, &rank)| {
                let (title, name, blank) =
                    (Field::Text(&panel.title), Field::Text(name), Field::Text(""));
                let rank = Field::Number(Some(rank).filter(|it| it.is_finite()));
                vec![title, name, blank, rank, blank, blank, Field::Text("false"), blank]
            }));
        }
        for (name, points) in self.legend.iter().zip(panel.series()) {
            rows.extend(points.iter().map(|point| {
                vec![
                    Field::Text(&panel.title),
                    Field::Text(name),
                    coordinate(&self.x, point.x),
                    Field::Number(Some(point.y)),
                    Field::Number(point.interval.map(|ends| ends.0)),
                    Field::Number(point.interval.map(|ends| ends.1)),
                    Field::Text(if point.flagged { "true" } else { "false" }),
                    Field::Text(&point.name),
                ]
            }));
        }
        rows
    }
}
