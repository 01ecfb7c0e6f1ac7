//! Puts the library together: the order of the functions, and what they need declared.

use std::fmt::Write;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::{
    Role, Translated,
    comments::Comments,
    constants::Constants,
    emit::{self, Emitter, Needs},
    expr::Expr,
    layout,
    reach::{Reach, Uses},
    signature,
    simplify::Simplifier,
    tail_calls,
    variables::{Definition, Variables},
};

pub(crate) struct Function<'a> {
    pub(crate) name: &'a str,
    pub(crate) body: Expr,
    pub(crate) comments: Comments,
    definition: &'a Definition,
}

/// The source of the library, and its functions in the order of the makefiles.
pub(crate) fn write(
    variables: &Variables<'_>,
    constants: &Constants<'_>,
    reach: &Reach<'_>,
    chosen: &[&Definition],
) -> (String, Vec<Translated>) {
    let mut simplifier = Simplifier::new(constants, reach);
    let mut functions = Vec::new();
    for definition in callees_first(chosen) {
        let name = definition.name.as_str();
        let body = simplifier.function(name, &definition.value);
        let comments = Comments::of(&definition.node, name);
        functions.push(Function { name, body, comments, definition });
    }
    let signatures = signature::of_all(variables, &functions);

    let calls_by_name = &tail_calls::to_call_by_name(&functions, reach);

    let mut needs = Needs::default();
    let mut bodies = Vec::new();
    for function in &functions {
        let mut taken = function.names();
        taken.extend(signatures[function.name].parameters.iter().cloned());
        let (functions, needs, name) = (&signatures, &mut needs, function.name);
        let mut emitter =
            Emitter { reach, functions, calls_by_name, needs, name, taken, loops: Vec::new() };
        bodies.push(emitter.block(&function.body));
    }

    let mut out = preamble(variables, chosen, &needs);
    // In a test or a program, only a native function has the name by which Make's text knows it.
    let flag = |name: &str| if needs.by_name.contains(name) { " &native" } else { "" };
    let heading = |function: &Function<'_>| signatures[function.name].heading(function);
    let mut unseen: FxHashMap<_, _> = functions.iter().map(|it| (it.name, it)).collect();
    for (function, body) in functions.iter().zip(bodies) {
        unseen.remove(function.name);
        for later in callees(&function.body).into_iter().filter_map(|name| unseen.remove(name)) {
            _ = writeln!(out, "\n(declare {}{})", heading(later), flag(later.name));
        }
        out.push('\n');
        for line in &function.comments.lines {
            _ = writeln!(out, "{}", format!(";; {line}").trim_end());
        }
        _ = write!(out, "(define {}\n&public{}", heading(function), flag(function.name));
        for form in body {
            _ = write!(out, "\n{}", form.print(2));
        }
        out.push_str(")\n");
    }

    functions.sort_by_key(|it| (it.definition.file, it.definition.node.range().start()));
    let translated = functions.iter().map(|function| {
        let Definition { file, node, .. } = function.definition;
        Translated {
            name: function.name.to_owned(),
            file: *file,
            line: variables.makefiles[*file].line(node.range().start()),
            range: function.comments.range,
            parameters: signatures[function.name].parameters.len(),
            is_pure: !function.body.any(&Expr::touches_world),
            is_native: needs.by_name.contains(function.name),
        }
    });
    (layout::formatted(out), translated.collect())
}

impl Function<'_> {
    /// The names in its body, which a new local must keep clear of.
    pub(crate) fn names(&self) -> FxHashSet<String> {
        let mut names = Uses::of(&self.body).variables;
        self.body.walk(&mut |expr| match expr {
            Expr::Loop(each) => _ = names.insert(&each.variable),
            Expr::Builtin(name, _) if emit::builtin_name(name) == Some(name) => {
                names.insert(name);
            }
            _ => {}
        });
        names.into_iter().map(str::to_owned).collect()
    }
}

fn callees(body: &Expr) -> Vec<&str> {
    let mut callees = Vec::new();
    body.walk(&mut |expr| {
        if let Expr::Call(name, _) = expr {
            callees.push(name.as_str());
        }
    });
    callees
}

/// The order of the makefiles, except that a function comes after those that it calls, where it can.
fn callees_first<'a>(functions: &[&'a Definition]) -> Vec<&'a Definition> {
    let mut unseen: FxHashMap<&str, &Definition> =
        functions.iter().map(|&it| (it.name.as_str(), it)).collect();
    let mut order = Vec::new();
    for root in functions {
        let start = |function: &'a Definition| (function, callees(&function.value).into_iter());
        let mut path = Vec::from_iter(unseen.remove(root.name.as_str()).map(start));
        while let Some((function, callees)) = path.last_mut() {
            match callees.find_map(|callee| unseen.remove(callee)) {
                Some(callee) => path.push(start(callee)),
                None => {
                    order.push(*function);
                    path.pop();
                }
            }
        }
    }
    order
}

fn preamble(variables: &Variables<'_>, chosen: &[&Definition], needs: &Needs) -> String {
    let mut files: Vec<usize> = chosen.iter().map(|it| it.file).collect();
    files.dedup();
    if files.is_empty() {
        files.extend(variables.makefiles.iter().position(|it| it.role == Role::Source));
    }
    let name = |file: usize| variables.makefiles[file].name.replace(char::is_control, "?");
    let names: Vec<String> = files.into_iter().map(name).collect();
    let mut out = format!(";; Functions from {}.\n", names.join(",\n;; "));
    if needs.strip {
        out.push_str("\n(require \"core\")\n");
    }
    if !needs.variables.is_empty() {
        out.push_str("\n;; Variables of the makefile.\n\n");
    }
    for name in &needs.variables {
        _ = writeln!(out, "(declare {name} &native)");
    }
    out
}
