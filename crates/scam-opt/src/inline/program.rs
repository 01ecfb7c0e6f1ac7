//! Inlines the program's own functions and constants, from this module and from others.
//!
//! ```text
//! (define (flag dir) (.. "-I" dir))
//! (for (d dirs) (flag d))  →  (for (d dirs) (.. "-I" d))
//! ```
//!
//! Tracing, `set` and a makefile can all replace a function. So each rewrite is noted in a [`Reliance`],
//! and the code is also kept as it was.
//!
//! A backtrace must name every function that is under way. So a function is inlined only if all that it
//! calls is inlined too, and where it is about to fail, the call is made after all.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use scam_ir::{Builtin, Effect, Flavor, Global, word};

use super::{
    Inliner, cannot_move, frames,
    tables::{self, Table},
    walks::{self, Walk},
};
use crate::{
    ir::{Function, Kind, Locals, Node},
    module::Module,
    recursion, simplify,
    statement::Statement,
};

/// A function of at most this many nodes is *small*. It is likely to be called often, and more text in
/// it costs little, so it is treated like the body of a loop.
pub(crate) const SMALL: usize = 45;
/// The most nodes that a function may have to be inlined in a small function.
const MAX_SIZE: usize = 40;
/// The same for a call in a loop, or for the only call of a private function.
const MAX_HOT_SIZE: usize = 160;
/// How many nodes inlining may add to one function.
const MAX_GROWTH: usize = 400;
/// A longer constant is cheaper to look up than to read past.
const MAX_CONSTANT_BYTES: usize = 16;
/// How long a chain of calls is followed.
const MAX_DEPTH: usize = 12;

/// What some rewritten code counts on, beyond the module's stable globals keeping their values.
#[derive(Debug, Clone, Default)]
pub(crate) struct Reliance {
    /// The globals whose uses have been rewritten.
    pub(crate) globals: FxHashSet<Global>,
    /// Calls have gone, which a tracer would show.
    pub(crate) hides_calls: bool,
    /// The summary of another module has been used.
    pub(crate) on_others: bool,
}

/// A function with all that can be inlined in it.
pub(crate) struct Expanded {
    pub(crate) function: Function,
    pub(crate) reliance: Reliance,
}

pub(crate) struct Program<'p, 'a> {
    module: &'p Module<'a>,
    locals: &'p mut Locals,
    /// For each function that has been asked for, what can take the place of a call.
    bodies: FxHashMap<(Global, Reach), Option<Rc<Expanded>>>,
    walks: FxHashMap<Global, Option<Rc<(Walk, Reliance)>>>,
    tables: FxHashMap<Global, Option<Table>>,
    depth: usize,
}

/// Whose functions are looked at. A module must be generated again whenever a summary changes that it has
/// looked at, so only code that is likely to run often looks beyond its module: a loop, or a small
/// public function.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Reach {
    Module,
    Program,
}

/// The state of rewriting one function.
struct Site {
    function: Global,
    reliance: Reliance,
    /// Whether calls outside loops are inlined.
    is_eager: bool,
    reach: Reach,
    /// How far code in a loop looks.
    reach_of_loops: Reach,
    budget: usize,
}

impl<'p, 'a> Program<'p, 'a> {
    pub(crate) fn new(module: &'p Module<'a>, locals: &'p mut Locals) -> Self {
        let (bodies, walks, tables) = Default::default();
        Program { module, locals, bodies, walks, tables, depth: 0 }
    }

    /// `function` with what is known of the program put into it, if that changes anything.
    pub(crate) fn expand(&mut self, function: &Function) -> Option<Expanded> {
        let is_known = |node: &Node| match &node.kind {
            Kind::Call(global) | Kind::Variable(global) => !global.is_bundled(),
            _ => false,
        };
        if !function.body.any(&is_known) {
            return None;
        }
        let mut site = Site::eager(function, Reach::Program);
        if !function.is_recursive() {
            site.is_eager = function.body.has_at_most(SMALL);
            let is_public =
                self.module.globals.stable(&function.global).is_some_and(|it| it.is_public);
            if !(site.is_eager && is_public) || function.global.name() == "main" {
                site.reach = Reach::Module;
            }
        }
        let expanded = self.rewrite(function, site);
        Some(expanded).filter(|it| !it.reliance.globals.is_empty())
    }

    /// What another module may put in the place of a call of `function`.
    pub(crate) fn offer(&mut self, function: &Global) -> Option<Rc<Expanded>> {
        self.body(function, Reach::Module).filter(|it| it.function.body.has_at_most(MAX_HOT_SIZE))
    }

    /// The definitions that code which relies on `global` needs after that of `global` itself.
    pub(crate) fn companions(&self, global: &Global) -> Vec<Statement> {
        match (self.walks.get(global), self.tables.get(global)) {
            (Some(Some(walk)), _) => vec![Statement::Function(walk.0.each.clone())],
            (_, Some(Some(table))) => table.definitions().collect(),
            _ => Vec::new(),
        }
    }

    fn rewrite(&mut self, function: &Function, mut site: Site) -> Expanded {
        let mut function = function.clone();
        self.visit(&mut function.body, &mut site, false);
        if self.module.globals.stable(&function.global).is_some()
            && !self.module.groups.has(&function.global)
            && let Some(scan) = recursion::as_scan(&function, self.locals)
        {
            function.body = scan;
            site.reliance.hide_calls_of(&function.global);
        }
        Expanded { function, reliance: site.reliance }
    }

    /// Says whether anything has changed.
    fn visit(&mut self, node: &mut Node, site: &mut Site, in_loop: bool) -> bool {
        let whole = self.walk(node, site).or_else(|| self.look_up(node, site));
        let mut has_changed = whole.map(|better| *node = better).is_some();
        for index in 0..node.operands.len() {
            let in_loop = in_loop || node.repeats(index);
            has_changed |= self.visit(&mut node.operands[index], site, in_loop);
        }
        let replacement = match &node.kind {
            Kind::Call(callee) if *callee != site.function => self.call(node, site, in_loop),
            Kind::Variable(global) if in_loop || site.is_eager => self.constant(global, site),
            _ => None,
        };
        has_changed |= replacement.map(|better| *node = better).is_some();
        if has_changed {
            simplify::step(node, self.locals);
        }
        has_changed
    }

    fn definition(&self, global: &Global) -> Option<&'p Statement> {
        let stable = self.module.globals.stable(global).filter(|it| !it.is_used_early)?;
        Some(&self.module.statements[stable.statement])
    }

    fn constant(&self, global: &Global, site: &mut Site) -> Option<Node> {
        let Statement::Variable(_, value) = self.definition(global)? else { return None };
        let text = value.as_literal()?;
        // A loop over a short dictionary can be unrolled.
        (text.len() <= MAX_CONSTANT_BYTES
            || (value.is_trivial() && word::split_pair(text).is_some()))
        .then(|| {
            site.reliance.globals.insert(global.clone());
            value.clone()
        })
    }

    fn look_up(&mut self, call: &mut Node, site: &mut Site) -> Option<Node> {
        let global = tables::searched_by(call)?.clone();
        let Statement::Variable(_, value) = self.definition(&global)? else { return None };
        let table = self
            .tables
            .entry(global.clone())
            .or_insert_with(|| Table::new(&global, value.as_literal()?));
        let mut found = table.as_ref()?.look_up(call)?;
        simplify::run(&mut found, self.locals);
        site.reliance.globals.insert(global);
        Some(found)
    }

    fn walk(&mut self, fold: &Node, site: &mut Site) -> Option<Node> {
        let global = walks::function_of(fold)?;
        let function = self.definition(&global)?.as_function()?;
        if !self.walks.contains_key(&global) {
            self.walks.insert(global.clone(), None);
            let Expanded { function, reliance } =
                self.rewrite(function, Site::eager(function, Reach::Program));
            let mut others =
                self.module.statements.iter().filter(|it| it.defines() != Some(&global));
            let starts_filled = |node: &Node| walks::starts_filled(node, &global);
            let starts_empty = others.all(|it| !it.code().any(&starts_filled));
            let walk = Walk::new(&function, starts_empty, self.locals);
            let walk = walk.map(|walk| Rc::new((walk, reliance)));
            self.walks.insert(global.clone(), walk);
        }
        let (walk, reliance) = &**self.walks.get(&global)?.as_ref()?;
        let start = walk.start(fold)?;
        site.reliance.add(reliance);
        site.reliance.hide_calls_of(&global);
        Some(start)
    }

    fn call(&mut self, call: &mut Node, site: &mut Site, in_loop: bool) -> Option<Node> {
        let Kind::Call(global) = call.kind.clone() else { return None };
        let reach = if in_loop { site.reach_of_loops } else { site.reach };
        let is_only_call =
            self.module.globals.stable(&global).is_some_and(|it| it.is_sealed && it.calls == 1);
        let limit = match () {
            _ if in_loop || (site.is_eager && is_only_call) => MAX_HOT_SIZE,
            _ if site.is_eager => MAX_SIZE,
            _ => return None,
        };
        let fits = |body: &Rc<Expanded>| {
            call.operands.len() <= body.function.slots.len()
                && body.function.body.has_at_most(limit)
                && !needs_own_frame(&body.function, &call.operands)
        };
        let Some(callee) = self.body(&global, reach).filter(fits) else {
            return self.with_foreign_shape(call, &global, reach, site);
        };
        if !site.spend(callee.function.body.size()) {
            return None;
        }
        site.reliance.add(&callee.reliance);
        site.reliance.hide_calls_of(&global);

        let Function { slots, mut body, .. } = callee.function.copy(self.locals);
        let mut inliner = Inliner { library: &self.module.library, locals: self.locals };
        inliner.run(&mut body, in_loop);
        if body.any(&|node| node.kind == Kind::DetachedEval) {
            let fallback = Node::call_on(global, &slots[..call.operands.len()]);
            body = Node::new(Kind::IfInert, [fallback, body]);
        }
        Some(inliner.bind(slots, call.take_operands(), body))
    }

    /// `call` with what the module of its function says of the result.
    fn with_foreign_shape(
        &mut self,
        call: &mut Node,
        global: &Global,
        reach: Reach,
        site: &mut Site,
    ) -> Option<Node> {
        let imported = self
            .module
            .imported
            .filter(|_| reach == Reach::Program && self.module.globals.is_foreign(global))?;
        let shape = imported(global)?.result?;
        site.reliance.globals.insert(global.clone());
        site.reliance.on_others = true;
        Some(Node::shaped(shape, call.take()))
    }

    /// What can take the place of a call of `global`.
    fn body(&mut self, global: &Global, reach: Reach) -> Option<Rc<Expanded>> {
        let key = (global.clone(), reach);
        if let Some(known) = self.bodies.get(&key) {
            return known.clone();
        }
        if self.depth == MAX_DEPTH {
            return None;
        }
        // A function that leads back to itself finds this.
        self.bodies.insert(key.clone(), None);
        self.depth += 1;
        let body = match self.module.globals.is_foreign(global) {
            true => self.foreign_body(global, reach),
            false => self.own_body(global, reach),
        };
        self.depth -= 1;
        self.bodies.entry(key).insert_entry(body.map(Rc::new)).get().clone()
    }

    fn foreign_body(&self, global: &Global, reach: Reach) -> Option<Expanded> {
        let summary = self.module.imported.filter(|_| reach == Reach::Program)?(global)?;
        let reliance = Reliance { on_others: true, ..Reliance::default() };
        Some(Expanded { function: summary.definition.clone()?, reliance })
    }

    fn own_body(&mut self, global: &Global, reach: Reach) -> Option<Expanded> {
        let function = self.definition(global)?.as_function()?;
        let is_hopeless = |node: &Node| match &node.kind {
            // Any other call may yet be inlined.
            Kind::Call(callee) => reach == Reach::Module && self.module.globals.is_foreign(callee),
            _ => cannot_move(node) || may_miss_backtrace(node),
        };
        if !function.body.has_at_most(MAX_HOT_SIZE) || function.body.any(&is_hopeless) {
            return None;
        }
        let mut expanded = self.rewrite(function, Site::eager(function, reach));
        let Function { slots, body, .. } = &mut expanded.function;
        body.rewrite(&mut |node| {
            if node.kind == Kind::IfInert {
                *node = node.operands[1].take();
            }
        });
        let call = Node::call_on(global.clone(), slots);
        let can_move = fail_by_call(body, &call) && frames::detach(body, slots, Some(global));
        can_move.then_some(expanded)
    }
}

/// Whether `callee` would get a frame even if it were inlined. A `let` around a variable of the makefile
/// is a call of a hidden function, and the variable is dearer there than in the function itself.
fn needs_own_frame(callee: &Function, arguments: &[Node]) -> bool {
    // A guard will put the word of a loop in the place of its element.
    let is_computed = |(_, argument): &(_, &Node)| argument.kind != Kind::Decode;
    let bindings = callee.slots.iter().copied().zip(arguments).filter(is_computed);
    callee.body.any(&|node| matches!(node.kind, Kind::VariableIn(_)))
        && simplify::bindings_left(bindings, &callee.body) > 0
}

/// Whether a backtrace through `node` could show that its function has been inlined. An `error` is dealt
/// with by [`fail_by_call`].
pub(crate) fn may_miss_backtrace(node: &Node) -> bool {
    match &node.kind {
        Kind::Call(_) | Kind::Apply | Kind::Lambda(_) | Kind::Require(_) => true,
        Kind::Library(routine) => routine.effect == Effect::CallsOut,
        Kind::Builtin(Builtin::Word | Builtin::Wordlist) => !node.is_pure_itself(),
        Kind::Builtin(Builtin::Call | Builtin::Foreach) => true,
        Kind::Assign(_, flavor) => *flavor == Flavor::Function,
        _ => false,
    }
}

/// Has `body` make `call`, which is that of its own function, wherever it is about to fail. Says whether
/// the body can then be inlined: nothing else in it fails, and nothing is done twice that way.
fn fail_by_call(body: &mut Node, call: &Node) -> bool {
    let mut fails = false;
    body.rewrite(&mut |node| {
        if matches!(node.kind, Kind::Fail | Kind::Builtin(Builtin::Error)) {
            *node = Node::leaf(Kind::Fail);
            fails = true;
        }
    });
    let can_repeat = |node: &Node| {
        node.own_effect() <= Effect::Reads
            || matches!(
                node.kind,
                Kind::Fail
                    | Kind::Declared(_)
                    | Kind::VariableIn(_)
                    | Kind::Builtin(Builtin::Variable)
            )
    };
    let can_inline = !body.any(&|node| may_miss_backtrace(node) || (fails && !can_repeat(node)));
    body.rewrite(&mut |node| {
        if node.kind == Kind::Fail {
            node.operands.push(call.clone());
        }
    });
    can_inline
}

impl Reliance {
    pub(crate) fn add(&mut self, other: &Reliance) {
        self.globals.extend(other.globals.iter().cloned());
        self.hides_calls |= other.hides_calls;
        self.on_others |= other.on_others;
    }

    pub(crate) fn hide_calls_of(&mut self, function: &Global) {
        self.globals.insert(function.clone());
        self.hides_calls = true;
    }
}

impl Site {
    /// The site of a function that is about to be inlined, or is as hot as one.
    fn eager(function: &Function, reach: Reach) -> Site {
        let (function, reliance) = (function.global.clone(), Reliance::default());
        Site {
            function,
            reliance,
            is_eager: true,
            reach,
            reach_of_loops: reach,
            budget: MAX_GROWTH,
        }
    }

    /// Takes `nodes` from the budget, and says whether there were so many.
    fn spend(&mut self, nodes: usize) -> bool {
        self.budget.checked_sub(nodes).map(|left| self.budget = left).is_some()
    }
}
