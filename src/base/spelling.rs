//! Finds what a misspelt word was meant to be.

/// What comes between a message and its suggestion.
pub const SUGGESTION_MARK: &str = "; did you mean ";

/// Longer words are not looked at, and nor are more candidates than this.
const MAX_WORD_BYTES: usize = 64;
const MAX_CANDIDATES: usize = 10_000;

/// A value is tried with each slip in it undone, which is about 55 parses for each letter.
const MAX_VALUE_BYTES: usize = 64;

/// The candidate that a word is a slip of, if any. Case, hyphens and underscores count for nothing.
pub fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    if word.len() > MAX_WORD_BYTES {
        return None;
    }
    let written = letters_of(word);

    let mut best: Option<(usize, &str)> = None;
    for candidate in candidates.into_iter().take(MAX_CANDIDATES) {
        if candidate == word || candidate.len().abs_diff(word.len()) > 4 {
            continue;
        }

        let meant = letters_of(candidate);
        let allowed = match written.len().max(meant.len()) {
            0..=2 => 0,
            3..=7 => 1,
            _ => 2,
        };
        if written.chars().count().abs_diff(meant.chars().count()) > allowed {
            continue;
        }

        let distance = strsim::osa_distance(&written, &meant);
        if distance <= allowed && best.is_none_or(|best| (distance, candidate) < best) {
            best = Some((distance, candidate));
        }
    }
    best.map(|(_, candidate)| candidate)
}

/// The candidate that is fewest edits from a word, however many that is.
pub fn least_unlike<'a>(
    word: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let written: String = letters_of(word).chars().take(MAX_WORD_BYTES).collect();

    let candidates = candidates.into_iter().take(MAX_CANDIDATES);
    candidates
        .filter(|candidate| candidate.len() <= MAX_WORD_BYTES)
        .min_by_key(|candidate| strsim::osa_distance(&written, &letters_of(candidate)))
}

/// A value that is not valid, with one slip of one letter undone so that it is. This serves any
/// grammar, whether its words are keywords, colours or functions.
pub fn mended(text: &str, is_valid: impl Fn(&str) -> bool) -> Option<String> {
    /// A shorter word is a slip away from too many others.
    const MIN_WORD_BYTES: usize = 3;

    let text = text.trim();
    if text.len() > MAX_VALUE_BYTES || text.contains('#') {
        return None;
    }

    let mut start = 0;
    for word in text.split(|c: char| !c.is_ascii_alphabetic() && c != '-') {
        let (before, after) = (&text[..start], &text[start + word.len()..]);
        start += word.len() + after.chars().next().map_or(0, char::len_utf8);

        if word.len() >= MIN_WORD_BYTES {
            let mut values = slips_undone(word).map(|word| format!("{before}{word}{after}"));
            if let Some(valid) = values.find(|value| is_valid(value)) {
                return Some(valid);
            }
        }
    }
    None
}

/// The end of a message, which is empty if nothing is meant.
pub fn suggestion(meant: Option<impl AsRef<str>>) -> String {
    meant.map_or(String::new(), |meant| {
        format!("{SUGGESTION_MARK}\"{}\"?", meant.as_ref())
    })
}

fn letters_of(word: &str) -> String {
    word.replace(['-', '_'], "").to_lowercase()
}

/// An ASCII word with two letters swapped, or one taken out, put in or replaced. The likeliest are first.
fn slips_undone(word: &str) -> impl Iterator<Item = String> {
    let splice = |from: usize, to: usize, new: &str| [&word[..from], new, &word[to..]].concat();
    let alphabet = || ('a'..='z').chain(['-']).map(String::from);

    let mut words = Vec::new();
    for index in 1..word.len() {
        let swapped = [&word[index..=index], &word[index - 1..index]].concat();
        words.push(splice(index - 1, index + 1, &swapped));
    }
    for index in 0..word.len() {
        words.push(splice(index, index + 1, ""));
    }
    for index in 0..=word.len() {
        words.extend(alphabet().map(|letter| splice(index, index, &letter)));
    }
    for index in 0..word.len() {
        words.extend(alphabet().map(|letter| splice(index, index + 1, &letter)));
    }
    words.into_iter()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_longer_word_may_be_further_off() {
        assert_eq!(nearest("infinite", ["indefinite"]), Some("indefinite"));
        assert_eq!(
            nearest("strokeWidth", ["stroke-width"]),
            Some("stroke-width")
        );
        assert_eq!(nearest("fil", ["fill", "filter"]), Some("fill"));
        assert_eq!(nearest("a", ["b"]), None);
        assert_eq!(nearest("left", ["right"]), None);
    }

    #[test]
    fn any_word_of_a_value_is_mended() {
        let is_valid = |text: &str| text == "é scale(2) rotate(9)";

        assert_eq!(
            mended("é scale(2) rotaet(9)", is_valid).as_deref(),
            Some("é scale(2) rotate(9)")
        );
        assert_eq!(mended("é scale(2) turn(9)", is_valid), None);
    }
}
