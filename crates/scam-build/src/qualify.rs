//! Qualification tests: which ones a build must pass, and in what order.

use std::{env, ffi::OsStr, fs, path::PathBuf};

use rustc_hash::FxHashSet;
use scam_db::Module;
use scam_engine::Inputs;
use scam_modules::{RequestKind, qualification_test, test_of};
use scam_store::{Hash, encoding::digest};
use scam_syntax::Edition;

use crate::{
    BuildDb, Database, Program, Progress,
    cached::CachedPass,
    compile, parallel,
    queries::{deep_fingerprint, imports},
};

/// An `X-q.scm` and all that it requires.
pub struct Test {
    pub program: Program,
}

impl Test {
    /// What it observed when it passed, if it has done so in the same way, and neither that nor
    /// anything that it loads has changed since.
    pub fn last_pass(&self, db: &Database, on_make: bool) -> Option<Inputs> {
        let CachedPass { observed, make } = db.cache()?.get(&self.key(db, on_make))?;
        let is_same_make = make.is_none_or(|it| it == make_identity(db));
        (is_same_make && db.shared().runner().inputs_hold(&observed)).then_some(observed)
    }

    /// Notes that it has passed. A test that is not repeatable has run a command or had rules built, and may have used Make.
    pub fn record_pass(&self, db: &Database, on_make: bool, observed: Inputs) {
        let Some(cache) = db.cache() else { return };
        let make = (on_make || !observed.is_repeatable()).then(|| make_identity(db));
        cache.put(&self.key(db, on_make), &CachedPass { observed, make });
    }

    fn key(&self, db: &dyn BuildDb, on_make: bool) -> Hash {
        digest(&("passed", on_make, deep_fingerprint(db, self.program.entry())))
    }
}

/// Compiles the tests of a program, each after those of the modules that it uses.
pub fn tests_of(
    db: &Database,
    program: &Program,
    report: &(dyn Fn(Progress<'_>) + Sync),
) -> Vec<Test> {
    enum Step {
        Compile(Module, PathBuf),
        Run(Test),
    }
    let mut seen = FxHashSet::from_iter([program.entry()]);
    let mut unseen_tests = |program: &Program| -> Vec<Step> {
        let modules = tested_modules(db, program);
        let tests = parallel::map(db, &modules, |db, &tested| {
            Some((tested, qualification_test(db, tested)?))
        });
        let tests = tests.into_iter().flatten().rev().filter(|(_, test)| seen.insert(*test));
        let tests =
            tests.map(|(tested, test)| Step::Compile(test, test_of(&program.spelling(db, tested))));
        tests.collect()
    };
    let (mut steps, mut tests) = (unseen_tests(program), Vec::new());
    while let Some(step) = steps.pop() {
        match step {
            Step::Run(test) => tests.push(test),
            Step::Compile(module, spelling) => {
                let program = compile(db, vec![(module, spelling)], db.settings(), report);
                let earlier = unseen_tests(&program);
                steps.push(Step::Run(Test { program }));
                steps.extend(earlier);
            }
        }
    }
    tests
}

/// The hash of each program that may serve as GNU Make.
fn make_identity(db: &Database) -> Hash {
    let variable = |name: &str| {
        let found = db.shared().environment.iter().rfind(|(it, _)| it == name);
        found.map_or(OsStr::new(""), |(_, value)| value)
    };
    let programs = [variable("SCAM_MAKE"), "make".as_ref(), "gmake".as_ref()].map(|name| {
        let folders = env::split_paths(variable("PATH")).chain([PathBuf::new()]);
        let bytes = folders.map(|it| it.join(name)).find_map(|path| fs::read(path).ok())?;
        Some(*blake3::hash(&bytes).as_bytes())
    });
    digest(&programs)
}

/// The modules whose tests a build runs. In edition 3, a module that is only required with `&private` is being tested already.
fn tested_modules(db: &Database, program: &Program) -> Vec<Module> {
    let mut modules = program.modules().to_vec();
    if program.entry().edition(db) == Edition::Three {
        let edges = modules.iter().flat_map(|&module| imports(db, module));
        let public =
            edges.filter(|it| it.kind != RequestKind::RequirePrivate).filter_map(|it| it.module);
        let wanted: FxHashSet<Module> = public.chain([program.entry()]).collect();
        modules.retain(|module| wanted.contains(module));
    }
    modules
}
