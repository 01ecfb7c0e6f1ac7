//! A module in normal form, and what inlining makes of it.

use rustc_hash::{FxHashMap, FxHashSet};
use scam_ir::{Assumptions, Global, Unit};

use crate::{
    Context, Summaries, Summary,
    globals::Globals,
    inline::{
        self,
        program::{Expanded, Program, Reliance},
    },
    ir::{Function, Kind, Locals, Node},
    library::Library,
    shape::{Bytes, Facts, Shapes},
    simplify,
    statement::Statement,
    tail_calls::Groups,
    versions,
};

pub(crate) struct Module<'a> {
    /// The statements in normal form, which assumes nothing of the program.
    pub(crate) statements: Vec<Statement>,
    /// For each statement, the function as it was written, if a program may count on its text.
    pub(crate) exportable: Vec<Option<Function>>,
    pub(crate) library: Library<'a>,
    pub(crate) globals: Globals,
    pub(crate) groups: Groups,
    /// The summaries of the program's other modules, if they may be used.
    pub(crate) imported: Option<Summaries<'a>>,
}

/// What inlining has made of a module.
#[derive(Default)]
pub(crate) struct Inlined {
    /// By the index of its statement, each function that has changed.
    pub(crate) functions: FxHashMap<usize, Expanded>,
    /// The definitions that must follow that of a global.
    pub(crate) companions: FxHashMap<Global, Vec<Statement>>,
    /// What the module offers to those that require it.
    pub(crate) summaries: Vec<(Global, Summary)>,
    /// What all of these count on.
    reliance: Reliance,
}

impl<'a> Module<'a> {
    pub(crate) fn normalize(unit: Unit, context: &Context<'a>, locals: &mut Locals) -> Module<'a> {
        let mut library = Library::new(context);
        let mut statements = Statement::all(unit, &library);
        let functions = statements.iter().map(Statement::as_function);
        let exportable =
            functions.map(|it| it.filter(|it| versions::needs_plain(it)).cloned()).collect();
        let reassigned = reassigned(&statements);
        for statement in &mut statements {
            inline::normalize(statement.code_mut(), &library, locals);
            match statement {
                Statement::Effect(code) => simplify::discard(code),
                Statement::Function(function)
                    if function.global.is_bundled()
                        && !reassigned.contains(&function.global)
                        && inline::is_worth_offering(function) =>
                {
                    library.offer(function.copy(&mut Locals::after(0)));
                }
                _ => {}
            }
        }
        // A function of a module that is required late may be called before it is defined.
        let is_require = |node: &Node| matches!(node.kind, Kind::Require(_));
        let requires_late =
            statements.iter().any(|it| !is_require(it.code()) && it.code().any(&is_require));
        Module {
            globals: context
                .entry_points
                .map(|it| Globals::of(&statements, it))
                .unwrap_or_default(),
            groups: Groups::of(&statements),
            imported: context
                .summaries
                .filter(|_| context.entry_points.is_some() && !requires_late),
            statements,
            exportable,
            library,
        }
    }

    pub(crate) fn inline(&self, locals: &mut Locals) -> Inlined {
        let (mut program, mut inlined) = (Program::new(self, locals), Inlined::default());
        for (index, statement) in self.statements.iter().enumerate() {
            let Statement::Function(function) = statement else { continue };
            if let Some(expanded) = program.expand(function) {
                inlined.reliance.add(&expanded.reliance);
                inlined.functions.insert(index, expanded);
            }
            if self.globals.stable(&function.global).is_some_and(|it| it.is_public) {
                inlined.summarize(function, program.offer(&function.global).as_deref());
            }
        }
        let companions =
            inlined.reliance.globals.iter().map(|it| (it.clone(), program.companions(it)));
        inlined.companions = companions.collect();
        inlined
    }

    /// The private functions that have been inlined wherever fast code would call them. What is left of
    /// them serves only general code and tracers, and so should be short.
    pub(crate) fn cold_functions(&self, inlined: &Inlined) -> FxHashSet<Global> {
        let is_sealed = |global: &&Global| {
            self.globals.stable(global).is_some_and(|it| it.is_sealed && it.is_used)
        };
        let functions = self.statements.iter().filter_map(Statement::as_function);
        let mut cold: FxHashSet<Global> =
            functions.map(|it| &it.global).filter(is_sealed).cloned().collect();
        let code_of = |index: usize| match inlined.functions.get(&index) {
            Some(expanded) => &expanded.function.body,
            None => self.statements[index].code(),
        };
        let is_hot =
            |&index: &usize| self.statements[index].defines().is_none_or(|it| !cold.contains(it));
        let mut pending: Vec<&Node> =
            (0..self.statements.len()).filter(is_hot).map(code_of).collect();
        pending.extend(inlined.companions.values().flatten().map(Statement::code));
        while let Some(node) = pending.pop().filter(|_| !cold.is_empty()) {
            if let Some(callee) = node.callee().filter(|callee| cold.remove(*callee)) {
                pending.extend(self.globals.stable(callee).map(|it| code_of(it.statement)));
            }
            pending.extend(node.operands.iter().filter(|_| node.kind != Kind::Fail));
        }
        cold
    }

    /// `recursive` is what the module's recursion counts on.
    pub(crate) fn assumptions(
        &self,
        inlined: &Inlined,
        facts: &Facts,
        recursive: &Reliance,
    ) -> Assumptions<Global> {
        let sorted = |globals: FxHashSet<&Global>| {
            let mut globals: Vec<Global> = globals.into_iter().cloned().collect();
            globals.sort_unstable_by(|a, b| a.name().cmp(b.name()));
            globals
        };
        let summarized = inlined.summaries.iter().map(|(global, _)| global);
        let relied_on = inlined.reliance.globals.iter().chain(&recursive.globals);
        let all = relied_on.chain(summarized).chain(facts.covered());
        let of_code = inlined.functions.values().map(|it| &it.reliance).chain([recursive]);
        let exports = of_code.flat_map(|it| self.exports_in(it));
        Assumptions {
            unassigned: sorted(all.filter(|it| self.globals.stable(it).is_some()).collect()),
            uncalled: sorted(facts.covered().filter(|it| facts.knows_callers_of(it)).collect()),
            inlined: sorted(exports.collect()),
            rests_on_others: inlined.reliance.on_others,
        }
    }

    /// The module's public functions that some code has inlined.
    pub(crate) fn exports_in<'r>(&self, reliance: &'r Reliance) -> Vec<&'r Global> {
        let is_export = |global: &&Global| {
            let stable = self.globals.stable(global).filter(|it| it.is_public);
            stable.is_some_and(|it| self.statements[it.statement].as_function().is_some())
        };
        let mut exports: Vec<_> = reliance.globals.iter().filter(is_export).collect();
        exports.sort_unstable_by_key(|global| global.name());
        exports
    }
}

impl Inlined {
    /// Adds the summary of a public `function`. `offered` is what can take the place of a call of it.
    fn summarize(&mut self, function: &Function, offered: Option<&Expanded>) {
        let result = Shapes::new(&Facts::default()).of(&function.body);
        let summary = Summary {
            definition: offered.map(|it| it.function.copy(&mut Locals::after(0))),
            result: Some(result).filter(|it| it.is(Bytes::TAME) || it.is(Bytes::NO_WHITESPACE)),
            ..Summary::default()
        };
        if summary != Summary::default() {
            self.summaries.push((function.global.clone(), summary));
        }
        offered.into_iter().for_each(|it| self.reliance.add(&it.reliance));
    }
}

/// The library's globals that the module assigns more than once.
fn reassigned(statements: &[Statement]) -> FxHashSet<Global> {
    let (mut defined, mut reassigned) = (FxHashSet::default(), FxHashSet::default());
    let own = statements.iter().filter_map(Statement::defines).filter(|it| it.is_bundled());
    reassigned.extend(own.filter(|global| !defined.insert(*global)).cloned());
    for statement in statements.iter().filter(|_| !defined.is_empty()) {
        statement.code().walk(&mut |node| {
            if let Kind::Assign(global, _) = &node.kind {
                reassigned.insert(global.clone());
            }
        });
    }
    reassigned
}
