//! MP4, WebM and MOV, by piping raw frames to ffmpeg.

use std::io::{ErrorKind as IoKind, Read, Seek, Write};
use std::process::{Command, Stdio};

use super::{Format, Rig, Sequence, Target};
use crate::error::{Error, ErrorKind, Result, shorten};
use crate::{Color, pixels};

/// ffmpeg converts with BT.601 unless it is told otherwise, which players then show in the wrong colours.
const CONVERSION: &str = "scale=out_color_matrix=bt709:out_range=tv:flags=accurate_rnd+full_chroma_int,\
                          setparams=colorspace=bt709:color_primaries=bt709:color_trc=iec61966-2-1:range=tv";
const TAGS: &str = "-colorspace bt709 -color_primaries bt709 -color_trc iec61966-2-1 -color_range tv";

fn fault(message: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Io, message)
}

pub fn write(rig: &Rig, sequence: &Sequence, target: &Target, progress: &dyn Fn()) -> Result<()> {
    let mut rig = rig.clone();
    if target.format == Format::Mp4 {
        rig.options = rig.options.clone().background(over_white(rig.options.background));
    }
    let (width, height) = rig.player()?.size();
    let output = target.create(0)?;
    let path = output.temporary_path().ok_or_else(|| output.error(&"video must be written to a plain file"))?;
    let mut destination = std::ffi::OsString::from("file:");
    destination.push(path);
    let mut log =
        tempfile::tempfile().map_err(|cause| fault(format!("cannot make a file for ffmpeg's messages: {cause}")))?;
    let input = format!("-f rawvideo -pix_fmt rgba -video_size {width}x{height} -framerate {} -i pipe:0", sequence.fps);
    let arguments =
        format!("-hide_banner -loglevel error -y {input} {} {TAGS} -fflags +bitexact", encoding(target, width, height));
    let spawned = log.try_clone().and_then(|log| {
        Command::new("ffmpeg")
            .args(arguments.split(' '))
            .arg(destination)
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(log)
            .spawn()
    });
    let mut ffmpeg = spawned.map_err(|cause| match cause.kind() {
        IoKind::NotFound => {
            fault("video needs ffmpeg, which is not on the PATH; install it, or write .gif, .apng or .webp")
        }
        _ => fault(format!("cannot start ffmpeg: {cause}")),
    })?;
    let (mut pipe, mut broken) = (ffmpeg.stdin.take(), false);
    let sent = rig.in_order(
        sequence,
        |frame| frame.to_rgba(),
        |_, pixels| {
            progress();
            broken = pipe.as_mut().is_none_or(|pipe| pipe.write_all(&pixels).is_err());
            if broken { Err(fault("ffmpeg stopped reading")) } else { Ok(()) }
        },
    );
    drop(pipe);
    let status = ffmpeg.wait().map_err(|cause| fault(format!("cannot wait for ffmpeg: {cause}")))?;
    if broken || sent.is_ok() && !status.success() {
        let mut said = Vec::new();
        let _ = log.rewind().and_then(|()| log.take(1 << 16).read_to_end(&mut said));
        let said = String::from_utf8_lossy(&said).lines().take(3).collect::<Vec<_>>().join("; ");
        return Err(fault(format!("ffmpeg failed ({status}): {}", shorten(&said, 400))));
    }
    sent.and_then(|()| output.commit())
}

/// MP4 has no alpha, so what is transparent shows white, as it does on a page.
fn over_white(background: Color) -> Color {
    let [r, g, b, alpha] = background.to_rgba();
    let [r, g, b] = [r, g, b].map(|channel| pixels::scaled(channel, alpha) + (255 - alpha));
    Color::rgba(r, g, b, 255)
}

fn encoding(target: &Target, width: u32, height: u32) -> String {
    let worseness =
        |best: f64, worst: f64| (worst + (best - worst) * f64::from(target.quality.unwrap_or(80)) / 100.0).round();
    match target.format {
        Format::Mp4 => {
            // H.264 that players accept has even sides, so an odd one repeats its last pixels.
            let (right, bottom) = (width % 2, height % 2);
            let even = format!(
                "format=gbrp,pad={}:{},fillborders=right={right}:bottom={bottom}:mode=smear",
                width + right,
                height + bottom
            );
            format!(
                "-vf {even},{CONVERSION},format=yuv420p -c:v libx264 -crf {} -movflags +faststart -f mp4",
                worseness(10.0, 45.0)
            )
        }
        Format::Webm => format!(
            "-vf {CONVERSION},format=yuva420p -c:v libvpx-vp9 -crf {} -b:v 0 -row-mt 1 -cpu-used 3 -f webm",
            worseness(12.0, 60.0)
        ),
        _ => format!(
            "-vf {CONVERSION},format=yuva444p10le -c:v prores_ks -profile:v 4444 -qscale:v {} -movflags +write_colr -f mov",
            worseness(1.0, 24.0)
        ),
    }
}
