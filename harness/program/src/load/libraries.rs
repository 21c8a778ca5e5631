//! The operators that SWI-Prolog's libraries export, so that a file which imports one can be read.

use crate::OperatorKind::{self, Fx, Fy, Xfx, Xfy, Yfx};

/// Priority, type, and names between spaces.
pub fn exported_operators(library: &str) -> &'static [(u16, OperatorKind, &'static str)] {
    match library {
        "clpfd" => &[
            (760, Yfx, "#<==>"),
            (750, Xfy, "#==>"),
            (750, Yfx, "#<=="),
            (740, Yfx, "#\\/"),
            (730, Yfx, "#\\"),
            (720, Yfx, "#/\\"),
            (710, Fy, "#\\"),
            (700, Xfx, "#> #< #>= #=< #= #\\= in in_set ins"),
            (450, Xfx, ".."),
        ],
        "clpb" => &[(300, Fy, "~"), (500, Yfx, "#")],
        "chr" => &[
            (1200, Xfx, "@"),
            (1190, Xfx, "pragma"),
            (1180, Xfx, "==> <=>"),
            (1150, Fx, "constraints chr_constraint chr_preprocessor handler rules chr_type chr_declaration ?"),
            (1130, Xfx, "--->"),
            (1100, Xfx, "\\"),
            (500, Yfx, "#"),
        ],
        "record" => &[(1150, Fx, "record")],
        "persistency" => &[(1150, Fx, "persistent")],
        "coinduction" => &[(1150, Fx, "coinductive")],
        "tables" | "wfs" => &[(900, Fy, "tnot")],
        _ => &[],
    }
}
