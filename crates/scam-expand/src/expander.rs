//! The state of an expansion, and the dispatch on each kind of form.

use std::{cell::OnceCell, sync::Arc};

use rustc_hash::FxHashMap;
use scam_db::{Diagnostic, Module, directives, parse};
use scam_ir::{
    Arity, Attributes, Copier, Exhausted, Expr, Flavor, Global, Local, MAX_DEPTH, Name,
    Placeholder, Space, Template, Unit, runtime,
};
use scam_modules::bundled;
use scam_syntax::{Form, FormKind, LineIndex, Source, TextRange, TextSize};

use crate::{
    ExpandDb, Expansion, Import, Meaning, Origin, Step,
    dialect::Dialect,
    executable::{Macros, unmarked},
    index::interface_of,
    privacy::Privacy,
    scope::Scope,
    special::Fallback,
};

/// How many nodes macros may add to a module, besides a few for each byte of its text.
pub(crate) const MAX_EXPANSION: usize = 1_000_000;

pub(crate) struct Expander<'a> {
    pub(crate) db: &'a dyn ExpandDb,
    pub(crate) module: Module,
    pub(crate) dialect: &'static Dialect,
    /// If the module is bundled, the prefix of its Make names.
    pub(crate) bundled_prefix: Option<String>,
    /// Which globals belong to this module alone, if `private-globals` is on.
    pub(crate) privacy: Option<Privacy>,
    pub(crate) source: &'a Source,
    pub(crate) scope: Scope,
    pub(crate) macros: Macros<'a>,
    pub(crate) imports: Vec<Import>,
    pub(crate) attributes: FxHashMap<Global, Attributes>,
    pub(crate) diagnostics: Vec<Diagnostic>,
    /// A limit has been reported, and no more macros are expanded.
    pub(crate) exhausted: bool,
    /// The forms that have a probe, if this is a debug build.
    pub(crate) steps: Option<Vec<Step>>,
    copier: Copier,
    lines: OnceCell<LineIndex>,
    /// The approximate depth of the expression that is being built.
    depth: usize,
    pub(crate) in_template: bool,
    /// The settings of the innermost `let-fallback` around the current form.
    pub(crate) fallback: Option<Fallback>,
    /// The start of the outermost macro call whose arguments are being expanded, in an edition
    /// where arguments take the line of the call.
    pub(crate) outermost_call: Option<TextSize>,
    watch: Option<TextSize>,
    watched: Option<(TextRange, String)>,
}

impl<'a> Expander<'a> {
    /// With `watch`, [`Expander::run`] also gives the expansion of the macro call at that offset.
    pub(crate) fn new(
        db: &'a dyn ExpandDb,
        module: Module,
        source: &'a Source,
        watch: Option<TextSize>,
    ) -> Expander<'a> {
        Expander {
            db,
            module,
            dialect: Dialect::of(module.edition(db)),
            bundled_prefix: bundled::name_prefix(db, module),
            privacy: None,
            source,
            scope: Scope::new(TextSize::of(&source.text), module.syntax(db).reader),
            macros: Macros::default(),
            imports: Vec::new(),
            attributes: FxHashMap::default(),
            diagnostics: Vec::new(),
            exhausted: false,
            steps: None,
            copier: Copier::new(0, MAX_EXPANSION + 4 * source.text.len()),
            lines: OnceCell::new(),
            depth: 0,
            in_template: false,
            fallback: None,
            outermost_call: None,
            watch,
            watched: None,
        }
    }

    pub(crate) fn run(mut self) -> (Expansion, Option<(TextRange, String)>) {
        let parse = parse(self.db, self.module);
        let context = self.module.context(self.db);
        self.import_prelude();
        for export in context.iter().flat_map(|context| &context.exports) {
            let meaning = Meaning::Item(export.binding.clone());
            self.scope.define(export.name.clone(), meaning, Origin::Context, 0.into());
        }

        let (forms, mut statements) = (parse.forms(), Vec::new());
        self.privacy = Privacy::of(&self, &forms);
        for form in forms {
            let known = self.diagnostics.len();
            self.macros.start_statement();
            statements.push(self.statement(&form));
            self.drop_follow_on_errors(known, form.range, parse.errors());
        }
        self.report_text(parse.errors());
        self.report_exports(&mut statements);
        if context.is_some() {
            let value = statements.pop_if(|last| !last.is_void()).unwrap_or_else(Expr::nil);
            let slot = runtime::global(runtime::VALUE);
            statements.push(Expr::assign(slot, Flavor::Data, value, Expr::nil()));
        }

        let index = self.scope.index;
        let expansion = Expansion {
            unit: Arc::new(Unit { statements, locals: self.copier.locals() }),
            interface: Arc::new(interface_of(index.top_level().filter(|it| it.exported))),
            imports: self.imports,
            attributes: self.attributes,
            index,
            steps: self.steps.unwrap_or_default(),
            diagnostics: self.diagnostics,
            observed: self.macros.observed(),
        };
        (expansion, self.watched)
    }

    /// Expands a form that stands directly in a block, so that what it defines stays in scope.
    pub(crate) fn statement(&mut self, form: &Form) -> Expr {
        self.stepped(form, false)
    }

    pub(crate) fn form(&mut self, form: &Form) -> Expr {
        self.deeper(2, form.range, |this| match &form.kind {
            FormKind::Literal(value) => Expr::Literal(value.clone()),
            FormKind::Symbol(name) => this.value(name, form.range),
            FormKind::List(items) => this.list(form, items),
            FormKind::Vector(items) => {
                let vector = Expr::vector(this.exprs(items));
                this.encoded(vector, form.range)
            }
            FormKind::Dictionary(pairs) => {
                let pairs =
                    pairs.iter().map(|(key, value)| Expr::pair(this.key(key), this.expr(value)));
                let dictionary = Expr::spaced(pairs);
                this.encoded(dictionary, form.range)
            }
            FormKind::Prefixed(prefix, inner) => this.prefixed(*prefix, inner, form.range),
            FormKind::Error => Expr::nil(),
        })
    }

    pub(crate) fn expr(&mut self, form: &Form) -> Expr {
        self.scoped(form.range, |this| this.statement(form))
    }

    pub(crate) fn exprs(&mut self, forms: &[Form]) -> Vec<Expr> {
        forms.iter().map(|form| self.expr(form)).collect()
    }

    /// Expands `forms`, which are the last items of the form at `range`, as a block.
    pub(crate) fn block(&mut self, range: TextRange, forms: &[Form]) -> Expr {
        self.scoped(range, |this| {
            Expr::block(forms.iter().map(|it| this.stepped(it, true)).collect())
        })
    }

    /// Runs `expand` in a new scope, whose definitions are visible until the end of `range`.
    pub(crate) fn scoped<T>(&mut self, range: TextRange, expand: impl FnOnce(&mut Self) -> T) -> T {
        self.scope.enter(range.end());
        let result = expand(self);
        self.scope.leave();
        result
    }

    /// Expands something that will stand `levels` further down in the result.
    pub(crate) fn deeper(
        &mut self,
        levels: usize,
        range: TextRange,
        expand: impl FnOnce(&mut Self) -> Expr,
    ) -> Expr {
        if self.depth + levels > MAX_DEPTH {
            return self.exhaust(Exhausted::Depth, range);
        }
        self.depth += levels;
        let expr = expand(self);
        self.depth -= levels;
        expr
    }

    fn key(&mut self, key: &Form) -> Expr {
        match key.symbol() {
            None => self.expr(key),
            Some(name) => match name.strip_prefix('=').filter(|it| !unmarked(it).is_empty()) {
                Some(variable) => self.value(variable, key.range),
                None => Expr::literal(scam_syntax::original_bytes(unmarked(name))),
            },
        }
    }

    pub(crate) fn fresh(&mut self) -> Local {
        self.copier.fresh()
    }

    /// The variable that a definition of `name` in this module assigns.
    pub(crate) fn global(&self, name: &Name, native: bool) -> Global {
        let name = unmarked(name);
        match &self.bundled_prefix {
            _ if native => Global::new(Space::Make, name),
            Some(prefix) => Global::new(Space::Make, format!("{prefix}{name}")),
            None => {
                let global = Global::new(self.dialect.space, name);
                match self.module.package(self.db) {
                    Some(package) => global.in_package(package.label(self.db)),
                    None => global,
                }
            }
        }
    }

    /// Expands the body of a macro, whose parameters `body` must bind to the locals that it gets.
    pub(crate) fn template(
        &mut self,
        arity: Arity,
        body: impl FnOnce(&mut Self, &[Local]) -> Expr,
    ) -> Template {
        let count = arity.named() + usize::from(arity.rest);
        let parameters: Vec<Local> = (0..count).map(|_| self.fresh()).collect();
        let outer = std::mem::replace(&mut self.in_template, true);
        let body = body(self, &parameters);
        self.in_template = outer;
        Template { arity, parameters, body }
    }

    /// Expands the use of a macro at `range`. There must be one argument for each parameter.
    pub(crate) fn instantiate(
        &mut self,
        template: &Template,
        arguments: &[Expr],
        range: TextRange,
    ) -> Expr {
        if self.refuse_broken_macro(template, range) {
            return Expr::nil();
        }
        let (lines, text) = (&self.lines, &self.source.text);
        let start = self.outermost_call.unwrap_or(range.start());
        let real_line = || lines.get_or_init(|| LineIndex::new(text)).line(start);
        let has_directives = !self.in_template && self.module.syntax(self.db).reader.directives;
        let directives = has_directives.then(|| directives(self.db, self.module));
        let line = || directives.map_or_else(real_line, |it| it.line(real_line()));
        let line = (!self.in_template).then_some::<&dyn Fn() -> u32>(&line);
        match self.copier.instantiate(&template.body, &template.parameters, arguments, line) {
            Ok(mut expr) => {
                if let Some(file) = directives.and_then(|it| it.file(real_line())) {
                    expr.rewrite(&mut |expr| {
                        if let Expr::Placeholder(Placeholder::File) = expr {
                            *expr = Expr::literal(scam_syntax::original_bytes(file));
                        }
                    });
                }
                expr
            }
            Err(exhausted) => self.exhaust(exhausted, range),
        }
    }

    /// An expression for the file or the line of `range`. In the body of a macro, it stands for the
    /// file or the line where the macro is used.
    pub(crate) fn place(&mut self, part: Placeholder, range: TextRange) -> Expr {
        let body = Expr::Placeholder(part);
        self.instantiate(
            &Template { arity: Arity::default(), parameters: vec![], body },
            &[],
            range,
        )
    }

    /// Counts work towards the bound on expansion, and says whether to go on.
    pub(crate) fn charge(&mut self, nodes: usize, range: TextRange) -> bool {
        if let Err(exhausted) = self.copier.charge(nodes) {
            self.exhaust(exhausted, range);
        }
        !self.exhausted
    }

    /// Counts the size of `data` towards the bound on expansion, if it is constant. Each level of
    /// nested data encodes all the levels below it again, and makes them longer.
    pub(crate) fn encoded(&mut self, data: Expr, range: TextRange) -> Expr {
        let size = data.as_literal().map_or(0, <[u8]>::len) / (8 * Copier::BYTES_PER_NODE);
        if size == 0 || self.charge(size, range) { data } else { Expr::nil() }
    }

    /// Records the expansion of the macro call at `range`, if that is the innermost call so far
    /// around the `watch` offset.
    pub(crate) fn note_expansion(&mut self, range: TextRange, expansion: &dyn std::fmt::Display) {
        let is_closer = self.watched.as_ref().is_none_or(|(best, _)| range.len() < best.len());
        if is_closer && self.watch.is_some_and(|offset| range.contains(offset)) {
            self.watched = Some((range, expansion.to_string()));
        }
    }
}
