//! The top-level statements of a module.

use scam_ir::{Expr, Flavor, Global, Unit};

use crate::{
    ir::{Function, Node},
    library::Library,
    lift::lift,
};

#[derive(Debug, Clone)]
pub(crate) enum Statement {
    Function(Function),
    /// The definition of a data variable, with its value.
    Variable(Global, Node),
    /// Anything else. Only its effects matter.
    Effect(Node),
}

impl Statement {
    pub(crate) fn all(unit: Unit, library: &Library<'_>) -> Vec<Statement> {
        let (mut statements, mut pending) = (Vec::new(), unit.statements);
        pending.reverse();
        while let Some(expr) = pending.pop() {
            match expr {
                Expr::Block(items) => pending.extend(items.into_iter().rev()),
                _ => statements.push(Statement::lift(expr, library)),
            }
        }
        statements
    }

    pub(crate) fn defines(&self) -> Option<&Global> {
        match self {
            Statement::Function(Function { global, .. }) | Statement::Variable(global, _) => {
                Some(global)
            }
            Statement::Effect(_) => None,
        }
    }

    pub(crate) fn as_function(&self) -> Option<&Function> {
        if let Statement::Function(function) = self { Some(function) } else { None }
    }

    /// The body of the function, the value of the variable, or the effect.
    pub(crate) fn code(&self) -> &Node {
        match self {
            Statement::Function(Function { body: code, .. })
            | Statement::Variable(_, code)
            | Statement::Effect(code) => code,
        }
    }

    pub(crate) fn code_mut(&mut self) -> &mut Node {
        match self {
            Statement::Function(Function { body: code, .. })
            | Statement::Variable(_, code)
            | Statement::Effect(code) => code,
        }
    }

    fn lift(expr: Expr, library: &Library<'_>) -> Statement {
        let assign = match expr {
            Expr::Assign(assign) if assign.result.is_nil() => *assign,
            _ => return Statement::Effect(lift(expr, library)),
        };
        match (assign.flavor, assign.value) {
            (Flavor::Data, value) => Statement::Variable(assign.global, lift(value, library)),
            (Flavor::Function, Expr::Lambda(lambda)) => Statement::Function(Function {
                global: assign.global,
                slots: lambda.slots,
                body: lift(lambda.body, library),
            }),
            (flavor, value) => Statement::Effect(lift(
                Expr::assign(assign.global, flavor, value, Expr::nil()),
                library,
            )),
        }
    }
}
