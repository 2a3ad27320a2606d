use crate::axis::AxisLayout;
use crate::canvas::Position;
use crate::characters::drawable;
use crate::heat_map::ColourScale;
use crate::layout::Layout;
use crate::symbols::Symbols;
use crate::text::{shortened, text_width, truncated};
use crate::theme::colour;
use crate::{Axis, Chart, Content, Panel, Picture, Point, Scale, Style, accents, lines};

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

fn titled(title: &str) -> Chart {
    Chart { title: title.into(), ..lines_chart(Scale::Linear, &[[1.0, 2.0, 3.0]]) }
}

#[test]
fn unsupported_text_gets_the_same_placeholder_in_every_format_and_a_warning() {
    for name in ["תל אביב-יפו", "الرياض", "मुंबई", "กรุงเทพ", "ວຽງຈັນ", "東京", "서울", "🦀"]
    {
        let mut chart = titled(&format!("From {name} [1]"));
        chart.legend = vec![name.into()];
        let warning = format!("[2] stands for \"{name}\", which the font cannot show");
        assert_eq!(chart.warnings(), [format!("{warning}.")]);
        assert_eq!(chart.styled(&Style::default()).1, [warning]);
        assert!(chart.csv().contains(name));
        let mut expected = titled("From [2] [1]");
        expected.legend = vec!["[2]".into()];
        expected.notes = vec![crate::drawing::Placeholders::NOTE.into()];
        assert_eq!(chart.svg(), expected.svg());
        assert!(chart.pdf() == expected.pdf() && chart.png() == expected.png());
    }
}

#[test]
fn no_part_of_a_chart_escapes_the_placeholders() {
    let mut chart = titled("一");
    chart.x = Axis::new("二", Scale::Categories(["三", "b", "c"].map(String::from).into()));
    (chart.y.label, chart.legend, chart.notes) =
        ("四".into(), vec!["五".into()], vec!["六".into()]);
    let point = Point { label: "七".into(), ..Point::at(1.0, 1.0) };
    chart.panels = vec![Panel { title: "八".into(), ..Panel::points(vec![vec![point]], false) }];
    let texts = chart.recorded().unwrap().texts();
    assert!((1..=8).all(|number| texts.iter().any(|it| it.text == format!("[{number}]"))));
    assert_eq!(chart.warnings().len(), 8);
}

#[test]
fn supported_text_is_drawn_as_it_is_but_without_controls_of_direction() {
    let text = "Москва Αθήνα Երևան თბილისი Hà Nội 5 € 7 ฿";
    assert_eq!((drawable(text).as_ref(), titled(text).warnings().len()), (text, 0));
    assert_eq!(drawable("a\u{202e}bc\u{ad}d 東"), "abcd ?");
}

#[test]
fn a_combining_accent_sits_on_its_letter() {
    let (apart, joined) = (titled("Plzen\u{30c}"), titled("Plzeň"));
    assert!(apart.png() == joined.png() && apart.pdf() == joined.pdf());
    // These have no joined form. A capital lifts its accent, and a second accent goes higher.
    let (letters, accents) = accents::separated("aW\u{30c}\u{301}x\u{301}");
    assert_eq!(letters, "aWx");
    let (start, end) = (text_width("a", 1.0), text_width("aW", 1.0));
    let left = accents[0].along + accents[0].bearing;
    assert!((start + 0.25..(start + end) / 2.0).contains(&left), "{left}");
    assert!(accents[2].rise < 0.06 && accents[0].rise > 0.15);
    assert!(accents[1].rise > accents[0].rise + 0.1);
    let plain = titled("aWx");
    assert!(titled("aW\u{30c}x").png() != plain.png() && titled("aW\u{30c}x").pdf() != plain.pdf());
}

#[test]
fn shortening_keeps_each_accent_with_its_letter() {
    let name = "x\u{301}".repeat(40);
    for width in (20..120).map(f64::from) {
        let (end, middle) = (truncated(&name, 12.0, width), shortened(&name, 12.0, width));
        assert!(end.ends_with("x\u{301}…") && text_width(&end, 12.0) <= width);
        assert_eq!(middle.replace("x\u{301}", ""), "…");
    }
}

fn ranks_chart(names: Vec<String>, ranks: Vec<f64>, groups: Vec<Vec<usize>>) -> Chart {
    let panel = Panel { title: String::new(), content: Content::Ranks { ranks, groups } };
    let axis = Axis::new("Mean rank", Scale::Linear);
    Chart::new("Ranks".into(), axis.clone(), axis, names, vec![panel])
}

#[test]
fn a_rank_diagram_leads_each_name_to_its_rank_and_joins_the_groups() {
    let names = ["c", "a", "b", "d"].map(String::from).into();
    let chart = ranks_chart(names, vec![3.0, 1.0, 2.5, 3.5], vec![vec![2, 0, 3], vec![1], vec![9]]);
    let recording = chart.recorded().unwrap();
    let (texts, strokes) = (recording.texts(), recording.strokes());
    let centre = |text: &str| texts.iter().find(|it| it.text == text).unwrap().bounds.centre;
    let place = |rank: f64| centre("1").0 + (rank - 1.0) * (centre("2").0 - centre("1").0);
    for (text, rank) in [("a (1.00)", 1.0), ("b (2.50)", 2.5), ("c (3.00)", 3.0), ("d (3.50)", 3.5)]
    {
        let (x, y) = centre(text);
        let mut leaders = strokes.iter().filter(|it| it.points.len() == 3 && it.points[2].1 == y);
        let own = leaders.find(|it| (it.points[2].0 - x).abs() < 60.0).unwrap();
        assert!((own.points[0].0 - place(rank)).abs() < 1e-9, "{text}");
    }
    let bars: Vec<_> = strokes.iter().filter(|it| it.width > 2.0).collect();
    assert_eq!((bars.len(), recording.circles().len()), (1, 3));
    assert!((place(2.4)..place(2.5)).contains(&bars[0].points[0].0));
    assert!((place(3.5)..place(3.6)).contains(&bars[0].points[1].0));
    assert_eq!(chart.csv().lines().nth(3), Some(",b,,2.5,,,false,"));
}

#[test]
fn no_text_of_a_rank_diagram_overlaps_or_leaves_the_page() {
    for (count, stem, width_mm) in itertools::iproduct!(
        [2, 7, 20],
        ["s", "tabu[start=capacity-dynamic+first-pays,list_size=100,iterations="],
        [None, Some(88.9), Some(60.0)]
    ) {
        let names = (0..count).map(|it| format!("{stem}{it}]")).collect();
        let tied = (0..count).map(|it| (it / 2 * 2) as f64 + 1.0).collect();
        let groups = (1..count).map(|it| vec![it - 1, it]).collect();
        let style = Style { width_mm, ..Style::default() };
        let (chart, warnings) = ranks_chart(names, tied, groups).styled(&style);
        let (texts, (width, height)) = (chart.recorded().unwrap().texts(), chart.size());
        assert!(warnings.is_empty() && chart.pdf().is_ok());
        assert_eq!(texts.iter().filter(|it| it.text.ends_with(".00)")).count(), count);
        for (index, text) in texts.iter().enumerate() {
            let [(left, top), (right, bottom)] = text.bounds.corners();
            assert!(left >= 0.0 && top >= 0.0 && right <= width && bottom <= height, "{text:?}");
            assert!(!texts[..index].iter().any(|it| it.bounds.overlaps(&text.bounds)), "{text:?}");
        }
    }
}

fn steps_chart(series: Vec<Vec<Point>>, panels: usize) -> Chart {
    let (axis, legend) = (Axis::new("", Scale::Log), vec!["name".into(); series.len()]);
    let panel = Panel { title: String::new(), content: Content::Steps(series) };
    Chart::new(String::new(), axis.clone(), axis, legend, vec![panel; panels])
}

#[test]
fn a_wide_band_is_not_filled_but_a_narrow_one_beside_it_is() {
    let curve = |y: f64, interval| {
        [0.001, 1.0].map(|x| Point { interval: Some(interval), ..Point::at(x, y) }).into()
    };
    let chart = steps_chart(vec![curve(1.0, (0.8, 1.2)), curve(900.0, (-50.0, 1000.0))], 1);
    let strokes = chart.recorded().unwrap().strokes();
    let count = |series: usize, opacity: f64| {
        let ink = plotters::style::Color::mix(&colour(chart.palette_indices[series]), opacity);
        strokes.iter().filter(|it| it.colour == ink).count()
    };
    // The lower end of the wide band is not on the axis.
    assert_eq!([count(0, 0.16), count(1, 0.16), count(1, 0.7)], [1, 0, 1]);
    assert!(chart.symbols().unwrap().contains(Symbols::WIDE_BANDS));
}

#[test]
fn a_time_axis_always_shows_two_numbers() {
    let spans = [0.0, 0.3, 0.7, 0.9, 1.5, 2.2, 2.9, 3.3, 4.5, 6.0];
    for (tenths, span, panels) in itertools::iproduct!((-60..20).step_by(3), spans, [1, 2]) {
        let start = f64::from(tenths) / 10.0;
        let points = [start, start + span].map(|it| Point::at(10_f64.powf(it), 1.0));
        let style = Style { width_mm: Some(88.9), ..Style::default() };
        let (chart, _) = steps_chart(vec![points.into()], panels).styled(&style);
        let (frames, texts) = (Layout::new(&chart).frames, chart.recorded().unwrap().texts());
        let (right, bottom) = frames[0].bottom_right;
        let labels: Vec<_> = texts
            .iter()
            .map(|it| it.bounds)
            .filter(|it| {
                (bottom + 10.0..bottom + 20.0).contains(&it.centre.1) && it.centre.0 <= right + 0.01
            })
            .collect();
        assert!(labels.len() >= 2 && !labels[0].overlaps(&labels[1]), "{start} {span} {panels}");
    }
}
