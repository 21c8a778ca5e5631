//! Reads the `edge/3` facts of the benchmark's shortest-path program, and prints the same answers.

use ascent::{Dual, ascent};
use std::error::Error;
use std::io::{BufWriter, Write};

ascent! {
    relation edge(u32, u32, u32);
    lattice dist(u32, Dual<u32>);

    dist(0, Dual(0));
    dist(to, Dual(so_far + weight)) <-- dist(from, ?Dual(so_far)), edge(from, to, weight);
}

fn main() -> Result<(), Box<dyn Error>> {
    let text = std::fs::read_to_string(std::env::args().nth(1).ok_or("name the Prolog file")?)?;
    let mut program = AscentProgram::default();
    for fact in text.lines().filter_map(|line| line.strip_prefix("edge(")?.strip_suffix(").")) {
        let mut numbers = fact.split(',').map(str::parse);
        let mut next = || numbers.next().ok_or("an edge has three numbers");
        program.edge.push((next()??, next()??, next()??));
    }
    program.run();
    let mut out = BufWriter::new(std::io::stdout().lock());
    for (node, Dual(distance)) in &program.dist {
        writeln!(out, "dist({node},{distance})")?;
    }
    Ok(out.flush()?)
}
