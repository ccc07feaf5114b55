//! Changes some elements of a source, and keeps every other byte of it.

use std::collections::BTreeMap;
use std::ops::Range;

use quick_xml::events::attributes::Attributes;

use crate::base::markup::{attribute, escape};
use crate::css::style::RawDeclaration;
use crate::document::{ChildNode, Dom, ElementId, SourceSpan};

pub struct SourceEditor<'a> {
    source: &'a str,
    dom: &'a Dom,
    changes: BTreeMap<ElementId, ElementChange>,
    /// Those that are not of one element's tags.
    splices: Vec<Splice>,
}

type Splice = (Range<usize>, String);

#[derive(Default)]
struct ElementChange {
    name: Option<&'static str>,
    /// By the name that the tree has. `None` removes one.
    attributes: BTreeMap<String, Option<String>>,
    appended: String,
    /// What takes the place of the whole element.
    replacement: Option<String>,
    /// Whether its tags go, and its content stays.
    is_unwrapped: bool,
}

impl<'a> SourceEditor<'a> {
    pub fn new(source: &'a str, dom: &'a Dom) -> Self {
        Self {
            source,
            dom,
            changes: BTreeMap::new(),
            splices: Vec::new(),
        }
    }

    /// `None` for an element that is in another file, or comes from an entity. It cannot be changed.
    pub fn span(&self, element: ElementId) -> Option<SourceSpan> {
        let element = &self.dom[element];
        element.span.filter(|_| element.file == ElementId::ROOT)
    }

    pub fn source(&self) -> &'a str {
        self.source
    }

    pub fn is_changed(&self) -> bool {
        !self.changes.is_empty() || !self.splices.is_empty()
    }

    fn change(&mut self, element: ElementId) -> &mut ElementChange {
        self.changes.entry(element).or_default()
    }

    pub fn rename(&mut self, element: ElementId, name: &'static str) {
        self.change(element).name = Some(name);
    }

    /// As it is with the changes so far.
    pub fn attribute(&self, element: ElementId, name: &str) -> Option<&str> {
        let changes = self.changes.get(&element);
        match changes.and_then(|change| change.attributes.get(name)) {
            Some(changed) => changed.as_deref(),
            None => self.dom[element].attribute(name),
        }
    }

    pub fn set_attribute(&mut self, element: ElementId, name: &str, value: impl Into<String>) {
        let attributes = &mut self.change(element).attributes;
        attributes.insert(name.into(), Some(value.into()));
    }

    pub fn remove_attribute(&mut self, element: ElementId, name: &str) {
        if self.attribute(element, name).is_some() {
            self.change(element).attributes.insert(name.into(), None);
        }
    }

    /// Takes a property out of the `style` attribute, and perhaps gives it another value there.
    pub fn set_declaration(&mut self, element: ElementId, property: &str, value: Option<&str>) {
        let style = self.attribute(element, "style").unwrap_or_default();
        let mut declarations = RawDeclaration::parse_list(&mut cssparser::Parser::new(style));
        let count = declarations.len();

        declarations.retain(|it| {
            !it.name
                .trim_start_matches("-webkit-")
                .eq_ignore_ascii_case(property)
        });
        if declarations.len() == count && value.is_none() {
            return;
        }
        declarations.extend(value.map(|value| RawDeclaration::new(property, value)));

        let written = declarations
            .iter()
            .map(|it| format!("{}:{}", it.name, it.text));
        match written.collect::<Vec<_>>().join(";") {
            style if style.is_empty() => self.remove_attribute(element, "style"),
            style => self.set_attribute(element, "style", style),
        }
    }

    /// Adds markup after an element's last child.
    pub fn append(&mut self, element: ElementId, markup: &str) {
        self.change(element).appended += markup;
    }

    pub fn replace(&mut self, element: ElementId, markup: String) {
        self.change(element).replacement = Some(markup);
    }

    pub fn unwrap(&mut self, element: ElementId) {
        self.change(element).is_unwrapped = true;
    }

    /// Adds markup before an element and after it.
    pub fn surround(&mut self, element: ElementId, before: String, after: String) {
        if let Some(span) = self.span(element) {
            self.splice(span.start..span.start, before);
            self.splice(span.end..span.end, after);
        }
    }

    /// Has the text that is directly in an element be what the tree has, changed in some way.
    pub fn write_text(&mut self, element: ElementId, change: &dyn Fn(&str) -> String) {
        let Some(span) = self.span(element) else {
            return;
        };

        let mut start = span.content_start;
        let mut text = String::new();
        for child in &self.dom[element].content {
            match child {
                ChildNode::Text(part) => text += &escape(&change(part)),
                ChildNode::Element(child) if let Some(inner) = self.span(*child) => {
                    self.splice(start..inner.start, std::mem::take(&mut text));
                    start = inner.end;
                }
                ChildNode::Element(_) => {}
            }
        }
        self.splice(start..span.content_end, String::new());
        self.append(element, &text);
    }

    pub fn splice(&mut self, range: Range<usize>, text: String) {
        self.splices.push((range, text));
    }

    /// Whether an element's start tag has an attribute, which may be one that declares a namespace.
    pub fn has_written(&self, element: ElementId, name: &str) -> bool {
        let mut written = self
            .span(element)
            .into_iter()
            .flat_map(|span| self.written(span));
        written.any(|(own, _)| own == name)
    }

    pub fn finish(mut self) -> String {
        for (element, change) in std::mem::take(&mut self.changes) {
            if let Some(span) = self.span(element) {
                self.splice_change(span, change);
            }
        }
        self.splices
            .sort_by_key(|(range, _)| (range.start, range.end));

        let mut result = String::with_capacity(self.source.len());
        let mut copied = 0;
        for (range, text) in &self.splices {
            // It may be inside an element that has been replaced.
            if range.start >= copied {
                result += &self.source[copied..range.start];
                result += text;
                copied = range.end;
            }
        }
        result + &self.source[copied..]
    }

    fn splice_change(&mut self, span: SourceSpan, mut change: ElementChange) {
        let end_tag = span.content_end..span.end;
        if let Some(markup) = change.replacement {
            return self.splice(span.start..span.end, markup);
        }
        if change.is_unwrapped {
            self.splice(span.start..span.content_start, String::new());
            return self.splice(end_tag, String::new());
        }

        let written_name = self.name_in(span);
        let name = match (change.name, written_name.split_once(':')) {
            (Some(name), Some((prefix, _))) => format!("{prefix}:{name}"),
            (Some(name), None) => name.to_owned(),
            (None, _) => written_name.to_owned(),
        };
        let mut tag = format!("<{name}");
        let mut copied = span.start + 1 + written_name.len();

        for (written, end) in self.written(span) {
            let in_tree = if written.ends_with(":href") {
                "href"
            } else {
                written
            };
            match change.attributes.remove(in_tree) {
                Some(Some(value)) => attribute(&mut tag, written, value),
                Some(None) => {}
                None => tag += &self.source[copied..end],
            }
            copied = end;
        }
        for (name, value) in &change.attributes {
            value
                .iter()
                .for_each(|value| attribute(&mut tag, name, value));
        }

        if !end_tag.is_empty() {
            tag += &self.source[copied..span.content_start];
            self.splice(end_tag, format!("{}</{name}>", change.appended));
        } else if change.appended.is_empty() {
            tag += &self.source[copied..span.content_start];
        } else {
            tag += &format!(">{}</{name}>", change.appended);
        }
        self.splice(span.start..span.content_start, tag);
    }

    /// With any prefix.
    fn name_in(&self, span: SourceSpan) -> &'a str {
        let tag = &self.source[span.start + 1..span.content_start];
        let mut parts = tag.split(|c: char| c.is_ascii_whitespace() || c == '/' || c == '>');
        parts.next().unwrap_or_default()
    }

    /// The name of each attribute as it is written, and where in the source its value ends.
    fn written(&self, span: SourceSpan) -> Vec<(&'a str, usize)> {
        let tag = &self.source[span.start + 1..span.content_start];
        let attributes =
            Attributes::new(tag.trim_end_matches(['/', '>']), self.name_in(span).len());

        // The parser lends a value straight from the source, and a quotation mark follows it.
        let end_of =
            |value: &str| value.as_ptr().addr() - self.source.as_ptr().addr() + value.len() + 1;
        attributes
            .flatten()
            .map(|it| (it.key.0, end_of(&it.value)))
            .collect()
    }
}
