//! What the optimiser learns of a module's own globals: which are assigned once, which are small
//! enough to inline, and which are constant dictionaries.
//!
//! Only edition 3 is covered. In edition 1 any string can be the name of a global.

use rustc_hash::{FxHashMap, FxHashSet};
use scam_ir::{Builtin, Copier, Expr, Flavor, Fold, Global, Lambda, Name, Space, word};
use scam_shape::{Definition, Facts, Shape, library};

use crate::{
    as_function, fold, frames, inline,
    survey::{Mention, Purpose, Survey},
    walks::{self, Walk},
};

/// A dictionary with more keys than this would add too many lines to the output.
const MAX_KEYS: usize = 64;

#[derive(Default)]
pub(crate) struct Own {
    /// The globals that one top-level statement assigns, whose names are never values. A public
    /// function is not among them: in a library it is an export, which the makefile may replace.
    stable: FxHashMap<Global, Stable>,
    inlinable: FxHashMap<Global, Lambda>,
    tables: FxHashMap<Global, Table>,
    walks: FxHashMap<Global, Walk>,
    /// Whether the statement being optimised may use `inlinable`, `tables` and `walks`.
    pub(crate) is_in_use: bool,
    /// The functions that are worth inlining in the statement being optimised.
    to_inline: FxHashSet<Global>,
    pub(crate) has_inlined: bool,
}

struct Stable {
    statement: usize,
    is_used_early: bool,
    /// Whether another statement mentions the global.
    is_used: bool,
}

/// A constant dictionary. Each of its values can also be a variable, which is how Make looks things
/// up fastest.
struct Table {
    pairs: Vec<(Name, Vec<u8>)>,
    is_used: bool,
}

impl Own {
    pub(crate) fn new(
        statements: &[Expr],
        surveys: &[Survey],
        entry_points: Option<&FxHashSet<Global>>,
    ) -> Own {
        let Some(entry_points) = entry_points else { return Own::default() };
        let mut own = Own::default();
        let mut changed = FxHashSet::default();
        for (statement, expr) in statements.iter().enumerate() {
            if let Expr::Assign(it) = expr
                && it.global.space() == Space::Quoted
                && !(it.flavor == Flavor::Function && entry_points.contains(&it.global))
            {
                let stable = Stable { statement, is_used_early: false, is_used: false };
                changed.extend(own.stable.insert(it.global.clone(), stable).map(|_| &it.global));
            }
        }
        for (statement, survey) in surveys.iter().enumerate() {
            for Mention { global, purpose, .. } in &survey.mentions {
                let Some(stable) = own.stable.get_mut(global) else { continue };
                changed.extend((*purpose == Purpose::Change).then_some(global));
                stable.is_used = true;
                stable.is_used_early |= statement < stable.statement;
            }
        }
        own.stable.retain(|global, it| it.is_used && !changed.contains(global));
        own
    }

    /// Prepares to optimise `statement`, and says whether it defines a function that could be
    /// rewritten with what is known of the module so far. Such a function gets two versions, so a
    /// large one inlines only the calls that it repeats.
    pub(crate) fn begin(&mut self, statement: &Expr, survey: &Survey) -> bool {
        self.to_inline.clear();
        let mut is_changed = false;
        for Mention { global, purpose, is_repeated } in &survey.mentions {
            let is_hot = survey.is_hot || *is_repeated || *purpose == Purpose::FunctionValue;
            if is_hot && self.inlinable.contains_key(global) {
                self.to_inline.insert(global.clone());
            }
            is_changed |= self.tables.contains_key(global) || self.walks.contains_key(global);
        }
        as_function(statement).is_some() && (is_changed || !self.to_inline.is_empty())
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
        if !self.stable.contains_key(&assign.global) {
            return;
        }
        match (assign.flavor, &assign.value) {
            (Flavor::Data, value) => {
                let mut value = value.clone();
                fold::run(&mut value);
                let table = value.as_literal().and_then(Table::new);
                self.tables.extend(table.map(|it| (assign.global.clone(), it)));
            }
            (Flavor::Function, Expr::Lambda(lambda)) if is_inlinable(&assign.global, lambda) => {
                let mut lambda = Lambda::clone(lambda);
                if frames::detach(&mut lambda, Some(&assign.global)) {
                    self.inlinable.insert(assign.global.clone(), lambda);
                }
            }
            (Flavor::Function, Expr::Lambda(lambda)) => {
                let walk = Walk::new(&assign.global, lambda, copier);
                self.walks.extend(walk.map(|it| (assign.global.clone(), it)));
            }
            _ => {}
        }
    }

    pub(crate) fn inlinable(&self, function: &Global) -> Option<&Lambda> {
        self.inlinable.get(function).filter(|_| self.is_in_use && self.to_inline.contains(function))
    }

    /// Code for `dict-get` on a constant dictionary. On success, `key` and `default` are moved into
    /// it.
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
        let name = Expr::concat([Expr::Name(key_variable(dictionary, "")), key.take()]);
        let value = Expr::builtin(Builtin::Value, [name]);
        Some(match default {
            Some(default) => Expr::builtin(Builtin::Or, [value, default.take()]),
            None => value,
        })
    }

    /// Code that replaces `fold`, if the function that it folds with is a [`Walk`].
    pub(crate) fn walk(&mut self, fold: &Fold) -> Option<Expr> {
        let walk = self
            .walks
            .get_mut(walks::function_of(fold)?)
            .filter(|_| self.is_in_use)?
            .start(fold)?;
        self.has_inlined = true;
        Some(walk)
    }

    /// The definitions that must follow `statement`, because the code that has replaced uses of its
    /// global needs them: the function of a [`Walk`], or the variables of a [`Table`].
    pub(crate) fn companions_of(&self, statement: &Expr) -> Vec<Expr> {
        let Expr::Assign(assign) = statement else { return Vec::new() };
        if let Some(walk) = self.walks.get(&assign.global).filter(|it| it.is_used) {
            return vec![walk.definition.clone()];
        }
        let pairs = self.tables.get(&assign.global).filter(|it| it.is_used).map(|it| &it.pairs);
        let define = |(key, value): &(Name, Vec<u8>)| {
            Expr::assign(
                key_variable(&assign.global, key),
                Flavor::Data,
                Expr::literal(value),
                Expr::nil(),
            )
        };
        pairs.into_iter().flatten().map(define).collect()
    }

    /// The definitions that the shape analysis may count on, given the surveys of the statements in
    /// normal form.
    pub(crate) fn definitions(&self, surveys: &[Survey]) -> FxHashMap<Global, Definition> {
        let mentions = surveys.iter().flat_map(|it| &it.mentions);
        let values: FxHashSet<_> =
            mentions.filter(|it| it.purpose != Purpose::Call).map(|it| &it.global).collect();
        let define = |(global, stable): (&Global, &Stable)| {
            let Stable { statement, is_used_early, .. } = *stable;
            let is_sealed = !values.contains(global);
            (global.clone(), Definition { statement, is_sealed, is_used_early })
        };
        self.stable.iter().map(define).collect()
    }

    /// For each [`Table`] in use, the prefix of its variables and the shape of what a look-up gives.
    pub(crate) fn table_shapes(&self) -> Vec<(Global, Shape)> {
        let shape = |table: &Table| {
            table.pairs.iter().fold(Shape::NIL, |all, (_, value)| all & Shape::of_text(value))
        };
        let used = self.tables.iter().filter(|(_, table)| table.is_used);
        used.map(|(global, table)| (key_variable(global, ""), shape(table))).collect()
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

/// Whether `function`, whose definition is `lambda`, is worth inlining. Nothing in its body may fail
/// or call the program's code, or a backtrace would miss the function.
fn is_inlinable(function: &Global, lambda: &Lambda) -> bool {
    let is_unfit = |expr: &Expr| match expr {
        Expr::Call(global, _) => !library::is_leaf(global),
        Expr::Builtin(Builtin::Word | Builtin::Wordlist, _) => !expr.is_pure_node(),
        Expr::Builtin(Builtin::Error | Builtin::Call | Builtin::Foreach, _) => true,
        Expr::Builtin(Builtin::Variable, name) => !matches!(name[0], Expr::Concat(_)),
        Expr::Apply(..) | Expr::Declared(_) => true,
        Expr::Assign(it) => it.flavor == Flavor::Function,
        _ => inline::stays_home(expr, function),
    };
    lambda.body.has_at_most(inline::MAX_SIZE) && !lambda.body.any(&is_unfit)
}

/// The variable for one key of a constant dictionary. Its name holds a quote, which no symbol can,
/// so it cannot clash with a global of the program.
fn key_variable(dictionary: &Global, key: &str) -> Global {
    Global::new(dictionary.space(), Name::from_iter([dictionary.name(), "'", key]))
}
