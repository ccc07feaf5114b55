//! svgplay's PNG encoder against the `png` crate's, with fdeflate and with zlib-rs, on the same
//! frames.

use std::error::Error;
use std::path::PathBuf;
use std::time::Instant;

use png::{ColorType, DeflateCompression, Filter};
use svgplay::{Color, Document, LoadOptions, Player, RenderOptions, Time};

const FRAMES: u32 = 60;

/// Each at its fastest, with the filter that svgplay uses.
const OTHERS: [(&str, DeflateCompression); 2] = [
    ("fdeflate", DeflateCompression::FdeflateUltraFast),
    ("zlib-rs", DeflateCompression::Level(1)),
];

#[derive(Clone, Copy, Default)]
struct Cost {
    seconds: f64,
    bytes: f64,
}

impl Cost {
    /// `encode` returns the size of its file.
    fn add(
        &mut self,
        encode: impl FnOnce() -> Result<usize, Box<dyn Error>>,
    ) -> Result<(), Box<dyn Error>> {
        let start = Instant::now();
        self.bytes += encode()? as f64;
        self.seconds += start.elapsed().as_secs_f64();
        Ok(())
    }
}

pub fn compare(files: &[PathBuf]) -> Result<(), Box<dyn Error>> {
    let mut log_ratios = [Cost::default(); OTHERS.len()];
    for file in files {
        let (own, others) = measure(&Document::open(file, &LoadOptions::default())?)?;
        for (sum, other) in log_ratios.iter_mut().zip(others) {
            sum.seconds += (other.seconds / own.seconds).ln();
            sum.bytes += (other.bytes / own.bytes).ln();
        }
    }

    println!(
        "PNG encoding against svgplay's own, geometric mean of {} files",
        files.len()
    );
    for ((name, _), sum) in OTHERS.iter().zip(log_ratios) {
        let [time, bytes] = [sum.seconds, sum.bytes].map(|sum| (sum / files.len() as f64).exp());
        println!("{name}: {time:.1}x the time, {bytes:.2}x the bytes");
    }
    Ok(())
}

fn measure(document: &Document) -> Result<(Cost, [Cost; OTHERS.len()]), Box<dyn Error>> {
    let (width, height) = document.size();
    let options = RenderOptions::default()
        .scale(1280.0 / width.max(height))
        .parallel(false)
        .background(Color::rgba(255, 255, 255, 255));

    let mut own = Cost::default();
    let mut others = [Cost::default(); OTHERS.len()];
    for number in 0..FRAMES {
        // A new player has kept no strip, so this measures the compression and not the cache.
        let mut player = Player::new(document, &options)?;
        let size = player.size();
        let frame = player.render(Time::from_secs(f64::from(number) / 30.0))?;
        let rgb: Vec<u8> = frame
            .premultiplied()
            .chunks(4)
            .flat_map(|pixel| &pixel[..3])
            .copied()
            .collect();

        own.add(|| Ok(frame.png().len()))?;
        for (cost, (_, compression)) in others.iter_mut().zip(OTHERS) {
            cost.add(|| encode(&rgb, size, compression))?;
        }
    }
    Ok((own, others))
}

fn encode(
    rgb: &[u8],
    (width, height): (u32, u32),
    compression: DeflateCompression,
) -> Result<usize, Box<dyn Error>> {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, width, height);
    encoder.set_color(ColorType::Rgb);
    encoder.set_deflate_compression(compression);
    encoder.set_filter(Filter::Up);

    encoder.write_header()?.write_image_data(rgb)?;
    Ok(file.len())
}
