//! Where in one iteration an animation turns, and where it jumps.

use crate::animation::css::{CssAnimation, Track};
use crate::animation::smil::{AnimationValues, CalcMode, Effect};
use crate::css::value::{Attr, Keyword, Value, ValueType};
use crate::timing::{Easing, Time};

/// Generators of flip books often change a page with a ramp too short to see, which is as good as
/// a jump.
const LONGEST_JUMP_SECONDS: f64 = 0.01;

/// A share of an iteration that is past the rounding of any keyframe.
const INSTANT: f64 = 1e-8;

/// Shares of an iteration, in no order.
pub struct IterationKeys {
    /// Where a value may change its speed or its direction.
    pub turns: Vec<f64>,
    pub jumps: Vec<f64>,
    /// Whether the values stand still between the jumps.
    pub is_stepwise: bool,
    duration: Time,
    most_steps: usize,
}

impl IterationKeys {
    pub fn of_effect(effect: &Effect, duration: Time, most_steps: usize) -> Self {
        let function = &effect.function;
        let mut keys = Self::new(duration, most_steps);

        let values = match &function.values {
            AnimationValues::List(values) => &values[..],
            _ => &[],
        };
        let count = function.value_count();
        let pair = |index: usize| [index, index + 1].map(|index| values.get(index));
        let is_discrete = function.calc_mode == CalcMode::Discrete
            || (0..count - 1).all(|index| !may_interpolate(effect.attr, pair(index)));

        let spans = if is_discrete { count } else { count - 1 };
        let offset = |index: usize| match function.key_times.get(index) {
            Some(time) => *time,
            None => index as f64 / spans as f64,
        };

        for index in 0..count - 1 {
            let (start, end) = (offset(index), offset(index + 1));
            keys.turns.push(start);

            match pair(index) {
                [Some(from), Some(to)] if from == to => {}
                _ if is_discrete => keys.jumps.push(end),
                _ => keys.add_ramp(start, end),
            }
        }
        keys
    }

    pub fn of_animation(animation: &CssAnimation, most_steps: usize) -> Self {
        let mut keys = Self::new(animation.timing.duration, most_steps);
        for (_, track) in animation.keyframes.named_tracks() {
            keys.add_track(track, &animation.timing.easing);
        }
        keys
    }

    pub fn of_transition(attr: Attr, easing: &Easing, duration: Time, most_steps: usize) -> Self {
        let mut keys = Self::new(duration, most_steps);
        keys.add_segment(attr, [None, None], (0.0, 1.0), easing);
        keys
    }

    fn new(duration: Time, most_steps: usize) -> Self {
        Self {
            turns: Vec::new(),
            jumps: Vec::new(),
            is_stepwise: true,
            duration,
            most_steps,
        }
    }

    fn add_track(&mut self, track: &Track, default_easing: &Easing) {
        for [from, to] in track.keyframes.array_windows() {
            self.turns.push(from.offset);
            if from.value == to.value {
                continue;
            }

            let values = [from.value.as_ref(), to.value.as_ref()];
            let easing = from.easing.as_ref().unwrap_or(default_easing);
            self.add_segment(track.attr, values, (from.offset, to.offset), easing);
        }
    }

    fn add_segment(
        &mut self,
        attr: Attr,
        values: [Option<&Value>; 2],
        (start, end): (f64, f64),
        easing: &Easing,
    ) {
        let at = |share: f64| start + (end - start) * share;

        if let Easing::Steps {
            count,
            at_start,
            at_end,
        } = *easing
        {
            let steps =
                usize::from(!at_start)..(count as usize).saturating_add(usize::from(at_end));
            let room = self.most_steps.saturating_sub(self.jumps.len());
            self.is_stepwise &= steps.len() <= room;
            self.jumps
                .extend(steps.take(room).map(|step| at(step as f64 / count)));
        } else if matches!(attr, Attr::Visibility | Attr::Display) {
            // What can be seen holds all the way between, and only the keyframe itself may hide.
            self.jumps
                .extend([start, start + INSTANT, end - INSTANT, end]);
        } else if may_interpolate(attr, values) {
            self.turns.push(at(0.5));
            self.add_ramp(start, end);
        } else {
            self.jumps.push(at(halfway(easing)));
        }
    }

    fn add_ramp(&mut self, start: f64, end: f64) {
        if (end - start) * self.duration.as_secs() <= LONGEST_JUMP_SECONDS {
            self.jumps.extend([start, end]);
        } else {
            self.is_stepwise = false;
        }
    }
}

/// A value is `None` if it is not known until the element is.
fn may_interpolate(attr: Attr, values: [Option<&Value>; 2]) -> bool {
    let is_known = |value: &&Value| {
        !matches!(
            value,
            Value::Pending(_) | Value::Keyword(Keyword::Inherit | Keyword::CurrentColor)
        )
    };

    match values.map(|value| value.filter(is_known)) {
        // CSS takes `none` for a list of dashes too.
        _ if attr == Attr::StrokeDasharray => true,
        [Some(from), Some(to)] if attr != Attr::Motion => from.interpolate(to, 0.5, attr).is_some(),
        _ if attr == Attr::Custom || attr == Attr::Motion => true,
        _ => !matches!(
            attr.value_type(),
            ValueType::Text | ValueType::Choice(_) | ValueType::Reference
        ),
    }
}

/// The input at which an easing passes a half, where a value that cannot be interpolated flips.
fn halfway(easing: &Easing) -> f64 {
    const BISECTIONS: usize = 40;

    let (mut low, mut high) = (0.0, 1.0);
    for _ in 0..BISECTIONS {
        let middle = f64::midpoint(low, high);
        if easing.apply(middle, false) < 0.5 {
            low = middle;
        } else {
            high = middle;
        }
    }
    high
}
