//! Other SVG files that a document refers into, such as a sprite sheet (SVG 2 §16.1).
//!
//! Each is read into the same arena, as a tree that nothing holds. Its references are rewritten to
//! be relative to the main document, so a URL means the same wherever it is inherited to.

use std::collections::VecDeque;

use super::dom::{ChildNode, Dom, Element, ElementId};
use super::file_url::rebase;
use super::links::Links;
use super::read::parse;
use super::tag::Tag;
use crate::base::error::{ErrorKind, Position, Result, Warnings, quote};
use crate::base::limits;

/// The attributes that may hold the `url()` of an element.
const REFERRING_ATTRIBUTES: [&str; 9] = [
    "fill",
    "stroke",
    "clip-path",
    "mask",
    "filter",
    "marker-start",
    "marker-mid",
    "marker-end",
    "style",
];

/// Reads every file that is referred to, and every file that those refer to.
pub fn load_external_files(dom: &mut Dom, links: &Links, warnings: &mut Warnings) -> Result<()> {
    let mut waiting: VecDeque<_> = references(dom, 0).into();

    while let Some((file, position)) = waiting.pop_front() {
        if dom.external_files.contains_key(&file) {
            continue;
        }

        let first_new = dom.len();
        let entry = match read_file(&file, links)? {
            Ok(external) => Some(graft(dom, external, &file, position)),
            Err(reason) => {
                warnings.add(
                    position,
                    format!("{reason}, so what refers to it is ignored"),
                );
                None
            }
        };
        dom.external_files.insert(file, entry);

        limits::EXTERNAL_FILES
            .check(dom.external_files.len())
            .map_err(|error| error.at(position))?;
        limits::ELEMENTS
            .check(dom.len())
            .map_err(|error| error.at(position))?;
        waiting.extend(references(dom, first_new));
    }
    links.check()
}

/// The outer error refuses the document, and the inner one only leaves the file out.
fn read_file(file: &str, links: &Links) -> Result<Result<Dom, String>> {
    let linked = match links.fetch(file, None) {
        Ok(linked) => linked,
        Err(reason) => return Ok(Err(reason)),
    };

    match parse(&linked.bytes, &mut Warnings::default()) {
        Ok(dom) => Ok(Ok(dom)),
        Err(error) if error.kind() == ErrorKind::Malformed => {
            Ok(Err(format!("{} cannot be used ({error})", quote(file))))
        }
        Err(error) => Err(error),
    }
}

/// The files that the elements from an index on refer into.
fn references(dom: &Dom, first: usize) -> Vec<(String, Position)> {
    let mut files = Vec::new();
    for element in &dom.elements[first..] {
        let mut urls = Vec::new();
        for (name, value) in &element.attributes {
            if is_element_link(element, name) {
                urls.push(value.trim_ascii().to_owned());
            } else if REFERRING_ATTRIBUTES.contains(&&**name) {
                urls.extend(fragment_urls(value));
            }
        }
        if element.tag() == Tag::Style {
            urls.extend(fragment_urls(&element.text()));
        }

        for url in urls {
            let file = url.split('#').next().unwrap_or_default();
            if !file.is_empty() && !file.starts_with("data:") {
                files.push((file.to_owned(), element.position));
            }
        }
    }
    files
}

fn is_element_link(element: &Element, attribute: &str) -> bool {
    attribute == "href" && element.tag() == Tag::Use
}

/// The `url()`s of some CSS that name an element of an SVG file.
fn fragment_urls(css: &str) -> Vec<String> {
    let mut urls = Vec::new();
    if css.contains(".svg#") {
        rewrite_urls(css, |url| {
            if url.contains(".svg#") {
                urls.push(url.to_owned());
            }
            String::new()
        });
    }
    urls
}

/// A copy of a CSS text, with the inside of each `url()` replaced.
fn rewrite_urls(css: &str, mut replace: impl FnMut(&str) -> String) -> String {
    let mut parts = css.split("url(");
    let mut out = parts.next().unwrap_or_default().to_owned();

    for part in parts {
        out.push_str("url(");
        let Some((inside, rest)) = part.split_once(')') else {
            out.push_str(part);
            continue;
        };

        let url = inside.trim_ascii().trim_matches(['"', '\'']);
        if url.starts_with("data:") {
            out.push_str(inside);
        } else {
            let _ = cssparser::serialize_string(&replace(url), &mut out);
        }
        out.extend([")", rest]);
    }
    out
}

/// Returns its root. Its elements are all placed at the link to it, for warnings.
fn graft(dom: &mut Dom, external: Dom, file: &str, position: Position) -> ElementId {
    let offset = dom.len() as u32;
    let moved = |id: ElementId| ElementId(id.0 + offset);
    let root = moved(ElementId::ROOT);

    for mut element in external.elements {
        element.file = root;
        element.position = position;
        for link in [
            &mut element.parent,
            &mut element.previous_sibling,
            &mut element.next_sibling,
        ] {
            *link = link.map(moved);
        }

        let is_style = element.tag() == Tag::Style;
        for child in &mut element.content {
            match child {
                ChildNode::Element(id) => *id = moved(*id),
                ChildNode::Text(css) if is_style => {
                    *css = rewrite_urls(css, |url| rebase(url, file))
                }
                ChildNode::Text(_) => {}
            }
        }

        for (name, value) in &mut element.attributes {
            if &**name == "href" {
                *value = rebase(value, file).into();
            } else if value.contains("url(") {
                *value = rewrite_urls(value, |url| rebase(url, file)).into();
            }
        }
        dom.elements.push(element);
    }

    for (name, id) in external.ids.into_values().flatten() {
        dom.ids.entry(root).or_default().insert(name, moved(id));
    }
    root
}
