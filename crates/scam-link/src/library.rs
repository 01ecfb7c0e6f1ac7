//! A file for an ordinary makefile to `include`, and for its maintainer to read and commit.
//!
//! It defines no rule, leaves `SHELL` alone, and apart from its exports has only names that no
//! makefile would choose. Its sections are the exports, the private definitions, the runtime, and
//! what has to run when it is included. The runtime may be in a [file of its own](shared).

mod layout;
mod names;
mod shared;
mod tracing;

use std::collections::BTreeSet;

use bstr::ByteSlice;
use rustc_hash::FxHashSet;
use scam_gen::{Condition, Kind, Version, quote};
use scam_ir::{Global, Space};
use scam_syntax::Edition;

use self::layout::{Export, Layout};
pub(crate) use self::names::Names;
pub use self::{
    shared::{Needs, SharedRuntime},
    tracing::tracer_for,
};
use crate::{
    Linker, Owners, assumptions, launcher,
    order::Step,
    reach::Reached,
    write::{Comments, Writer},
};

#[derive(Debug, Clone, Copy)]
pub struct LibraryOptions<'a> {
    /// The path of the source, from the library's folder.
    pub source: &'a str,
    /// The command that builds the library again, when it is run in that folder.
    pub command: &'a str,
    /// Whether the library obeys `SCAM_TRACE`.
    pub traceable: bool,
    /// The path of the [`SharedRuntime`] from the library's folder, if it is not to hold its own.
    pub runtime: Option<&'a str>,
}

pub struct Library {
    pub text: Vec<u8>,
    /// What it leaves to a [`SharedRuntime`].
    pub needs: Needs,
}

const MISSING_ARGUMENTS: &str = "\
# Optional arguments that are left out must not alarm --warn-undefined-variables.
$(foreach ;,1 2 3 4 5 6 7 8 9,$(eval $; ?=))
";

/// The names in edition 1's runtime through which a program can tell that modules are being loaded.
const LOAD_WATCHERS: [&str; 2] = ["^*file*", "^add-hook"];

/// Whether Make expands a variable of this name by itself.
pub fn is_special_to_make(name: &str) -> bool {
    const NAMES: &str = ".DEFAULT_GOAL .EXTRA_PREREQS .LIBPATTERNS .RECIPEPREFIX .SHELLFLAGS GNUMAKEFLAGS \
        GPATH IFS MAKE MAKEFILES MAKEFLAGS MAKELEVEL MAKEOVERRIDES MAKE_TMPDIR MFLAGS PATH SHELL TMPDIR VPATH";
    !name.starts_with(char::is_lowercase) && NAMES.split(' ').any(|it| it == name)
}

impl Linker<'_> {
    /// Links a library. The program must have been compiled without a namespace.
    pub fn library(self, options: LibraryOptions<'_>) -> Library {
        self.link_library(options).0
    }

    /// Links a library that a debugger will watch, and tells what its names stand for.
    pub fn watched_library(mut self) -> (Vec<u8>, Owners) {
        self.is_watched = true;
        let options = LibraryOptions { source: "", command: "", traceable: false, runtime: None };
        let (library, owners) = self.link_library(options);
        (library.text, owners)
    }

    fn link_library(mut self, options: LibraryOptions<'_>) -> (Library, Owners) {
        self.is_traceable = options.traceable;
        if !self.is_open {
            assumptions::check(
                &mut self.parts[..=self.entry],
                Some(self.inputs.exports(self.inputs.entry())),
            );
        }
        let mut roots = tracing::roots(&self);
        roots.extend(layout::bundled_exports(&self));
        let mut reached = self.reach(&roots);
        let announces = self.edition == Edition::One
            && LOAD_WATCHERS.iter().any(|name| reached.names.contains(name));
        if announces {
            roots.extend([launcher::ENTER, launcher::LEAVE]);
            reached = self.reach(&roots);
        }
        let layout = Layout::new(&self, reached.names.contains(scam_ir::runtime::TAGS));
        let names = Names::new(&self, &layout, &reached, options.runtime.is_some());
        let mut writer = Writer::new(&self, &reached, names.variables.clone());
        (writer.library, writer.comments, writer.announces) =
            (Some(&names), Comments::Docs, announces);
        writer.out.reserve(self.size());

        header(&mut writer, options);
        layout.exports.iter().for_each(|it| export(&mut writer, &names, it));
        private_definitions(&mut writer, &layout);
        original_texts(&mut writer, &names);
        let start = writer.take();
        let definitions = shared_definitions(&mut writer, &reached);
        own_runtime(&mut writer, &names, &layout);
        let has_own_runtime = !writer.out.is_empty();
        top_level(&mut writer, &layout, options);
        let end = writer.take();

        let all = [&start, &end].into_iter().chain(&definitions);
        let mut pieces = characters(all.map(Vec::as_slice));
        let items = self.own_parts().flat_map(|(part, _)| self.items(part, true));
        let mut items = items.chain(reached.items.iter().map(|(_, it)| *it));
        if items.any(|it| it.may_lack_arguments) && !counts_arguments(&start) {
            pieces.push(MISSING_ARGUMENTS.into());
        }
        pieces.extend(definitions);

        let mut text = start;
        if has_own_runtime || !pieces.is_empty() {
            text.extend(heading("The parts of scam's runtime that these need"));
            text.push(b'\n');
        }
        let mut needs = Needs::default();
        match options.runtime.filter(|_| !pieces.is_empty()) {
            Some(path) => {
                needs.pieces = pieces;
                text.extend(needs.inclusion(path).as_bytes());
            }
            None => text.extend(pieces.concat()),
        }
        text.extend(end);
        let owners = self.is_watched.then(|| Owners::of_library(names.to_table(&self)));
        (Library { text, needs }, owners.unwrap_or_default())
    }
}

fn header(writer: &mut Writer<'_, '_>, LibraryOptions { source, command, .. }: LibraryOptions<'_>) {
    let text = format!(
        "Generated by scam {} from {source}. Do not edit: change that, and run in this folder\n  \
         {command}\n\
         The parts of scam's runtime in this file put no licence terms on your project.",
        env!("CARGO_PKG_VERSION")
    );
    quote::comment(&text, &mut writer.out);

    // Neither a path nor a URL is given, since they may differ from one machine to the next.
    let db = writer.linker.db;
    let packages = writer.linker.own_parts().filter_map(|(_, part)| part.module.package(db));
    let packages: BTreeSet<_> = packages.map(|it| (it.label(db), it.commit(db))).collect();
    for (label, commit) in packages {
        let commit = commit.as_ref().map(|it| format!(", at commit {it}")).unwrap_or_default();
        quote::comment(&format!("It holds the package {label}{commit}."), &mut writer.out);
    }
}

fn heading(title: &str) -> Vec<u8> {
    let mut text = b"\n".to_vec();
    quote::comment(&format!("---- {title} ----"), &mut text);
    text
}

fn export(writer: &mut Writer<'_, '_>, names: &Names<'_>, export: &Export<'_>) {
    let part = export.definition.map_or(writer.linker.entry, |(part, _)| part);
    writer.describe(part, export.global.name());
    if let Some((part, item)) = export.definition {
        writer.whole(part, item);
    }
    if let Some(slots) = export.forwarded {
        let arguments: String = (1..=slots).map(|it| format!(",${it}")).collect();
        let call = format!("$(call {}{arguments})", names.of_function(export.global));
        quote::function_definition(export.name.as_bytes(), call.as_bytes(), &mut writer.out);
    }
    unexport(writer, export.name);
}

/// Keeps an export out of the environment of commands. Make expands a variable for the environment
/// of every command, if a bare `export` is in force or the name was in its own environment. Private
/// names need no such line, since Make would not put them there.
fn unexport(writer: &mut Writer<'_, '_>, name: &str) {
    if !is_special_to_make(name) {
        quote::unexport(name.as_bytes(), &mut writer.out);
    }
}

fn private_definitions(writer: &mut Writer<'_, '_>, layout: &Layout<'_>) {
    for of_module in layout.private.chunk_by(|(a, _), (b, _)| a == b) {
        writer.text(heading(&format!("Private to {}", writer.file_name(of_module[0].0))));
        for &(part, item) in of_module {
            writer.comment(part, item);
            writer.whole(part, item);
        }
    }
}

/// Keeps the text of each export that has been inlined, so that its callers can tell if it is replaced. One
/// that the command line has replaced already gets a text that no function has.
fn original_texts(writer: &mut Writer<'_, '_>, names: &Names<'_>) {
    let entry = &writer.linker.parts[writer.linker.entry];
    let inlined = &entry.code.assumptions.inlined;
    if entry.version != Version::Checked || inlined.is_empty() {
        return;
    }
    writer.text(
        "\n# These exports are inlined above, for as long as the makefile does not replace them.\n",
    );
    for global in entry
        .code
        .globals
        .iter()
        .filter(|it| it.space == Space::Quoted && inlined.contains(&it.name))
    {
        let name = [names.prefix_of(global), &global.name].concat();
        let copy = Global::new(global.space, global.name.clone()).original_text();
        let text = format!("$(if $(filter file,$(origin {name})),<$(value {name})>,?)");
        quote::simple_assignment(
            [&names.prefix, &**copy.name()].concat().as_bytes(),
            text.as_bytes(),
            &mut writer.out,
        );
        writer.text("\n");
    }
}

/// Writes the few lines of the runtime that are about this library.
fn own_runtime(writer: &mut Writer<'_, '_>, names: &Names<'_>, layout: &Layout<'_>) {
    tracing::define_tracers(writer, names, layout);
    writer.linker.write_settings(Some(&names.prefix), &mut writer.out);
    writer.linker.own_parts().for_each(|(part, _)| writer.path(part));
}

/// The text of each bundled definition, which all the libraries of a makefile have in common. The
/// writer must be empty.
fn shared_definitions(writer: &mut Writer<'_, '_>, reached: &Reached<'_>) -> Vec<Vec<u8>> {
    let (mut defined, mut texts) = (FxHashSet::default(), Vec::new());
    for &(part, item) in &reached.items {
        // Another library may have defined this variable, and put something in it since.
        let state = match (&item.condition, item.kind) {
            (Condition::Used(name), Kind::Constant(_) | Kind::Variable(_)) => Some(name),
            _ => None,
        };
        match state.filter(|name| defined.insert(*name)) {
            Some(name) => {
                writer.hidden(part, item);
                writer.text(format!("ifeq ($(origin {name}),undefined)\n"));
                writer.lines(part, item);
                writer.text("endif\n");
            }
            None => writer.whole(part, item),
        }
        texts.extend(Some(writer.take()).filter(|it| !it.is_empty()));
    }
    texts
}

fn top_level(writer: &mut Writer<'_, '_>, layout: &Layout<'_>, options: LibraryOptions<'_>) {
    if !layout.natives.is_empty() {
        writer.text("\n# These functions, too, are not for the environment of commands.\n");
        layout.natives.iter().for_each(|name| unexport(writer, name));
    }
    if options.traceable && !layout.exports.is_empty() {
        tracing::obey_environment(writer);
    }
    let is_statement = |step: &Step<'_>| matches!(step, Step::Item(..));
    if writer.announces || layout.steps.iter().any(is_statement) || !layout.deferred.is_empty() {
        writer.text(heading("What runs when this file is included"));
        layout.deferred.iter().for_each(|&part| writer.deferred(part));
        layout.steps.iter().for_each(|&step| writer.step(step));
    }
}

/// The definitions of the one-character variables that `texts` may refer to.
fn characters<'a>(texts: impl Iterator<Item = &'a [u8]> + Clone) -> Vec<Vec<u8>> {
    // A dollar sign is far more common than any of the names, so the search is for the name.
    let uses =
        |text: &[u8], name| memchr::memchr_iter(name, text).any(|at| text[..at].ends_with(b"$"));
    let used = quote::CHARACTERS.iter().filter(|(name, _)| texts.clone().any(|it| uses(it, *name)));
    used.map(|(_, definition)| definition.as_bytes().into()).collect()
}

/// Whether `text` asks if an argument was passed, which [`MISSING_ARGUMENTS`] would hide from it.
fn counts_arguments(text: &[u8]) -> bool {
    ["$(origin ", "$(flavor "].iter().any(|call| {
        let mut rests = text.find_iter(call).map(|start| &text[start + call.len()..]);
        rests.any(|rest| matches!(rest, [b'1'..=b'9', b')', ..]))
    })
}
