//! Random edits, renames and deletions. After each, every incremental build must give what a clean
//! one does, byte for byte.

use std::{collections::BTreeMap, ffi::OsString, fs, path::Path};

use fastrand::Rng;
use scam::{Edition, Options, Project, RunOptions, Target, TargetKind};

use crate::support::{Sandbox, run};

const MODULES: usize = 10;
const STEPS: usize = 80;

#[test]
fn edition_1() {
    check(Edition::One, 1);
}

#[test]
fn edition_3() {
    check(Edition::Three, 3);
}

fn check(edition: Edition, seed: u64) {
    let (sandbox, mut random) = (Sandbox::new(), Rng::with_seed(seed));
    let open = |build_dir: Option<&str>| {
        let mut options = Options::default();
        (options.edition, options.build_dir) = (Some(edition), build_dir.map(Into::into));
        Project::open(sandbox.path(""), options).unwrap()
    };
    let mut long_lived = [("memory", open(None)), ("both", open(Some("cache")))];
    let mut model = Model::new(edition, &mut random);
    let (mut on_disk, mut failures) = (BTreeMap::new(), 0);

    for step in 0..STEPS {
        let change = model.change(&mut random);
        let context = format!("step {step}: {change}");
        let files = model.files();
        for gone in on_disk.keys().filter(|path| !files.contains_key(*path)) {
            fs::remove_file(sandbox.path(gone)).unwrap();
        }
        files.iter().for_each(|(path, text)| _ = sandbox.write(path, text));
        on_disk = files;

        let clean = build(&mut open(None), "clean");
        failures += usize::from(clean.is_err());
        assert!(clean.is_ok() || model.fault.is_some(), "{context}: {clean:?}");
        for (out, project) in &mut long_lived {
            project.refresh();
            assert!(build(project, out) == clean, "{context}: differs in `{out}`");
        }

        let mut command = sandbox.command("scam");
        command.env_remove("SCAM_STD_PATH").arg(format!("--edition={edition}"));
        let output = run(command.args(["-o", "process/main", "main.scm"]), b"");
        match &clean {
            Ok(clean) => {
                output.success();
                let mut command = sandbox.command("scam");
                command.env_remove("SCAM_STD_PATH").arg(format!("--edition={edition}"));
                run(command.args(["--lib", "-o", "process/main.mk", "main.scm"]), b"").success();
                let outputs = outputs(&sandbox.path("process"));
                let is_same = |(name, bytes)| outputs.get(name) == Some(bytes);
                assert!(clean.iter().all(is_same), "{context}: differs in a new process");
            }
            Err(errors) => {
                let message = errors.lines().next().and_then(|it| it.split_once("]: ")).unwrap().1;
                assert!(output.failure().contains(message), "{context}: {errors}\n{output}");
            }
        }
    }
    assert!((STEPS / 10..STEPS / 2).contains(&failures), "{failures} builds failed");
}

/// Builds the project. Gives the files of the executable, its objects and the library, or the
/// errors.
fn build(project: &mut Project, out: &str) -> Result<BTreeMap<OsString, Vec<u8>>, String> {
    let folder = project.root().join(out);
    _ = fs::remove_dir_all(&folder);
    let mut targets = [(TargetKind::Executable, "main"), (TargetKind::Library, "main.mk")];
    // The order of the targets must make no difference.
    targets.rotate_left(usize::from(out == "both"));
    for (kind, name) in targets {
        let target = Target::new(kind, "main.scm", folder.join(name));
        project.build(&target, &RunOptions::captured()).map_err(|error| error.to_string())?;
    }
    Ok(outputs(&folder))
}

fn outputs(folder: &Path) -> BTreeMap<OsString, Vec<u8>> {
    let entries = fs::read_dir(folder).unwrap().map(Result::unwrap);
    entries.filter_map(|it| Some((it.file_name(), fs::read(it.path()).ok()?))).collect()
}

/// A program whose first module is `main`, and in which each requires only later ones.
struct Model {
    edition: Edition,
    modules: Vec<Module>,
    fault: Option<(usize, Fault)>,
}

/// One module of the model. Each number has few values, so that old texts come back and are found
/// in the caches.
#[derive(Default)]
struct Module {
    folder: &'static str,
    name: String,
    /// The modules that this one requires, each with whether it is required with `&private`.
    needs: BTreeMap<usize, bool>,
    comments: usize,
    body: usize,
    private: usize,
    template: usize,
    arity: usize,
    /// What the module's executable macro gives, if it has one.
    expansion: Option<usize>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Fault {
    Deleted,
    Moved,
    Unclosed,
    Undefined,
    Cycle,
}

impl Model {
    fn new(edition: Edition, random: &mut Rng) -> Model {
        let module = |n: usize| Module {
            name: if n == 0 { "main".into() } else { format!("m{n}") },
            needs: (n + 1..MODULES)
                .filter(|_| n == 0 || random.bool())
                .map(|it| (it, false))
                .collect(),
            expansion: (n % 4 == 3).then_some(0),
            ..Module::default()
        };
        Model { edition, modules: (0..MODULES).map(module).collect(), fault: None }
    }

    /// Makes one random change, and says which.
    fn change(&mut self, random: &mut Rng) -> String {
        self.fault.take_if(|_| random.u8(..4) > 0);
        let (n, value) = (random.usize(1..MODULES), random.usize(..3));
        let (kind, other) = (random.u8(..12), random.usize(..n));
        let module = &mut self.modules[n];
        match kind {
            0 => module.comments = value,
            1 => module.body = value,
            2 => module.private = value,
            3 => module.template = value,
            4 => module.arity = value,
            5 => module.expansion = (value > 0).then_some(value),
            6 => module.name = format!("m{n}-{value}"),
            7 => module.folder = ["", "one/", "two/"][value],
            8 => _ = self.modules[other].needs.remove(&n),
            9 => _ = self.modules[other].needs.insert(n, value == 0),
            _ => {
                use Fault::*;
                self.fault =
                    random.choice([Deleted, Moved, Unclosed, Undefined, Cycle]).map(|it| (n, it));
            }
        }
        format!("change {kind} to module {n}, with {:?}", self.fault)
    }

    fn files(&self) -> BTreeMap<String, String> {
        let file = |(n, module): (usize, &Module)| {
            let (mut path, mut text) =
                (format!("{}{}.scm", module.folder, module.name), self.text(n));
            match self.fault.filter(|(faulty, _)| *faulty == n).map(|(_, fault)| fault) {
                Some(Fault::Deleted) => return None,
                Some(Fault::Moved) => path.insert_str(0, "moved/"),
                Some(Fault::Unclosed) => text.insert(0, '('),
                Some(Fault::Undefined) => text += "(undefined)",
                Some(Fault::Cycle) => text += &format!("(require {})", self.route(n, 0)),
                None => {}
            }
            Some((path, text))
        };
        self.modules.iter().enumerate().filter_map(file).collect()
    }

    fn text(&self, n: usize) -> String {
        let Module { needs, comments, body, private, template, arity, expansion, .. } =
            &self.modules[n];
        let (is_public, is_private) = match self.edition {
            Edition::One => ("", "&private"),
            Edition::Three => ("&public", ""),
        };
        let (mut text, mut calls) = (";; A comment.\n".repeat(*comments), String::new());
        text += "(require \"core\")\n";
        for (&m, &sees_private) in needs {
            let (needed, route) = (&self.modules[m], self.route(n, m));
            text += &format!("(require {route} {})\n", if sees_private { "&private" } else { "" });
            calls += &format!(" (tag{m} (f{m} {}))", "0 ".repeat(needed.arity));
            calls.extend(sees_private.then(|| format!(" private{m}")));
            if needed.expansion.is_some() {
                calls += &format!(" (made{m})");
                text.extend((self.edition == Edition::One).then(|| format!("(use {route})\n")));
            }
        }
        let parameters = ["", "a", "a b"][*arity];
        text += &format!(
            "(define `private{n} {is_private} {private})\n\
             (define `(tag{n} x) {is_public} (concat {template} x (current-file-line)))\n\
             (define (f{n} {parameters}) {is_public} (reverse [{body} private{n}{calls}]))\n"
        );
        if let Some(value) = expansion {
            text += &format!("(defmacro (made{n} form) (if private{n} '{value}))\n");
        }
        text + if n == 0 { "(define (main argv) (print (f0)))\n" } else { "" }
    }

    /// The string by which one module requires another.
    fn route(&self, from: usize, to: usize) -> String {
        let up = if self.modules[from].folder.is_empty() { "" } else { "../" };
        let extension = if self.edition == Edition::Three { ".scm" } else { "" };
        format!("\"{up}{}{}{extension}\"", self.modules[to].folder, self.modules[to].name)
    }
}
