//! `needs-newer-make`: what the oldest Make that `scam.toml` names lacks, or reads in another way.

use scam_db::{Code, Diagnostic, Fix, Span};
use scam_make_index::{Target, Text};
use scam_make_syntax::{
    SyntaxKind, SyntaxNode, SyntaxToken, TextRange, TextSize,
    ast::{self, AstNode},
};
use scam_modules::{MakeVersion, find_manifest, read_manifest};

use crate::{linted::Linted, version_tests::is_guarded};

const V3_82: MakeVersion = MakeVersion(3, 82);
const V4_0: MakeVersion = MakeVersion(4, 0);
const V4_2: MakeVersion = MakeVersion(4, 2);
const V4_3: MakeVersion = MakeVersion(4, 3);
const V4_4: MakeVersion = MakeVersion(4, 4);

/// Variables that change what Make does when a makefile assigns them.
const SETTINGS: [(&str, MakeVersion); 4] = [
    (".EXTRA_PREREQS", V4_3),
    (".RECIPEPREFIX", V3_82),
    (".SHELLFLAGS", V3_82),
    ("GNUMAKEFLAGS", V4_0),
];

/// Variables that Make sets.
const RESULTS: [(&str, MakeVersion); 2] = [(".SHELLSTATUS", V4_2), ("MAKE_HOST", V4_0)];

const SPECIAL_TARGETS: [(&str, MakeVersion); 3] =
    [(".NOTINTERMEDIATE", V4_4), (".ONESHELL", V3_82), (".WAIT", V4_4)];

/// Something that not every Make has.
struct Feature {
    range: TextRange,
    description: String,
    since: MakeVersion,
    /// What an older Make does with it.
    otherwise: &'static str,
    fix: Option<Fix>,
}

pub(super) fn check(linted: &Linted<'_, '_>, warnings: &mut Vec<Diagnostic>) {
    let db = linted.world.db;
    let manifest = linted.file.path(db).parent().and_then(|folder| find_manifest(db, folder));
    let oldest = match manifest.map(|file| read_manifest(db, file)) {
        Some(Ok(manifest)) => manifest.check.oldest_make,
        Some(Err(error)) => return warnings.push(error.clone()),
        None => None,
    };
    let Some(oldest) = oldest else { return };

    let tokens = linted.tree().descendants_with_tokens().filter_map(|it| it.into_token());
    let features = tokens.filter_map(|token| in_token(linted, &token)).chain(in_names(linted));
    for Feature { range, description, since, otherwise, fix } in features {
        if since > oldest && !is_guarded(linted, Span { file: linted.file, range }) {
            let message =
                format!("{description} needs Make {since}, but `oldest-make` is {oldest}");
            let warning = warnings.push_mut(linted.warning(Code::NeedsNewerMake, range, message));
            warning.help(format!("Make {oldest} {otherwise}")).fixes.extend(fix);
        }
    }
}

fn in_names(linted: &Linted<'_, '_>) -> Vec<Feature> {
    let find = |table: &[(&str, MakeVersion)], name: &str, range, otherwise| {
        let &(_, since) = table.iter().find(|(it, _)| *it == name)?;
        Some(Feature { range, description: format!("`{name}`"), since, otherwise, fix: None })
    };
    let index = linted.index;
    let settings = index.definitions.iter();
    let settings = settings.filter_map(|it| find(&SETTINGS, &it.name, it.range, "ignores it"));
    let results =
        index.uses.iter().filter(|it| it.kind.expands() && !linted.family.defines(&it.name));
    let results = results.filter_map(|it| find(&RESULTS, &it.name, it.range, "leaves it empty"));

    // A rule for `.WAIT`, or a `.PHONY`, is how a makefile keeps an older Make from looking for that file.
    let has_wait = linted.family.indexes().any(|(file, index)| {
        let is_phony = |it: &Target| file.text(linted.world.db)[it.extent].starts_with(".PHONY");
        index.targets.iter().any(|it| it.name == ".WAIT" && (!it.is_prerequisite || is_phony(it)))
    });
    let targets = index.targets.iter().filter(|it| !(has_wait && it.name == ".WAIT"));
    let otherwise = "takes it for an ordinary target";
    let targets = targets.filter_map(|it| find(&SPECIAL_TARGETS, &it.name, it.range, otherwise));
    settings.chain(results).chain(targets).collect()
}

fn in_token(linted: &Linted<'_, '_>, token: &SyntaxToken) -> Option<Feature> {
    let (text, range, parent) = (token.text(), token.text_range(), token.parent()?);
    let feature = |description: &str, since, otherwise| Feature {
        range,
        description: description.into(),
        since,
        otherwise,
        fix: None,
    };
    let named = |since, otherwise| feature(&format!("`{text}`"), since, otherwise);
    Some(match (token.kind(), text) {
        (SyntaxKind::Operator, _) if parent.kind() == SyntaxKind::Define && text != ":::=" => {
            let name = ast::Define::cast(parent)?.name().range();
            let removal = [(TextRange::new(name.end(), range.end()), "")];
            let fix = (text == "=").then(|| Fix::safe("Remove the `=`", removal));
            let since = if matches!(text, "::=" | "!=") { V4_0 } else { V3_82 };
            Feature {
                fix,
                ..feature("an operator after `define`", since, "takes it for a part of the name")
            }
        }
        (SyntaxKind::Operator, "!=") => {
            let command = ast::Assignment::cast(parent)?.value().range();
            let edits = [
                (range, ":="),
                (TextRange::empty(command.start()), "$(shell "),
                (TextRange::empty(command.end()), ")"),
            ];
            let fix = Some(Fix::guess("Use `:=` and `$(shell ...)`", edits));
            Feature { fix, ..named(V4_0, "runs nothing, and assigns to a name that ends in `!`") }
        }
        (SyntaxKind::Operator, "::=") => {
            let fix = Some(Fix::safe("Use `:=`", [(range, ":=")]));
            Feature { fix, ..named(V4_0, "takes this line for a rule") }
        }
        (SyntaxKind::Operator, ":::=") => named(V4_4, "does not take this line for an assignment"),
        (SyntaxKind::Separator, "&:" | "&::") => {
            named(V4_3, "takes `&` for a target, and runs the recipe once for each target")
        }
        (SyntaxKind::Keyword, "private" | "undefine") => named(V3_82, "has no such directive"),
        (SyntaxKind::Keyword, "load" | "-load") => named(V4_0, "has no such directive"),
        (SyntaxKind::Keyword, "export") if is_combined(&parent) => feature(
            "`export` with `define` or `override`",
            V3_82,
            "needs an `export` line of its own",
        ),
        (SyntaxKind::FunctionName, _) => {
            let since = function_since(&ast::Call::cast(parent)?)?;
            feature(&format!("this use of `{text}`"), since, "expands it to nothing, or stops")
        }
        (SyntaxKind::ByteOrderMark, _) => {
            let fix = Some(Fix::safe("Remove it", [(range, "")]));
            Feature { fix, ..feature("a byte order mark", V4_0, "takes it for text") }
        }
        (SyntaxKind::Word, _) => {
            let range = TextRange::at(comment_in_call(linted, token)?, TextSize::of('#'));
            Feature { range, ..feature("a `#` inside a call", V4_3, "takes it for a comment") }
        }
        _ => return None,
    })
}

fn is_combined(statement: &SyntaxNode) -> bool {
    ast::Definition::cast(statement.clone()).is_some_and(|definition| {
        let is_global_override = definition.modifiers().overriding && definition.target().is_none();
        is_global_override || statement.kind() == SyntaxKind::Define
    })
}

fn function_since(call: &ast::Call) -> Option<MakeVersion> {
    let reads =
        || call.arguments().next().is_some_and(|it| Text::new(&it).pattern().starts_with('<'));
    match call.name() {
        "file" if reads() => Some(V4_2),
        "file" | "guile" => Some(V4_0),
        "intcmp" | "let" => Some(V4_4),
        _ => None,
    }
}

/// The offset of a `#` in `token` that is in a call, on a line from which an old Make cuts comments.
fn comment_in_call(linted: &Linted<'_, '_>, token: &SyntaxToken) -> Option<TextSize> {
    let offset = token.text_range().start() + TextSize::new(token.text().find('#')? as u32);
    let is_escaped = linted.text[..offset.into()].ends_with('\\');
    let around: Vec<_> = token.parent_ancestors().map(|node| node.kind()).collect();
    let is_cut =
        around.contains(&SyntaxKind::Assignment) || around.contains(&SyntaxKind::Condition);
    let is_global = !around.contains(&SyntaxKind::TargetAssignment);
    (around.contains(&SyntaxKind::Call) && is_cut && is_global && !is_escaped).then_some(offset)
}
