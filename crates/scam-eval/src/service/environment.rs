//! Environments: the names in scope, as a value that a running program holds.
//!
//! An environment is a list of words, each of which may hide the names of those before it. So the
//! program can extend one without the compiler. A word is one of:
//!
//! - `[NAMES NAMESPACE FILE VALUE...]`: an encoded interface, where it was compiled, and the values
//!   of the locals that its macros refer to;
//! - `["module" NAME]`: the exports of a bundled module;
//! - `repl`: the names that the REPL starts with;
//! - `host`: the words of `^host.names`, which a program on the engine passes beside its request;
//! - `{NAME: VALUE}`: a local variable.

use std::{
    collections::{HashMap, hash_map::Entry},
    ffi::OsStr,
    os::unix::ffi::OsStrExt,
    path::Path,
    sync::Arc,
};

use rustc_hash::FxHashSet;
use scam_db::{Db, Module};
use scam_expand::{ExpandDb, Origin, expand};
use scam_ir::{Binding, Export, Expr, Global, Interface, Name, Route, Space, Template, word};
use scam_modules::{bundled, find_module};
use scam_report::Error;
use scam_resolve::{make_name, resolve_interface};
use scam_store::encoding::decode_environment;
use scam_syntax::{Edition, Syntax};
use scam_workspace::Workspace;

/// The words of environments that have been decoded, for each edition.
#[derive(Default)]
pub(super) struct Layers {
    known: HashMap<(Vec<u8>, Edition), Arc<Interface>>,
    /// What the word `host` stands for. It is long, so it is only compared and not looked up.
    host_words: Vec<u8>,
    host: HashMap<Edition, Vec<Arc<Interface>>>,
}

impl Layers {
    pub(super) fn set_host(&mut self, words: &[u8]) {
        if self.host_words != words {
            (self.host_words, self.host) = (words.to_vec(), HashMap::new());
        }
    }

    /// The names of each word of the environment `value`.
    pub(super) fn decode(
        &mut self,
        workspace: &Workspace,
        value: &[u8],
        syntax: Syntax,
    ) -> Result<Vec<Arc<Interface>>, Error> {
        let mut decode = |word: &[u8]| match self.known.entry((word.to_vec(), syntax.edition)) {
            Entry::Occupied(known) => Ok(known.get().clone()),
            Entry::Vacant(new) => {
                let invalid = "the value that was given as an environment is not one";
                let names = exports(workspace, word, syntax)
                    .ok_or_else(|| Error::Invalid(invalid.into()))?;
                Ok(new.insert(Arc::new(names.into_iter().collect())).clone())
            }
        };
        let mut layers = Vec::new();
        for word in word::words(value) {
            if word != b"host" {
                layers.push(decode(word)?);
                continue;
            }
            let host = match self.host.entry(syntax.edition) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(new) => new.insert(
                    word::words(&self.host_words).map(&mut decode).collect::<Result<_, Error>>()?,
                ),
            };
            layers.extend_from_slice(host);
        }
        Ok(layers)
    }
}

/// All the names that `layers` leave visible.
pub(super) fn merged(layers: &[Arc<Interface>]) -> Interface {
    layers.iter().flat_map(|layer| layer.exports.iter().cloned()).collect()
}

/// The word for the names that `snippet`, which is called `file`, has defined or imported; or
/// nothing if there are none, so that the environment stays the same.
pub(super) fn layer(workspace: &Workspace, snippet: Module, file: &Path) -> Vec<u8> {
    let db = workspace.db();
    let (prelude, visible) = (bundled::prelude_of(db, snippet), db.private_interface(snippet));
    let added = expand(db, snippet).index.top_level().filter(|it| match it.origin {
        Origin::Here { .. } => true,
        Origin::Import { module, .. } => Some(module) != prelude,
        Origin::Context => false,
    });
    let exports = added.filter_map(|it| {
        Some(Export { name: it.name.clone(), binding: visible.get(&it.name)?.clone() })
    });
    let names = Interface { exports: exports.collect() };
    if names.exports.is_empty() { Vec::new() } else { encode(workspace, &names, file) }
}

/// The word for `names`, which are those of a text called `file`.
pub(crate) fn encode(workspace: &Workspace, names: &Interface, file: &Path) -> Vec<u8> {
    let (names, namespace) =
        (workspace.db().encode_environment(names), &workspace.options().namespace);
    let parts = [names.as_bytes(), namespace.as_bytes(), file.as_os_str().as_bytes()];
    word::demote(&word::vector(parts))
}

fn exports(workspace: &Workspace, layer: &[u8], syntax: Syntax) -> Option<Vec<Export>> {
    let db = workspace.db();
    if let Some((name, value)) = word::split_pair(layer) {
        let (arity, parameters) = Default::default();
        let binding = Binding::SymbolMacro(Arc::new(Template {
            arity,
            parameters,
            body: Expr::literal(value),
        }));
        return Some(vec![Export { name: String::from_utf8_lossy(&name).into(), binding }]);
    }
    let parts: Vec<_> = word::words(&word::promote(layer)).map(word::promote).collect();
    match &parts.iter().map(Vec::as_slice).collect::<Vec<_>>()[..] {
        [b"repl"] => Some(workspace.initial_context(syntax.edition).exports.clone()),
        [b"module", name] => {
            let name = str::from_utf8(name).ok()?;
            let mut exports =
                db.interface(bundled::find(db, name, syntax.edition)?).exports.clone();
            reroute(&mut exports, |route| route.insert(0, name.into()));
            Some(exports)
        }
        [names, namespace, file, captured @ ..] => {
            let names = decode_environment(names)?;
            let prefix = Name::from(str::from_utf8(namespace).ok()?);
            let mut exports = resolve_interface(&names, &prefix, naming(&names, &prefix)).exports;
            let templates = exports.iter_mut().filter_map(|it| it.binding.template_mut());
            templates.for_each(|template| fill_in(template, captured));
            let file = workspace.absolute(Path::new(OsStr::from_bytes(file)));
            let from = Module::new(db, db.file(&file), syntax);
            reroute(&mut exports, |route| start_from_anywhere(db, from, route));
            Some(exports)
        }
        _ => None,
    }
}

/// Gives the parameters that a macro has beyond its arity the values that were `captured`.
fn fill_in(template: &mut Template, captured: &[&[u8]]) {
    let own = template.arity.named() + usize::from(template.arity.rest);
    let locals = template.parameters.split_off(own.min(template.parameters.len()));
    template.body.rewrite(&mut |expr| {
        if let Expr::Local(local) = expr
            && let Some((_, value)) = locals.iter().zip(captured).find(|(it, _)| *it == local)
        {
            *expr = Expr::literal(value);
        }
    });
}

/// How the globals of `names` were named where they were compiled. Only a library's prefix starts
/// with `'`, and in edition 1 it goes only before what the library defines.
fn naming(names: &Interface, prefix: &str) -> impl Fn(&Global) -> Name {
    let own = names.exports.iter().map(|it| &it.binding);
    let own = own.filter(|it| !matches!(it, Binding::Variable { declared: true, .. }));
    let defined: FxHashSet<&Global> = own.filter_map(Binding::global).collect();
    move |global| match global.space() {
        _ if !prefix.starts_with('\'') => make_name(prefix, global),
        Space::Make => global.make_name(),
        Space::Program if !defined.contains(global) => make_name("", global),
        Space::Program | Space::Quoted => Name::from_iter([prefix, global.name()]),
    }
}

/// Changes each way to a module that a macro holds.
fn reroute(exports: &mut [Export], change: impl Fn(&mut Route)) {
    for Export { binding, .. } in exports {
        if let Binding::ExecutableMacro { route, .. } = binding {
            change(route);
        } else if let Some(template) = binding.template_mut() {
            template.body.rewrite(&mut |expr| {
                if let Expr::Require(route) = expr {
                    change(route);
                }
            });
        }
    }
}

/// Makes a route that starts at `from` good for a text in any folder.
fn start_from_anywhere(db: &dyn Db, from: Module, route: &mut Route) {
    if let Some(first) = route.first_mut()
        && let Some(module) =
            find_module(db, from, first).filter(|&it| !bundled::is_bundled(db, it))
    {
        let path = match from.edition(db) {
            Edition::One => module.path(db).with_extension(""),
            Edition::Three => module.path(db).to_owned(),
        };
        *first = path.to_string_lossy().into();
    }
}
