//! Counts the elements that `<use>` would make, without making them, so that a document past the
//! limits is refused at once.

use super::loaded::{LinkedImage, LinkedImages};
use crate::animation::CompiledDocument;
use crate::base::error::{Result, Warnings};
use crate::base::limits;
use crate::css::value::{Attr, Value};
use crate::document::{ElementId, Tag};

/// How many elements there are once every `<use>` and every SVG image is expanded.
pub fn count_elements(
    document: &CompiledDocument,
    images: &LinkedImages,
    warnings: &mut Warnings,
) -> Result<usize> {
    let mut counter = ElementCounter {
        document,
        images,
        warnings,
        visits: vec![Visit::NotYet; document.dom.len()],
    };
    Ok(counter.measure(ElementId::ROOT, 0)?.elements)
}

struct ElementCounter<'a> {
    document: &'a CompiledDocument,
    images: &'a LinkedImages,
    warnings: &'a mut Warnings,
    /// For each element.
    visits: Vec<Visit>,
}

#[derive(Clone, Copy, PartialEq)]
enum Visit {
    NotYet,
    UnderWay,
    Done(SubtreeSize),
}

#[derive(Clone, Copy, PartialEq)]
struct SubtreeSize {
    elements: usize,
    height: usize,
}

impl ElementCounter<'_> {
    fn measure(&mut self, id: ElementId, depth: usize) -> Result<SubtreeSize> {
        if let Visit::Done(size) = self.visits[id.index()] {
            return Ok(size);
        }

        let document = self.document;
        let element = &document.dom[id];
        limits::NESTING
            .check(depth)
            .map_err(|error| error.at(element.position))?;
        self.visits[id.index()] = Visit::UnderWay;

        let mut urls: Vec<&str> = document
            .possible_values(id, Attr::Href)
            .map(Value::text)
            .collect();
        urls.sort_unstable();
        urls.dedup();

        let mut size = SubtreeSize {
            elements: 1,
            height: 0,
        };
        let mut children: Vec<ElementId> = element.children().collect();
        for url in urls {
            if let Some(LinkedImage::Svg(image)) = self.images.get(url) {
                size.elements += image.element_count;
            } else if element.tag() == Tag::Use {
                children.extend(document.dom.by_url(url));
            }
        }

        for child in children {
            if self.visits[child.index()] == Visit::UnderWay {
                let message = "this <use> leads back to itself, so the loop is not drawn";
                self.warnings.add(element.position, message);
                continue;
            }

            let inner = self.measure(child, depth + 1)?;
            size.elements += inner.elements;
            size.height = size.height.max(inner.height + 1);
        }

        let within_limits = limits::ELEMENTS
            .check(size.elements)
            .and(limits::NESTING.check(depth + size.height));
        within_limits.map_err(|error| error.at(element.position))?;

        self.visits[id.index()] = Visit::Done(size);
        Ok(size)
    }
}
