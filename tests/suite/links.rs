//! References into other files, and the fragment of a document's own URL.

use std::fs;

use svgplay::Document;
use tempfile::TempDir;

use crate::support::*;

fn folder(files: &[(&str, &str)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, body) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, svg(body)).unwrap();
    }
    folder
}

fn open(folder: &TempDir, name: &str) -> Document {
    Document::open(folder.path().join(name), &options()).unwrap()
}

#[test]
fn a_sprite_keeps_its_own_ids_and_styles_and_inherits_from_the_use() {
    let folder = folder(&[
        (
            "a.svg",
            "<style>rect{fill:red}</style><linearGradient id='g'><stop stop-color='red'/></linearGradient>\
             <use href='art/icons.svg#icon' fill='lime'/>",
        ),
        (
            "art/icons.svg",
            "<style>.second{fill:url(#g)} use{display:inline}</style>\
             <linearGradient id='g'><stop stop-color='blue'/></linearGradient>\
             <symbol id='icon'><rect width='1' height='1'/><rect class='second' x='1' width='1' height='1'/>\
             <use href='../more.svg#dot'/></symbol><rect width='99' height='99'/>",
        ),
        (
            "more.svg",
            "<rect id='dot' x='2' width='1' height='1'/><use href='art/icons.svg#g'/>",
        ),
    ]);

    let document = open(&folder, "a.svg");
    assert_eq!(messages(&document), [""; 0]);
    assert_eq!(
        Probe::of(&document).pixels(0.0)[..4],
        [LIME, BLUE, LIME, CLEAR]
    );
}

#[test]
fn a_sprite_plays_its_animations() {
    let folder = folder(&[
        ("a.svg", "<use href='b.svg#dot'/>"),
        (
            "b.svg",
            "<rect id='dot' width='1' height='1'><set id='a' attributeName='fill' to='red' dur='1s'/>\
             <set attributeName='fill' to='blue' begin='a.end'/></rect>",
        ),
    ]);
    let mut probe = Probe::of(&open(&folder, "a.svg"));
    assert_eq!([0.5, 1.5].map(|time| probe.pixel(time, 0, 0)), [RED, BLUE]);
}

#[test]
fn a_sprite_outside_the_folder_is_refused_with_one_warning() {
    let folder = folder(&[
        (
            "inner/a.svg",
            "<use href='../b.svg#dot'/><use href='../b.svg#dot'/>",
        ),
        ("b.svg", "<rect id='dot' width='1' height='1'/>"),
    ]);

    let document = open(&folder, "inner/a.svg");
    assert!(
        matches!(&messages(&document)[..], [only] if only.contains("outside the allowed folder"))
    );
    assert_eq!(Probe::of(&document).pixel(0.0, 0, 0), CLEAR);

    let allowed = Document::open(
        folder.path().join("inner/a.svg"),
        &options().resources(folder.path()),
    );
    assert_eq!(Probe::of(&allowed.unwrap()).pixel(0.0, 0, 0)[3], 255);
}

#[test]
fn a_fragment_selects_a_view_or_a_target() {
    let body = "<style>:target{fill:red}</style><view id='v' viewBox='0 0 20 20'/>\
                <a href='#r'><rect id='r' width='10' height='10'/></a>";
    let folder = folder(&[
        ("a.svg", body),
        ("b.svg", "<image href='a.svg#v'/>"),
        ("a.svg#whole", ""),
    ]);
    let pixels = |name| Probe::of(&open(&folder, name)).pixels(0.0);
    let drawn = |name| bounds(&pixels(name), |pixel| pixel[3] > 0);

    assert_eq!(drawn("a.svg#v"), Some([0, 0, 50, 50]));
    assert_eq!(drawn("b.svg"), Some([0, 0, 50, 50]));
    assert_eq!(
        drawn("a.svg#svgView(viewBox(-10,0,50,50))"),
        Some([20, 0, 40, 20])
    );
    assert_eq!(drawn("a.svg#whole"), None);

    assert_eq!(pixels("a.svg#r")[0], RED);
    assert_eq!(play(body).with(&[(1.0, "click@5,5")]).pixel(1.0, 0, 0), RED);
    assert!(messages(&open(&folder, "a.svg#nothing"))[0].contains("names no element"));
}
