//! The compiler inside the engine, for a program that evaluates text while it runs.

use std::{collections::HashSet, sync::Arc};

use scam_engine::{Engine, Extension};
use scam_ir::Name;

use super::{Reply, environment::Layers};
use crate::{Options, Project};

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
    /// It is not opened before the first request, so other programs pay nothing for it.
    project: Option<Project>,
    requests: usize,
    memory: Memory,
}

/// Gives a function that adds a compiler to an engine. It sees files as `scam --service` would.
pub(crate) fn installer(options: &Options) -> Arc<dyn Fn(&mut Engine) + Send + Sync> {
    let options = Options {
        namespace: String::new(),
        build_dir: None,
        // The program that asks can do anything that a macro could.
        trust_macros: true,
        ..options.clone()
    };
    Arc::new(move |engine| {
        let (options, memory) = (options.clone(), Memory::default());
        let mut resident = Resident { options, project: None, requests: 0, memory };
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
        let opened =
            self.project.take().map_or_else(|| Project::open(".", self.options.clone()), Ok);
        let mut project = match opened {
            Ok(project) => project,
            Err(error) => return Reply::failure(&error),
        };
        let reply = project.serve_with(request, &mut self.memory);
        self.requests += 1;
        // The program can change any file that this project has read before it asks again.
        if reply.is_repeatable && !self.requests.is_multiple_of(REQUESTS_PER_PROJECT) {
            self.project = Some(project);
        } else {
            self.memory.layers = Layers::default();
        }
        reply
    }
}
