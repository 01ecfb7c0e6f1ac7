//! Finds where a module works with Make's variables, names or text directly. Such code limits what
//! the linker may choose.

use bstr::ByteSlice;
use scam_ir::{Builtin, Expr, Flavor, Item, Name, Optimized, Placeholder, runtime};
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Observations {
    /// The module may read the text of any variable.
    pub reads_any: bool,
    /// The module runs Make text, or reaches variables in other ways than by their symbols.
    pub runs_text: bool,
    /// The variables whose text the module reads.
    pub reads: Vec<Name>,
    /// The functions that the module uses as values, and so may read the text of in other ways.
    pub function_values: Vec<Name>,
    /// The bundled globals that the module assigns, or could assign by name.
    pub replaces: Vec<Name>,
    /// The module makes the Make names of globals out of text.
    pub uses_namespace: bool,
    /// The text that follows each `'` in the module's literals. Each could be the start of the name
    /// of a global.
    pub spelled: Vec<Name>,
    /// The module gives Make computed names of variables, or text to read.
    pub computes_names: bool,
    /// The module can list Make's variables, since a literal mentions `.VARIABLES`.
    pub lists_variables: bool,
}

/// The rare constructs that a module may have. The generator searches a function for one only if
/// its module has it.
#[derive(Clone, Copy, Default)]
pub(crate) struct Rarities {
    /// The module assigns a function somewhere other than in a top-level definition.
    pub(crate) assigns_functions: bool,
    /// The module has an [`Expr::Arguments`].
    pub(crate) packs_arguments: bool,
    /// [`Expr::spells_argument`] holds for one of the module's literals.
    pub(crate) spells_arguments: bool,
}

impl Rarities {
    /// What a bundled module is taken to have, since it is not scanned.
    pub(crate) const OF_LIBRARY: Rarities =
        Rarities { assigns_functions: false, packs_arguments: true, spells_arguments: true };

    /// Takes note of the node `expr` of the top-level `statement`.
    fn note(&mut self, expr: &Expr, statement: &Expr) {
        match expr {
            Expr::Literal(_) => self.spells_arguments |= expr.spells_argument(),
            Expr::Arguments(_) => self.packs_arguments = true,
            Expr::Assign(it) if it.flavor == Flavor::Function => {
                self.assigns_functions |= !std::ptr::eq(expr, statement);
            }
            Expr::Call(it, _) => self.assigns_functions |= it.name() == runtime::SET_FUNCTION,
            _ => {}
        }
    }
}

impl Observations {
    pub(crate) fn of(unit: &Optimized) -> (Observations, Rarities) {
        let (mut found, mut rarities) = (Observations::default(), Rarities::default());
        for versions in &unit.statements {
            let statement = versions.complete();
            statement.walk(&mut |expr| match expr {
                Expr::Local(_) => {}
                // Nearly every literal lacks all the bytes that `note` looks for, and can be
                // skipped.
                Expr::Literal(text)
                    if !text.iter().any(|it| matches!(it, b'\'' | b'$' | b'^' | b'V')) => {}
                _ => {
                    found.note(expr);
                    rarities.note(expr, statement);
                }
            });
        }
        found.spelled.sort_unstable();
        found.spelled.dedup();
        (found, rarities)
    }

    #[inline]
    fn note_names(&mut self, expr: &Expr) {
        use Builtin::{Call, Eval, Value, Variable};
        match expr {
            Expr::Literal(text) => {
                self.lists_variables |= text.len() >= 10 && text.contains_str(".VARIABLES");
                for rest in text.split(|&byte| byte == b'\'').skip(1) {
                    let name =
                        rest.split(|it| b" \t\n,()$%:\"".contains(it)).next().unwrap_or_default();
                    // A quote with nothing after it starts a name only if more is joined to it.
                    let may_be_name = !name.is_empty()
                        || rest.is_empty()
                        || rest.starts_with(b"%")
                        || rest.starts_with(b"$");
                    self.spelled.extend(may_be_name.then(|| name.to_str_lossy().into()));
                }
            }
            Expr::Builtin(Call | Eval | Value | Variable, _)
            | Expr::Apply(..)
            | Expr::VariableIn(..) => self.computes_names = true,
            Expr::Call(global, _) if global.is_bundled() => {
                self.computes_names |= [runtime::SET, runtime::SET_FUNCTION]
                    .contains(&&**global.name())
                    || matches!(Item::of(global), Some(Item::NameApply | Item::Memoize));
            }
            _ => {}
        }
    }

    fn note(&mut self, expr: &Expr) {
        self.note_names(expr);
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
            Expr::Builtin(Builtin::Eval | Builtin::Variable, _) | Expr::VariableIn(..) => {
                self.runs_text = true
            }
            Expr::Function(global) if !global.is_bundled() => {
                self.function_values.push(global.make_name())
            }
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
                for operand in operands {
                    if let Expr::Function(global) = operand {
                        self.reads.push(global.make_name());
                    }
                }
            }
            _ => {}
        }
    }
}
