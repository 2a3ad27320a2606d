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
    /// The level that the values are judged against, and a sentence that explains how.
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
        criterion: "A third of the instances are used to pick the best size from 2 to 19. On the \
                    other instances, sizes 1 and 20 must both cost clearly more than that size, \
                    in every case.",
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
        paper: "sqrt(D)/2 is close to the best list size, for D data centers.",
        criterion: "Direction: in every case, the formula's size is clearly cheaper than the \
                    average size. In full: its cost is also clearly less than 0.1 points above \
                    that of every other size.",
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
        criterion: "The paper contrasts this with the effect of iterations. Direction: in every \
                    case, the ratio between the times of any two sizes is clearly less than the \
                    ratio between the times of 20 iterations and of one. In full: the ratio \
                    between any two sizes is clearly less than 2.",
        is_about_time: true,
        plot: Plot {
            axis: "Time ratio of slowest to fastest size",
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
        criterion: "Direction: time clearly grows in every case. In full: it clearly grows more \
                    than tenfold in at least one case, after adjusting for the number of cases.",
        is_about_time: true,
        plot: Plot {
            axis: "Time ratio of 20 iterations to one",
            is_log: false,
            level: 10.0,
            key: "The dashed line marks the paper's factor of ten.",
        },
    },
    Statement {
        figures: "2, 4",
        paper: "The results of case 10/150 fluctuate most.",
        criterion: "A case's fluctuation is the sum of the changes in its mean cost ratio between \
                    neighbouring settings, as the figures plot it. In both sweeps, the smallest \
                    case fluctuates clearly more than each other case.",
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
        paper: "Apart from case 10/150, every heuristic's cost ratio improves with size.",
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
        criterion: "Direction: tabu is clearly cheaper in every case, and its lead is clearly \
                    smaller in the last case than in the first. In full: its lead clearly shrinks \
                    at every step, and matches both of the paper's values.",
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
        criterion: "Direction: both are clearly cheaper in every case. In full: both are cheaper \
                    by clearly more than 0.1 points, so that the figure shows the difference.",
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
        criterion: "Direction: the exact approach is clearly slower than each heuristic in every \
                    case, and the difference in seconds is clearly larger in the last case than \
                    in the first. In full: the ratio of the mean times clearly grows at every \
                    step, as a growing distance on the paper's logarithmic axis implies.",
        is_about_time: true,
        plot: Plot {
            axis: "Time ratio of exact to each (log scale)",
            is_log: true,
            level: 1.0,
            key: "The claim needs every value right of the dashed line, and growing.",
        },
    },
    Statement {
        figures: "7",
        paper: "Best-of-Breed needs 45.5% less time than tabu at 10/150, and 88.5% less at 40/600.",
        criterion: "Direction: Best-of-Breed is clearly faster in both cases, and its share of \
                    tabu's time is clearly smaller in the larger case. In full: its shares of \
                    tabu's time match 0.545 and 0.115.",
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
        criterion: "Direction: every other approach is clearly more expensive in every case, and \
                    its excess is clearly smaller in the last case than in the first. In full: \
                    its excess is clearly under 1 point in the last case.",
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
        paper: "Tabu is slowest on large cases: it takes nearly 38 times as long as Best-of-Breed \
                at 400/2000.",
        criterion: "Direction: tabu is clearly slower than every other approach in every case. In \
                    full: the factor of 38 is matched.",
        is_about_time: true,
        plot: Plot {
            axis: "Time ratio of tabu to each (log scale)",
            is_log: true,
            level: 1.0,
            key: "The claim needs every value right of the dashed line.",
        },
    },
];
