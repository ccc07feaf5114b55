//! The path of an output, with its placeholders.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use crate::base::files::Destination;

const NAME_PLACEHOLDER: &str = "{name}";
/// A frame's number has no more digits than this.
const MAX_WIDTH: usize = 20;

/// An output path, in which `%d` or `%04d` stands for the frame's number.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum PathPattern {
    Fixed(Destination),
    Numbered {
        before: OsString,
        width: usize,
        after: OsString,
    },
}

enum Part<'a> {
    Text(&'a str),
    Name,
    /// The placeholder as it was written, and the width that it pads to.
    Number(&'a str, usize),
}

impl PathPattern {
    /// `{name}` stands for `name`, and `%%` for `%`. If the frames are `numbered`, the last `%d` is
    /// the number. Any other `%` is itself, and nothing in `name` is a placeholder.
    pub fn new(path: &Path, name: &OsStr, numbered: bool) -> Self {
        let Some(text) = path.to_str() else {
            return Self::Fixed(Destination::Path(path.to_owned()));
        };
        let parts = split(text);

        if numbered {
            for (index, part) in parts.iter().enumerate().rev() {
                if let Part::Number(_, width) = *part {
                    let before = join(&parts[..index], name);
                    let after = join(&parts[index + 1..], name);
                    return Self::Numbered {
                        before,
                        width,
                        after,
                    };
                }
            }
        }
        Self::Fixed(Destination::Path(join(&parts, name).into()))
    }

    pub fn is_numbered(&self) -> bool {
        matches!(self, Self::Numbered { .. })
    }

    /// The path as a user would write it, with its number still a placeholder.
    pub fn to_path(&self) -> PathBuf {
        match self {
            Self::Fixed(Destination::StandardOutput) => "-".into(),
            Self::Fixed(Destination::Path(path)) => path.clone(),
            Self::Numbered {
                before,
                width,
                after,
            } => {
                let mut path = before.clone();
                path.push(if *width == 0 {
                    "%d".to_owned()
                } else {
                    format!("%0{width}d")
                });
                path.push(after);
                path.into()
            }
        }
    }

    pub fn destination(&self, number: u64) -> Destination {
        match self {
            Self::Fixed(destination) => destination.clone(),
            Self::Numbered {
                before,
                width,
                after,
            } => {
                let mut path = before.clone();
                path.push(format!("{number:0width$}"));
                path.push(after);
                Destination::Path(path.into())
            }
        }
    }
}

fn split(mut text: &str) -> Vec<Part<'_>> {
    let mut parts = Vec::new();
    while let Some(first) = text.chars().next() {
        let (part, length) = if text.starts_with("%%") {
            (Part::Text("%"), 2)
        } else if text.starts_with(NAME_PLACEHOLDER) {
            (Part::Name, NAME_PLACEHOLDER.len())
        } else if let Some((length, width)) = number_placeholder(text) {
            (Part::Number(&text[..length], width), length)
        } else {
            (Part::Text(&text[..first.len_utf8()]), first.len_utf8())
        };

        parts.push(part);
        text = &text[length..];
    }
    parts
}

/// The length and the width of the `%d` or `%0Nd` that some text starts with.
fn number_placeholder(text: &str) -> Option<(usize, usize)> {
    let (digits, _) = text.strip_prefix('%')?.split_once('d')?;
    let width = match digits {
        "" => 0,
        _ => digits.strip_prefix('0')?.parse().ok()?,
    };
    (width <= MAX_WIDTH).then_some(("%d".len() + digits.len(), width))
}

fn join(parts: &[Part], name: &OsStr) -> OsString {
    let mut path = OsString::new();
    for part in parts {
        match part {
            Part::Text(text) | Part::Number(text, _) => path.push(text),
            Part::Name => path.push(name),
        }
    }
    path
}

#[cfg(test)]
mod tests {
    use super::*;

    fn seventh(pattern: &str) -> String {
        let pattern = PathPattern::new(Path::new(pattern), OsStr::new("50%d%%"), true);
        pattern.destination(7).name().display().to_string()
    }

    #[test]
    fn only_the_last_placeholder_is_the_number() {
        assert_eq!(seventh("100% done/%04d.png"), "100% done/0007.png");
        assert_eq!(seventh("%d/%d.png"), "%d/7.png");
        assert_eq!(seventh("my%20drawing.png"), "my%20drawing.png");
    }

    #[test]
    fn a_doubled_percent_sign_is_a_plain_one() {
        assert_eq!(seventh("50%%d.png"), "50%d.png");
        assert_eq!(seventh("50%%%d.png"), "50%7.png");
    }

    #[test]
    fn nothing_in_a_name_is_a_placeholder() {
        assert_eq!(seventh("{name}.png"), "50%d%%.png");
        assert_eq!(seventh("%d-{name}.png"), "7-50%d%%.png");
    }
}
