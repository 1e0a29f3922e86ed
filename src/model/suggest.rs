//! "Did you mean": the known name that is nearest to a misspelt one.

/// The answer does not depend on the order of the names.
pub fn closest<'a>(wanted: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    const LONGEST_COMPARED: usize = 64;
    if wanted.len() > LONGEST_COMPARED {
        return None;
    }
    let tolerance = (wanted.chars().count() / 3).min(3);
    let lowered = wanted.to_lowercase();
    let near = known.into_iter().filter(|name| *name != wanted && name.len().abs_diff(wanted.len()) <= tolerance);
    let ranked = near.map(|name| (strsim::osa_distance(&lowered, &name.to_lowercase()), name));
    ranked.filter(|&(distance, _)| distance <= tolerance).min().map(|(_, name)| name)
}
