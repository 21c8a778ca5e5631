use crate::support::{BROKEN, ENDLESS, Folder, INVENTED, Output, SOUND, UNSOUND, has_swipl};
use serde_json::json;

fn folder() -> Folder {
    Folder::with(&[("u.pl", UNSOUND), ("s.pl", SOUND), ("e.pl", ENDLESS), ("i.pl", INVENTED), ("b.pl", BROKEN)])
}

#[test]
fn the_exit_status_is_that_of_the_worst_file() {
    let folder = folder();
    for (arguments, status) in [
        ("s.pl", 0),
        ("u.pl", 1),
        ("i.pl", 1),
        ("e.pl s.pl", 3),
        ("e.pl u.pl", 1),
        ("b.pl u.pl e.pl", 2),
        ("missing.pl", 2),
        ("u.pl e.pl --allow unsound", 3),
        ("u.pl e.pl --allow unsound,inconclusive", 0),
        ("e.pl --deny inconclusive", 1),
        ("i.pl --allow invented-answer", 0),
        ("i.pl --allow warnings", 0),
        ("i.pl --allow warnings --deny invented-answer", 1),
        ("s.pl --allow sound --deny sound", 2),
        ("s.pl --allow nonsense", 2),
    ] {
        assert_eq!(folder.run(&format!("check --budget 5000 {arguments}")).status, status, "{arguments}");
    }
}

#[test]
fn json_has_one_line_for_each_file_whatever_happens_to_the_others() {
    let lines = folder().run("check --json b.pl u.pl missing.pl").exits(2).json_lines();
    assert_eq!((&lines[0]["file"], &lines[0]["error"]["line"]), (&json!("b.pl"), &json!(2)));
    assert_eq!((&lines[1]["file"], &lines[1]["class"]), (&json!("u.pl"), &json!("unsound")));
    assert_eq!(lines[1]["results"]["post-processing"], json!({"status": "complete", "answers": ["score(50)"]}));
    assert_eq!(lines[1]["condition"]["witness"]["kind"], "loss");
    assert!(lines[2]["error"]["message"].as_str().unwrap().contains("missing.pl"));
}

#[test]
fn text_shows_the_answers_the_witness_and_the_losing_rule() {
    let folder = folder();
    folder.run("check s.pl").prints("post-processing, greedy and batch: 1 answer\n      price(tea,2)\n");
    let output = folder.run("check u.pl").prints("* score(50)").prints("greedy and batch: 1 answer\n    * score(8)");
    output.prints("score(3), score(8)").prints("u.pl:4:").prints("score(50) :- score(Before), Before = 3.");
}

#[test]
fn long_lists_of_answers_are_cut_with_the_differing_ones_first() {
    let facts: String = (0..100).map(|key| format!("p({key},1).\n")).collect();
    let program = format!(":- table p(_,max).\n{facts}p(99,2).\np(99,3) :- p(99,V), V = 1.\n");
    folder().pipe("check -", &program).prints("100 answers\n    * p(99,3)\n      p(0,1)").prints("and 80 more");
}

#[test]
fn an_error_shows_its_place_even_in_a_very_long_line() {
    let folder = folder();
    folder.run("check b.pl").exits(2).complains("b.pl:2:").complains("2 | p(2 :- q.");
    let output = folder.pipe("check -", &format!("{}p(a b). {}", "p(é). ".repeat(50_000), "p(0). ".repeat(50_000)));
    let output = output.exits(2).complains("<stdin>:1:300005").complains("p(é). p(a b). p(0).");
    assert!(output.stderr.len() < 1000);
}

#[test]
fn queries_and_facts_are_added_to_the_program() {
    let folder =
        Folder::with(&[("main.pl", ":- table p(_,min).\np(K,V) :- d(K,V).\n"), ("d.pl", "d(a,2). d(a,1). d(b,7).")]);
    let output = folder.run("check main.pl --facts d.pl --query p(a,V) --dialect swi --json").exits(0);
    assert_eq!(output.json()["results"]["local"]["answers"], json!(["p(a,1)"]));
    folder.run("check main.pl").exits(2).complains("d/2");
    folder.run("check - --facts -").exits(2).complains("standard input");
}

#[test]
fn text_from_files_cannot_control_the_terminal() {
    let evil = "'\x1b[2J</script>\u{9b}\u{202e}'";
    let program = UNSOUND.replace("score", evil).replace("= 3.", "= 3. % \x1b]0;title\x07");
    let folder = Folder::with(&[("\x1b[31m\n.pl", &program), ("b.pl", "% \x1b[2J\np(a b). % \x1b[2J")]);
    for line in
        ["check \x1b[31m\n.pl b.pl \x1b[1m.pl", "eval \x1b[31m\n.pl --strategy batch --trace", "minimise \x1b[31m\n.pl"]
    {
        folder.run(line).stays_text().prints("</script>");
    }
}

#[test]
fn colour_is_used_only_where_it_is_wanted() {
    let folder = folder();
    let with = |variables: &[&str]| {
        let output = Output::from(
            folder.command("check u.pl b.pl").envs(variables.iter().map(|name| (name, "1"))).output().unwrap(),
        );
        (output.stdout.contains('\x1b'), output.stderr.contains('\x1b'))
    };
    assert_eq!(with(&["CLICOLOR_FORCE"]), (true, true));
    assert_eq!(with(&["CLICOLOR_FORCE", "NO_COLOR"]), (false, false));
    assert_eq!(with(&[]), (false, false));
}

#[test]
fn a_closed_pipe_changes_neither_the_status_nor_standard_error() {
    let (folder, (reader, writer)) = (folder(), std::io::pipe().unwrap());
    drop(reader);
    let output = Output::from(folder.command("check s.pl u.pl").stdout(writer).output().unwrap()).exits(1);
    assert_eq!(output.stderr, "");
}

#[test]
fn eval_prints_one_evaluators_answers() {
    let folder = folder();
    assert_eq!(folder.run("eval u.pl --strategy post-processing").exits(0).stdout, "score(50)\n");
    assert_eq!(
        folder.run("eval u.pl --strategy greedy --json").json(),
        json!({"status": "complete", "answers": ["score(8)"]})
    );
    folder.run("eval e.pl --strategy local --budget 100").exits(0).prints("stopped: ");
    folder.run("eval u.pl --strategy batch --trace").prints("score(3)");
    assert_eq!(folder.run("eval b.pl --strategy batch --json").exits(2).json()["error"]["line"], 2);
}

#[test]
fn an_engine_brings_its_dialect_and_its_answers() {
    let folder = folder();
    folder.run("check s.pl --engine swipl --dialect yap").exits(2).complains("implies the dialect swi");
    folder.run("check s.pl --engine swipl=./missing").exits(2).complains("missing");
    if has_swipl("an_engine_brings_its_dialect_and_its_answers") {
        let results = folder.run("check s.pl --engine swipl --json").exits(0).json()["results"].take();
        assert_eq!(
            (&results["swipl"]["answers"], &results["local"]["answers"]),
            (&json!(["price(tea,2)"]), &json!(["price(tea,2)"]))
        );
    }
}
