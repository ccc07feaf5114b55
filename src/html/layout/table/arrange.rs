//! Sizes a table, and places its captions, tracks, cells and collapsed borders.

use std::ops::Range;

use kurbo::{Point, Rect};
use taffy::{
    AvailableSpace, LayoutInput, LayoutOutput, MaybeResolve, RequestedAxis, RunMode, Size,
    SizingMode,
};

use super::collapse::{CollapsedEdges, EdgeBorder};
use super::columns::ColumnMeasures;
use super::grid::TableGrid;
use super::parts::TablePart;
use super::rows::{RowHeights, cell_input};
use crate::html::fragment::CollapsedBorder;
use crate::html::layout::child::{
    ChildLayout, ChildPlacement, fit_content, input_in, kurbo_size, taffy_size,
};
use crate::html::layout::lengths::clamped;

/// All of it is measured from the corner of the wrapper, which holds the captions too.
#[derive(Default)]
pub struct TableLayout {
    /// The border box of the table itself.
    pub grid_box: Rect,
    pub children: Vec<ChildPlacement>,
    pub is_collapsed: bool,
    pub collapsed_borders: Vec<CollapsedBorder>,
}

/// Where each track starts along one axis, and then where one more would.
struct TrackStarts {
    starts: Vec<f64>,
    spacing: f64,
}

/// The tracks of a table in their places.
struct Tracks {
    columns: TrackStarts,
    rows: TrackStarts,
    /// The table's width, if its columns go from the right.
    mirrored_in: Option<f64>,
}

pub fn lay_out_table(
    tree: &mut impl ChildLayout,
    grid: &TableGrid,
    input: LayoutInput,
) -> (LayoutOutput, TableLayout) {
    let parts = &grid.parts;
    let frame = tree.edges(grid.id, input.parent_size.width).frame();
    let around_columns =
        frame.x_value() + TableGrid::total_spacing(parts.column_count, grid.spacing.x);
    let around_rows = frame.y_value() + TableGrid::total_spacing(parts.rows.len(), grid.spacing.y);

    let measures = ColumnMeasures::of(tree, grid);
    let width = table_width(
        tree,
        grid,
        input,
        [measures.min_width(), measures.max_width()].map(|width| width + around_columns),
    );
    let mut layout = TableLayout {
        is_collapsed: grid.collapsed.is_some(),
        ..TableLayout::default()
    };
    if input.run_mode == RunMode::ComputeSize && input.axis == RequestedAxis::Horizontal {
        return (
            LayoutOutput::from_outer_size(Size {
                width: width as f32,
                height: 0.0,
            }),
            layout,
        );
    }

    let start_frame = if grid.is_rtl { frame.x1 } else { frame.x0 };
    let columns = TrackStarts::new(
        start_frame,
        &measures.distribute(width - around_columns),
        grid.spacing.x,
    );
    let input_of =
        |cell: &TablePart| cell_input(columns.length_of(&cell.columns), width - frame.x_value());
    let inputs: Vec<LayoutInput> = parts.cells.iter().map(input_of).collect();

    let (top, above) = place_captions(tree, grid, width, false);
    let (captions_below, below) = place_captions(tree, grid, width, true);

    // A table is never shorter than its rows. The height that a parent gives holds the captions.
    let specified = tree.specified_size(grid.id, input.parent_size).height;
    let known = input
        .known_dimensions
        .height
        .map(|height| f64::from(height) - top - captions_below);
    let least = specified.into_iter().chain(known).fold(0.0, f64::max);
    let mut rows = RowHeights::of(tree, grid, &inputs);
    rows.grow(0..parts.rows.len(), least - around_rows);

    let height = least.max(rows.heights.iter().sum::<f64>() + around_rows);
    layout.grid_box = Rect::new(0.0, top, width, top + height);
    let tracks = Tracks {
        columns,
        rows: TrackStarts::new(top + frame.y0, &rows.heights, grid.spacing.y),
        mirrored_in: grid.is_rtl.then_some(width),
    };

    layout.children = above;
    layout.add_tracks(grid, &tracks);
    layout.add_cells(grid, &tracks, &rows, inputs, specified.is_some());
    for mut caption in below {
        caption.border_box = caption.border_box + kurbo::Vec2::new(0.0, top + height);
        layout.children.push(caption);
    }
    if let Some(edges) = &grid.collapsed {
        layout.collapsed_borders = collapsed_borders(edges, &tracks);
    }

    let size = kurbo::Size::new(width, clamped(top + height + captions_below));
    let mut output = LayoutOutput::from_outer_size(taffy_size(size));
    if let Some(first_height) = rows.heights.first() {
        output.baselines.first =
            Some((tracks.rows.starts[0] + rows.baselines[0].unwrap_or(*first_height)) as f32);
    }
    (output, layout)
}

/// §3.9.1. `limits` are the narrowest and the widest that the columns make it.
fn table_width(
    tree: &mut impl ChildLayout,
    grid: &TableGrid,
    input: LayoutInput,
    limits: [f64; 2],
) -> f64 {
    let [mut narrowest, widest] = limits;
    for &caption in &grid.parts.captions {
        let width = tree.measure_width(
            caption,
            AvailableSpace::MinContent,
            SizingMode::InherentSize,
        );
        narrowest = narrowest.max(width + tree.edges(caption, None).margin.x_value());
    }
    if let Some(known) = input.known_dimensions.width {
        return clamped(narrowest.max(known.into()));
    }

    let mut width = fit_content(input.available_space.width, |space| match space {
        AvailableSpace::MinContent => narrowest,
        _ => widest,
    });
    if input.sizing_mode == SizingMode::InherentSize {
        let (style, parent) = (tree.style(grid.id), input.parent_size);
        let [min, max] = [style.min_size, style.max_size].map(|limit| {
            let limit = limit.maybe_resolve(parent, |handle, basis| {
                tree.resolve_calc_value(handle, basis)
            });
            tree.border_box_size(grid.id, limit, parent).width
        });

        width = tree.specified_size(grid.id, parent).width.unwrap_or(width);
        width = width.min(max.unwrap_or(f64::MAX)).max(min.unwrap_or(0.0));
    }
    clamped(width.max(narrowest))
}

/// Stacks those of one side from zero. Returns their height too.
fn place_captions(
    tree: &mut impl ChildLayout,
    grid: &TableGrid,
    width: f64,
    are_below: bool,
) -> (f64, Vec<ChildPlacement>) {
    let parent = Size {
        width: Some(width as f32),
        height: None,
    };
    let mut y = 0.0;
    let mut placements = Vec::new();

    for (&id, &is_below) in grid.parts.captions.iter().zip(&grid.are_captions_below) {
        if is_below != are_below {
            continue;
        }

        let margin = tree.edges(id, parent.width).margin;
        let own_width = tree
            .specified_size(id, parent)
            .width
            .unwrap_or(width - margin.x_value())
            .max(0.0) as f32;
        let mut input = input_in(parent, AvailableSpace::Definite(own_width));
        input.known_dimensions.width = Some(own_width);

        let size = kurbo_size(tree.lay_out(id, input).size);
        placements.push(ChildPlacement {
            id,
            border_box: Rect::from_origin_size(Point::new(margin.x0, y + margin.y0), size),
            input: Some(input),
            content_shift: 0.0,
        });
        y += size.height + margin.y_value();
    }
    (y, placements)
}

impl TableLayout {
    fn add_tracks(&mut self, grid: &TableGrid, tracks: &Tracks) {
        let parts = &grid.parts;
        for part in [
            &parts.column_groups,
            &parts.columns,
            &parts.row_groups,
            &parts.rows,
        ]
        .into_iter()
        .flatten()
        {
            self.children.push(ChildPlacement {
                id: part.id,
                border_box: tracks.area_of(part),
                input: None,
                content_shift: 0.0,
            });
        }
    }

    fn add_cells(
        &mut self,
        grid: &TableGrid,
        tracks: &Tracks,
        rows: &RowHeights,
        inputs: Vec<LayoutInput>,
        has_height: bool,
    ) {
        for ((cell, mut input), &content_shift) in grid
            .parts
            .cells
            .iter()
            .zip(inputs)
            .zip(&rows.content_shifts)
        {
            let border_box = tracks.area_of(cell);

            // §3.10.2. Percentages are of a cell's height only if something has given one.
            input.known_dimensions.height = Some(border_box.height() as f32);
            input.known_dimensions_are_definite.height =
                has_height || rows.are_specified[cell.rows.start];
            self.children.push(ChildPlacement {
                id: cell.id,
                border_box,
                input: Some(input),
                content_shift,
            });
        }
    }
}

impl TrackStarts {
    fn new(edge: f64, sizes: &[f64], spacing: f64) -> Self {
        let mut starts = vec![edge + spacing];
        for size in sizes {
            starts.push(starts[starts.len() - 1] + size + spacing);
        }
        Self { starts, spacing }
    }

    fn length_of(&self, tracks: &Range<usize>) -> f64 {
        (self.starts[tracks.end] - self.spacing - self.starts[tracks.start]).max(0.0)
    }
}

impl Tracks {
    fn area_of(&self, part: &TablePart) -> Rect {
        let origin = Point::new(
            self.columns.starts[part.columns.start],
            self.rows.starts[part.rows.start],
        );
        let size = (
            self.columns.length_of(&part.columns),
            self.rows.length_of(&part.rows),
        );
        self.in_direction(Rect::from_origin_size(origin, size))
    }

    fn in_direction(&self, rect: Rect) -> Rect {
        match self.mirrored_in {
            Some(width) => Rect::new(width - rect.x1, rect.y0, width - rect.x0, rect.y1),
            None => rect,
        }
    }
}

/// Each is centred on its line, and reaches across the lines that it meets. The stronger come
/// later, and so win the corners.
fn collapsed_borders(edges: &CollapsedEdges, tracks: &Tracks) -> Vec<CollapsedBorder> {
    let [xs, ys] = [&tracks.columns.starts, &tracks.rows.starts];
    let half = |border: Option<EdgeBorder>| border.map_or(0.0, |border| border.width / 2.0);

    // The corner of a slot, as large as the borders that meet there.
    let joint = |row: usize, column: usize| {
        let across =
            half(edges.before(row, column)).max(half(edges.before(row.saturating_sub(1), column)));
        let down =
            half(edges.above(row, column)).max(half(edges.above(row, column.saturating_sub(1))));
        Rect::from_origin_size((xs[column], ys[row]), (0.0, 0.0)).inflate(across, down)
    };

    let mut borders = Vec::new();
    for (row, y) in ys.iter().enumerate() {
        for (column, x) in xs.iter().enumerate() {
            if let Some(border) = edges.above(row, column) {
                let reach = border.width / 2.0;
                borders.push((
                    border,
                    Rect::new(
                        joint(row, column).x0,
                        y - reach,
                        joint(row, column + 1).x1,
                        y + reach,
                    ),
                ));
            }
            if let Some(border) = edges.before(row, column) {
                let reach = border.width / 2.0;
                borders.push((
                    border,
                    Rect::new(
                        x - reach,
                        joint(row, column).y0,
                        x + reach,
                        joint(row + 1, column).y1,
                    ),
                ));
            }
        }
    }

    borders.retain(|(border, _)| border.width > 0.0);
    borders.sort_by_key(|(border, _)| border.strength());
    let placed = |(border, area): (EdgeBorder, Rect)| CollapsedBorder {
        element: border.element,
        side: border.side,
        area: tracks.in_direction(area),
    };
    borders.into_iter().map(placed).collect()
}
