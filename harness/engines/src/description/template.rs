//! Text with holes, such as `:- table {name}/{arity}.`

/// The text before the first hole, the hole's name, and the rest. Only a lower-case word in braces is a hole.
fn first_hole(template: &str) -> Option<(&str, &str, &str)> {
    template.match_indices('{').find_map(|(at, _)| {
        let (name, rest) = template[at + 1..].split_once('}')?;
        let is_hole = !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_lowercase());
        is_hole.then_some((&template[..at], name, rest))
    })
}

/// What is filled in is not searched for holes again, so it may be any text.
pub fn fill(mut template: &str, values: &[(&str, &str)]) -> String {
    let mut text = String::new();
    while let Some((before, hole, rest)) = first_hole(template) {
        text.push_str(before);
        text.extend(values.iter().find(|(name, _)| *name == hole).map(|&(_, value)| value));
        template = rest;
    }
    text + template
}

pub fn check(key: &str, mut template: &str, known: &[&str]) -> Result<(), String> {
    while let Some((_, hole, rest)) = first_hole(template) {
        if !known.contains(&hole) {
            let known: Vec<String> = known.iter().map(|name| format!("{{{name}}}")).collect();
            let known = if known.is_empty() { "no hole".into() } else { known.join(", ") };
            return Err(format!("`{key}` has the hole {{{hole}}}, and may have {known}"));
        }
        template = rest;
    }
    Ok(())
}
