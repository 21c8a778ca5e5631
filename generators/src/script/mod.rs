//! Scripts: a few small tables with options, negation and variables in answers, and steps that change their facts.
//!
//! Rules lose no answer and tables are kept up to date or abolished, so nearly every script can convict an engine.

mod cast;
mod exhaustive;
mod features;
mod layout;
mod rules;
mod steps;

pub use exhaustive::exhaustive_scripts;

use crate::bytes::Input;
use crate::draft::{Draft, Name};
use crate::{Config, Profile};
use cast::Cast;
use layout::Layout;
use tabfuzz_program::Program;

/// How many cases in a hundred of the `engine` profile are scripts.
const ENGINE_SHARE: u8 = 75;

/// `None` if the case is not a script.
pub fn build(input: Input, config: &Config) -> Option<Program> {
    let layout = Layout(input);
    let is_script = match config.profile {
        Profile::Engine => layout.kind().chance(ENGINE_SHARE),
        profile => Profile::SCRIPTS.contains(&profile),
    };
    is_script.then(|| {
        let draft = Draft::new();
        let cast = Cast::draw(layout, config, &draft);
        cast.declare(&draft);
        rules::write_clauses(&draft, &cast, layout);
        if draft.has_used(Name::Node) {
            cast.constants.iter().for_each(|&node| draft.end_clause(draft.term(draft.sym(Name::Node), &[node])));
        }
        steps::Script::write(&draft, &cast, layout);
        draft.finish()
    })
}
