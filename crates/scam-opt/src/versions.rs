//! Makes the [`Versions`] of each statement, among which the linker chooses.

use rustc_hash::FxHashSet;
use scam_ir::{Effect, Expr, Flavor, Global, Lambda, Replacer, Versions};

use crate::{
    guards,
    inline::program::{Expanded, Reliance, SMALL},
    ir::{Function, Kind, Locals, Node, Tests},
    lower::{Hot, convert, lower},
    module::{Inlined, Module},
    shape::{Facts, Shapes},
    simplify, specialize,
    statement::Statement,
    tail_calls, whole_lists,
    workers::{self, Split},
};

/// Whether a program may copy the text of `function` into another makefile, and the optimiser could make
/// that text need more than builtins.
pub(crate) fn needs_plain(function: &Function) -> bool {
    let is_plain = |node: &Node| match &node.kind {
        Kind::Variable(global) | Kind::Declared(global) | Kind::Function(global) => {
            !global.is_bundled()
        }
        Kind::Name(global) | Kind::Call(global) | Kind::Assign(global, _) => !global.is_bundled(),
        Kind::Literal(_) | Kind::Local(_) | Kind::Placeholder(_) | Kind::Builtin(_) => true,
        Kind::Concat | Kind::Block | Kind::If | Kind::And | Kind::Or => true,
        Kind::Let { .. } | Kind::Each { .. } => true,
        _ => false,
    };
    let may_differ =
        |node: &Node| matches!(node.kind, Kind::Call(_) | Kind::Variable(_) | Kind::Each { .. });
    !function.global.is_bundled()
        && !function.body.any(&|it| !is_plain(it))
        && function.body.any(&may_differ)
}

/// What [`of_module`] gives.
#[derive(Default)]
pub(crate) struct Finished {
    pub(crate) statements: Vec<Versions>,
    /// See [`scam_ir::Optimized::leaves`].
    pub(crate) leaves: FxHashSet<Global>,
    /// The functions whose fast code counts on their calls of themselves being just that.
    pub(crate) recursive: Reliance,
}

/// The versions of all the statements of a module.
pub(crate) fn of_module(
    module: &Module<'_>,
    inlined: &Inlined,
    facts: &Facts,
    locals: &mut Locals,
) -> Finished {
    let mut finisher = Finisher { module, facts, locals, finished: Finished::default() };
    let cold = module.cold_functions(inlined);
    for (index, statement) in module.statements.iter().enumerate() {
        let (mut versions, worker) = match statement {
            Statement::Function(function) if cold.contains(&function.global) => {
                (finisher.cold(function), None)
            }
            Statement::Function(function) => finisher.hot(function, inlined.functions.get(&index)),
            _ => (finisher.statement(statement).into(), None),
        };
        versions.plain = module.exportable[index].as_ref().map(|it| finisher.plain(it));

        let companions = statement.defines().and_then(|global| inlined.companions.get(global));
        let companions = companions.into_iter().flatten().map(|it| finisher.statement(it));
        let followers: Vec<Versions> = companions.chain(worker).map(Versions::from).collect();
        finisher.finished.statements.push(without_repeats(versions));
        finisher.finished.statements.extend(followers);
    }
    finisher.finished
}

fn without_repeats(mut versions: Versions) -> Versions {
    let Versions { fast, general, traced, plain, .. } = &mut versions;
    general.take_if(|it| it == fast);
    traced.take_if(|it| it == fast);
    plain.take_if(|it| it == fast && general.is_none());
    versions
}

/// Takes code from normal form to [`Expr`].
struct Finisher<'f, 'a> {
    module: &'f Module<'a>,
    facts: &'f Facts,
    locals: &'f mut Locals,
    finished: Finished,
}

/// The fast version of a function, before it is lowered.
struct Fast {
    function: Function,
    hot: Hot,
    reliance: Reliance,
    /// Whether all of it is one guard, whose general version has no call inlined.
    falls_back: bool,
    worker: Option<Expr>,
}

impl Finisher<'_, '_> {
    /// The versions of a function that fast code calls, and the definition of its worker if it has one.
    fn hot(
        &mut self,
        function: &Function,
        expanded: Option<&Expanded>,
    ) -> (Versions, Option<Expr>) {
        let general = self.general(function);
        let Some(fast) = self.fast(function, expanded) else { return (general.into(), None) };
        let exports = self.module.exports_in(&fast.reliance);
        let checked =
            (!exports.is_empty()).then(|| self.checked(fast.function.clone(), function, exports));
        let (shapes, replacer) =
            (&mut Shapes::inside(function, self.facts), self.replacer(function));
        let code = self.lowered(fast.function, fast.hot, shapes, replacer);

        // A loop would lose its bounded stack in a version that is only a branch.
        let can_serve_tracer =
            |code: &Expr| code.fallback().is_some() && tail_calls::own_tail_calls(function) == 0;
        let needs_traced =
            !(fast.falls_back && can_serve_tracer(&code) && checked.iter().all(can_serve_tracer));
        let versions = Versions {
            traced: (fast.reliance.hides_calls && needs_traced).then(|| self.short(function)),
            has_fallback: !needs_traced || checked.as_ref().is_some_and(can_serve_tracer),
            fast: code,
            general: Some(general),
            checked,
            plain: None,
        };
        (versions, fast.worker)
    }

    /// The fast version of `original`, unless nothing that can be assumed would change it.
    fn fast(&mut self, original: &Function, expanded: Option<&Expanded>) -> Option<Fast> {
        let inlined = expanded.map_or(original, |it| &it.function);
        let (shapes, replacer) =
            (&mut Shapes::inside(inlined, self.facts), self.replacer(original));
        let split = match self.is_stable_recursion(inlined) {
            true => workers::split(inlined, &original.body, shapes, self.locals),
            false => None,
        };
        let differs = expanded.is_some()
            || split.is_some()
            || replacer == Replacer::Tracer
            || Shapes::gain_from(self.facts, original);
        if !differs {
            return None;
        }

        let mut reliance = expanded.map(|it| it.reliance.clone()).unwrap_or_default();
        let (mut function, falls_back, worker) = match split {
            Some(Split { wrapper, worker, tests }) => {
                reliance.hide_calls_of(&original.global);
                self.finished.recursive.hide_calls_of(&original.global);
                let worker =
                    shapes.assuming(&tests, |shapes| self.finish(worker, shapes, replacer));
                (wrapper, !tests.is_empty(), Some(worker))
            }
            None => {
                let mut function = inlined.clone();
                let with_calls = reliance.hides_calls.then_some(&original.body);
                let falls_back = self.add_guards(&mut function, with_calls, shapes);
                (function, falls_back, None)
            }
        };
        self.specialize(&mut function.body, shapes);
        Some(Fast { function, hot: heat(inlined), reliance, falls_back, worker })
    }

    /// The versions of a function that only general code and tracers call. If the assumptions do not
    /// hold, all code is general.
    fn cold(&mut self, function: &Function) -> Versions {
        let general = Some(self.general(function));
        Versions { general, ..self.short(function).into() }
    }

    /// The fastest code for `function` that assumes nothing.
    fn general(&mut self, function: &Function) -> Expr {
        self.finish(function.clone(), &mut Shapes::new(&Facts::default()), Replacer::Anything)
    }

    /// The shortest code for `function`, which makes all its calls.
    fn short(&mut self, function: &Function) -> Expr {
        let (mut function, replacer) = (function.clone(), self.replacer(function));
        self.specialize_without_facts(&mut function.body);
        self.lowered(function, Hot::Nothing, &mut Shapes::new(&Facts::default()), replacer)
    }

    /// Whether `function` calls itself, and can be assumed to keep its definition.
    fn is_stable_recursion(&self, function: &Function) -> bool {
        self.module.globals.stable(&function.global).is_some()
            && !self.module.groups.has(&function.global)
            && function.is_recursive()
    }

    /// What may replace `function` while it loops, if the assumptions hold.
    fn replacer(&mut self, function: &Function) -> Replacer {
        let is_private =
            self.module.globals.stable(&function.global).is_some_and(|it| !it.is_public);
        if is_private
            && self.is_stable_recursion(function)
            && tail_calls::own_tail_calls(function) > 0
        {
            self.finished.recursive.globals.insert(function.global.clone());
            return Replacer::Tracer;
        }
        Replacer::Anything
    }

    fn specialize_without_facts(&mut self, code: &mut Node) {
        let facts = Facts::default();
        specialize::run(code, &mut Shapes::new(&facts), &self.module.library, self.locals);
    }

    /// `fast` behind a test of the `exports` that are inlined in it.
    fn checked(&mut self, mut fast: Function, original: &Function, exports: Vec<&Global>) -> Expr {
        let unreplaced: Vec<Global> = exports.into_iter().cloned().collect();
        let mut general = original.body.copy(self.locals);
        self.specialize_without_facts(&mut general);
        // The only calls of the function that are then left go to its replacement, and so are no loop.
        let has_no_loop =
            unreplaced == [original.global.clone()] && tail_calls::own_tail_calls(&fast) == 0;
        let of_exports = Tests { facts: Vec::new(), unreplaced };
        let guard = |tests: Tests, operands| Node::new(Kind::Guard(Box::new(tests)), operands);
        fast.body = match (&fast.body.kind, &mut fast.body.operands[..]) {
            // One test serves for a guard inside too, and so does the general version unless it needs stack.
            (Kind::Guard(inner), [.., for_values, _]) => {
                let tests = Tests { facts: inner.facts.clone(), ..of_exports.clone() };
                *for_values = match has_no_loop && tail_calls::own_tail_calls(original) > 0 {
                    true => guard(of_exports, vec![general, for_values.take()]),
                    false => general,
                };
                guard(tests, fast.body.take_operands())
            }
            _ => guard(of_exports, vec![general, fast.body.take()]),
        };
        let shapes = &mut Shapes::inside(original, self.facts);
        match has_no_loop {
            true => self.definition(fast, Hot::All, shapes),
            false => self.lowered(fast, heat(original), shapes, Replacer::Anything),
        }
    }

    fn plain(&mut self, function: &Function) -> Expr {
        let mut body = function.body.clone();
        simplify::run(&mut body, self.locals);
        define(function.clone(), convert(body, &Shapes::new(self.facts)))
    }

    /// The only version of `statement`.
    fn statement(&mut self, statement: &Statement) -> Expr {
        if let Statement::Function(function) = statement {
            return self.general(function);
        }
        let facts = Facts::default();
        let (mut code, mut shapes) = (statement.code().clone(), Shapes::new(&facts));
        if self.module.library.is_trusted() {
            guards::in_statement(&mut code, &mut shapes, self.locals);
        }
        self.specialize(&mut code, &mut shapes);
        let code = self.lower(code, Hot::Loops, &mut shapes);
        match statement.defines() {
            Some(global) => Expr::assign(global.clone(), Flavor::Data, code, Expr::nil()),
            None => code,
        }
    }

    /// The fastest code for `function`.
    fn finish(
        &mut self,
        mut function: Function,
        shapes: &mut Shapes<'_>,
        replacer: Replacer,
    ) -> Expr {
        let hot = heat(&function);
        self.add_guards(&mut function, None, shapes);
        self.specialize(&mut function.body, shapes);
        self.lowered(function, hot, shapes, replacer)
    }

    /// See [`guards::in_function`].
    fn add_guards(
        &mut self,
        function: &mut Function,
        original: Option<&Node>,
        shapes: &mut Shapes<'_>,
    ) -> bool {
        // Without the library, the build may be for a debugger, which would not find its way in a second
        // copy of the code.
        self.module.library.is_trusted()
            && guards::in_function(function, original, shapes, self.locals)
    }

    fn specialize(&mut self, code: &mut Node, shapes: &mut Shapes<'_>) {
        specialize::run(code, shapes, &self.module.library, self.locals);
        whole_lists::run(code, shapes, self.locals);
    }

    /// Makes a loop of `function` if it is one, and lowers it.
    fn lowered(
        &mut self,
        mut function: Function,
        hot: Hot,
        shapes: &mut Shapes<'_>,
        replacer: Replacer,
    ) -> Expr {
        let trusts_library = self.module.library.is_trusted();
        tail_calls::run(&mut function, &self.module.groups, shapes, trusts_library, replacer);
        self.definition(function, hot, shapes)
    }

    fn definition(&mut self, mut function: Function, hot: Hot, shapes: &mut Shapes<'_>) -> Expr {
        let body = self.lower(function.body.take(), hot, shapes);
        define(function, body)
    }

    fn lower(&mut self, code: Node, hot: Hot, shapes: &mut Shapes<'_>) -> Expr {
        code.walk(&mut |node| {
            if let Kind::Library(routine) = &node.kind
                && routine.effect < Effect::CallsOut
            {
                self.finished.leaves.insert(routine.global.clone());
            }
        });
        lower(code, hot, shapes, self.locals)
    }
}

fn heat(function: &Function) -> Hot {
    // A function of the library may be called from any loop.
    let is_hot =
        function.global.is_bundled() || function.body.has_at_most(SMALL) || function.is_recursive();
    if is_hot { Hot::All } else { Hot::Loops }
}

fn define(function: Function, body: Expr) -> Expr {
    let lambda = Expr::Lambda(Box::new(Lambda::new(function.slots, body)));
    debug_assert_eq!(lambda.free_locals(), [], "in {}", function.global);
    Expr::assign(function.global, Flavor::Function, lambda, Expr::nil())
}
