//! The report, used in Chromium as a person would. One browser serves all, since it is slow to start.

use crate::bisect::{FAULTY, build};
use crate::browser::Browser;
use crate::frozen::thawed;
use crate::show::add_hostile;
use crate::support::{Folder, Output, has_swipl};
use serde_json::json;
use std::path::PathBuf;

const LISTED: &str = "texts('#list .badge')";
const OPENED: &str = "one('main > article:not(.overview) .badge')?.textContent";
/// Arrows from `step(0)` and `step(1)` pass levels on their way to `top(9)`.
const DEEP: &str = "\
:- table top(max), step/1.
step(0).
step(1) :- step(0).
step(2) :- step(1), step(0).
top(1) :- step(2), step(0).
top(2).
top(9) :- top(X), X = 1, step(1), step(0).
";

/// An engine that keeps the least value is right about this until there are two.
const UPDATED: &str = "\
:- table best(max) as incremental.
:- dynamic bid/1 as incremental.
bid(10).
best(Bid) :- bid(Bid).
?- best(Bid).
?- assertz(bid(25)).
?- best(Bid).
";

struct Report {
    folder: Folder,
    page: PathBuf,
}

impl Report {
    /// Beside one finding of each class it has a new fault, a fixed finding that is back, one that has changed, a
    /// copy, a stranger's text and an unreadable file.
    fn new() -> Report {
        let folder = thawed();
        add_hostile(&folder);
        folder.write("<img src=x>.yaml", "format: 9\n");
        folder.run("triage frozen/engine-bug.yaml frozen/counting.yaml --mark new").exits(0);
        folder.run("triage frozen/contradiction.yaml frozen/split.yaml --mark fixed").exits(0);
        folder.run("triage frozen/counting.yaml --promote more").exits(0);
        folder.run("triage frozen/counting.yaml --mark known").exits(0);
        let deep = folder.finding(DEEP, "--as-is --out more");
        folder.write(&deep, folder.read(&deep).replacen("id: ", "id: deep", 1));
        let stale = folder.read("frozen/benign.yaml").replace("class: benign", "class: leak");
        folder.write("more/stale.yaml", stale.replacen("id: ", "id: deed", 1));
        let mut command = folder.command("report frozen more hostile.yaml --html page.html");
        Output::from(command.arg("<img src=x>.yaml").output().unwrap()).exits(2);
        Report { page: folder.path("page.html"), folder }
    }

    fn id(&self, class: &str) -> String {
        self.folder.run(&format!("show frozen/{class}.yaml --json")).json()["id"].as_str().unwrap().to_owned()
    }

    fn at(&self, anchor: &str) -> PathBuf {
        self.folder.path(format!("page.html#{anchor}"))
    }
}

#[test]
fn the_page_works_in_chromium() {
    let Some(mut browser) = Browser::start("the_page_works_in_chromium") else { return };
    let report = Report::new();
    let scenes = [
        action_comes_first,
        the_address_holds_the_view,
        short_links_lead_somewhere,
        search_finds_words_phrases_and_labels,
        every_finding_opens_as_text,
        keys_keep_their_place,
        a_phone_hides_nothing,
        a_long_list_grows_as_needed,
        a_fault_can_be_reported,
    ];
    scenes.into_iter().for_each(|scene| scene(browser.resize(1300, 900).open(&report.page), &report));
    if has_swipl("the_goal_at_fault_is_marked") {
        the_goal_at_fault_is_marked(&mut browser, &report);
    }
}

fn action_comes_first(browser: &mut Browser, report: &Report) {
    browser.screenshot("overview").sees("one('article h2').textContent", "To act on: 3 findings and 1 error");
    browser.sees("texts('.verdict .badge')", json!(["engine-bug", "split", "leak"]));
    browser.holds("one('.verdict .problems').textContent.includes('<img src=x>.yaml')");
    browser.sees("texts('.card').filter((text) => text.startsWith('contradiction1 fixed')).length", 1);
    browser.sees("all('.card .urgent').length", 0);
    browser.sees(&format!("{LISTED}.slice(0, 3)"), json!(["engine-bug", "split", "leak"]));
    browser.sees(&format!("{LISTED}.filter((name) => name === 'counting').length"), 1);

    report.folder.run("report frozen --class unsound,contradiction --html calm.html").exits(0);
    browser.open(&report.folder.path("calm.html")).sees("one('article h2').textContent", "Nothing needs action");
    browser.screenshot("calm");
}

fn a_fault_can_be_reported(browser: &mut Browser, report: &Report) {
    let shown = |option: &str| report.folder.run(&format!("show frozen/engine-bug.yaml {option}")).exits(0).stdout;
    browser.open(&report.at(&report.id("engine-bug"))).screenshot("fault");
    browser
        .holds("['Engine', 'Version', 'Expected', 'Got', 'Command'].every((it) => texts('.ticket dt').includes(it))");
    browser.holds("one('.ticket').getBoundingClientRect().bottom < innerHeight && one('.ticket dl').textContent.includes('9.0.4')");
    browser.press("b").sees("copied", shown("--bug-report")).press("c").sees("copied", shown("--prolog"));
}

fn the_goal_at_fault_is_marked(browser: &mut Browser, Report { folder, .. }: &Report) {
    build(folder, FAULTY);
    let path = folder.finding(UPDATED, "--as-is --engine swipl=repo/engine --out updated");
    folder.run("report updated --html updated.html").exits(0);
    browser.open(&folder.path("updated.html")).runs("one('.verdict a').click()").sees(OPENED, "engine-bug");
    browser.resize(1300, 1000).screenshot("update");
    browser.sees("texts('.script td:nth-child(2)')", json!(["best(Bid)", "assertz(bid(25))", "best(Bid)"]));
    browser.sees("texts('.at-fault td').slice(2)", json!(["engine-bug at fault", "best(25)", "swipl:best(10)"]));
    browser
        .sees("texts('.at-fault td:first-child')", json!(["3"]))
        .sees("texts('.ticket mark')", json!(["best(25)", "best(10)"]));
    let text = folder.run(&format!("show {path} --bug-report")).exits(0).prints("% step 3 of 3").stdout;
    folder.run(&format!("show {path}")).exits(0).prints(&text);
    browser.press("b").sees("copied", text);
}

fn the_address_holds_the_view(browser: &mut Browser, _: &Report) {
    let everything = browser.value(LISTED);
    browser.runs("one('[aria-label^=\"counting with sum\"]').click()").sees(LISTED, json!(["counting"]));
    browser.press("t").press("/").types("sum").press("Enter").sees(OPENED, "counting");
    let theme = browser.value("getComputedStyle(document.body).backgroundColor");
    browser.reload().sees(LISTED, json!(["counting"])).sees(OPENED, "counting").sees("one('#search').value", "sum");
    browser.sees("getComputedStyle(document.body).backgroundColor", theme).screenshot("dark").press("t");

    browser.runs("history.back()").holds("one('.overview')").sees("one('#search').value", "sum");
    browser.runs("history.back()").sees("one('#search').value", "").sees("one('#class').value", "counting");
    browser.runs("history.back()").sees(LISTED, everything).sees("one('#class').value", "");
    browser.runs("history.forward()").sees(LISTED, json!(["counting"])).sees("one('#mode').value", "sum");
    // These leave the document, which would lose the reply if they did so at once.
    browser.runs("setTimeout(() => location.href = 'about:blank', 50)").sees("location.href", "about:blank");
    browser.runs("setTimeout(() => history.back(), 50)");
    browser.sees(LISTED, json!(["counting"])).sees("one('#class').value", "counting");
    browser.runs("one('#clear').click()").sees("location.hash", "");
}

fn short_links_lead_somewhere(browser: &mut Browser, report: &Report) {
    browser.open(&report.at(&report.id("counting")[..6])).sees(OPENED, "counting");
    browser.open(&report.at("dee")).sees("texts('.alert .badge')", json!(["leak", "unsound"]));
    browser.runs("one('.alert a').click()").sees(OPENED, "leak").screenshot("changed");
    browser.open(&report.at("%nothing")).sees("one('.alert').textContent", "No finding here has the id %nothing.");
}

fn search_finds_words_phrases_and_labels(browser: &mut Browser, _: &Report) {
    let searches = [
        ("sound", json!(["sound"])),
        ("known counting", json!(["counting"])),
        ("new engine-bug", json!(["engine-bug"])),
        ("new counting", json!([])),
        ("fixed", json!(["split", "contradiction"])),
        ("\"top(X),  x = 1\"", json!(["unsound"])),
        ("\"x = 1 top\"", json!([])),
        ("/SCRIPT> img", json!(["unsound"])),
    ];
    for (query, found) in searches {
        browser.runs("one('#clear').click()").press("/").types(query).sees(LISTED, found).runs("one('#search').blur()");
    }
    browser.press("j").holds("one('.program').textContent.includes(\"'</script><!-- <img src=x> ``` |\")");
    browser.holds(r"one('blockquote').textContent.endsWith('\n# \\u{1b}[31m\\u{9b}\\u{202e}')");
    browser.press("c").holds("copied.trim() === one('.program').textContent.trim()");
}

fn every_finding_opens_as_text(browser: &mut Browser, _: &Report) {
    let is_behind_a_box = "all('.arrow path').some((path) => Array.from({length: 200}, (_, at) => \
        path.getPointAtLength(path.getTotalLength() * at / 200)).some(({x, y}) => all('.node rect').map((it) => it.getBBox()) \
        .some((box) => x > box.x && x < box.x + box.width && y > box.y + 1 && y < box.y + box.height - 1)))";
    for class in browser.value(LISTED).as_array().unwrap() {
        browser.press("j").sees(OPENED, class.clone()).sees("all('img, main script').length", 0);
        browser.sees(is_behind_a_box, false).holds("all('.notes b').every((it) => it.offsetWidth >= it.scrollWidth)");
        browser.holds("all('.notes b').every((it) => { const text = new Range(); text.selectNodeContents(it); return text.getClientRects().length === 1 })");
    }
}

fn keys_keep_their_place(browser: &mut Browser, report: &Report) {
    browser.runs("all('.card').at(-1).focus()").press("Enter").holds("one('#list').contains(document.activeElement)");
    browser.open(&report.at("deep")).holds("all('.arrow').length > 7").resize(1300, 1300).screenshot("derivation");
    browser.resize(1300, 600).press("PageDown").holds("one('main').scrollTop > 100");

    browser.resize(1300, 900).open(&report.at(&report.id("unsound"))).screenshot("finding");
    browser.sees("texts('svg .node.discarded .atom')", json!(["p(0)"])).sees("one('.notes code').textContent", "A = 0");
    browser.press("s").sees("document.activeElement.ariaLabel", "Step of greedy");
    browser.sees("texts('.stepper:nth-child(2) :is(del, ins)')", json!(["p(0)", "p(1)"]));
    browser
        .runs("one('.stepper:nth-child(2) button').click()")
        .sees("one('.stepper:nth-child(2) dd').textContent", "p(0)");
    browser.press("Escape").press("Home").sees(OPENED, "engine-bug").sees("all('#list [tabindex=\"0\"]').length", 1);
}

fn a_phone_hides_nothing(browser: &mut Browser, _: &Report) {
    let fits = "document.documentElement.scrollWidth <= innerWidth";
    browser.resize(390, 2000).screenshot("phone-overview").resize(390, 800).holds(fits);
    browser.holds("all('.matrix button').every((it) => it.getBoundingClientRect().right <= innerWidth)");
    browser.press("j").holds(fits).screenshot("phone-fault").press("j").sees(OPENED, "split");
    browser.press("Escape").holds("one('.overview')").press("j").sees(OPENED, "leak").holds(fits);
}

fn a_long_list_grows_as_needed(browser: &mut Browser, _: &Report) {
    browser
        .runs("for (let n = 0; n < 300; n++) { rows.push({ ...rows.at(-1), id: `n${n}` }); addRow(rows.at(-1), 0) }");
    browser.runs("drawn = {}; draw()").holds(&format!("{LISTED}.length < 200"));
    browser.press("Escape").press("End").holds(&format!("{LISTED}.length === rows.length"));
}
