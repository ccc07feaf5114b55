//! Blend modes (Compositing and Blending 1 §10), and `plus-lighter`.

use filtra_kernels::types::{self, CompositeOperator};
use filtra_kernels::{Source, Target};
use vello_cpu::peniko::{self, Compose, Mix};

use crate::css::value::BlendMode;
use crate::paint::pixels::composite;

/// Draws a row of pixels over another. `scratch` is kept only for its allocation.
pub fn blend_row(below: &mut [u8], above: &[u8], mode: BlendMode, scratch: &mut Vec<u8>) {
    if mode == BlendMode::Normal {
        return composite(below, above);
    }

    scratch.resize(scratch.len().max(below.len()), 0);
    let backdrop = &mut scratch[..below.len()];
    backdrop.copy_from_slice(below);

    let width = (below.len() / 4) as u32;
    let [source, backdrop] = [above, backdrop].map(|row| Source::new(row, width, 1, 0, 0));
    let target = Target::new(below, width, 1, 0, 0);
    match equivalents(mode) {
        Some((mode, _)) => filtra_kernels::blend(source, backdrop, target, mode, true),
        None => filtra_kernels::composite(source, backdrop, target, CompositeOperator::Lighter),
    }
}

pub fn vello_blend_mode(mode: BlendMode) -> peniko::BlendMode {
    match equivalents(mode) {
        Some((_, mix)) => peniko::BlendMode::new(mix, Compose::SrcOver),
        None => peniko::BlendMode::new(Mix::Normal, Compose::Plus),
    }
}

/// `None` for the one mode that is an operator of compositing instead.
fn equivalents(mode: BlendMode) -> Option<(types::BlendMode, Mix)> {
    use types::BlendMode as Kernel;

    Some(match mode {
        BlendMode::PlusLighter => return None,
        BlendMode::Normal => (Kernel::Normal, Mix::Normal),
        BlendMode::Multiply => (Kernel::Multiply, Mix::Multiply),
        BlendMode::Screen => (Kernel::Screen, Mix::Screen),
        BlendMode::Overlay => (Kernel::Overlay, Mix::Overlay),
        BlendMode::Darken => (Kernel::Darken, Mix::Darken),
        BlendMode::Lighten => (Kernel::Lighten, Mix::Lighten),
        BlendMode::ColorDodge => (Kernel::ColorDodge, Mix::ColorDodge),
        BlendMode::ColorBurn => (Kernel::ColorBurn, Mix::ColorBurn),
        BlendMode::HardLight => (Kernel::HardLight, Mix::HardLight),
        BlendMode::SoftLight => (Kernel::SoftLight, Mix::SoftLight),
        BlendMode::Difference => (Kernel::Difference, Mix::Difference),
        BlendMode::Exclusion => (Kernel::Exclusion, Mix::Exclusion),
        BlendMode::Hue => (Kernel::Hue, Mix::Hue),
        BlendMode::Saturation => (Kernel::Saturation, Mix::Saturation),
        BlendMode::Color => (Kernel::Color, Mix::Color),
        BlendMode::Luminosity => (Kernel::Luminosity, Mix::Luminosity),
    })
}
