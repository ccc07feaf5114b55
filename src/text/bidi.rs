//! `direction` and `unicode-bidi`, as the control characters that they stand for (CSS Writing Modes
//! 4 §2.4.2).

use crate::css::style::Style;
use crate::css::value::{Attr, Keyword};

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

        let (open, close) = match (style.keyword(Attr::UnicodeBidi), is_rtl(style)) {
            (Keyword::Embed, false) => ("\u{202a}", POP),
            (Keyword::Embed, true) => ("\u{202b}", POP),
            (Keyword::BidiOverride, false) => ("\u{202d}", POP),
            (Keyword::BidiOverride, true) => ("\u{202e}", POP),
            (Keyword::Isolate, false) => ("\u{2066}", POP_ISOLATE),
            (Keyword::Isolate, true) => ("\u{2067}", POP_ISOLATE),
            (Keyword::IsolateOverride, false) => ("\u{2068}\u{202d}", POP_BOTH),
            (Keyword::IsolateOverride, true) => ("\u{2068}\u{202e}", POP_BOTH),
            (Keyword::Plaintext, _) => ("\u{2068}", POP_ISOLATE),
            _ => ("", ""),
        };
        Self { open, close }
    }

    /// A block is a paragraph of its own, so only an override does anything to it.
    #[cfg(feature = "html")]
    pub fn of_block(style: &Style) -> Self {
        if matches!(
            style.keyword(Attr::UnicodeBidi),
            Keyword::BidiOverride | Keyword::IsolateOverride
        ) {
            Self::of(style)
        } else {
            Self::default()
        }
    }
}

pub fn is_rtl(style: &Style) -> bool {
    style.is(Attr::Direction, Keyword::Rtl)
}
