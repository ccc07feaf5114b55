//! `svgplay convert`. The npm package's tests play its results in Chromium and in lottie-web.

mod command;
mod lottie;
mod svg;
