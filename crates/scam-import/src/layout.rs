//! SCAM forms, and where their lines break. The formatter has the last word on indentation.

use std::fmt::Write;

use scam_make_syntax::original_bytes;

const WIDTH: usize = 90;

/// Arguments that do not fit on a line, and would start beyond this column, go under their function.
const LAST_COLUMN: usize = 48;

/// What ends a command, in a long line for the shell.
const COMMAND_ENDS: [&str; 4] = ["; ", " && ", " || ", " | "];

#[derive(Clone)]
pub(crate) enum Form {
    Atom(String),
    /// A literal after which a line should end.
    Line(String),
    List {
        items: Vec<Form>,
        style: Style,
        width: usize,
    },
}

/// How a list is laid out if it does not fit on its line.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Style {
    /// Each argument under the first.
    Column,
    /// As many arguments on a line as fit, taken this many at a time.
    Fill(usize),
    /// This many arguments, and then an indented body.
    Body(usize),
    /// Each item under the first, as in a clause of `cond`.
    Clause,
}

impl Form {
    pub(crate) fn atom(text: impl Into<String>) -> Form {
        Form::Atom(text.into())
    }

    pub(crate) fn list(style: Style, items: Vec<Form>) -> Form {
        let width = items
            .iter()
            .fold(1, |width: usize, it| width.saturating_add(it.width()).saturating_add(1));
        let has_lines = match style {
            Style::Fill(1) => {
                items[0].is("..") && items.iter().rev().skip(1).any(Form::ends_a_line)
            }
            Style::Body(arguments) => items.len() > arguments + 2,
            _ => false,
        };
        Form::List { items, style, width: if has_lines { usize::MAX } else { width } }
    }

    pub(crate) fn call(
        style: Style,
        head: &str,
        arguments: impl IntoIterator<Item = Form>,
    ) -> Form {
        Form::list(style, std::iter::once(Form::atom(head)).chain(arguments).collect())
    }

    /// Has the list take several lines, even if it would fit on one.
    pub(crate) fn broken(mut self) -> Form {
        if let Form::List { width, .. } = &mut self {
            *width = usize::MAX;
        }
        self
    }

    /// A literal for a piece of a makefile's text.
    pub(crate) fn text(text: &str) -> Form {
        Form::bytes(&original_bytes(text))
    }

    pub(crate) fn bytes(bytes: &[u8]) -> Form {
        if bytes.is_empty() {
            return Form::atom("nil");
        }
        let mut literal = String::from('"');
        for chunk in bytes.utf8_chunks() {
            for c in chunk.valid().chars() {
                match c {
                    '\n' => literal.push_str("\\n"),
                    '\t' => literal.push_str("\\t"),
                    '"' | '\\' => literal.extend(['\\', c]),
                    _ if c.is_ascii_control() => _ = write!(literal, "\\x{:02x}", u32::from(c)),
                    _ => literal.push(c),
                }
            }
            chunk.invalid().iter().for_each(|byte| _ = write!(literal, "\\x{byte:02x}"));
        }
        Form::Atom(literal + "\"")
    }

    fn width(&self) -> usize {
        match self {
            Form::Atom(text) | Form::Line(text) => text.len(),
            Form::List { width, .. } => *width,
        }
    }

    pub(crate) fn is_short(&self) -> bool {
        self.width() <= WIDTH / 2
    }

    fn is(&self, symbol: &str) -> bool {
        matches!(self, Form::Atom(text) if text == symbol)
    }

    fn ends_a_line(&self) -> bool {
        matches!(self, Form::Line(_))
    }

    /// The form, as it would be printed from `column` on.
    pub(crate) fn print(&self, column: usize) -> String {
        let mut printer = Printer { out: String::new(), column };
        printer.form(self);
        printer.out
    }
}

struct Printer {
    out: String,
    column: usize,
}

impl Printer {
    fn write(&mut self, text: &str) {
        self.out.push_str(text);
        self.column += text.len();
    }

    fn newline(&mut self, indentation: usize) {
        self.out.push('\n');
        self.column = indentation;
    }

    fn fits(&self, width: usize) -> bool {
        self.column.saturating_add(width) <= WIDTH
    }

    fn form(&mut self, form: &Form) {
        let (items, style) = match form {
            Form::Atom(text) | Form::Line(text) => return self.write(text),
            Form::List { items, style, .. } => (items, *style),
        };
        let (start, fits) = (self.column, self.fits(form.width()));
        let head = items[0].width().min(WIDTH);
        let hangs = matches!(style, Style::Column | Style::Fill(_))
            && (head > 5 && start + 2 + head > LAST_COLUMN);
        let indentation = match style {
            Style::Body(_) => start + 2,
            Style::Column | Style::Fill(_) if !hangs => start + 2 + head,
            _ => start + 1,
        };
        let mut was_broken = false;
        self.write("(");
        self.form(&items[0]);
        for (index, item) in items.iter().enumerate().skip(1) {
            let starts_line = match style {
                _ if fits => false,
                Style::Clause => true,
                Style::Body(arguments) => index > arguments,
                _ if index == 1 => hangs,
                Style::Column => true,
                Style::Fill(step) => self.starts_line(items, index, step, was_broken),
            };
            if starts_line {
                self.newline(indentation);
            } else {
                self.write(" ");
            }
            was_broken = matches!(item, Form::List { .. }) && !self.fits(item.width());
            self.form(item);
        }
        self.write(")");
    }

    /// Whether item `index` of a list that is filled `step` at a time goes on a new line.
    fn starts_line(&self, items: &[Form], index: usize, step: usize, after_broken: bool) -> bool {
        if step == 1 && items[index - 1].ends_a_line() {
            return true;
        }
        if step == 1 && items[index].ends_a_line() && items[index].width() <= 6 {
            return false;
        }
        let group = items[index..].iter().take(step - (index - 1) % step);
        let width =
            group.fold(0, |sum: usize, it| sum.saturating_add(it.width().saturating_add(1)));
        let is_after_pairs = step > 1 && index + 1 == items.len();
        after_broken || is_after_pairs || !self.fits(width)
    }
}

/// Adds literals for `text` to the arguments of a `..`: one for each of its lines, and if the whole is
/// long, for each of its commands that is not tiny.
pub(crate) fn push_text(forms: &mut Vec<Form>, text: &str, is_long: bool) {
    let line_so_far = forms.iter().rev().take_while(|form| !form.ends_a_line());
    let mut width: usize = line_so_far.take(WIDTH).map(|form| form.width().min(WIDTH) + 1).sum();
    let mut start = 0;
    for (last, byte) in text.bytes().enumerate().filter(|(_, it)| matches!(it, b'\n' | b' ')) {
        let piece = &text[start..=last];
        let ends_command = is_long && COMMAND_ENDS.iter().any(|end| piece.ends_with(end));
        if byte == b'\n' || ends_command && width + piece.len() > WIDTH / 3 {
            forms.push(Form::Line(Form::text(piece).print(0)));
            (start, width) = (last + 1, 0);
        }
    }
    forms.extend((start < text.len()).then(|| Form::text(&text[start..])));
}

/// `source`, indented as `scam fmt` would.
pub(crate) fn formatted(source: String) -> String {
    scam_fmt::format(&source, scam_fmt::Edition::Three).unwrap_or(source)
}
