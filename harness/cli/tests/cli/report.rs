use crate::frozen::thawed;
use crate::show::add_hostile;
use crate::support::{Folder, Output, UNSOUND};

#[test]
fn the_page_stands_alone_and_holds_no_foreign_markup() {
    let folder = thawed();
    add_hostile(&folder);
    folder.write("<img src=x>.yaml", "format: 9\n");
    let mut command = folder.command("report frozen hostile.yaml --html page.html");
    Output::from(command.arg("<img src=x>.yaml").output().unwrap()).exits(2).complains("format 9");
    let page = folder.read("page.html");
    assert!(page.contains("default-src 'none'") && !page.contains("unsafe-inline"));
    assert!(!page.contains("<!--") && !page.contains("<img") && !page.contains("<link") && !page.contains("url("));
    assert_eq!(page.matches("<script").count(), page.matches("</script").count());
}

#[test]
fn the_page_does_not_depend_on_the_threads() {
    let folder = thawed();
    let page = |threads| folder.command("report frozen --html -").env("RAYON_NUM_THREADS", threads).output().unwrap();
    let alone = page("1").stdout;
    assert!(alone.len() > 10_000 && alone == page("4").stdout);
}

#[test]
fn a_large_finding_adds_a_bounded_amount() {
    let folder = Folder::with(&[]);
    let facts: String = (0..3000).map(|number| format!("wide({number},{}).\n", "x".repeat(60))).collect();
    let path = folder.finding(&format!("{UNSOUND}:- table wide/2.\n{facts}"), "--as-is");
    let size = folder.run(&format!("report {path} --html -")).exits(0).stdout.len();
    assert!(size < folder.read(&path).len() / 3, "{size}");
    folder.run(&format!("report findings/new --html {path}")).exits(2).complains("not the name of a page");
}
