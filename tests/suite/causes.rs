//! The elements and the values that `diff` and `check` blame.

use svgplay::DiffOptions;

use crate::program::{SLIDE, TestFolder};
use crate::snapshots::blessed;
use crate::support::{load, svg};

const BACKDROP: &str = "<rect width='100' height='100' fill='#eee'/>";

/// The reasons after the one that says when.
fn causes(a: &str, b: &str) -> Vec<String> {
    let difference = svgplay::diff(&load(a), &load(b), &DiffOptions::default());
    difference.unwrap().unwrap().reasons.split_off(1)
}

#[test]
fn an_attribute_is_given_with_both_values_and_lines() {
    let a = format!("{BACKDROP}\n\n<circle id='ball' cx='30' cy='50' r='9'/>");

    for id in ["id='ball'", "id='a'", ""] {
        let b = format!(
            "<path id='ball2' d='M0 0h100v100H0z' fill='#eee'/><circle {id} cx='60' cy='50' r='9'/>"
        );
        assert_eq!(causes(&a, &b), ["#ball: cx is 30 in A:3 and 60 in B:1"]);
    }
}

#[test]
fn an_animated_value_has_the_line_of_its_animation_and_a_time() {
    let to = |x| {
        format!(
            "<rect id='r' width='9' height='9'>\n<set attributeName='x' to='{x}' begin='2s'/></rect>"
        )
    };

    assert_eq!(
        causes(&to(20), &to(40)),
        ["#r: x is 20 in A:2 and 40 in B:2, at 2 s"]
    );
}

#[test]
fn what_is_only_written_otherwise_is_not_blamed() {
    let a = "<g transform='translate(10 10)' stroke='blue'><rect id='r' width='30' height='30' fill='red'/></g>";
    let b = "<path d='M10 10h30v30H10z' fill='lime' stroke='blue'/>";

    assert_eq!(
        causes(a, b),
        ["#r: fill is rgb(255, 0, 0) in A:1 and rgb(0, 255, 0) in B:1"]
    );
}

#[test]
fn a_group_is_blamed_once_for_all_its_children() {
    let group = |opacity| {
        format!("<g id='g' opacity='{opacity}'><circle r='20'/><circle cx='70' r='20'/></g>")
    };

    assert_eq!(
        causes(&group(1.0), &group(0.5)),
        ["#g: opacity is 1 in A:1 and 0.5 in B:1"]
    );
}

#[test]
fn a_reference_is_followed_whatever_its_id() {
    let painted = |id, colour| {
        format!(
            "<linearGradient id='{id}'><stop/><stop id='end' offset='1' stop-color='{colour}'/></linearGradient>\
             <circle r='50' fill='url(#{id})'/>"
        )
    };

    assert_eq!(
        causes(&painted("sky", "red"), &painted("a", "blue")),
        ["#end: stop-color is rgb(255, 0, 0) in A:1 and rgb(0, 0, 255) in B:1"]
    );
}

#[test]
fn what_is_gone_hidden_reworded_or_reordered_is_said() {
    let dot = "<circle id='dot' cx='50' cy='50' r='20' fill='red'/>";
    let bar = "<rect y='45' width='100' height='9'/>";
    let text = |words| format!("<text id='t' y='50'>{words}</text>");

    assert_eq!(
        causes(&format!("{BACKDROP}{dot}"), BACKDROP),
        ["#dot: it is drawn only in A:1"]
    );
    assert_eq!(
        causes(dot, &dot.replace("fill", "display='none' fill")),
        ["#dot: display is inline in A:1 and none in B:1"]
    );
    assert_eq!(
        causes(&text("on"), &text("off")),
        ["#t: the text is \"on\" in A:1 and \"off\" in B:1"]
    );
    assert!(
        causes(&format!("{dot}{bar}"), &format!("{bar}{dot}"))[0].contains("the order of painting")
    );
}

#[test]
fn a_shape_that_became_a_path_has_lost_its_animation() {
    let growing = "<set attributeName='height' to='50'/>";
    let a = format!("<rect id='r' width='9' height='9'>{growing}</rect>");
    let b = format!("<path d='M0 0h9v9H0z'>{growing}</path>");

    assert_eq!(
        causes(&a, &b),
        ["#r: height is 50 in A:1 and lost on a <path> in B:1"]
    );
}

#[test]
fn two_folders_are_paired_by_path() {
    let folder = TestFolder::with("");
    for (file, body) in [
        ("old/same.svg", SLIDE),
        ("new/same.svg", SLIDE),
        ("old/ui/bell.svg", SLIDE),
        ("new/ui/bell.svg", &SLIDE.replace("red", "blue")),
        ("old/gone.svg", SLIDE),
    ] {
        folder.write(file, svg(body));
    }
    let cause =
        "#box: fill is rgb(255, 0, 0) in old/ui/bell.svg:1 and rgb(0, 0, 255) in new/ui/bell.svg:1";

    let said = folder.fail("diff old new --report report.html", 1);

    assert!(
        said.contains("gone.svg: there is only old/gone.svg\n"),
        "{said}"
    );
    assert!(said.contains(&format!("ui/bell.svg: {cause}")), "{said}");
    assert!(said.ends_with("1 the same, 2 different\n"), "{said}");
    assert!(
        String::from_utf8(folder.read("report.html"))
            .unwrap()
            .contains(cause)
    );
    assert_eq!(folder.json("diff new new --json")["same"], true);
    assert!(folder.fail("diff old a.svg", 1).contains("not a folder"));
}

#[test]
fn check_gives_the_same_reasons() {
    let folder = blessed(SLIDE);
    folder.write("a.svg", svg(&SLIDE.replace("red", "blue")));
    let cause = "#box: fill is rgb(255, 0, 0) in snapshot:1 and rgb(0, 0, 255) in a.svg:1";

    assert!(
        folder
            .fail("check . --report report.html", 1)
            .contains(cause)
    );
    assert!(
        String::from_utf8(folder.read("report.html"))
            .unwrap()
            .contains(cause)
    );
}
