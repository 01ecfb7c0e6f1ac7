//! `format-count`: a format has more or fewer conversions than there are values for it.

use scam_db::{Code, Diagnostic, Fix};
use scam_syntax::{FormKind, TextRange, TextSize};

use crate::{linted::Linted, values::Values};

#[derive(Clone, Copy)]
enum Style {
    /// `%` and one of these letters is a conversion. Any other `%` stays.
    Letters(&'static [u8]),
    /// Conversions may have flags, as in C.
    Flags,
}

pub(super) fn check(linted: &Linted<'_>, values: &Values<'_>, warnings: &mut Vec<Diagnostic>) {
    linted.for_each_call(|call| {
        let Some((module, name)) = linted.library_name(call.head) else { return };
        let (position, style) = match (module, name) {
            ("core", "printf" | "sprintf" | "vsprintf") => (0, Style::Letters(b"sq")),
            ("io", "fprintf" | "vfprintf") => (1, Style::Letters(b"sq")),
            ("io", "hash-output" | "io-sprintf" | "io-vsprintf" | "shell-lines" | "shellf") => {
                (0, Style::Letters(b"sAFV"))
            }
            ("io", "pipe") => (1, Style::Letters(b"sAFV")),
            ("pretty", "fmt") => (0, Style::Flags),
            _ => return,
        };
        let Some([format, operands @ ..]) = call.arguments.get(position..) else { return };
        let (given, end) = match operands {
            _ if !name.contains("vsprintf") && name != "vfprintf" => (operands, format.range.end()),
            [vector] if let FormKind::Vector(items) = &vector.kind => {
                (&items[..], vector.range.start() + TextSize::of('['))
            }
            _ => return,
        };
        let Some(text) = values.of(format).constant else { return };
        let (wanted, count) = (conversions(&text, style), given.len());
        if wanted == count {
            return;
        }
        let plural = if wanted == 1 { "" } else { "s" };
        let message = format!("this format takes {wanted} value{plural}, but is given {count}");
        let warning = warnings.push_mut(linted.warning(Code::FormatCount, format.range, message));
        let end_of = |count: usize| given[..count].last().map_or(end, |it| it.range.end());
        if wanted > count {
            let edit = (TextRange::empty(end_of(count)), " nil".repeat(wanted - count));
            warning
                .help("pass a value for each conversion, and write `%%` for a `%` of its own")
                .fix(Fix::guess("Pass nil for the missing values", [edit]));
        } else {
            let edit = (TextRange::new(end_of(wanted), end_of(count)), "");
            warning.help(advice(style)).fix(Fix::guess("Remove the extra values", [edit]));
        }
    });
}

fn conversions(format: &[u8], style: Style) -> usize {
    let (mut bytes, mut count) = (format.iter().copied(), 0);
    while bytes.any(|byte| byte == b'%') {
        let is_modifier = |byte: &u8| b"-+ #.*0123456789hlL".contains(byte);
        let modifiers = match style {
            Style::Letters(_) => 0,
            Style::Flags => bytes.clone().take_while(is_modifier).count(),
        };
        count += bytes.by_ref().take(modifiers).filter(|&byte| byte == b'*').count();
        count += usize::from(bytes.next().is_some_and(|code| match style {
            Style::Letters(letters) => letters.contains(&code),
            Style::Flags => code != b'%',
        }));
    }
    count
}

fn advice(style: Style) -> String {
    let Style::Letters(letters) = style else { return "add a conversion for each value".into() };
    let codes: Vec<_> = letters.iter().map(|&it| format!("`%{}`", char::from(it))).collect();
    format!("add a conversion for each value; this function has only {}", codes.join(", "))
}
