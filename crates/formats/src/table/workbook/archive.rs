//! Reads the zip archive of XML files that makes up a workbook.

use std::borrow::Cow;
use std::io::{BufReader, Cursor};

use quick_xml::XmlVersion;
use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

pub type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

pub fn damaged(cause: impl std::fmt::Display) -> String {
    format!("it is damaged, or is not an .xlsx or .ods workbook ({cause}): save it as CSV")
}

/// A piece of an XML file. Names come without their namespace.
pub enum Node<'a> {
    Start(&'a str, Attributes<'a>),
    Text(&'a str),
    End(&'a str),
}

#[derive(Clone, Copy)]
pub struct Attributes<'a>(&'a BytesStart<'a>);

impl<'a> Attributes<'a> {
    pub fn text(self, name: &str) -> Option<Cow<'a, str>> {
        let mut all = self.0.attributes();
        let mut all = all.with_checks(false).map_while(Result::ok);
        let found = all.find(|it| it.key.local_name().into_inner() == name)?;
        found.normalized_value(XmlVersion::Implicit1_0).ok()
    }

    pub fn number(self, name: &str) -> Option<usize> {
        self.text(name)?.parse().ok()
    }

    pub fn is(self, name: &str, values: &[&str]) -> bool {
        self.text(name).is_some_and(|it| values.contains(&&*it))
    }

    pub fn is_true(self, name: &str) -> bool {
        self.is(name, &["1", "true"])
    }
}

/// Calls `visit` for each node of the file at `path` in the archive.
pub fn walk(
    archive: &mut Archive,
    path: &str,
    mut visit: impl FnMut(Node) -> Result<(), String>,
) -> Result<(), String> {
    // Some programs on Windows write names in another case, or with backslashes.
    let index = (0..archive.len()).find(|&index| {
        let name = archive.name_for_index(index).and_then(Result::ok);
        name.is_some_and(|it| it.replace('\\', "/").eq_ignore_ascii_case(path))
    });
    let index = index.ok_or_else(|| damaged(format!("it lacks {path}")))?;
    let file = archive.by_index(index).map_err(damaged)?;
    let (mut reader, mut buffer) = (quick_xml::Reader::from_reader(BufReader::new(file)), vec![]);
    reader.config_mut().expand_empty_elements = true;
    reader.config_mut().check_end_names = false;
    loop {
        buffer.clear();
        match &reader.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Start(tag) => {
                visit(Node::Start(tag.local_name().into_inner(), Attributes(tag)))?
            }
            Event::Text(text) => visit(Node::Text(&text.xml10_content()))?,
            Event::End(tag) => visit(Node::End(tag.local_name().into_inner()))?,
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}
