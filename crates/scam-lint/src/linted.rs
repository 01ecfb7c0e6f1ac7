//! The module that is being linted, with its forms tied to the meanings of their names.

use rustc_hash::{FxHashMap, FxHashSet};
use scam_db::{Code, Diagnostic, Module, Span, parse};
use scam_expand::{Definition, Expansion, Origin, expand};
use scam_ir::{Arity, Binding, Item, Name};
use scam_modules::bundled;
use scam_syntax::{Edition, Form, FormKind, TextRange, TextSize};

use crate::{
    forms::{Call, children, for_each_form, form_at},
    values::builtin,
    world::World,
};

pub(crate) struct Linted<'a> {
    pub(crate) world: &'a World<'a>,
    pub(crate) module: Module,
    pub(crate) text: &'a str,
    pub(crate) expansion: &'a Expansion,
    pub(crate) forms: Vec<Form>,
    meanings: FxHashMap<TextRange, &'a Definition>,
    /// The words of the module's strings and the names in its `native-name` forms. Any of them may
    /// be the name of a Make variable, or the start of one.
    quoted_words: FxHashSet<String>,
    quoted_symbols: FxHashSet<Name>,
    /// The calls that give all the names in scope as a value.
    captures: Vec<TextRange>,
}

impl<'a> Linted<'a> {
    /// Prepares `module` for the lints. Gives `None` unless all of the module has been expanded.
    pub(crate) fn new(world: &'a World<'a>, module: Module) -> Option<Linted<'a>> {
        let (db, expansion) = (world.db, expand(world.db, module));
        let text = module.file(db).text(db);
        let is_stopped = |it: &Diagnostic| it.code.is_error() || it.code == Code::MacroNotRun;
        if text.is_empty() || expansion.diagnostics.iter().any(is_stopped) {
            return None;
        }
        let index = &expansion.index;
        let meanings = index.references.iter().map(|it| (it.range, index.get(it.definition)));
        let (forms, mut quoted_words) = (parse(db, module).forms(), FxHashSet::default());
        for_each_form(&forms, &mut |form| {
            let text = String::from_utf8_lossy(form.literal().unwrap_or_default());
            let words = text.split(|c: char| c.is_whitespace() || "$(){},:'%".contains(c));
            quoted_words.extend(words.filter(|word| !word.is_empty()).map(String::from));
            let naming = Call::of(form).filter(|it| it.is("native-name") || it.is("global-name"));
            let named = naming.and_then(|it| it.arguments.first()?.symbol());
            quoted_words.extend(named.map(ToString::to_string));
        });
        let (meanings, (quoted_symbols, captures)) = (meanings.collect(), Default::default());
        let mut linted = Linted {
            world,
            module,
            text,
            expansion,
            forms,
            meanings,
            quoted_words,
            quoted_symbols,
            captures,
        };
        linted.note_later_code();
        Some(linted)
    }

    pub(crate) fn edition(&self) -> Edition {
        self.module.edition(self.world.db)
    }

    pub(crate) fn span(&self, range: TextRange) -> Span {
        Span { file: self.module.file(self.world.db), range }
    }

    pub(crate) fn warning(&self, code: Code, range: TextRange, message: String) -> Diagnostic {
        Diagnostic::new(code, self.span(range), message)
    }

    /// The definition that a symbol refers to.
    pub(crate) fn definition(&self, form: &Form) -> Option<&'a Definition> {
        let name = form.symbol()?;
        self.meanings.get(&form.range).copied().filter(|it| it.name == *name)
    }

    pub(crate) fn binding(&self, form: &Form) -> Option<&'a Binding> {
        self.definition(form)?.binding()
    }

    /// The bundled module that a symbol's meaning is imported from, and its name there.
    pub(crate) fn library_name(&self, form: &Form) -> Option<(&'a str, &'a str)> {
        let Origin::Import { module, name } = &self.definition(form)?.origin else { return None };
        let stem = module.path(self.world.db).file_stem()?.to_str()?;
        bundled::is_bundled(self.world.db, *module).then_some((stem, name.as_str()))
    }

    /// The function of the library that `call` names, if the compiler knows that one.
    pub(crate) fn item(&self, call: Call<'_>) -> Option<Item> {
        Item::of(self.binding(call.head)?.global()?)
    }

    /// How many arguments `form` takes, if it surely names a function, a macro or a builtin. A
    /// function that is only declared, or is assigned later, does not count.
    pub(crate) fn named_function(&self, form: &Form) -> Option<Arity> {
        let Some(definition) = self.definition(form) else {
            return builtin(form.symbol()?).map(|_| Arity::at_least(1));
        };
        match definition.binding()? {
            Binding::Function { global, arity, .. } => {
                let is_fixed = global.is_bundled()
                    && !definition.is_declaration
                    && !self.world.is_reassigned(global)
                    || !global.is_bundled() && self.world.summary(self.module, global).is_some();
                is_fixed.then_some(*arity)
            }
            Binding::Macro(template) => Some(template.arity),
            _ => None,
        }
    }

    /// The name of the special form or builtin that `call` starts with.
    pub(crate) fn keyword<'f>(&self, call: Call<'f>) -> Option<&'f str> {
        call.head.symbol().filter(|_| self.definition(call.head).is_none()).map(|it| it.as_str())
    }

    /// The name and the form that bind `definition`, if the author wrote both.
    pub(crate) fn written(&self, definition: &Definition) -> Option<(TextRange, TextRange)> {
        let Origin::Here { name, form } = definition.origin else { return None };
        let spelled = self.module.syntax(self.world.db).reader.symbol(&self.text[name]);
        let by_macro = self.form_at(form).and_then(Call::of).and_then(|it| self.binding(it.head));
        let is_written = definition.prefix_in(&spelled).is_some()
            && !matches!(by_macro, Some(Binding::ExecutableMacro { .. }));
        is_written.then_some((name, form))
    }

    pub(crate) fn form_at(&self, range: TextRange) -> Option<&Form> {
        form_at(&self.forms, range)
    }

    /// The white space to put before a new neighbour of the form at `range`: a new line, if that
    /// form starts one.
    pub(crate) fn space_before(&self, range: TextRange) -> String {
        let before = &self.text[..range.start().into()];
        let line = before.trim_end_matches([' ', '\t']);
        let line_end = ["\r\n", "\n"].into_iter().find(|it| line.ends_with(it));
        line_end.map_or(" ".into(), |end| [end, &before[line.len()..]].concat())
    }

    /// `range`, with the end of its line if it has that line to itself.
    pub(crate) fn with_its_line(&self, range: TextRange) -> TextRange {
        let (before, after) =
            (&self.text[..range.start().into()], &self.text[range.end().into()..]);
        let rest = after.split_inclusive('\n').next().unwrap_or_default();
        let is_alone = (before.is_empty() || before.ends_with('\n')) && rest.trim().is_empty();
        TextRange::at(range.start(), range.len() + TextSize::of(if is_alone { rest } else { "" }))
    }

    /// Whether the module hands its names to code that is compiled later.
    pub(crate) fn may_compile_later(&self) -> bool {
        !self.captures.is_empty()
    }

    /// Whether a string spells `name`, or a start of it such as `cmd-`.
    pub(crate) fn quotes(&self, name: &str) -> bool {
        let starts = name.match_indices(['-', '_', '.']).map(|(at, _)| &name[..=at]);
        starts.filter(|it| it.len() > 1).chain([name]).any(|it| self.quoted_words.contains(it))
    }

    /// Whether code that is compiled later, by `eval` or as what a macro returns, may use a name.
    pub(crate) fn may_use_later(&self, definition: &Definition) -> bool {
        self.captures.iter().any(|&it| definition.scope.contains_range(it))
            || definition.top_level && self.quoted_symbols.contains(&definition.name)
    }

    pub(crate) fn for_each_call<'f>(&'f self, mut visit: impl FnMut(Call<'f>)) {
        self.for_each_expression(|form| Call::of(form).into_iter().for_each(&mut visit));
    }

    pub(crate) fn for_each_expression<'f>(&'f self, mut visit: impl FnMut(&'f Form)) {
        let mut pending: Vec<&Form> = self.forms.iter().rev().collect();
        while let Some(form) = pending.pop() {
            visit(form);
            pending.extend(self.operands(form).into_iter().rev());
        }
    }

    fn note_later_code(&mut self) {
        let (mut symbols, mut captures) = (FxHashSet::default(), Vec::new());
        self.for_each_expression(|form| match &form.kind {
            FormKind::Prefixed(_, quoted) => {
                for_each_form(std::slice::from_ref(quoted), &mut |it| {
                    symbols.extend(it.symbol().cloned())
                });
            }
            _ if let Some(call) = Call::of(form) => {
                let is_capture = call.is("current-env") || call.is("the-environment");
                captures.extend(is_capture.then_some(call.range));
            }
            _ => {}
        });
        (self.quoted_symbols, self.captures) = (symbols, captures);
    }

    /// The expressions directly inside `form`. The arguments of an executable macro and quoted
    /// forms are left out, since they need not be code.
    pub(crate) fn operands<'f>(&self, form: &'f Form) -> Vec<&'f Form> {
        let Some(call) = Call::of(form) else {
            return match form.kind {
                FormKind::Prefixed(..) => Vec::new(),
                _ => children(form),
            };
        };
        let items = |form: &'f Form| form.list().unwrap_or_default().iter();
        let after_first = |form: &'f Form| items(form).skip(1);
        match (self.keyword(call), call.arguments) {
            (Some("data" | "declare" | "require"), _) => Vec::new(),
            (Some("define" | "defmacro" | "lambda"), [_, body @ ..]) => body.iter().collect(),
            (Some("cond"), clauses) => clauses.iter().flat_map(items).collect(),
            (Some("case"), [value, clauses @ ..]) => {
                [value].into_iter().chain(clauses.iter().flat_map(after_first)).collect()
            }
            (Some("let" | "let*" | "let&" | "let-global" | "let-var"), [bindings, body @ ..]) => {
                items(bindings).flat_map(after_first).chain(body).collect()
            }
            (Some("append-for" | "concat-for" | "for" | "foreach"), [heading, body @ ..]) => {
                after_first(heading).chain(body).collect()
            }
            _ if let Some(Binding::ExecutableMacro { .. }) = self.binding(call.head) => Vec::new(),
            _ => children(form),
        }
    }

    /// Whether evaluating `form` is known to change something.
    pub(crate) fn has_effect(&self, form: &Form) -> bool {
        let (effects, call) = (&self.world.effects, Call::of(form));
        let own = match (call.and_then(|it| self.keyword(it)), call) {
            (Some("define" | "lambda"), _) => return false,
            (Some("eval" | "info" | "native-eval" | "print" | "set" | "shell" | "warning"), _) => {
                true
            }
            (_, Some(call)) => match self.binding(call.head) {
                Some(Binding::Function { global, .. }) => effects.of_call(global),
                Some(Binding::Macro(template)) => effects.of_expr(&template.body),
                _ => false,
            },
            _ => {
                matches!(self.binding(form), Some(Binding::SymbolMacro(it)) if effects.of_expr(&it.body))
            }
        };
        own || self.operands(form).into_iter().any(|it| self.has_effect(it))
    }
}
