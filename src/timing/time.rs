//! Exact moments and durations.

use std::fmt;
use std::ops::{Add, Neg, Sub};
use std::str::FromStr;

use crate::base::error::{Error, quote};
use crate::base::syntax::{Decimal, number};

/// A moment on a document's timeline, or a duration.
///
/// It is a whole number of ticks, so `0.1s + 0.2s` is exactly `0.3s`. The tick divides a tenth of a
/// microsecond and the frame of every common rate, such as 1/24, 1/30, 1/60 and 1001/30000 s. Times
/// saturate at about four years.
///
/// ```
/// use svgplay::Time;
///
/// assert_eq!("100ms".parse::<Time>()? + Time::from_secs(0.2), "00:00.3".parse()?);
/// # Ok::<(), svgplay::Error>(())
/// ```
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Time(i64);

/// 2⁹ · 3² · 5⁷ · 7², so that decimal times and the frames of common rates are whole numbers.
const TICKS_PER_SECOND: i64 = 17_640_000_000;

impl Time {
    /// The start of the document.
    pub const ZERO: Self = Self(0);
    /// The shortest length of time that there is.
    pub const TICK: Self = Self(1);
    /// Small enough that the sum of two times cannot overflow.
    pub const MAX: Self = Self(i64::MAX / 4);
    pub(crate) const MIN: Self = Self(-Self::MAX.0);

    /// The nearest time to a number of seconds. NaN is zero.
    pub fn from_secs(seconds: f64) -> Self {
        // Apart, because the product of a long time would not fit the mantissa.
        let whole = Self::from_ticks((seconds as i64).saturating_mul(TICKS_PER_SECOND));
        whole + Self::from_ticks((seconds.fract() * TICKS_PER_SECOND as f64).round() as i64)
    }

    /// This time in seconds.
    pub fn as_secs(self) -> f64 {
        self.0 as f64 / TICKS_PER_SECOND as f64
    }

    pub(crate) fn from_ticks(ticks: i64) -> Self {
        Self(ticks.clamp(Self::MIN.0, Self::MAX.0))
    }

    #[cfg(any(feature = "check", feature = "encode"))]
    pub(crate) fn ticks(self) -> i64 {
        self.0
    }

    /// This duration so many times over, exactly.
    pub fn times(self, count: u64) -> Self {
        Self::from_ticks(self.0.saturating_mul(count.try_into().unwrap_or(i64::MAX)))
    }

    /// This duration times a factor, to the nearest tick.
    pub fn scaled(self, factor: f64) -> Self {
        if factor >= 0.0 && factor.fract() == 0.0 {
            return self.times(factor as u64);
        }
        Self::from_ticks((self.0 as f64 * factor).round() as i64)
    }

    /// How many whole periods fit into this duration, and what is left. A period is at least a
    /// tick.
    pub fn periods(self, period: Self) -> (u64, Self) {
        let ticks = self.0.max(0);
        let period = period.0.max(1);
        ((ticks / period) as u64, Self(ticks % period))
    }

    /// This duration times `part / whole`, exactly but for rounding down.
    pub(crate) fn in_proportion(self, part: Self, whole: Self) -> Self {
        let ticks = i128::from(self.0) * i128::from(part.0) / i128::from(whole.0.max(1));
        Self::from_ticks(ticks.clamp(i64::MIN.into(), i64::MAX.into()) as i64)
    }

    /// The longest duration that fits a whole number of times into each of two.
    pub(crate) fn greatest_common_divisor(self, other: Self) -> Self {
        // Euclid's algorithm.
        let (mut divisor, mut remainder) = (self.0, other.0);
        while remainder != 0 {
            (divisor, remainder) = (remainder, divisor % remainder);
        }
        Self(divisor)
    }

    /// The shortest duration that is a whole number of each of two, if a time can be that long.
    pub(crate) fn least_common_multiple(self, other: Self) -> Option<Self> {
        let (count, _) = other.periods(self.greatest_common_divisor(other));
        Some(self.times(count)).filter(|multiple| *multiple < Self::MAX)
    }

    /// This duration as a share of another, which is taken to be at least a tick.
    pub fn ratio(self, whole: Self) -> f64 {
        self.0 as f64 / whole.0.max(1) as f64
    }

    /// A clock value (SMIL Animation §3.2.1): `02:30:03`, `02:33.5`, `3.2h`, `45min`, `30s`, `5ms`
    /// or `12.467`.
    pub(crate) fn parse_clock(text: &str) -> Option<Self> {
        let whole = |number: Option<f64>| number.filter(|number| number.fract() == 0.0);

        let fields: Vec<&str> = text.trim_ascii().split(':').collect();
        let seconds = match fields[..] {
            [h, m, s] => whole(decimal(h))? * 3600.0 + whole(sixtieths(m))? * 60.0 + sixtieths(s)?,
            [m, s] => whole(sixtieths(m))? * 60.0 + sixtieths(s)?,
            [count] => timecount(count)?,
            _ => return None,
        };
        Some(Self::from_secs(seconds))
    }

    /// A clock value with an optional sign.
    pub(crate) fn parse_offset(text: &str) -> Option<Self> {
        let text = text.trim_ascii();
        match text.strip_prefix('-') {
            Some(rest) => Self::parse_clock(rest).map(Neg::neg),
            None => Self::parse_clock(text.strip_prefix('+').unwrap_or(text)),
        }
    }
}

/// A number with no sign and no exponent.
fn decimal(text: &str) -> Option<f64> {
    let is_plain = text
        .bytes()
        .all(|byte| byte.is_ascii_digit() || byte == b'.');
    number(text).filter(|_| is_plain)
}

/// Minutes or seconds, which have two digits before any point.
fn sixtieths(text: &str) -> Option<f64> {
    let whole_digits = text.find('.').unwrap_or(text.len());
    decimal(text).filter(|&count| count < 60.0 && whole_digits == 2)
}

/// A number with an optional metric, in seconds.
fn timecount(text: &str) -> Option<f64> {
    const METRICS: [(&str, f64); 5] = [
        ("ms", 0.001),
        ("min", 60.0),
        ("h", 3600.0),
        ("s", 1.0),
        ("", 1.0),
    ];

    METRICS
        .into_iter()
        .find_map(|(metric, seconds)| Some(decimal(text.strip_suffix(metric)?)? * seconds))
}

impl FromStr for Time {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let fault = || {
            Error::argument(format!(
                "{} is not a time such as 1.5, 1.5s, 250ms or 01:30",
                quote(text)
            ))
        };
        Self::parse_clock(text).ok_or_else(fault)
    }
}

impl From<std::time::Duration> for Time {
    fn from(duration: std::time::Duration) -> Self {
        Self::from_secs(duration.as_secs_f64())
    }
}

impl Add for Time {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self::from_ticks(self.0 + other.0)
    }
}

impl Sub for Time {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self::from_ticks(self.0 - other.0)
    }
}

impl Neg for Time {
    type Output = Self;

    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}s", Decimal(self.as_secs()))
    }
}

impl fmt::Debug for Time {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}s", self.as_secs())
    }
}

/// When something ends, or how long it lasts. `Indefinite` is later than any time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum End {
    At(Time),
    Indefinite,
}

impl End {
    pub fn time(self) -> Option<Time> {
        match self {
            Self::At(time) => Some(time),
            Self::Indefinite => None,
        }
    }

    pub(super) fn time_mut(&mut self) -> Option<&mut Time> {
        match self {
            Self::At(time) => Some(time),
            Self::Indefinite => None,
        }
    }

    pub fn map(self, change: impl FnOnce(Time) -> Time) -> Self {
        self.time().map(change).into()
    }
}

impl From<Option<Time>> for End {
    fn from(time: Option<Time>) -> Self {
        time.map_or(Self::Indefinite, Self::At)
    }
}

impl Add<Time> for End {
    type Output = Self;

    fn add(self, offset: Time) -> Self {
        self.map(|time| time + offset)
    }
}
