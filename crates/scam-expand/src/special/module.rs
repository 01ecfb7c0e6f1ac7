//! `require` and `use`.

use std::path::Path;

use scam_db::{Code, Diagnostic, Module, Span, from_root};
use scam_ir::{Binding, Export, Expr, Name, Precompiled};
use scam_modules::{
    RequestKind, bundled, closest, cycle_through, declared_package, dependencies, find_module,
    visible_packages,
};
use scam_syntax::{Form, TextRange};

use crate::{
    ExpandDb, Expansion, Import, Meaning, Origin, call::Call, executable::unmarked,
    expander::Expander, index::Reference,
};

pub(crate) fn require(ex: &mut Expander<'_>, call: Call<'_>) -> Expr {
    let flag = call.arguments.get(1).and_then(Form::symbol).map(|name| unmarked(name));
    let (kind, reexports) = match (flag, call.arguments) {
        (_, [] | [_]) => (RequestKind::Require, None),
        (Some("&private"), [_, _]) => (RequestKind::RequirePrivate, None),
        (Some("&export"), [_, _, names @ ..]) => (RequestKind::Require, Some(names)),
        (_, [_, extra, ..]) => {
            return ex.malformed(call, extra.range, "takes no flag but `&private` or `&export`");
        }
    };
    let Some(Import { name, module, range, .. }) = import(ex, call, kind) else {
        return Expr::nil();
    };
    let interface = match kind {
        RequestKind::RequirePrivate => ex.db.private_interface(module),
        _ => ex.db.interface(module),
    };
    let route = vec![name.clone()];
    let bind = |ex: &mut Expander<'_>, local: &Name, name: &Name, binding: &Binding| {
        let meaning = Meaning::Item(reached_by(&route, binding));
        let origin = Origin::Import { module, name: name.clone() };
        // A second `require` of the module does not take back what the first has handed on.
        let earlier = ex.scope.find(local).map(|id| ex.scope.index.get(id));
        let is_handed_on = earlier.is_some_and(|it| it.exported && it.origin == origin);
        ex.scope.define(local.clone(), meaning, origin, call.range.end()).exported =
            reexports.is_some() || is_handed_on;
    };
    match reexports {
        None | Some([]) => {
            for export in &interface.exports {
                if !gives_way(ex, module, export) {
                    bind(ex, &export.name, &export.name, &export.binding);
                }
            }
        }
        Some(selected) => {
            for form in selected {
                let pair = form.list().unwrap_or(std::slice::from_ref(form));
                let names =
                    pair.first().and_then(Form::symbol).zip(pair.last().and_then(Form::symbol));
                match names.and_then(|(local, name)| Some((local, name, interface.get(name)?))) {
                    Some((local, name, binding)) => {
                        bind(ex, local, name, binding);
                        // A rename has to find the name here too.
                        if let Some(id) = ex.scope.find(local) {
                            ex.scope
                                .index
                                .references
                                .push(Reference { range: pair[0].range, definition: id });
                        }
                    }
                    None => _ = ex.malformed(call, form.range, "lists a name that is not exported"),
                }
            }
        }
    }
    if ex.dialect.require_loads_macros
        && interface.has_executable_macros()
        && !bundled::is_bundled(ex.db, module)
    {
        ex.load_macros(module, &name, range);
    }
    Expr::Require(route)
}

pub(crate) fn use_module(ex: &mut Expander<'_>, call: Call<'_>) -> Expr {
    if call.arguments.len() > 1 {
        ex.check_count(call, scam_ir::Arity::exactly(1));
    }
    let Some(Import { name, module, range, .. }) = import(ex, call, RequestKind::Use) else {
        return Expr::nil();
    };
    for export in &ex.db.interface(module).exports {
        if let Binding::ExecutableMacro { .. } = export.binding {
            let meaning = Meaning::Item(reached_by(std::slice::from_ref(&name), &export.binding));
            let origin = Origin::Import { module, name: export.name.clone() };
            ex.scope.define(export.name.clone(), meaning, origin, call.range.end());
        }
    }
    ex.load_macros(module, &name, range);
    Expr::nil()
}

/// Adapts a `binding` of the module at the end of `route` for the module at its start, by putting
/// `route` before each route in the binding.
pub(crate) fn reached_by(route: &[Name], binding: &Binding) -> Binding {
    let extend = |rest: &mut Vec<Name>| _ = rest.splice(..0, route.iter().cloned());
    let has_require = |it: &scam_ir::Template| it.body.any(&|it| matches!(it, Expr::Require(_)));
    let mut binding = binding.clone();
    if let Binding::ExecutableMacro { route: rest, .. } = &mut binding {
        extend(rest);
    } else if binding.template().is_some_and(|it| has_require(it))
        && let Some(template) = binding.template_mut()
    {
        template.body.rewrite(&mut |expr| {
            if let Expr::Require(rest) = expr {
                extend(rest);
            }
        });
    }
    binding
}

/// The expansion of a `.min` object, which is expanded already. The only possible errors are about
/// the modules that it requires.
pub(crate) fn expand_object(db: &dyn ExpandDb, module: Module, object: &Precompiled) -> Expansion {
    let (unit, interface) = (object.unit.clone(), object.interface.clone());
    let mut expansion = Expansion { unit, interface, ..Expansion::default() };
    for name in &object.requires {
        let range = TextRange::default();
        match locate(db, module, name, range) {
            Ok(module) => expansion.imports.push(Import {
                name: name.clone(),
                kind: RequestKind::Require,
                module,
                range,
            }),
            Err(error) => expansion.diagnostics.push(*error),
        }
    }
    expansion
}

impl Expander<'_> {
    pub(crate) fn import_prelude(&mut self) {
        let Some(module) = bundled::prelude_of(self.db, self.module) else { return };
        for export in &self.db.interface(module).exports {
            let origin = Origin::Import { module, name: export.name.clone() };
            self.scope.define(
                export.name.clone(),
                Meaning::Item(export.binding.clone()),
                origin,
                0.into(),
            );
        }
    }
}

/// Whether `export` of `module` would hide a name of the program, which may have been written
/// before the library had it.
fn gives_way(ex: &Expander<'_>, module: Module, export: &Export) -> bool {
    let Some(bound) = ex.scope.find(&export.name) else { return false };
    if matches!(&ex.scope.index.get(bound).meaning, Meaning::Item(it) if *it == export.binding) {
        return false;
    }
    // With `&private` or `&export`, a module of the program passes on what it has from the library.
    let library = match bundled::is_bundled(ex.db, module) {
        true => Some(module),
        false => export.binding.global().and_then(|it| bundled::definer(ex.db, it.name())),
    };
    library.is_some_and(|library| bundled::has_added(ex.db, library, &export.name))
}

fn import(ex: &mut Expander<'_>, call: Call<'_>, kind: RequestKind) -> Option<Import> {
    let Some((form, name)) = call.arguments.first().and_then(|it| Some((it, it.literal()?))) else {
        ex.malformed(call, call.range, "needs the name of a module, as a string literal");
        return None;
    };
    let name = Name::from(String::from_utf8_lossy(name));
    match locate(ex.db, ex.module, &name, form.range) {
        Ok(module) => {
            Some(ex.imports.push_mut(Import { name, kind, module, range: form.range }).clone())
        }
        Err(error) => {
            ex.diagnostics.push(*error);
            None
        }
    }
}

fn locate(
    db: &dyn ExpandDb,
    from: Module,
    name: &str,
    range: TextRange,
) -> Result<Module, Box<Diagnostic>> {
    let span = Span { file: from.file(db), range };
    let scanned = dependencies(db, from).iter().find(|it| it.name == name);
    let Some(module) = scanned.map_or_else(|| find_module(db, from, name), |it| it.module) else {
        let mut error =
            Diagnostic::new(Code::ModuleNotFound, span, format!("there is no module \"{name}\""));
        error.help = match declared_package(db, from, name).map(|declared| &declared.package) {
            Some(Err(reason)) => Some(reason.clone()),
            Some(Ok(_)) if !name.contains('/') => Some("that package has no lib.scm".into()),
            _ => similar_module(db, from, name).map(|other| format!("did you mean \"{other}\"?")),
        };
        return Err(error.into());
    };
    let Some(cycle) = cycle_through(db, from, module) else { return Ok(module) };
    let shown = |module: &Module| from_root(db, module.path(db)).display();
    let chain: Vec<_> =
        std::iter::once(&from).chain(&cycle).map(|it| shown(it).to_string()).collect();
    let message = format!("modules require each other: {}", chain.join(" -> "));
    Err(Diagnostic::new(Code::RequireCycle, span, message).into())
}

/// The name of a module that exists and is spelled nearly like `name`.
fn similar_module(db: &dyn ExpandDb, from: Module, name: &str) -> Option<String> {
    let stem = name.strip_suffix(".scm").unwrap_or(name);
    let (folder, stem) = stem.split_at(stem.rfind('/').map_or(0, |slash| slash + 1));
    let mut known = db.bundled_names();
    known.extend(visible_packages(db, from).iter().map(|declared| declared.name.clone()));
    let siblings = db.sources_in(&from.path(db).parent()?.join(folder));
    known
        .extend(siblings.iter().filter_map(|it| Some(Path::new(it).file_stem()?.to_str()?.into())));
    let stems = std::iter::once(stem).chain(closest(stem, known.iter().map(Name::as_str)));
    let mut spellings = stems.flat_map(|it| [format!("{folder}{it}"), format!("{folder}{it}.scm")]);
    spellings.find(|it| find_module(db, from, it).is_some_and(|found| found != from))
}
