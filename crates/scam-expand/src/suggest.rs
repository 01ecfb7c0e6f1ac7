//! What the author of an undefined name may have meant.

use scam_db::{Diagnostic, Fix, parse};
use scam_ir::Name;
use scam_modules::{bundled, closest};
use scam_syntax::{Form, TextRange, TextSize};

use crate::{Origin, expander::Expander, habits::Habit, make_habits};

impl Expander<'_> {
    /// Gives `error`, which is about `name`, the likeliest advice.
    pub(crate) fn suggest(&self, name: &str, error: &mut Diagnostic) {
        let range = error.span.range;
        let exists =
            |it: &str| self.scope.find(it).is_some() || self.dialect.keywords.contains_key(it);
        let exporters = self.bundled_exporters(name);
        if self.is_defined_below(name, range) {
            error.help("it is defined further down; move that up, or `declare` it first");
        } else if let Some(module) = self.private_owner(name) {
            error.help(format!("\"{module}\" has that name, but does not export it"));
        } else if exporters.is_empty() && self.explain_as_make(name, error) {
            // That has given the advice.
        } else if let Some(habit) = Habit::of(name, exists) {
            let other =
                exporters.first().map(|it| format!("\nthe module \"{it}\" has its own `{name}`"));
            error.help(format!("{}{}", habit.help, other.unwrap_or_default()));
            error.fixes.extend(habit.fix(range));
            error.fixes.extend(exporters.iter().map(|it| self.add_require(it, range)));
        } else if let Some(module) = exporters.first() {
            error.help(format!("add `(require \"{module}\")`"));
            error.fixes.extend(exporters.iter().map(|it| self.add_require(it, range)));
        } else if let Some(other) = self.closest_name(name) {
            error.help(format!("did you mean `{other}`?"));
            error.fix(Fix::guess(format!("Write `{other}`"), [(range, other)]));
        } else if let Some((module, other)) = self.longer_name(name) {
            let mut fix = Fix::guess(format!("Write `{other}`"), [(range, other.as_str())]);
            if exists(&other) {
                error.help(format!("did you mean `{other}`?"));
            } else {
                error.help(format!("did you mean `{other}`, after `(require \"{module}\")`?"));
                fix.edits.splice(..0, self.add_require(&module, range).edits);
            }
            error.fix(fix);
        }
        // A fix would replace the wrong text if the range is not just the name: a name that a macro
        // made is reported at the macro's call, and a dictionary key may have a `=`.
        if self.source.text.get(std::ops::Range::from(range)) != Some(name) {
            error.fixes.clear();
        }
    }

    /// See [`make_habits::explain_name`].
    fn explain_as_make(&self, name: &str, error: &mut Diagnostic) -> bool {
        // A name such as `FLAG` or `a.b` may be a misspelling of the module's own.
        let is_own = |other| {
            let definition = self.scope.find(other).map(|id| self.scope.index.get(id));
            definition.is_some_and(|it| {
                matches!(it.origin, Origin::Here { .. }) && !it.name.eq_ignore_ascii_case(name)
            })
        };
        if name != "call" && self.closest_name(name).is_some_and(is_own) {
            return false;
        }
        let (forms, range) = (parse(self.db, self.module).forms(), error.span.range);
        let (mut inner, mut parent) = (&forms[..], &[][..]);
        while let Some(items) =
            inner.iter().find(|it| it.range.contains_range(range)).and_then(Form::list)
        {
            (inner, parent) = (items, items);
        }
        let exists = |it: &str| self.scope.find(it).is_some();
        make_habits::explain_name(
            error,
            name,
            parent,
            &self.source.text,
            self.module.edition(self.db),
            exists,
        )
    }

    /// An export of a bundled module that has `name` as a part, as `string-upper` has `upper`, and
    /// that module. The part may also be most of `name`, as in `toupper` and `uppercase`.
    fn longer_name(&self, name: &str) -> Option<(Name, Name)> {
        if self.bundled_prefix.is_some() || name.len() < 4 {
            return None;
        }
        let fits = |other: &str| {
            let last = other.rsplit_once('-').map_or("", |(_, last)| last);
            last == name || last.len() > 4 && name.contains(last) && name.len() < 2 * last.len()
        };
        let mut found = Vec::new();
        for module_name in self.db.bundled_names() {
            let Some(module) = bundled::find(self.db, &module_name, self.module.edition(self.db))
            else {
                continue;
            };
            let interface = self.db.interface(module);
            let names = interface.exports.iter().map(|it| &it.name).filter(|it| fits(it));
            found.extend(names.map(|it| (module_name.clone(), it.clone())));
        }
        found.into_iter().min_by_key(|(_, other)| other.len())
    }

    fn is_defined_below(&self, name: &str, range: TextRange) -> bool {
        let below = &self.source.text[range.end().into()..];
        [format!("(define ({name}"), format!("(define {name}")].iter().any(|start| {
            below.split(start).skip(1).any(|rest| rest.starts_with([' ', ')', '\n', '\r']))
        })
    }

    /// A required module that has `name`, but does not export it.
    fn private_owner(&self, name: &str) -> Option<&Name> {
        let mut own = self.imports.iter().filter(|it| !bundled::is_bundled(self.db, it.module));
        Some(&own.find(|it| self.db.private_interface(it.module).get(name).is_some())?.name)
    }

    /// The bundled modules that export `name`, with `core` first.
    fn bundled_exporters(&self, name: &str) -> Vec<Name> {
        // A bundled module that asked about the others would depend on itself.
        if self.bundled_prefix.is_some() {
            return Vec::new();
        }
        let mut modules = self.db.bundled_names();
        modules.retain(|module| {
            let module = bundled::find(self.db, module, self.module.edition(self.db));
            module.is_some_and(|module| self.db.interface(module).get(name).is_some())
        });
        modules.sort_by_key(|module| module != "core");
        modules
    }

    fn closest_name(&self, name: &str) -> Option<&str> {
        let defined = self.scope.visible().map(|definition| definition.name.as_str());
        let flags = self.dialect.flags.iter().map(|(flag, _)| *flag);
        closest(name, defined.chain(self.dialect.keywords.keys().copied()).chain(flags))
    }

    /// A fix that adds a `require` of `module` above the first one, or else above the first form
    /// and its doc comment. There it hides none of the module's other names. The fix is a guess
    /// even so, since the undefined name may be a typo.
    fn add_require(&self, module: &str, name: TextRange) -> Fix {
        let (text, forms) = (&self.source.text, parse(self.db, self.module).forms());
        let newline = if text.contains("\r\n") { "\r\n" } else { "\n" };
        let is_require = |form: &&Form| {
            let head = form.list().and_then(<[Form]>::first).and_then(Form::symbol);
            form.range.end() < name.start() && head.is_some_and(|it| it == "require")
        };
        let (place, after) = match forms.iter().find(is_require) {
            Some(first) => (first.range.start(), newline.to_owned()),
            None => {
                let start = forms.first().map_or(name.start(), |form| form.range.start());
                let above = text[..start.into()].split_inclusive('\n').rev();
                let comment = above.take_while(|line| line.starts_with(";;")).map(TextSize::of);
                (start - comment.sum::<TextSize>(), newline.repeat(2))
            }
        };
        let form = format!("(require \"{module}\")");
        Fix::guess(format!("Add `{form}`"), [(TextRange::empty(place), form + &after)])
    }
}
