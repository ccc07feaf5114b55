//! The tree of elements.

use rustc_hash::FxHashMap;

use super::tag::{HtmlTag, Tag};
use crate::base::error::{Error, Position, Result, quote};
use crate::base::spelling::{least_unlike, nearest, suggestion};

pub const HTML_NAMESPACE: &str = "http://www.w3.org/1999/xhtml";

/// Elements are numbered in document order, from the root. Pseudo-elements come last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ElementId(pub(super) u32);

impl ElementId {
    pub const ROOT: Self = Self(0);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Debug, Default)]
pub struct Dom {
    pub(super) elements: Vec<Element>,
    /// The ids of each file, by its root.
    pub(super) ids: FxHashMap<ElementId, FxHashMap<Box<str>, ElementId>>,
    /// The root of each other file that is referred into, by its URL, if that could be read.
    pub(super) external_files: FxHashMap<String, Option<ElementId>>,
    /// By the element that has them.
    pub(super) pseudo_elements: FxHashMap<(ElementId, PseudoElement), ElementId>,
    /// What the fragment of the document's URL names.
    pub target: Option<ElementId>,
    pub selection: Option<Selection>,
    /// The `<html>` of a page that the document only wraps. Selectors take it for the root, and see
    /// nothing outside it.
    pub page_root: Option<ElementId>,
    pub sheet_instructions: Vec<SheetInstruction>,
}

/// The only element that is drawn, inside its ancestors.
#[derive(Debug)]
pub struct Selection {
    /// From the root down to it.
    pub(super) path: Vec<ElementId>,
    /// Whether the root has taken its `viewBox`. If not, it is to be framed by its box.
    pub has_view_box: bool,
}

impl Selection {
    pub fn element(&self) -> ElementId {
        self.path[self.path.len() - 1]
    }

    pub fn is_on_path(&self, element: ElementId) -> bool {
        self.path.contains(&element)
    }

    /// The only child of an ancestor that is drawn.
    pub fn child_of(&self, parent: ElementId) -> Option<ElementId> {
        let index = self.path.iter().position(|&element| element == parent)?;
        self.path.get(index + 1).copied()
    }
}

/// An `<?xml-stylesheet?>` before the root (Associating Style Sheets with XML documents §4).
#[derive(Debug)]
pub struct SheetInstruction {
    pub pseudo_attributes: Vec<(Box<str>, Box<str>)>,
    pub position: Position,
}

impl SheetInstruction {
    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.pseudo_attributes
            .iter()
            .find(|(key, _)| **key == *name)
            .map(|(_, value)| &**value)
    }
}

#[derive(Debug)]
pub struct Element {
    /// The local name.
    pub name: Box<str>,
    pub namespace: Namespace,
    pub(super) tag: Tag,
    /// Which pseudo-element this is, if any. A pseudo-element is not among its parent's children.
    pub pseudo: Option<PseudoElement>,
    /// The XLink and XML namespaces always have the prefixes `xlink` and `xml` here, and
    /// `xlink:href` is `href`.
    pub attributes: Vec<(Box<str>, Box<str>)>,
    /// The root of the file that it is from.
    pub file: ElementId,
    pub parent: Option<ElementId>,
    pub previous_sibling: Option<ElementId>,
    pub next_sibling: Option<ElementId>,
    /// The element's place among the siblings that have its name, from 1.
    pub(super) ordinal: u32,
    /// Whether the element's `systemLanguage` leaves out the reader's.
    pub(super) is_for_other_languages: bool,
    pub content: Vec<ChildNode>,
    pub position: Position,
    /// `None` if it comes from an entity, or is not written at all.
    pub span: Option<SourceSpan>,
}

/// Where in the decoded text of its file an element is, in bytes. With no end tag, its content starts
/// and ends where it ends.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(not(feature = "convert"), allow(dead_code))]
pub struct SourceSpan {
    pub start: usize,
    pub content_start: usize,
    pub content_end: usize,
    pub end: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Namespace {
    Svg,
    Html,
    Other,
}

impl Namespace {
    /// The tag of an element that has a local name in this namespace.
    pub(super) fn tag_of(self, name: &str) -> Tag {
        match self {
            Self::Svg => name.parse().unwrap_or(Tag::Unknown),
            Self::Html | Self::Other => Tag::Foreign,
        }
    }
}

/// The pseudo-elements that make boxes (CSS Pseudo-Elements 4 §4).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::Display, strum::EnumString)]
#[strum(serialize_all = "lowercase")]
pub enum PseudoElement {
    Before,
    After,
    Marker,
}

#[derive(Debug)]
pub enum ChildNode {
    Element(ElementId),
    Text(String),
}

impl Dom {
    pub fn len(&self) -> usize {
        self.elements.len()
    }

    /// Every element, parents before their children.
    pub fn elements(&self) -> impl Iterator<Item = (ElementId, &Element)> {
        (0..).map(ElementId).zip(&self.elements)
    }

    /// An element and all that it holds, in document order.
    pub fn subtree(&self, root: ElementId) -> impl Iterator<Item = ElementId> + use<> {
        (root.0..=self.last_descendant(root).0).map(ElementId)
    }

    /// In document order. It is the element itself if that has no children.
    pub fn last_descendant(&self, root: ElementId) -> ElementId {
        let mut last = root;
        while let Some(child) = self[last].children().next_back() {
            last = child;
        }
        last
    }

    /// In the document's own file.
    pub fn by_id(&self, id: &str) -> Option<ElementId> {
        self.by_id_in(ElementId::ROOT, id)
    }

    pub fn by_id_in(&self, file: ElementId, id: &str) -> Option<ElementId> {
        self.ids.get(&file)?.get(id).copied()
    }

    /// The id in the document's own file that a missing one is probably a slip of.
    pub fn nearest_id(&self, missing: &str) -> Option<&str> {
        nearest(missing, self.own_ids())
    }

    /// The element that a user names, by its id, with or without `#`, or by its path.
    pub fn named(&self, name: &str) -> Result<ElementId> {
        let id = name.strip_prefix('#').unwrap_or(name);

        self.by_label(id).ok_or_else(|| {
            let meant = suggestion(least_unlike(id, self.own_ids()));
            Error::argument(format!("no element has the id {}{meant}", quote(id)))
        })
    }

    fn own_ids(&self) -> impl Iterator<Item = &str> {
        let own = self.elements.iter();
        let own = own.take_while(|element| element.file == ElementId::ROOT);
        own.filter_map(|element| element.attribute("id"))
    }

    /// Sets an attribute other than `id`, before anything has been made from the tree.
    pub fn set_attribute(&mut self, element: ElementId, name: &str, value: &str) {
        self.elements[element.index()].set_attribute(name, value);
    }

    /// [`Self::nearest_id`], for a URL such as `#id`. One that lacks only its `#` is mended too.
    pub fn nearest_url(&self, missing: &str) -> Option<String> {
        let missing = missing.trim_ascii();
        let id = match missing.strip_prefix('#') {
            Some(id) => self.nearest_id(id)?,
            None => self.by_id(missing).map(|_| missing)?,
        };
        Some(format!("#{id}"))
    }

    /// The element that a URL such as `#id` or `icons.svg#id` names.
    pub fn by_url(&self, url: &str) -> Option<ElementId> {
        let url = url.trim_ascii();
        let (file, id) = match url.split_once('#') {
            Some(("", id)) => (ElementId::ROOT, id),
            Some((file, id)) => ((*self.external_files.get(file)?)?, id),
            None => return *self.external_files.get(url)?,
        };

        let decoded = || percent_encoding::percent_decode_str(id).decode_utf8().ok();
        self.by_id_in(file, id)
            .or_else(|| self.by_id_in(file, &decoded()?))
    }

    /// Whether a URL is meant for an element, rather than for an image.
    pub fn is_element_url(&self, url: &str) -> bool {
        let is_drawn_file = |id: ElementId| matches!(self[id].tag(), Tag::Svg | Tag::View);
        url.trim_ascii().starts_with('#') || self.by_url(url).is_some_and(|id| !is_drawn_file(id))
    }

    /// Whether a URL leads into a file that could not be read, which has had its own warning.
    pub fn is_in_unread_file(&self, url: &str) -> bool {
        let file = url.trim_ascii().split('#').next().unwrap_or_default();
        self.external_files.get(file) == Some(&None)
    }

    /// Whether CSS lays an element out: it is HTML, or an `<svg>` or the like among HTML.
    pub fn is_css_box(&self, id: ElementId) -> bool {
        let element = &self[id];
        let holds_boxes = |parent: ElementId| match element.tag() {
            Tag::Foreign | Tag::Svg => {
                self[parent].is_html() || self[parent].tag() == Tag::ForeignObject
            }
            _ => false,
        };
        element.is_html() || element.parent.is_some_and(holds_boxes)
    }

    /// Whether an element can have a background: the root, a `<foreignObject>`, or HTML that is laid
    /// out.
    pub fn has_box(&self, id: ElementId) -> bool {
        let is_laid_out = cfg!(feature = "html") && self.is_css_box(id);
        id == ElementId::ROOT || is_laid_out || self[id].tag() == Tag::ForeignObject
    }

    /// The language that `lang` or `xml:lang` gives an element.
    pub fn language(&self, element: ElementId) -> Option<&str> {
        self.ancestry(element).find_map(|id| {
            self[id]
                .attribute("xml:lang")
                .or(self[id].attribute("lang"))
        })
    }

    /// The element, its parent, and so on to the root.
    pub fn ancestry(&self, element: ElementId) -> impl Iterator<Item = ElementId> {
        std::iter::successors(Some(element), |&element| self[element].parent)
    }

    /// The element's id, or else a path such as `/svg/g[2]/rect[1]`.
    pub fn label(&self, element: ElementId) -> String {
        if let Some(id) = self.unique_id(element) {
            return id.to_owned();
        }

        let mut steps = Vec::new();
        for id in self.ancestry(element) {
            let Element {
                name,
                ordinal,
                parent,
                ..
            } = &self[id];
            steps.push(match parent {
                Some(_) => format!("/{name}[{ordinal}]"),
                None => format!("/{name}"),
            });
        }
        steps.reverse();
        steps.concat()
    }

    /// The element that has an id, or the path that [`Self::label`] gives.
    pub fn by_label(&self, label: &str) -> Option<ElementId> {
        let mut elements = self
            .elements()
            .map(|(id, _)| id)
            .filter(|_| label.starts_with('/'));
        self.by_id(label)
            .or_else(|| elements.find(|&id| self.label(id) == label))
    }

    /// The element's id, unless an earlier element has the same one.
    pub fn unique_id(&self, element: ElementId) -> Option<&str> {
        self[element]
            .attribute("id")
            .filter(|id| self.by_id(id) == Some(element))
    }
}

impl std::ops::Index<ElementId> for Dom {
    type Output = Element;

    fn index(&self, id: ElementId) -> &Element {
        &self.elements[id.index()]
    }
}

impl Element {
    pub fn tag(&self) -> Tag {
        self.tag
    }

    pub fn html_tag(&self) -> HtmlTag {
        let known = self.is_html().then(|| self.name.parse().ok());
        known.flatten().unwrap_or(HtmlTag::Other)
    }

    pub fn is_svg(&self) -> bool {
        self.namespace == Namespace::Svg
    }

    pub fn is_html(&self) -> bool {
        self.namespace == Namespace::Html
    }

    /// Whether the element is an `<a>`, in SVG or in HTML.
    pub fn is_anchor(&self) -> bool {
        self.tag == Tag::A || self.html_tag() == HtmlTag::A
    }

    pub fn is_link(&self) -> bool {
        self.is_anchor() && self.attribute("href").is_some()
    }

    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes
            .iter()
            .find(|(key, _)| **key == *name)
            .map(|(_, value)| &**value)
    }

    /// Whether the element is a `<script>`, in SVG or in HTML.
    pub fn is_script(&self) -> bool {
        self.tag == Tag::Script || self.html_tag() == HtmlTag::Script
    }

    /// The name of the first attribute that has a script to run on an event, such as `onload`.
    pub fn event_handler(&self) -> Option<&str> {
        let mut names = self.attributes.iter().map(|(name, _)| &**name);
        names.find(|name| name.starts_with("on") && (self.is_svg() || self.is_html()))
    }

    pub fn children(&self) -> impl DoubleEndedIterator<Item = ElementId> {
        self.content.iter().filter_map(|content| match content {
            ChildNode::Element(id) => Some(*id),
            ChildNode::Text(_) => None,
        })
    }

    /// The text directly inside the element.
    pub fn text(&self) -> String {
        let parts = self.content.iter().map(|content| match content {
            ChildNode::Text(text) => text.as_str(),
            ChildNode::Element(_) => "",
        });
        parts.collect()
    }

    /// Conditional processing (SVG 2 §5.7), for a reader of English whose one extension is HTML. As
    /// in SVG 2, every feature is present.
    pub fn passes_conditions(&self) -> bool {
        let has_all = |extensions: &str| {
            cfg!(feature = "html") && extensions.split_ascii_whitespace().eq([HTML_NAMESPACE])
        };

        self.attribute("requiredExtensions").is_none_or(has_all) && !self.is_for_other_languages
    }

    /// A copy that has the element's attributes and its place in the tree.
    pub fn without_content(&self) -> Self {
        Self {
            name: self.name.clone(),
            attributes: self.attributes.clone(),
            content: Vec::new(),
            ..*self
        }
    }

    pub fn set_attribute(&mut self, name: &str, value: &str) {
        self.attributes.retain(|(own, _)| **own != *name);
        self.attributes.push((name.into(), value.into()));
    }

    /// Whether this is a basic shape or a path.
    pub fn is_shape(&self) -> bool {
        matches!(
            self.tag(),
            Tag::Path
                | Tag::Rect
                | Tag::Circle
                | Tag::Ellipse
                | Tag::Line
                | Tag::Polyline
                | Tag::Polygon
        )
    }

    /// Whether the element is drawn where it stands, rather than only through a reference.
    pub fn is_rendered(&self) -> bool {
        self.is_shape()
            || matches!(
                self.tag(),
                Tag::G | Tag::A | Tag::Svg | Tag::Switch | Tag::Use | Tag::Text | Tag::Image
            )
            || cfg!(feature = "html") && self.tag() == Tag::ForeignObject
    }
}
