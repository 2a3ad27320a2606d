//! A planner's files, as people save them.

use cdcsp_formats::solution::SolutionFile;
use cdcsp_formats::table::DecimalMark;
use cdcsp_formats::{read_instance, text};

use crate::support::{Tables, gzip};

pub const SITES: &str = "id,fixed_cost,variable_cost,min_capacity,max_capacity,latitude,longitude\
                         \nMünchen,12500.5,8.25,0,1500,48.14,11.58\
                         \nParis,20000,7.5,100,2000,48.86,2.35\n";
pub const USERS: &str = "id,demand,max_latency_ms,max_loss,latitude,longitude\
                         \nWien,1200,20,,48.21,16.37\nLyon,300,40,0.01,45.76,4.84\n";
pub const LOSS: &str = ",Wien,Lyon\nMünchen,0.5,0.02\nParis,0.5,0.01\n";
/// Wien reaches only München, and Lyon's limit on loss allows only Paris.
const COST: f64 = 12500.5 + 8.25 * 1200.0 + 20000.0 + 7.5 * 300.0;

fn tables([sites, users, loss]: [impl AsRef<[u8]>; 3]) -> Tables {
    Tables::new(sites, users).pairs("loss", loss)
}

#[track_caller]
fn assert_reads(files: [impl AsRef<[u8]>; 3]) {
    let tables = tables(files);
    tables.costs(COST, &["default latency model"]);
    assert_eq!(tables.read().unwrap().0.sites[0].id, "München");
}

type Encoding = fn(&str) -> Vec<u8>;

const ENCODINGS: [Encoding; 9] = [
    |text| gzip(text),
    // Joined gzip files are one file.
    |text| [gzip(&text.as_bytes()[..9]), gzip(&text.as_bytes()[9..])].concat(),
    |text| format!("\u{feff}{text}").into(),
    |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
    |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
    |text| text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
    // Windows-1252.
    |text| text.chars().map(|character| u8::try_from(character).unwrap()).collect(),
    |text| text.replace('\n', "\r\n").into(),
    |text| text.replace('\n', "\r").into(),
];

#[test]
fn every_kind_of_file_reads_the_same_in_every_encoding() {
    let instance = r#"{"data_centers": [
        {"id": "München", "fixed_cost": 5, "variable_cost": 2, "max_capacity": 9}],
        "user_clusters": [{"id": "u", "demand": 3}]}"#;
    let solution =
        r#"{"assignments": [{"data_center": "München", "user_cluster": "u", "units": 3}]}"#;
    for encode in ENCODINGS {
        assert_reads([SITES, USERS, LOSS].map(encode));
        let folder = Tables::none();
        let instance = read_instance(&folder.write("i.json", encode(instance))).unwrap();
        let solution = text::read(&folder.write("s.json", encode(solution)), 1000).unwrap();
        let (_, cost) = SolutionFile::parse(&solution).unwrap().verify(&instance).unwrap();
        assert_eq!(cost.total, 11.0);
    }
}

#[test]
fn a_packed_file_that_cannot_be_read_is_refused_as_packed() {
    let (folder, packed) = (Tables::none(), gzip([b' '; 5000]));
    let read = |bytes: &[u8], limit| text::read(&folder.write("f", bytes), limit);
    assert_eq!(read(&packed, 5000).unwrap().len(), 5000);
    for (bytes, limit, cause) in [
        (&packed[..], 4999, "unpacked, it is larger than the limit of 4999 bytes"),
        (&packed[..packed.len() - 3], 5000, "gzipped, but damaged or cut short"),
        (b"\xfd7zXZ\0\0", 5000, "packed with xz"),
    ] {
        let refusal = read(bytes, limit).unwrap_err().to_string();
        assert!(refusal.contains(cause), "{refusal}");
    }
}

#[test]
fn tables_read_the_same_in_every_layout() {
    let each_line = |text: &str, change: fn(&str) -> String| {
        text.lines().map(change).collect::<Vec<_>>().join("\n")
    };
    let layouts: [&dyn Fn(&str) -> String; 9] = [
        &|text| text.replace(',', ";"),
        &|text| text.replace(',', "\t"),
        &|text| text.replace(',', ";").replace('.', ","),
        &|text| text.replace(',', " , "),
        &|text| format!("sep=;\n{}", text.replace(',', ";")),
        &|text| format!("\"Plan for 2027, draft\",,\n\n{text}"),
        &|text| text.replace('\n', "\n,,\n\n"),
        &|text| each_line(text, |line| format!("{line},,")),
        &|text| each_line(text, |line| format!("\"{}\"", line.replace(',', "\",\""))),
    ];
    for layout in layouts {
        assert_reads([SITES, USERS, LOSS].map(layout));
    }
    let reversed = |text| {
        each_line(text, |line| format!("note,{}", line.rsplit(',').collect::<Vec<_>>().join(",")))
    };
    assert_reads([
        reversed(SITES),
        reversed(USERS),
        "site,Lyon,Wien\nParis,0.01,0.5\nMünchen,0.02,0.5".into(),
    ]);
    let (sites, users) = (
        SITES.replace("id,fixed_cost,variable_cost", " ID ,Fixed Cost,VariableCost"),
        USERS.replace("max_latency_ms", "Max. Latency (ms)"),
    );
    assert_reads([&sites, &users, LOSS]);
    assert_reads([SITES, USERS, "LYON,Site,wien\n0.02,Mu\u{308}nchen,0.5\n0.01,PARIS,0.5"]);
    assert_reads([
        SITES,
        &USERS.replace("1200", "\"1,200\"").replace("0.01", "1"),
        ",Wien,Lyon\nMünchen,5,2\nParis,5,1",
    ]);
}

#[test]
fn numbers_read_the_same_in_every_spelling() {
    for spelling in [
        "\"12,500.50\"",
        "\"$12,500.50\"",
        "12 500.5",
        "12'500.50",
        "12500.50 €",
        "USD 12500.5",
        "1.25005E+04",
        "+12500.5",
    ] {
        assert_reads([&SITES.replace("12500.5", spelling), USERS, LOSS]);
    }
    let european = SITES
        .replace(',', ";")
        .replace('.', ",")
        .replace("12500,5", "12.500,50 €")
        .replace("1500", "1.500")
        .replace("20000", "20\u{a0}000");
    assert_reads([&european, USERS, LOSS]);
}

#[test]
fn an_ambiguous_number_is_refused_until_the_user_settles_it() {
    let users = "id;demand;max_latency_ms;max_loss;latitude;longitude\nWien;1.200;20;;48;16\nLyon;\
                 300;40;1;46;5\n";
    let loss = ",Wien,Lyon\nMünchen,5,2\nParis,5,1\n";
    tables([SITES, users, loss]).is_refused(&["users.csv: row 2, column 2 (demand)", "ambiguous"]);
    let sites = SITES.replace(',', ";").replace('.', ",");
    tables([&sites, users, loss])
        .with(|it| it.dialect.decimal_mark = Some(DecimalMark::Comma))
        .costs(COST, &[]);
}

#[test]
fn forms_that_could_be_misread_in_silence_are_refused() {
    let sites = "id,fixed_cost,variable_cost,max_capacity,Admin contact,Capex\na,9,5,2000,x,y\n";

    Tables::new(sites, b"id,demand\nu,1")
        .costs(14.0, &["not used in sites.csv: Admin contact, Capex"]);
    Tables::new(sites, b"id,demand\nu,1,\nv,1,").costs(19.0, &[]);
    Tables::new(sites, b"id,demand,notes\nu,1,200,").is_refused(&["row 2 has 4 cells"]);
    Tables::new(sites, b"id,demand,,\nu,1,200,").is_refused(&["row 2 has 4 cells"]);
    Tables::new(sites.replace(",9,", ",€9.000,"), b"id,demand\nu,1").is_refused(&["ambiguous"]);
    Tables::new(sites, b"id;demand;latitude;longitude\nu;1.200;48.21;16.37")
        .is_refused(&["ambiguous"]);
    Tables::new(sites, b"id;demand;latitude;longitude\nu;2;48.210;16.370").costs(19.0, &[]);
    Tables::new(sites, b"id,demand\nZ\xc3\xbcrich,1\nMalm\xf6,1").is_refused(&["mixes UTF-8"]);
    Tables::new(sites, b"id,demand\n\xcc\xee\xf1\xea\xe2\xe0,1").is_refused(&["code page"]);
}

#[test]
fn each_fault_is_refused_with_its_file_row_and_column() {
    let faults = [
        (0, "Paris,", "München,", "sites.csv: row 3, column 1 (id): duplicate id"),
        (1, "Lyon,", "Wien,", "users.csv: row 3, column 1 (id): duplicate id"),
        (
            0,
            "7.5",
            "NaN",
            "sites.csv: row 3, column 3 (variable_cost): \"NaN\" is not a finite number",
        ),
        (0, "7.5", "-7.5", "sites.csv: row 3, column 3 (variable_cost): -7.5 is negative"),
        (0, "7.5", "(7.5)", "-7.5 is negative"),
        (0, "7.5", "", "row 3, column 3 (variable_cost): the cell is empty"),
        (0, "7.5", "\"7,5\"", "another decimal mark"),
        (0, "20000", "20,000", "row 3 has 8 cells"),
        (1, "1200", "1,200", "row 2 has 7 cells"),
        (0, "20000,", "", "row 3 has 6 cells"),
        (0, "20000,7.5", "$20000,€7.5", "another currency"),
        (
            0,
            ",100,",
            ",2001,",
            "sites.csv: row 3, column 4 (min_capacity): the minimum 2001 is above the maximum 2000",
        ),
        (0, "48.86", "148.86", "sites.csv: row 3, column 6 (latitude): 148.86 is out of range"),
        (0, "\nParis,20000", "\n\n\nParis,x", "row 5, column 2"),
        (0, "min_capacity", "minimum", "no column min_capacity"),
        (0, "fixed_cost", "cost", "row 1: no column fixed_cost"),
        (0, "min_capacity", "id", "both id"),
        (1, "16.37", "-190", "users.csv: row 2, column 6 (longitude)"),
        (1, "1200", "-1", "users.csv: row 2, column 2 (demand): -1 is negative"),
        (1, "max_latency_ms", "latency_ms", "no column max_latency_ms"),
        (1, "max_latency_ms", "max_jitter", "column 3 (max_jitter): nothing supplies"),
        (1, "Lyon", "Total", "row of totals"),
        (1, "Wien", "Total demand", "row of totals"),
        (1, "Wien", "East Subtotal", "row of totals"),
        (
            0,
            "fixed_cost,variable_cost",
            "Fixed cost (€),Variable cost ($)",
            "column 3 (Variable cost ($)): it is in USD, where EUR",
        ),
        (
            2,
            "Lyon",
            "Lyons",
            "loss.csv: row 1: column 3: unknown user cluster `Lyons`: did you mean `Lyon`?",
        ),
        (2, "Lyon", "Wien", "column 3: duplicate user cluster"),
        (2, "Paris", "Berlin", "the data center \"Paris\" is missing"),
        (2, "Paris,0.5,0.01\n", "", "the data center \"Paris\" is missing"),
        (2, LOSS, ",Wien\nMünchen,1\nParis,1", "the user cluster \"Lyon\" is missing"),
        (2, "0.02", "-0.02", "loss.csv: row 2, column 3 (Lyon): -0.02 is negative"),
        (2, "0.02", "2%", "loss.csv: row 2, column 3 (Lyon): \"2%\" cannot be compared"),
    ];
    for (file, from, to, message) in faults {
        let mut files = [SITES, USERS, LOSS].map(String::from);
        files[file] = files[file].replace(from, to);
        tables(files).is_refused(&[message]);
    }
    tables(["PK\x03\x04", USERS, LOSS]).is_refused(&["save it as CSV"]);
}
