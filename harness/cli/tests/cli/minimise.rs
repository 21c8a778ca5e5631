use crate::support::{BROKEN, Folder, SOUND, UNSOUND};
use tabfuzz_generators::case_bytes;

#[test]
fn a_users_program_is_shown_in_its_own_names_and_stored_in_canonical_ones() {
    let facts: String = (0..2000).map(|n| format!("offer(shop{n},{}).\n", 10 + n % 90)).collect();
    let main =
        ":- table cheapest(min).\ncheapest(Price) :- offer(_,Price).\ncheapest(1) :- cheapest(Price), Price > 97.\n";
    let folder = Folder::with(&[("main.pl", main), ("facts.pl", &facts)]);
    let output = folder.run("minimise main.pl --facts facts.pl").exits(0);
    output
        .prints("unsound, shrunk from 2,002 clauses to 3")
        .prints("cheapest(Price), Price >")
        .prints("Wrote findings/new/unsound/");
    let again = folder.run("minimise main.pl --facts facts.pl --json").exits(0).json();
    assert_eq!(again["written"], false);
    assert!(again["program"].as_str().unwrap().starts_with(":- table p(min).\n"));

    let kept = folder.run("minimise main.pl --facts facts.pl --json --keep-names --out kept").exits(0).json();
    assert_eq!(kept["id"], again["id"]);
    assert!(folder.read(kept["path"].as_str().unwrap()).contains(":- table cheapest(min)."));
    folder.run("replay kept findings/new").exits(0).prints("2 same");
}

#[test]
fn a_sound_program_is_stored_only_as_it_is() {
    let folder = Folder::with(&[("s.pl", SOUND)]);
    folder.run("minimise s.pl").exits(0).prints("nothing to shrink");
    assert!(!folder.path("findings").exists());
    let path = folder.finding(SOUND, "--as-is --query price(tea,P) --dialect xsb --strata calls --budget 999");
    let text = folder.read(&path);
    for field in
        ["class: sound", "  price(tea,4).\n", "?- price(tea,P).", "dialect: xsb", "strata: calls", "budget: 999"]
    {
        assert!(text.contains(field), "{field}: {text}");
    }
}

#[test]
fn a_finding_shrinks_under_its_own_options() {
    let folder = Folder::with(&[]);
    let whole = folder.finding(&format!("{UNSOUND}score(1).\n"), "--as-is --dialect swi");
    let shrunk = folder.run(&format!("minimise {whole} --json")).exits(0).json();
    assert_eq!(shrunk["path"], folder.finding(UNSOUND, "--dialect swi"));
    assert_eq!(shrunk["path"], folder.finding(&folder.read(&whole), "--out findings/new"));
}

#[test]
fn an_artifact_shrinks_as_its_case_does_in_a_campaign() {
    let folder = Folder::with(&[]);
    let summary = folder.run("run --seed 9 --cases 50 --json --out campaign").exits(0).json();
    let found = &summary["causes"][0];
    let text = folder.read(found["path"].as_str().unwrap());
    let case = text.lines().find_map(|line| line.strip_prefix("  case: ")).unwrap().parse().unwrap();
    for name in ["crash-0a1b", "input.bin"] {
        folder.write(name, [&[0, 0][..], &case_bytes(9, case)].concat());
        assert_eq!(folder.run(&format!("minimise {name} --json")).exits(0).json()["id"], found["id"]);
    }
}

#[test]
fn an_artifact_of_the_reader_is_prolog_text() {
    for path in ["reader/crash-0a1b", "crashes-reader/address/crash-0a1b", "downloads/crash-0a1b"] {
        Folder::with(&[(path, UNSOUND)]).run(&format!("minimise {path}")).exits(0).prints(":- table score(max).");
    }
    let folder =
        Folder::with(&[("crashes-reader/address/crash-1", BROKEN), ("crashes-minimiser/none/crash-1", BROKEN)]);
    folder.run("minimise crashes-reader/address/crash-1").exits(2).complains("crash-1:2:");
    folder.run("minimise crashes-minimiser/none/crash-1").exits(0);
}

#[test]
fn bad_input_is_named_with_its_cause() {
    let folder = Folder::with(&[("broken", BROKEN), ("later.yaml", "format: 2\n"), ("u.pl", UNSOUND)]);
    folder.run("minimise broken").exits(2).complains("broken:2:");
    folder.run("minimise later.yaml").exits(2).complains("later.yaml: the finding has format 2");
    folder.run("minimise missing.pl").exits(2).complains("missing.pl: cannot read");
    folder.run("minimise u.pl --out broken").exits(2).complains("broken: cannot use it as a folder");
}
