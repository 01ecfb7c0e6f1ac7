//! Builds a generated library again with probes, to be read in the place of its file.

use bstr::ByteSlice;
use scam_build::{choose_edition, with_large_stack};
use scam_db::{File, Module, Optimization, Settings};
use scam_driver::Driver;
use scam_link::{LibraryOptions, SharedRuntime};
use scam_make_index::source_of;
use scam_workspace::Root;

use crate::debuggee::{Debuggee, probe_definitions};

/// The lines of a library's header, which say where it came from but not what it does.
const HEADER_LINES: usize = 3;

pub(super) struct DebugBuild {
    pub(super) debuggee: Debuggee,
    pub(super) text: Vec<u8>,
    /// Why it may behave differently from the file.
    pub(super) warning: Option<String>,
}

/// The debug build of `library`, whose contents are `text`. The error is a warning for the user.
pub(super) fn debug_build(
    driver: &Driver,
    library: File,
    text: &[u8],
) -> Result<DebugBuild, String> {
    let (workspace, db) = (driver.workspace(), driver.workspace().db());
    let shown = workspace.shown_path(library);
    let shown = shown.display();
    with_large_stack(|| {
        let (source, edition) = source_of(db, library)
            .ok_or_else(|| format!("the source of {shown} was not found, so it is read as Make"))?;
        let spelling = workspace.shown_path(source);
        let broken =
            || format!("{} does not compile, so {shown} is read as Make", spelling.display());
        let choice = choose_edition(db, source, edition.or(workspace.options().edition), None)
            .map_err(|_| broken())?;
        let module = Module::new(db, source, choice.syntax);
        let root = Root { module, spelling: spelling.clone(), choice };

        let settings =
            Settings { namespace: "".into(), debug: true, ..db.settings().without_inlining() };
        let program = driver.compile_root(&root, &[], &settings).map_err(|_| broken())?;
        let (linked, owners) = program.linker(db).watched_library();
        let warning = (!builds_to(driver, &root, text)).then(|| {
            let source = spelling.display();
            format!("{shown} is not what {source} builds to now; the debugger runs {source}")
        });
        Ok(DebugBuild {
            debuggee: Debuggee { driver: driver.clone(), program, choice, owners },
            text: [probe_definitions().into_bytes(), linked].concat(),
            warning,
        })
    })
}

/// Whether `text` is what the command in its header would write now.
fn builds_to(driver: &Driver, root: &Root, text: &[u8]) -> bool {
    let command = text.lines().nth(1).unwrap_or_default();
    let has_flag = |flag: &str| command.split_str(" ").any(|word| word == flag.as_bytes());
    let optimization = if has_flag("-O0") { Optimization::None } else { Optimization::Full };
    let settings = Settings { namespace: "".into(), optimization, debug: false };
    let Ok(program) = driver.compile_root(root, &[], &settings) else { return false };
    let options = LibraryOptions {
        source: "",
        command: "",
        traceable: !has_flag("--no-trace"),
        runtime: SharedRuntime::included_by(text),
    };
    let built = program.linker(driver.workspace().db()).library(options);
    built.text.lines().skip(HEADER_LINES).eq(text.lines().skip(HEADER_LINES))
}
