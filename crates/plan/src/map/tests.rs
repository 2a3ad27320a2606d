use cdcsp_core::Location;
use itertools::Itertools;

use super::view::View;

#[test]
fn a_view_fills_with_a_city_and_crosses_the_date_line() {
    let at = |latitude, longitude| Location { latitude, longitude };
    for places in
        [[at(-37.815, 144.975), at(-37.82, 144.953)], [at(-21.0, 174.8), at(-13.8, -171.8)]]
    {
        let view = View::around(&places);
        let [(left, _), (right, _)] = places.map(|it| view.place(it));
        assert!((right - left).abs() > 0.8 * super::view::WIDTH && view.degrees_wide() < 20.0);
        assert_eq!(view.segments(places[0], places[1]).count(), 1);
    }
    let world =
        View::around(&[-170.0, -120.0, -60.0, 0.0, 60.0, 120.0, 170.0].map(|it| at(0.0, it)));
    let pieces = world.segments(at(0.0, 170.0), at(0.0, -170.0)).map(|[a, b]| (b.0 - a.0).round());
    assert_eq!(pieces.collect_vec(), [24.0, 24.0]);
}
