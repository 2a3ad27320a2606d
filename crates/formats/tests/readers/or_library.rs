//! OR-Library's set-covering files.

use cdcsp_core::ClusterIndex;
use cdcsp_formats::set_covering::Layout;
use cdcsp_formats::{parse_instance, read_instance_in};

use crate::support::{Tables, optimum};

#[test]
fn columns_become_sites_and_rows_clusters_in_both_layouts() {
    for text in [" 2 3\n 4 1.5\n 7\n 2 1 3\n 1\n 2\n", "2 3\n4 1 1\n1.5 1 2\n7 1 1\n"] {
        let instance = parse_instance(text).unwrap();
        let costs: Vec<_> = instance.data().data_centers.iter().map(|it| it.fixed_cost).collect();
        let sites =
            |row| instance.eligible_sites(ClusterIndex(row)).map(|it| it.0).collect::<Vec<_>>();
        assert_eq!((costs, sites(0), sites(1)), (vec![4.0, 1.5, 7.0], vec![0, 2], vec![1]));
    }
}

#[test]
fn a_file_that_fits_both_layouts_is_refused_until_one_is_stated() {
    let folder = Tables::none();
    let path = folder.write("by-column.txt", "3 3\n1 1 1\n1 2 2 3\n2 1 2\n");
    let refusal = read_instance_in(&path, None).unwrap_err().to_string();
    assert!(refusal.contains("ambiguous") && refusal.contains("--layout rail"), "{refusal}");
    let cost = |layout| optimum(&read_instance_in(&path, Some(layout)).unwrap().0);
    assert_eq!((cost(Layout::Rail), cost(Layout::Scp)), (Some(2.0), Some(1.0)));
    // One column that covers one row is the same in both.
    assert_eq!(optimum(&parse_instance("1 1\n5 1 1").unwrap()), Some(5.0));
}

#[test]
fn a_bad_file_is_refused_with_its_place_and_cause() {
    for (text, expected) in [
        ("1 2\n4", "line 2: the set-covering file ends before the cost of column 2"),
        ("1 2\n4 x", "line 2: \"x\" cannot be the cost of column 2"),
        ("1 2\n4 5\n1\n0", "line 4: row 1 names column 0, but the columns run from 1 to 2"),
        ("1 2\n4 5\n1 3", "line 3: row 1 names column 3"),
        ("1 2\n4 5\n9999 1", "line 3: the set-covering file ends before a column of"),
        ("1 2\n4 5\n99999999999 1", "line 3: it lists more pairs than the limit of 250000000"),
        ("1 2\n4 5\n1 1\n9", "line 4: \"9\" follows the last of the 1 rows"),
        ("2 2\n4 1 1\n5 1 3", "As `rail`: line 3: column 2 names row 3, but the rows run from 1"),
        ("1 2\n4 -5\n1 1", "fixed_cost"),
        ("1 99999999999999999999999", "cannot be the number of columns"),
        ("5 60000000", "data centers are more than the limit"),
        ("1000000 2000000", "ends before the cost of column 1"),
    ] {
        let error = parse_instance(text).unwrap_err().to_string();
        assert!(error.contains(expected), "{text:?}: {error}");
    }
}

/// Two sites and three customers. The costs are for all of a customer's demand.
const WAREHOUSES: &str = " 2 3\n 10 100.\n 10 50.\n 4\n 8.0 40.0\n 8\n 80.0 16.0\n 0\n 0 0\n";

#[test]
fn a_warehouse_files_costs_are_spread_over_the_units() {
    let instance = parse_instance(WAREHOUSES).unwrap();
    let rows = vec![vec![2.0, 10.0, 0.0], vec![10.0, 2.0, 0.0]];
    assert_eq!(instance.data().pair_costs, Some(cdcsp_core::PairCosts::Matrix(rows)));
    // Neither site can hold all 12 units, so both open.
    assert_eq!(optimum(&instance), Some(174.0));
}

#[test]
fn a_capacity_that_the_file_leaves_open_must_be_given() {
    let folder = Tables::none();
    let path = folder.write("capa.txt", WAREHOUSES.replace(" 10 ", " capacity "));
    let refusal = read_instance_in(&path, None).unwrap_err().to_string();
    assert!(refusal.contains("line 2") && refusal.contains("--capacity 8000"), "{refusal}");
    let layout = "cap:12".parse().ok();
    let (instance, used) = read_instance_in(&path, layout).unwrap();
    assert_eq!((instance.data().data_centers[1].max_capacity, used), (12.0, layout));
    let complete = folder.write("cap41.txt", WAREHOUSES);
    assert_eq!(read_instance_in(&complete, layout).unwrap().1, Some(Layout::Cap(None)));
}

#[test]
fn a_bad_warehouse_file_is_refused_with_its_place_and_cause() {
    for (from, to, expected) in [
        (
            " 0 0\n",
            " 0\n",
            "line 9: the warehouse file ends before the cost of customer 3 at site 2",
        ),
        (" 0 0\n", " 0 0 7\n", "line 9: \"7\" follows the last of the 3 customers"),
        (" 0 0\n", " 0 5\n", "line 9: customer 3 has no demand"),
        ("40.0", "-4", "line 5: -4 cannot be the cost of customer 1 at site 2"),
        ("40.0", "nan", "line 5: NaN cannot be"),
        ("50.", "fifty", "line 3: \"fifty\" cannot be the fixed cost of site 2"),
    ] {
        let error = parse_instance(&WAREHOUSES.replace(from, to)).unwrap_err().to_string();
        assert!(error.contains(expected), "{to:?}: {error}");
    }
}
