use crate::frozen::thawed;
use crate::show::add_hostile;
use crate::support::{Folder, Output, UNSOUND};
use std::io::Write;
use std::process::Command;

fn hostile_report() -> (Folder, String) {
    let folder = thawed();
    add_hostile(&folder);
    folder.write("<img src=x>.yaml", "format: 9\n");
    let mut command = folder.command("report frozen hostile.yaml --html page.html");
    Output::from(command.arg("<img src=x>.yaml").output().unwrap()).exits(2).complains("format 9");
    let page = folder.read("page.html");
    (folder, page)
}

#[test]
fn the_page_stands_alone_and_holds_no_foreign_markup() {
    let (_, page) = hostile_report();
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

/// The page once its scripts have run.
fn in_chromium(browser: &str, folder: &Folder, address: &str) -> String {
    let flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
                 --disable-component-update --disable-sync --window-size=1300,900 --virtual-time-budget=20000 --dump-dom";
    let mut command = Command::new(browser);
    command.args(flags.split_whitespace()).arg(format!("--user-data-dir={}", folder.path("profile").display()));
    if Command::new("id").arg("-u").output().is_ok_and(|id| id.stdout == b"0\n") {
        command.arg("--no-sandbox");
    }
    Output::from(command.arg(format!("file://{}", folder.path(address).display())).output().unwrap()).exits(0).stdout
}

#[test]
fn the_page_works_in_chromium() {
    let is_installed = |name: &&str| Command::new(name).arg("--version").output().is_ok_and(|it| it.status.success());
    let Some(browser) = ["chromium", "chromium-browser", "google-chrome"].into_iter().find(is_installed) else {
        assert!(std::env::var_os("TABFUZZ_REQUIRE_TOOLS").is_none(), "the_page_works_in_chromium needs chromium");
        _ = writeln!(std::io::stderr(), "skipped the_page_works_in_chromium: chromium is not installed");
        return;
    };
    let (folder, page) = hostile_report();
    let id = folder.run("show frozen/leak.yaml --json").json()["id"].as_str().unwrap().to_owned();
    let linked = in_chromium(browser, &folder, &format!("page.html#{id}"));
    assert!(linked.contains(&format!("<title>leak {id}")), "the script did not run under the page's policy");

    // Without the policy, so that it can neither block the test nor hide an injection.
    let open = page.replace("http-equiv=\"Content-Security-Policy\"", "name=\"lifted\"");
    folder.write("driven.html", format!("{open}<script>{}</script>", include_str!("report.js")));
    let driven = in_chromium(browser, &folder, "driven.html");
    let result = driven.split_once("data-result=\"").and_then(|(_, rest)| rest.split('"').next());
    assert_eq!(result, Some("passed"));
}
