//! Text to tree, with quick-xml.

use std::ops::Range;

use quick_xml::Reader;
use quick_xml::events::{BytesPI, BytesStart, Event as XmlEvent};
use rustc_hash::FxHashMap;

use super::decode::{decode_text, inflate};
use super::dom::{
    ChildNode, Dom, Element, ElementId, HTML_NAMESPACE, Namespace, SheetInstruction, SourceSpan,
};
use super::entities::{Entities, Replacement};
use super::tag::{HtmlTag, Tag};
use crate::base::error::{Error, Position, Result, Warnings, quote, shorten};
use crate::base::limits;

const SVG: &str = "http://www.w3.org/2000/svg";
const XLINK: &str = "http://www.w3.org/1999/xlink";

/// The elements of HTML that never have content (HTML §13.1.2).
const VOID_ELEMENTS: [HtmlTag; 13] = [
    HtmlTag::Area,
    HtmlTag::Base,
    HtmlTag::Br,
    HtmlTag::Col,
    HtmlTag::Embed,
    HtmlTag::Hr,
    HtmlTag::Img,
    HtmlTag::Input,
    HtmlTag::Link,
    HtmlTag::Meta,
    HtmlTag::Source,
    HtmlTag::Track,
    HtmlTag::Wbr,
];

/// Reads a document in any encoding, compressed or not.
pub fn parse(bytes: &[u8], warnings: &mut Warnings) -> Result<Dom> {
    read(&decode_text(&inflate(bytes)?, warnings), warnings)
}

fn read(text: &str, warnings: &mut Warnings) -> Result<Dom> {
    let start = Position { line: 1, column: 1 };
    if text.trim().is_empty() {
        return Err(Error::malformed("the file is empty").at(start));
    }

    let mut builder = TreeBuilder {
        source: text,
        offset: 0,
        position: start,
        dom: Dom::default(),
        open: Vec::new(),
        namespaces: FxHashMap::default(),
        entities: Entities::default(),
        warnings,
    };

    builder
        .read(text, 0)
        .map_err(|error| error.at(builder.position))?;

    if let Some(open) = builder.open.last() {
        let element = &builder.dom[open.id];
        return Err(
            Error::malformed(format!("the file ends before <{}> is closed", element.name))
                .at(element.position),
        );
    }

    if builder.dom.elements.is_empty() {
        return Err(Error::malformed("this is not SVG: there is no <svg> element").at(start));
    }
    Ok(builder.dom)
}

struct TreeBuilder<'a> {
    source: &'a str,
    /// How far into the source `position` is.
    offset: usize,
    position: Position,
    dom: Dom,
    open: Vec<OpenElement>,
    /// The bindings of each prefix, innermost last.
    namespaces: FxHashMap<String, Vec<String>>,
    entities: Entities,
    warnings: &'a mut Warnings,
}

struct OpenElement {
    id: ElementId,
    prefixes: Vec<String>,
    last_child: Option<ElementId>,
    child_names: FxHashMap<Box<str>, u32>,
    /// Whether white space inside it means anything.
    holds_text: bool,
}

impl OpenElement {
    fn adopt(&mut self, id: ElementId, child: &mut Element, dom: &mut Dom) {
        child.parent = Some(self.id);
        dom.elements[self.id.index()]
            .content
            .push(ChildNode::Element(id));

        child.previous_sibling = self.last_child.replace(id);
        if let Some(previous) = child.previous_sibling {
            dom.elements[previous.index()].next_sibling = Some(id);
        }

        let namesakes = self.child_names.entry(child.name.clone()).or_default();
        *namesakes += 1;
        child.ordinal = *namesakes;
    }
}

fn holds_html(element: &Element) -> bool {
    element.is_html() || element.tag() == Tag::ForeignObject
}

fn check_root(root: &Element, full_name: &str) -> Result<()> {
    let cause = match &*root.name {
        "svg" if root.is_svg() => return Ok(()),
        "svg" => format!("the namespace is not {SVG}"),
        _ => format!("the root element is {}", quote(full_name)),
    };
    Err(Error::malformed(format!("this is not SVG: {cause}")))
}

impl TreeBuilder<'_> {
    /// Reads the document, or at a greater depth, the replacement text of an entity.
    fn read(&mut self, text: &str, depth: usize) -> Result<()> {
        let mut reader = Reader::from_str(text);
        let config = reader.config_mut();
        config.allow_dangling_amp = true;

        // End tags are matched here, since people leave `<br>` open as they do in a web page.
        config.check_end_names = false;
        config.allow_unmatched_ends = true;
        let open_outside = self.open.len();

        loop {
            if depth == 0 {
                self.advance(reader.buffer_position());
            }

            let event = reader.read_event().map_err(|fault| {
                if depth == 0 {
                    self.advance(reader.error_position());
                }
                Error::malformed(format!(
                    "this is not well-formed XML: {}",
                    shorten(&fault.to_string(), 200)
                ))
            })?;

            let written = (depth == 0).then(|| self.offset..reader.buffer_position() as usize);
            match event {
                XmlEvent::Start(tag) => {
                    self.open(&tag, written)?;
                    if self
                        .current()
                        .is_some_and(|open| VOID_ELEMENTS.contains(&open.html_tag()))
                    {
                        self.close();
                    }
                }
                XmlEvent::Empty(tag) => {
                    self.open(&tag, written)?;
                    self.close();
                }
                XmlEvent::End(tag) => self.end_tag(tag.name().0, written, open_outside)?,
                XmlEvent::Text(text) => self.text(&text.xml10_content())?,
                XmlEvent::CData(text) => self.text(&text.xml10_content())?,
                XmlEvent::GeneralRef(name) => {
                    match self.entities.replace(&name.into_inner(), depth)? {
                        Replacement::Character(c) => self.text(c.encode_utf8(&mut [0; 4]))?,
                        Replacement::Characters(text) => self.text(text)?,
                        Replacement::Markup(text) => self.read(&text, depth + 1)?,
                        Replacement::External => {
                            let message =
                                "external entities are never read, so this one is left out";
                            self.warnings.add(self.position, message);
                        }
                    }
                }
                XmlEvent::DocType(doctype) => self.entities.declare(&doctype.into_inner()),
                XmlEvent::PI(instruction)
                    if instruction.target() == "xml-stylesheet" && self.open.is_empty() =>
                {
                    self.sheet_instruction(&instruction);
                }
                XmlEvent::PI(_) | XmlEvent::Comment(_) | XmlEvent::Decl(_) => {}
                XmlEvent::Eof => return Ok(()),
            }

            // What follows the root, such as padding or a log line, cannot change the picture.
            if self.open.is_empty() && !self.dom.elements.is_empty() {
                return Ok(());
            }
        }
    }

    /// The innermost element that is open.
    fn current(&self) -> Option<&Element> {
        self.open.last().map(|open| &self.dom[open.id])
    }

    /// An entity cannot close the elements that are open outside it.
    fn end_tag(
        &mut self,
        full_name: &str,
        written: Option<Range<usize>>,
        open_outside: usize,
    ) -> Result<()> {
        let name = full_name.rsplit(':').next().unwrap_or_default();
        let tag = |name: &str| quote(&format!("</{name}>"));

        let cause = match self.current().filter(|_| self.open.len() > open_outside) {
            Some(open) if *open.name == *name => {
                let id = self.open[self.open.len() - 1].id;
                if let Some((span, tag)) = self.dom.elements[id.index()].span.as_mut().zip(written)
                {
                    (span.content_end, span.end) = (tag.start, tag.end);
                }
                self.close();
                return Ok(());
            }
            // It was closed at its start tag.
            Some(open)
                if holds_html(open)
                    && name.parse().is_ok_and(|tag| VOID_ELEMENTS.contains(&tag)) =>
            {
                return Ok(());
            }
            Some(open) => format!(
                "expected {}, but {} was found",
                tag(&open.name),
                tag(full_name)
            ),
            None => format!("{} closes nothing", tag(full_name)),
        };
        Err(Error::malformed(format!(
            "this is not well-formed XML: {cause}"
        )))
    }

    fn sheet_instruction(&mut self, instruction: &BytesPI) {
        let mut pseudo_attributes = Vec::new();
        for attribute in instruction.attributes().flatten() {
            let mut value = String::new();
            if self
                .entities
                .expand_attribute(&attribute.value, 0, &mut value)
                .is_ok()
            {
                pseudo_attributes.push((attribute.key.0.into(), value.into()));
            }
        }

        self.dom.sheet_instructions.push(SheetInstruction {
            pseudo_attributes,
            position: self.position,
        });
    }

    fn advance(&mut self, offset: u64) {
        let bytes = self.source.as_bytes();
        let offset = (offset as usize).clamp(self.offset, bytes.len());
        for (index, &byte) in bytes[self.offset..offset].iter().enumerate() {
            if byte == b'\n' || byte == b'\r' && bytes.get(self.offset + index + 1) != Some(&b'\n')
            {
                self.position = Position {
                    line: self.position.line + 1,
                    column: 1,
                };
            } else if !is_continuation(byte) {
                self.position.column += 1;
            }
        }
        self.offset = offset;
    }

    fn text(&mut self, text: &str) -> Result<()> {
        let blank = || {
            text.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}')
                .is_empty()
        };

        let Some(open) = self.open.last() else {
            return if blank() {
                Ok(())
            } else {
                Err(Error::malformed(format!(
                    "this is not SVG: it starts with {}",
                    quote(text)
                )))
            };
        };

        let content = &mut self.dom.elements[open.id.index()].content;
        match content.last_mut() {
            Some(ChildNode::Text(earlier)) => earlier.push_str(text),
            _ if open.holds_text || !blank() => content.push(ChildNode::Text(text.to_owned())),
            _ => {}
        }
        Ok(())
    }

    fn open(&mut self, tag: &BytesStart, written: Option<Range<usize>>) -> Result<()> {
        limits::NESTING.check(self.open.len() + 1)?;
        limits::ELEMENTS.check(self.dom.len() + 1)?;
        let (attributes, prefixes) = self.attributes(tag)?;
        let full_name = tag.name().0;
        let (prefix, name) = full_name.split_once(':').unwrap_or(("", full_name));
        let id = ElementId(self.dom.len() as u32);
        let namespace = self.namespace_of_element(prefix, name);
        let mut element = Element {
            name: name.into(),
            namespace,
            tag: namespace.tag_of(name),
            pseudo: None,
            is_for_other_languages: false,
            attributes,
            file: ElementId::ROOT,
            parent: None,
            previous_sibling: None,
            next_sibling: None,
            ordinal: 1,
            content: Vec::new(),
            position: self.position,
            span: written.map(|Range { start, end }| SourceSpan {
                start,
                content_start: end,
                content_end: end,
                end,
            }),
        };

        let mut holds_text = matches!(name, "text" | "style") || holds_html(&element);
        match self.open.last_mut() {
            Some(parent) => {
                holds_text |= parent.holds_text && element.tag() != Tag::Svg;
                parent.adopt(id, &mut element, &mut self.dom);
            }
            None => check_root(&element, full_name)?,
        }

        if let Some(name) = element.attribute("id") {
            let ids = self.dom.ids.entry(ElementId::ROOT).or_default();
            ids.entry(name.into()).or_insert(id);
        }
        self.dom.elements.push(element);
        self.open.push(OpenElement {
            id,
            prefixes,
            last_child: None,
            child_names: FxHashMap::default(),
            holds_text,
        });
        Ok(())
    }

    fn close(&mut self) {
        for prefix in self
            .open
            .pop()
            .map(|open| open.prefixes)
            .unwrap_or_default()
        {
            self.namespaces.get_mut(&prefix).and_then(Vec::pop);
        }
    }

    /// Markup copied from a web page has no namespace, or a prefix that it never declares.
    fn namespace_of_element(&self, prefix: &str, name: &str) -> Namespace {
        let Some(url) = self.namespace(prefix) else {
            return match prefix {
                "" if name != "svg" && self.current().is_some_and(holds_html) => Namespace::Html,
                "" | "svg" => Namespace::Svg,
                _ => Namespace::Other,
            };
        };

        match url.replacen("https:", "http:", 1).trim_end_matches('/') {
            SVG => Namespace::Svg,
            HTML_NAMESPACE => Namespace::Html,
            _ => Namespace::Other,
        }
    }

    fn namespace(&self, prefix: &str) -> Option<&str> {
        self.namespaces.get(prefix)?.last().map(String::as_str)
    }

    /// The attributes of a tag, and the prefixes that it binds.
    fn attributes(&mut self, tag: &BytesStart) -> Result<(Attributes, Vec<String>)> {
        let mut attributes: Attributes = Vec::new();
        let mut prefixes = Vec::new();
        for attribute in tag.attributes() {
            let attribute = attribute.map_err(|fault| {
                let cause = fault.to_string();
                let cause = cause
                    .split_once(": ")
                    .map_or(cause.as_str(), |(_, cause)| cause);
                Error::malformed(format!(
                    "an attribute of {} is not well-formed: {cause}",
                    quote(tag.name().0)
                ))
            })?;

            let mut value = String::with_capacity(attribute.value.len());
            self.entities
                .expand_attribute(&attribute.value, 0, &mut value)?;

            match attribute
                .key
                .0
                .split_once(':')
                .unwrap_or((attribute.key.0, ""))
            {
                ("xmlns", prefix) => {
                    self.namespaces
                        .entry(prefix.to_owned())
                        .or_default()
                        .push(value);
                    prefixes.push(prefix.to_owned());
                }
                _ => attributes.push((attribute.key.0.into(), value.into())),
            }
        }

        let has_plain_href = attributes.iter().any(|(name, _)| &**name == "href");
        for (name, _) in &mut attributes {
            if let Some((prefix, local)) = name.split_once(':')
                && self
                    .namespace(prefix)
                    .map_or(prefix == "xlink", |namespace| namespace == XLINK)
            {
                *name = if local == "href" && !has_plain_href {
                    local.into()
                } else {
                    format!("xlink:{local}").into()
                };
            }
        }
        Ok((attributes, prefixes))
    }
}

/// Whether a byte of UTF-8 is other than the first of its character.
fn is_continuation(byte: u8) -> bool {
    byte & 0xc0 == 0x80
}

type Attributes = Vec<(Box<str>, Box<str>)>;
