//! Mozilla's `reftest.list`.
//!
//! A line is some annotations, a type, and one or two URLs. An annotation with a condition, such as
//! `fuzzy-if`, tells of one of Firefox's platforms, and `fails` of Firefox itself. Neither says what is
//! right, so both are passed over.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::case::{Fuzz, ReferencePage};
use super::checkout::Checkout;
use super::page::TestPage;
use crate::base::error::Result;

pub const WINDOW: (u32, u32) = (800, 1000);

const LINE_TYPES: [&str; 7] = [
    "==",
    "!=",
    "load",
    "script",
    "print",
    "include",
    "url-prefix",
];

pub struct ListedTest {
    /// The list that has it, and its URL there.
    pub list: PathBuf,
    pub url: String,
    pub page: TestPage,
    /// The reference, or else why it is not played.
    pub reference: Result<ReferencePage, &'static str>,
}

/// The tests of some lists and of all that they include. Each list is read once.
pub fn listed_tests(lists: &[PathBuf], checkout: &Checkout) -> Result<Vec<ListedTest>> {
    let mut tests = Vec::new();
    let mut read = BTreeSet::new();
    let mut pending: Vec<PathBuf> = lists.iter().rev().cloned().collect();

    while let Some(list) = pending.pop() {
        if read.insert(list.canonicalize().unwrap_or(list.clone())) {
            let included = read_list(&list, checkout, &mut tests)?;
            // A checkout may have only some of the folders.
            pending.extend(included.into_iter().rev().filter(|list| list.is_file()));
        }
    }
    Ok(tests)
}

/// Returns the lists that it includes.
fn read_list(
    list: &Path,
    checkout: &Checkout,
    tests: &mut Vec<ListedTest>,
) -> Result<Vec<PathBuf>> {
    let text = TestPage::of_file(list).text()?;
    let mut included = Vec::new();
    let mut defaults = Vec::new();
    let mut prefix = "";

    for line in text.lines() {
        // A `#` inside a word is a URL's fragment.
        let words: Vec<&str> = line
            .split_whitespace()
            .take_while(|word| !word.starts_with('#'))
            .collect();
        if let ["defaults", annotations @ ..] = &words[..] {
            defaults = annotations.to_vec();
            continue;
        }
        let Some(start) = words.iter().position(|word| LINE_TYPES.contains(word)) else {
            continue;
        };

        let annotations = [&defaults, &words[..start]].concat();
        let page = |url: &str| {
            let prefix = if url.contains(':') { "" } else { prefix };
            TestPage::of_url(&format!("{prefix}{url}"), list, checkout)
        };

        let (url, reference) = match words[start..] {
            ["include", other] => {
                included.push(list.with_file_name(other));
                continue;
            }
            ["url-prefix", new_prefix] => {
                prefix = new_prefix;
                continue;
            }
            [_, url, ..] if annotations.contains(&"skip") => (url, Err("its list skips it")),
            [_, url, ..] if annotations.contains(&"random") => {
                (url, Err("its list says that its result is random"))
            }
            [kind @ ("==" | "!="), url, reference] => {
                let reference = ReferencePage {
                    page: page(reference),
                    must_match: kind == "==",
                    fuzz: annotations
                        .iter()
                        .rev()
                        .find_map(|word| parse_fuzzy(word))
                        .unwrap_or_default(),
                };
                (url, Ok(reference))
            }
            ["script", url] => (url, Err("needs a script")),
            ["print", url, ..] => (url, Err("is about printing")),
            [_, url, ..] => (url, Err("has no reference")),
            _ => continue,
        };

        tests.push(ListedTest {
            list: list.to_owned(),
            url: format!("{prefix}{url}"),
            page: page(url),
            reference,
        });
    }
    Ok(included)
}

/// Such as `fuzzy(0-2,0-300)`.
fn parse_fuzzy(annotation: &str) -> Option<Fuzz> {
    let (levels, pixels) = annotation
        .strip_prefix("fuzzy(")?
        .strip_suffix(')')?
        .split_once(',')?;
    Fuzz::parse(levels, pixels)
}
