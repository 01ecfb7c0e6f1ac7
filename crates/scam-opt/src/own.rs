//! What a module shows of its own globals: which are assigned once, which are small enough to inline,
//! and which are constant dictionaries.
//!
//! Only edition 3 is covered. In edition 1 any string can be the name of a global.

use rustc_hash::{FxHashMap, FxHashSet};
use scam_ir::{Builtin, Copier, Expr, Flavor, Fold, Global, Lambda, Name, Space, word};
use scam_shape::{Definition, Facts, library};

use crate::{
    as_function, fold, heat, inline,
    walks::{self, Walk},
};

/// A dictionary with more keys than this would add too many lines to the output.
const MAX_KEYS: usize = 64;

#[derive(Default)]
pub(crate) struct Own {
    /// The globals that one top-level statement assigns, whose names are never values.
    stable: FxHashMap<Global, Stable>,
    inlinable: FxHashMap<Global, Lambda>,
    tables: FxHashMap<Global, Table>,
    walks: FxHashMap<Global, Walk>,
    /// Whether the statement being optimised may count on all this.
    pub(crate) is_in_use: bool,
    /// The functions that are worth inlining in that statement.
    to_inline: FxHashSet<Global>,
    pub(crate) has_inlined: bool,
    /// A literal holds Make text that reads arguments, and so can tell which function expands it.
    has_frame_text: bool,
}

struct Stable {
    statement: usize,
    is_entry_point: bool,
    is_used_early: bool,
    /// Another statement mentions it.
    is_used: bool,
}

/// A constant dictionary. Each of its values can also be a variable, which is how Make looks things
/// up fastest.
struct Table {
    pairs: Vec<(Name, Vec<u8>)>,
    is_used: bool,
}

impl Own {
    pub(crate) fn new(statements: &[Expr], entry_points: Option<&FxHashSet<Global>>) -> Own {
        let (mut own, Some(entry_points)) = (Own::default(), entry_points) else {
            return Own::default();
        };
        for (statement, expr) in statements.iter().enumerate() {
            if let Expr::Assign(it) = expr
                && it.global.space() == Space::Quoted
            {
                let is_entry_point = entry_points.contains(&it.global);
                let stable =
                    Stable { statement, is_entry_point, is_used_early: false, is_used: false };
                own.stable.entry(it.global.clone()).or_insert(stable);
            }
        }
        for (index, statement) in statements.iter().enumerate() {
            statement.walk(&mut |expr| own.note(expr, index, std::ptr::eq(expr, statement)));
        }
        own.stable.retain(|_, it| it.is_used);
        own
    }

    fn note(&mut self, expr: &Expr, statement: usize, is_whole: bool) {
        if let Expr::Literal(text) = expr {
            let reads_argument =
                |it: &[u8]| matches!(it, [b'0'..=b'9', ..] | [b'(' | b'{', b'0'..=b'9', ..]);
            self.has_frame_text |= text.split(|&it| it == b'$').skip(1).any(reads_argument);
        }
        let Some(global) = expr.global().filter(|it| it.space() == Space::Quoted) else { return };
        let Some(stable) = self.stable.get_mut(global) else { return };
        match expr {
            Expr::Assign(_) if is_whole && stable.statement == statement => {}
            Expr::Assign(_) | Expr::Name(_) | Expr::Declared(_) => _ = self.stable.remove(global),
            _ => {
                stable.is_used = true;
                stable.is_used_early |= statement < stable.statement;
            }
        }
    }

    /// Prepares for `statement`, and says whether it is a function that what is known so far could
    /// change. It would then have two versions, so a large one inlines only the calls that it repeats.
    pub(crate) fn begin(&mut self, statement: &Expr) -> bool {
        self.to_inline.clear();
        let knows_nothing =
            self.inlinable.is_empty() && self.tables.is_empty() && self.walks.is_empty();
        let Some((function, lambda)) = as_function(statement).filter(|_| !knows_nothing) else {
            return false;
        };
        let mut is_changed = false;
        let is_hot = heat::is_hot(function, lambda);
        heat::walk(&lambda.body, is_hot, &mut |expr, is_hot| {
            let Some(global) = expr.global().filter(|it| !it.is_bundled()) else { return };
            if self.inlinable.contains_key(global) && (is_hot || matches!(expr, Expr::Function(_)))
            {
                self.to_inline.insert(global.clone());
            }
            is_changed |= self.tables.contains_key(global) || self.walks.contains_key(global);
        });
        is_changed || !self.to_inline.is_empty()
    }

    /// Whether a use of `global` may be replaced by other code.
    fn knows(&self, global: &Global) -> bool {
        self.inlinable.contains_key(global)
            || self.tables.contains_key(global)
            || self.walks.contains_key(global)
    }

    /// Learns from a statement in normal form, for the sake of those after it.
    pub(crate) fn consider(&mut self, statement: &Expr, copier: &mut Copier) {
        let Expr::Assign(assign) = statement else { return };
        let Some(stable) = self.stable.get(&assign.global) else { return };
        match (assign.flavor, &assign.value) {
            (Flavor::Data, value) => {
                let mut value = value.clone();
                fold::run(&mut value);
                let table = value.as_literal().and_then(Table::new);
                self.tables.extend(table.map(|it| (assign.global.clone(), it)));
            }
            (Flavor::Function, Expr::Lambda(lambda))
                if !stable.is_entry_point && self.is_inlinable(&assign.global, lambda) =>
            {
                self.inlinable.insert(assign.global.clone(), Lambda::clone(lambda));
            }
            (Flavor::Function, Expr::Lambda(lambda))
                if !(self.has_frame_text && lambda.body.observes_frame()) =>
            {
                let walk = Walk::new(&assign.global, lambda, copier);
                self.walks.extend(walk.map(|it| (assign.global.clone(), it)));
            }
            _ => {}
        }
    }

    /// Nothing in it may fail or call the program, or a backtrace would miss it.
    fn is_inlinable(&self, function: &Global, lambda: &Lambda) -> bool {
        let is_unfit = |expr: &Expr| match expr {
            Expr::Call(global, _) => !library::is_leaf(global),
            Expr::Builtin(Builtin::Word | Builtin::Wordlist, _) => !expr.is_pure_node(),
            Expr::Builtin(Builtin::Error | Builtin::Call | Builtin::Foreach, _) => true,
            Expr::Builtin(Builtin::Variable | Builtin::Value, name) => {
                !matches!(name[0], Expr::Concat(_))
            }
            Expr::Apply(..) | Expr::Arguments(_) | Expr::Declared(_) => true,
            Expr::Assign(it) => it.flavor == Flavor::Function,
            _ => inline::stays_home(expr, function),
        };
        // A parameter that seems unused is there for the sake of some Make text.
        let is_used = |slot| lambda.body.any(&|it| *it == Expr::Local(slot));
        let may_be_seen = || self.has_frame_text || !lambda.slots.iter().copied().all(is_used);
        lambda.body.size() <= inline::MAX_SIZE
            && !lambda.body.any(&is_unfit)
            && !(lambda.body.observes_frame() && may_be_seen())
    }

    pub(crate) fn inlinable(&self, function: &Global) -> Option<&Lambda> {
        self.inlinable.get(function).filter(|_| self.is_in_use && self.to_inline.contains(function))
    }

    /// What `dict-get` gives for a constant dictionary. It takes the operands if it succeeds.
    pub(crate) fn look_up(
        &mut self,
        dictionary: &Global,
        key: &mut Expr,
        default: Option<&mut Expr>,
    ) -> Option<Expr> {
        let table = self.tables.get_mut(dictionary).filter(|_| self.is_in_use)?;
        let default = default.filter(|it| !it.is_nil());
        let has_nil = table.pairs.iter().any(|(_, value)| value.is_empty());
        if default.as_ref().is_some_and(|it| has_nil || !it.is_pure()) {
            return None;
        }
        table.is_used = true;
        let name = Expr::concat([Expr::Name(entry(dictionary, "")), key.take()]);
        let value = Expr::builtin(Builtin::Value, [name]);
        Some(match default {
            Some(default) => Expr::builtin(Builtin::Or, [value, default.take()]),
            None => value,
        })
    }

    /// What `fold` gives, if its function is a [`Walk`].
    pub(crate) fn walk(&mut self, fold: &Fold) -> Option<Expr> {
        let walk = self
            .walks
            .get_mut(walks::function_of(fold)?)
            .filter(|_| self.is_in_use)?
            .start(fold)?;
        self.has_inlined = true;
        Some(walk)
    }

    /// The statements that must follow `statement`, for the code that has replaced uses of it.
    pub(crate) fn companions_of(&self, statement: &Expr) -> Vec<Expr> {
        let Expr::Assign(assign) = statement else { return Vec::new() };
        if let Some(walk) = self.walks.get(&assign.global).filter(|it| it.is_used) {
            return vec![walk.definition.clone()];
        }
        let pairs = self.tables.get(&assign.global).filter(|it| it.is_used).map(|it| &it.pairs);
        let define = |(key, value): &(Name, Vec<u8>)| {
            Expr::assign(
                entry(&assign.global, key),
                Flavor::Data,
                Expr::literal(value),
                Expr::nil(),
            )
        };
        pairs.into_iter().flatten().map(define).collect()
    }

    /// What the analysis may count on, once `statements` are in normal form.
    pub(crate) fn definitions(&self, statements: &[&Expr]) -> FxHashMap<Global, Definition> {
        let mut values = FxHashSet::default();
        for statement in statements.iter().filter(|_| !self.stable.is_empty()) {
            statement.walk(&mut |expr| {
                if let Expr::Function(global) | Expr::Variable(global) = expr {
                    values.insert(global);
                }
            });
        }
        let define = |(global, stable): (&Global, &Stable)| {
            let Stable { statement, is_entry_point, is_used_early, .. } = *stable;
            let is_sealed = !is_entry_point && !values.contains(global);
            (global.clone(), Definition { statement, is_sealed, is_used_early })
        };
        self.stable.iter().map(define).collect()
    }

    /// See [`scam_ir::Optimized::assumptions`].
    pub(crate) fn assumptions(&self, facts: &Facts) -> Vec<(Global, bool)> {
        let assumed = self.stable.keys().filter(|it| facts.covers(it) || self.knows(it));
        let mut assumed: Vec<_> =
            assumed.map(|it| (it.clone(), facts.knows_callers_of(it))).collect();
        assumed.sort_unstable_by(|(a, _), (b, _)| a.name().cmp(b.name()));
        assumed
    }
}

impl Table {
    fn new(dictionary: &[u8]) -> Option<Table> {
        let mut pairs: Vec<(Name, Vec<u8>)> = Vec::new();
        for pair in word::words(dictionary) {
            let (key, value) = word::split_pair(pair)?;
            let is_simple =
                key.iter().all(|it| it.is_ascii_alphanumeric() || b"_.+-/".contains(it));
            let is_one_pair = pair.windows(2).filter(|it| it == b"!=").count() == 1;
            let key = str::from_utf8(&key).ok().filter(|it| pair.starts_with(it.as_bytes()))?;
            if !is_simple || key.is_empty() || !is_one_pair || pairs.len() == MAX_KEYS {
                return None;
            }
            if pairs.iter().all(|(other, _)| other != key) {
                pairs.push((key.into(), value));
            }
        }
        (!pairs.is_empty()).then_some(Table { pairs, is_used: false })
    }
}

/// The variable for one key. No symbol holds a quote, so it is no global of the program.
fn entry(dictionary: &Global, key: &str) -> Global {
    Global::new(dictionary.space(), Name::from_iter([dictionary.name(), "'", key]))
}
