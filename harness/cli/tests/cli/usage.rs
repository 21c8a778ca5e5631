use crate::support::Folder;
use tabfuzz_generators::Profile;

#[test]
fn every_command_has_examples_in_its_help() {
    let folder = Folder::with(&[]);
    let help = folder.run("--help").exits(0).stdout;
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let commands: Vec<&str> =
        listed.filter_map(|line| line.split_whitespace().next()).filter(|name| *name != "help").collect();
    assert!(commands.contains(&"replay"));
    for command in commands {
        folder.run(&format!("{command} --help")).exits(0).prints("Examples:");
    }
}

#[test]
fn help_lists_the_profiles() {
    let help = Folder::with(&[]).run("run --help").stdout;
    assert!(Profile::ALL.iter().all(|profile| help.contains(profile.name()) && help.contains(profile.about())));
}

#[test]
fn completions_know_the_options_and_their_values() {
    for shell in ["bash", "zsh", "fish"] {
        Folder::with(&[]).run(&format!("completions {shell}")).exits(0).prints("exhaustive").prints("bprolog");
    }
}
