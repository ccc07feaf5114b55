//! The colours that options take and frames give.

use std::str::FromStr;

use crate::base::error::{Error, Result, quote};
use crate::base::syntax;
use crate::css::value;

/// An sRGB colour with straight alpha. It parses from any CSS colour, with or without its `#`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Color([u8; 4]);

impl Color {
    /// Red, green, blue and alpha.
    pub const fn rgba(red: u8, green: u8, blue: u8, alpha: u8) -> Self {
        Self([red, green, blue, alpha])
    }

    /// Red, green, blue and alpha.
    pub const fn to_rgba(self) -> [u8; 4] {
        self.0
    }

    /// Whether the colour's alpha is 255.
    pub fn is_opaque(self) -> bool {
        self.0[3] == u8::MAX
    }

    pub(super) fn to_value(self) -> value::CssColor {
        value::CssColor::new(self.0.map(|channel| f32::from(channel) / 255.0))
    }
}

impl FromStr for Color {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let is_bare_hex = matches!(text.len(), 3 | 4 | 6 | 8)
            && text.bytes().all(|byte| byte.is_ascii_hexdigit());
        let css = if is_bare_hex {
            &format!("#{text}")
        } else {
            text
        };

        let color = match syntax::tokenize(css).as_deref() {
            Some([keyword]) if keyword.is("none") => Some(value::CssColor::TRANSPARENT),
            Some([token]) => value::CssColor::from_token(token),
            _ => None,
        };

        match color {
            Some(color) => Ok(Self(color.to_rgba8())),
            None => Err(Error::argument(format!(
                "{} is not a colour such as white, #fa0 or rgb(0 0 0 / 50%)",
                quote(text)
            ))),
        }
    }
}
