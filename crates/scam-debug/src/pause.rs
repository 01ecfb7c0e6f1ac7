//! What a hook can ask of the program that is waiting for it.

use std::sync::Arc;

use scam_build::with_large_stack;
use scam_db::{Module, from_root};
use scam_engine::Inspector;
use scam_expand::{Definition, ExpandDb, Meaning, Origin, expand, expand_with_steps};
use scam_ir::{
    Binding, Export, Expr, Global, Interface, SLOTS, Space, Template, runtime, source_name, word,
};
use scam_report::{Error, Frame, Location, backtrace};
use scam_resolve::make_name;

use crate::{
    Function, MakeActivity,
    debuggee::{Debuggee, Place},
    make::Makefile,
    stack::{self, Stack},
};

/// What evaluated text is called in place of a file name.
const EXPRESSION: &str = "[expression]";

/// A program that is waiting for a hook. Its frames count from 0, for the innermost.
pub struct Pause<'a, 'engine> {
    stack: &'a Stack,
    makefile: Option<&'a Makefile>,
    inspector: &'a mut Inspector<'engine>,
}

/// A call that is under way, the top level of a module, or a frame of a makefile.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Activation {
    /// The function, or `None` for the top level.
    pub function: Option<Function>,
    /// What runs is a `lambda` that stands in that function.
    pub is_lambda: bool,
    /// What the call passed. A call by `apply` or a self tail call may add nils at the end.
    pub arguments: Vec<Vec<u8>>,
    /// The form that it has come to. There is none before its first step, or in the bundled library.
    pub location: Option<Location>,
    /// What it is doing, if its code is Make's and not SCAM's.
    pub make: Option<MakeActivity>,
}

impl Activation {
    /// `main`, `core.sort-by` or `a lambda in main`; `None` for the top level.
    pub fn name(&self) -> Option<String> {
        match (&self.function, self.is_lambda) {
            (Some(function), true) => Some(format!("a lambda in {function}")),
            (None, true) => Some("a lambda".to_owned()),
            (function, false) => function.as_ref().map(Function::to_string),
        }
    }
}

impl<'a, 'engine> Pause<'a, 'engine> {
    pub(crate) fn new(stack: &'a Stack, inspector: &'a mut Inspector<'engine>) -> Self {
        Pause { stack, makefile: None, inspector }
    }

    pub(crate) fn in_makefile(
        stack: &'a Stack,
        makefile: &'a Makefile,
        inspector: &'a mut Inspector<'engine>,
    ) -> Self {
        Pause { stack, makefile: Some(makefile), inspector }
    }

    /// How many frames there are; at least one.
    pub fn depth(&self) -> usize {
        self.stack.frames().len()
    }

    /// One of the frames.
    pub fn frame(&self, index: usize) -> Option<Activation> {
        let frame = self.raw_frame(index)?;
        if let Some((makefile, call)) = self.makefile.zip(frame.make) {
            return Some(makefile.activation(self.inspector, call));
        }
        let (direct, packed) = frame.slots.split_at(frame.slots.len().min(SLOTS - 1));
        let others = packed.iter().take(1).flat_map(|it| word::words(it)).map(word::promote);
        Some(Activation {
            function: self.stack.functions.get(frame.function).cloned(),
            is_lambda: frame.is_lambda,
            arguments: direct.iter().cloned().chain(others).collect(),
            location: frame.place.as_ref().map(Place::location),
            make: None,
        })
    }

    /// The form that frame 0 has come to.
    pub fn location(&self) -> Option<Location> {
        match self.makefile.zip(self.stack.top().make) {
            Some((makefile, call)) => makefile.location(self.inspector, call),
            None => self.stack.top().place.as_ref().map(Place::location),
        }
    }

    /// Whether the last step entered a line in its frame, or began another round on the same line.
    pub fn starts_line(&self) -> bool {
        self.stack.starts_line
    }

    /// The parameters and local variables that a frame sees, outermost first, with their values.
    /// In a frame of Make's, each is named by its reference, such as `$1` or `$@`.
    pub fn locals(&mut self, frame: usize) -> Vec<(String, Vec<u8>)> {
        if let Some(call) = self.raw_frame(frame).and_then(|frame| frame.make) {
            return call.locals(self.inspector);
        }
        let mut scope = self.place(frame).map(scope).unwrap_or_default();
        scope.sort_by_key(|(definition, _)| match definition.origin {
            Origin::Here { name, .. } => Some(name.start()),
            _ => None,
        });
        let local = |(definition, binding): (&Definition, Binding)| {
            let Binding::SymbolMacro(template) = binding else { return None };
            let name = definition.name.to_string();
            let value = match template.body.as_literal() {
                Some(value) => value.to_vec(),
                // The parts of a pattern are macros. Others may have effects, and are left alone.
                None if is_part(&template.body) => self.evaluate(frame, &name).ok()?,
                None => return None,
            };
            Some((name, value))
        };
        scope.into_iter().filter_map(local).collect()
    }

    /// Evaluates `text` among a frame's locals, the names of its module, and the modules that the
    /// REPL starts with. Assignments to globals stay. An error does not end the program.
    ///
    /// In a frame of Make's, `text` is Make text, and is expanded.
    pub fn evaluate(&mut self, frame: usize, text: impl AsRef<[u8]>) -> Result<Vec<u8>, Error> {
        let no_frame = || Error::Invalid(format!("there is no frame {frame}"));
        if let Some(call) = self.raw_frame(frame).ok_or_else(no_frame)?.make {
            return call.expand(self.inspector, text.as_ref());
        }
        let (debuggee, place) = (self.debuggee(frame).ok_or_else(no_frame)?, self.place(frame));
        let module = place.map_or(debuggee.program.entry(), |it| it.module);
        let names = names(debuggee, module, place);
        self.aside(|pause| {
            pause.load(debuggee, module, text.as_ref(), names, &[])?;
            Ok(pause.inspector.value(runtime::VALUE.as_bytes()).unwrap_or_default().to_vec())
        })
    }

    /// `value` as source text, as the edition's `format` gives it.
    pub fn format(&mut self, value: &[u8]) -> Result<Vec<u8>, Error> {
        let Some(debuggee) = self.debuggee(0) else { return Ok(value.to_vec()) };
        let Some(format) =
            debuggee.driver.workspace().format_function(debuggee.choice.syntax.edition)
        else {
            return Ok(value.to_vec());
        };
        self.aside(|pause| {
            if pause.inspector.value(format.as_bytes()).is_none() {
                let entry = debuggee.program.entry();
                pause.load(debuggee, entry, b"", Interface::default(), &[&format])?;
            }
            pause.inspector.set(runtime::VALUE.as_bytes(), value);
            let call = format!("$(call {format},$({}))", runtime::VALUE);
            let result = pause.inspector.expand(usize::MAX, call.as_bytes());
            result.map_err(|error| debuggee.explain(&error).into())
        })
    }

    /// If `value` is a function that the program has made, its name, or `lambda`.
    pub fn function_value(&self, value: &[u8]) -> Option<String> {
        self.stack.function_value(value)
    }

    /// Every form of the program that `Hooks::step` can report: the lists, the
    /// forms of a body, and whatever else starts a line. Those inside a macro's definition, or an
    /// `&inline` function's, are not among them.
    ///
    /// For a makefile, they are those of the libraries and the lines of the files read so far.
    pub fn steps(&self) -> Vec<Location> {
        let mut steps = self.makefile.map(|makefile| makefile.sources.steps()).unwrap_or_default();
        for (debuggee, module) in self.modules() {
            steps.extend(debuggee.steps(module).iter().map(|step| debuggee.location(module, step)));
        }
        steps
    }

    /// Whether Make has a variable called `name` at present.
    pub fn is_make_variable(&self, name: &str) -> bool {
        self.inspector.value(name.as_bytes()).is_some()
    }

    /// The functions that `name` means in any module of the program.
    pub fn functions_named(&self, name: &str) -> Vec<Function> {
        let own = self.stack.functions.own();
        let mut found: Vec<_> = own.filter(|it| it.name == name).cloned().collect();
        for (debuggee, module) in self.modules() {
            if let Some(Binding::Function { global, inline: None, .. }) =
                debuggee.db().private_interface(module).get(name)
                && global.is_bundled()
            {
                found.extend(
                    Some(Function::foreign(global.name()))
                        .filter(|it| it.library.is_some() && !found.contains(it)),
                );
            }
        }
        found
    }

    pub(crate) fn backtrace(&self) -> Vec<Frame> {
        let frames = (0..self.depth()).filter_map(|index| self.frame(index));
        frames.map(|it| backtrace::frame(it.name(), it.location)).collect()
    }

    fn raw_frame(&self, index: usize) -> Option<&'a stack::OpenCall> {
        self.stack.frames().iter().nth_back(index)
    }

    fn place(&self, frame: usize) -> Option<&'a Place> {
        self.raw_frame(frame)?.place.as_ref()
    }

    /// The program or the library that a frame belongs to.
    fn debuggee(&self, frame: usize) -> Option<&'a Debuggee> {
        let frames = &self.stack.frames()[..self.depth().checked_sub(frame)?];
        self.stack.debuggee(frames).map(|debuggee| &**debuggee)
    }

    fn modules(&self) -> impl Iterator<Item = (&'a Debuggee, Module)> {
        self.stack.debuggees.iter().flat_map(|debuggee| {
            debuggee.program.modules().iter().map(move |&module| (&**debuggee, module))
        })
    }

    /// Compiles `text` as if it stood beside `module`, and runs it.
    fn load(
        &mut self,
        debuggee: &Debuggee,
        module: Module,
        text: &[u8],
        names: Interface,
        roots: &[&str],
    ) -> Result<(), Error> {
        let (driver, names) = (&debuggee.driver, Some(Arc::new(names)));
        let path = module.path(driver.workspace().db()).with_file_name(EXPRESSION);
        let path = from_root(driver.workspace().db(), &path);
        let (fragment, used) = with_large_stack(|| {
            let program = driver.snippet_program(path, text, debuggee.choice, names)?;
            let fragment = program.linker(debuggee.db()).joining(&debuggee.owners).fragment(roots);
            Ok::<_, Error>((fragment, globals_used(debuggee, program.entry())))
        })?;
        let is_missing = |global: &&Global| {
            let name = make_name(&debuggee.program.settings.namespace, global);
            !self.is_make_variable(debuggee.owners.linked_name(&name))
        };
        if let Some(global) = used.iter().find(is_missing) {
            let name = source_name(global.name());
            let message = format!("`{name}` is not defined yet: its `define` has not run");
            return Err(Error::Invalid(message));
        }
        for (variable, text) in &fragment.pieces {
            if variable.as_ref().is_none_or(|it| self.inspector.value(it.as_bytes()).is_none()) {
                self.inspector.read(text).map_err(|error| {
                    // The engine's backtrace would be the paused program's.
                    debuggee.explain(&scam_engine::Error { backtrace: Vec::new(), ..error })
                })?;
            }
        }
        Ok(())
    }

    /// Does `work` and then restores the registers of the runtime, since the program may have been
    /// stopped between setting one and reading it.
    fn aside<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let slots = (1..=SLOTS).map(|index| format!("^{index}").into_bytes());
        let others = [runtime::CALLEE, runtime::VALUE].map(str::as_bytes).into_iter();
        let names = slots.chain(others.chain(self.stack.result_variables()).map(Vec::from));
        let saved: Vec<_> =
            names.filter_map(|name| Some((self.inspector.value(&name)?.to_vec(), name))).collect();
        let result = work(self);
        saved.iter().for_each(|(value, name)| self.inspector.set(name, value));
        result
    }
}

/// The program's functions and variables that `snippet` uses, and does not assign itself.
fn globals_used(debuggee: &Debuggee, snippet: Module) -> Vec<Global> {
    let (mut used, mut assigned) = (Vec::new(), Vec::new());
    for statement in &expand(debuggee.db(), snippet).unit.statements {
        statement.walk(&mut |expr| match expr {
            Expr::Assign(it) => assigned.push(&it.global),
            Expr::Call(global, _) | Expr::Function(global) | Expr::Variable(global) => {
                used.push(global)
            }
            _ => {}
        });
    }
    used.retain(|global| global.space() != Space::Make && !assigned.contains(global));
    used.into_iter().cloned().collect()
}

/// The names at `place` that are not top-level. Each local has become a macro for its value.
fn scope<'a>(place: &'a Place) -> Vec<(&'a Definition, Binding)> {
    let (step, index) = (place.step(), &expand_with_steps(place.debuggee.db(), place.module).index);
    let bind = |definition: &'a Definition| {
        let mut binding = match &definition.meaning {
            Meaning::Item(binding) => binding.clone(),
            Meaning::Local(local, _) => Binding::SymbolMacro(Arc::new(Template {
                arity: Default::default(),
                parameters: Vec::new(),
                body: Expr::Local(*local),
            })),
        };
        if let Some(template) = binding.template_mut() {
            template.body.rewrite(&mut |expr| {
                let mut values = step.locals.iter().zip(&place.locals);
                if let Some((_, value)) = values.find(|(it, _)| *expr == Expr::Local(**it)) {
                    *expr = Expr::literal(value);
                }
            });
        }
        (definition, binding)
    };
    step.scope.iter().map(|&id| bind(index.get(id))).collect()
}

fn names(debuggee: &Debuggee, module: Module, place: Option<&Place>) -> Interface {
    let driver = &debuggee.driver;
    let outer = [
        driver.workspace().initial_context(module.edition(driver.workspace().db())),
        driver.workspace().db().private_interface(module),
    ];
    let outer = outer.iter().flat_map(|it| &it.exports);
    let inner = place.into_iter().flat_map(scope);
    let inner = inner.map(|(it, binding)| Export { name: it.name.clone(), binding });
    outer.cloned().chain(inner).collect()
}

fn is_part(expr: &Expr) -> bool {
    match expr {
        Expr::Call(global, slots) => {
            [runtime::FIELD, runtime::PAIR_KEY, runtime::PAIR_VALUE]
                .contains(&global.name().as_str())
                && slots.iter().all(is_part)
        }
        _ => expr.is_pure(),
    }
}
