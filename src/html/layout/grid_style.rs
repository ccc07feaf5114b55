//! The properties of CSS Grid 2 as taffy's.

use std::collections::BTreeMap;

use taffy::{
    GridPlacement, GridTemplateArea, GridTemplateAreas, GridTemplateComponent,
    GridTemplateRepetition, Line, MaxTrackSizingFunction, MinTrackSizingFunction, RepetitionCount,
    TrackSizingFunction,
};

use super::lengths::{LengthTable, clamped};
use crate::base::error::Result;
use crate::base::limits;
use crate::base::syntax::{Token, Units, joined};
use crate::css::style::Style;
use crate::css::value::Attr;

/// The names of each line, from the one before the first track.
type LineNames = Vec<Vec<String>>;

pub fn set_grid_container(
    converted: &mut taffy::Style,
    style: &Style,
    lengths: &mut LengthTable,
) -> Result<()> {
    let tokens = |attr| style.get(attr).tokens();

    (
        converted.grid_template_rows,
        converted.grid_template_row_names,
    ) = template(tokens(Attr::GridTemplateRows), lengths)?;
    (
        converted.grid_template_columns,
        converted.grid_template_column_names,
    ) = template(tokens(Attr::GridTemplateColumns), lengths)?;
    converted.grid_template_areas = areas(tokens(Attr::GridTemplateAreas))?;

    converted.grid_auto_rows =
        track_list(tokens(Attr::GridAutoRows), |token| track(token, lengths)).0;
    converted.grid_auto_columns =
        track_list(tokens(Attr::GridAutoColumns), |token| track(token, lengths)).0;
    converted.grid_auto_flow = style.choice(Attr::GridAutoFlow);
    Ok(())
}

pub fn set_grid_item(converted: &mut taffy::Style, style: &Style) -> Result<()> {
    converted.grid_row = Line {
        start: placement(style, Attr::GridRowStart)?,
        end: placement(style, Attr::GridRowEnd)?,
    };
    converted.grid_column = Line {
        start: placement(style, Attr::GridColumnStart)?,
        end: placement(style, Attr::GridColumnEnd)?,
    };
    Ok(())
}

/// §8.3.
fn placement(style: &Style, attr: Attr) -> Result<GridPlacement> {
    let Some(line) = style.specified(attr) else {
        return Ok(GridPlacement::Auto);
    };

    for number in line.tokens().iter().filter_map(Token::number) {
        limits::GRID_TRACKS.check(number.abs() as usize)?;
    }
    Ok(joined(line.tokens(), " ")
        .parse()
        .unwrap_or(GridPlacement::Auto))
}

/// §7.2.
fn template(
    tokens: &[Token],
    lengths: &mut LengthTable,
) -> Result<(Vec<GridTemplateComponent<String>>, LineNames)> {
    if matches!(tokens, [none] if none.is("none")) {
        return Ok(Default::default());
    }

    let mut track_count: usize = 0;
    let template = track_list(tokens, |token| {
        let Some([count, _, repeated @ ..]) = token.call("repeat") else {
            track_count += 1;
            return GridTemplateComponent::Single(track(token, lengths));
        };

        let (tracks, line_names) = track_list(repeated, |token| track(token, lengths));
        let times = count.number().unwrap_or(1.0) as u16;
        track_count += tracks.len() * usize::from(times);

        let count = match count {
            _ if count.is("auto-fill") => RepetitionCount::AutoFill,
            _ if count.is("auto-fit") => RepetitionCount::AutoFit,
            _ => RepetitionCount::Count(times),
        };
        GridTemplateComponent::Repeat(GridTemplateRepetition {
            count,
            tracks,
            line_names,
        })
    });

    limits::GRID_TRACKS.check(track_count)?;
    Ok(template)
}

fn track_list<T>(tokens: &[Token], mut convert: impl FnMut(&Token) -> T) -> (Vec<T>, LineNames) {
    let mut tracks = Vec::new();
    let mut line_names = vec![Vec::new()];

    for token in tokens {
        if let Token::Brackets(names) = token {
            line_names[tracks.len()].extend(names.iter().map(Token::to_string));
        } else {
            tracks.push(convert(token));
            line_names.push(Vec::new());
        }
    }
    (tracks, line_names)
}

/// §7.2.1.
fn track(token: &Token, lengths: &mut LengthTable) -> TrackSizingFunction {
    let [least, most] = match token.call("minmax") {
        Some([least, _, most]) => [least, most],
        _ => [token, token],
    };

    let min = match least.length(Units::Required) {
        Some(length) => lengths.size(&length).into(),
        None if least.is("min-content") => MinTrackSizingFunction::min_content(),
        None if least.is("max-content") => MinTrackSizingFunction::max_content(),
        None => MinTrackSizingFunction::auto(),
    };

    let max = match most {
        Token::Flex(factor) => MaxTrackSizingFunction::fr(clamped(*factor) as f32),
        _ if let Some(length) = most.length(Units::Required) => lengths.size(&length).into(),
        _ if most.is("min-content") => MaxTrackSizingFunction::min_content(),
        _ if most.is("max-content") => MaxTrackSizingFunction::max_content(),
        _ => match most.call("fit-content") {
            Some([Token::Percent(percent)]) => {
                MaxTrackSizingFunction::fit_content_percent(clamped(percent / 100.0) as f32)
            }
            Some([Token::Length(limit)]) => {
                MaxTrackSizingFunction::fit_content_px(clamped(limit.px) as f32)
            }
            _ => MaxTrackSizingFunction::auto(),
        },
    };
    TrackSizingFunction { min, max }
}

/// §7.3. Each name has the rectangle around its cells.
fn areas(rows: &[Token]) -> Result<Option<GridTemplateAreas<String>>> {
    let mut areas = BTreeMap::new();
    let mut column_count = 0;

    for (row, token) in (1..).zip(rows) {
        let Token::Text(cells) = token else {
            return Ok(None);
        };
        limits::GRID_TRACKS.check(usize::from(row))?;

        for (column, name) in (1..).zip(cells.split_ascii_whitespace()) {
            limits::GRID_TRACKS.check(usize::from(column))?;
            column_count = column_count.max(column);
            if name.starts_with('.') {
                continue;
            }

            let area = areas.entry(name).or_insert_with(|| GridTemplateArea {
                name: name.to_owned(),
                row_start: row,
                row_end: row,
                column_start: column,
                column_end: column,
            });
            area.row_end = row + 1;
            area.column_end = area.column_end.max(column + 1);
        }
    }

    Ok(Some(GridTemplateAreas {
        areas: areas.into_values().collect(),
        row_count: rows.len() as u16,
        column_count,
    }))
}
