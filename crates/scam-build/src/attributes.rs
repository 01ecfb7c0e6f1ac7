//! Checks that the [attributes](Attributes) of the library's functions are true, as far as their code
//! shows it.

use rustc_hash::{FxHashMap, FxHashSet};
use scam_expand::Expansion;
use scam_ir::{Attributes, Builtin, Conduct, Expr, Global, Item, runtime};

/// What is wrong with the attributes of the library, whose modules are `expansions`.
pub(crate) fn check(expansions: &[&Expansion]) -> Vec<String> {
    let statements = expansions.iter().flat_map(|it| &it.unit.statements);
    let definitions = statements.filter_map(|statement| match statement {
        Expr::Assign(assign) => Some((&assign.global, &assign.value)),
        _ => None,
    });
    let library = Library {
        definitions: definitions.collect(),
        attributes: expansions.iter().flat_map(|it| &it.attributes).collect(),
    };

    let is_known =
        |item: &&Item| library.attributes.get(&item.global()).is_some_and(|it| it.is_known);
    let unmarked = Item::ALL.iter().filter(|item| !is_known(item));
    let mut problems: Vec<_> =
        unmarked.map(|item| format!("{} must be `&known`", item.name())).collect();
    for (global, attributes) in &library.attributes {
        if attributes.is_known && Item::of(global).is_none() {
            problems.push(format!("{global} is `&known`, but the compiler has no such item"));
        }
        if let Some(conduct) = attributes.conduct
            && let Some(culprit) =
                library.culprit(global, conduct, false, &mut FxHashSet::default())
        {
            problems.push(format!("{global} is not {conduct:?}, because of {culprit}"));
        }
    }
    problems.sort_unstable();
    problems
}

struct Library<'a> {
    definitions: FxHashMap<&'a Global, &'a Expr>,
    attributes: FxHashMap<&'a Global, &'a Attributes>,
}

impl<'a> Library<'a> {
    /// A function that `function` leads to, and that does what `conduct` rules out. It may call a function
    /// value if one of its callers `has_supplied` that, since the value is then checked too.
    fn culprit(
        &self,
        function: &'a Global,
        conduct: Conduct,
        has_supplied: bool,
        seen: &mut FxHashSet<&'a Global>,
    ) -> Option<&'a Global> {
        // That starts a shell once, for a constant, and hides all variables from it.
        if function.name() == runtime::BYTES || !seen.insert(function) {
            return None;
        }
        let mut culprit = None;
        self.definitions.get(function)?.walk(&mut |expr| {
            culprit = culprit.or_else(|| match expr {
                _ if breaks(expr, conduct) => Some(function),
                Expr::Apply(callee, _) if !(has_supplied || is_function(callee)) => Some(function),
                Expr::Call(global, slots) => self.culprit(
                    global,
                    conduct,
                    has_supplied || slots.iter().any(is_function),
                    seen,
                ),
                Expr::Function(global) | Expr::Name(global) => {
                    self.culprit(global, conduct, false, seen)
                }
                _ => None,
            });
        });
        culprit
    }
}

fn is_function(expr: &Expr) -> bool {
    matches!(expr, Expr::Lambda(_) | Expr::Function(_))
}

fn breaks(expr: &Expr, conduct: Conduct) -> bool {
    use Builtin::{Abspath, Error, Info, Realpath, Shell, Warning, Wildcard};
    match expr {
        Expr::Builtin(Shell, _) => true,
        Expr::Declared(global) => !global.is_bundled(),
        Expr::Builtin(Abspath | Error | Info | Realpath | Warning | Wildcard, _) => {
            conduct == Conduct::Pure
        }
        _ => false,
    }
}
