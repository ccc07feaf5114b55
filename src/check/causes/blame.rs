//! Finds the elements that draw the wrong pixels.

use std::cmp::Reverse;

use kurbo::{Rect, Shape, Vec2};
use rustc_hash::{FxHashMap, FxHashSet};

use super::pairing::Pairing;
use super::side::DissectedSide;
use super::values::{ValueComparer, ValueDifference};
use crate::base::error::{Result, printable};
use crate::check::image::{ComparedImage, Tolerance};
use crate::check::verdict::{Verdict, seconds};
use crate::document::{ElementId, Tag};
use crate::player::frame_source::PlayerSetup;
use crate::scene::{Leaf, Node, with_only};
use crate::{Player, Time};

/// So many causes are given in all, and for one element. So many moments are looked at for them.
const MAX_CAUSES: usize = 5;
const MAX_CAUSES_PER_ELEMENT: usize = 2;
const MAX_MOMENTS: usize = 3;

/// No more elements than this are drawn alone at one moment.
const MAX_TRIALS: usize = 48;

/// Two outlines whose bounds and centres are within so many pixels are the same.
const SAME_PLACE: f64 = 0.25;

/// An instance on either side or on both, and what may make it differ.
struct Suspect<'a> {
    leaves: [Option<&'a Leaf>; 2],
    differences: Vec<ValueDifference>,
}

/// Why two documents differ where a verdict says that they do, each as one line. `names` are what those
/// call the documents.
pub fn causes(
    setups: [&PlayerSetup; 2],
    names: [&str; 2],
    tolerance: Tolerance,
    verdict: &Verdict,
) -> Result<Vec<String>> {
    let mut told = FxHashSet::default();
    let mut causes = Vec::new();

    for time in verdict.telling_times(MAX_MOMENTS) {
        let mut players = [setups[0].player()?, setups[1].player()?];
        let [a, b] = &mut players;
        let wrong = ComparedImage::of(&a.render(time)?)
            .wrong_pixels(&ComparedImage::of(&b.render(time)?), tolerance);
        let sides = [
            DissectedSide::new(names[0], &setups[0].document, a, time)?,
            DissectedSide::new(names[1], &setups[1].document, b, time)?,
        ];

        let comparer = ValueComparer {
            sides: &sides,
            pairing: &Pairing::of(&sides),
        };
        let search = CauseSearch {
            comparer,
            players,
            wrong,
            tolerance,
        };
        for ValueDifference {
            subject, values, ..
        } in search.run()?
        {
            let moment = if time > Time::ZERO {
                format!(", at {}", seconds(time))
            } else {
                String::new()
            };
            if causes.len() < MAX_CAUSES && told.insert(subject.clone()) {
                causes.push(printable(&format!("{subject} {values}{moment}")));
            }
        }
    }
    Ok(causes)
}

/// The search at one moment.
struct CauseSearch<'a> {
    comparer: ValueComparer<'a>,
    players: [Player; 2],
    /// For each pixel.
    wrong: Vec<bool>,
    tolerance: Tolerance,
}

impl<'a> CauseSearch<'a> {
    /// Those that draw the most wrong pixels come first.
    fn run(mut self) -> Result<Vec<ValueDifference>> {
        let mut suspects = self.suspects();
        suspects.sort_by_cached_key(|suspect| {
            let wrong: usize = suspect
                .leaves
                .iter()
                .flatten()
                .map(|leaf| self.wrong_in(leaf.bounds))
                .sum();
            (suspect.differences[0].is_slight, Reverse(wrong))
        });

        let mut guilty = Vec::new();
        let mut told = FxHashSet::default();
        let mut trials = 0..MAX_TRIALS;
        for suspect in suspects {
            // The children of a group that differs all have the same to tell.
            let is_told = suspect
                .differences
                .iter()
                .all(|difference| told.contains(&difference.subject));
            if is_told || trials.next().is_none() {
                continue;
            }

            let drawn = self.wrong_pixels_drawn(&suspect)?;
            if drawn > 0 {
                told.extend(
                    suspect
                        .differences
                        .iter()
                        .map(|difference| difference.subject.clone()),
                );
                guilty.push((drawn, suspect.differences));
            }
        }

        guilty.sort_by_key(|(drawn, _)| Reverse(*drawn));
        let mut differences: Vec<_> = guilty
            .into_iter()
            .flat_map(|(_, differences)| differences)
            .collect();
        if differences.iter().any(|difference| !difference.is_slight) {
            differences.retain(|difference| !difference.is_slight);
        }
        Ok(if differences.is_empty() {
            self.reordered()
        } else {
            differences
        })
    }

    /// The instances that are over some wrong pixel, and that differ in anything.
    fn suspects(&self) -> Vec<Suspect<'a>> {
        let ValueComparer { sides, pairing } = self.comparer;
        let mut of_b = FxHashMap::<ElementId, Vec<&Leaf>>::default();
        for leaf in sides[1].frame.leaves.iter().rev() {
            of_b.entry(leaf.element()).or_default().push(leaf);
        }

        let mut pairs = Vec::new();
        for a in &sides[0].frame.leaves {
            // Of the copies of one element, it is the one that the same `<use>` makes, or else the next.
            let uses = a
                .ancestry
                .iter()
                .filter(|id| sides[0].dom()[**id].tag() == Tag::Use);
            let is_same_copy = |b: &&Leaf| {
                let mut partners = uses.clone().filter_map(|id| pairing.partner(0, *id));
                partners.all(|partner| b.ancestry.contains(&partner))
            };
            let copies = pairing
                .partner(0, a.element())
                .and_then(|partner| of_b.get_mut(&partner));
            let b = copies
                .and_then(|copies| Some(copies.remove(copies.iter().rposition(is_same_copy)?)));
            pairs.push([Some(a), b]);
        }
        let mut only_in_b: Vec<&Leaf> = of_b.into_values().flatten().collect();
        only_in_b.sort_by_key(|leaf| &leaf.ancestry);
        pairs.extend(only_in_b.into_iter().map(|b| [None, Some(b)]));

        pairs.retain(|leaves| {
            leaves
                .iter()
                .flatten()
                .any(|leaf| self.wrong_rows(leaf.bounds).any(|row| row.contains(&true)))
        });
        let suspects = pairs.into_iter().map(|leaves| Suspect {
            differences: self.differences(leaves),
            leaves,
        });
        suspects
            .filter(|suspect| !suspect.differences.is_empty())
            .collect()
    }

    /// The likeliest first.
    fn differences(&self, leaves: [Option<&Leaf>; 2]) -> Vec<ValueDifference> {
        let mut differences = match leaves {
            [Some(a), Some(b)] => self.differences_of_both(a, b),
            [Some(a), None] => self.differences_of_one(0, a),
            [None, Some(b)] => self.differences_of_one(1, b),
            [None, None] => Vec::new(),
        };
        differences.sort_by_key(|difference| difference.is_slight);
        differences.truncate(MAX_CAUSES_PER_ELEMENT);
        differences
    }

    fn differences_of_both(&self, a: &Leaf, b: &Leaf) -> Vec<ValueDifference> {
        let comparer = self.comparer;
        let mut differences = comparer.of_instances([&a.ancestry, &b.ancestry]);

        let [a_place, b_place] = [a, b].map(landmarks);
        if a_place
            .iter()
            .zip(b_place)
            .all(|(a, b)| (a - b).abs() <= SAME_PLACE)
        {
            for difference in &mut differences {
                difference.is_slight |= difference.is_geometric;
            }
        } else if differences.iter().all(|difference| difference.is_slight) {
            let elements = [a.element(), b.element()];
            let boxes = [a_place, b_place].map(|[x0, y0, x1, y1, ..]| {
                format!("{:.1} × {:.1} at {x0:.1}, {y0:.1}", x1 - x0, y1 - y0)
            });
            let has_other_tag = comparer.sides[0].dom()[elements[0]].tag()
                != comparer.sides[1].dom()[elements[1]].tag();

            if has_other_tag || differences.is_empty() {
                let of_box = comparer.difference(
                    elements,
                    "the outline, in pixels,",
                    boxes,
                    comparer.places(elements),
                );
                // What moves a box in HTML is another box, which has a better cause to give.
                differences.push(ValueDifference {
                    is_slight: !has_other_tag,
                    ..of_box
                });
            }
        }
        differences
    }

    /// For an instance that only one side draws.
    fn differences_of_one(&self, side: usize, leaf: &Leaf) -> Vec<ValueDifference> {
        let ValueComparer { sides, pairing } = self.comparer;
        let mut ancestry = leaf.ancestry.iter();

        // The other side may have it, and hide it.
        if pairing.partner(side, leaf.element()).is_some() {
            let partners: Vec<ElementId> = ancestry
                .clone()
                .filter_map(|id| pairing.partner(side, *id))
                .collect();
            let mut ancestries = [&leaf.ancestry[..], &partners];
            ancestries.rotate_left(side);

            let differences = self.comparer.of_instances(ancestries);
            if differences.iter().any(|difference| !difference.is_slight) {
                return differences;
            }
        }

        let is_own = |id: &&ElementId| {
            sides[side].dom()[**id].tag() == Tag::Use && pairing.partner(side, **id).is_none()
        };
        let element = ancestry.find(is_own).copied().unwrap_or(leaf.element());
        vec![ValueDifference {
            subject: format!("{}: it", sides[side].label(element)),
            values: format!("is drawn only in {}", sides[side].place(element)),
            is_geometric: false,
            is_slight: false,
        }]
    }

    /// What is left to blame if no element differs by itself.
    fn reordered(&self) -> Vec<ValueDifference> {
        let ValueComparer { sides, pairing } = self.comparer;
        let moved: FxHashSet<&ElementId> = pairing.reordered.iter().collect();

        let mut differences = Vec::new();
        for leaf in &sides[0].frame.leaves {
            if moved.contains(&leaf.element())
                && let Some(partner) = pairing.partner(0, leaf.element())
                && self.wrong_in(leaf.bounds) > 0
            {
                let [a, b] = self.comparer.places([leaf.element(), partner]);
                differences.push(ValueDifference {
                    subject: format!(
                        "{}: its place in the order of painting",
                        sides[0].label(leaf.element())
                    ),
                    values: format!("in {a} is not that in {b}"),
                    is_geometric: false,
                    is_slight: false,
                });
            }
        }
        differences
    }

    /// How many of the wrong pixels are wrong too when a suspect is drawn alone on each side.
    fn wrong_pixels_drawn(&mut self, suspect: &Suspect) -> Result<usize> {
        let mut draw = |side: usize| -> Result<ComparedImage> {
            let scene = &self.comparer.sides[side].frame.scene;
            let alone = suspect.leaves[side].and_then(|leaf| with_only(scene, &leaf.ancestry));
            Ok(ComparedImage::of(
                &self.players[side].render_scene(Node::group(Vec::from_iter(alone)))?,
            ))
        };

        let wrong_alone = draw(0)?.wrong_pixels(&draw(1)?, self.tolerance);
        Ok(wrong_alone
            .iter()
            .zip(&self.wrong)
            .filter(|(alone, among)| **alone && **among)
            .count())
    }

    fn wrong_in(&self, bounds: Rect) -> usize {
        self.wrong_rows(bounds)
            .flatten()
            .filter(|is_wrong| **is_wrong)
            .count()
    }

    fn wrong_rows(&self, bounds: Rect) -> impl Iterator<Item = &[bool]> {
        let width = self.players[0].size().0 as usize;
        let Rect { x0, y0, x1, y1 } = bounds.expand();
        let [left, right] = [x0, x1.max(x0)].map(|x| (x as usize).min(width));

        let rows = self.wrong.chunks(width).take(y1 as usize).skip(y0 as usize);
        rows.map(move |row| &row[left..right])
    }
}

/// The bounds of a leaf's geometry in the frame's pixels, and the centre of its outline.
fn landmarks(leaf: &Leaf) -> [f64; 6] {
    const SAMPLES: u32 = 256;

    let Some(outline) = &leaf.outline else {
        let Rect { x0, y0, x1, y1 } = leaf.bounds;
        return [x0, y0, x1, y1, 0.0, 0.0];
    };

    let step = outline.length() / f64::from(SAMPLES);
    let points = (0..SAMPLES).map(|index| outline.at_distance(step * (f64::from(index) + 0.5)).0);
    let centre = points
        .map(|point| (leaf.ctm * point).to_vec2())
        .sum::<Vec2>()
        / f64::from(SAMPLES);

    let Rect { x0, y0, x1, y1 } = (leaf.ctm * &outline.path).bounding_box();
    [x0, y0, x1, y1, centre.x, centre.y]
}
