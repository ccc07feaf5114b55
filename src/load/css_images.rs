//! Finds the images that CSS may ever give an element.

use std::cell::LazyCell;
use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::animation::PossibleValues;
use crate::base::error::Position;
use crate::base::syntax::{Token, tokenize};
use crate::css::value::{Attr, Value};
use crate::document::{Dom, ElementId};

/// The URL of each, with the first element that it is for.
pub fn css_image_urls(dom: &Dom, possible: &PossibleValues) -> BTreeMap<String, Position> {
    let variables = LazyCell::new(|| possible.variable_texts());
    // Many elements may share one rule, and a text leads to the same images for them all.
    let mut seen = FxHashSet::default();

    let mut images = BTreeMap::new();
    for (id, element) in dom.elements() {
        for (attr, value) in possible.image_values(id) {
            if !draws_images(dom, id, attr) {
                continue;
            }

            let urls = match value {
                Value::Pending(pending) => substituted_urls(&pending.text, &variables, &mut seen),
                _ => value.urls().into_iter().map(str::to_owned).collect(),
            };
            for url in urls.into_iter().filter(|url| !dom.is_element_url(url)) {
                images.entry(url).or_insert(element.position);
            }
        }
    }
    images
}

fn draws_images(dom: &Dom, id: ElementId, attr: Attr) -> bool {
    match attr {
        Attr::BackgroundImage => dom.has_box(id),
        Attr::Content => dom[id].pseudo.is_some(),
        _ => true,
    }
}

/// The URLs in a text, and in every text that its variables may have, unless that has been seen.
fn substituted_urls<'a>(
    text: &'a str,
    variables: &FxHashMap<&'a str, FxHashSet<&'a str>>,
    seen: &mut FxHashSet<&'a str>,
) -> BTreeSet<String> {
    let mut urls = BTreeSet::new();
    let mut texts = vec![text];

    while let Some(text) = texts.pop() {
        if !seen.insert(text) {
            continue;
        }

        let mut tokens = tokenize(text).unwrap_or_default();
        while let Some(token) = tokens.pop() {
            match token {
                Token::Url(url) => _ = urls.insert(url),
                Token::Word(name) => texts.extend(variables.get(&*name).into_iter().flatten()),
                Token::Function(_, inner) => tokens.extend(inner),
                _ => {}
            }
        }
    }
    urls
}
