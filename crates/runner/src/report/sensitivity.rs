//! The table and sentences on which rankings still hold under other generator settings.

use super::table::Table;
use crate::analyse::Results;
use crate::analyse::sensitivity::{self, RANKINGS, RankingOutcome};
use crate::experiment::table_schemas;
use crate::support::numbers::listed;

/// A description of each of [`RANKINGS`].
const WORDS: [&str; RANKINGS.len()] = [
    "tabu cheaper than bob",
    "both cheaper than priority",
    "bob faster than tabu",
    "tabu cheapest on large cases",
    "tabu slowest on large cases",
];

fn word(outcome: RankingOutcome) -> &'static str {
    match outcome {
        RankingOutcome::Holds => "holds",
        RankingOutcome::TimedApart => "not tested",
        RankingOutcome::Unclear => "unclear",
        RankingOutcome::Reversed => "reversed",
    }
}

pub fn table(results: &Results) -> Table {
    let caption = "The table tests the paper's rankings under each setting of the generator. \
                   Holds means that every comparison is clear and agrees with the paper. Reversed \
                   means that one comparison contradicts the paper, even after adjusting for the \
                   number of comparisons. Unclear means that neither is true, or that nearly all \
                   instances tie. Times that were not measured together are not tested. Cases of \
                   100 data centers or more count as large.";
    let mut table = Table::of(&table_schemas::SENSITIVITY, caption);
    for ((_, title), ranking, words) in itertools::izip!(&mut table.columns[1..], &RANKINGS, WORDS)
    {
        *title = format!("{}: {words}", ranking.claim);
    }
    for (variant, outcomes) in sensitivity::all(results) {
        table.rows.push(
            std::iter::once(variant.into())
                .chain(outcomes.map(|outcome| outcome.map_or("not tested", word).into()))
                .collect(),
        );
    }
    table
}

pub fn sentences(results: &Results) -> Vec<String> {
    let rows = sensitivity::all(results);
    let sentence = |(index, ranking): (usize, &sensitivity::ClaimedRanking)| {
        let with = |outcome: RankingOutcome| {
            rows.iter()
                .filter(|(_, row)| row[index] == Some(outcome))
                .map(|(variant, _)| variant)
                .collect::<Vec<_>>()
        };
        let exceptions =
            [RankingOutcome::TimedApart, RankingOutcome::Unclear, RankingOutcome::Reversed]
                .into_iter()
                .filter(|&outcome| !with(outcome).is_empty());
        let exceptions: String = exceptions
            .map(|outcome| {
                format!(
                    "; {} under {}",
                    word(outcome),
                    if with(outcome).len() == rows.len() {
                        "all".into()
                    } else {
                        listed(with(outcome), 4)
                    }
                )
            })
            .collect();
        let is_tested = rows.iter().any(|(_, row)| row[index].is_some());
        is_tested.then(|| {
            format!(
                "Claim {} ({}) holds under {} of {} generator settings{exceptions}.",
                ranking.claim,
                WORDS[index],
                with(RankingOutcome::Holds).len(),
                rows.len()
            )
        })
    };
    RANKINGS.iter().enumerate().filter_map(sentence).collect()
}
