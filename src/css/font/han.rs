//! Chinese, Japanese and Korean share characters, and each draws many of them in its own way. So the
//! language chooses among the fonts that have one (CSS Fonts 4 §5.2).

use skrifa::FontRef;
use skrifa::raw::TableProvider;

/// Everything from the CJK radicals on may be drawn otherwise, punctuation too.
const FIRST_SHARED_CHARACTER: char = '\u{2e80}';

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum HanForms {
    Japanese,
    Korean,
    SimplifiedChinese,
    TraditionalChinese,
    HongKong,
}

impl HanForms {
    /// The forms of a language tag such as `zh-Hant-TW`.
    pub fn of_language(tag: &str) -> Option<Self> {
        let mut subtags = tag.split(['-', '_']);
        let language = subtags.next()?;
        let is = |name: &str| language.eq_ignore_ascii_case(name);
        let has = |name: &str| {
            subtags
                .clone()
                .any(|subtag| subtag.eq_ignore_ascii_case(name))
        };

        if is("ja") {
            Some(Self::Japanese)
        } else if is("ko") {
            Some(Self::Korean)
        } else if !is("zh") && !is("yue") {
            None
        } else if has("hans") {
            Some(Self::SimplifiedChinese)
        } else if has("hk") || has("mo") || is("yue") {
            Some(Self::HongKong)
        } else if has("hant") || has("tw") {
            Some(Self::TraditionalChinese)
        } else {
            Some(Self::SimplifiedChinese)
        }
    }

    pub fn may_differ_in(c: char) -> bool {
        c >= FIRST_SHARED_CHARACTER
    }

    /// Whether a family is named for them, as "Noto Sans CJK JP" and "PingFang SC" are.
    pub fn is_in_name(self, family: &str) -> bool {
        let words: &[&str] = match self {
            Self::Japanese => &["JP"],
            Self::Korean => &["KR", "K"],
            Self::SimplifiedChinese => &["SC", "CN", "GB"],
            Self::TraditionalChinese => &["TC", "TW"],
            Self::HongKong => &["HK", "HC"],
        };
        family.split(' ').any(|word| words.contains(&word))
    }

    /// Whether a font claims their code page, and none of the others' (OpenType, the OS/2 table).
    pub fn is_only_code_page(self, font: &FontRef) -> bool {
        const JAPANESE: u32 = 1 << 17;
        const SIMPLIFIED: u32 = 1 << 18;
        const KOREAN: u32 = 1 << 19;
        const TRADITIONAL: u32 = 1 << 20;

        let own = match self {
            Self::Japanese => JAPANESE,
            Self::Korean => KOREAN,
            Self::SimplifiedChinese => SIMPLIFIED,
            Self::TraditionalChinese | Self::HongKong => TRADITIONAL,
        };
        let pages = font
            .os2()
            .ok()
            .and_then(|table| table.ul_code_page_range_1());
        pages.is_some_and(|pages| pages & (JAPANESE | SIMPLIFIED | KOREAN | TRADITIONAL) == own)
    }
}
