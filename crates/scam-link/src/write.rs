//! Writes the items of modules, with their gaps filled in and comments above them.

use std::os::unix::ffi::OsStrExt;

use scam_gen::{Gap, Item, Kind, Role, fill_gaps, gaps, quote};
use scam_ir::{Space, runtime, source_name};
use scam_modules::portable_path;
use scam_syntax::Edition;

use crate::{Linker, launcher, library::Names, order::Step, reach::Reached};

/// The variable that code sets while it catches errors on Make, so as to get messages as they were
/// given, without a function's name in front.
const CATCHING: &str = "^catching";

/// The prefix of the Make names of the library's functions that catch errors.
const CATCHERS: &str = "^control.";

pub(crate) struct Writer<'l, 'a> {
    pub(crate) linker: &'l Linker<'a>,
    pub(crate) out: Vec<u8>,
    /// The name of the Make variable of each part.
    pub(crate) variables: Vec<String>,
    /// The names of the library, if a library is being written. They take the place of hashes.
    pub(crate) library: Option<&'l Names<'a>>,
    pub(crate) comments: Comments,
    /// Whether modules tell the runtime when they start and finish loading, which a program of
    /// edition 1 can see.
    pub(crate) announces: bool,
    pub(crate) needs_tags: bool,
    may_catch: bool,
    /// Whether any of the modules is in a package.
    has_packages: bool,
    /// For each part, how far its outline has been read.
    cursors: Vec<usize>,
    /// The part whose top level the last comment was about.
    top_level_of: Option<usize>,
}

/// Which comments a linked file has. With any comments, errors also name their functions.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Comments {
    /// No comments, for text that the engine will run, which gives backtraces instead.
    None,
    Signatures,
    Docs,
}

impl<'l, 'a> Writer<'l, 'a> {
    pub(crate) fn new(
        linker: &'l Linker<'a>,
        reached: &Reached<'a>,
        variables: Vec<String>,
    ) -> Self {
        Writer {
            linker,
            out: Vec::new(),
            variables,
            library: None,
            comments: Comments::None,
            announces: linker.edition == Edition::One,
            needs_tags: reached.names.contains(runtime::TAGS),
            has_packages: linker.parts.iter().any(|part| part.module.package(linker.db).is_some()),
            may_catch: linker.is_open || reached.names.iter().any(|it| it.starts_with(CATCHERS)),
            cursors: vec![0; linker.parts.len()],
            top_level_of: None,
        }
    }

    pub(crate) fn text(&mut self, text: impl AsRef<[u8]>) {
        self.out.extend_from_slice(text.as_ref());
    }

    pub(crate) fn take(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.out)
    }

    pub(crate) fn lines(&mut self, part: usize, item: &Item) {
        self.fill(part, item, self.linker.parts[part].code.lines(item));
    }

    pub(crate) fn hidden(&mut self, part: usize, item: &Item) {
        self.fill(part, item, self.linker.parts[part].code.hidden_lines(item));
    }

    /// Writes an item with its hidden functions. They go after the definition of a function, and
    /// before any other statement.
    pub(crate) fn whole(&mut self, part: usize, item: &Item) {
        if matches!(item.kind, Kind::Function(_)) {
            self.lines(part, item);
            self.hidden(part, item);
        } else {
            self.hidden(part, item);
            self.lines(part, item);
        }
    }

    /// Writes the parts of a module that do nothing when they are read: its path and its hidden
    /// functions. A closure that a program has kept in a file may call any of them, at any time.
    pub(crate) fn all_hidden(&mut self, part: usize) {
        self.path(part);
        let items =
            self.linker.items(part, self.needs_tags).chain(self.linker.items_for_tracer(part));
        for item in items.filter(|it| !it.hidden.is_empty()) {
            self.comment(part, item);
            self.hidden(part, item);
        }
        self.cursors[part] = 0;
    }

    /// Defines the variable from which a module reads its own path, if it does.
    pub(crate) fn path(&mut self, part: usize) {
        let this = &self.linker.parts[part];
        if this.code.needs_file && !this.is_bundled {
            let path = self.linker.inputs.spelling(this.module);
            let name = format!("{}.file", self.variables[part]);
            launcher::assign(&name, path.as_os_str().as_bytes(), &mut self.out);
        }
    }

    /// Defines the variable of a module, which `require` gives to `eval`. Its first line empties the
    /// variable, so it runs once.
    pub(crate) fn deferred(&mut self, part: usize) {
        if self.announces || !self.linker.parts[part].is_bundled {
            self.text(format!("define {0}\n{0} :=\n", self.variables[part]));
            self.body(part);
            self.text("endef\n");
        }
    }

    /// Writes the lines that run a module. The modules that it requires are not written in place,
    /// but run from their variables.
    pub(crate) fn body(&mut self, part: usize) {
        self.announce(Step::Enter(part));
        for item in self.linker.items(part, self.needs_tags) {
            self.statement(part, item);
        }
        self.announce(Step::Leave(part));
    }

    pub(crate) fn step(&mut self, step: Step<'_>) {
        // Code that has joined the program may have loaded the module already.
        let is_guarded =
            |part| self.linker.is_open && self.library.is_none() && part != self.linker.entry;
        match step {
            Step::Item(part, item) => self.statement(part, item),
            Step::Enter(part) if is_guarded(part) => {
                self.text(format!("ifneq ($(flavor {0}),simple)\n{0} :=\n", self.variables[part]));
                self.announce(step);
            }
            Step::Leave(part) if is_guarded(part) => {
                self.announce(step);
                self.text("endif\n");
            }
            Step::Enter(_) | Step::Leave(_) => self.announce(step),
        }
    }

    /// Writes a comment that says where an item comes from, since Make blames an error on the line
    /// of a definition.
    pub(crate) fn comment(&mut self, part: usize, item: &Item) {
        match self.linker.parts[part].code.defined_by(item) {
            _ if self.comments == Comments::None => {}
            // The optimiser's own variables follow the definition that they serve.
            Some(global) if global.name.contains('\'') => {}
            Some(global) => self.describe(part, &global.name),
            None if self.top_level_of == Some(part) => {}
            None => {
                self.out.push(b'\n');
                quote::comment(
                    &format!("The top level of {}", self.file_name(part)),
                    &mut self.out,
                );
                self.top_level_of = Some(part);
            }
        }
    }

    /// Writes the comment for the definition of `name` in a part.
    pub(crate) fn describe(&mut self, part: usize, name: &str) {
        let outline = self.linker.inputs.outline(self.linker.parts[part].module);
        let (signature, doc) =
            outline.find(name, &mut self.cursors[part]).unwrap_or((source_name(name), ""));
        self.out.push(b'\n');
        if self.comments == Comments::Docs {
            quote::comment(doc, &mut self.out);
        }
        quote::comment(&[signature, ", from ", self.file_name(part)].concat(), &mut self.out);
        self.top_level_of = None;
    }

    pub(crate) fn file_name(&self, part: usize) -> &'l str {
        self.linker.file_name(part)
    }

    fn statement(&mut self, part: usize, item: &Item) {
        self.comment(part, item);
        if self.library.is_some() {
            return self.whole(part, item);
        }
        self.lines(part, item);
        // A version for tracers comes right after the fast one.
        let this = &self.linker.parts[part];
        let next = this.code.items.element_offset(item).and_then(|it| this.code.items.get(it + 1));
        if let Some(traced) =
            next.filter(|it| it.kind == item.kind && self.linker.is_for_tracer(this, it))
        {
            self.text("ifdef SCAM_TRACE\n");
            self.lines(part, traced);
            self.text("endif\n");
        }
    }

    fn announce(&mut self, step: Step<'_>) {
        let module = |part: usize| self.linker.parts[part].module;
        let announces = |part| self.announces && module(part).context(self.linker.db).is_none();
        match step {
            Step::Enter(part) if announces(part) => {
                let spelling = self.linker.inputs.spelling(module(part));
                launcher::enter(spelling.file_name().unwrap_or_default().as_bytes(), &mut self.out);
            }
            Step::Leave(part) if announces(part) => launcher::leave(&mut self.out),
            _ => {}
        }
    }

    fn fill(&mut self, part: usize, item: &Item, text: &[u8]) {
        let (this, variables) = (&self.linker.parts[part], &self.variables);
        let globals = &this.code.globals;
        // A function that is not linked as a loop has no hidden round or loop, and so counts as
        // replaced.
        let hidden_of = |function: usize, role: Role| {
            let item =
                self.linker.items(part, true).find(|it| it.kind == Kind::Function(function))?;
            item.hidden.clone().find(|&index| this.code.hidden[index] == role).map(Gap::Hidden)
        };
        let fill = |gap, out: &mut Vec<u8>| {
            let gap = match gap {
                Gap::HiddenOf(role, function) => hidden_of(function, role).unwrap_or(gap),
                _ => gap,
            };
            let mut put = |text: &str| out.extend_from_slice(text.as_bytes());
            match (gap, self.library) {
                (Gap::HiddenOf(..), _) => put("^none"),
                (Gap::Module, _) => put(&variables[part]),
                (Gap::Required(route), _) => {
                    put(this
                        .required
                        .get(route)
                        .copied()
                        .flatten()
                        .map_or("^", |it| &variables[it]));
                }
                (Gap::Prefix(index), Some(names)) => put(names.prefix_of(&globals[index])),
                (Gap::Prefix(index), None)
                    if let Some(library) = &self.linker.joined_library
                        && let Some(prefix) = library.prefix_of(&globals[index]) =>
                {
                    put(prefix)
                }
                (Gap::Prefix(index), None) if globals[index].space == Space::Quoted => put("'"),
                (Gap::Namespace, Some(names)) => put(&names.prefix),
                (Gap::Hidden(index), Some(names)) => put(names.hidden(part, index)),
                (Gap::Hidden(index), None) => {
                    [&variables[part], "."].into_iter().for_each(put);
                    quote::number(index, out);
                }
                (Gap::Culprit(_), _) if self.comments == Comments::None => {}
                (Gap::Culprit(_), _) if self.linker.may_export(this, item) => {}
                (Gap::Culprit(index), _) if self.may_catch => {
                    let name = source_name(&globals[index].name);
                    put(&format!("$(if $(value {CATCHING}),,{name}: )"));
                }
                (Gap::Culprit(index), _) => {
                    [source_name(&globals[index].name), ": "].into_iter().for_each(put)
                }
                // A final blank needs a shield, since an editor or a hook may trim the lines of a
                // file that is committed.
                (Gap::AfterBlank, Some(_)) => out.extend_from_slice(quote::EMPTY_SHIELD),
                (Gap::Prefix(_) | Gap::Namespace | Gap::AfterBlank, None) => {}
            }
        };
        let dropped = |index: usize| match (self.library, &self.linker.joined_library) {
            (Some(names), _) => names.dropped_suffix(&globals[index]),
            (None, Some(library)) => library.dropped_suffix(&globals[index]),
            (None, None) => "",
        };
        match self.has_packages || self.linker.joined_library.is_some() {
            true => fill_gaps(&without_suffixes(text, dropped), fill, &mut self.out),
            false => fill_gaps(text, fill, &mut self.out),
        }
    }
}

/// `text`, with the name of each global cut short by what `suffix` gives for its index.
fn without_suffixes<'a>(text: &[u8], suffix: impl Fn(usize) -> &'a str) -> Vec<u8> {
    let (mut kept, mut copied) = (Vec::with_capacity(text.len()), 0);
    for (place, gap) in gaps(text) {
        // The name follows its gap. Quoting may have lengthened it, but a suffix needs none.
        if let Gap::Prefix(index) = gap
            && let suffix = suffix(index)
            && !suffix.is_empty()
            && let Some(length) = memchr::memmem::find(&text[place.end..], suffix.as_bytes())
        {
            kept.extend_from_slice(&text[copied..place.end + length]);
            copied = place.end + length + suffix.len();
        }
    }
    kept.extend_from_slice(&text[copied..]);
    kept
}

impl<'a> Linker<'a> {
    /// The path of a part from the entry module's folder, or only its file name if it is not under
    /// that. So it does not depend on where the project lies, or where the command is given.
    pub(crate) fn file_name(&self, part: usize) -> &'a str {
        self.parts[part].file_name.get_or_init(|| self.find_file_name(part))
    }

    fn find_file_name(&self, part: usize) -> &'a str {
        if let Some(path) = portable_path(self.db, self.parts[part].module) {
            return path;
        }
        let [path, entry] =
            [part, self.entry].map(|it| self.parts[it].module.path(self.db).as_os_str().as_bytes());
        let after_folder = |path| memchr::memrchr(b'/', path).map_or(0, |slash| slash + 1);
        let inner = path.strip_prefix(&entry[..after_folder(entry)]);
        let name = inner.unwrap_or(&path[after_folder(path)..]);
        name.utf8_chunks().next().map_or("", |chunk| chunk.valid())
    }
}
