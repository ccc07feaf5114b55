//! Counters (CSS Lists 3 §4), and how they are written (CSS Counter Styles 3 §6).

use rustc_hash::FxHashMap;

use crate::base::syntax::Token;
use crate::css::style::Style;
use crate::css::value::{Attr, Keyword};

pub const LIST_ITEM: &str = "list-item";

const ROMAN_NUMERALS: [(i32, &str); 13] = [
    (1000, "m"),
    (900, "cm"),
    (500, "d"),
    (400, "cd"),
    (100, "c"),
    (90, "xc"),
    (50, "l"),
    (40, "xl"),
    (10, "x"),
    (9, "ix"),
    (5, "v"),
    (4, "iv"),
    (1, "i"),
];
const LATIN: &str = "abcdefghijklmnopqrstuvwxyz";
const GREEK: &str = "αβγδεζηθικλμνξοπρστυφχψω";

/// The counters in scope at one point of a walk through the document.
#[derive(Default)]
pub struct Counters {
    /// For each name, outermost first.
    by_name: FxHashMap<String, Vec<Counter>>,
    /// The name of each, and its depth, in the order in which they were made.
    made: Vec<(String, usize)>,
}

struct Counter {
    value: i32,
    /// The depth of the element that made it. It lasts for as long as that element's siblings do.
    depth: usize,
}

impl Counters {
    /// §4.5.
    pub fn enter(&mut self, style: &Style, depth: usize) {
        for (name, value) in changes(style, Attr::CounterReset, 0) {
            self.reset(name, depth).value = value;
        }

        let mut increments = changes(style, Attr::CounterIncrement, 1);
        if style.is(Attr::Display, Keyword::ListItem)
            && increments.iter().all(|(name, _)| *name != LIST_ITEM)
        {
            increments.push((LIST_ITEM, 1));
        }
        for (name, step) in increments {
            let counter = self.innermost(name, depth);
            counter.value = counter.value.saturating_add(step);
        }

        for (name, value) in changes(style, Attr::CounterSet, 0) {
            self.innermost(name, depth).value = value;
        }
    }

    /// Ends the scopes of those that an element's children made.
    pub fn leave(&mut self, depth: usize) {
        while let Some((name, _)) = self.made.pop_if(|(_, made_at)| *made_at > depth) {
            self.by_name.get_mut(&name).and_then(Vec::pop);
        }
    }

    /// Outermost first. There is always one.
    pub fn values(&self, name: &str) -> Vec<i32> {
        match self.by_name.get(name) {
            Some(nested) if !nested.is_empty() => {
                nested.iter().map(|counter| counter.value).collect()
            }
            _ => vec![0],
        }
    }

    pub fn value(&self, name: &str) -> i32 {
        self.values(name).pop().unwrap_or(0)
    }

    fn innermost(&mut self, name: &str, depth: usize) -> &mut Counter {
        let existing = self.by_name.get(name).and_then(|nested| nested.last());
        self.reset(name, existing.map_or(depth, |counter| counter.depth))
    }

    /// The counter of this name and depth, which is new unless a sibling made one.
    fn reset(&mut self, name: &str, depth: usize) -> &mut Counter {
        let nested = self.by_name.entry(name.to_owned()).or_default();
        if nested.last().is_none_or(|counter| counter.depth != depth) {
            nested.push(Counter { value: 0, depth });
            self.made.push((name.to_owned(), depth));
        }

        let last = nested.len() - 1;
        &mut nested[last]
    }
}

/// The names in one of the counter properties, each with its number.
fn changes(style: &Style, attr: Attr, default: i32) -> Vec<(&str, i32)> {
    let mut changes = Vec::new();
    for token in style.get(attr).tokens() {
        match (token, changes.last_mut()) {
            (Token::Word(name), _) if !token.is("none") => changes.push((name.as_str(), default)),
            (Token::Number(number), Some((_, value))) => *value = *number as i32,
            _ => {}
        }
    }
    changes
}

/// A value that a style has no way to write is decimal.
pub fn counter_text(value: i32, counter_style: &str) -> String {
    let text = match counter_style {
        "none" => String::new(),
        "disc" => "•".into(),
        "circle" => "◦".into(),
        "square" => "▪".into(),
        "decimal-leading-zero" => format!("{value:02}"),
        "lower-roman" | "upper-roman" if (1..4000).contains(&value) => roman(value),
        "lower-alpha" | "upper-alpha" | "lower-latin" | "upper-latin" if value > 0 => {
            alphabetic(value, LATIN)
        }
        "lower-greek" if value > 0 => alphabetic(value, GREEK),
        _ => value.to_string(),
    };

    if counter_style.starts_with("upper") {
        text.to_uppercase()
    } else {
        text
    }
}

fn roman(mut value: i32) -> String {
    let mut text = String::new();
    for (worth, numeral) in ROMAN_NUMERALS {
        text += &numeral.repeat((value / worth) as usize);
        value %= worth;
    }
    text
}

fn alphabetic(value: i32, alphabet: &str) -> String {
    let letters: Vec<char> = alphabet.chars().collect();

    let mut text = String::new();
    let mut rest = value as usize;
    while rest > 0 {
        text.insert(0, letters[(rest - 1) % letters.len()]);
        rest = (rest - 1) / letters.len();
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_style_writes_what_it_can() {
        for (value, style, expected) in [
            (1994, "upper-roman", "MCMXCIV"),
            (4000, "lower-roman", "4000"),
            (26, "lower-alpha", "z"),
            (28, "upper-latin", "AB"),
            (0, "lower-alpha", "0"),
            (3, "lower-greek", "γ"),
            (7, "decimal-leading-zero", "07"),
        ] {
            assert_eq!(counter_text(value, style), expected);
        }
    }
}
