//! The symbols of a chart that need explaining. Painting notes which of them occur, so that a
//! caption explains only those.

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq)]
    pub struct Symbols: u16 {
        const BARS = 1;
        const BANDS = 1 << 1;
        const ARROWS = 1 << 2;
        const BREAK = 1 << 3;
        const SHARED_LINES = 1 << 4;
        const FRONT = 1 << 5;
        const OUTLINE = 1 << 6;
        const LABELS = 1 << 7;
        const WIDE_BANDS = 1 << 8;
    }
}

impl Symbols {
    pub fn sentences(self) -> impl Iterator<Item = &'static str> {
        let meanings = [
            (Self::BARS, "Bars are t-based 95% intervals."),
            (Self::BANDS, "Bands are pointwise t-based 95% intervals."),
            (
                Self::WIDE_BANDS,
                "A very wide band is not filled. Thin lines show its edges, where those lie \
                 within the axis.",
            ),
            (Self::ARROWS, "An arrow marks an interval that extends beyond the axis."),
            (Self::BREAK, "Values of zero are drawn on the far side of the break in the axis."),
            (Self::SHARED_LINES, "Overlapping lines are drawn with alternating dashes."),
            (Self::FRONT, "The grey line is the Pareto front."),
            (Self::OUTLINE, "A panel's cheapest setting is outlined."),
            (Self::LABELS, "Points are named where there is room."),
        ];
        meanings
            .into_iter()
            .filter(move |(symbol, _)| self.contains(*symbol))
            .map(|(_, words)| words)
    }
}
