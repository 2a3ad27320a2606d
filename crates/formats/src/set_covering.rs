//! OR-Library's set-covering files. They start with the numbers of rows and columns, both are
//! numbered from 1, and line breaks mean nothing.

use cdcsp_core::{DataCenter, Instance, InstanceData, ListedPairs, UserCluster, limits};

use crate::error::{Error, Result};
use crate::listed_pairs::is_matrix_preferred;
pub use crate::or_library::Layout;
use crate::or_library::Words;

/// In a matrix, the attribute that is 0 where a column covers a row, and 1 elsewhere.
const UNCOVERED: &str = "uncovered";

/// Whether the text starts with two whole numbers, which no JSON document does.
pub(crate) fn is_set_covering(text: &str) -> bool {
    let is_whole = |word: &&str| word.bytes().all(|byte| byte.is_ascii_digit());
    text.split_whitespace().take(2).filter(is_whole).count() == 2
}

/// The instance and the layout that it was read in. Unless that is `stated`, the file must fit only
/// one, or mean the same in both.
pub(crate) fn parse(text: &str, stated: Option<Layout>) -> Result<(Instance, Layout)> {
    let mut words = Words::new(text, "set-covering");
    let rows: usize = words.number(|| "the number of rows".into())?;
    let columns: usize = words.number(|| "the number of columns".into())?;
    limits::check_size(columns, rows).map_err(Error)?;
    let read = |layout| words.clone().covering(layout, rows, columns);
    let (covering, layout) = match stated {
        Some(layout) => (read(layout)?, layout),
        None => match Layout::COVERING.map(read) {
            [Ok(scp), Ok(rail)] if scp != rail => {
                return Err(Error::new(
                    "it is ambiguous, as it fits both of OR-Library's set-covering layouts: `scp` \
                     lists each row's columns, and `rail` lists each column's rows. Give --layout \
                     scp or --layout rail, or set instance_layout in a spec",
                ));
            }
            [Ok(scp), _] => (scp, Layout::Scp),
            [_, Ok(rail)] => (rail, Layout::Rail),
            [Err(scp), Err(rail)] => {
                let cap = crate::warehouses::parse(text, None).err();
                let cap = cap.map(|cause| format!(". As `cap`, for warehouse location: {cause}"));
                return Err(Error(format!(
                    "it fits neither of OR-Library's set-covering layouts. As `scp`: {scp}. As \
                     `rail`: {rail}{}",
                    cap.unwrap_or_default()
                )));
            }
        },
    };
    Ok((covering.instance()?, layout))
}

#[derive(PartialEq)]
struct Covering {
    costs: Vec<f64>,
    /// The columns that cover each row, numbered from 0, in ascending order.
    columns_of: Vec<Vec<u32>>,
}

impl Covering {
    /// A column becomes a data center with a fixed cost alone and room for everything. A row
    /// becomes a cluster of demand 1.
    fn instance(self) -> Result<Instance> {
        let (rows, columns) = (self.columns_of.len(), self.costs.len());
        let sites = self.costs.iter().zip(1..).map(|(&cost, column)| {
            DataCenter::new(format!("column-{column}"), cost, 0.0, 0.0, rows as f64)
        });
        let clusters = (1..=rows).map(|row| UserCluster::new(format!("row-{row}"), 1.0));
        let mut data = InstanceData::new(sites.collect(), clusters.collect());
        if is_matrix_preferred(columns, rows, self.columns_of.iter().map(Vec::len).sum()) {
            let mut uncovered = vec![vec![1.0; rows]; columns];
            for (row, covering) in self.columns_of.iter().enumerate() {
                covering.iter().for_each(|&column| uncovered[column as usize][row] = 0.0);
                data.user_clusters[row].requirements.insert(UNCOVERED.into(), 0.0);
            }
            data.guarantees.insert(UNCOVERED.into(), uncovered);
        } else {
            data.listed_pairs = Some(ListedPairs::new(self.columns_of));
        }
        Instance::new(data).map_err(Error::new)
    }
}

impl Words<'_> {
    fn covering(mut self, layout: Layout, rows: usize, columns: usize) -> Result<Covering> {
        let mut covering = Covering { costs: Vec::new(), columns_of: vec![Vec::new(); rows] };
        for column in 0..columns {
            let name = format!("column {}", column + 1);
            covering.costs.push(self.number(|| format!("the cost of {name}"))?);
            if layout == Layout::Rail {
                for row in self.list(&name, "row", rows)? {
                    covering.columns_of[row as usize].push(column as u32);
                }
            }
        }
        let mut listed = format!("{columns} columns");
        if layout == Layout::Scp {
            for (row, list) in covering.columns_of.iter_mut().enumerate() {
                *list = self.list(&format!("row {}", row + 1), "column", columns)?;
            }
            listed = format!("{rows} rows");
        }
        self.end(&listed)?;
        for list in &mut covering.columns_of {
            list.sort_unstable();
            list.dedup();
            list.shrink_to_fit();
        }
        Ok(covering)
    }
}
