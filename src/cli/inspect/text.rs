//! The text of `svgplay inspect`.

use super::inspection::Inspection;
use crate::{Animation, Clip, ClipKind, ElementState, Time, Timing, printable, shorten};

// Widths, in characters.
const BAR_WIDTH: usize = 32;
const TARGET_WIDTH: usize = 36;
const VALUE_WIDTH: usize = 120;

const LISTED_INTERVALS: usize = 3;

pub fn format(inspection: &Inspection) -> String {
    let name = &inspection.name;
    let (width, height) = inspection.size;
    let length = describe_length(inspection.timing);
    let mut text = format!(
        "{name}: {} × {}, {length}\n",
        decimal(width),
        decimal(height)
    );
    if let Some(clip) = describe_clip(inspection.clip) {
        text += &format!("The default clip is {clip}.\n");
    }

    if !inspection.animations.is_empty() {
        text += &timeline(&inspection.animations, inspection.until);
    }

    if let Some((time, states)) = &inspection.sample {
        text += &format!("\nAt {time}:\n");
        for state in states {
            text += &values(state);
        }
    }

    if !inspection.warnings.is_empty() {
        text.push('\n');
    }
    for warning in &inspection.warnings {
        text += &format!("warning: {name}:{warning}\n");
    }
    text
}

fn describe_length(timing: Timing) -> String {
    match (timing.duration, timing.repeat) {
        (Some(Time::ZERO), _) => "still".to_owned(),
        (Some(duration), _) => format!("ends at {duration}"),
        (None, Some(repeat)) if repeat.start == Time::ZERO => {
            format!("loops every {}", repeat.period)
        }
        (None, Some(repeat)) => {
            format!(
                "loops every {} after a lead-in of {}",
                repeat.period, repeat.start
            )
        }
        (None, None) => "never ends or repeats".to_owned(),
    }
}

/// `None` if it follows from the length alone.
fn describe_clip(clip: Clip) -> Option<String> {
    let length = clip.end() - clip.loop_start.unwrap_or(clip.start);
    let the_loop = match clip.kind {
        ClipKind::Beginning => return Some(format!("the first {length}")),
        ClipKind::CommonLoop if clip.seamless && !clip.omits_intro => return None,
        ClipKind::CommonLoop => "one loop".to_owned(),
        ClipKind::LongestLoop => format!("its longest loop, of {length}"),
        _ => return None,
    };

    Some(match clip.loop_start {
        Some(intro) if intro > clip.start => format!("the intro of {intro}, and then {the_loop}"),
        _ if clip.omits_intro => format!("{the_loop}, without the intro"),
        _ => the_loop,
    })
}

fn timeline(animations: &[Animation], until: Time) -> String {
    let target_of = |animation: &Animation| shorten(&printable(&animation.target), TARGET_WIDTH);

    let mut target_width = "target".len();
    let mut attribute_width = "attribute".len();
    for animation in animations {
        target_width = target_width.max(target_of(animation).chars().count());
        attribute_width = attribute_width.max(animation.attribute.len());
    }
    let durations: Vec<String> = animations.iter().map(duration).collect();
    let duration_width = durations
        .iter()
        .map(String::len)
        .fold("duration".len(), usize::max);

    let row = |[line, target, attribute, duration, bar, intervals]: [&str; 6]| {
        format!(
            "{line:>5}  {target:target_width$}  {attribute:attribute_width$}  \
             {duration:>duration_width$}  {bar}  {intervals}\n"
        )
    };

    let axis = format!("0s{:>1$}", until.to_string(), BAR_WIDTH - "0s".len());
    let mut text = "\n".to_owned()
        + &row([
            "line",
            "target",
            "attribute",
            "duration",
            &axis,
            "intervals",
        ]);
    for (animation, duration) in animations.iter().zip(&durations) {
        text += &row([
            &animation.line.to_string(),
            &target_of(animation),
            &printable(&animation.attribute),
            duration,
            &bar(animation, until),
            &intervals(animation),
        ]);
    }
    text
}

/// The length of one iteration.
fn duration(animation: &Animation) -> String {
    animation
        .iteration
        .map_or("-".to_owned(), |iteration| iteration.to_string())
}

/// A cell is filled if the animation plays at any time in it.
fn bar(animation: &Animation, until: Time) -> String {
    let edge = |cell: usize| until.scaled(cell as f64 / BAR_WIDTH as f64);

    let mut bar = String::new();
    for cell in 0..BAR_WIDTH {
        let from = edge(cell);
        let to = edge(cell + 1).max(from + Time::TICK);
        let plays = animation
            .intervals
            .iter()
            .any(|(begin, end)| *begin < to && end.is_none_or(|end| end > from));
        bar.push(if plays { '█' } else { '·' });
    }
    bar
}

fn intervals(animation: &Animation) -> String {
    let mut parts = Vec::new();
    for (begin, end) in animation.intervals.iter().take(LISTED_INTERVALS) {
        parts.push(match end {
            Some(end) => format!("{begin}–{end}"),
            None => format!("from {begin}"),
        });
    }
    if animation.continues || animation.intervals.len() > LISTED_INTERVALS {
        parts.push("…".to_owned());
    }

    if parts.is_empty() {
        return "not begun".to_owned();
    }
    parts.join(", ")
}

fn values(state: &ElementState) -> String {
    let numbers = |values: &[f64]| Vec::from_iter(values.iter().copied().map(decimal)).join(" ");
    let row = |name: &str, value: &str| format!("    {name:20}{value}\n");
    let mut text = format!("  {}\n", printable(&state.name));

    for (name, value) in &state.attributes {
        let mut shown = shorten(&printable(&value.animated), VALUE_WIDTH);
        if value.base != value.animated {
            shown += &format!(
                "  (base: {})",
                shorten(&printable(&value.base), VALUE_WIDTH)
            );
        }
        text += &row(name, &shown);
    }

    text += &row("computed transform", &state.transform);
    text += &row(
        "CTM",
        &state.ctm.as_deref().map_or("not drawn".into(), numbers),
    );
    if let Some(bbox) = state.bbox {
        text += &row("bounding box", &numbers(&bbox));
    }
    text
}

/// With at most six decimals, as values have.
fn decimal(number: f64) -> String {
    let text = format!("{number:.6}");
    match text.trim_end_matches('0').trim_end_matches('.') {
        "-0" => "0".to_owned(),
        trimmed => trimmed.to_owned(),
    }
}
