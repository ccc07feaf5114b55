//! Makes a document one that works in an `<img>`: with no scripts, and with no other files.

use std::path::Path;

use cssparser::{ParseError, Parser, Token};
use percent_encoding::{NON_ALPHANUMERIC, percent_encode};

use super::editor::SourceEditor;
use super::outlines::is_script_url;
use crate::base::error::Warnings;
use crate::base::limits;
use crate::base::markup::{data_url, escape};
use crate::base::syntax::joined;
use crate::document::{Dom, ElementId, HtmlTag, Links, Tag, decode_style_sheet, inflate};
use crate::load::assets::Bitmap;

pub fn remove_scripts(editor: &mut SourceEditor, dom: &Dom, warnings: &mut Warnings) {
    for (id, element) in dom
        .elements()
        .filter(|(id, _)| dom[*id].file == ElementId::ROOT)
    {
        let mut has_script = element.is_script();
        if has_script {
            editor.replace(id, String::new());
        }

        for (name, value) in &element.attributes {
            let is_handler = name.starts_with("on") && (element.is_svg() || element.is_html());
            if is_handler || &**name == "href" && is_script_url(value) {
                editor.remove_attribute(id, name);
                has_script = true;
            }
        }

        if has_script {
            let message = "svgplay does not run this script, nor does an <img>, so it is left out";
            warnings.add(element.position, message);
        }
    }
}

/// Markup that was copied from a web page lacks these, and browsers then show it as text.
pub fn declare_namespaces(editor: &mut SourceEditor) {
    let source = editor.source();
    let root = editor
        .span(ElementId::ROOT)
        .map_or("", |span| &source[span.start..]);

    let needs_default = !root.starts_with("<svg:") || editor.is_changed();
    if needs_default && !editor.has_written(ElementId::ROOT, "xmlns") {
        editor.set_attribute(ElementId::ROOT, "xmlns", "http://www.w3.org/2000/svg");
    }
    if root.contains(" xlink:") && !root.contains("xmlns:xlink") {
        editor.set_attribute(
            ElementId::ROOT,
            "xmlns:xlink",
            "http://www.w3.org/1999/xlink",
        );
    }
}

/// Puts the images, fonts and style sheets that can be read into `data:` URLs.
pub fn embed_links(editor: &mut SourceEditor, dom: &Dom, links: &Links) {
    let embedder = LinkEmbedder { links };

    for (id, element) in dom
        .elements()
        .filter(|(id, _)| dom[*id].file == ElementId::ROOT)
    {
        let name = match (element.tag(), element.html_tag()) {
            (Tag::Image | Tag::FeImage, _) | (_, HtmlTag::Link) => "href",
            (_, HtmlTag::Img) => "src",
            _ => "",
        };
        let url = editor
            .attribute(id, name)
            .filter(|url| !dom.is_element_url(url));
        if let Some(embedded) = url.and_then(|url| embedder.url(url, None, 0)) {
            editor.set_attribute(id, name, embedded);
        }

        if element
            .attribute("attributeName")
            .is_some_and(|name| name.trim().ends_with("href"))
        {
            embed_animated_links(editor, dom, id, &embedder);
        }

        let style = editor.attribute(id, "style").unwrap_or_default();
        if let Some(embedded) = embedder.css(style, None, 0) {
            editor.set_attribute(id, "style", embedded);
        }
        if &*element.name == "style"
            && let Some(embedded) = embedder.css(&element.text(), None, 0)
        {
            editor.write_text(id, &|_| String::new());
            editor.append(id, &escape(&embedded));
        }
    }
    embed_instructions(editor, dom, &embedder);
}

/// A semicolon parts the values of an animation, so these URLs cannot have the one of `;base64`.
fn embed_animated_links(
    editor: &mut SourceEditor,
    dom: &Dom,
    animation: ElementId,
    embedder: &LinkEmbedder,
) {
    let escaped = |url: &str| {
        let embedded = embedder
            .url(url, None, 0)
            .filter(|_| !dom.is_element_url(url))?;
        let (mime_type, _) = embedded.split_once(';')?;
        let bytes = embedder.links.fetch(&embedded, None).ok()?.bytes;
        Some(format!(
            "{mime_type},{}",
            percent_encode(&bytes, NON_ALPHANUMERIC)
        ))
    };

    for name in ["from", "to", "values"] {
        let written = dom[animation].attribute(name).unwrap_or_default();
        let urls = written
            .split(';')
            .map(|url| escaped(url).unwrap_or(url.to_owned()));
        let embedded = joined(urls, ";");
        if embedded != written {
            editor.set_attribute(animation, name, embedded);
        }
    }
}

fn embed_instructions(editor: &mut SourceEditor, dom: &Dom, embedder: &LinkEmbedder) {
    let root_start = editor.span(ElementId::ROOT).map_or(0, |span| span.start);
    let prolog = &editor.source()[..root_start];

    let mut searched = 0;
    for url in dom
        .sheet_instructions
        .iter()
        .filter_map(|it| it.attribute("href"))
    {
        if let Some(embedded) = embedder.url(url, None, 0)
            && let Some(start) = prolog[searched..].find(url).map(|at| searched + at)
        {
            searched = start + url.len();
            editor.splice(start..searched, embedded);
        }
    }
}

struct LinkEmbedder<'a> {
    links: &'a Links,
}

impl LinkEmbedder<'_> {
    /// `None` for what needs no file, or cannot be read. It stands in a file in a folder.
    fn url(&self, url: &str, folder: Option<&Path>, depth: usize) -> Option<String> {
        let (file, fragment) = url
            .trim()
            .split_at(url.trim().find('#').unwrap_or(url.trim().len()));
        if file.is_empty() || file.starts_with("data:") || !limits::CSS_NESTING.allows(depth) {
            return None;
        }
        let linked = self.links.fetch(file, folder).ok()?;
        let bytes = &linked.bytes;

        let extension = file
            .split('?')
            .next()
            .and_then(|path| path.rsplit('.').next());
        Some(
            match (
                Bitmap::format_of(bytes),
                extension.unwrap_or_default().to_lowercase().as_str(),
            ) {
                (Some(format), _) => data_url(format.to_mime_type(), bytes),
                (None, "svg" | "svgz") => {
                    data_url("image/svg+xml", &inflate(bytes).ok()?) + fragment
                }
                (None, "css") => {
                    let css = decode_style_sheet(bytes, None, None);
                    let embedded = self.css(&css, linked.folder.as_deref(), depth + 1);
                    data_url(
                        "text/css;charset=utf-8",
                        embedded.as_deref().unwrap_or(&css).as_bytes(),
                    )
                }
                // Browsers tell a font by its bytes.
                (None, _) => data_url("application/octet-stream", bytes),
            },
        )
    }

    /// `None` if nothing in it changes.
    fn css(&self, css: &str, folder: Option<&Path>, depth: usize) -> Option<String> {
        let mut urls = Vec::new();
        find_urls(&mut Parser::new(css), false, 0, &mut urls);

        let mut result = String::new();
        let mut copied = 0;
        for (range, url, is_whole) in urls {
            if let Some(embedded) = self.url(&url, folder, depth) {
                result += &css[copied..range.start];
                result += &match is_whole {
                    true => format!("url({embedded})"),
                    false => format!("\"{embedded}\""),
                };
                copied = range.end;
            }
        }
        (copied > 0).then(|| result + &css[copied..])
    }
}

/// Where a URL is, what it is, and whether that is a whole `url()` rather than a string.
type WrittenUrl = (std::ops::Range<usize>, String, bool);

fn find_urls(parser: &mut Parser, mut expects_url: bool, depth: usize, into: &mut Vec<WrittenUrl>) {
    loop {
        parser.skip_whitespace();
        let start = parser.position().byte_index();
        let Ok(token) = parser.next().cloned() else {
            return;
        };
        let range = start..parser.position().byte_index();

        match &token {
            Token::UnquotedUrl(url) => into.push((range, url.to_string(), true)),
            Token::QuotedString(url) if expects_url => into.push((range, url.to_string(), false)),
            Token::Function(_) | Token::CurlyBracketBlock if limits::CSS_NESTING.allows(depth) => {
                let is_url =
                    matches!(&token, Token::Function(name) if name.eq_ignore_ascii_case("url"));
                let _ = parser.parse_nested_block(|inner| {
                    find_urls(inner, is_url, depth + 1, into);
                    Ok::<_, ParseError<()>>(())
                });
            }
            _ => {}
        }
        expects_url =
            matches!(&token, Token::AtKeyword(name) if name.eq_ignore_ascii_case("import"));
    }
}
