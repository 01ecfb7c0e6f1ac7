//! Prints the intermediate language as S-expressions, for `--emit ir` and snapshots.

use std::fmt::{self, Display, Formatter};

use bstr::ByteSlice;

use crate::{Expr, Flavor, Global, Local, Optimized, Placeholder, Space, Unit};

const WIDTH: usize = 88;

impl Display for Unit {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.statements.iter().try_for_each(|statement| writeln!(f, "{statement}"))
    }
}

impl Display for Optimized {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.statements.iter().try_for_each(|statement| writeln!(f, "{}", statement.fast))
    }
}

impl Display for Expr {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Tree::of(self).write(f, 0)
    }
}

impl Display for Local {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "%{}", self.0)
    }
}

impl Display for Global {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let quote = if self.space() == Space::Quoted { "'" } else { "" };
        write!(f, "{quote}{}", self.name())
    }
}

/// Text to be laid out: `head` alone if there are no brackets, otherwise `(head items...)`.
struct Tree {
    head: String,
    items: Option<Vec<Tree>>,
    /// The length of the tree if it is printed on one line.
    width: usize,
}

impl Tree {
    fn of(expr: &Expr) -> Tree {
        let mut items = Vec::new();
        expr.for_each_child(|child| items.push(Tree::of(child)));
        let head = match expr {
            Expr::Literal(text) => return Tree::atom(format!("{:?}", text.as_bstr())),
            Expr::Local(local) => return Tree::atom(local.to_string()),
            Expr::Variable(global) => return Tree::atom(global.to_string()),
            Expr::Declared(global) => format!("declared {global}"),
            Expr::Function(global) => format!("function {global}"),
            Expr::Name(global) => format!("name {global}"),
            Expr::Concat(_) => "concat".into(),
            Expr::Block(_) => "begin".into(),
            Expr::Builtin(builtin, _) => builtin.name().into(),
            Expr::Call(global, _) => format!("call {global}"),
            Expr::Apply(..) => {
                items.rotate_right(1);
                "apply".into()
            }
            Expr::Lambda(it) => {
                let slots: Vec<_> = it.slots.iter().map(Local::to_string).collect();
                format!("lambda ({})", slots.join(" "))
            }
            Expr::Let(it) if it.bindings.is_empty() => "aside".into(),
            Expr::Let(it) => {
                let body = items.pop();
                let bindings = it.bindings.iter().zip(items);
                items =
                    bindings.map(|(it, value)| Tree::list(it.0.to_string(), vec![value])).collect();
                items.extend(body);
                "let".into()
            }
            Expr::Each(it) => match &it.visible_as {
                Some(name) => format!("each {} as {name}", it.word),
                None => format!("each {}", it.word),
            },
            Expr::Assign(it) => {
                items.truncate(if it.result.is_nil() { 1 } else { 2 });
                let verb = if it.flavor == Flavor::Data { "set" } else { "set-function" };
                format!("{verb} {}", it.global)
            }
            Expr::Arguments(first) => format!("arguments {first}"),
            Expr::Require(route) => format!("require {:?}", route.join(" ")),
            Expr::Placeholder(Placeholder::File) => "file".into(),
            Expr::Placeholder(Placeholder::Line) => "line".into(),
            Expr::Placeholder(Placeholder::Namespace) => "namespace".into(),
            Expr::Loop(_) => "loop".into(),
            Expr::Continue(global, _) => format!("continue {global}"),
            Expr::Fold(it) => format!("fold {} {}", it.accumulator, it.word),
            Expr::Structure(structure, _) => structure.name(),
            Expr::VariableIn(..) => "variable-in".into(),
        };
        Tree::list(head, items)
    }

    fn atom(text: String) -> Tree {
        Tree { width: text.len(), head: text, items: None }
    }

    fn list(head: String, items: Vec<Tree>) -> Tree {
        let width = head.len() + 2 + items.iter().map(|item| item.width + 1).sum::<usize>();
        Tree { head, items: Some(items), width }
    }

    fn write(&self, f: &mut Formatter<'_>, indent: usize) -> fmt::Result {
        let Some(items) = &self.items else { return f.write_str(&self.head) };
        // Past the margin, more lines would be nothing but indentation.
        let one_line = indent + self.width <= WIDTH || indent > WIDTH;
        write!(f, "({}", self.head)?;
        for item in items {
            if one_line {
                f.write_str(" ")?;
                item.write(f, indent)?;
            } else {
                write!(f, "\n{:1$}", "", indent + 2)?;
                item.write(f, indent + 2)?;
            }
        }
        f.write_str(")")
    }
}
