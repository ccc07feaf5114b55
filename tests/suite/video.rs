//! Video, read back by ffmpeg.

use std::process::Command;

use crate::export::turning_blue;
use crate::program::{SLIDE, TestFolder};

#[test]
#[ignore = "needs ffmpeg"]
fn video_holds_the_final_picture_and_can_go_to_a_pipe() {
    let folder = turning_blue("1s");
    folder.write(
        "a.mp4",
        folder.run("render a.svg -o - --format mp4 --fps 10 --hold 2s"),
    );

    let arguments = "-v error -i a.mp4 -f rawvideo -pix_fmt rgba -".split(' ');
    let raw = Command::new("ffmpeg")
        .args(arguments)
        .current_dir(folder.path(""))
        .output()
        .unwrap()
        .stdout;
    let is_blue: Vec<bool> = raw.chunks(40_000).map(|frame| frame[2] > 200).collect();

    assert_eq!(is_blue, [vec![false; 10], vec![true; 20]].concat());
}

#[test]
#[ignore = "needs ffmpeg"]
fn video_has_its_length_colours_tags_and_alpha() {
    let folder = TestFolder::with(&SLIDE.replace("red", "#e03020"));
    let tool = |line: String| {
        Command::new("sh")
            .args(["-c", &line])
            .current_dir(folder.path(""))
            .output()
            .unwrap()
            .stdout
    };

    for (name, decoder, side, corner) in [
        ("a.mp4", "h264", 102, 255),
        ("a.webm", "libvpx-vp9", 101, 0),
        ("a.mov", "prores", 101, 0),
    ] {
        folder.run(&format!("render a.svg -o {name} --fps 10 --width 101"));
        let raw = tool(format!(
            "ffmpeg -v error -c:v {decoder} -i {name} -f rawvideo -pix_fmt rgba -"
        ));
        let frames: Vec<_> = raw.as_chunks::<4>().0.chunks(side * side).collect();
        let inside = frames[10][10 * side + 50];
        let outside = frames[10][side * side - 1];
        assert!(
            frames.len() == 20
                && inside
                    .iter()
                    .zip([0xe0, 0x30, 0x20, 255])
                    .all(|(a, b)| a.abs_diff(b) <= 5),
            "{name}: {inside:?}"
        );
        assert!(
            outside[3] == corner && (corner == 0 || outside[0] > 250),
            "{name}: {outside:?}"
        );
        assert_eq!(
            tool(format!(
                "ffprobe -v error -show_entries stream=color_space -of default=nw=1:nk=1 {name}"
            )),
            b"bt709\n"
        );
    }
}
