//! From the expander's [`Expr`] to the optimiser's [`Node`].
//!
//! ```text
//! (call ^core.eq? (promote %0) "a")  →  (Equal (Decode %0) "a")
//! ```
//!
//! Nothing is decided here. A `let` binds one local at a time, and a call of the library gets the
//! attributes of its function.

use scam_ir::{Builtin, Expr, Structure};

use crate::{
    ir::{Kind, Node},
    library::Library,
};

pub(crate) fn lift(expr: Expr, library: &Library<'_>) -> Node {
    let one = |expr| lift(expr, library);
    let all = |exprs: Vec<Expr>| exprs.into_iter().map(one).collect::<Vec<_>>();
    match expr {
        Expr::Literal(text) => Node::leaf(Kind::Literal(text)),
        Expr::Local(local) => Node::local(local),
        Expr::Variable(global) => Node::leaf(Kind::Variable(global)),
        Expr::Declared(global) => Node::leaf(Kind::Declared(global)),
        Expr::Function(global) => Node::leaf(Kind::Function(global)),
        Expr::Name(global) => Node::leaf(Kind::Name(global)),
        Expr::Arguments(first) => Node::leaf(Kind::Arguments(first)),
        Expr::Placeholder(placeholder) => Node::leaf(Kind::Placeholder(placeholder)),
        Expr::Require(route) => Node::leaf(Kind::Require(Box::new(route))),
        Expr::Concat(parts) => Node::new(Kind::Concat, all(parts)),
        Expr::Block(items) => Node::block(all(items)),
        Expr::Builtin(builtin, operands) => of_builtin(builtin, all(operands)),
        Expr::Structure(structure, operands) => of_structure(structure, all(operands)),
        Expr::Call(global, slots) => library.call(global, all(slots)),
        Expr::Apply(function, mut slots) => {
            slots.push(*function);
            Node::new(Kind::Apply, all(slots))
        }
        Expr::Lambda(lambda) => Node::new(Kind::Lambda(lambda.slots.into()), [one(lambda.body)]),
        Expr::Let(binding) => {
            let values = binding.bindings.into_iter().map(|(local, value)| (local, one(value)));
            Node::bind_all(values.collect(), one(binding.body), binding.keeps_frame)
        }
        Expr::Each(each) => {
            let kind = Kind::Each { word: each.word, visible_as: each.visible_as.map(Box::new) };
            Node::new(kind, [one(each.list), one(each.body)])
        }
        Expr::Assign(assign) => Node::new(
            Kind::Assign(assign.global, assign.flavor),
            [one(assign.value), one(assign.result)],
        ),
        Expr::Loop(_) | Expr::Continue(..) | Expr::Fold(_) | Expr::VariableIn(..) => {
            unreachable!("only the optimiser makes this, and a stored object is checked for it")
        }
    }
}

fn of_builtin(builtin: Builtin, mut operands: Vec<Node>) -> Node {
    let kind = match builtin {
        Builtin::If => {
            operands.resize_with(3, Node::nil);
            Kind::If
        }
        Builtin::And => Kind::And,
        Builtin::Or => Kind::Or,
        Builtin::Demote => Kind::Encode,
        Builtin::Promote => Kind::Decode,
        _ => Kind::Builtin(builtin),
    };
    Node::new(kind, operands)
}

fn of_structure(structure: Structure, mut operands: Vec<Node>) -> Node {
    let kind = match structure {
        Structure::Vector => Kind::Vector,
        Structure::Record(constructor) => Kind::Record(constructor),
        Structure::Pair => Kind::Pair,
        Structure::Tag => Kind::Tag,
        Structure::HasTag(constructor) => Kind::HasTag(constructor),
        Structure::Joined => {
            let value = &mut operands[1].operands[1];
            *value = Node::new(Kind::Marked, [value.take()]);
            Kind::JoinEach
        }
    };
    Node::new(kind, operands)
}
