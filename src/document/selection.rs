//! What the reader has chosen: a colour, a language, and one element to show.

use super::dom::{Dom, ElementId, Selection};
use super::tag::Tag;
use crate::base::error::{Error, Result, quote};

impl Dom {
    /// Sets what `currentColor` is, unless the root sets a `color` itself. As an attribute, it loses
    /// to every style sheet.
    pub fn set_default_color(&mut self, color: &str) {
        let root = &mut self.elements[ElementId::ROOT.index()];
        let is_inherited = |own: &str| {
            let own = own.trim();
            own.eq_ignore_ascii_case("currentColor") || own.eq_ignore_ascii_case("inherit")
        };

        if root.attribute("color").is_none_or(is_inherited) {
            root.set_attribute("color", color);
        }
    }

    /// SVG 2 §5.7.5. As in browsers, `pt-BR` is also given what is in `pt`.
    pub fn set_language(&mut self, language: &str) {
        let matches = |offered: &str| {
            let mut subtags = offered
                .trim()
                .split('-')
                .zip(language.trim().split(['-', '_']));
            subtags.all(|(offered, wanted)| offered.eq_ignore_ascii_case(wanted))
        };

        for element in &mut self.elements {
            let offered = element.attribute("systemLanguage");
            element.is_for_other_languages =
                offered.is_some_and(|list| !list.split(',').any(matches));
        }
    }

    /// Shows only the element with an id, even if it is hidden as in a sprite sheet.
    pub fn select(&mut self, id: &str) -> Result<()> {
        let element = self.named(id)?;
        if !self[element].is_rendered() && self[element].tag() != Tag::Symbol {
            let message = format!(
                "{} is a <{}>, which cannot be shown alone",
                quote(id),
                self[element].name
            );
            return Err(Error::argument(message).at(self[element].position));
        }
        if element == ElementId::ROOT {
            return Ok(());
        }

        let mut path: Vec<ElementId> = self.ancestry(element).collect();
        path.reverse();
        let is_in_place = |&id: &ElementId| self[id].attribute("transform").is_none();
        let has_view_box = path.iter().all(is_in_place) && self.lift_view_box(element);

        self.target = Some(element);
        self.selection = Some(Selection { path, has_view_box });
        Ok(())
    }

    /// Gives the root the shape of a `<symbol>` or an `<svg>`, and has that fill it. Returns false
    /// if it has no `viewBox`.
    fn lift_view_box(&mut self, id: ElementId) -> bool {
        let element = &mut self.elements[id.index()];
        let view_box = element
            .attribute("viewBox")
            .filter(|_| matches!(element.tag(), Tag::Symbol | Tag::Svg));
        let Some(Ok(view)) = view_box.map(str::parse::<svgtypes::ViewBox>) else {
            return false;
        };

        let own_length = |name| {
            element
                .attribute(name)
                .and_then(|text| text.trim_end_matches("px").parse().ok())
        };
        let (width, height) = own_length("width")
            .zip(own_length("height"))
            .unwrap_or((view.w, view.h));
        let placement = ["x", "y", "width", "height", "refX", "refY"];
        element
            .attributes
            .retain(|(name, _)| !placement.contains(&&**name));

        // A sprite sheet often hides itself by having no size, and `style` has the last word.
        let root = &mut self.elements[ElementId::ROOT.index()];
        let style = root.attribute("style").unwrap_or_default();
        let sized = format!("{style}; width: {width}px !important; height: {height}px !important");
        root.set_attribute("style", &sized);
        root.set_attribute("viewBox", &format!("0 0 {width} {height}"));
        true
    }
}
