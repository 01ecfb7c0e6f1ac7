//! Finds where a module looks below the language, which limits what the linker may choose.

use bstr::ByteSlice;
use scam_ir::{Builtin, Expr, Name, Placeholder, Unit, runtime};
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Observations {
    /// It may read the text of any variable.
    pub reads_any: bool,
    /// It runs Make text, or reaches variables in other ways than by their symbols.
    pub runs_text: bool,
    /// The variables whose text it reads.
    pub reads: Vec<Name>,
    /// The bundled globals that it assigns, or could assign by name.
    pub replaces: Vec<Name>,
    /// It makes the Make names of globals out of text.
    pub uses_namespace: bool,
}

impl Observations {
    pub(crate) fn of(unit: &Unit) -> Observations {
        let mut found = Observations::default();
        unit.statements.iter().for_each(|statement| statement.walk(&mut |expr| found.note(expr)));
        found
    }

    fn note(&mut self, expr: &Expr) {
        match expr {
            Expr::Builtin(Builtin::Value, name) => match &name[..] {
                [Expr::Literal(name)] => self.reads.push(name.to_str_lossy().into()),
                [Expr::Name(global)] => self.reads.push(global.make_name()),
                _ => self.reads_any = true,
            },
            Expr::Builtin(Builtin::Call, operands) => {
                self.reads_any |= operands.first().and_then(Expr::as_literal) == Some(b"value");
                self.runs_text = true;
            }
            Expr::Builtin(Builtin::Eval | Builtin::Variable, _) => self.runs_text = true,
            Expr::Literal(text) if text.len() >= runtime::TAGS.len() => {
                self.reads_any |= text.contains(&b'$') && text.contains_str("$(value ");
                self.runs_text |= text.contains(&b'^') && text.contains_str(runtime::TAGS);
            }
            Expr::Placeholder(Placeholder::Namespace) => self.uses_namespace = true,
            Expr::Name(global) if global.is_bundled() => self.replaces.push(global.name().clone()),
            Expr::Assign(it) if it.global.is_bundled() => {
                self.replaces.push(it.global.name().clone())
            }
            Expr::Concat(operands) | Expr::Builtin(Builtin::Subst | Builtin::Info, operands) => {
                self.reads.extend(operands.iter().filter_map(|operand| match operand {
                    Expr::Function(global) => Some(global.make_name()),
                    _ => None,
                }));
            }
            _ => {}
        }
    }
}
