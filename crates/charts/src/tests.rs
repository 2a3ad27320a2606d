use crate::axis::AxisLayout;
use crate::canvas::Position;
use crate::heat_map::ColourScale;
use crate::layout::Layout;
use crate::symbols::Symbols;
use crate::theme::colour;
use crate::{Axis, Chart, Content, Panel, Picture, Point, Scale, lines};

#[test]
fn a_log_axis_has_labels_within_one_decade_and_survives_negative_interval_ends() {
    for (values, ends) in [
        ([0.0031, 0.0033], [-1.0, 0.004]),
        ([7.0, 7.0], [7.0, 7.0]),
        ([1e-7, 300.0], [-5.0, 900.0]),
    ] {
        let axis_layout = AxisLayout::new(&Scale::Log, &values, &ends, 8);
        assert!(axis_layout.ticks.iter().filter(|(_, label)| !label.is_empty()).count() >= 2);
        assert!(
            values
                .iter()
                .all(|&value| axis_layout.share(value) > 0.0 && axis_layout.share(value) < 1.0)
        );
    }
}

fn lines_chart(scale: Scale, series: &[[f64; 3]]) -> Chart {
    let points = |values: &[f64; 3]| {
        values.iter().zip(0..).map(|(&y, x)| Point::at(f64::from(x), y)).collect()
    };
    let x = Axis::new("", Scale::Categories(["a", "b", "c"].map(String::from).into()));
    let panel = Panel::points(series.iter().map(points).collect(), true);
    Chart::new(
        String::new(),
        x,
        Axis::new("", scale),
        vec!["name".into(); series.len()],
        vec![panel],
    )
}

#[test]
fn lines_that_coincide_are_not_moved_and_each_has_its_share_of_the_ink() {
    let chart = lines_chart(Scale::Linear, &[[1.0, 2.0, 3.0]; 3]);
    let strokes = chart.recorded().unwrap().strokes();
    let frame = &Layout::new(&chart).frames[0];
    let (from, to) = (frame.place(0.0, 1.0), frame.place(2.0, 3.0));
    for palette_index in &chart.palette_indices {
        let own = strokes.iter().filter(|it| {
            it.width == lines::WIDTH
                && it.colour == colour(*palette_index).into()
                && frame.holds(it.points[0])
        });
        let mut length = 0.0;
        for ends in own.map(|it| &it.points) {
            let is_on_the_line = |&(x, y): &Position| {
                ((x - from.0) / (to.0 - from.0) - (y - from.1) / (to.1 - from.1)).abs() < 1e-9
            };
            assert!(ends.iter().all(is_on_the_line));
            length += ends[1].0 - ends[0].0;
        }
        assert!((length / (to.0 - from.0) - 1.0 / 3.0).abs() < 0.03, "{length}");
    }
    assert_eq!(chart.symbols().unwrap(), Symbols::SHARED_LINES);
}

#[test]
fn only_a_zero_breaks_a_logarithmic_axis() {
    assert_eq!(lines_chart(Scale::Log, &[[0.0, 0.1, 5.0]]).symbols().unwrap(), Symbols::BREAK);
    assert_eq!(lines_chart(Scale::Log, &[[0.01, 0.1, 5.0]]).symbols().unwrap(), Symbols::empty());
}

#[test]
fn heat_maps_share_one_scale_that_leaves_noise_pale() {
    let mut chart = lines_chart(Scale::Linear, &[]);
    let panel = |values: [f64; 2]| Panel {
        title: String::new(),
        content: Content::Cells(vec![values.map(Some).into()], String::new()),
    };
    chart.panels = vec![panel([1.0, 1.001]), panel([3.0, 4.0])];
    let scale = ColourScale::of(&chart).unwrap();
    assert_eq!([0.0, 1.0, 4.0].map(|value| scale.share(value)), [0.0, 0.25, 1.0]);
}

#[test]
fn the_csv_file_names_categories_and_keeps_full_precision() {
    let csv = lines_chart(Scale::Linear, &[[1.0 / 3.0, 2.0, -1e-9]]).csv();
    let rows: Vec<&str> = csv.lines().collect();
    assert_eq!(rows[0], "panel,series,x,y,y_low,y_high,flagged,point");
    assert_eq!(
        [rows[1], rows[3]],
        [",name,a,0.3333333333333333,,,false,", ",name,c,-1e-9,,,false,"]
    );
}
