//! From a definition of the expander's index to a [`Symbol`].

use scam_build::Database;
use scam_db::{Module, parse};
use scam_expand::{Definition, LocalKind, Meaning, Origin, expand};
use scam_ir::Binding;
use scam_syntax::{Form, FormKind, TextRange};

use crate::{Analysis, Arity, Symbol, SymbolKind, Visibility, bound::Bound};

impl Analysis<'_> {
    pub(crate) fn describe(&self, bound: Bound<'_>) -> Symbol {
        let source = bound.source(self.db);
        self.describe_as(bound, source.implementation(self.db).unwrap_or(source))
    }

    /// Describes `bound`, with the place, the parameters and the comment of `site`.
    pub(crate) fn describe_as(&self, bound: Bound<'_>, site: Bound<'_>) -> Symbol {
        let (db, Definition { name, meaning, origin, .. }) = (self.db, bound.definition);
        let source = bound.source(db);
        let mut symbol = Symbol::new(name, kind(meaning), visibility(db, source));
        symbol.make_name = bound.make_name(db).map(String::from);
        symbol.doc = site.doc(db).or_else(|| source.doc(db)).or_else(|| declared_doc(db, site));
        if let Origin::Import { module, .. } = origin {
            let import = expand(db, bound.module).imports.iter().find(|it| it.module == *module);
            symbol.imported_from = import.map(|it| it.name.to_string());
        }
        if let Some((name, form)) = site.place() {
            let name = site.spelled_in(db, name).unwrap_or(name);
            symbol.location = Some(self.location(site.module, name));
            symbol.extent = Some(self.location(site.module, form.cover(name)));
        }
        let Meaning::Item(binding) = meaning else { return symbol };
        symbol.arity = binding.arity().map(Arity::new);
        match binding.arity() {
            Some(arity) => {
                let count = arity.named() + usize::from(arity.rest);
                let written = written_parameters(db, site).filter(|it| it.len() == count);
                symbol.set_parameters(written.unwrap_or_else(|| numbered_parameters(arity)));
            }
            // Its own parameters say how it gets its forms, not what a call looks like.
            None if symbol.kind == SymbolKind::ExecutableMacro => {
                symbol.set_parameters(vec!["...forms".into()]);
            }
            None => {}
        }
        if let (Binding::Constructor(_), Some((name, start))) = (binding, data_form(db, site)) {
            let text = site.module.file(db).text(db);
            symbol.record_type = Some(name);
            symbol.doc = symbol.doc.or_else(|| scam_syntax::comments::above(text, start));
        }
        symbol
    }
}

pub(crate) fn kind(meaning: &Meaning) -> SymbolKind {
    match meaning {
        Meaning::Local(_, LocalKind::Variable) => SymbolKind::Variable,
        Meaning::Local(..) => SymbolKind::Parameter,
        Meaning::Item(Binding::Variable { .. }) => SymbolKind::Variable,
        Meaning::Item(Binding::Function { .. }) => SymbolKind::Function,
        Meaning::Item(Binding::SymbolMacro(_)) => SymbolKind::SymbolMacro,
        Meaning::Item(Binding::Macro(_)) => SymbolKind::Macro,
        Meaning::Item(Binding::Constructor(_)) => SymbolKind::Constructor,
        Meaning::Item(Binding::ExecutableMacro { .. }) => SymbolKind::ExecutableMacro,
    }
}

/// Who can use `source`. The last top-level binding of a global decides whether it is exported.
fn visibility(db: &Database, source: Bound<'_>) -> Visibility {
    let Definition { name, origin, top_level, exported, .. } = source.definition;
    let is_exported = match origin {
        Origin::Import { module, name } => expand(db, *module).interface.get(name).is_some(),
        _ if !top_level => return Visibility::Local,
        _ if source.global().is_some() => expand(db, source.module).interface.get(name).is_some(),
        _ => *exported,
    };
    if is_exported { Visibility::Public } else { Visibility::Private }
}

/// The comment on a `declare` of the same global.
fn declared_doc(db: &Database, site: Bound<'_>) -> Option<String> {
    let global = site.global()?;
    let mut same = Bound::all(db, site.module).filter(|it| it.global() == Some(global));
    same.find_map(|it| it.is_declaration().then(|| it.doc(db))?)
}

/// What follows the name in the list that starts with it.
fn written_parameters(db: &Database, site: Bound<'_>) -> Option<Vec<String>> {
    fn after(form: &Form, name: TextRange) -> Option<&[Form]> {
        match &form.kind {
            FormKind::List(items) if items.first()?.range == name => Some(&items[1..]),
            FormKind::List(items) => items.iter().find_map(|item| after(item, name)),
            FormKind::Prefixed(_, inner) => after(inner, name),
            _ => None,
        }
    }
    let (name, range) = site.place()?;
    let form = form_at(db, site.module, range)?;
    let items = after(&form, name.checked_sub(range.start())?)?.iter();
    // A constructor also has a tag and flags.
    let is_parameter = |it: &&Form| {
        it.literal().is_none() && it.symbol().is_none_or(|name| name != "&word" && name != "&list")
    };
    Some(items.filter(is_parameter).map(Form::to_string).collect())
}

fn numbered_parameters(arity: scam_ir::Arity) -> Vec<String> {
    let mark = |number| if number > arity.required as usize { "?" } else { "" };
    let named = (1..=arity.named()).map(|number| format!("{}arg{number}", mark(number)));
    named.chain(arity.rest.then(|| "...args".into())).collect()
}

/// The type and the offset of the `data` form around a constructor.
fn data_form(db: &Database, site: Bound<'_>) -> Option<(String, usize)> {
    if !matches!(site.definition.meaning, Meaning::Item(Binding::Constructor(_))) {
        return None;
    }
    let (_, form) = site.place()?;
    let range = parse(db, site.module).tree().covering_element(form).parent()?.text_range();
    match form_at(db, site.module, range)?.list()? {
        [head, name, ..] if head.symbol()? == "data" => {
            Some((name.symbol()?.to_string(), range.start().into()))
        }
        _ => None,
    }
}

/// The form at `range`, parsed again. Its ranges count from the start of `range`.
fn form_at(db: &Database, module: Module, range: TextRange) -> Option<Form> {
    let text = &module.file(db).text(db)[range];
    scam_syntax::parse(text, module.syntax(db)).forms().into_iter().next()
}
