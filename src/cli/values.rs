//! Reads the values of options, in the forms that people write them.

use std::ops::Range;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::{Color, Event, LintRule, Time};

/// The help and the completions list its names.
pub fn lint_rule() -> impl TypedValueParser<Value = LintRule> {
    let names = LintRule::ALL.iter().map(|rule| rule.name());
    PossibleValuesParser::new(names).try_map(|name| name.parse::<LintRule>())
}

pub fn positive(text: &str) -> Result<f64, &'static str> {
    number(text.trim())
        .filter(|number| *number > 0.0)
        .ok_or("it must be a number above 0")
}

pub fn rate(text: &str) -> Result<f64, &'static str> {
    let (frames, seconds) = text.split_once('/').unwrap_or((text, "1"));
    let rate = positive(frames)? / positive(seconds)?;
    if !(1e-6..=1e6).contains(&rate) {
        return Err("it must be from 0.000001 to 1000000");
    }
    Ok(rate)
}

/// `180` or `180deg`.
pub fn shutter_angle(text: &str) -> Result<f64, &'static str> {
    positive(text.trim().trim_end_matches("deg"))
        .ok()
        .filter(|degrees| *degrees <= 360.0)
        .ok_or("it must be a number of degrees above 0, and at most 360")
}

pub fn range(text: &str) -> Result<Range<u64>, &'static str> {
    const EXPECTED: &str = "it must be like 100..200, with the first number the smaller";
    let bound = |text: &str, if_absent: u64| match text {
        "" => Ok(if_absent),
        _ => text.parse().map_err(|_| EXPECTED),
    };

    let (start, end) = text.split_once("..").ok_or(EXPECTED)?;
    let range = bound(start, 0)?..bound(end, u64::MAX)?;
    if range.is_empty() {
        return Err(EXPECTED);
    }
    Ok(range)
}

pub fn opaque_color(text: &str) -> Result<Color, String> {
    match text.parse::<Color>() {
        Ok(color) if color.is_opaque() => Ok(color),
        Ok(_) => Err("it must be opaque".into()),
        Err(error) => Err(error.to_string()),
    }
}

pub fn timeout(text: &str) -> Result<Duration, String> {
    match text.parse::<Time>() {
        Ok(Time::ZERO) => Err("it must be more than 0".into()),
        Ok(time) => Ok(Duration::from_secs_f64(time.as_secs())),
        Err(error) => Err(error.to_string()),
    }
}

/// `128` or `128px`.
pub fn pixels(text: &str) -> Result<u32, &'static str> {
    without_px(text)
        .parse()
        .map_err(|_| "it must be a whole number of pixels, such as 128 or 128px")
}

pub fn side(text: &str) -> Result<u32, &'static str> {
    match pixels(text)? {
        0 => Err("it must be more than 0"),
        pixels => Ok(pixels),
    }
}

pub fn text_event(text: &str) -> crate::Result<Event> {
    format!("text#{text}").parse()
}

pub fn set_event(text: &str) -> crate::Result<Event> {
    format!("set#{text}").parse()
}

pub fn var_event(text: &str) -> crate::Result<Event> {
    format!("var:{text}").parse()
}

pub fn crop(text: &str) -> Result<[f64; 4], &'static str> {
    let numbers: Option<Vec<f64>> = text
        .split(',')
        .map(|part| number(without_px(part)))
        .collect();
    match numbers.as_deref() {
        Some(&[x, y, width, height]) if width > 0.0 && height > 0.0 => Ok([x, y, width, height]),
        _ => Err("it must be like 10,20,100,50, with a width and a height above 0"),
    }
}

fn number(text: &str) -> Option<f64> {
    text.parse().ok().filter(|number: &f64| number.is_finite())
}

fn without_px(text: &str) -> &str {
    let text = text.trim();
    text.strip_suffix("px").unwrap_or(text).trim_end()
}

/// `2`, `2x` or `-1`.
pub fn speed(text: &str) -> Result<f64, &'static str> {
    number(text.trim().trim_end_matches('x'))
        .filter(|speed| *speed != 0.0)
        .ok_or("it must be a number other than 0")
}

/// `64kB` is 64,000 bytes, and `64KiB` is 65,536.
pub fn byte_count(text: &str) -> Result<u64, &'static str> {
    const EXPECTED: &str = "it must be like 256kB, 1.5MB, 64KiB or 5000";

    let text = text.trim().to_ascii_lowercase();
    let amount = text.trim_end_matches(|c: char| c.is_ascii_alphabetic());
    let unit: u32 = match text[amount.len()..].trim_end_matches('b') {
        "" => 1,
        "k" => 1000,
        "m" => 1000 * 1000,
        "g" => 1000 * 1000 * 1000,
        "ki" => 1 << 10,
        "mi" => 1 << 20,
        "gi" => 1 << 30,
        _ => return Err(EXPECTED),
    };
    Ok((positive(amount).map_err(|_| EXPECTED)? * f64::from(unit)).round() as u64)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_have_decimal_and_binary_units() {
        let sizes = ["5000", "64kB", "64KiB", "1.5 MB", "2m"].map(|text| byte_count(text).unwrap());

        assert_eq!(sizes, [5000, 64_000, 65_536, 1_500_000, 2_000_000]);
        assert!(
            ["", "kB", "0", "-1k", "5 litres"]
                .iter()
                .all(|text| byte_count(text).is_err())
        );
    }
}
