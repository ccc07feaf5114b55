//! The events that set values: making one, and thinning those that are past.

use rustc_hash::FxHashMap;

use super::event::Event;
use super::session::Session;
use crate::base::error::{Error, Result, quote};
use crate::base::syntax::{Token, tokenize};
use crate::css::style::DeclaredStyle;
use crate::document::Edit;
use crate::load::LoadedDocument;
use crate::timing::Time;

/// A transition runs from the last value but one to the last.
const VALUES_KEPT: usize = 2;

pub fn set_value(session: &mut Session, time: Time, edit: &Edit) -> Result<()> {
    let now = session.document_time(time);
    let checked = session.timeline().check_edit(now, edit)?;
    let document = session.document.clone();

    if let Edit::Var { value, .. } = edit {
        check_links(&document, urls_in(value))?;
    }
    session.change(|timeline| {
        let changed = timeline.edit(now, checked)?;
        for &element in &changed {
            check_links(&document, image_urls(&timeline.declared_at(element, now)))?;
        }
        Ok(changed)
    })
}

/// Drops the values that later ones have replaced. Of a run of equal ones the first stays, since a CSS
/// animation may have started then.
pub fn without_replaced_values(events: Vec<(Time, Event)>) -> Vec<(Time, Event)> {
    let mut runs = FxHashMap::<(&str, &str), Vec<usize>>::default();
    let mut is_kept = vec![false; events.len()];

    for (index, (_, event)) in events.iter().enumerate() {
        let key: (&str, &str) = match event {
            Event::Text { id, .. } => (id, ""),
            Event::Set { id, name, .. } => (id, name),
            Event::Var { name, .. } => ("", name),
            _ => {
                is_kept[index] = true;
                continue;
            }
        };

        let starts = runs.entry(key).or_default();
        if starts.last().is_none_or(|&last| events[last].1 != *event) {
            starts.push(index);
        }
    }

    for starts in runs.values() {
        for &index in starts.iter().rev().take(VALUES_KEPT) {
            is_kept[index] = true;
        }
    }
    let marked = events.into_iter().zip(is_kept);
    marked
        .filter_map(|(event, is_kept)| is_kept.then_some(event))
        .collect()
}

/// Only loading reads files, so a value cannot bring in a new one.
fn check_links(document: &LoadedDocument, urls: Vec<String>) -> Result<()> {
    match urls.iter().find(|url| !document.has_followed(url)) {
        Some(url) => Err(Error::argument(format!(
            "an event cannot load {}, which the document had no use for when it was loaded",
            quote(url)
        ))),
        None => Ok(()),
    }
}

fn image_urls(declared: &DeclaredStyle) -> Vec<String> {
    let values = declared.values.iter();
    let images = values.filter(|(attr, _)| attr.takes_images());
    images
        .flat_map(|(_, value)| value.urls())
        .map(str::to_owned)
        .collect()
}

fn urls_in(text: &str) -> Vec<String> {
    let tokens = tokenize(text).unwrap_or_default().into_iter();
    tokens
        .filter_map(|token| match token {
            Token::Url(url) => Some(url),
            _ => None,
        })
        .collect()
}
