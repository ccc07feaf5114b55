//! Collapses white space and changes case (CSS Text 3 §4.1 and §2.1).

use crate::css::style::Style;
use crate::css::value::{Attr, TextTransform, WhiteSpaceCollapse};

/// Processes white space. It follows the text of one line through the elements that hold it.
#[derive(Default)]
pub struct TextProcessor {
    last: LastCharacter,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum LastCharacter {
    #[default]
    None,
    CollapsibleSpace,
    /// Anything else that a word starts after.
    Separator,
    InWord,
}

impl TextProcessor {
    /// Gives each character that remains to `emit`. Every kind of white space becomes a space.
    pub fn process(&mut self, text: &str, style: &Style, mut emit: impl FnMut(char)) {
        let collapses = matches!(
            style.choice(Attr::WhiteSpace),
            WhiteSpaceCollapse::Collapse | WhiteSpaceCollapse::PreserveBreaks
        );
        let transform = style.choice(Attr::TextTransform);

        for c in text.chars() {
            if c.is_ascii_whitespace() {
                let is_repeated = matches!(
                    self.last,
                    LastCharacter::None | LastCharacter::CollapsibleSpace
                );
                if !collapses {
                    emit(' ');
                    self.last = LastCharacter::Separator;
                } else if !is_repeated {
                    emit(' ');
                    self.last = LastCharacter::CollapsibleSpace;
                }
                continue;
            }

            let starts_word = self.last != LastCharacter::InWord;
            match transform {
                TextTransform::Uppercase => c.to_uppercase().for_each(&mut emit),
                TextTransform::Capitalize if starts_word => c.to_uppercase().for_each(&mut emit),
                TextTransform::Lowercase => c.to_lowercase().for_each(&mut emit),
                TextTransform::Capitalize | TextTransform::None => emit(c),
            }

            let is_in_word =
                c.is_alphanumeric() || !starts_word && matches!(c, '\'' | '’' | '_' | '.');
            self.last = if is_in_word {
                LastCharacter::InWord
            } else {
                LastCharacter::Separator
            };
        }
    }

    /// A space after an image or an inline block does not collapse into one before it.
    #[cfg(feature = "html")]
    pub fn pass_object(&mut self) {
        self.last = LastCharacter::Separator;
    }

    /// Whether the last character is a space that goes if the line ends there.
    pub fn ends_with_collapsible_space(&self) -> bool {
        self.last == LastCharacter::CollapsibleSpace
    }
}
