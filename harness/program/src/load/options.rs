//! What follows `as` in a declaration, and the list of `dynamic/2`.

use super::Loader;
use crate::{AsOption, AsOptions, Declaration, Dialect, InputError, Term, listed};

impl Loader<'_> {
    /// One option, a comma list or a list.
    pub(super) fn as_options(&self, written: Term, declaration: Declaration) -> Result<AsOptions, InputError> {
        let mut options = AsOptions::default();
        let mut pending = vec![written];
        while let Some(term) = pending.pop() {
            let (name, args) = self.parts(term);
            let is_known = |&option: &AsOption| Dialect::Reference.has_option(declaration, option);
            match (name.parse().ok().filter(is_known), args) {
                (_, &[first, rest]) if matches!(name, "," | "[|]") => pending.extend([rest, first]),
                _ if term == Term::NIL => {}
                (Some(option), []) if !option.takes_size() => options = options.with(option),
                (Some(option), &[size]) if option.takes_size() => {
                    options = options.with_size(option, self.option_size(term, size)?);
                }
                _ => {
                    let spell =
                        |option: AsOption| format!("{}{}", option.name(), if option.takes_size() { "(N)" } else { "" });
                    let known: Vec<_> = AsOption::ALL.iter().copied().filter(is_known).map(spell).collect();
                    let message =
                        format!("unknown option `{}`; `{declaration}` takes {}", self.shown(term), listed(&known));
                    return Err(self.error(term, message));
                }
            }
        }
        Ok(options)
    }

    fn option_size(&self, option: Term, size: Term) -> Result<u32, InputError> {
        let size = size.as_small().and_then(|size| u32::try_from(size).ok());
        size.ok_or_else(|| {
            self.error(option, format!("`{}` needs an integer from 0 to {}", self.shown(option), u32::MAX))
        })
    }

    /// SWI-Prolog's `[incremental(true), thread(local)]`, as the options that say the same.
    pub(super) fn dynamic_properties(&self, list: Term) -> Result<AsOptions, InputError> {
        let (properties, Term::NIL) = self.parser.terms.unlist(list) else {
            return Err(self.error(list, format!("dynamic/2 needs a list of options, not `{}`", self.shown(list))));
        };
        properties.into_iter().try_fold(AsOptions::default(), |options, property| {
            let (name, value) = match self.parts(property) {
                ("=", &[name, value]) => (self.parts(name).0, value),
                (name, &[value]) => (name, value),
                _ => ("", property),
            };
            let is_flag = |option: &AsOption| Dialect::Swi.has_option(Declaration::Dynamic, *option) && !option.takes_size();
            Ok(match (name, name.parse().ok().filter(is_flag), self.atom_text(value)) {
                ("abstract", ..) => options.with_size(AsOption::Abstract, self.option_size(property, value)?),
                ("thread", _, Some("local")) => options.with(AsOption::Local),
                ("thread", _, Some("shared")) | (_, Some(_), Some("false")) => options,
                (_, Some(option @ (AsOption::Incremental | AsOption::Multifile | AsOption::Discontiguous | AsOption::Volatile)), Some("true")) => options.with(option),
                _ => {
                    let known = "incremental(Bool), abstract(N), multifile(Bool), discontiguous(Bool), volatile(Bool) and thread(Where)";
                    return Err(self.error(property, format!("unknown option `{}`; dynamic/2 takes {known}", self.shown(property))));
                }
            })
        })
    }
}
