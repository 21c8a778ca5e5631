//! Links `signal_stack.c` into every target. As an object and not a library, since nothing refers to it.

fn main() {
    println!("cargo::rerun-if-changed=src/signal_stack.c");
    for object in cc::Build::new().file("src/signal_stack.c").compile_intermediates() {
        println!("cargo::rustc-link-arg={}", object.display());
    }
}
