use std::time::{Duration, Instant};

use kurbo::Size;

use super::*;
use crate::viewer::playlist::{ItemOptions, PlaylistItem};
use crate::viewer::worker::{AnimationRows, DocumentInfo};
use crate::{LoadOptions, Player, Time};

const CHAIN: &str = r#"<svg xmlns="http://www.w3.org/2000/svg" width="100" height="100">
<style>#b { animation: fade 2s ease-in alternate 2 } @keyframes fade { 25% { opacity: 0 } }</style>
<rect id="a" width="9" height="9">
  <animate id="first" attributeName="x" values="0;40;80" keyTimes="0;.2;1" dur="1s" fill="freeze"/>
  <animate attributeName="y" to="50" begin="first.end+0.5s" dur="1s" fill="freeze"/>
</rect><rect id="b" width="9" height="9"/></svg>"#;

fn item(name: &str) -> PlaylistItem {
    let options = ItemOptions {
        load: LoadOptions::default().system_fonts(false),
        ..ItemOptions::default()
    };
    PlaylistItem::from_bytes(name, CHAIN.as_bytes().into(), &options)
}

/// Paused at the start of [`CHAIN`].
fn loaded(now: Instant) -> (State, Player) {
    let item = item("a.svg");
    let document = item.open().unwrap();
    let player = item.player(&document).unwrap();
    let rows = AnimationRows::new(
        player.explain(Time::MAX),
        item.source_text().map(Into::into),
    );

    let mut state = State::new(vec![item], String::new(), Clock::new(true, now));
    state.resize((800, 600));
    let info = DocumentInfo {
        viewport: Size::from(player.page_size()),
        export_size: player.size(),
        timing: player.timing(),
        clip: document.clip().unwrap(),
        listens_for_pointer: false,
        suited_backdrop: Default::default(),
        document,
    };
    state.set_loaded(Ok(info), None, now);
    state.set_rows(rows);
    (state, player)
}

fn perform_all(state: &mut State, actions: impl IntoIterator<Item = Action>, now: Instant) {
    for action in actions {
        assert_eq!(perform(state, action, now), None);
    }
}

#[test]
fn rows_are_grouped_named_linked_and_quoted() {
    let (state, _) = loaded(Instant::now());
    let content = &state.panel.content;

    assert_eq!(
        state.panel.rows,
        [
            PanelRow::Element(0..2),
            PanelRow::Animation(0),
            PanelRow::Animation(1),
            PanelRow::Element(2..3),
            PanelRow::Animation(2)
        ]
    );
    assert_eq!(
        Vec::from_iter(content.animations.iter().map(|row| row.values())),
        ["0 → 40 → 80", "to 50", "base → 0 → base"]
    );
    assert_eq!(
        content.starter(1, Time::from_secs(1.5)),
        Some((0, Time::from_secs(1.0)))
    );
    assert_eq!(content.starter(0, Time::ZERO), None);
    assert!(
        content
            .excerpt(1)
            .starts_with(r#"<animate attributeName="y""#)
            && content.excerpt(1).ends_with("/>")
    );
    assert_eq!(content.excerpt(2), "@keyframes fade { 25% { opacity: 0 } }");
}

#[test]
fn the_curve_follows_key_times_easing_and_direction() {
    let (state, _) = loaded(Instant::now());
    let [linear, _, eased] = [0, 1, 2].map(|index| &state.panel.animations()[index]);

    assert_eq!(
        [0.1, 0.2, 1.0].map(|share| linear.eased(0, share)),
        [0.25, 0.5, 1.0]
    );
    // Halfway through `ease-in` is 0.315 of the way.
    assert!((eased.eased(0, 0.125) - 0.315 / 2.0).abs() < 1e-3);
    assert_eq!(eased.eased(1, 0.875), eased.eased(0, 0.125));
}

#[test]
fn stepping_visits_every_keyframe_or_those_of_the_chosen_row() {
    let now = Instant::now();
    let (mut state, _) = loaded(now);
    let steps = |state: &mut State, direction: i32, count: usize| {
        Vec::from_iter((0..count).map(|_| {
            perform(
                state,
                Action::Panel(PanelAction::StepKeyframe(direction)),
                now,
            );
            state.clock.time(now).as_secs()
        }))
    };

    assert_eq!(
        steps(&mut state, 1, 9),
        [0.2, 0.5, 1.0, 1.5, 2.0, 2.5, 3.5, 4.0, 4.0]
    );
    perform(&mut state, Action::Panel(PanelAction::Choose(0)), now);
    assert_eq!(steps(&mut state, -1, 3), [1.0, 0.2, 0.0]);
}

#[test]
fn a_muted_animation_has_no_effect_but_still_starts_others() {
    let now = Instant::now();
    let (mut state, mut player) = loaded(now);
    let mut values_after = |action: PanelAction| {
        perform(&mut state, Action::Panel(action), now);
        player.mute(state.panel.muted_ids()).unwrap();
        let states = player.sample(Time::from_secs(3.5)).unwrap();
        [(0, "x"), (0, "y"), (1, "opacity")]
            .map(|(index, name)| states[index].attributes[name].animated.clone())
    };

    assert_eq!(values_after(PanelAction::Mute(Some(0))), ["0", "50", "0"]);
    assert_eq!(
        values_after(PanelAction::PlayAlone(Some(0))),
        ["80", "0", "1"]
    );
    assert_eq!(values_after(PanelAction::PlayAll), ["80", "50", "0"]);
}

#[test]
fn typed_times_set_a_loop_that_the_clock_stays_in() {
    let now = Instant::now();
    let (mut state, _) = loaded(now);
    for (typed, mark) in [("500ms", LoopMark::A), ("50%", LoopMark::B)] {
        let actions = [
            Action::AskForTime,
            Action::Type(typed.into()),
            Action::Confirm,
            Action::SetMark(mark),
        ];
        perform_all(&mut state, actions, now);
    }
    perform_all(&mut state, [Action::PlayOrPause], now);

    let after = |seconds: u64| {
        state
            .clock
            .time(now + Duration::from_secs(seconds))
            .as_secs()
    };
    assert_eq!(
        [after(0), after(1), after(2), after(7)],
        [0.5, 1.5, 1.0, 1.5]
    );
    assert_eq!(
        state.clock.section,
        Some(Time::from_secs(0.5)..Time::from_secs(2.0))
    );
}

#[test]
fn the_gallery_filters_and_asks_only_for_what_is_in_sight() {
    let now = Instant::now();
    let playlist = (0..1000)
        .map(|number| item(&format!("Icon-{number}.svg")))
        .collect();
    let mut state = State::new(playlist, String::new(), Clock::new(false, now));
    state.resize((600, 380));
    state.show_gallery();
    assert_eq!(state.thumbnail_request().items, Vec::from_iter(0..8));

    perform_all(&mut state, [Action::Move(isize::MAX, 0)], now);
    assert_eq!(state.thumbnail_request().items, Vec::from_iter(992..1000));

    perform_all(
        &mut state,
        [Action::Type("icon 77.".into()), Action::Move(0, 1)],
        now,
    );
    assert_eq!(state.gallery.matches.len(), 10);
    assert_eq!(
        perform(&mut state, Action::Confirm, now),
        Some(Action::Open(477))
    );
}

#[test]
fn the_picture_fits_beside_the_inspector() {
    let now = Instant::now();
    let (mut state, _) = loaded(now);
    state.resize((400, 600));
    perform_all(&mut state, [Action::Move(0, 1)], now);

    let page = state
        .camera_transform()
        .transform_rect_bbox(Size::new(100.0, 100.0).to_rect());
    let layout = state.layout();
    assert!(layout.inspector.width() > 100.0);
    assert!(page.x0 == 0.0 && (page.x1 - layout.inspector.x0).abs() < 1e-9);
}
