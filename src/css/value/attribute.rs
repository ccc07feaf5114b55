//! Looks things up in the table of attributes.

use std::sync::LazyLock;

use super::table::{Applicability, Attr, Definition, TABLE};
use super::types::Value;
use super::value_type::ValueType;
use crate::base::syntax::Length;
use crate::document::Tag;

type AttrsByName = rustc_hash::FxHashMap<&'static str, Attr>;

fn names(wanted: &[Applicability]) -> AttrsByName {
    // Reversed, so that the first row of a name wins.
    let rows = TABLE
        .iter()
        .rev()
        .filter(|row| wanted.contains(&row.applicability));
    rows.map(|row| (row.name, row.attr)).collect()
}

/// The width, the style and the colour of each, clockwise from the top.
pub const BORDER_SIDES: [[Attr; 3]; 4] = {
    use Attr::*;
    [
        [BorderTopWidth, BorderTopStyle, BorderTopColor],
        [BorderRightWidth, BorderRightStyle, BorderRightColor],
        [BorderBottomWidth, BorderBottomStyle, BorderBottomColor],
        [BorderLeftWidth, BorderLeftStyle, BorderLeftColor],
    ]
};

impl Attr {
    /// Whether a `url()` in it may be that of an image.
    pub fn takes_images(self) -> bool {
        matches!(self, Self::BackgroundImage | Self::Mask | Self::Content)
    }

    pub const COUNT: usize = TABLE.len();

    /// The attribute that has this name on an element with this tag.
    pub fn attribute(tag: Tag, name: &str) -> Option<Self> {
        static ATTRIBUTES: LazyLock<AttrsByName> = LazyLock::new(|| {
            names(&[
                Applicability::Inherited,
                Applicability::Own,
                Applicability::Xml,
            ])
        });

        Some(match (tag, name) {
            (Tag::Text | Tag::Tspan | Tag::Tref, "x") => Self::TextX,
            (Tag::Text | Tag::Tspan | Tag::Tref, "y") => Self::TextY,
            (Tag::Text | Tag::Tspan | Tag::Tref, "dx") => Self::TextDx,
            (Tag::Text | Tag::Tspan | Tag::Tref, "dy") => Self::TextDy,
            (Tag::LinearGradient | Tag::RadialGradient, "gradientTransform")
            | (Tag::Pattern, "patternTransform") => Self::Transform,
            (_, "xlink:href") => Self::Href,
            _ => return ATTRIBUTES.get(name).copied(),
        })
    }

    pub fn property(name: &str) -> Option<Self> {
        static PROPERTIES: LazyLock<AttrsByName> = LazyLock::new(|| {
            names(&[
                Applicability::Inherited,
                Applicability::InheritedCss,
                Applicability::Own,
                Applicability::Css,
            ])
        });
        PROPERTIES.get(name).copied()
    }

    /// The name of every attribute and property. Some come twice.
    pub fn names() -> impl Iterator<Item = &'static str> {
        let written = |row: &&Definition| row.applicability != Applicability::Internal;
        TABLE.iter().filter(written).map(|row| row.name)
    }

    /// Every CSS property.
    pub fn properties() -> impl Iterator<Item = Self> {
        Self::all().filter(|attr| attr.is_property())
    }

    pub(super) fn all() -> impl Iterator<Item = Self> {
        TABLE.iter().map(|row| row.attr)
    }

    pub fn name(self) -> &'static str {
        TABLE[self as usize].name
    }

    pub fn value_type(self) -> ValueType {
        TABLE[self as usize].value_type
    }

    pub fn is_property(self) -> bool {
        !matches!(
            TABLE[self as usize].applicability,
            Applicability::Xml | Applicability::Internal
        )
    }

    pub fn is_inherited(self) -> bool {
        matches!(
            TABLE[self as usize].applicability,
            Applicability::Inherited | Applicability::InheritedCss
        )
    }

    /// Whether this is one of the properties that SVG's own elements have no use for.
    pub fn is_for_boxes(self) -> bool {
        (Self::BorderCollapse..=Self::ItemOrder).contains(&self)
    }

    pub(super) fn initial_text(self) -> &'static str {
        TABLE[self as usize].initial
    }

    /// What the attribute means when it is absent from an element with this tag, if that is not
    /// [`Self::initial`].
    pub fn default_on(self, tag: Tag) -> Option<Value> {
        let percent = |percent| Some(Value::Length(Length::percent(percent)));
        match (self, tag) {
            (Self::X2, Tag::LinearGradient)
            | (Self::Width | Self::Height, Tag::Svg | Tag::Symbol) => percent(100.0),
            (Self::Cx | Self::Cy | Self::R, Tag::RadialGradient) => percent(50.0),
            (Self::X | Self::Y, Tag::Filter | Tag::Mask) => percent(-10.0),
            (Self::Width | Self::Height, Tag::Filter | Tag::Mask) => percent(120.0),
            (
                Self::Width | Self::Height | Self::Rx | Self::Ry,
                Tag::Rect | Tag::Ellipse | Tag::Pattern,
            ) => percent(0.0),
            (Self::Dx | Self::Dy, Tag::FeDropShadow) => Some(Value::Number(2.0)),
            (Self::StdDeviation, Tag::FeDropShadow) => Some(Value::Numbers([2.0, 2.0].into())),
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_depends_on_its_element() {
        assert_eq!(Attr::attribute(Tag::Rect, "x"), Some(Attr::X));
        assert_eq!(Attr::attribute(Tag::Text, "x"), Some(Attr::TextX));
        assert_eq!(Attr::attribute(Tag::FeOffset, "dx"), Some(Attr::Dx));
        assert_eq!(Attr::attribute(Tag::Rect, "gradientTransform"), None);
        assert_eq!(Attr::property("scale"), Some(Attr::Scale));
    }
}
