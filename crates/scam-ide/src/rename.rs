//! Renaming, which is refused unless every name would still mean what it does now.

use std::path::Path;

use scam_build::with_large_stack;
use scam_db::{Code, Module, parse};
use scam_expand::expand;
use scam_modules::bundled;
use scam_report::{Edit, Error};
use scam_syntax::{SyntaxKind, SyntaxToken, TextRange, tokenize};

use crate::{
    Analysis, ReferenceKind,
    bound::Bound,
    intrinsics,
    references::{Identity, Occurrence, occurrence_at, occurrences, occurrences_in},
};

impl Analysis<'_> {
    /// The edits, sorted, that rename what the name at `offset` means wherever
    /// `Project::references` finds it. They are not applied.
    pub fn rename(&self, path: &Path, offset: usize, new_name: &str) -> Result<Vec<Edit>, Error> {
        if let Some(answer) = self.ask_makefile(path, |makefile| makefile.rename(offset, new_name))
        {
            return answer;
        }
        with_large_stack(|| {
            let (db, (module, offset)) = (self.db, self.analyzed_at(path, offset)?);
            let Some(Occurrence { bound, .. }) = occurrence_at(db, module, offset) else {
                return Err(Error::Invalid("no name that a program defines is here".into()));
            };
            self.rename_bound(bound, new_name)
        })
    }

    pub(crate) fn rename_bound(
        &self,
        bound: Bound<'_>,
        new_name: &str,
    ) -> Result<Vec<Edit>, Error> {
        let mut edits = Vec::new();
        for twin in self.twins(bound)? {
            edits.extend(self.rename_identity(twin, new_name)?);
        }
        edits.sort_by_cached_key(|it| (it.location.path.clone(), it.location.range.start));
        edits.dedup();
        Ok(edits)
    }

    fn rename_identity(&self, bound: Bound<'_>, new_name: &str) -> Result<Vec<Edit>, Error> {
        let db = self.db;
        let (old, new) =
            (&*bound.definition.name, &*bound.module.syntax(db).reader.symbol(new_name));
        let modules = self.modules_that_share(bound)?;
        let identity = Identity::of(db, bound);
        let found = occurrences(db, &modules, &identity);
        let users = self.makefile_users(bound);
        let renaming = Renaming { analysis: self, bound, identity, old, new };
        let mut affected = modules.iter().filter(|_| old != new);
        let obstacle = renaming
            .outside_source(&found)
            .or_else(|| affected.find_map(|&it| renaming.obstacle_in(it)))
            .or_else(|| users.as_ref().filter(|_| old != new)?.obstacle(self, new));
        if let Some(obstacle) = obstacle {
            return Err(Error::Invalid(format!("cannot rename `{old}`: {obstacle}")));
        }
        let edit = |it: &Occurrence<'_>| self.edit(it.bound.module, it.range, new_name.into());
        let mut edits: Vec<_> = found.iter().map(edit).collect();
        if let Some(users) = users {
            let locator = self.workspace.locator(None);
            edits.extend(users.places().into_iter().map(|span| locator.edit(span, new.into())));
        }
        Ok(edits)
    }
}

struct Renaming<'a> {
    analysis: &'a Analysis<'a>,
    bound: Bound<'a>,
    identity: Identity,
    old: &'a str,
    new: &'a str,
}

/// Each method gives a reason not to rename, if it finds one.
impl Renaming<'_> {
    fn outside_source(&self, found: &[Occurrence<'_>]) -> Option<String> {
        let db = self.analysis.db;
        if bundled::is_bundled(db, self.bound.source(db).module) {
            Some("it belongs to the bundled library".into())
        } else if self.analysis.workspace.is_fetched(self.bound.source(db).module.file(db)) {
            Some("it belongs to a git package".into())
        } else if found.iter().all(|it| it.kind != ReferenceKind::Definition) {
            Some("no source file of the project defines it".into())
        } else if let Some(it) = found.iter().find(|it| it.is_generated) {
            let place = self.analysis.location(it.bound.module, it.range);
            Some(format!("an executable macro makes this name at {place}"))
        } else {
            let it = found.iter().find(|it| it.bound.definition.name != self.old)?;
            let place = self.analysis.location(it.bound.module, it.range);
            Some(format!("it has another name at {place}"))
        }
    }

    fn obstacle_in(&self, module: Module) -> Option<String> {
        let (db, new) = (self.analysis.db, self.new);
        let at = |range| self.analysis.location(module, range);
        let (mut renamed, mut namesakes) = (Vec::new(), Vec::new());
        for (id, bound) in Bound::all(db, module).enumerate() {
            if self.identity.covers(db, bound) {
                renamed.push((id, bound));
            } else if bound.definition.name == new {
                namesakes.push((id, bound));
            }
        }
        if let Some(range) = self.same_global(&namesakes) {
            return Some(format!("`{new}` is already a global, at {}", at(range)));
        }
        if renamed.is_empty() {
            return None;
        }
        if !is_name(new, module.syntax(db)) {
            return Some(format!("`{new}` is not a name"));
        }
        if let Some(range) = self.captured(module, &renamed, &namesakes) {
            return Some(format!("at {} it would be hidden by another `{new}`", at(range)));
        }
        let in_scope = |token: &SyntaxToken| {
            renamed.iter().any(|(_, it)| it.definition.scope.contains(token.text_range().start()))
        };
        let hides_intrinsic = || {
            intrinsics::find(module.edition(db), new)?;
            Some(self.unresolved(module, new).into_iter().find(in_scope)?.text_range())
        };
        if let Some(range) = self.captured(module, &namesakes, &renamed).or_else(hides_intrinsic) {
            return Some(format!("it would hide the `{new}` that is meant at {}", at(range)));
        }
        if let Some(range) = self.rival(&renamed, &namesakes) {
            return Some(format!("`{new}` is already bound there, at {}", at(range)));
        }
        let mut unknown = self.unresolved(module, self.old).into_iter().filter(in_scope);
        let token = unknown.find(|token| self.was_skipped(module, token))?;
        Some(format!("the code around {} could not be analysed", at(token.text_range())))
    }

    /// Two globals of one Make name are one variable, whatever their scopes.
    fn same_global(&self, namesakes: &[(usize, Bound<'_>)]) -> Option<TextRange> {
        let Identity::Global(make_name) = &self.identity else { return None };
        let wanted = [make_name.strip_suffix(self.old)?, self.new].concat();
        let is_same = |it: Bound<'_>| it.make_name(self.analysis.db).is_some_and(|it| it == wanted);
        namesakes.iter().find_map(|&(_, it)| Some(it.place().filter(|_| is_same(it))?.0))
    }

    /// A use of one of `used` where a newer one of `others` is in scope.
    fn captured(
        &self,
        module: Module,
        used: &[(usize, Bound<'_>)],
        others: &[(usize, Bound<'_>)],
    ) -> Option<TextRange> {
        let references = &expand(self.analysis.db, module).index.references;
        let captured = references.iter().find(|reference| {
            let (id, offset) = (reference.definition.0 as usize, reference.range.start());
            used.iter().any(|(it, _)| *it == id)
                && others
                    .iter()
                    .any(|(other, it)| *other > id && it.definition.scope.contains(offset))
        });
        captured.map(|reference| reference.range)
    }

    /// A binding beside a renamed one, in the same form or at the top level. One of the two would be
    /// lost, even if nothing uses it yet.
    fn rival(
        &self,
        renamed: &[(usize, Bound<'_>)],
        namesakes: &[(usize, Bound<'_>)],
    ) -> Option<TextRange> {
        let are_siblings = |a: Bound<'_>, b: Bound<'_>| {
            let (a, b) = (a.definition, b.definition);
            a.scope == b.scope || (a.top_level && b.top_level)
        };
        let own = || renamed.iter().map(|(_, it)| *it).filter(|it| it.place().is_some());
        let mut rivals = namesakes.iter().filter(|(_, it)| own().any(|own| are_siblings(own, *it)));
        rivals.find_map(|(_, it)| Some(it.place()?.0))
    }

    /// The symbols that spell `name` but mean no definition.
    fn unresolved(&self, module: Module, name: &str) -> Vec<SyntaxToken> {
        let db = self.analysis.db;
        let elements = parse(db, module).tree().descendants_with_tokens();
        let mut tokens: Vec<_> = elements
            .filter_map(|element| element.into_token())
            .filter(|token| {
                token.kind() == SyntaxKind::Symbol
                    && module.syntax(db).reader.symbol(token.text()) == name
            })
            .collect();
        tokens.retain(|it| {
            occurrences_in(db, module, |_, range| range == it.text_range()).next().is_none()
        });
        tokens
    }

    /// Whether an error may have kept the expander from `token`. Otherwise it is data.
    fn was_skipped(&self, module: Module, token: &SyntaxToken) -> bool {
        let forms = token.parent_ancestors().filter(|node| node.kind() != SyntaxKind::Root);
        let form = forms.last().map_or(token.text_range(), |node| node.text_range());
        expand(self.analysis.db, module).diagnostics.iter().any(|it| match it.code {
            Code::MacroNotRun | Code::Limit => true,
            Code::UndefinedName => false,
            code => code.is_error() && form.contains_range(it.span.range),
        })
    }
}

/// One symbol, which no binding form would take for a flag or a prefix.
fn is_name(text: &str, syntax: scam_syntax::Syntax) -> bool {
    tokenize(text, syntax).map(|token| token.kind).eq([SyntaxKind::Symbol])
        && !text.starts_with(['&', '?'])
        && !text.starts_with("...")
}
