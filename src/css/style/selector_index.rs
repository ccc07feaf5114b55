//! Files things under a name that an element must have for a selector to match it, so that most
//! selectors need never be tried on most elements.

use rustc_hash::FxHashMap;
use selectors::parser::Component;

use super::selector::SvgSelectors;

/// The earlier kinds are those that fewer elements share.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum IndexKey<'a> {
    Id(&'a str),
    Class(&'a str),
    Tag(&'a str),
    /// What every element has.
    Universal,
}

#[derive(Debug, Default)]
pub struct SelectorIndex<T> {
    by_id: FxHashMap<String, T>,
    by_class: FxHashMap<String, T>,
    by_tag: FxHashMap<String, T>,
    universal: T,
}

impl<'a> IndexKey<'a> {
    /// The best one among the components of a compound selector.
    pub fn of(compound: impl Iterator<Item = &'a Component<SvgSelectors>>) -> Self {
        let keys = compound.filter_map(|component| match component {
            Component::ID(id) => Some(Self::Id(&id.0)),
            Component::Class(class) => Some(Self::Class(&class.0)),
            Component::LocalName(name) => Some(Self::Tag(&name.name.0)),
            _ => None,
        });
        keys.min().unwrap_or(Self::Universal)
    }
}

impl<T: Default> SelectorIndex<T> {
    pub fn get(&self, key: IndexKey) -> Option<&T> {
        match key {
            IndexKey::Id(id) => self.by_id.get(id),
            IndexKey::Class(class) => self.by_class.get(class),
            IndexKey::Tag(tag) => self.by_tag.get(tag),
            IndexKey::Universal => Some(&self.universal),
        }
    }

    pub fn get_or_default(&mut self, key: IndexKey) -> &mut T {
        let (entries, name) = match key {
            IndexKey::Id(id) => (&mut self.by_id, id),
            IndexKey::Class(class) => (&mut self.by_class, class),
            IndexKey::Tag(tag) => (&mut self.by_tag, tag),
            IndexKey::Universal => return &mut self.universal,
        };
        entries.entry(name.to_owned()).or_default()
    }
}
