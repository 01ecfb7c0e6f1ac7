//! Better code for common calls of the library, when an argument is a constant or a known function.

use scam_ir::{Builtin, Expr, Fold, Local, SLOTS, runtime, word};

use crate::{
    Optimizer, counts, formats, frames,
    inline::{bind, inline},
    lets,
    unroll::{spelled_words, unroll},
};

/// What goes before each piece of a split, so that an empty one is still a word.
const PAD: &str = "_";
/// What a split puts in the place of each delimiter.
pub(crate) const BETWEEN_PIECES: &[u8] = b" _";

/// Whether calls of the library function `name` must not be inlined, so that the shape analysis or
/// this module can recognise them.
pub(crate) fn needs_the_call(name: &str) -> bool {
    let has_known_shape =
        matches!(name, "^core.urange" | "^core.indices" | "^core.uniq" | "^math.range");
    has_known_shape || name == "^core.split" || formats::EXPANDED.contains(&name)
}

/// Replaces `expr` by better code if it is a known idiom, and says whether it has done so. The
/// operands of `expr` are in normal form.
pub(crate) fn rewrite(expr: &mut Expr, optimizer: &mut Optimizer<'_>) -> bool {
    let replacement = match expr {
        Expr::Call(global, slots) if global.is_bundled() => {
            match (&**global.name(), &mut slots[..]) {
                ("^core.eq?", [a, b]) => equal(a, b).or_else(|| equal(b, a)),
                ("^core.sprintf", _) => formats::expand(slots, &mut optimizer.copier),
                ("^core.printf", _) => formats::expand(slots, &mut optimizer.copier)
                    .map(|text| Expr::builtin(Builtin::Info, [text])),
                ("^core.split", [delimiter, text]) => split(delimiter, text),
                ("^core.concat-vec", [vector, delimiter]) => join_items(vector, delimiter),
                ("^core.foldl", [f, initial, vector]) => fold(f, initial, vector, false, optimizer),
                ("^core.foldr", [f, initial, vector]) => fold(f, initial, vector, true, optimizer),
                ("^core.dict-get", [key, Expr::Variable(dictionary), default @ ..]) => {
                    optimizer.own.look_up(dictionary, key, default.first_mut())
                }
                ("^core.append", lists) if lists.len() < SLOTS => Some(Expr::builtin(
                    Builtin::Strip,
                    [Expr::spaced(lists.iter_mut().map(Expr::take))],
                )),
                ("^math.>", [a, b]) => counts::greater(a, b, true),
                ("^math.<", [a, b]) => counts::greater(b, a, true),
                ("^math.>=", [a, b]) => counts::greater(b, a, false),
                ("^math.<=", [a, b]) => counts::greater(a, b, false),
                ("^math.=", [a, b]) => counts::equal(a, b),
                ("^nth", [index, vector]) => take_padded_pieces(vector).then(|| {
                    Expr::promote(without_pad(Expr::builtin(
                        Builtin::Word,
                        [index.take(), vector.take()],
                    )))
                }),
                _ => None,
            }
        }
        Expr::Builtin(Builtin::Words, list) => return take_padded_pieces(&mut list[0]),
        Expr::Builtin(Builtin::Promote, _) => {
            let is_split = chosen_from(expr).is_some_and(take_padded_pieces);
            if is_split {
                unpad(expr);
            }
            return is_split;
        }
        Expr::Let(it) => {
            let mut is_fused = false;
            for (local, value) in &mut it.bindings {
                if padded_pieces(value).is_some() && is_only_indexed(*local, &mut it.body) {
                    take_padded_pieces(value);
                    it.body.rewrite(&mut |expr| {
                        if chosen_from(expr).is_some_and(|it| *it == Expr::Local(*local)) {
                            unpad(expr);
                        }
                    });
                    is_fused = true;
                }
            }
            if is_fused {
                lets::reduce(expr);
            }
            return is_fused;
        }
        _ => None,
    };
    replacement.map(|it| *expr = it).is_some()
}

/// Code for `eq?` of `value` and a literal that has no `|`. `findstring` finds `|VALUE|` in
/// `|CONSTANT|` only if the two are equal.
fn equal(value: &mut Expr, constant: &Expr) -> Option<Expr> {
    let text = constant.as_literal().filter(|it| !it.contains(&b'|'))?;
    let barred = |it| Expr::concat([Expr::literal("|"), it, Expr::literal("|")]);
    let (one, nil) = (Expr::literal("1"), Expr::nil());
    Some(match text {
        [] => Expr::branch(value.take(), nil, one),
        _ => {
            let operands = [barred(value.take()), barred(constant.clone())];
            Expr::branch(Expr::builtin(Builtin::Findstring, operands), one, nil)
        }
    })
}

/// Code for `split` with a literal delimiter. The text is encoded before it is split, so the
/// delimiter must be one that cannot match inside a code such as `!0`, or start at the end of one.
fn split(delimiter: &Expr, text: &mut Expr) -> Option<Expr> {
    let bytes = delimiter.as_literal().filter(|it| word::is_plain(it))?;
    if b"012345+".contains(bytes.first()?) || bytes.contains(&PAD.as_bytes()[0]) {
        return None;
    }
    let encoded = Expr::demote(Expr::concat([Expr::literal(PAD), text.take()]));
    let operands = [delimiter.clone(), Expr::literal(BETWEEN_PIECES), encoded];
    let pieces = Expr::builtin(Builtin::Subst, operands);
    Some(without_pad(patsubst(PAD, &format!("{PAD}!."), pieces)))
}

/// `concat-vec` of a vector that is spelled in the source, whose items then need no encoding.
fn join_items(vector: &Expr, delimiter: &Expr) -> Option<Expr> {
    delimiter.as_literal()?;
    let words = spelled_words(vector)?;
    // Only a vector in normal form has one delimiter between each two items.
    (Expr::spaced(words.iter().cloned()) == *vector).then_some(())?;
    let item = |word: Expr| match word {
        Expr::Builtin(Builtin::Demote, mut value) => value.pop(),
        // A literal that ends in `!` would make a code together with what follows it.
        _ => {
            word.as_literal().filter(|it| !it.ends_with(b"!")).map(word::promote).map(Expr::literal)
        }
    };
    let mut parts = Vec::new();
    for word in words {
        parts.extend([item(word)?, delimiter.clone()]);
    }
    parts.pop();
    Some(Expr::concat(parts))
}

fn patsubst(from: &str, to: &str, list: Expr) -> Expr {
    Expr::builtin(Builtin::Patsubst, [Expr::literal(from), Expr::literal(to), list])
}

fn without_pad(list: Expr) -> Expr {
    patsubst(&format!("{PAD}%"), "%", list)
}

/// If [`split`] made `vector`, the list of its pieces, each with [`PAD`] in front.
fn padded_pieces(vector: &mut Expr) -> Option<&mut Expr> {
    fn operand<'e>(expr: &'e mut Expr, from: &[u8], to: &[u8]) -> Option<&'e mut Expr> {
        let Expr::Builtin(Builtin::Patsubst, operands) = expr else { return None };
        let [pattern, replacement, list] = &mut operands[..] else { return None };
        (pattern.as_literal()? == from && replacement.as_literal()? == to).then_some(list)
    }
    let pieces = operand(operand(vector, b"_%", b"%")?, b"_", b"_!.")?;
    let Expr::Builtin(Builtin::Subst, operands) = &*pieces else { return None };
    let is_encoded = matches!(&operands[2], Expr::Builtin(Builtin::Demote, it)
        if matches!(&it[..], [Expr::Concat(parts)] if parts[0].as_literal().is_some_and(|it| it.starts_with(b"_"))));
    (is_encoded && operands[1].as_literal() == Some(BETWEEN_PIECES)).then_some(pieces)
}

/// Replaces `vector` by its [`padded_pieces`], and says whether it had any.
fn take_padded_pieces(vector: &mut Expr) -> bool {
    padded_pieces(vector).map(Expr::take).map(|pieces| *vector = pieces).is_some()
}

/// If `item` decodes one word of a vector, that vector.
fn chosen_from(item: &mut Expr) -> Option<&mut Expr> {
    let Expr::Builtin(Builtin::Promote, operand) = item else { return None };
    match operand.first_mut()? {
        Expr::Builtin(Builtin::Word | Builtin::Firstword | Builtin::Lastword, it) => it.last_mut(),
        _ => None,
    }
}

/// Adapts `item`, which decodes one word of a vector, to a list of padded pieces, by removing the
/// pad from the word first.
fn unpad(item: &mut Expr) {
    item.for_each_child_mut(|word| *word = without_pad(word.take()));
}

fn is_only_indexed(vector: Local, body: &mut Expr) -> bool {
    let (mut places, mut items) = (0, 0);
    body.rewrite(&mut |expr| {
        places += usize::from(*expr == Expr::Local(vector));
        items += usize::from(chosen_from(expr).is_some_and(|it| *it == Expr::Local(vector)));
    });
    places == items
}

fn fold(
    function: &mut Expr,
    initial: &mut Expr,
    vector: &mut Expr,
    from_right: bool,
    optimizer: &mut Optimizer<'_>,
) -> Option<Expr> {
    let (accumulator, word) = (optimizer.copier.fresh(), optimizer.copier.fresh());
    let mut arguments = vec![Expr::Local(accumulator), Expr::promote(Expr::Local(word))];
    arguments.rotate_left(usize::from(from_right));
    let body = match function {
        Expr::Lambda(it) if it.slots.len() >= 2 => {
            frames::detach(it, None).then_some(())?;
            bind(std::mem::take(&mut it.slots), arguments, it.body.take())
        }
        // The function value of `and` tells how many arguments it has from the name that it is
        // called by, so it cannot be called directly.
        Expr::Function(global) if global.name() != runtime::AND => {
            let mut call = Expr::apply(function.take(), arguments);
            inline(&mut call, optimizer);
            call
        }
        _ => return None,
    };
    // A `Fold` evaluates its list first, but the call evaluated its initial value first. If the
    // order could matter, the initial value is bound beforehand.
    let (mut initial, mut list, mut bindings) = (initial.take(), vector.take(), Vec::new());
    if !initial.is_pure() && !list.is_pure() {
        let local = optimizer.copier.fresh();
        bindings.push((local, std::mem::replace(&mut initial, Expr::Local(local))));
    }
    if from_right {
        list = Expr::call_runtime("^core.reverse", [list]);
    }
    let fold = Fold { accumulator, word, list, initial, body };
    let fold = (optimizer.own.walk(&fold))
        .or_else(|| unroll(&fold, &mut optimizer.copier))
        .unwrap_or_else(|| Expr::Fold(Box::new(fold)));
    Some(Expr::bind(bindings, fold, true))
}
