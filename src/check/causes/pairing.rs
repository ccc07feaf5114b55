//! Finds each element's counterpart in the other document. Ids may have been renamed or dropped, groups
//! dissolved, and shapes turned into paths.

use std::hash::BuildHasher;

use kurbo::Rect;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::side::DissectedSide;
use crate::css::value::Attr;
use crate::document::{ElementId, Tag};

/// The elements between the equal ends are aligned in blocks of no more than so many on each side.
const MAX_BLOCK: usize = 1500;

pub struct Pairing {
    /// For each side, from its elements to the other's.
    partners: [FxHashMap<ElementId, ElementId>; 2],
    /// The elements of the first side whose partners are in another order among the rest.
    pub reordered: Vec<ElementId>,
}

/// What an element is like.
struct Likeness<'a> {
    element: ElementId,
    name: &'a str,
    is_shape: bool,
    id: Option<&'a str>,
    /// A hash of each of its values and of its text, sorted.
    values: Vec<u64>,
    bounds: Option<Rect>,
}

impl Pairing {
    pub fn of(sides: &[DissectedSide; 2]) -> Self {
        let [a, b] = sides.each_ref().map(likenesses);
        let mut pairing = Self {
            partners: Default::default(),
            reordered: Vec::new(),
        };

        let start = a.iter().zip(&b).take_while(|(a, b)| a.equals(b)).count();
        let ends = a[start..].iter().rev().zip(b[start..].iter().rev());
        let end = ends.clone().take_while(|(a, b)| a.equals(b)).count();
        for (a, b) in a.iter().zip(&b).take(start).chain(ends.take(end)) {
            pairing.add(a, b);
        }

        let [a, b] = [&a, &b].map(|all| &all[start..all.len() - end]);
        let blocks = a.len().max(b.len()).div_ceil(MAX_BLOCK);
        for block in 0..blocks {
            let [a, b] = [a, b]
                .map(|all| &all[all.len() * block / blocks..all.len() * (block + 1) / blocks]);
            pairing.align(a, b);
        }

        pairing.add_reordered(a, b);
        pairing
    }

    /// The counterpart of an element of one side.
    pub fn partner(&self, side: usize, element: ElementId) -> Option<ElementId> {
        self.partners[side].get(&element).copied()
    }

    fn add(&mut self, a: &Likeness, b: &Likeness) {
        self.partners[0].insert(a.element, b.element);
        self.partners[1].insert(b.element, a.element);
    }

    /// Takes the pairs that keep their order and are most alike in all.
    fn align(&mut self, a: &[Likeness], b: &[Likeness]) {
        // The best total for what is left from each two places on.
        let mut best = vec![vec![0.0_f32; b.len() + 1]; a.len() + 1];
        for i in (0..a.len()).rev() {
            for j in (0..b.len()).rev() {
                let paired = best[i + 1][j + 1] + a[i].similarity(&b[j]);
                best[i][j] = paired.max(best[i + 1][j]).max(best[i][j + 1]);
            }
        }

        let (mut i, mut j) = (0, 0);
        while i < a.len() && j < b.len() {
            let similarity = a[i].similarity(&b[j]);
            if similarity > 0.0 && best[i][j] == best[i + 1][j + 1] + similarity {
                self.add(&a[i], &b[j]);
                (i, j) = (i + 1, j + 1);
            } else if best[i][j] == best[i + 1][j] {
                i += 1;
            } else {
                j += 1;
            }
        }
    }

    /// Pairs the equal ones among those that are left.
    fn add_reordered(&mut self, a: &[Likeness], b: &[Likeness]) {
        let mut left = FxHashMap::<_, Vec<&Likeness>>::default();
        for b in b
            .iter()
            .rev()
            .filter(|b| self.partner(1, b.element).is_none())
        {
            left.entry((b.name, &b.values)).or_default().push(b);
        }

        for a in a {
            if self.partner(0, a.element).is_none()
                && let Some(b) = left.get_mut(&(a.name, &a.values)).and_then(Vec::pop)
            {
                self.add(a, b);
                self.reordered.push(a.element);
            }
        }
    }
}

impl Likeness<'_> {
    fn equals(&self, other: &Self) -> bool {
        self.name == other.name && self.values == other.values
    }

    /// Zero if the two cannot be counterparts. One equal pair is worth more than two that merely resemble
    /// each other, so that swapping two elements is not taken for editing both.
    fn similarity(&self, other: &Self) -> f32 {
        let of_kind = match self.name == other.name {
            true => 1.0,
            false if self.is_shape && other.is_shape => 0.5,
            false => return 0.0,
        };
        let of_id = if self.id.is_some() && self.id == other.id {
            3.0
        } else {
            0.0
        };
        if self.equals(other) {
            return 16.0 + of_id;
        }

        let shared = self
            .values
            .iter()
            .filter(|value| other.values.binary_search(value).is_ok());
        let of_values = shared.count() as f32 / self.values.len().max(other.values.len()) as f32;
        let of_place = self.bounds.zip(other.bounds).map_or(0.0, |(a, b)| {
            a.intersect(b).area() / a.union(b).area().max(f64::MIN_POSITIVE)
        });
        of_kind + of_id + 3.0 * (of_values + of_place as f32)
    }
}

/// Those of the elements that can be drawn, or hold any that can.
fn likenesses<'a>(side: &DissectedSide<'a>) -> Vec<Likeness<'a>> {
    let leaves = side.frame.leaves.iter().rev();
    let bounds: FxHashMap<ElementId, Rect> =
        leaves.map(|leaf| (leaf.element(), leaf.bounds)).collect();

    let mut all = Vec::new();
    for (id, element) in side.dom().elements() {
        if !element.is_rendered() && !element.is_html() && element.tag() != Tag::Symbol {
            continue;
        }

        let style = side.style(id);
        let mut values = vec![FxBuildHasher.hash_one(element.text().trim())];
        for attr in style.specified_attrs().filter(|attr| *attr != Attr::Class) {
            let value = style.get(attr);
            let has_id = attr == Attr::Href || !value.urls().is_empty();
            let text = if has_id {
                String::new()
            } else {
                value.to_string()
            };
            values.push(FxBuildHasher.hash_one((attr, text)));
        }
        values.sort_unstable();

        all.push(Likeness {
            element: id,
            name: &element.name,
            is_shape: element.is_shape(),
            id: element.attribute("id"),
            values,
            bounds: bounds.get(&id).copied(),
        });
    }
    all
}
