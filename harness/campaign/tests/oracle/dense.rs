//! Tiny programs over few values, so that most rules meet a corner: one key read twice, ties, limits, products.

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use tabfuzz_program::{Dialect, Program};

const DEFINITIONS: &str = r"
    or(A,B,C) :- C is A \/ B.
    flat(A,B,C) :- ( A =:= B -> C = A ; C = 3 ).
    half(A,B,C) :- ( A // 2 >= B // 2 -> C = A ; C = B ).
    newer(A,B,C) :- ( A // 2 > B // 2 -> C = A ; C = B ).
    falls(A,B,B) :- B < A.
    mean(A,B,C) :- C is (A + B) // 2.
    bits(A,B) :- A /\ B =:= B.
    coarse(A,B) :- A // 2 >= B // 2.
    near(A,B) :- A =:= B + 1.
    node(0). node(1).
";

/// Moded arguments, with what follows the declaration's head. Those with `entail` or `join` are Ciao's.
const MODES: &[&str] = &[
    "min",
    "max",
    "min",
    "max",
    "_",
    "nt",
    "all",
    "first",
    "last",
    "sum",
    "min:2",
    "max:2",
    "max:3",
    "lattice(or/3)",
    "lattice(or/3)",
    "lattice(flat/3)",
    "lattice(half/3)",
    "lattice(newer/3)",
    "lattice(falls/3)",
    "lattice(mean/3)",
    "po(bits/2)",
    "po(coarse/2)",
    "po(near/2)",
    "po((<)/2)",
    "min,max",
    "max,max",
    "min,all",
    "all,max",
    "min,first",
    "last,max",
    "first,last",
    "min,max:2",
    "all,first",
    "lattice(or/3),min",
    "po(bits/2),max",
    "lattice(half/3),max",
    "entail(min)",
    "entail(bits)",
    "join(or)",
    "join(max)",
    "entail(min),entail(max)",
    "entail(max),join(or)",
];

/// Gains and totals need these, so they are drawn more often.
const VALUE_MAKERS: &[&str] = &["lattice(or/3)", "lattice(flat/3)", "join(or)", "max,max", "min,max", "sum"];

struct Table {
    name: &'static str,
    is_keyed: bool,
    values: usize,
    may_bind: bool,
}

struct Dice(Xoshiro256PlusPlus);

impl Dice {
    fn below(&mut self, bound: usize) -> usize {
        self.0.random_range(0..bound as u32) as usize
    }

    fn pick<'a, T>(&mut self, items: &'a [T]) -> &'a T {
        &items[self.below(items.len())]
    }

    fn declare(&mut self, name: &'static str, dialect: Dialect, text: &mut String) -> Table {
        loop {
            let family = *self.pick(&[MODES, MODES, MODES, VALUE_MAKERS]);
            let modes = self.pick(family);
            let (modes, limit) = modes.split_at(modes.find(':').unwrap_or(modes.len()));
            let entails = modes.contains("entail") || modes.contains("join");
            let is_keyed = self.below(2) == 0;
            let (directive, key) = (if entails { "aggregate" } else { "table" }, if is_keyed { "_," } else { "" });
            let line = format!(":- {directive} {name}({key}{modes}){limit}.\n");
            if dialect.refusal(&Program::parse(&line).expect("a declaration").tables[0]).is_none() {
                text.push_str(&line);
                let may_bind = entails || (dialect.allows_bound_values() && self.below(6) == 0);
                return Table { name, is_keyed, values: modes.split(',').count(), may_bind };
            }
        }
    }

    fn atom(&mut self, table: &Table, keys: &[&str], mut value: impl FnMut(&mut Dice) -> String) -> String {
        let key = table.is_keyed.then(|| self.pick(keys).to_string());
        let args: Vec<_> = key.into_iter().chain((0..table.values).map(|_| value(self))).collect();
        format!("{}({})", table.name, args.join(","))
    }

    fn fill(&mut self, shapes: &[&str], values: &[String]) -> String {
        let shape = self.pick(shapes).replace('x', "§").replace("ma§", "max");
        let (x, y, number) = (self.pick(values), self.pick(values), self.below(4));
        shape.replace('§', x).replace('y', y).replace('#', &number.to_string())
    }

    fn rule(&mut self, tables: &[Table]) -> String {
        let (mut goals, mut values) = (Vec::new(), Vec::new());
        for _ in 0..*self.pick(&[1, 1, 1, 1, 2, 2, 2, 3]) {
            let callee = self.pick(tables);
            goals.push(self.atom(callee, &["K", "K", "_", "0", "1"], |dice| {
                if callee.may_bind && dice.below(3) == 0 {
                    return dice.below(4).to_string();
                }
                values.push(format!("V{}", values.len()));
                values[values.len() - 1].clone()
            }));
        }
        goals.insert(*self.pick(&[0, goals.len()]), "node(K)".into());
        values.extend(values.is_empty().then(|| "K".into()));
        if self.below(5) < 2 {
            let guards =
                ["x >= 3", "x >= #", "x =< #", "x =:= #", r"x =\= y", "x < y", "x == y", r"x /\ 1 =:= 1", "x + y >= #"];
            goals.push(self.fill(&guards, &values));
        }
        let owner = self.pick(tables);
        let head = self.atom(owner, &["K", "K", "0", "1"], |dice| {
            let results =
                ["x", "x", "x", "#", "min(x+1,3)", "max(x-1,0)", "min(x+y,3)", r"x \/ y", r"x /\ y", "3-x", "max(x,y)"];
            goals.push(format!("R{} is {}", goals.len(), dice.fill(&results, &values)));
            format!("R{}", goals.len() - 1)
        });
        format!("{head} :- {}.\n", goals.join(", "))
    }
}

pub fn case(number: u64, dialect: Dialect) -> Program {
    let mut dice = Dice(Xoshiro256PlusPlus::seed_from_u64(number));
    let mut text = String::new();
    let names = &["p", "q"][..*dice.pick(&[1, 1, 2])];
    let tables: Vec<_> = names.iter().map(|name| dice.declare(name, dialect, &mut text)).collect();
    for _ in 0..2 + dice.below(4) {
        let table = dice.pick(&tables);
        text += &(dice.atom(table, &["0", "0", "1"], |dice| dice.below(4).to_string()) + ".\n");
    }
    for _ in 0..*dice.pick(&[0, 1, 1, 1, 2, 2, 2, 3]) {
        text += &dice.rule(&tables);
    }
    // An echo can mend the condition, but not the per-call one.
    if dice.below(6) == 0 {
        let mut names = ["A", "B"].into_iter();
        let atom = dice.atom(&tables[0], &["K"], |_| names.next().expect("at most two values").into());
        text += &format!("{atom} :- {atom}.\n");
    }
    let is_used = |line: &&str| line.split_once('(').is_some_and(|(name, _)| text.contains(name.trim()));
    let definitions: Vec<_> = DEFINITIONS.lines().filter(is_used).collect();
    Program::parse(&(text.clone() + &definitions.join("\n"))).unwrap_or_else(|error| panic!("{error}\n{text}"))
}
