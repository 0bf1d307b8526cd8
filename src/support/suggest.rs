//! Hints for misspelt names.

/// The candidate that `name` is most likely a slip for, if any is close.
pub(crate) fn nearest<'a>(name: &str, candidates: &[&'a str]) -> Option<&'a str> {
    let name = name.to_lowercase();
    let likeness = |candidate: &str| strsim::jaro_winkler(&name, &candidate.to_lowercase());
    let best = candidates.iter().rev().max_by(|a, b| likeness(a).total_cmp(&likeness(b)))?;
    (likeness(best) > 0.8).then_some(best)
}

/// Suggests the nearest of `choices` and lists them all; `plural` says what they are.
pub(crate) fn choices(name: &str, plural: &str, choices: &[&str]) -> String {
    let list = format!("the {plural} are {}", choices.join(", "));
    match nearest(name, choices) {
        Some(nearest) => format!("did you mean `{nearest}`? ({list})"),
        None => list,
    }
}
