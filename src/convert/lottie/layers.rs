//! Puts a tree of instances into layers.
//!
//! Mattes, images and blending need a layer each, and layers do not nest. A precomposition nests, but
//! cuts off all that is outside its own rectangle. So each one here is the canvas itself, and what is
//! in it gets its ancestors' transforms from null layers.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::properties::{frame_at, frame_of_step, identity, percentage, transforms_of};
use super::schema::{LayerContent, LottieAsset, LottieLayer, LottieSize};
use super::shapes::{graphic_elements, name_of, spacer};
use crate::base::markup::data_url;
use crate::base::stack;
use crate::convert::tracks::{
    EmbeddedImage, FigureKind, KeyTrack, MatteMode, Pace, PaintArea, Tracked,
};
use crate::css::value::BlendMode;
use crate::document::Dom;

pub struct LayerWriter<'a> {
    dom: &'a Dom,
    size: LottieSize,
    seconds: f64,
    pub assets: Vec<LottieAsset>,
    /// The id of each image's asset, by its address. The tree keeps those alive.
    image_ids: FxHashMap<usize, String>,
    /// The instances around the one that is being written, outermost first.
    ancestors: Vec<&'a Tracked>,
}

/// The layers of the animation or of one precomposition.
#[derive(Default)]
struct Composition {
    /// Bottom first.
    layers: Vec<LottieLayer>,
    nulls: Vec<LottieLayer>,
    /// The index of the innermost null layer of an ancestor, by its address.
    null_indices: FxHashMap<usize, usize>,
    last_index: usize,
}

impl<'a> LayerWriter<'a> {
    pub fn new(dom: &'a Dom, size: LottieSize, seconds: f64) -> Self {
        Self {
            dom,
            size,
            seconds,
            assets: Vec::new(),
            image_ids: FxHashMap::default(),
            ancestors: Vec::new(),
        }
    }

    /// Top first.
    pub fn layers_of(&mut self, instances: &'a [Tracked]) -> Vec<LottieLayer> {
        let mut composition = Composition::default();
        self.add_all(&mut composition, instances);
        composition.into_layers()
    }

    fn add_all(&mut self, into: &mut Composition, instances: &'a [Tracked]) {
        let needs: Vec<(&Tracked, bool)> =
            instances.iter().map(|it| (it, needs_layers(it))).collect();

        for run in needs.chunk_by(|(_, a), (_, b)| !a && !b) {
            if let [(instance, true)] = run {
                self.ancestors.push(instance);
                stack::descend(|| self.add_layered(into, instance));
                self.ancestors.pop();
            } else {
                let top_first = run.iter().rev();
                let shapes = top_first.flat_map(|(it, _)| graphic_elements(it, self.dom));
                let layer = self.placed_layer(
                    into,
                    LayerContent::Shapes {
                        shapes: shapes.collect(),
                    },
                );
                into.layers.push(layer);
            }
        }
    }

    /// The instance is already among the ancestors.
    fn add_layered(&mut self, into: &mut Composition, instance: &'a Tracked) {
        let mut matte_layer = None;
        let mut layer = match (&instance.kind, &instance.children[..]) {
            (FigureKind::Image(image), _) => {
                let asset = self.image_id(image);
                self.placed_layer(into, LayerContent::Image { asset })
            }
            (FigureKind::Matted(mode), [matte, content]) => {
                let mut layer = self.one_layer(into, content, content.any(is_stroke));
                let mut matte = self.one_layer(into, matte, false);
                layer.matte_mode = Some(if *mode == MatteMode::Luminance { 3 } else { 1 });
                layer.matte_parent = Some(matte.index);
                matte.is_matte = Some(1);
                matte_layer = Some(matte);
                layer
            }
            (FigureKind::Group, children) if instance.is_opaque() => {
                return self.add_all(into, children);
            }
            (kind, children) => {
                let layers = self.layers_of(children);
                let mut layer = self.precomposition(into, layers);
                if let FigureKind::Blended(mode) = kind {
                    layer.blend_mode = Some(blend_number(*mode));
                }
                layer
            }
        };

        layer.name = name_of(instance, self.dom);
        self.fade(&mut layer, &instance.opacity);
        into.layers.push(layer);
        into.layers.extend(matte_layer);
    }

    fn one_layer(
        &mut self,
        into: &mut Composition,
        part: &'a Tracked,
        is_padded: bool,
    ) -> LottieLayer {
        let padding = Vec::from_iter(is_padded.then(|| spacer(part.bounds)));
        if !needs_layers(part) {
            let mut shapes = graphic_elements(part, self.dom);
            shapes.extend(padding);
            return self.placed_layer(into, LayerContent::Shapes { shapes });
        }

        let mut inner = Composition::default();
        if is_padded {
            let layer = self.placed_layer(&mut inner, LayerContent::Shapes { shapes: padding });
            inner.layers.push(layer);
        }
        self.add_all(&mut inner, std::slice::from_ref(part));
        self.precomposition(into, inner.into_layers())
    }

    fn precomposition(&mut self, into: &mut Composition, layers: Vec<LottieLayer>) -> LottieLayer {
        let asset = format!("comp_{}", self.assets.len());
        self.assets.push(LottieAsset::Precomposition {
            id: asset.clone(),
            layers,
        });

        let size = self.size;
        self.new_layer(into, LayerContent::Precomposition { asset, size })
    }

    /// A layer in the coordinates of the last ancestor.
    fn placed_layer(&self, into: &mut Composition, content: LayerContent) -> LottieLayer {
        let mut parent = None;
        for ancestor in &self.ancestors {
            let address = std::ptr::from_ref(*ancestor).addr();
            if let Some(index) = into.null_indices.get(&address) {
                parent = Some(*index);
                continue;
            }

            for transform in transforms_of(&ancestor.steps) {
                let null = LottieLayer {
                    parent,
                    transform,
                    ..self.new_layer(into, LayerContent::Null {})
                };
                parent = Some(null.index);
                into.null_indices.insert(address, null.index);
                into.nulls.push(null);
            }
        }

        LottieLayer {
            parent,
            ..self.new_layer(into, content)
        }
    }

    fn new_layer(&self, into: &mut Composition, content: LayerContent) -> LottieLayer {
        into.last_index += 1;
        LottieLayer {
            type_number: content.type_number(),
            index: into.last_index,
            name: None,
            parent: None,
            in_point: frame_at(0.0),
            out_point: frame_at(self.seconds),
            start_time: 0,
            transform: identity(),
            blend_mode: None,
            matte_mode: None,
            matte_parent: None,
            is_matte: None,
            content,
        }
    }

    /// Gives a layer an opacity, and spares players the time before it first shows and after it last does.
    fn fade(&self, layer: &mut LottieLayer, opacity: &KeyTrack) {
        layer.transform.opacity = percentage(opacity);

        let keys = &opacity.keys;
        if let Some(first) = keys
            .iter()
            .position(|key| key.value[0] > 0.0)
            .filter(|at| *at > 0)
        {
            let fades_in = keys[first - 1].pace != Pace::Hold;
            layer.in_point = frame_of_step(keys[first - usize::from(fades_in)].seconds);
        }
        if let Some(last) = keys.last().filter(|key| key.value[0] == 0.0) {
            layer.out_point = frame_at(last.seconds);
        }
    }

    fn image_id(&mut self, image: &Arc<EmbeddedImage>) -> String {
        let new_id = || {
            let id = format!("image_{}", self.assets.len());
            self.assets.push(LottieAsset::Image {
                id: id.clone(),
                size: LottieSize {
                    width: image.size.width as u32,
                    height: image.size.height as u32,
                },
                folder: "",
                url: data_url(image.mime_type, &image.bytes),
                is_embedded: 1,
            });
            id
        };
        let id = self.image_ids.entry(Arc::as_ptr(image).addr());
        id.or_insert_with(new_id).clone()
    }
}

impl Composition {
    fn into_layers(self) -> Vec<LottieLayer> {
        self.layers.into_iter().rev().chain(self.nulls).collect()
    }
}

fn needs_layers(instance: &Tracked) -> bool {
    use FigureKind::{Blended, Image, Matted};
    instance.any(|inner| matches!(inner.kind, Blended(_) | Matted(_) | Image(_)))
}

fn is_stroke(instance: &Tracked) -> bool {
    matches!(
        instance.kind,
        FigureKind::Paint(PaintArea::Stroke { .. }, _)
    )
}

fn blend_number(mode: BlendMode) -> u8 {
    match mode {
        BlendMode::Normal => 0,
        BlendMode::Multiply => 1,
        BlendMode::Screen => 2,
        BlendMode::Overlay => 3,
        BlendMode::Darken => 4,
        BlendMode::Lighten => 5,
        BlendMode::ColorDodge => 6,
        BlendMode::ColorBurn => 7,
        BlendMode::HardLight => 8,
        BlendMode::SoftLight => 9,
        BlendMode::Difference => 10,
        BlendMode::Exclusion => 11,
        BlendMode::Hue => 12,
        BlendMode::Saturation => 13,
        BlendMode::Color => 14,
        BlendMode::Luminosity => 15,
        BlendMode::PlusLighter => 16,
    }
}
