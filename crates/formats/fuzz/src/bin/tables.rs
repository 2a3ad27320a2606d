//! Any bytes as a planner's tables. The first byte chooses the options, and form feeds separate the
//! sites, the clusters and the pairs. A part that starts with `<` is the XML of a workbook's sheet.

#![no_main]

use std::io::{Cursor, Write};
use std::sync::LazyLock;

use cdcsp_formats::spreadsheets::{self, Request};
use zip::write::{SimpleFileOptions, ZipWriter};

static FOLDER: LazyLock<tempfile::TempDir> =
    LazyLock::new(|| tempfile::tempdir().expect("there is a folder for temporary files"));

const EXCEL_PARTS: [(&str, &str); 3] = [
    (
        "_rels/.rels",
        r#"<Relationships><Relationship Type="a/relationships/officeDocument"
           Target="xl/workbook.xml"/></Relationships>"#,
    ),
    ("xl/workbook.xml", r#"<workbook><sheets><sheet name="S" r:id="s"/></sheets></workbook>"#),
    (
        "xl/_rels/workbook.xml.rels",
        r#"<Relationships><Relationship Id="s" Type="a/worksheet"
           Target="s.xml"/></Relationships>"#,
    ),
];
const OPEN_DOCUMENT_PARTS: [(&str, &str); 2] = [
    ("mimetype", "application/vnd.oasis.opendocument.spreadsheet"),
    ("META-INF/manifest.xml", "<m/>"),
];

/// Random bytes would hardly ever pass a zip archive's checksums, so the XML is packed here.
fn workbook(xml: &[u8]) -> zip::result::ZipResult<Vec<u8>> {
    let (parts, sheet) = match xml.starts_with(b"<table") {
        true => (&OPEN_DOCUMENT_PARTS[..], "content.xml"),
        false => (&EXCEL_PARTS[..], "xl/s.xml"),
    };
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in parts.iter().map(|it| (it.0, it.1.as_bytes())).chain([(sheet, xml)]) {
        let stored =
            SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
        archive.start_file(name, stored)?;
        archive.write_all(bytes)?;
    }
    Ok(archive.finish()?.into_inner())
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&options, rest)) = input.split_first() else { return };
    let has = |bit: u8| options >> bit & 1 == 1;
    let mut files = ["sites", "clusters", "pairs"].into_iter().zip(rest.split(|&it| it == b'\x0c'));
    let mut next = || {
        let (name, bytes) = files.next().filter(|it| !it.1.is_empty())?;
        let packed = bytes.starts_with(b"<").then(|| workbook(bytes).expect("it is in memory"));
        let path = FOLDER.path().join(name);
        std::fs::write(&path, packed.as_deref().unwrap_or(bytes)).expect("the folder is ours");
        Some(path)
    };
    let (sites, clusters, pairs) = (next(), next(), next());
    let attribute = if has(0) { "latency_ms" } else { "time" };
    let named = |bit| Vec::from_iter(has(bit).then(|| attribute.to_owned()));
    let mut values = Vec::new();
    if sites.is_none() {
        let fields = [("fixed_cost", 1.0), ("variable_cost", 0.0), ("max_capacity", f64::INFINITY)];
        values.extend(fields.map(|(key, value)| (key.to_owned(), value)));
    }
    values.extend(clusters.is_none().then(|| ("demand".to_owned(), 1.0)));
    let request = Request {
        sites,
        clusters,
        guarantees: Vec::from_iter(pairs.map(|path| (attribute.to_owned(), path))),
        values,
        symmetric: named(1),
        transposed: named(2),
        columns: Vec::from_iter(has(3).then(|| ("demand".to_owned(), "2".to_owned()))),
        skips_missing_coordinates: has(4),
        assumes_same_units: has(5),
        ..Request::default()
    };
    if let Ok((problem, _)) = spreadsheets::read(&request) {
        // Whatever is read can be saved, and is then the same instance.
        let mut json = Vec::new();
        cdcsp_formats::write_instance(&problem.instance, &mut json).expect("it is in memory");
        let again = cdcsp_formats::parse_instance(str::from_utf8(&json).expect("JSON is UTF-8"));
        assert_eq!(again.expect("what was written is valid").data(), problem.instance.data());
    }
});
