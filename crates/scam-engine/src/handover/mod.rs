//! Writes the variables and rules as a makefile, in the syntax that GNU Make 3.81 and 4 share.
//!
//! A simple variable always comes back exactly. So does a recursive one, unless no `define` can hold
//! its text; then it gains an empty `$()`, which shows in `$(value)` but not in its expansion.

mod colons;
mod places;

use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use bstr::ByteSlice;

use self::places::Places;
use crate::machine::Machine;
use crate::reader::{Declaration, Included, Operator, Rule, TargetVariable, is_keyword, located};
use crate::text::{paths, words};
use crate::variables::{Export, Flavor, Origin, Slot};
use crate::world::path;

/// What GNU Make needs to carry on from an engine; see [`Engine::hand_over`](crate::Engine::hand_over).
pub struct Handover {
    pub makefile: Vec<u8>,
    /// Files that `makefile` includes, with their contents. They make Make report each recipe at
    /// the file and line where it was written.
    pub stand_ins: Vec<(PathBuf, Vec<u8>)>,
    /// What to do first, if an included file may be out of date.
    pub remake: Option<Remake>,
}

/// The step in which Make brings its makefiles up to date. Make does that before its goal, and
/// starts again if one of them changes.
pub struct Remake {
    /// Makefile text to read after [`Handover::makefile`]. It makes the default goal bring `files`
    /// up to date.
    pub goal: Vec<u8>,
    pub files: Vec<PathBuf>,
    /// The files that are required and missing, each with what to say if Make cannot build it.
    pub missing: Vec<(PathBuf, Vec<u8>)>,
}

/// The hand-over as one makefile, in which Make itself includes the files that are missing.
pub(crate) fn self_contained(machine: &Machine) -> Vec<u8> {
    let mut file = Makefile::new();
    machine
        .rules
        .declarations
        .iter()
        .for_each(|declaration| file.declaration(declaration, machine));
    file.variables(machine);
    for missing in machine.rules.makefiles.iter().filter(|it| !it.found) {
        let directive: &[u8] = if missing.required { b"include " } else { b"-include " };
        file.line(&[directive, &word(&escape_file_name(&missing.name))]);
    }
    file.text
}

pub(crate) fn hand_over(machine: &Machine, folder: &Path) -> Handover {
    let (mut file, mut places) = (Makefile::new(), Places::default());
    for declaration in &machine.rules.declarations {
        let start = file.text.len();
        file.declaration(declaration, machine);
        let place =
            if let Declaration::Rule(rule) = declaration { rule.recipe_place() } else { None };
        places.add(&file.text.split_off(start), place.as_ref(), &mut file);
    }
    let stand_ins = places.finish(folder.as_os_str().as_bytes(), &mut file);
    file.line(&[b".DEFAULT_GOAL :="]);
    file.variables(machine);
    let files = machine.rules.remakable(machine.has_built_ins);
    Handover { makefile: file.text, stand_ins, remake: (!files.is_empty()).then(|| remake(&files)) }
}

fn remake(files: &[&Included]) -> Remake {
    let mut goal = Makefile { text: Vec::new(), helpers: 0 };
    goal.line(&[b".DEFAULT_GOAL := <include>\n.PHONY: <include>"]);
    for (index, file) in files.iter().enumerate() {
        let name = escape_file_name(&file.name).replace(":", "\\:");
        let name = colons::prerequisites(b"<include>", &name);
        if file.required {
            goal.line(&[b"<include>: ", &name]);
        } else {
            // Make forgives a failure only on the way to a file that `-include` names. That must not
            // be the real file, which would be read again.
            goal.line(&[
                format!("-include <include>{index}\n<include>{index}: ").as_bytes(),
                &name,
                b" ;",
            ]);
        }
    }
    let complaint = |file: &Included| {
        located(file.place.as_ref(), &[&file.name, &b": No such file or directory"[..]].concat())
    };
    let missing = files.iter().filter(|it| it.required && !it.found);
    Remake {
        goal: goal.text,
        files: files.iter().map(|it| path(&it.name).to_owned()).collect(),
        missing: missing.map(|it| (path(&it.name).to_owned(), complaint(it))).collect(),
    }
}

/// Variables for the characters that cannot always be written as they are.
const PRELUDE: &str = "\
.quote.hash := \\#
.quote.open := (
.quote.close := )
define .quote.newline


endef
";

struct Makefile {
    text: Vec<u8>,
    helpers: usize,
}

impl Makefile {
    fn new() -> Makefile {
        Makefile { text: PRELUDE.as_bytes().to_vec(), helpers: 0 }
    }

    fn declaration(&mut self, declaration: &Declaration, machine: &Machine) {
        match declaration {
            Declaration::Rule(rule) => self.rule(rule),
            Declaration::Variable(variable) => {
                self.target_variable(variable, &machine.scope.variables[variable.name].name)
            }
            Declaration::Vpath(arguments) => self.line(&[b"vpath ", &word(arguments)]),
        }
    }

    /// Writes all the variables. They come after the rules, so that no rule can change
    /// `.DEFAULT_GOAL` after it is set.
    fn variables(&mut self, machine: &Machine) {
        // `.RECIPEPREFIX` goes last, since it changes how a `define` is read.
        let (prefix, others): (Vec<_>, Vec<_>) =
            machine.scope.variables.iter().partition(|slot| *slot.name == *b".RECIPEPREFIX");
        for slot in others.into_iter().chain(prefix) {
            self.variable(slot, machine.inherited(&slot.name).is_some());
        }
        if machine.export_all {
            self.line(&[b"export"]);
        }
    }

    fn line(&mut self, parts: &[&[u8]]) {
        parts.iter().for_each(|part| self.text.extend_from_slice(part));
        self.text.push(b'\n');
    }

    fn rule(&mut self, rule: &Rule) {
        let names_hold_one = rule.targets.contains(&b';') || rule.prerequisites.contains(&b';');
        let guard: &[u8] = if rule.has_semicolon && names_hold_one { b" ;" } else { b"" };
        self.line(&[
            &word(&rule.targets),
            b" ",
            &rule.separator,
            b" ",
            &colons::prerequisites(&rule.targets, &rule.prerequisites),
            guard,
        ]);
        for (command, _) in &rule.recipe {
            let mut lines = command.split_str("\n").peekable();
            let mut continued = false;
            while let Some(line) = lines.next() {
                let prefix: &[u8] = if continued { b"" } else { b"\t" };
                continued = is_continued(line) && lines.peek().is_some();
                self.line(&[prefix, line, if continued { b"" } else { end_guard(line) }]);
            }
        }
    }

    fn target_variable(&mut self, variable: &TargetVariable, name: &[u8]) {
        let modifiers = variable.modifiers;
        let keywords: [(bool, &[u8]); 4] = [
            (modifiers.overriding, b"override "),
            (modifiers.private, b"private "),
            (modifiers.export == Export::Yes, b"export "),
            (modifiers.export == Export::No, b"unexport "),
        ];
        let keywords =
            bstr::concat(keywords.iter().filter(|(wanted, _)| *wanted).map(|(_, keyword)| keyword));
        let operator: &[u8] = match variable.operator {
            Operator::Simple => b" := ",
            Operator::Append => b" += ",
            Operator::Conditional => b" ?= ",
            _ => b" = ",
        };
        let value = if variable.flavor == Flavor::Simple {
            data(&variable.value)
        } else {
            self.one_line(&variable.value)
        };
        let target = word(&escape_file_name(&variable.target).replace(":", "\\:"));
        self.line(&[&target, b" : ", &keywords, &self::name(name), operator, &value]);
    }

    fn variable(&mut self, slot: &Slot, inherited: bool) {
        let name = || name(&slot.name);
        if slot.changed {
            let overriding: &[u8] =
                if slot.origin == Origin::Override { b"override " } else { b"" };
            let start = &[if slot.private { &b"private "[..] } else { b"" }, overriding].concat();
            match slot.flavor {
                Flavor::Simple => self.line(&[start, &name(), b" := ", &data(&slot.value)]),
                Flavor::Recursive => self.recursive(start, slot),
                Flavor::Undefined => return self.undefine(&slot.name),
            }
        }
        let is_exported_already =
            inherited && *slot.name != *b"SHELL" || matches!(&*slot.name, b"MAKEFLAGS" | b"MFLAGS");
        match slot.export {
            _ if slot.name.iter().any(|&byte| words::is_space(byte)) => {}
            Export::Yes if !is_exported_already => self.line(&[b"export ", &name()]),
            Export::No if *slot.name != *b"SHELL" => self.line(&[b"unexport ", &name()]),
            Export::Unspecified if inherited && slot.changed && *slot.name != *b"MAKELEVEL" => {
                self.line(&[b"unexport ", &name()]);
            }
            _ => {}
        }
    }

    /// Writes a line that undefines a variable. Make 3.81 has no `undefine`, so there the variable
    /// is only emptied.
    fn undefine(&mut self, variable: &[u8]) {
        let name = name(variable);
        let (undefine, empty) = ([b"undefine ", &name[..]].concat(), [&name[..], b" :="].concat());
        self.line(&[
            b"$(eval $(if $(filter undefine,$(.FEATURES)),",
            &guarded(&undefine),
            b",",
            &guarded(&empty),
            b"))",
        ]);
    }

    fn recursive(&mut self, start: &[u8], slot: &Slot) {
        let (name, text) = (name(&slot.name), &*slot.value);
        if fits_on_a_line(text) && end_guard(text).is_empty() {
            self.line(&[start, &name, b" = ", text]);
        } else if fits_on_a_line(text) {
            // A final backslash or CR would be lost at the end of a line, but not of an `eval`.
            self.eval(&[start, &name, b" = ", text].concat());
        } else if words::trim(&slot.name).len() < slot.name.len() {
            // `define` would trim the name.
            let reference = self.one_line(text);
            self.line(&[start, &name, b" = ", &reference]);
        } else {
            self.define(start, &name, text);
        }
    }

    /// Text for the right side of `=` that expands as `text` does.
    fn one_line(&mut self, text: &[u8]) -> Vec<u8> {
        if fits_on_a_line(text) && !text.contains(&b';') {
            return [text, end_guard(text)].concat();
        }
        self.helpers += 1;
        let helper = format!(".quote.{}", self.helpers);
        self.define(b"", helper.as_bytes(), text);
        format!("$({helper})").into_bytes()
    }

    fn define(&mut self, start: &[u8], name: &[u8], text: &[u8]) {
        let mut block = [start, b"define ", name, b"\n"].concat();
        let is_balanced = nests_properly(text);
        for line in text.split_str("\n") {
            let guard: &[u8] = if !is_balanced && nesting(line) != 0 { b"$()" } else { b"" };
            block.extend(
                [guard, line, if is_continued(line) { b"$()" } else { b"" }, b"\n"].concat(),
            );
        }
        block.extend_from_slice(b"endef");
        // Make drops the CR before an LF when it reads a file, but not in an `eval`.
        if block.contains_str("\r\n") { self.eval(&block) } else { self.line(&[&block]) }
    }

    fn eval(&mut self, text: &[u8]) {
        self.line(&[b"$(eval ", &guarded(text), b")"]);
    }
}

fn fits_on_a_line(text: &[u8]) -> bool {
    text.find_byteset("#\n").is_none() && !text.first().is_some_and(|&byte| words::is_space(byte))
}

fn is_continued(line: &[u8]) -> bool {
    line.iter().rev().take_while(|&&byte| byte == b'\\').count() % 2 == 1
}

/// What to write after `line`, so that the newline neither continues it nor takes its final CR.
fn end_guard(line: &[u8]) -> &'static [u8] {
    if is_continued(line) || line.ends_with(b"\r") { b"$()" } else { b"" }
}

/// 1 if a line of a `define` opens another, and -1 if it closes one.
fn nesting(line: &[u8]) -> isize {
    match words::split_first(line).0 {
        _ if line.starts_with(b"\t") => 0,
        b"define" => 1,
        b"endef" => -1,
        _ => 0,
    }
}

fn nests_properly(text: &[u8]) -> bool {
    // Make complains of text after an `endef`, and its versions differ over the rarer white space.
    let is_unclear = |line: &[u8]| match nesting(line) {
        0 => false,
        change => {
            line.find_byteset("\r\x0b\x0c").is_some()
                || (change < 0 && words::trim(line) != b"endef")
        }
    };
    let step = |depth: isize, line| {
        Some(depth + nesting(line)).filter(|depth| *depth >= 0 && !is_unclear(line))
    };
    text.split_str("\n").try_fold(0, step) == Some(0)
}

fn escape_file_name(name: &[u8]) -> Vec<u8> {
    name.replace(" ", "\\ ")
}

/// An expression for the name of an existing file, as a target or after `include`.
fn file_name(name: &[u8]) -> Vec<u8> {
    word(&paths::escape(name))
}

/// An expression for the name of a variable.
fn name(text: &[u8]) -> Vec<u8> {
    if text.contains(&b' ') { guarded(text) } else { word(text) }
}

/// An expression that gives `text`, in which Make takes nothing for the syntax of the line.
fn word(text: &[u8]) -> Vec<u8> {
    let is_harmless = |byte: &u8| byte.is_ascii_alphanumeric() || b" _-./%^".contains(byte);
    if text.iter().all(is_harmless) && !is_keyword(words::split_first(text).0) {
        text.to_vec()
    } else {
        guarded(text)
    }
}

fn guarded(text: &[u8]) -> Vec<u8> {
    [b"$(if ,,", &quote(text, true)[..], b")"].concat()
}

/// The right side of a `:=` that gives `text`.
fn data(text: &[u8]) -> Vec<u8> {
    let guard: &[u8] =
        if text.first().is_some_and(|&byte| words::is_space(byte)) { b"$()" } else { b"" };
    // On a target's line, Make would remove the backslashes before a `;`.
    [guard, &quote(text, false).replace("\\;", "\\$();"), end_guard(text)].concat()
}

fn quote(text: &[u8], parentheses: bool) -> Vec<u8> {
    let mut quoted = Vec::with_capacity(text.len());
    for byte in text {
        quoted.extend_from_slice(match byte {
            b'$' => b"$$",
            b'#' => b"$(.quote.hash)",
            b'\n' => b"$(.quote.newline)",
            b'(' if parentheses => b"$(.quote.open)",
            b')' if parentheses => b"$(.quote.close)",
            _ => std::slice::from_ref(byte),
        });
    }
    quoted
}
