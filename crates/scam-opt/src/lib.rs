//! The optimiser: rewrites the intermediate language so that Make has less to do.
//!
//! Each pass is small and has its own file. The first few bring a statement to a normal form. Then
//! shapes are followed from function to function, and the remaining passes use them.
//!
//! Tracing, `memoize` and `set` may replace any global of the program while it runs. So code that
//! counts on a global staying as it is comes with a version that does not, and the linker, which
//! sees the whole program, chooses between them.

mod captures;
mod comparisons;
mod counts;
mod discard;
mod encoding;
mod fold;
mod formats;
mod frames;
mod guards;
mod idioms;
mod inline;
mod joints;
mod lets;
mod own;
mod survey;
mod tail_calls;
mod unroll;
mod walks;
mod whole_lists;
mod words;

use rustc_hash::FxHashSet;
use scam_ir::{Copier, Expr, Global, Lambda, Name, Optimized, Unit, Versions};
use scam_shape::{Facts, Shapes};

pub use crate::inline::Inlinable;
use crate::{inline::Candidates, own::Own, survey::Survey, tail_calls::Groups};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Pass {
    Lets,
    Inline,
    Discard,
    Guards,
    Encoding,
    Fold,
    WholeLists,
    TailCalls,
    Words,
    Captures,
}

impl Pass {
    /// The order in which the passes run. Those before [`Pass::Guards`] make the normal form.
    pub const PIPELINE: &[Pass] = &[
        Pass::Lets,
        Pass::Inline,
        Pass::Discard,
        Pass::Guards,
        Pass::Encoding,
        Pass::Lets,
        Pass::Fold,
        Pass::WholeLists,
        Pass::TailCalls,
        Pass::Words,
        Pass::Captures,
    ];
}

/// Finds the body of a function of the bundled library that is worth inlining.
pub type Library<'a> = &'a dyn Fn(&Name) -> Option<&'a Lambda>;

/// What the optimiser may count on.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    /// The bundled library, unless the program may replace its functions.
    pub library: Option<Library<'a>>,
    /// Whether calls of the library that are not inlined must stay calls. The tracer of edition 1
    /// counts them.
    pub keeps_library_calls: bool,
    /// The globals that other code is expected to call. `None` means that nothing may be assumed of
    /// any of the module's globals.
    pub entry_points: Option<&'a FxHashSet<Global>>,
}

/// Runs `passes` on `unit`. Also gives the unit's functions that other modules may inline; only a
/// bundled module has any.
pub fn optimize(unit: Unit, passes: &[Pass], context: Context<'_>) -> (Optimized, Inlinable) {
    let mut statements = Vec::with_capacity(unit.statements.len());
    unit.statements.into_iter().for_each(|it| flatten(it, &mut statements));
    let (early, late) =
        passes.split_at(passes.iter().take_while(|&&it| it != Pass::Guards).count());
    let surveys: Vec<_> = statements.iter().map(Survey::of).collect();
    let mut optimizer = Optimizer {
        context,
        copier: Copier::new(unit.locals, usize::MAX),
        candidates: Candidates::new(&statements),
        own: Own::new(&statements, &surveys, context.entry_points),
        groups: Groups::default(),
    };
    let no_facts = Facts::default();
    let mut unaided = Shapes::new(&no_facts, context.library.is_some());

    // For each statement, the normal form that assumes nothing of the module's own globals, if that
    // differs from the fast one.
    let mut unassuming = Vec::with_capacity(statements.len());
    for (statement, survey) in statements.iter_mut().zip(&surveys) {
        let mut general = optimizer.own.begin(statement, survey).then(|| statement.clone());
        optimizer.own.is_in_use = general.is_some();
        optimizer.run(early, statement, survey, &mut unaided);
        optimizer.own.is_in_use = false;
        let hides_calls = std::mem::take(&mut optimizer.own.has_inlined);
        general.iter_mut().for_each(|it| optimizer.run(early, it, survey, &mut unaided));
        unassuming.push(general.filter(|it| it != statement).map(|it| (it, hides_calls)));
        optimizer.candidates.consider(statement);
        optimizer.own.consider(statement, &mut optimizer.copier);
    }

    // Under a tracer, the calls that were inlined are made after all, so the facts must hold for
    // those calls too.
    let with_calls = statements.iter().zip(&unassuming);
    let with_calls: Vec<_> =
        with_calls.map(|(fast, it)| it.as_ref().map_or(fast, |(it, _)| it)).collect();
    let surveys: Vec<_> = with_calls.iter().copied().map(Survey::of).collect();
    let calls = surveys.iter().map(|it| it.calls().collect()).collect();
    let (definitions, tables) = (optimizer.own.definitions(&surveys), optimizer.own.table_shapes());
    let facts = Facts::infer(&with_calls, calls, &definitions, tables);
    let mut aided = Shapes::new(&facts, context.library.is_some());
    if passes.contains(&Pass::TailCalls) {
        optimizer.groups = Groups::new(&statements);
    }
    let mut optimized = Optimized::default();
    for ((mut fast, unassuming), survey) in statements.into_iter().zip(unassuming).zip(&surveys) {
        let hides_calls = unassuming.as_ref().is_some_and(|(_, hides)| *hides);
        let mut general = unassuming.map(|(it, _)| it);
        let plain = tail_calls::plain_version(general.as_ref().unwrap_or(&fast), &fast);
        let other_survey = general.is_some().then(|| Survey::of(&fast));
        let fast_survey = other_survey.as_ref().unwrap_or(survey);
        let may_use_facts = as_function(&fast).is_some_and(|(name, _)| {
            facts.covers(name) || fast_survey.mentions.iter().any(|it| facts.covers(&it.global))
        });
        let uses_facts = may_use_facts && {
            aided.of(&fast);
            aided.take_use_of_facts()
        };
        if uses_facts && general.is_none() {
            general = Some(fast.clone());
        }
        optimizer.run(
            late,
            &mut fast,
            fast_survey,
            if uses_facts { &mut aided } else { &mut unaided },
        );
        aided.take_use_of_facts();
        general.iter_mut().for_each(|it| optimizer.run(late, it, survey, &mut unaided));
        let [general, plain] = [general, plain].map(|it| it.filter(|it| *it != fast));
        let mut companions = optimizer.own.companions_of(&fast);
        companions.iter_mut().for_each(|it| optimizer.run(late, it, &Survey::of(it), &mut unaided));
        let hides_calls = hides_calls && general.is_some();
        optimized.statements.push(Versions { fast, general, hides_calls, plain });
        optimized.statements.extend(companions.into_iter().map(Versions::from));
    }
    if optimized.statements.iter().any(|it| it.general.is_some()) {
        optimized.assumptions = optimizer.own.assumptions(&facts);
    }
    (optimized, optimizer.candidates.finish())
}

/// Whether optimised code may count on the library function of this Make name not being replaced.
/// Functions that are inlined are counted on too, but are not covered here.
pub fn counts_on(name: &str) -> bool {
    scam_shape::library::is_known(name)
        || matches!(name, "^core.foldl" | "^core.foldr")
        || formats::EXPANDED.contains(&name)
}

struct Optimizer<'a> {
    context: Context<'a>,
    copier: Copier,
    candidates: Candidates,
    own: Own,
    groups: Groups,
}

impl Optimizer<'_> {
    /// Runs `passes` on `statement`. `survey` describes the statement as it was before these
    /// passes.
    fn run(
        &mut self,
        passes: &[Pass],
        statement: &mut Expr,
        survey: &Survey,
        shapes: &mut Shapes<'_>,
    ) {
        let trusts_library = self.context.library.is_some();
        for pass in passes {
            match pass {
                Pass::Lets => lets::run(statement),
                Pass::Inline => inline::run(statement, self),
                Pass::Discard => discard::run(statement, survey),
                // Without the library, the build may be for a debugger, which would not find its
                // way in a second copy of the code.
                Pass::Guards if !trusts_library => {}
                Pass::Guards => guards::run(statement, survey, &mut self.copier, shapes),
                Pass::Encoding => encoding::run(statement, survey, shapes),
                Pass::Fold => fold::run(statement),
                Pass::WholeLists if !survey.has_loop => {}
                Pass::WholeLists => {
                    whole_lists::run(statement, &mut self.copier, shapes, trusts_library)
                }
                Pass::TailCalls => tail_calls::run(statement, &self.groups, shapes, trusts_library),
                Pass::Words => words::run(statement, survey, shapes),
                Pass::Captures if !survey.has_closure => {}
                Pass::Captures => captures::run(statement, shapes),
            }
        }
    }
}

fn flatten(statement: Expr, statements: &mut Vec<Expr>) {
    match statement {
        Expr::Block(items) => items.into_iter().for_each(|it| flatten(it, statements)),
        _ => statements.push(statement),
    }
}

/// The function that a top-level statement defines.
fn as_function(statement: &Expr) -> Option<(&Global, &Lambda)> {
    match statement {
        Expr::Assign(it) if it.flavor == scam_ir::Flavor::Function && it.result.is_nil() => {
            let Expr::Lambda(lambda) = &it.value else { return None };
            Some((&it.global, lambda))
        }
        _ => None,
    }
}

/// Whether evaluating `expr` again costs no more than keeping its value would.
fn is_trivial(expr: &Expr) -> bool {
    match expr {
        Expr::Local(_) | Expr::Name(_) => true,
        Expr::Literal(text) => text.len() <= 64,
        _ => false,
    }
}
