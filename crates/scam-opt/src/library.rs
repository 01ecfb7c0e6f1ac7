//! What the optimiser knows of the bundled library: all of it comes from [summaries](Summary).

use rustc_hash::FxHashMap;
use scam_ir::{Attributes, Conduct, Effect, Global, Item, runtime};

use crate::{
    Context, Summaries, Summary,
    ir::{Function, Kind, Node, Routine},
};

pub(crate) struct Library<'a> {
    /// The summaries of other modules, unless the program may replace the library's functions.
    imported: Option<Summaries<'a>>,
    /// The summaries of the module itself, if it is a part of the library.
    own: FxHashMap<Global, Summary>,
    /// See [`Context::keeps_library_calls`].
    pub(crate) keeps_calls: bool,
}

impl<'a> Library<'a> {
    pub(crate) fn new(context: &Context<'a>) -> Library<'a> {
        let summary = |attributes: &Attributes| Summary {
            attributes: attributes.clone(),
            ..Summary::default()
        };
        let own = context.attributes.iter().map(|(global, it)| (global.clone(), summary(it)));
        Library {
            imported: context.summaries,
            own: own.collect(),
            keeps_calls: context.keeps_library_calls,
        }
    }

    /// Whether the library's functions are sure to be the real ones.
    pub(crate) fn is_trusted(&self) -> bool {
        self.imported.is_some()
    }

    /// The node for a call of any function by name.
    pub(crate) fn call(&self, global: Global, mut slots: Vec<Node>) -> Node {
        let Some(routine) = self.routine(&global) else {
            return Node::new(Kind::Call(global), slots);
        };
        let kind = match (routine.item, slots.len()) {
            (Some(Item::Equal), 2) => Kind::Equal,
            (Some(Item::Cons), 2) => Kind::Cons,
            (Some(Item::Conj), 2) => Kind::Conj,
            (Some(Item::Butlast), 1) => Kind::Butlast,
            (Some(Item::DictKey), 1) => Kind::PairKey,
            (Some(Item::DictValue), 1) => Kind::PairValue,
            (Some(Item::ConcatVec), 1 | 2) => {
                slots.resize_with(2, Node::nil);
                Kind::Join
            }
            (_, 1) if global.name() == runtime::PAIR_KEY => Kind::PairKey,
            (_, 1) if global.name() == runtime::PAIR_VALUE => Kind::PairValue,
            _ => Kind::Library(routine),
        };
        Node::new(kind, slots)
    }

    pub(crate) fn call_item(&self, item: Item, slots: impl Into<Vec<Node>>) -> Node {
        self.call(item.global(), slots.into())
    }

    /// The definition of a function of the library, if it is worth inlining.
    pub(crate) fn inlinable(&self, global: &Global) -> Option<&Function> {
        self.summary(global)?.definition.as_ref()
    }

    /// Offers a function of the module itself for inlining.
    pub(crate) fn offer(&mut self, function: Function) {
        let summary = self.own.entry(function.global.clone()).or_default();
        summary.definition = Some(function).filter(|_| !summary.attributes.is_opaque);
    }

    pub(crate) fn into_summaries(self) -> impl Iterator<Item = (Global, Summary)> + use<> {
        self.own.into_iter()
    }

    fn summary(&self, global: &Global) -> Option<&Summary> {
        let imported = self.imported.filter(|_| global.is_bundled())?;
        self.own.get(global).or_else(|| imported(global))
    }

    fn routine(&self, global: &Global) -> Option<Routine> {
        if runtime::is_codec(global) {
            let (global, effect) = (global.clone(), Effect::None);
            return Some(Routine { global, item: None, effect, gives: None });
        }
        let attributes = &self.summary(global)?.attributes;
        let effect = match attributes.conduct {
            // A tracer would miss a call that is dropped.
            Some(Conduct::Pure) if !self.keeps_calls => Effect::None,
            Some(_) => Effect::Acts,
            None => Effect::CallsOut,
        };
        let item = Item::of(global).filter(|_| !self.keeps_calls);
        Some(Routine { global: global.clone(), item, effect, gives: attributes.gives })
    }
}
