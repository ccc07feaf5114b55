//! Memory for pixels.

/// So many bytes, each of which is either as it was or zero.
///
/// A layer around something that moves has another size on each frame, and clearing new pixels for
/// it would take as long as drawing them. So it keeps its memory unless that is far too much, and
/// gets some to spare when it grows.
pub fn resized(mut pixels: Vec<u8>, length: usize) -> Vec<u8> {
    if !(length..=2 * length).contains(&pixels.capacity()) {
        // A pixmap needs room for a whole number of pixels.
        let spare = if pixels.is_empty() {
            0
        } else {
            length / 16 * 4
        };
        pixels = vec![0; length + spare];
    }
    pixels.resize(length, 0);
    pixels
}
