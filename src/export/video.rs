//! MP4, WebM and MOV, by piping raw frames to ffmpeg.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::path::Path;
use std::process::{ChildStdin, Command, ExitStatus, Stdio};

use super::format::Format;
use super::job::{ExportJob, Written};
use super::matte::over_matte;
use super::sink::ByteSink;
use super::video_file::{is_whole_mp4, is_whole_webm};
use super::workers;
use crate::Time;
use crate::base::error::{Error, ErrorKind, Result, shorten};
use crate::base::files::{ChildProcess, Destination, Outputs, ProtectedFiles, TemporaryFile};
use crate::base::limits;

const DEFAULT_QUALITY: u8 = 80;

/// Unless told otherwise ffmpeg converts with BT.601, which players show in the wrong colours.
const TO_BT709: &str = "scale=out_color_matrix=bt709:out_range=tv:\
                        flags=accurate_rnd+full_chroma_int,\
     setparams=colorspace=bt709:color_primaries=bt709:color_trc=iec61966-2-1:range=tv";
const BT709_TAGS: &str =
    "-colorspace bt709 -color_primaries bt709 -color_trc iec61966-2-1 -color_range tv";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Codec {
    H264,
    Vp9,
    ProRes,
}

impl Codec {
    pub fn of(format: Format) -> Option<Self> {
        match format {
            Format::Mp4 => Some(Self::H264),
            Format::Webm => Some(Self::Vp9),
            Format::Mov => Some(Self::ProRes),
            _ => None,
        }
    }
}

/// ffmpeg goes back in what it has written, so a sink gets a copy of a temporary file.
pub fn write_to_sink(job: &ExportJob, codec: Codec, sink: &mut dyn ByteSink) -> Result<Written> {
    let folder = std::env::temp_dir();
    let (scratch, _) = TemporaryFile::create_in(&folder, job.deadline)
        .map_err(|cause| Error::io(&folder, "make a temporary file", &cause))?;

    // The video takes the place of the scratch file, and goes when that would.
    let outputs = Outputs::new(ProtectedFiles::default(), job.deadline);
    let written = write(
        job,
        codec,
        &Destination::Path(scratch.path().to_owned()),
        &outputs,
    )?;
    outputs.finish()?;

    let file = std::fs::read(scratch.path())
        .map_err(|cause| Error::io(scratch.path(), "read the file", &cause))?;
    sink.write(&file)?;
    Ok(written)
}

pub fn write(
    job: &ExportJob,
    codec: Codec,
    destination: &Destination,
    outputs: &Outputs,
) -> Result<Written> {
    let size = job.sources.source()?.size();
    let repeats = job
        .sequence
        .numbers()
        .map(|number| job.sequence.repeats(number));
    let frames = repeats.fold(0, usize::saturating_add);
    limits::FRAMES.check(frames)?;

    let output = outputs.create_seekable(destination)?;
    // The prefix keeps ffmpeg from reading a protocol or an option into the path.
    let mut url = OsString::from("file:");
    url.push(output.temporary_path());

    let log = tempfile::tempfile().map_err(|cause| failure("make a file for", &cause))?;
    let mut command = Command::new("ffmpeg");
    command
        .args(arguments(job, codec, size).split_whitespace())
        .arg(url)
        .stdout(Stdio::null())
        .stderr(
            log.try_clone()
                .map_err(|cause| failure("make a file for", &cause))?,
        );
    let (ffmpeg, input) = ChildProcess::spawn(&mut command, job.deadline).map_err(cannot_start)?;

    let took_every_frame = send_frames(job, codec, input)?;
    let status = ffmpeg.wait().map_err(|cause| failure("wait for", &cause))?;
    if !took_every_frame || !status.success() {
        return Err(explain_failure(codec, status, log));
    }
    verify(output.temporary_path(), codec, log)
        .map_err(|error| error.in_file(destination.name().display()))?;
    output.commit_as_found()?;
    Ok(Written {
        frames,
        duration: Time::from_secs(frames as f64 / job.sequence.fps()),
        ..job.as_written()
    })
}

/// On a full disk, ffmpeg 5.1 complains and still exits with 0.
fn verify(path: &Path, codec: Codec, log: File) -> Result<()> {
    let is_whole = File::open(path).and_then(|file| match codec {
        Codec::H264 | Codec::ProRes => is_whole_mp4(file),
        Codec::Vp9 => is_whole_webm(file),
    });
    let complaint = first_lines(log);
    if is_whole.unwrap_or(false) && !complaint.contains("Error writing") {
        return Ok(());
    }

    let is_empty = path.metadata().is_ok_and(|file| file.len() == 0);
    let message = if !complaint.is_empty() {
        format!("ffmpeg could not write the whole video: {complaint}")
    } else if is_empty {
        "ffmpeg left the video empty; a snap or a Flatpak may not see this folder, so write to \
         another, or install ffmpeg in another way"
            .into()
    } else {
        "ffmpeg left the video unfinished; the disk may be full".into()
    };
    Err(Error::new(ErrorKind::Io, message))
}

/// Returns false if ffmpeg stopped reading.
fn send_frames(job: &ExportJob, codec: Codec, mut input: ChildStdin) -> Result<bool> {
    let sent = workers::in_order(
        job.sources,
        job.sequence,
        |frame| match codec {
            Codec::H264 => over_matte(&frame, job.options.matte),
            Codec::Vp9 | Codec::ProRes => frame.to_rgba(),
        },
        |number, pixels| {
            job.frame_done()?;
            for _ in 0..job.sequence.repeats(number) {
                input
                    .write_all(&pixels)
                    .map_err(|cause| Error::writing("ffmpeg".as_ref(), &cause))?;
            }
            Ok(())
        },
    );

    match sent {
        Err(error) if error.is_closed_pipe() => Ok(false),
        other => other.map(|()| true),
    }
}

impl Codec {
    fn encoder(self) -> &'static str {
        match self {
            Self::H264 => "libx264",
            Self::Vp9 => "libvpx-vp9",
            Self::ProRes => "prores_ks",
        }
    }

    fn filters(self, (width, height): (u32, u32)) -> String {
        match self {
            // H.264 that players accept has even sides, so an odd one repeats its last pixels.
            Self::H264 => format!(
                "format=gbrp,pad={}:{},fillborders=right={}:bottom={}:mode=smear,{TO_BT709},\
                 format=yuv420p",
                width.next_multiple_of(2),
                height.next_multiple_of(2),
                width % 2,
                height % 2,
            ),
            Self::Vp9 => format!("{TO_BT709},format=yuva420p"),
            Self::ProRes => format!("{TO_BT709},format=yuva444p10le"),
        }
    }

    fn settings(self, quality: u8) -> String {
        let quantizer =
            |best: f64, worst: f64| (worst + (best - worst) * f64::from(quality) / 100.0).round();
        match self {
            Self::H264 => format!("-crf {} -movflags +faststart -f mp4", quantizer(10.0, 45.0)),
            Self::Vp9 => {
                format!(
                    "-crf {} -b:v 0 -row-mt 1 -cpu-used 3 -f webm",
                    quantizer(12.0, 60.0)
                )
            }
            Self::ProRes => format!(
                "-profile:v 4444 -qscale:v {} -movflags +write_colr -f mov",
                quantizer(1.0, 24.0)
            ),
        }
    }
}

/// All but the output's path. No argument has a space in it.
fn arguments(job: &ExportJob, codec: Codec, size: (u32, u32)) -> String {
    let (width, height) = size;
    let fps = job.sequence.fps();
    let filters = codec.filters(size);
    let encoder = codec.encoder();
    let settings = codec.settings(job.options.quality.unwrap_or(DEFAULT_QUALITY));

    format!(
        "-hide_banner -loglevel error -y \
         -f rawvideo -pix_fmt rgba -video_size {width}x{height} -framerate {fps} -i pipe:0 \
         -vf {filters} -c:v {encoder} {settings} {BT709_TAGS} -fflags +bitexact"
    )
}

fn failure(action: &str, cause: &io::Error) -> Error {
    Error::new(ErrorKind::Io, format!("cannot {action} ffmpeg: {cause}"))
}

fn cannot_start(cause: io::Error) -> Error {
    if cause.kind() != io::ErrorKind::NotFound {
        return failure("start", &cause);
    }
    let message =
        "video needs ffmpeg, which is not on the PATH; install it, or write .gif, .apng or .webp";
    Error::new(ErrorKind::Io, message)
}

fn explain_failure(codec: Codec, status: ExitStatus, log: File) -> Error {
    // Without the encoder, ffmpeg complains only of an option that it does not know.
    let encoder = codec.encoder();
    if lacks_encoder(encoder) {
        let message = format!(
            "this ffmpeg was built without the {encoder} encoder; install one that has it, or \
             write another format"
        );
        return Error::new(ErrorKind::Io, message);
    }

    let complaint = first_lines(log);
    Error::new(
        ErrorKind::Io,
        format!("ffmpeg failed ({status}): {complaint}"),
    )
}

fn first_lines(mut log: File) -> String {
    const LOG_BYTES: u64 = 1 << 16;

    let mut bytes = Vec::new();
    let _ = log
        .rewind()
        .and_then(|()| log.take(LOG_BYTES).read_to_end(&mut bytes));
    let text = String::from_utf8_lossy(&bytes);
    shorten(&text.lines().take(3).collect::<Vec<_>>().join("; "), 400)
}

fn lacks_encoder(encoder: &str) -> bool {
    let listing = Command::new("ffmpeg")
        .args(["-hide_banner", "-encoders"])
        .stdin(Stdio::null())
        .output();
    listing.is_ok_and(|listing| {
        let text = String::from_utf8_lossy(&listing.stdout);
        listing.status.success() && !text.split_whitespace().any(|word| word == encoder)
    })
}
