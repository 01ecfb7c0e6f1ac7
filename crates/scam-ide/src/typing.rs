//! Help while typing: which names could stand here, and which call this is an argument of.

use std::path::{Component, Path, PathBuf};

use rustc_hash::FxHashSet;
use scam_build::with_large_stack;
use scam_db::{Module, parse};
use scam_expand::ExpandDb;
use scam_ir::Binding;
use scam_modules::{bundled, post_order};
use scam_report::{Edit, Error, Location};
use scam_syntax::{Edition, Form, SyntaxElement, SyntaxKind, SyntaxNode, TextRange, TextSize};

use crate::{Analysis, Symbol};

/// How many names from other modules are offered. More would not be read, and typing narrows them down.
const MAX_IMPORTS: usize = 100;

/// What could be written at a place.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Completions {
    /// The start of a name that is there already, which a completion replaces.
    pub typed: Location,
    /// All that is in scope, as `Project::environment_at` gives it.
    pub visible: Vec<Symbol>,
    /// Exports of other modules whose names hold what is typed, each with the edit that adds its
    /// `require`. [`Symbol::imported_from`] names the module.
    pub importable: Vec<(Symbol, Edit)>,
}

/// What could be written as the name in a `require`.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct ModuleCompletions {
    /// The part of the string that is there already, which a completion replaces.
    pub typed: Location,
    /// The project's own modules, then the bundled ones.
    pub names: Vec<String>,
}

/// A call, and a place among its arguments.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct CallSite {
    /// What is called.
    pub callee: Symbol,
    /// The index in [`Symbol::parameters`] of the one that the place belongs to, unless there are too
    /// many arguments.
    pub parameter: Option<usize>,
}

impl Analysis<'_> {
    /// The names that could stand at `offset`, unless that is in a comment or a string.
    pub fn completions(&self, path: &Path, offset: usize) -> Result<Option<Completions>, Error> {
        if let Some(answer) = self.ask_makefile(path, |makefile| makefile.completions(offset)) {
            return answer;
        }
        with_large_stack(|| {
            let (module, end) = self.analyzed_at(path, offset)?;
            let Some(typed) = typed_before(&parse(self.db, module).tree(), end) else {
                return Ok(None);
            };
            let visible = self.environment_at(path, typed.start().into())?;
            let importable = self.importable(module, typed, &visible)?;
            Ok(Some(Completions { typed: self.location(module, typed), visible, importable }))
        })
    }

    /// The modules that could be named at `offset`, if that is in the string of a `require`.
    pub fn module_completions(
        &self,
        path: &Path,
        offset: usize,
    ) -> Result<Option<ModuleCompletions>, Error> {
        if self.workspace.is_makefile(path) {
            return Ok(None);
        }
        with_large_stack(|| {
            let (module, end) = self.analyzed_at(path, offset)?;
            let Some(typed) = module_name_before(&parse(self.db, module).tree(), end) else {
                return Ok(None);
            };
            let names = self.requirable(module)?.into_iter().map(|(name, _)| name).collect();
            Ok(Some(ModuleCompletions { typed: self.location(module, typed), names }))
        })
    }

    /// The innermost call around `offset` of something that has a signature.
    pub fn call_at(&self, path: &Path, offset: usize) -> Result<Option<CallSite>, Error> {
        if let Some(answer) = self.ask_makefile(path, |makefile| makefile.call_at(offset)) {
            return answer;
        }
        with_large_stack(|| {
            let (module, offset) = self.analyzed_at(path, offset)?;
            let Some(token) = parse(self.db, module).tree().token_at_offset(offset).left_biased()
            else {
                return Ok(None);
            };
            let around = token.parent_ancestors().skip(usize::from(token.kind().is_closing()));
            for list in around.filter(|node| node.kind() == SyntaxKind::List) {
                let is_item = |it: &SyntaxElement| {
                    !(it.kind().is_trivia() || it.kind().is_opening() || it.kind().is_closing())
                };
                let mut items = list.children_with_tokens().filter(is_item);
                let is_passed = |it: &SyntaxElement| it.text_range().end() < offset;
                if let Some(head) = items.next().filter(is_passed)
                    && head.kind() == SyntaxKind::Symbol
                    && let Some((_, callee)) =
                        self.symbol_at(path, head.text_range().start().into())?
                    && callee.signature != callee.name
                {
                    let parameter = parameter_for(&callee, items.take_while(is_passed).count());
                    return Ok(Some(CallSite { callee, parameter }));
                }
            }
            Ok(None)
        })
    }

    fn importable(
        &self,
        module: Module,
        typed: TextRange,
        visible: &[Symbol],
    ) -> Result<Vec<(Symbol, Edit)>, Error> {
        let db = self.db;
        if typed.is_empty() || bundled::is_bundled(db, module) {
            return Ok(Vec::new());
        }
        let part = &*module.syntax(db).reader.symbol(&module.file(db).text(db)[typed]);
        let taken: FxHashSet<&str> = visible.iter().map(|symbol| &*symbol.name).collect();
        let mut found = Vec::new();
        for (request, other) in self.requirable(module)? {
            for export in &db.interface(other).exports {
                if export.name.contains(part) && !taken.contains(&*export.name) {
                    let is_macro = matches!(export.binding, Binding::ExecutableMacro { .. });
                    found.push((export.name.clone(), is_macro, request.clone(), other));
                }
            }
        }
        found.sort_by_key(|(name, ..)| (!name.starts_with(part), name.len()));
        found.truncate(MAX_IMPORTS);

        let (place, before, after) = self.place_for_require(module, typed.start());
        let newline = if module.file(db).text(db).contains("\r\n") { "\r\n" } else { "\n" };
        let imports = found.into_iter().filter_map(|(name, is_macro, request, other)| {
            let needs_use = is_macro && module.edition(db) == Edition::One;
            let keyword = if needs_use { "use" } else { "require" };
            let quoted = request.replace('\\', "\\\\").replace('"', "\\\"");
            let text = format!("{before}({keyword} \"{quoted}\"){after}").replace('\n', newline);
            let symbol =
                Symbol { imported_from: Some(request), ..self.describe_export(other, &name)? };
            Some((symbol, self.edit(module, TextRange::empty(place), text)))
        });
        Ok(imports.collect())
    }

    /// The libraries that `module` could require without a cycle, and without a sign of the other
    /// edition, each with the name to give.
    fn requirable(&self, module: Module) -> Result<Vec<(String, Module)>, Error> {
        let (db, survey, edition) = (self.db, self.workspace.survey(), module.edition(self.db));
        let above = post_order([module], |it| survey.required_by(it.file(db)).iter().copied());
        let above: FxHashSet<_> = above.into_iter().map(|it| it.file(db)).collect();
        let mut own = survey.modules();
        own.retain(|it| it.edition(db) == edition && !above.contains(&it.file(db)));
        self.expand_from_below(&own)?;

        let folder = module.path(db).parent().unwrap_or(self.workspace.root());
        let own = own.into_iter().filter_map(|other| {
            let path = relative(other.path(db), folder);
            let stem = path.to_str()?.strip_suffix(".scm").filter(|stem| !stem.ends_with("-q"))?;
            let name = if edition == Edition::One { stem.into() } else { format!("{stem}.scm") };
            db.interface(other).get("main").is_none().then_some((name, other))
        });
        let library = self.bundled_names().into_iter().filter_map(|name| {
            let other = bundled::find(db, &name, edition)?;
            (other.edition(db) == edition).then_some((name, other))
        });
        Ok(own.chain(library).collect())
    }

    /// Where a new `require` goes: below the last one above `offset`, or else above the first form and
    /// its comment. Also gives what has to stand before and after the new one.
    fn place_for_require(
        &self,
        module: Module,
        offset: TextSize,
    ) -> (TextSize, &'static str, &'static str) {
        let (text, forms) = (module.file(self.db).text(self.db), parse(self.db, module).forms());
        let is_require = |form: &&Form| {
            let head = form.list().and_then(<[Form]>::first).and_then(Form::symbol);
            form.range.end() < offset && head.is_some_and(|it| it == "require" || it == "use")
        };
        if let Some(last) = forms.iter().rfind(is_require) {
            let rest = text[last.range.end().into()..].lines().next().unwrap_or_default();
            // With reader options, `;{` and `;$` start comments that go on past the line.
            let is_comment =
                rest.trim_start().strip_prefix(';').is_some_and(|it| !it.starts_with(['{', '$']));
            let comment = if is_comment { rest } else { "" };
            return (last.range.end() + TextSize::of(comment), "\n", "");
        }
        let start = forms.first().map_or(offset, |form| form.range.start().min(offset));
        let above = text[..start.into()].split_inclusive('\n').rev();
        let attached =
            above.take_while(|it| it.trim_start().starts_with(";;") || !it.ends_with('\n'));
        let attached = attached.map(|line| TextSize::of(line.trim_start_matches('\u{feff}')));
        (start - attached.sum::<TextSize>(), "", "\n\n")
    }
}

/// The part before `offset` of the name that is being written, unless no name can stand there.
fn typed_before(tree: &SyntaxNode, offset: TextSize) -> Option<TextRange> {
    let Some(token) = tree.token_at_offset(offset).left_biased() else {
        return Some(TextRange::empty(offset));
    };
    let range = token.text_range();
    match token.kind() {
        _ if range.start() == offset => Some(TextRange::empty(offset)),
        SyntaxKind::Comment | SyntaxKind::Shebang | SyntaxKind::UnclosedString => None,
        SyntaxKind::String if offset < range.end() => None,
        SyntaxKind::Symbol | SyntaxKind::Number => {
            let is_key = token.text().starts_with('=')
                && token.parent().is_some_and(|it| it.kind() == SyntaxKind::Dictionary);
            Some(TextRange::new(range.start() + TextSize::new(is_key.into()), offset))
        }
        _ => Some(TextRange::empty(offset)),
    }
}

/// The part before `offset` of the string that it is in, if that names a module.
fn module_name_before(tree: &SyntaxNode, offset: TextSize) -> Option<TextRange> {
    let string = tree.token_at_offset(offset).left_biased()?;
    let range = string.text_range();
    let is_inside = match string.kind() {
        SyntaxKind::String => offset < range.end(),
        kind => kind == SyntaxKind::UnclosedString,
    };
    let before = std::iter::successors(string.prev_token(), |token| token.prev_token());
    let mut before = before.filter(|token| !token.kind().is_trivia());
    let is_module = ["require", "use"].contains(&before.next()?.text())
        && before.next()?.kind() == SyntaxKind::OpenParen;
    (is_inside && is_module && range.start() < offset)
        .then(|| TextRange::new(range.start() + TextSize::of('"'), offset))
}

pub(crate) fn parameter_for(callee: &Symbol, argument: usize) -> Option<usize> {
    let last = callee.parameters.len().checked_sub(1)?;
    let takes_rest = match callee.arity {
        Some(arity) => arity.max.is_none(),
        None => callee.signature.contains("..."),
    };
    (argument <= last || takes_rest).then_some(argument.min(last))
}

/// The way to `path` from `folder`. Both are absolute.
fn relative(path: &Path, folder: &Path) -> PathBuf {
    let shared = path.components().zip(folder.components()).take_while(|(a, b)| a == b).count();
    let up = folder.components().skip(shared).map(|_| Component::ParentDir);
    up.chain(path.components().skip(shared)).collect()
}
