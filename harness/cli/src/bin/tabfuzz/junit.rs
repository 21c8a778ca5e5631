//! Results as JUnit XML, with only the attributes that Jenkins's schema allows.

use crate::terminal::safe;
use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesText, Event};
use std::io;
use std::time::Duration;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Problem {
    Failure,
    Error,
    Skipped,
}

pub struct Case {
    pub name: String,
    pub group: &'static str,
    pub time: Duration,
    pub problem: Option<Problem>,
    pub message: String,
    pub description: String,
}

/// `suite` says what the cases are.
pub fn xml(command: &str, suite: &str, cases: &[Case]) -> io::Result<Vec<u8>> {
    let seconds = |time: Duration| format!("{:.3}", time.as_secs_f64());
    let count = |problem| cases.iter().filter(|case| case.problem == Some(problem)).count().to_string();
    let totals = [
        ("tests", cases.len().to_string()),
        ("failures", count(Problem::Failure)),
        ("errors", count(Problem::Error)),
        ("time", seconds(cases.iter().map(|case| case.time).sum())),
    ];
    let totals = || totals.iter().map(|(name, value)| (*name, value.as_str()));
    let write_case = |out: &mut Writer<Vec<u8>>, case: &Case| {
        let attributes = [("name", &*safe(&case.name)), ("classname", case.group), ("time", &seconds(case.time))];
        let element = out.create_element("testcase").with_attributes(attributes);
        let tag = match case.problem {
            None => return element.write_empty().map(drop),
            Some(Problem::Failure) => "failure",
            Some(Problem::Error) => "error",
            Some(Problem::Skipped) => "skipped",
        };
        let description = case.description.lines().map(safe).collect::<Vec<_>>().join("\n");
        let problem = |out: &mut Writer<Vec<u8>>| {
            let element = out.create_element(tag).with_attribute(("message", &*safe(&case.message)));
            element.write_text_content(BytesText::new(&description)).map(drop)
        };
        element.write_inner_content(problem).map(drop)
    };
    let mut out = Writer::new_with_indent(Vec::new(), b' ', 2);
    out.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
    let root = out.create_element("testsuites").with_attribute(("name", command)).with_attributes(totals());
    root.write_inner_content(|out| {
        let suite = out.create_element("testsuite").with_attribute(("name", suite)).with_attributes(totals());
        let suite = suite.with_attribute(("skipped", count(Problem::Skipped).as_str()));
        suite.write_inner_content(|out| cases.iter().try_for_each(|case| write_case(out, case))).map(drop)
    })?;
    Ok([out.into_inner(), b"\n".into()].concat())
}
