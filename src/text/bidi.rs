//! `direction` and `unicode-bidi`, as the control characters that they stand for (CSS Writing Modes
//! 4 §2.4.2).

use crate::style::Style;
use crate::value::Attr;

/// What goes before an element's text, and what goes after it.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct BidiControls {
    pub open: &'static str,
    pub close: &'static str,
}

impl BidiControls {
    pub fn of(style: &Style) -> Self {
        const POP: &str = "\u{202c}";
        const POP_ISOLATE: &str = "\u{2069}";
        const POP_BOTH: &str = "\u{202c}\u{2069}";

        let (open, close) = match (style.text(Attr::UnicodeBidi), is_rtl(style)) {
            ("embed", false) => ("\u{202a}", POP),
            ("embed", true) => ("\u{202b}", POP),
            ("bidi-override", false) => ("\u{202d}", POP),
            ("bidi-override", true) => ("\u{202e}", POP),
            ("isolate", false) => ("\u{2066}", POP_ISOLATE),
            ("isolate", true) => ("\u{2067}", POP_ISOLATE),
            ("isolate-override", false) => ("\u{2068}\u{202d}", POP_BOTH),
            ("isolate-override", true) => ("\u{2068}\u{202e}", POP_BOTH),
            ("plaintext", _) => ("\u{2068}", POP_ISOLATE),
            _ => ("", ""),
        };
        Self { open, close }
    }

    /// A block is a paragraph of its own, so only an override does anything to it.
    #[cfg(feature = "html")]
    pub fn of_block(style: &Style) -> Self {
        if style.text(Attr::UnicodeBidi).ends_with("override") {
            Self::of(style)
        } else {
            Self::default()
        }
    }
}

pub fn is_rtl(style: &Style) -> bool {
    style.is(Attr::Direction, "rtl")
}
