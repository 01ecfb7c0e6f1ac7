//! The compiler inside the engine, for a program that evaluates text while it runs.

use std::{collections::HashSet, sync::Arc};

use scam_driver::Driver;
use scam_engine::Extension;
use scam_ir::Name;
use scam_run::EngineSetup;
use scam_workspace::{Options, Workspace};

use super::{Reply, Server, environment::Layers};

/// The extension by which `compile/service.scm` in the library passes a request, and after it the
/// names of the program.
const COMPILE: &[u8] = b"^engine.compile";

/// A database keeps all that it has compiled, so it is replaced after this many requests.
const REQUESTS_PER_PROJECT: usize = 1000;

/// What is kept from one request of a program to the next.
#[derive(Default)]
pub(super) struct Memory {
    pub(super) layers: Layers,
    /// The library's definitions that the program has been given, with all that they use.
    pub(super) loaded: HashSet<Name>,
}

struct Resident {
    options: Options,
    /// The project is not opened before the first request, so other programs pay nothing for it.
    driver: Option<Driver>,
    requests: usize,
    memory: Memory,
}

/// Gives a function that adds a compiler to an engine. It sees files as `scam --service` would.
pub fn resident_compiler(options: &Options) -> EngineSetup {
    let mut options = options.clone();
    (options.namespace, options.build_dir) = (String::new(), None);
    // The program that asks can do anything that a macro could.
    options.trust_macros = true;
    Arc::new(move |engine| {
        let (options, memory) = (options.clone(), Memory::default());
        let mut resident = Resident { options, driver: None, requests: 0, memory };
        let answer = move |args: &[&[u8]]| match args {
            [request, host, ..] => resident.answer(request, host).fields,
            _ => Vec::new(),
        };
        engine.extend(COMPILE, Extension::Function(Box::new(answer)));
    })
}

impl Resident {
    fn answer(&mut self, request: &[u8], host: &[u8]) -> Reply {
        self.memory.layers.set_host(host);
        let opened = self.driver.take().map_or_else(
            || Workspace::open(".".as_ref(), self.options.clone()).map(Driver::new),
            Ok,
        );
        let mut driver = match opened {
            Ok(driver) => driver,
            Err(error) => return Reply::failure(&error),
        };
        let reply = Server { driver: &mut driver, memory: &mut self.memory }.serve(request);
        self.requests += 1;
        // The program can change any file that this project has read before it asks again.
        if reply.is_repeatable && !self.requests.is_multiple_of(REQUESTS_PER_PROJECT) {
            self.driver = Some(driver);
        } else {
            self.memory.layers = Layers::default();
        }
        reply
    }
}
