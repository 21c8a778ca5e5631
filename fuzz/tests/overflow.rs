use std::path::Path;
use std::process::Command;

#[test]
fn a_stack_overflow_leaves_its_input() {
    // `cargo test` builds the examples beside the folder of the tests.
    let target = std::env::current_exe().unwrap().with_file_name("../examples/overflow");
    let artifact = Path::new(env!("CARGO_TARGET_TMPDIR")).join("overflow-artifact");
    _ = std::fs::remove_file(&artifact);
    let flags = ["-runs=1".into(), format!("-exact_artifact_path={}", artifact.display())];
    let output = Command::new(target).args(flags).output().unwrap();
    assert!(artifact.exists(), "{}: {}", output.status, String::from_utf8_lossy(&output.stderr));
}
