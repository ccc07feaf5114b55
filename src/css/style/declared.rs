//! The values that are given for one element, before inheritance.

use std::sync::Arc;

use super::declaration::{Declaration, DeclarationBlock};
use super::html_defaults::html_defaults;
use super::raw::RawDeclaration;
use super::variables::pending;
use crate::base::error::{Warnings, quote};
use crate::base::spelling::mended;
use crate::base::syntax::{Length, tokenize};
use crate::css::value::{Attr, Keyword, Value, ValueSyntax};
use crate::document::{Dom, Element, ElementId, Tag};
use crate::geometry::transform::{Grammar, TransformList};

const WORD_BITS: usize = u64::BITS as usize;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct AttrSet([u64; Attr::COUNT.div_ceil(WORD_BITS)]);

#[derive(Clone, Debug, Default, PartialEq)]
pub struct AttrMap {
    pub(super) keys: AttrSet,
    /// In the order of [`Attr`].
    entries: Vec<(Attr, Value)>,
}

/// What the cascade gives one element. Every copy that `<use>` makes of the element shares it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct DeclaredStyle {
    pub values: Arc<AttrMap>,
    pub important: AttrSet,
    /// Whether `transform` comes from CSS rather than from the attribute.
    pub has_css_transform: bool,
    pub variables: Vec<RawDeclaration>,
    /// The `animation` and `transition` declarations, of which the later win.
    pub timing: Vec<RawDeclaration>,
    /// Whether the values are already computed values, whatever the parent.
    pub(super) is_computed: bool,
}

/// What an element says of itself, before any style sheet.
#[derive(Debug)]
pub struct ElementDeclarations {
    /// The element's attributes, over the user agent's defaults.
    pub attributes: Arc<DeclaredStyle>,
    /// The element's `style` attribute.
    pub inline: Option<Box<DeclarationBlock>>,
}

impl AttrSet {
    pub fn contains(&self, attr: Attr) -> bool {
        let (word, bit) = Self::locate(attr);
        self.0[word] & bit != 0
    }

    pub fn insert(&mut self, attr: Attr) {
        let (word, bit) = Self::locate(attr);
        self.0[word] |= bit;
    }

    /// Adds those of a map.
    pub fn include(&mut self, map: &AttrMap) {
        for (word, other) in self.0.iter_mut().zip(map.keys.0) {
            *word |= other;
        }
    }

    fn locate(attr: Attr) -> (usize, u64) {
        (attr as usize / WORD_BITS, 1 << (attr as usize % WORD_BITS))
    }
}

impl AttrMap {
    pub fn get(&self, attr: Attr) -> Option<&Value> {
        if !self.keys.contains(attr) {
            return None;
        }
        self.entries
            .iter()
            .find(|(key, _)| *key == attr)
            .map(|(_, value)| value)
    }

    pub fn set(&mut self, attr: Attr, value: Value) {
        self.keys.insert(attr);
        match self.entries.binary_search_by_key(&attr, |(key, _)| *key) {
            Ok(index) => self.entries[index].1 = value,
            Err(index) => self.entries.insert(index, (attr, value)),
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = &(Attr, Value)> {
        self.entries.iter()
    }
}

impl DeclaredStyle {
    /// `below` is what the earlier layers have given.
    pub(super) fn apply_normal(&mut self, block: &DeclarationBlock, below: &Self) {
        for declaration in &block.normal {
            self.apply(declaration, below);
        }
    }

    pub(super) fn apply_important(&mut self, block: &DeclarationBlock, below: &Self) {
        for declaration in &block.important {
            self.apply(declaration, below);
            if let Declaration::Value(attr, _) = declaration {
                self.important.insert(*attr);
            }
        }
    }

    fn apply(&mut self, declaration: &Declaration, below: &Self) {
        match declaration {
            Declaration::Value(attr, value) => {
                Arc::make_mut(&mut self.values).set(*attr, value.clone());
                self.has_css_transform |= *attr == Attr::Transform;
            }
            Declaration::RevertLayer(attr) => {
                if let Some(value) = below.values.get(*attr) {
                    Arc::make_mut(&mut self.values).set(*attr, value.clone());
                }
                self.has_css_transform &= *attr != Attr::Transform || below.has_css_transform;
            }
            Declaration::Variable(raw) => self.variables.push(raw.clone()),
            Declaration::Timing(raw) => self.timing.push(raw.clone()),
        }
    }

    pub(super) fn finish(mut self) -> Arc<Self> {
        self.is_computed = !self
            .values
            .iter()
            .any(|(attr, value)| depends_on_context(*attr, value));
        Arc::new(self)
    }
}

impl ElementDeclarations {
    pub fn read(dom: &Dom, id: ElementId, warnings: &mut Warnings) -> Self {
        Self::read_as(dom, id, &dom[id], None, warnings)
    }

    /// [`Self::read`], with other attributes than the tree has, and perhaps with other text.
    pub(super) fn read_as(
        dom: &Dom,
        id: ElementId,
        element: &Element,
        text: Option<Value>,
        warnings: &mut Warnings,
    ) -> Self {
        let mut values = user_agent_values(dom, id);
        if let Some(text) = text {
            values.set(Attr::Characters, text);
        }

        // The `fill` of an animation element is not a paint, nor are its `values` a matrix.
        let tag = element.tag();
        if !tag.is_timed() && tag != Tag::Foreign {
            read_attributes(element, &mut values, warnings);
        }

        let inline = element
            .attribute("style")
            .map(|text| DeclarationBlock::parse_attribute(text, element));

        let attributes = DeclaredStyle {
            values: Arc::new(values),
            ..DeclaredStyle::default()
        };
        Self {
            attributes: attributes.finish(),
            inline: inline.map(Box::new),
        }
    }
}

/// The user agent style sheets of SVG 2 §6.8 and of HTML.
fn user_agent_values(dom: &Dom, id: ElementId) -> AttrMap {
    let element = &dom[id];
    let mut values = AttrMap::default();

    if element.parent.is_none() || dom.is_css_box(id) {
        let centre = Length::percent(50.0);
        values.set(
            Attr::TransformOrigin,
            Value::Lengths([centre.clone(), centre, Length::ZERO].into()),
        );
    }

    let clips = matches!(
        element.tag(),
        Tag::Svg | Tag::Symbol | Tag::Marker | Tag::Pattern | Tag::Image | Tag::ForeignObject
    );
    if clips && element.parent.is_some() {
        values.set(Attr::Overflow, Value::Keyword(Keyword::Hidden));
    }

    // `xml:space` is about SVG's text alone, although it is inherited as `white-space` is.
    let has_xml_space = |id: ElementId| dom[id].attribute("xml:space").is_some();
    if element.tag() == Tag::ForeignObject && dom.ancestry(id).any(has_xml_space) {
        values.set(Attr::WhiteSpace, Value::Keyword(Keyword::Normal));
    }

    if is_hidden_math(dom, id) {
        values.set(Attr::Display, Value::Keyword(Keyword::None));
    }

    if element.is_html() {
        for (attr, value) in html_defaults(dom, id) {
            values.set(attr, value);
        }
    }
    values
}

/// Whether MathML hides an element. Some of its elements show only their first child, and not the
/// annotations after it (MathML Core §3.6 and §3.7).
fn is_hidden_math(dom: &Dom, id: ElementId) -> bool {
    let element = &dom[id];
    let shows_one_child = |parent: ElementId| matches!(&*dom[parent].name, "semantics" | "maction");

    !element.is_svg()
        && !element.is_html()
        && element.previous_sibling.is_some()
        && element.parent.is_some_and(shows_one_child)
}

fn read_attributes(element: &Element, values: &mut AttrMap, warnings: &mut Warnings) {
    let tag = element.tag();
    let is_paint_server = matches!(
        tag,
        Tag::LinearGradient | Tag::RadialGradient | Tag::Pattern
    );

    for (name, text) in &element.attributes {
        match (&**name, &**text) {
            ("xml:space", _) if tag == Tag::ForeignObject => continue,
            ("xml:space", "preserve") => values.set(Attr::WhiteSpace, Value::Keyword(Keyword::Pre)),
            ("xml:space", _) => values.set(Attr::WhiteSpace, Value::Keyword(Keyword::Normal)),
            // It keeps this name only beside a plain `href`, which wins.
            ("xlink:href", _) => continue,
            ("transform", _) if is_paint_server => continue,
            // These are presentation attributes only on the elements that they place.
            ("x" | "y" | "width" | "height", _) if matches!(tag, Tag::G | Tag::A | Tag::Switch) => {
                continue;
            }
            _ => {}
        }
        let Some(attr) = Attr::attribute(tag, name) else {
            continue;
        };

        let pending = if attr.is_property() {
            pending(attr.name(), text)
        } else {
            None
        };
        match pending.or_else(|| Value::parse(attr, text, ValueSyntax::Attribute)) {
            Some(value) => values.set(attr, value),
            None if text.trim().is_empty() => {}
            None => {
                let is_valid =
                    |text: &str| Value::parse(attr, text, ValueSyntax::Attribute).is_some();
                let suggestion = warnings.suggest(|| mended(text, is_valid));
                warnings.add(
                    element.position,
                    invalid_attribute(attr, name, text) + &suggestion,
                );
            }
        }
    }
}

fn invalid_attribute(attr: Attr, name: &str, text: &str) -> String {
    let as_css = || TransformList::parse(&tokenize(text)?, Grammar::Lenient);
    let hint = if attr == Attr::Transform && as_css().is_some() {
        " (units and functions such as translateX work only in CSS)"
    } else {
        ""
    };

    format!(
        "{name}={} is not valid{hint}, so it is ignored",
        quote(text)
    )
}

fn depends_on_context(attr: Attr, value: &Value) -> bool {
    match value {
        Value::Pending(_) | Value::Keyword(Keyword::Inherit) => true,
        // `bolder` and `lighter`.
        Value::Keyword(_) => attr == Attr::FontWeight,
        _ => value.is_relative(),
    }
}
