//! The operator table: SWI-Prolog's defaults, under a program's own declarations.

use crate::OperatorKind::{self, Fx, Fy, Xf, Xfx, Xfy, Yf, Yfx};
use crate::{Operator, Sym, Terms};
use rustc_hash::FxHashMap;

pub const MAX_PRIORITY: u16 = 1200;
/// The highest priority that an argument or a list item has without brackets.
pub const ARGUMENT_PRIORITY: u16 = 999;

impl OperatorKind {
    pub(crate) const ALL: [OperatorKind; 7] = [Xfx, Xfy, Yfx, Fy, Fx, Xf, Yf];

    /// The name that `op/3` takes.
    pub fn name(self) -> &'static str {
        match self {
            Xfx => "xfx",
            Xfy => "xfy",
            Yfx => "yfx",
            Fy => "fy",
            Fx => "fx",
            Xf => "xf",
            Yf => "yf",
        }
    }
}

/// One use of a name as an operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fixity {
    pub priority: u16,
    pub kind: OperatorKind,
}

impl Fixity {
    /// The highest priority that the left operand may have.
    pub fn left(self) -> u16 {
        self.priority - u16::from(!matches!(self.kind, Yfx | Yf))
    }

    /// The highest priority that the right operand may have.
    pub fn right(self) -> u16 {
        self.priority - u16::from(!matches!(self.kind, Xfy | Fy))
    }
}

/// Every use of one name as an operator.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Fixities {
    pub prefix: Option<Fixity>,
    pub infix: Option<Fixity>,
    pub postfix: Option<Fixity>,
}

impl Fixities {
    pub fn any(self) -> bool {
        self != Fixities::default()
    }

    fn with(mut self, priority: u16, kind: OperatorKind) -> Fixities {
        let slot = match kind {
            Fy | Fx => &mut self.prefix,
            Xfx | Xfy | Yfx => &mut self.infix,
            Xf | Yf => &mut self.postfix,
        };
        *slot = (priority > 0).then_some(Fixity { priority, kind });
        self
    }
}

/// SWI-Prolog 9's table, less the dot of dicts.
fn standard(name: &str) -> Fixities {
    let none = Fixities::default();
    match name {
        ":-" => none.with(1200, Xfx).with(1200, Fx),
        "-->" | "=>" | "?=>" => none.with(1200, Xfx),
        "?-" => none.with(1200, Fx),
        "dynamic"
        | "discontiguous"
        | "initialization"
        | "meta_predicate"
        | "module_transparent"
        | "multifile"
        | "public"
        | "volatile"
        | "thread_local"
        | "thread_initialization"
        | "table" => none.with(1150, Fx),
        "|" => none.with(1105, Xfy),
        ";" => none.with(1100, Xfy),
        "->" | "*->" => none.with(1050, Xfy),
        "," => none.with(1000, Xfy),
        "\\+" => none.with(900, Fy),
        ":=" => none.with(800, Xfx),
        "<" | "=" | "=.." | "=@=" | "\\=@=" | "=:=" | "=<" | "==" | "=\\=" | ">" | ">=" | "@<" | "@=<" | "@>"
        | "@>=" | "\\=" | "\\==" | "as" | "is" | ">:<" | ":<" => none.with(700, Xfx),
        ":" => none.with(600, Xfy),
        "+" | "-" => none.with(500, Yfx).with(200, Fy),
        "/\\" | "\\/" => none.with(500, Yfx),
        "*" | "/" | "//" | "mod" | "rdiv" | "<<" | ">>" | "rem" | "div" | "xor" => none.with(400, Yfx),
        "**" => none.with(200, Xfx),
        "^" => none.with(200, Xfy),
        "\\" => none.with(200, Fy),
        "$" => none.with(1, Fx),
        _ => none,
    }
}

/// The operators in force. Only the declared ones take room, so an empty table costs nothing to make.
#[derive(Clone, Debug, Default)]
pub struct OperatorTable {
    declared: FxHashMap<Sym, Fixities>,
}

impl OperatorTable {
    pub fn new(terms: &Terms, operators: &[Operator]) -> OperatorTable {
        let mut table = OperatorTable::default();
        operators.iter().for_each(|&operator| table.declare(terms, operator));
        table
    }

    pub fn declare(&mut self, terms: &Terms, operator: Operator) {
        let fixities = self.get(terms, operator.name).with(operator.priority, operator.kind);
        self.declared.insert(operator.name, fixities);
    }

    #[inline]
    pub fn get(&self, terms: &Terms, name: Sym) -> Fixities {
        self.declared.get(&name).copied().unwrap_or_else(|| standard(terms.text(name)))
    }
}
