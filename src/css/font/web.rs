//! `@font-face`: fonts that a document brings with it (CSS Fonts 4 §4).

use std::path::PathBuf;
use std::sync::Arc;

use cssparser::{Parser, UnicodeRange};
use rustc_hash::FxHashMap;

use super::description::{family_name, stretch_percentage};
use super::face::Face;
use super::file::{self, FontError};
use super::library::FontLibrary;
use super::matching::{AxisRange, FaceCapabilities};
use crate::base::error::{Position, Warnings, quote};
use crate::base::syntax::{Token, by_commas, tokenize};
use crate::document::Links;

#[derive(Debug)]
pub struct FontFaceRule {
    pub descriptors: FxHashMap<String, String>,
    /// The folder of the linked sheet that it is in.
    pub folder: Option<PathBuf>,
    pub position: Position,
}

/// A face is matched by what its rule says of it, not by what its file says.
pub struct WebFace {
    pub face: Arc<Face>,
    pub capabilities: FaceCapabilities,
    pub adjustments: FaceAdjustments,
}

/// The descriptors that change how a face is used once it is chosen.
#[derive(Clone, Default)]
pub struct FaceAdjustments {
    /// `unicode-range`. With none, the face is for every character.
    pub ranges: Vec<UnicodeRange>,
    /// Whether the rule limits the axes of a variable font to its own weight and width.
    pub limits_weight: bool,
    pub limits_stretch: bool,
    pub size: Option<f64>,
    pub ascent: Option<f64>,
    pub descent: Option<f64>,
    pub line_gap: Option<f64>,
    /// The texts of `font-feature-settings` and `font-variation-settings`.
    pub features: String,
    pub variations: String,
}

/// By family, in lower case. Later rules come first, because they win.
pub fn load(
    rules: &[FontFaceRule],
    library: &FontLibrary,
    links: &Links,
    warnings: &mut Warnings,
) -> FxHashMap<String, Vec<WebFace>> {
    let mut families: FxHashMap<String, Vec<WebFace>> = FxHashMap::default();
    for rule in rules.iter().rev() {
        let Some(family) = family_name(&rule.tokens("font-family")) else {
            continue;
        };

        match rule.first_usable_source(library, links) {
            Ok(Some(face)) => families
                .entry(family)
                .or_default()
                .push(rule.describe(face)),
            Ok(None) => {}
            Err(reason) => {
                let name = quote(rule.text("font-family").trim_matches(['"', '\'']));
                warnings.add(
                    rule.position,
                    format!("the font {name} is replaced: {reason}"),
                );
            }
        }
    }
    families
}

impl FontFaceRule {
    fn text(&self, descriptor: &str) -> &str {
        self.descriptors.get(descriptor).map_or("", String::as_str)
    }

    fn tokens(&self, descriptor: &str) -> Vec<Token> {
        tokenize(self.text(descriptor)).unwrap_or_default()
    }

    /// §4.3. `None` if there are only local fonts, and none is installed. If no URL is usable, the
    /// error is that of the last.
    fn first_usable_source(
        &self,
        library: &FontLibrary,
        links: &Links,
    ) -> Result<Option<Arc<Face>>, FontError> {
        let mut outcome = Ok(None);
        for source in by_commas(&self.tokens("src")).filter_map(<[Token]>::first) {
            if let Token::Url(url) = source {
                outcome = self.load_face(url, links).map(Some);
            } else if let Some(name) = source.call("local").and_then(family_name)
                && let Some(face) = library.installed().find_by_face_name(&name)
            {
                outcome = Ok(Some(face));
            }

            if let Ok(Some(_)) = outcome {
                break;
            }
        }
        outcome
    }

    fn load_face(&self, url: &str, links: &Links) -> Result<Arc<Face>, FontError> {
        let packed = links.fetch(url, self.folder.as_deref())?.bytes;
        let packed_length = packed.len();
        let font = file::unpack(packed)?;
        links.count_bytes(font.len().saturating_sub(packed_length));

        Face::new(Arc::new(font), 0).ok_or_else(|| file::NOT_A_FONT.into())
    }

    fn describe(&self, face: Arc<Face>) -> WebFace {
        let weight = self.range("font-weight", |token| match token {
            _ if token.is("normal") => Some(400.0),
            _ if token.is("bold") => Some(700.0),
            _ => token.number(),
        });
        let stretch = self.range("font-stretch", stretch_percentage);
        let style = self.tokens("font-style");

        let capabilities = FaceCapabilities {
            weight: weight.unwrap_or(AxisRange::only(400)),
            stretch: stretch.unwrap_or(AxisRange::only(100)),
            is_slanted: style
                .first()
                .is_some_and(|word| word.is_one_of(&["italic", "oblique"])),
        };

        let ranges = Parser::new(self.text("unicode-range")).parse_comma_separated(|input| {
            UnicodeRange::parse(input).map_err(cssparser::ParseError::<()>::from)
        });
        let adjustments = FaceAdjustments {
            ranges: ranges.unwrap_or_default(),
            limits_weight: weight.is_some(),
            limits_stretch: stretch.is_some(),
            size: self.percentage("size-adjust"),
            ascent: self.percentage("ascent-override"),
            descent: self.percentage("descent-override"),
            line_gap: self.percentage("line-gap-override"),
            features: self.text("font-feature-settings").to_owned(),
            variations: self.text("font-variation-settings").to_owned(),
        };

        WebFace {
            face,
            capabilities,
            adjustments,
        }
    }

    /// A descriptor of one value, or of the two ends of a range (§4.4).
    fn range(&self, descriptor: &str, read: impl Fn(&Token) -> Option<f64>) -> Option<AxisRange> {
        match &self.tokens(descriptor)[..] {
            [one] => Some(AxisRange::only(read(one)? as u16)),
            [a, b] => Some(AxisRange::between(read(a)? as u16, read(b)? as u16)),
            _ => None,
        }
    }

    fn percentage(&self, descriptor: &str) -> Option<f64> {
        match self.tokens(descriptor)[..] {
            [Token::Percent(percentage @ 0.0..)] => Some(percentage / 100.0),
            _ => None,
        }
    }
}
