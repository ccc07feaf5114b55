//! Chooses a backdrop on which a document can be seen.
//!
//! Only the edges of its ink matter. A white icon is lost on white, but a white one with a dark
//! outline is not.

use super::backdrop::Backdrop;
use crate::viewer::playlist::PlaylistItem;
use crate::{ColorScheme, Player, Result, View};

const SIDE: u32 = 48;

/// The moments that are looked at, as shares of the clip.
const MOMENTS: [f64; 3] = [0.5, 0.9, 0.2];

/// Ink is lost on a backdrop if no channel is further from it than this.
const MAX_LOST_DIFFERENCE: u32 = 48;

/// How much edge there is, and how much of that cannot be seen on white and on black.
#[derive(Default)]
struct Edges {
    all: u32,
    lost_on_light: u32,
    lost_on_dark: u32,
}

/// The backdrop of the item's colour scheme, unless most of the document is lost on that. It leaves
/// the player with another view.
pub fn suited_backdrop(item: &PlaylistItem, player: &mut Player) -> Backdrop {
    let is_covered = item.options.render.get_background().is_opaque();
    let edges = match item.comparison {
        None if !is_covered => Edges::of(player).unwrap_or_default(),
        _ => Edges::default(),
    };

    let is_most = |lost: u32| lost > edges.all / 2;
    match item.options.color_scheme {
        ColorScheme::Dark if is_most(edges.lost_on_dark) => Backdrop::Light,
        ColorScheme::Dark => Backdrop::Dark,
        _ if is_most(edges.lost_on_light) => Backdrop::Dark,
        _ => Backdrop::Light,
    }
}

impl Edges {
    fn of(player: &mut Player) -> Result<Self> {
        let (width, height) = player.page_size();
        let zoom = f64::from(SIDE) / width.max(height);
        let size = [width, height].map(|side| ((side * zoom) as u32).max(1));
        player.set_view(View::new(size.into(), zoom, (0.0, 0.0)))?;

        let (_, clip) = Player::estimate([&*player]);
        let mut edges = Self::default();
        for share in MOMENTS {
            let frame = player.render(clip.start + clip.duration.scaled(share))?;
            let pixels = frame.premultiplied().as_chunks::<4>().0;

            // A document that paints its own page shows on anything.
            let opaque = pixels.iter().filter(|[.., alpha]| *alpha == u8::MAX);
            if opaque.count() * 10 > pixels.len() * 9 {
                return Ok(Self::default());
            }
            edges.add_frame(pixels, size[0] as usize);
        }
        Ok(edges)
    }

    fn add_frame(&mut self, pixels: &[[u8; 4]], width: usize) {
        for row in pixels.chunks(width) {
            for pair in row.windows(2) {
                self.add_between(pair[0], pair[1]);
            }
        }
        for (above, below) in pixels.iter().zip(&pixels[width..]) {
            self.add_between(*above, *below);
        }
    }

    /// The edge is as strong as the step in alpha, and has the colour of the denser side.
    fn add_between(&mut self, one: [u8; 4], other: [u8; 4]) {
        let strength = u32::from(one[3].abs_diff(other[3]));
        if strength == 0 {
            return;
        }

        let [red, green, blue, alpha] = if one[3] > other[3] { one } else { other }.map(u32::from);
        let straight = |channel: u32| channel * 255 / alpha;

        self.all += strength;
        if straight(red.min(green).min(blue)) >= 255 - MAX_LOST_DIFFERENCE {
            self.lost_on_light += strength;
        }
        if straight(red.max(green).max(blue)) <= MAX_LOST_DIFFERENCE {
            self.lost_on_dark += strength;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::viewer::playlist::ItemOptions;

    fn backdrop_for(style: &str, color_scheme: ColorScheme) -> Backdrop {
        let svg = format!(r#"<svg width="24" height="24"><circle cx="12" cy="12" {style}/></svg>"#);
        let options = ItemOptions {
            color_scheme,
            ..ItemOptions::default()
        };
        let item = PlaylistItem::from_bytes("a.svg", svg.into_bytes().into(), &options);
        suited_backdrop(&item, &mut item.player(&item.open().unwrap()).unwrap())
    }

    #[test]
    fn the_backdrop_is_the_schemes_unless_the_edges_are_lost_on_it() {
        use ColorScheme::{Dark, Light};

        let cases = [
            (r#"r="9" fill="white""#, Light, Backdrop::Dark),
            (
                r#"r="9" fill="white" stroke="navy""#,
                Light,
                Backdrop::Light,
            ),
            (r#"r="99" fill="white""#, Light, Backdrop::Light),
            (r#"r="9" fill="yellow""#, Light, Backdrop::Light),
            (r#"r="9" fill="red""#, Dark, Backdrop::Dark),
            (r#"r="9" fill="black""#, Dark, Backdrop::Light),
        ];
        for (style, scheme, expected) in cases {
            assert_eq!(backdrop_for(style, scheme), expected, "{style}");
        }
    }
}
