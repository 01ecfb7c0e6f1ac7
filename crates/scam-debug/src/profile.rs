//! Counting the calls of a program, and timing them.

use std::{
    cell::Cell,
    cmp::Reverse,
    ffi::OsString,
    path::Path,
    rc::Rc,
    time::{Duration, Instant},
};

use rustc_hash::FxHashMap;
use scam_driver::{Driver, Outcome, RunOptions};
use scam_engine::{Control, Inspector, Step};
use scam_report::Error;

use crate::{
    Function,
    debuggee::{Build, watch},
    functions::{FunctionId, TOP_LEVEL},
    stack::{Change, Stack},
};

/// A call below this depth is shown as a part of its caller in [`Profile::stacks`].
pub(crate) const MAX_STACK: usize = 128;

/// Where a program spent its time.
#[derive(Debug)]
#[non_exhaustive]
pub struct Profile {
    /// How the program ended. The figures are good either way.
    pub outcome: Result<Outcome, Error>,
    /// Everything that ran, with the greatest self time first.
    pub entries: Vec<ProfileEntry>,
    /// The same time, by the way that led to it.
    pub stacks: Vec<ProfileStack>,
}

/// The figures of one function. The `lambda`s in it count towards its times, but not its calls.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct ProfileEntry {
    /// The function, or `None` for all the code that is outside functions.
    pub function: Option<Function>,
    /// How often it was called: by name, as a value, or by itself.
    pub calls: u64,
    /// The time in its own code, with the macros, builtins and intrinsics that it uses.
    pub self_time: Duration,
    /// The time during which at least one call of it was under way.
    pub total_time: Duration,
}

/// One way of coming to a function.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct ProfileStack {
    /// Indexes into [`Profile::entries`], outermost first. Direct recursion appears once.
    pub entries: Vec<usize>,
    /// The self time of the last of them, when it was reached in this way.
    pub time: Duration,
}

/// Runs the program that starts from `path` on the engine, and measures it. It fails only if the
/// program cannot be started. Qualification tests are not run.
pub fn profile(
    driver: &Driver,
    path: &Path,
    arguments: &[OsString],
    options: &RunOptions,
) -> Result<Profile, Error> {
    let figures = Rc::new(Cell::default());
    let outcome = watch(driver, path, arguments, options, Build::Plain, |stack| {
        Box::new(Profiler::new(stack, figures.clone()))
    })?;
    let (entries, stacks) = figures.take();
    Ok(Profile { outcome, entries, stacks })
}

type Figures = (Vec<ProfileEntry>, Vec<ProfileStack>);

struct Profiler {
    stack: Stack,
    /// The tally of each function, by its id.
    tallies: Vec<Tally>,
    /// The tree of calls. The first is its root.
    nodes: Vec<Node>,
    children: FxHashMap<(usize, FunctionId), usize>,
    /// The function and the node of each frame.
    open: Vec<(FunctionId, usize)>,
    /// All time before this has been given to a function.
    clock: Instant,
    /// The results, which are filled in when the engine drops its hooks.
    figures: Rc<Cell<Figures>>,
}

#[derive(Clone, Default)]
struct Tally {
    entry: ProfileEntry,
    /// How many frames it has.
    active: usize,
    /// When the outermost of them last began.
    since: Option<Instant>,
}

struct Node {
    function: FunctionId,
    parent: Option<usize>,
    depth: usize,
    time: Duration,
}

impl scam_engine::Hooks for Profiler {
    fn call(&mut self, inspector: &mut Inspector<'_>) -> Control {
        if let Some(change) = self.stack.call(inspector) {
            let (function, is_lambda) = (self.stack.top().function, self.stack.top().is_lambda);
            if let Change::Call = change {
                self.charge();
                self.enter(function);
            }
            self.tallies[function].entry.calls += u64::from(!is_lambda);
        }
        Control::Continue
    }

    fn returned(&mut self, inspector: &mut Inspector<'_>, _: &[u8]) -> Control {
        if self.stack.is_returning(inspector) {
            self.stack.pop();
            self.charge();
            self.leave();
        }
        Control::Continue
    }

    fn step(&mut self, inspector: &mut Inspector<'_>, step: &Step<'_>) -> Control {
        self.stack.expanding(inspector, step.text);
        Control::Continue
    }

    fn exit(&mut self, _: &mut Inspector<'_>) {
        self.charge();
    }
}

impl Profiler {
    fn new(stack: Stack, figures: Rc<Cell<Figures>>) -> Profiler {
        let root = Node { function: TOP_LEVEL, parent: None, depth: 0, time: Duration::ZERO };
        let (tallies, children, open) = Default::default();
        let clock = Instant::now();
        let mut profiler =
            Profiler { stack, tallies, nodes: vec![root], children, open, clock, figures };
        profiler.enter(TOP_LEVEL);
        profiler
    }

    /// Gives the time since the last event to the innermost frame.
    fn charge(&mut self) {
        let before = std::mem::replace(&mut self.clock, Instant::now());
        if let Some(&(function, node)) = self.open.last() {
            self.tallies[function].entry.self_time += self.clock - before;
            self.nodes[node].time += self.clock - before;
        }
    }

    fn enter(&mut self, function: FunctionId) {
        let mut node = self.open.last().map_or(0, |&(_, node)| node);
        let (parent, depth) = (Some(node), self.nodes[node].depth + 1);
        if self.nodes[node].function != function && depth < MAX_STACK {
            node = *self.children.entry((node, function)).or_insert_with(|| {
                self.nodes.push(Node { function, parent, depth, time: Duration::ZERO });
                self.nodes.len() - 1
            });
        }
        self.open.push((function, node));

        self.tallies.resize(self.tallies.len().max(function + 1), Tally::default());
        let tally = &mut self.tallies[function];
        tally.active += 1;
        if tally.active == 1 {
            tally.since = Some(self.clock);
        }
    }

    fn leave(&mut self) {
        let Some((function, _)) = self.open.pop() else { return };
        let tally = &mut self.tallies[function];
        tally.active -= 1;
        if let (0, Some(since)) = (tally.active, tally.since) {
            tally.entry.total_time += self.clock - since;
        }
    }

    fn figures(&self) -> Figures {
        let mut order: Vec<FunctionId> =
            (0..self.tallies.len()).filter(|&it| self.tallies[it].since.is_some()).collect();
        order.sort_by_key(|&it| Reverse(self.tallies[it].entry.self_time));
        let ranks: FxHashMap<FunctionId, usize> = order.iter().copied().zip(0..).collect();

        let entry = |&id: &FunctionId| ProfileEntry {
            function: self.stack.functions.get(id).cloned(),
            ..self.tallies[id].entry.clone()
        };
        let stack = |node: &Node| {
            let path = std::iter::successors(Some(node), |it| Some(&self.nodes[it.parent?]));
            let mut entries: Vec<usize> = path.map(|it| ranks[&it.function]).collect();
            entries.reverse();
            ProfileStack { entries, time: node.time }
        };
        (order.iter().map(entry).collect(), self.nodes.iter().map(stack).collect())
    }
}

impl Drop for Profiler {
    /// Closes the frames that an error has left open, and hands over the figures.
    fn drop(&mut self) {
        while !self.open.is_empty() {
            self.leave();
        }
        self.figures.set(self.figures());
    }
}
