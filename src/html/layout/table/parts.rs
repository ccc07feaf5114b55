//! The boxes of a table, each with the rows and the columns that it covers (CSS Tables 3 §3.3).

use std::ops::Range;

use crate::base::error::Result;
use crate::base::limits;
use crate::css::value::{Attr, Keyword};
use crate::html::boxes::{BoxId, BoxKind};
use crate::html::layout::resources::StyledBoxes;

/// HTML §4.9.11 takes a larger `colspan` as this.
const MAX_COLUMN_SPAN: usize = 1000;

#[derive(Clone)]
pub struct TablePart {
    pub id: BoxId,
    pub rows: Range<usize>,
    pub columns: Range<usize>,
}

#[derive(Default)]
pub struct TableParts {
    pub captions: Vec<BoxId>,
    pub column_groups: Vec<TablePart>,
    pub columns: Vec<TablePart>,
    pub row_groups: Vec<TablePart>,
    /// In the order in which they are shown.
    pub rows: Vec<TablePart>,
    pub cells: Vec<TablePart>,
    pub column_count: usize,
}

impl TableParts {
    pub fn of(boxes: StyledBoxes, table: BoxId) -> Result<Self> {
        let tree = boxes.tree;
        let mut children = tree[table].children.clone();
        children.sort_by_key(|&child| {
            match boxes
                .own_style(child)
                .map(|style| style.keyword(Attr::Display))
            {
                Some(Keyword::TableHeaderGroup) => -1,
                Some(Keyword::TableFooterGroup) => 1,
                _ => 0,
            }
        });

        let mut parts = Self::default();
        let mut next_column = 0;
        for same_group in
            children.chunk_by(|a, b| tree[*a].kind == BoxKind::Row && tree[*b].kind == BoxKind::Row)
        {
            let id = same_group[0];
            match tree[id].kind {
                BoxKind::Caption => parts.captions.push(id),
                BoxKind::Row => parts.add_rows(boxes, same_group)?,
                BoxKind::RowGroup => {
                    let first = parts.rows.len();
                    parts.add_rows(boxes, &tree[id].children)?;
                    parts.row_groups.push(TablePart {
                        id,
                        rows: first..parts.rows.len(),
                        columns: 0..0,
                    });
                }
                _ => next_column = parts.add_columns(boxes, id, next_column),
            }
        }

        parts.column_count = parts.column_count.max(next_column);
        limits::TABLE_SLOTS.check(parts.slot_count())?;

        let row_count = parts.rows.len();
        for row in parts.rows.iter_mut().chain(&mut parts.row_groups) {
            row.columns = 0..parts.column_count;
        }
        for column in parts.columns.iter_mut().chain(&mut parts.column_groups) {
            column.rows = 0..row_count;
        }
        Ok(parts)
    }

    pub fn slot_count(&self) -> usize {
        self.rows.len().max(1) * self.column_count
    }

    /// Adds a column or a group of them. Returns the number of the next column.
    fn add_columns(&mut self, boxes: StyledBoxes, id: BoxId, first: usize) -> usize {
        let children = &boxes.tree[id].children;
        let part = |end| TablePart {
            id,
            rows: 0..0,
            columns: first..end,
        };

        if children.is_empty() {
            let end = first + span(boxes, id, "span").clamp(1, MAX_COLUMN_SPAN);
            self.columns.push(part(end));
            return end;
        }

        let mut end = first;
        for &child in children {
            end = self.add_columns(boxes, child, end);
        }
        self.column_groups.push(part(end));
        end
    }

    /// Adds the rows of one group, which no cell reaches out of (HTML §4.9.12.1).
    fn add_rows(&mut self, boxes: StyledBoxes, rows: &[BoxId]) -> Result<()> {
        let group_end = self.rows.len() + rows.len();

        // For each column, the first row in which it is free.
        let mut free_from: Vec<usize> = Vec::new();
        for &id in rows {
            let row = self.rows.len();
            self.rows.push(TablePart {
                id,
                rows: row..row + 1,
                columns: 0..0,
            });

            let mut column = 0;
            for &cell in &boxes.tree[id].children {
                while free_from.get(column).is_some_and(|&free| free > row) {
                    column += 1;
                }

                let columns =
                    column..column + span(boxes, cell, "colspan").clamp(1, MAX_COLUMN_SPAN);
                let rows = match span(boxes, cell, "rowspan") {
                    0 => row..group_end,
                    count => row..row.saturating_add(count).min(group_end),
                };
                column = columns.end;
                self.column_count = self.column_count.max(column);
                limits::TABLE_SLOTS.check(group_end * self.column_count)?;

                free_from.resize(free_from.len().max(column), 0);
                free_from[columns.clone()].fill(rows.end);
                self.cells.push(TablePart {
                    id: cell,
                    rows,
                    columns,
                });
            }
        }
        Ok(())
    }
}

fn span(boxes: StyledBoxes, id: BoxId, attribute: &str) -> usize {
    let this = &boxes.tree[id];
    let text = boxes.resources.dom[this.element]
        .attribute(attribute)
        .filter(|_| !this.is_anonymous);
    text.and_then(|text| text.trim().parse().ok()).unwrap_or(1)
}
