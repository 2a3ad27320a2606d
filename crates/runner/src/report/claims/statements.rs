//! What the paper claims, and each rule's criterion in words. `analyse/claims` has the rules.

use crate::analyse::claims::{CLOSE, Claim};

pub struct Statement {
    /// The numbers of the paper's figures.
    pub figures: &'static str,
    pub paper: &'static str,
    pub criterion: &'static str,
    pub is_about_time: bool,
    pub plot: Plot,
}

/// How to plot what a rule shows.
pub struct Plot {
    pub axis: &'static str,
    pub is_log: bool,
    /// The level to judge the values by, and a sentence on how.
    pub level: f64,
    pub key: &'static str,
}

pub fn of(claim: &Claim) -> &'static Statement {
    &STATEMENTS[claim.number - 1]
}

static STATEMENTS: [Statement; 13] = [
    Statement {
        figures: "2",
        paper: "Cost is high at list size 1, falls, then rises again.",
        criterion: "A third of the instances pick the best size from 2 to 19. On the others, \
                    sizes 1 and 20 both cost clearly more than it, in every case.",
        is_about_time: false,
        plot: Plot {
            axis: "Excess over the picked size (points)",
            is_log: false,
            level: 0.0,
            key: "The claim needs every value right of the dashed line.",
        },
    },
    Statement {
        figures: "2",
        paper: "sqrt(D)/2 is close to the best list size.",
        criterion: "Direction: in every case, the formula's size is clearly cheaper than the \
                    average size. In full: it is also clearly less than 0.1 points dearer than \
                    every other size.",
        is_about_time: false,
        plot: Plot {
            axis: "The formula's largest excess (points)",
            is_log: false,
            level: CLOSE,
            key: "A size counts as close if it is left of the dashed line.",
        },
    },
    Statement {
        figures: "3, 5",
        paper: "List size has little effect on time.",
        criterion: "The paper sets this against the effect of iterations. Direction: in every \
                    case, the time of any size over that of any other is clearly less than the \
                    time of 20 iterations over that of one. In full: it is clearly less than 2.",
        is_about_time: true,
        plot: Plot {
            axis: "Slowest size's time over the fastest's",
            is_log: false,
            level: 2.0,
            key: "An effect counts as little if it is left of the dashed line.",
        },
    },
    Statement {
        figures: "4",
        paper: "More iterations improve cost, at a falling rate.",
        criterion: "In every case, cost clearly falls from 1 to 20 iterations, and clearly faster \
                    up to 10 than after.",
        is_about_time: false,
        plot: Plot {
            axis: "Gain in cost (points)",
            is_log: false,
            level: 0.0,
            key: "The claim needs a gain, and a smaller one after 10 iterations.",
        },
    },
    Statement {
        figures: "5",
        paper: "From 1 to 20 iterations, time can grow tenfold or more.",
        criterion: "Direction: time clearly grows in every case. In full: clearly more than \
                    tenfold in one, allowing for the choice among the cases.",
        is_about_time: true,
        plot: Plot {
            axis: "Time of 20 iterations over one's",
            is_log: false,
            level: 10.0,
            key: "The dashed line is the paper's tenfold.",
        },
    },
    Statement {
        figures: "2, 4",
        paper: "10/150 fluctuates most.",
        criterion: "A case's fluctuation is the sum of the changes in its mean cost ratio between \
                    neighbouring settings, as the figures plot it. In both sweeps, the smallest \
                    case's is clearly above each other case's.",
        is_about_time: false,
        plot: Plot {
            axis: "Extra fluctuation of 10/150 (points)",
            is_log: false,
            level: 0.0,
            key: "The claim needs every value right of the dashed line.",
        },
    },
    Statement {
        figures: "6",
        paper: "Apart from 10/150, every heuristic's ratio improves with size.",
        criterion: "Direction: each heuristic's ratio is clearly lower in the last case than in \
                    the second. In full: it clearly falls at every step between them.",
        is_about_time: false,
        plot: Plot {
            axis: "Fall in the gap with size (points)",
            is_log: false,
            level: 0.0,
            key: "The claim needs every value right of the dashed line.",
        },
    },
    Statement {
        figures: "6",
        paper: "Tabu beats Best-of-Breed in every case: by 2.4 points at 10/150, shrinking to 1.0 \
                at 40/600.",
        criterion: "Direction: tabu is clearly cheaper in every case, and by clearly less in the \
                    last than in the first. In full: its lead clearly shrinks at every step, and \
                    both figures are matched.",
        is_about_time: false,
        plot: Plot {
            axis: "Tabu's lead (points)",
            is_log: false,
            level: 0.0,
            key: "The claim needs every value right of the dashed line, and falling.",
        },
    },
    Statement {
        figures: "6",
        paper: "Tabu and Best-of-Breed both beat the single start heuristic in every case.",
        criterion: "Direction: both are clearly cheaper in every case. In full: by clearly more \
                    than 0.1 points, so that the figure shows it.",
        is_about_time: false,
        plot: Plot {
            axis: "Lead over the start heuristic (points)",
            is_log: false,
            level: 0.0,
            key: "The claim needs every value right of the dashed line.",
        },
    },
    Statement {
        figures: "7",
        paper: "The exact approach falls further behind every heuristic as size grows.",
        criterion: "Direction: it is clearly slower than each heuristic in every case, and by \
                    clearly more seconds in the last than in the first. In full: the ratio of the \
                    mean times clearly grows at every step, as a gap on the paper's logarithmic \
                    axis does.",
        is_about_time: true,
        plot: Plot {
            axis: "Exact's time over each (log scale)",
            is_log: true,
            level: 1.0,
            key: "The claim needs every value right of the dashed line, and growing.",
        },
    },
    Statement {
        figures: "7",
        paper: "Best-of-Breed needs 45.5% less time than tabu at 10/150, and 88.5% less at 40/600.",
        criterion: "Direction: it is clearly faster in both cases, and clearly more so in the \
                    last. In full: its shares of tabu's time match 0.545 and 0.115.",
        is_about_time: true,
        plot: Plot {
            axis: "Best-of-Breed's share of tabu's time",
            is_log: false,
            level: 1.0,
            key: "The claim needs both values left of the dashed line.",
        },
    },
    Statement {
        figures: "8",
        paper: "Tabu is best on large cases, and the differences become marginal.",
        criterion: "Direction: every other approach is clearly dearer in every case, and by \
                    clearly less in the last than in the first. In full: by clearly under 1 point \
                    in the last.",
        is_about_time: false,
        plot: Plot {
            axis: "Excess over tabu (points)",
            is_log: false,
            level: 0.0,
            key: "The claim needs every value right of the dashed line, and falling.",
        },
    },
    Statement {
        figures: "9",
        paper: "Tabu is slowest on large cases: nearly 38 times Best-of-Breed at 400/2000.",
        criterion: "Direction: tabu is clearly slower than every other approach in every case. In \
                    full: the factor of 38 is matched.",
        is_about_time: true,
        plot: Plot {
            axis: "Tabu's time over each (log scale)",
            is_log: true,
            level: 1.0,
            key: "The claim needs every value right of the dashed line.",
        },
    },
];
