//! The Make names in a library. They hold no hash, and an edit elsewhere does not move them.
//!
//! | what | its name, in a library whose prefix comes from the export `latest` |
//! | --- | --- |
//! | an export | `latest` |
//! | a private global | `'latest.later` |
//! | a global of the package `paths`, unless it is an export | `'latest.join[@paths]` |
//! | a hidden function of those | `'latest'let`, `'latest.later'lambda2` |
//! | one of the bundled library | `'latest^core.reverse'let` |
//! | a module | `'latest'version.scm` |
//!
//! No symbol holds a `'`, and the [`stem`] of an export has no dot, so these cannot clash. The bundled library's own names are shared with
//! other libraries, whichever release made them, but its hidden functions are not: they are
//! numbered anew by each release, and a closure goes on calling the one that it was made with. In a
//! runtime that several libraries share, a hash of their module takes the place of `'latest`.

use std::{fmt::Write, ops::Range};

use rustc_hash::{FxHashMap, FxHashSet};
use scam_gen::{GlobalUse, Item, Role};
use scam_ir::{Global, Space, runtime, source_name};
use scam_syntax::Edition;

use super::layout::{Key, Layout, key, mentions};
use crate::{Linker, names::LibraryNames, order::Step, reach::Reached};

pub(crate) struct Names<'a> {
    /// What goes before the name of a private global.
    pub(crate) prefix: String,
    /// The name of the Make variable of each part.
    pub(super) variables: Vec<String>,
    /// The exports that go by their source names.
    bare: FxHashSet<Key<'a>>,
    /// In edition 1, the globals that the library defines. The others belong to the including
    /// makefile.
    defined: Option<FxHashSet<&'a str>>,
    /// For each part, where in `text` the name of each of its hidden functions is.
    hidden: Vec<Vec<Range<usize>>>,
    text: String,
    shares_runtime: bool,
}

impl<'a> Names<'a> {
    pub(super) fn new(
        linker: &Linker<'a>,
        layout: &Layout<'a>,
        reached: &Reached<'a>,
        shares_runtime: bool,
    ) -> Names<'a> {
        let bare = layout.exports.iter().filter(|it| it.forwarded.is_none());
        let defined = (linker.edition == Edition::One).then(|| {
            let globals = linker.own_parts().flat_map(|(_, part)| &part.code.globals);
            globals.filter(|it| it.is_variable || it.slots.is_some()).map(|it| &*it.name).collect()
        });
        let mut names = Names {
            prefix: String::new(),
            variables: Vec::new(),
            bare: bare.map(|it| (it.global.space(), &**it.global.name())).collect(),
            defined,
            hidden: linker.parts.iter().map(|it| vec![0..0; it.code.hidden.len()]).collect(),
            text: String::new(),
            shares_runtime,
        };
        let stem = stem(names.namesake(linker, layout));
        names.prefix = format!("{stem}.");
        let mut taken = FxHashSet::default();
        for part in 0..linker.parts.len() {
            let file = linker.file_name(part).replace(|c| !is_plain_in_path(c), "-");
            let mut choices = (1..).map(|count| format!("{stem}'{file}{}", Count(count)));
            names.variables.extend(choices.find(|it| taken.insert(it.clone())));
        }
        if shares_runtime {
            let hashed = linker.hashed_variables().into_iter().enumerate();
            for (part, variable) in hashed.filter(|(part, _)| linker.parts[*part].is_bundled) {
                names.variables[part] = variable;
            }
        }

        // These are the first definitions of their globals, so their names need no number.
        let exported = layout.exports.iter().filter_map(|it| it.definition);
        for (part, item) in exported.chain(layout.private.iter().copied()) {
            names.name_hidden(linker, part, item, 0);
        }
        let in_order = layout.steps.iter().filter_map(|step| match *step {
            Step::Item(part, item) => Some((part, item)),
            _ => None,
        });
        let deferred = layout
            .deferred
            .iter()
            .flat_map(|&it| linker.items(it, true).map(move |item| (it, item)));
        let mut counts: FxHashMap<Result<Key<'a>, usize>, usize> = FxHashMap::default();
        let traced = linker
            .own_parts()
            .flat_map(|(it, _)| linker.items_for_tracer(it).map(move |item| (it, item)));
        for (part, item) in
            in_order.chain(deferred).chain(traced).filter(|(_, it)| !it.hidden.is_empty())
        {
            let count = counts.entry(linker.parts[part].code.defined_by(item).map(key).ok_or(part));
            let count = count.or_default();
            *count += 1;
            names.name_hidden(linker, part, item, *count);
        }
        for &(part, item) in &reached.items {
            let code = linker.parts[part].code;
            let position =
                code.items.element_offset(item).filter(|_| code.defined_by(item).is_none());
            names.name_hidden(linker, part, item, position.map_or(0, |it| it + 1));
        }
        names
    }

    pub(crate) fn prefix_of(&self, global: &GlobalUse) -> &str {
        if self.is_private(global) { &self.prefix } else { "" }
    }

    /// What the library leaves off the end of the name of `global`: that of its package, if it is an export.
    pub(crate) fn dropped_suffix<'g>(&self, global: &'g GlobalUse) -> &'g str {
        let suffix = &global.name[source_name(&global.name).len()..];
        if !suffix.is_empty() && self.bare.contains(&key(global)) { suffix } else { "" }
    }

    /// The Make name of the function that an export stands for.
    pub(super) fn of_function(&self, global: &Global) -> String {
        match global.space() {
            Space::Make => global.name().to_string(),
            space if self.bare.contains(&(space, global.name())) => {
                source_name(global.name()).into()
            }
            _ => format!("{}{}", self.prefix, global.name()),
        }
    }

    pub(crate) fn hidden(&self, part: usize, index: usize) -> &str {
        &self.text[self.hidden[part][index].clone()]
    }

    /// These names in a form that outlives the linker, for a debugger.
    pub(super) fn to_table(&self, linker: &Linker<'_>) -> LibraryNames {
        let mut table = LibraryNames::default();
        for global in linker.own_parts().flat_map(|(_, part)| &part.code.globals) {
            let in_program = Global::new(global.space, global.name.clone()).make_name();
            let name = global.name.strip_suffix(self.dropped_suffix(global)).unwrap_or_default();
            let in_library = [self.prefix_of(global), name].concat();
            table.globals.insert(in_program, in_library.into());
        }
        for (part, ranges) in linker.parts.iter().zip(&self.hidden) {
            for (index, range) in ranges.iter().enumerate().filter(|(_, it)| !it.is_empty()) {
                let name = self.text[range.clone()].to_owned();
                table.hidden.insert(name, (part.module, part.code.clone(), index));
            }
        }
        table
    }

    fn is_private(&self, global: &GlobalUse) -> bool {
        match global.space {
            Space::Make => runtime::TRACERS.contains(&&*global.name),
            _ if self.bare.contains(&key(global)) => false,
            Space::Program => self.defined.as_ref().is_none_or(|it| it.contains(&*global.name)),
            Space::Quoted => true,
        }
    }

    /// The name that the library's prefix is made from. An export's name is unique among the
    /// libraries that a makefile includes. The first export that needs a prefix is taken, since a
    /// new export before it seldom needs one, and so the prefix seldom changes.
    fn namesake(&self, linker: &Linker<'a>, layout: &Layout<'a>) -> &'a str {
        let first = |test: &dyn Fn(usize, &Item) -> bool| {
            let mut exports = layout.exports.iter();
            exports.find(|it| it.definition.is_some_and(|(part, item)| test(part, item)))
        };
        let export = first(&|part, item| {
            mentions(linker.parts[part].code, item).any(|it| self.is_private(it))
        })
        .or_else(|| first(&|_, item| !item.uses.is_empty()))
        .or(layout.exports.first());
        let globals = || linker.own_parts().flat_map(|(_, part)| &part.code.globals);
        let native = || globals().find(|it| it.space == Space::Make && it.is_variable);
        (export.map(|it| it.name).or(layout.natives.first().copied()))
            .or_else(|| native().map(|it| &it.name))
            .map_or(linker.file_name(linker.entry), |name| name.as_str())
    }

    /// Names the hidden functions of `item`. `occurrence` tells the item from others of the same
    /// global or module; 0 is left out of the names.
    fn name_hidden(&mut self, linker: &Linker<'a>, part: usize, item: &Item, occurrence: usize) {
        if item.hidden.is_empty() {
            return;
        }
        let (this, stem) = (&linker.parts[part], &self.prefix[..self.prefix.len() - 1]);
        let mut owner = match this.code.defined_by(item) {
            None => self.variables[part].clone(),
            Some(global) if this.is_bundled => {
                let stem = if self.shares_runtime { &self.variables[part] } else { stem };
                [stem, &plain(&global.name)].concat()
            }
            Some(global) if self.is_private(global) => {
                [&*self.prefix, &plain(&global.name)].concat()
            }
            Some(global) => self::stem(source_name(&global.name)),
        };
        if occurrence > 0 {
            _ = write!(owner, "'{occurrence}");
        }
        let roles = &this.code.hidden[item.hidden.clone()];
        let mut counts: Vec<(Role, usize)> = Vec::new();
        for (index, &role) in item.hidden.clone().zip(roles) {
            let known = counts.iter().position(|(it, _)| *it == role).unwrap_or(counts.len());
            counts.resize(counts.len().max(known + 1), (role, 0));
            counts[known].1 += 1;
            let start = self.text.len();
            self.text.extend([&owner, "'", role.name()]);
            if counts[known].1 > 1 {
                _ = write!(self.text, "{}", counts[known].1);
            }
            self.hidden[part][index] = start..self.text.len();
        }
    }
}

/// A suffix that tells equal names apart: nothing for the first, then `'2`, `'3` and so on.
struct Count(usize);

impl std::fmt::Display for Count {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        if self.0 > 1 { write!(f, "'{}", self.0) } else { Ok(()) }
    }
}

/// The start of the names that belong to the export `name`. It has neither of the characters that
/// may follow it in them, so no other export's names can start in the same way.
pub(super) fn stem(name: &str) -> String {
    format!("'{}", plain(name).replace('.', "`2e").replace('^', "`5e"))
}

/// `name` without what Make would take for syntax. No symbol holds a backquote.
fn plain(name: &str) -> std::borrow::Cow<'_, str> {
    let is_syntax = |c| matches!(c, '=' | '#' | '\\' | ';' | ':' | '$' | '(' | ')' | ',' | '%');
    let is_plain = |c: char| !is_syntax(c) && !c.is_whitespace() && !c.is_control();
    if name.chars().all(is_plain) {
        return name.into();
    }
    let spelled = name.chars().map(|c| match c {
        '=' => "`eq".to_owned(),
        _ if is_plain(c) => c.to_string(),
        _ => format!("`{:x}", u32::from(c)),
    });
    spelled.collect()
}

fn is_plain_in_path(c: char) -> bool {
    c.is_alphanumeric() || "._-/+".contains(c)
}
