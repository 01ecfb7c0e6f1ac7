//! Writes out the steps of a fold over a short vector that is spelled in the source. Its items then
//! need no encoding, and its accumulator no variable.

use scam_ir::{Builtin, Copier, Expr, Fold, word};

use crate::lets;

/// More items than this would not all fit in the arguments of one hidden function.
const MAX_ITEMS: usize = 6;

/// The limit on the nodes of all the copies of the step together.
const MAX_SIZE: usize = 60;

pub(crate) fn unroll(fold: &Fold, copier: &mut Copier) -> Option<Expr> {
    let mut words = spelled_words(&fold.list)?;
    if words.len() > MAX_ITEMS || words.len() * fold.body.size() > MAX_SIZE {
        return None;
    }
    // Every item is evaluated before the first step.
    let mut items = Vec::new();
    for word in &mut words {
        if let Expr::Builtin(Builtin::Demote, value) = word {
            let local = copier.fresh();
            items.push((local, std::mem::replace(&mut value[0], Expr::Local(local))));
        }
    }
    let mut result = fold.initial.clone();
    for word in words {
        let so_far = copier.fresh();
        let (parameters, arguments) = ([fold.accumulator, fold.word], [Expr::Local(so_far), word]);
        let step = copier.instantiate(&fold.body, &parameters, &arguments, None).ok()?;
        result = Expr::bind(vec![(so_far, result)], step, true);
        lets::reduce(&mut result);
    }
    result = Expr::bind(items, result, true);
    lets::reduce(&mut result);
    Some(result)
}

/// The words of `vector`, if each of its parts is a literal, or one encoded item between spaces.
pub(crate) fn spelled_words(vector: &Expr) -> Option<Vec<Expr>> {
    let Expr::Concat(parts) = vector else { return None };
    let (mut words, mut follows_space) = (Vec::new(), true);
    for part in parts {
        match part {
            Expr::Literal(text) if follows_space || text.starts_with(b" ") => {
                words.extend(word::words(text).map(Expr::literal));
                follows_space = text.ends_with(b" ");
            }
            Expr::Builtin(Builtin::Demote, value) if follows_space && value.len() == 1 => {
                words.push(part.clone());
                follows_space = false;
            }
            _ => return None,
        }
    }
    Some(words)
}
