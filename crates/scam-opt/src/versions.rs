//! Makes the [`Versions`] of each statement, among which the linker chooses.

use rustc_hash::FxHashSet;
use scam_ir::{Effect, Expr, Flavor, Global, Lambda, Versions};

use crate::{
    guards,
    inline::program::{Expanded, SMALL},
    ir::{Function, Kind, Locals, Node, Tests},
    lower::{convert, lower},
    module::{Inlined, Module},
    shape::{Facts, Shapes},
    simplify, specialize,
    statement::Statement,
    tail_calls, whole_lists,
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

/// The versions of all the statements of a module, and the leaves that they call.
pub(crate) fn of_module(
    module: &Module<'_>,
    inlined: &Inlined,
    facts: &Facts,
    locals: &mut Locals,
) -> (Vec<Versions>, FxHashSet<Global>) {
    let mut finisher = Finisher { module, facts, locals, leaves: FxHashSet::default() };
    let (cold, mut all) = (module.cold_functions(inlined), Vec::new());
    for (index, statement) in module.statements.iter().enumerate() {
        let mut versions = match statement {
            Statement::Function(function) if cold.contains(&function.global) => {
                finisher.cold(function)
            }
            Statement::Function(function) => finisher.hot(function, inlined.functions.get(&index)),
            _ => finisher.statement(statement).into(),
        };
        versions.plain = module.exportable[index].as_ref().map(|it| finisher.plain(it));
        all.push(without_repeats(versions));

        let companions = statement.defines().and_then(|global| inlined.companions.get(global));
        all.extend(companions.into_iter().flatten().map(|it| finisher.statement(it).into()));
    }
    (all, finisher.leaves)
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
    leaves: FxHashSet<Global>,
}

impl Finisher<'_, '_> {
    /// The versions of a function that fast code calls.
    fn hot(&mut self, function: &Function, expanded: Option<&Expanded>) -> Versions {
        let general = self.general(function);
        if expanded.is_none() && !Shapes::gain_from(self.facts, function) {
            return general.into();
        }
        let hides_calls = expanded.is_some_and(|it| it.reliance.hides_calls);
        let original = hides_calls.then_some(&function.body);
        let fast = expanded.map_or(function, |it| &it.function).clone();
        let fast = self.guarded(fast, original, self.facts);
        let exports = expanded.map(|it| self.module.exports_in(&it.reliance)).unwrap_or_default();
        Versions {
            checked: (!exports.is_empty()).then(|| self.checked(fast.clone(), function, exports)),
            fast: self.lowered(fast, true, self.facts),
            general: Some(general),
            traced: hides_calls.then(|| self.short(function)),
            plain: None,
        }
    }

    /// The versions of a function that only general code and tracers call. If the assumptions do not
    /// hold, all code is general.
    fn cold(&mut self, function: &Function) -> Versions {
        let general = Some(self.general(function));
        Versions { general, ..self.short(function).into() }
    }

    /// The fastest code for `function` that assumes nothing.
    fn general(&mut self, function: &Function) -> Expr {
        let facts = Facts::default();
        let function = self.guarded(function.clone(), None, &facts);
        self.lowered(function, true, &facts)
    }

    /// The shortest code for `function`, which assumes nothing.
    fn short(&mut self, function: &Function) -> Expr {
        let mut function = function.clone();
        self.specialize_without_facts(&mut function.body);
        self.lowered(function, false, &Facts::default())
    }

    fn specialize_without_facts(&mut self, code: &mut Node) {
        let facts = Facts::default();
        specialize::run(code, &mut Shapes::new(&facts), &self.module.library, self.locals);
    }

    /// `fast` behind a test of the `exports` that are inlined in it.
    fn checked(&mut self, mut fast: Function, original: &Function, exports: Vec<&Global>) -> Expr {
        let unreplaced: Vec<Global> = exports.into_iter().cloned().collect();
        let is_only_itself = unreplaced == [original.global.clone()];
        let mut general = original.body.copy(self.locals);
        self.specialize_without_facts(&mut general);
        let mut tests = Tests { facts: Vec::new(), unreplaced };
        let mut operands = vec![general, fast.body];
        // The general version of the outer guard serves for a guard inside it too.
        if let Kind::Guard(inner) = &mut operands[1].kind {
            tests.facts = std::mem::take(&mut inner.facts);
            let mut values = operands.remove(1).operands;
            let at = values.len() - 2;
            values[at] = operands.remove(0);
            operands = values;
        }
        fast.body = Node::new(Kind::Guard(Box::new(tests)), operands);
        match is_only_itself {
            // If the function has been replaced, its call of itself is no loop.
            true => self.definition(fast, true, &mut Shapes::new(self.facts)),
            false => self.lowered(fast, true, self.facts),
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
        let code = self.lower(code, false, &mut shapes);
        match statement.defines() {
            Some(global) => Expr::assign(global.clone(), Flavor::Data, code, Expr::nil()),
            None => code,
        }
    }

    /// Adds guards to `function`, and specialises the code inside them. See [`guards::in_function`] for
    /// `original`.
    fn guarded(
        &mut self,
        mut function: Function,
        original: Option<&Node>,
        facts: &Facts,
    ) -> Function {
        let mut shapes = Shapes::inside(&function, facts);
        // Without the library, the build may be for a debugger, which would not find its way in a second
        // copy of the code.
        if self.module.library.is_trusted() {
            guards::in_function(&mut function, original, &mut shapes, self.locals);
        }
        self.specialize(&mut function.body, &mut shapes);
        function
    }

    fn specialize(&mut self, code: &mut Node, shapes: &mut Shapes<'_>) {
        specialize::run(code, shapes, &self.module.library, self.locals);
        whole_lists::run(code, shapes, self.locals);
    }

    /// Makes a loop of `function` if it is one, and lowers it.
    fn lowered(&mut self, mut function: Function, may_be_hot: bool, facts: &Facts) -> Expr {
        let mut shapes = Shapes::inside(&function, facts);
        // A function of the library may be called from any loop.
        let is_hot = may_be_hot
            && (function.global.is_bundled()
                || function.body.has_at_most(SMALL)
                || function.is_recursive());
        let trusts_library = self.module.library.is_trusted();
        tail_calls::run(&mut function, &self.module.groups, &mut shapes, trusts_library);
        self.definition(function, is_hot, &mut shapes)
    }

    fn definition(
        &mut self,
        mut function: Function,
        is_hot: bool,
        shapes: &mut Shapes<'_>,
    ) -> Expr {
        let body = self.lower(function.body.take(), is_hot, shapes);
        define(function, body)
    }

    fn lower(&mut self, code: Node, is_hot: bool, shapes: &mut Shapes<'_>) -> Expr {
        code.walk(&mut |node| {
            if let Kind::Library(routine) = &node.kind
                && routine.effect < Effect::CallsOut
            {
                self.leaves.insert(routine.global.clone());
            }
        });
        lower(code, is_hot, shapes, self.locals)
    }
}

fn define(function: Function, body: Expr) -> Expr {
    let lambda = Expr::Lambda(Box::new(Lambda::new(function.slots, body)));
    debug_assert_eq!(lambda.free_locals(), [], "in {}", function.global);
    Expr::assign(function.global, Flavor::Function, lambda, Expr::nil())
}
