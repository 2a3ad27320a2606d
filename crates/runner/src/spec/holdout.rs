//! Holdout instances. A selection or a race does not see them, so they can judge its result fairly.

use std::collections::{BTreeMap, HashMap};

use anyhow::{Result, bail};
use itertools::Itertools;

use crate::experiment::{Source, TestCase};
use crate::support::document::Section;
use crate::support::hash::Key;

/// The holdout gets a case's number of instance files divided by this number.
const FILE_SHARE: usize = 3;

pub fn seed(section: &Section, seed: u64) -> Result<u64> {
    let holdout_seed = section.optional("holdout_seed")?.unwrap_or(seed.wrapping_add(1));
    if holdout_seed == seed {
        bail!(section.error(
            "holdout_seed",
            "it must differ from `seed`, or the choice would see these instances"
        ));
    }
    Ok(holdout_seed)
}

fn holdout(case: &TestCase, source: Source) -> TestCase {
    TestCase { label: format!("{} holdout", case.label), holdout: true, source, ..case.clone() }
}

/// Adds a copy of each generated case, on another seed.
pub fn add_holdout_cases(cases: &mut Vec<TestCase>, seed: u64) {
    for case in cases.clone() {
        if let Source::Generated(mut generated) = case.source.clone() {
            generated.seed = seed;
            cases.push(holdout(&case, Source::Generated(generated)));
        }
    }
}

/// Moves some of each case's files to a holdout case. The files are picked by the hash of their
/// contents, because names are often sorted from small to large. A file that is in several cases is
/// held out in all of them or in none.
pub fn set_files_aside(spec: &Section, cases: &mut Vec<TestCase>) -> Result<()> {
    let mut is_held_out: HashMap<Key, bool> = HashMap::new();
    let mut holdouts = BTreeMap::new();
    // Small cases pick their holdout first, because a larger case that contains their files has
    // more to pick from.
    for index in (0..cases.len()).sorted_by_key(|&index| cases[index].instances()) {
        let label = cases[index].label.clone();
        let Source::Files(files) = &mut cases[index].source else { continue };
        files.sort_by_key(|file| file.key);
        files.dedup_by_key(|file| file.key);
        if files.len() < FILE_SHARE {
            bail!(spec.error(
                "instance_files",
                format!(
                    "tune holds one in {FILE_SHARE} files out, and so needs at least {FILE_SHARE} \
                     different ones in a case"
                )
            ));
        }
        let mut held = files.iter().filter(|it| is_held_out.get(&it.key) == Some(&true)).count();
        for file in files.iter().rev() {
            is_held_out.entry(file.key).or_insert_with(|| {
                let is_needed = held < files.len() / FILE_SHARE;
                held += usize::from(is_needed);
                is_needed
            });
        }
        let aside = files.extract_if(.., |file| is_held_out[&file.key]).collect_vec();
        if files.is_empty() {
            bail!(spec.error(
                "instance_files",
                format!(
                    "other cases hold out every file of the case {label:?}, so it has none to \
                     race on: remove that case"
                )
            ));
        }
        if !aside.is_empty() {
            holdouts.insert(index, holdout(&cases[index], Source::Files(aside)));
        }
    }
    cases.extend(holdouts.into_values());
    Ok(())
}
