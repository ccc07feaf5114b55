//! The values in which two instances differ: their own, their ancestors', and those of what they refer to.

use std::collections::BTreeSet;

use super::pairing::Pairing;
use super::side::DissectedSide;
use crate::base::error::shorten;
use crate::css::value::{Attr, Value};
use crate::document::{ElementId, Tag};

const MAX_VALUE_CHARACTERS: usize = 48;

/// References are followed this deep, and through so many elements of each.
const MAX_DEPTH: usize = 3;
const MAX_PARTS: usize = 256;

/// Numbers that are nearer than this share of their size, or of 1, have probably only been rounded.
const ROUNDING: f64 = 0.002;

pub struct ValueDifference {
    /// The element and the attribute, which are the same at any time.
    pub subject: String,
    /// Such as `is 150 in a.svg:4 and 90 in b.svg:1`.
    pub values: String,
    pub is_geometric: bool,
    pub is_slight: bool,
}

#[derive(Clone, Copy)]
pub struct ValueComparer<'a> {
    pub sides: &'a [DissectedSide<'a>; 2],
    pub pairing: &'a Pairing,
}

impl ValueComparer<'_> {
    /// Each instance is given by its ancestry, from the root down. Where a value is written does not
    /// count, so one that has moved from a group to its child is no difference.
    pub fn of_instances(self, ancestries: [&[ElementId]; 2]) -> Vec<ValueDifference> {
        let leaves = ancestries.map(|ancestry| ancestry.last().copied().unwrap_or(ElementId::ROOT));
        let mut differences = Vec::new();

        for attr in self.specified_attrs(ancestries) {
            let [mut a, mut b] = [0, 1].map(|side| self.holders(side, ancestries[side], attr));

            // Those that are equal cancel out.
            a.retain(|&in_a| {
                let equal = b
                    .iter()
                    .position(|&in_b| self.of_attr([in_a, in_b], attr, 0).is_empty());
                equal.map(|index| b.remove(index)).is_none()
            });

            for index in 0..a.len().max(b.len()) {
                let or_partner = |own: &[ElementId], other: &[ElementId], side: usize| {
                    let partner = || self.pairing.partner(1 - side, other[index]);
                    own.get(index)
                        .copied()
                        .or_else(partner)
                        .unwrap_or(leaves[side])
                };
                let holders = [or_partner(&a, &b, 0), or_partner(&b, &a, 1)];
                differences.extend(self.of_attr(holders, attr, 0));
            }
        }

        differences.extend(self.of_text(leaves));
        differences
    }

    fn specified_attrs(self, elements: [&[ElementId]; 2]) -> BTreeSet<Attr> {
        let mut attrs = BTreeSet::new();
        for (side, elements) in self.sides.iter().zip(elements) {
            attrs.extend(
                elements
                    .iter()
                    .flat_map(|&element| side.style(element).specified_attrs()),
            );
        }
        attrs.remove(&Attr::Class);
        attrs
    }

    /// The elements of an ancestry whose values of an attribute have a bearing on the last.
    fn holders(self, side: usize, ancestry: &[ElementId], attr: Attr) -> Vec<ElementId> {
        let has_it =
            |element: &ElementId| self.sides[side].style(*element).specified(attr).is_some();
        let holders = ancestry.iter().rev().copied().filter(has_it);
        holders
            .take(if attr.is_inherited() { 1 } else { usize::MAX })
            .collect()
    }

    fn of_attr(self, elements: [ElementId; 2], attr: Attr, depth: usize) -> Vec<ValueDifference> {
        let tags = [0, 1].map(|side| self.sides[side].dom()[elements[side]].tag());
        let values = [0, 1].map(|side| {
            self.sides[side]
                .style(elements[side])
                .get_on(tags[side], attr)
        });

        let are_shapes = (0..2).all(|side| self.sides[side].dom()[elements[side]].is_shape());
        if are_shapes && tags[0] != tags[1] && is_own_geometry(attr) {
            return Vec::from_iter(self.of_other_shapes(elements, attr));
        }
        if let [Some(a), Some(b)] = [0, 1].map(|side| self.referred(side, attr, &values[side])) {
            // What a `<use>` shows is in the ancestry.
            let is_followed = depth < MAX_DEPTH && tags[0] != Tag::Use;
            return if is_followed {
                self.of_subtrees([a, b], depth + 1)
            } else {
                Vec::new()
            };
        }

        let texts = values.map(|value| written(attr, &value));
        if texts[0] == texts[1] {
            return Vec::new();
        }
        let places = [0, 1].map(|side| self.sides[side].place_of_value(elements[side], attr));
        vec![ValueDifference {
            is_geometric: is_own_geometry(attr) || is_placement(attr),
            is_slight: differ_by_rounding(&texts[0], &texts[1]),
            ..self.difference(elements, attr.name(), texts, places)
        }]
    }

    /// A rectangle that has become a path has no `x`, and is none the worse for it unless that was
    /// animated.
    fn of_other_shapes(self, elements: [ElementId; 2], attr: Attr) -> Option<ValueDifference> {
        let tags = [0, 1].map(|side| self.sides[side].dom()[elements[side]].tag());
        let side = usize::from((tags[0] == Tag::Path) != (attr == Attr::D));
        let animated = self.sides[side].style(elements[side]).animated();
        let (_, value) = animated.iter().find(|(other, _)| *other == attr)?;

        let mut texts = [
            written(attr, value),
            format!("lost on a <{}>", tags[1 - side]),
        ];
        texts.rotate_left(side);
        let places = [0, 1].map(|side| self.sides[side].place_of_value(elements[side], attr));
        Some(ValueDifference {
            is_geometric: true,
            ..self.difference(elements, attr.name(), texts, places)
        })
    }

    fn referred(self, side: usize, attr: Attr, value: &Value) -> Option<ElementId> {
        let url = if attr == Attr::Href {
            value.text()
        } else {
            value.urls().first().copied()?
        };
        self.sides[side].dom().by_url(url)
    }

    /// Compares two gradients, clip paths or the like, part by part.
    fn of_subtrees(self, roots: [ElementId; 2], depth: usize) -> Vec<ValueDifference> {
        let [a, b] = [0, 1].map(|side| self.parts(side, roots[side]));
        if a.len() != b.len() {
            let counts = [&a, &b].map(|parts| (parts.len() - 1).to_string());
            return vec![self.difference(
                roots,
                "the number of its parts",
                counts,
                self.places(roots),
            )];
        }

        let mut differences = Vec::new();
        for (a, b) in a.into_iter().zip(b) {
            for attr in self.specified_attrs([&[a], &[b]]) {
                // Only the first part is followed further, as to the gradient that has the stops.
                let depth = if a == roots[0] { depth } else { MAX_DEPTH };
                differences.extend(self.of_attr([a, b], attr, depth));
            }
        }
        for difference in &mut differences {
            difference.is_geometric = false;
        }
        differences
    }

    fn parts(self, side: usize, root: ElementId) -> Vec<ElementId> {
        let dom = self.sides[side].dom();
        let is_part = |id: &ElementId| {
            *id == root || !dom[*id].tag().is_timed() && dom[*id].tag() != Tag::Unknown
        };
        dom.subtree(root).filter(is_part).take(MAX_PARTS).collect()
    }

    fn of_text(self, elements: [ElementId; 2]) -> Vec<ValueDifference> {
        let is_text = self.sides[0].dom()[elements[0]].tag() == Tag::Text;
        let parts = [0, 1].map(|side| match is_text {
            true => self.parts(side, elements[side]),
            false => vec![elements[side]],
        });

        let texts = [0, 1].map(|side| {
            let text: String = parts[side]
                .iter()
                .map(|&id| self.sides[side].dom()[id].text())
                .collect();
            format!(
                "\"{}\"",
                text.split_whitespace().collect::<Vec<_>>().join(" ")
            )
        });
        if texts[0] != texts[1] {
            return vec![self.difference(elements, "the text", texts, self.places(elements))];
        }

        let mut differences = Vec::new();
        for (&a, &b) in parts[0].iter().zip(&parts[1]).skip(1) {
            for attr in self.specified_attrs([&[a], &[b]]) {
                differences.extend(self.of_attr([a, b], attr, 0));
            }
        }
        differences
    }

    pub fn places(self, elements: [ElementId; 2]) -> [String; 2] {
        [0, 1].map(|side| self.sides[side].place(elements[side]))
    }

    /// An element goes by the first side's name, unless only the other has an id for it.
    pub fn difference(
        self,
        elements: [ElementId; 2],
        what: &str,
        texts: [String; 2],
        [a_place, b_place]: [String; 2],
    ) -> ValueDifference {
        let [a_label, b_label] = [0, 1].map(|side| self.sides[side].label(elements[side]));
        let label = if !a_label.starts_with('#') && b_label.starts_with('#') {
            b_label
        } else {
            a_label
        };
        let [a, b] = from_first_difference(&texts);

        ValueDifference {
            subject: format!("{label}: {what}"),
            values: format!("is {a} in {a_place} and {b} in {b_place}"),
            is_geometric: false,
            is_slight: false,
        }
    }
}

fn is_own_geometry(attr: Attr) -> bool {
    use Attr::*;
    matches!(
        attr,
        X | Y | Width | Height | Cx | Cy | R | Rx | Ry | X1 | Y1 | X2 | Y2 | D | Points
    )
}

fn is_placement(attr: Attr) -> bool {
    use Attr::*;
    matches!(
        attr,
        Transform | Motion | TransformOrigin | TransformBox | Translate | Rotate | Scale
    )
}

fn written(attr: Attr, value: &Value) -> String {
    match value.to_string() {
        text if text.is_empty() => "empty".into(),
        text if attr == Attr::Transform || attr == Attr::Motion => text.replace("px", ""),
        text => text,
    }
}

fn differ_by_rounding(a: &str, b: &str) -> bool {
    let numbers = |text: &str| -> Vec<f64> {
        let parts = text.split(|c: char| !c.is_ascii_digit() && !matches!(c, '.' | '-'));
        parts.filter_map(|part| part.parse().ok()).collect()
    };
    let letters = |text: &str| text.replace(|c: char| !c.is_alphabetic(), "");
    let is_near = |(a, b): (&f64, &f64)| (a - b).abs() <= ROUNDING * a.abs().max(1.0);

    let [of_a, of_b] = [a, b].map(numbers);
    letters(a) == letters(b) && of_a.len() == of_b.len() && of_a.iter().zip(&of_b).all(is_near)
}

/// Two long values, cut so that the word in which they first differ shows.
fn from_first_difference(texts: &[String; 2]) -> [String; 2] {
    let [a, b] = texts;
    let same = a.bytes().zip(b.bytes()).take_while(|(a, b)| a == b).count();
    let start = a.as_bytes()[..same].iter().rposition(|byte| *byte == b' ');

    texts.each_ref().map(|text| match start {
        Some(start)
            if same > MAX_VALUE_CHARACTERS / 2 && a.len().max(b.len()) > MAX_VALUE_CHARACTERS =>
        {
            format!("…{}", shorten(&text[start + 1..], MAX_VALUE_CHARACTERS))
        }
        _ => shorten(text, MAX_VALUE_CHARACTERS),
    })
}
