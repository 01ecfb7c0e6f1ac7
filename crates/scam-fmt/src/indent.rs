//! How far a line is indented, given the form that is open where it starts.

use scam_syntax::SyntaxKind;

const BODY: usize = 2;

/// A list, vector or dictionary that has been printed in part.
pub(crate) struct Open {
    /// The column of its opening bracket.
    column: usize,
    line: usize,
    style: Style,
    items: usize,
    /// The column of its first item, if that is on its first line.
    first_item: Option<usize>,
    /// The column of its second item, if that is on its first line.
    first_argument: Option<usize>,
}

/// The start of a form that stands in an [`Open`].
pub(crate) struct Item<'a> {
    pub(crate) symbol: Option<&'a str>,
    pub(crate) is_string: bool,
    pub(crate) line: usize,
    pub(crate) column: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Style {
    /// Every item goes under the first.
    Data,
    /// Keys go under the first, and a value that starts a line is indented.
    Pairs,
    /// Arguments go under the first argument.
    Call,
    /// After this many arguments comes a body.
    Body(usize),
    /// Like `Body(1)`, but its argument is a list of parameters, which is not laid out as a call.
    Lambda,
    /// A loop. Edition 3 has one list before the body, and edition 1 a name and a value.
    Loop,
    /// Like `Body(1)` if its first argument is a string. Otherwise it is somebody's own function.
    Titled,
}

impl Open {
    pub(crate) fn new(kind: SyntaxKind, parent: Option<&Open>, line: usize, column: usize) -> Open {
        let style = match kind {
            _ if parent.is_some_and(|it| it.style == Style::Lambda && it.items == 2) => Style::Data,
            SyntaxKind::List => Style::Call,
            SyntaxKind::Dictionary => Style::Pairs,
            _ => Style::Data,
        };
        Open { column, line, style, items: 0, first_item: None, first_argument: None }
    }

    pub(crate) fn add(&mut self, item: Item<'_>) {
        self.style = match (self.items, self.style) {
            (0, Style::Call) => item.symbol.map_or(Style::Data, style_of),
            (1, Style::Loop) if item.symbol.is_some() => Style::Body(2),
            (1, Style::Titled) if item.is_string => Style::Body(1),
            (_, style) => style,
        };
        match self.items {
            0 if item.line == self.line => self.first_item = Some(item.column),
            1 if item.line == self.line => self.first_argument = Some(item.column),
            _ => {}
        }
        self.items += 1;
    }

    /// The number of blanks just inside its opening bracket. Only a dictionary keeps any.
    pub(crate) fn padding(&self) -> usize {
        self.first_item.map_or(0, |first| first - self.column - 1)
    }

    /// The column of the next item, if that starts a line.
    pub(crate) fn indentation(&self) -> usize {
        let under_argument_or = |offset| self.first_argument.unwrap_or(self.column + offset);
        let heading = match self.style {
            Style::Data => return self.column + 1,
            Style::Pairs => return self.column + 1 + self.padding() + self.items % 2 * BODY,
            Style::Call | Style::Titled => return under_argument_or(1),
            Style::Body(0) => return under_argument_or(BODY),
            Style::Body(heading) => heading,
            Style::Lambda | Style::Loop => 1,
        };
        if self.items <= heading { under_argument_or(2 * BODY) } else { self.column + BODY }
    }
}

fn style_of(head: &str) -> Style {
    match head {
        "begin" => Style::Body(0),
        "case" | "data" | "declare" | "define" | "defmacro" | "let" | "let*" | "let&"
        | "let-global" | "let-var" | "unless" | "when" => Style::Body(1),
        // The macros of bundled modules.
        "defclass" | "loop-while" | "redefine" => Style::Body(1),
        "loop-for" => Style::Body(3),
        "test" => Style::Titled,
        "lambda" => Style::Lambda,
        "append-for" | "concat-for" | "for" | "foreach" => Style::Loop,
        _ => Style::Call,
    }
}
