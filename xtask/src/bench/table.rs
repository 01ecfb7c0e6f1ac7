//! Markdown tables of figures and their targets.

use std::fmt;

pub(super) struct Table {
    title: &'static str,
    /// The rows, of which the first holds the headings.
    rows: Vec<Vec<Cell>>,
    next: Option<Box<Table>>,
}

#[derive(Default)]
pub(super) struct Cell {
    text: String,
    missed: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Unit {
    /// Shows a figure that is given in seconds.
    Milliseconds,
    /// Shows a figure that is given in bytes.
    Megabytes,
    Bytes,
    Count,
    Millions,
    Times,
    /// A plain number near 1, which is shown to two decimals.
    Ratio,
}

impl Table {
    pub(super) fn new(title: &'static str, headings: &[&str]) -> Table {
        Table { title, rows: vec![headings.iter().map(Cell::text).collect()], next: None }
    }

    /// Attaches a table to print after those so far, for a section that has several.
    pub(super) fn followed_by(self, last: Table) -> Table {
        let next = match self.next {
            Some(next) => next.followed_by(last),
            None => last,
        };
        Table { next: Some(Box::new(next)), ..self }
    }

    pub(super) fn row(&mut self, label: impl ToString, cells: impl IntoIterator<Item = Cell>) {
        let mut row: Vec<Cell> = std::iter::once(Cell::text(label)).chain(cells).collect();
        row.resize_with(self.rows[0].len(), Cell::default);
        self.rows.push(row);
    }

    pub(super) fn misses(&self) -> usize {
        self.rows.iter().flatten().filter(|cell| cell.missed).count()
            + self.next.as_deref().map_or(0, Table::misses)
    }
}

impl Cell {
    fn text(text: impl ToString) -> Cell {
        Cell { text: text.to_string(), missed: false }
    }
}

impl Unit {
    pub(super) fn show(self, figure: f64) -> Cell {
        Cell::text(format_args!("{}{}", self.number(figure), self.suffix()))
    }

    pub(super) fn at_most(self, figure: f64, target: f64) -> Cell {
        self.against(figure, '≤', target, figure <= target)
    }

    pub(super) fn at_least(self, figure: f64, target: f64) -> Cell {
        self.against(figure, '≥', target, figure >= target)
    }

    pub(super) fn under(self, figure: f64, target: f64) -> Cell {
        self.against(figure, '<', target, figure < target)
    }

    fn against(self, figure: f64, relation: char, target: f64, holds: bool) -> Cell {
        let (figure, target) = (self.show(figure).text, self.number(target));
        let (bold, target) = (if holds { "" } else { "**" }, target.trim_end_matches(".0"));
        Cell { text: format!("{bold}{figure}{bold} ({relation} {target})"), missed: !holds }
    }

    fn number(self, figure: f64) -> String {
        let number = match self {
            Unit::Milliseconds => figure * 1e3,
            Unit::Megabytes | Unit::Millions => figure / 1e6,
            Unit::Bytes | Unit::Count | Unit::Times => figure,
            Unit::Ratio => return format!("{figure:.2}"),
        };
        format!("{number:.*}", usize::from(number < 100.0) + usize::from(number < 1.0))
    }

    fn suffix(self) -> &'static str {
        match self {
            Unit::Milliseconds => " ms",
            Unit::Megabytes => " MB",
            Unit::Bytes => " bytes",
            Unit::Millions => " M",
            Unit::Times => "×",
            Unit::Count | Unit::Ratio => "",
        }
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width = |column: usize| {
            self.rows.iter().map(|row| row[column].text.chars().count()).fold(3, usize::max)
        };
        let widths: Vec<usize> = (0..self.rows[0].len()).map(width).collect();
        writeln!(f, "## {}\n", self.title)?;
        for (index, row) in self.rows.iter().enumerate() {
            for (cell, width) in row.iter().zip(&widths) {
                write!(f, "| {:width$} ", cell.text)?;
            }
            writeln!(f, "|")?;
            if index == 0 {
                widths.iter().try_for_each(|&width| write!(f, "| {} ", "-".repeat(width)))?;
                writeln!(f, "|")?;
            }
        }
        self.next.iter().try_for_each(|next| write!(f, "\n{next}"))
    }
}
