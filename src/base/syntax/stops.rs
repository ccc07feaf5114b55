//! The positions of stops, in gradients (CSS Images 3 §3.4.3) and in `linear()` (CSS Easing 2
//! §2.1).

/// Gives every stop a position. The ends default to 0 and 1, the others are spread evenly between
/// their neighbours, and positions never go back.
pub fn position_stops<T: Copy>(mut given: Vec<(Option<f64>, T)>) -> Option<Vec<(f64, T)>> {
    given.first_mut()?.0.get_or_insert(0.0);
    given.last_mut()?.0.get_or_insert(1.0);

    let mut stops: Vec<(f64, T)> = Vec::new();
    for run in given.split_inclusive(|(position, _)| position.is_some()) {
        let end = run.last()?.0?;
        let start = stops.last().map_or(end, |(position, _)| *position);
        let step = (end - start).max(0.0) / run.len() as f64;

        for (index, (_, value)) in run.iter().enumerate() {
            stops.push((start + step * (index + 1) as f64, *value));
        }
    }
    Some(stops)
}
