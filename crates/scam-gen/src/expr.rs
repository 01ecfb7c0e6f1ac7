//! Expressions, which become text for Make to expand.

use bstr::ByteSlice;
use scam_ir::{
    Assign, Builtin, Expr, Flavor, Global, Placeholder, SLOTS, Space, runtime,
    word::{self, is_whitespace},
};

use crate::{
    Gap, Kind,
    frame::slot,
    generator::Generator,
    quote::{self, Commas},
};

/// The longest text, in bytes, that is assigned by `eval`. Above this, quoting the text costs more
/// than passing the value to a function.
const MAX_QUOTED: usize = 600;

impl Generator<'_> {
    /// The text of `expr` where it stands alone.
    pub(crate) fn text(&mut self, expr: &Expr) -> Vec<u8> {
        let mut text = Vec::with_capacity(256);
        self.expr(expr, Commas::AreText, &mut text);
        text
    }

    pub(crate) fn expr(&mut self, expr: &Expr, commas: Commas, out: &mut Vec<u8>) {
        match expr {
            Expr::Literal(value) => self.literal(value, commas, false, out),
            Expr::Local(local) => self.placement.read(*local, out),
            Expr::Variable(global) | Expr::Declared(global) => self.reference("$(", global, out),
            Expr::Function(global) => self.reference("$(value ", global, out),
            Expr::Name(global) => {
                // A name with a quote in it was made by the optimiser, and no program can get hold
                // of it.
                self.describe(global).is_named = !global.name().contains('\'');
                self.mention(global, out);
            }
            Expr::Concat(parts) => parts.iter().for_each(|part| self.expr(part, commas, out)),
            Expr::Block(items) => {
                if let [effects @ .., last] = &items[..] {
                    self.for_effect(effects, commas, out);
                    self.expr(last, commas, out);
                }
            }
            Expr::Builtin(builtin, operands) => self.builtin(*builtin, operands, out),
            Expr::Call(global, slots)
                if global.space() != Space::Quoted && quote::is_make_function(global.name()) =>
            {
                self.apply(&Expr::Function(global.clone()), slots, out);
            }
            Expr::Call(global, slots) => self.call(global, slots, out),
            Expr::Apply(callee, slots) => self.apply(callee, slots, out),
            Expr::Lambda(it) => self.closure(it, false, commas, out),
            Expr::Let(it) => self.bind(it, &Generator::expr, commas, out),
            Expr::Fold(it) => self.fold(it, out),
            Expr::VariableIn(function, operands) => {
                if let [slots @ .., name] = &operands[..] {
                    self.variable_in(function.as_ref(), slots, name, out);
                }
            }
            Expr::Each(it) => {
                self.each(it, |this, body, out| this.expr(body, Commas::AreText, out), out)
            }
            Expr::Assign(it) => self.assign(it, out),
            Expr::Arguments(first) => self.arguments(usize::from(*first), out),
            Expr::Require(route) => {
                let index = self.route(route);
                self.code.late_routes.push(index);
                require(index, out);
            }
            Expr::Placeholder(Placeholder::File) => {
                self.code.needs_file = true;
                out.extend_from_slice(b"$(");
                Gap::Module.write(out);
                out.extend_from_slice(b".file)");
            }
            Expr::Placeholder(Placeholder::Namespace) => {
                // The prefix may be empty, so `$(if ,,...)` goes around it, to keep Make from
                // dropping a blank after it.
                let start = out.len();
                Gap::Namespace.write(out);
                quote::shield(start, out);
            }
            Expr::Loop(it) => self.trampoline(it, out),
            // Earlier passes leave none of these, and `Generator::round` takes every `Continue`.
            Expr::Placeholder(Placeholder::Line) | Expr::Continue(..) | Expr::Structure(..) => {}
        }
    }

    /// Writes code that evaluates `exprs` and expands to nothing.
    pub(crate) fn for_effect(&mut self, exprs: &[Expr], commas: Commas, out: &mut Vec<u8>) {
        for run in exprs.chunk_by(|a, b| a.is_void() == b.is_void()) {
            if run[0].is_void() {
                run.iter().for_each(|expr| self.expr(expr, commas, out));
            } else {
                out.extend_from_slice(b"$(if ");
                run.iter().for_each(|expr| self.expr(expr, Commas::Separate, out));
                out.extend_from_slice(b",)");
            }
        }
    }

    /// Writes a comma, and then `expr` as an argument.
    pub(crate) fn argument(&mut self, expr: &Expr, out: &mut Vec<u8>) {
        out.push(b',');
        self.operand(expr, Commas::Separate, out);
    }

    /// Writes an operand of `if`, `and` or `or` that Make trims before it expands, and protects any
    /// white space at its ends.
    pub(crate) fn condition(&mut self, expr: &Expr, out: &mut Vec<u8>) {
        let start = out.len();
        self.operand(expr, Commas::Separate, out);
        if [out[start..].first(), out[start..].last()]
            .into_iter()
            .flatten()
            .any(|&it| is_whitespace(it))
        {
            quote::shield(start, out);
        }
    }

    pub(crate) fn operand(&mut self, expr: &Expr, commas: Commas, out: &mut Vec<u8>) {
        match expr {
            Expr::Literal(value) => self.literal(value, commas, true, out),
            _ => self.expr(expr, commas, out),
        }
    }

    fn reference(&mut self, opening: &str, global: &Global, out: &mut Vec<u8>) {
        out.extend_from_slice(opening.as_bytes());
        self.mention(global, out);
        out.push(b')');
    }

    fn call_runtime(&mut self, name: &str, slots: &[Expr], out: &mut Vec<u8>) {
        out.extend_from_slice(b"$(call ");
        out.extend_from_slice(name.as_bytes());
        if self.item.uses.last().is_none_or(|last| last != name) {
            self.item.uses.push(name.into());
        }
        slots.iter().for_each(|it| self.argument(it, out));
        out.push(b')');
    }

    fn call(&mut self, global: &Global, slots: &[Expr], out: &mut Vec<u8>) {
        out.extend_from_slice(b"$(call ");
        self.callee(global, out);
        slots.iter().for_each(|it| self.argument(it, out));
        out.push(b')');
    }

    fn builtin(&mut self, builtin: Builtin, mut operands: &[Expr], out: &mut Vec<u8>) {
        match builtin {
            Builtin::Demote => return self.call_runtime(runtime::DEMOTE, operands, out),
            Builtin::Promote => return self.call_runtime(runtime::PROMOTE, operands, out),
            Builtin::Variable if let [name] = operands => return self.variable(name, out),
            Builtin::Patsubst if let Some(text) = self.substitution_reference(operands) => {
                return out.extend(text);
            }
            // When `call` invokes `if`, that only expands text in the current frame.
            Builtin::Call
                if !self.source.is_bundled
                    && operands.first().and_then(Expr::as_literal) != Some(b"if") =>
            {
                self.item.may_lack_arguments = true;
            }
            Builtin::If if operands.len() == 3 && operands[2].is_nil() => operands = &operands[..2],
            _ => {}
        }
        // Make treats any further commas as text in the last operand that a function can have.
        let is_full = match builtin {
            Builtin::And | Builtin::Or | Builtin::Call => false,
            Builtin::If => operands.len() == 3,
            _ => true,
        };
        out.extend_from_slice(b"$(");
        out.extend_from_slice(builtin.name().as_bytes());
        for (index, operand) in operands.iter().enumerate() {
            out.push(if index == 0 { b' ' } else { b',' });
            if matches!((builtin, index), (Builtin::And | Builtin::Or, _) | (Builtin::If, 0)) {
                self.condition(operand, out);
                continue;
            }
            let start = out.len();
            let is_last = is_full && index + 1 == operands.len();
            self.operand(operand, if is_last { Commas::AreText } else { Commas::Separate }, out);
            if index == 0 && out.get(start).is_some_and(|&it| is_whitespace(it)) {
                quote::shield(start, out);
            }
            if builtin == Builtin::Error {
                self.blame(start, out);
            }
        }
        out.push(b')');
    }

    /// `$(NAME:PATTERN=REPLACEMENT)` for a `patsubst` with these operands, if that can stand for it.
    /// It takes a third of the time, which counts in a loop, behind a guard and in the library. Elsewhere
    /// the code stays as its author wrote it.
    fn substitution_reference(&mut self, operands: &[Expr]) -> Option<Vec<u8>> {
        let [Expr::Literal(from), to, Expr::Local(list)] = operands else { return None };
        let is_simple = |text: &[u8]| {
            text.iter().all(|it| it.is_ascii_alphanumeric() || b"%._-+/!@".contains(it))
        };
        let is_unfit = |part: &Expr| match part {
            Expr::Literal(text) => !is_simple(text),
            _ => !matches!(part, Expr::Concat(_) | Expr::Local(_)),
        };
        let fits = from.contains(&b'%') && is_simple(from) && !to.any(&is_unfit);
        let is_hot = self.source.is_bundled || self.placement.loops > 0 || self.has_aside();
        let name = self.placement.variable_of(*list);
        let name = name.filter(|_| fits && is_hot && self.source.is_optimized)?;
        Some([b"$(", &name[..], b":", from, b"=", &self.text(to), b")"].concat())
    }

    /// Leaves a gap for the function's name in front of the error message that `out` has from
    /// `start` on. Make itself gives only the line from which the outermost call was made.
    fn blame(&mut self, start: usize, out: &mut Vec<u8>) {
        let Kind::Function(index) = self.item.kind else { return };
        let name = &self.code.globals[index].name;
        let says_so =
            out[start..].strip_prefix(name.as_bytes()).is_some_and(|it| it.starts_with(b":"));
        if !self.source.is_bundled && !says_so && !name.contains('#') {
            let mut gap = Vec::new();
            Gap::Culprit(index).write(&mut gap);
            out.splice(start..start, gap);
        }
    }

    /// Writes a literal. Bytes that a text file cannot hold are produced at run time, unless the
    /// source has such literals of its own: its author then expects neither a runtime nor a process
    /// for them.
    fn literal(&mut self, value: &[u8], commas: Commas, is_whole: bool, out: &mut Vec<u8>) {
        if value.iter().all(|&byte| quote::is_harmless(byte)) {
            return out.extend_from_slice(value);
        }
        if self.source.has_binary_literals || word::is_text(value) {
            return quote::literal(value, commas, is_whole, out);
        }
        let mut bytes = Vec::with_capacity(value.len());
        for chunk in ByteSlice::utf8_chunks(value) {
            bytes.extend(chunk.valid().bytes().map(|byte| (byte, word::is_control(byte))));
            bytes.extend(chunk.invalid().iter().map(|&byte| (byte, true)));
        }
        for run in bytes.chunk_by(|(_, a), (_, b)| a == b) {
            let bytes = run.iter().map(|&(byte, _)| byte);
            if run[0].1 {
                let escapes: String = bytes.map(|byte| format!("\\{byte:o}")).collect();
                self.call_runtime(runtime::BYTES, &[Expr::literal(escapes)], out);
            } else {
                quote::literal(&Vec::from_iter(bytes), commas, false, out);
            }
        }
    }

    /// Writes a call of a function value. The value is passed in a variable, since the callee would
    /// see it if it were an argument. The variable is assigned after the arguments unless they are
    /// pure, as they may call function values of their own.
    fn apply(&mut self, callee: &Expr, slots: &[Expr], out: &mut Vec<u8>) {
        self.item.may_lack_arguments = true;
        if let Expr::Lambda(lambda) = callee
            && self.source.is_optimized
            && slots.len() == lambda.slots.len()
            && !lambda.body.any(&|it| matches!(it, Expr::Arguments(_)))
        {
            return self.call_in_place(lambda, slots, out);
        }
        let early = slots.iter().all(Expr::is_pure);
        if early {
            self.store(&runtime::global(runtime::CALLEE), callee, out);
        }
        match slots.len() {
            0 | 1 => self.call_runtime(runtime::INVOKE, slots, out),
            count => self.call_runtime(&format!("{}/{count}", runtime::INVOKE), slots, out),
        }
        if !early {
            out.pop();
            self.store(&runtime::global(runtime::CALLEE), callee, out);
            out.push(b')');
        }
    }

    fn assign(&mut self, assign: &Assign, out: &mut Vec<u8>) {
        self.note_assignment(assign);
        if assign.flavor == Flavor::Data && assign.result.is_nil() {
            return self.store(&assign.global, &assign.value, out);
        }
        let setter =
            if assign.flavor == Flavor::Data { runtime::SET } else { runtime::SET_FUNCTION };
        out.extend_from_slice(b"$(call ");
        self.mention(&runtime::global(setter), out);
        out.push(b',');
        self.mention(&assign.global, out);
        match &assign.value {
            Expr::Lambda(it) => {
                out.push(b',');
                self.closure(it, assign.flavor == Flavor::Function, Commas::Separate, out);
            }
            value => self.argument(value, out),
        }
        if !assign.result.is_nil() {
            self.argument(&assign.result, out);
        }
        out.push(b')');
    }

    /// Writes an assignment to a simple variable. `eval` gets the code of the value, never the
    /// value itself.
    pub(crate) fn store(&mut self, global: &Global, value: &Expr, out: &mut Vec<u8>) {
        let was_in_eval = std::mem::replace(&mut self.placement.is_in_eval, true);
        let (name, text) = (self.name(global), self.text(value));
        self.placement.is_in_eval = was_in_eval;
        // Each `eval` inside another would double every `$` again.
        if text.len() <= MAX_QUOTED && !text.contains_str("$(eval ") {
            let mut line = Vec::with_capacity(text.len() + 32);
            quote::simple_assignment(&name, &text, &mut line);
            out.extend_from_slice(b"$(eval ");
            quote::code(&line, out);
        } else {
            out.extend_from_slice(b"$(call ");
            self.mention(&runtime::global(runtime::SET), out);
            out.push(b',');
            out.extend_from_slice(&name);
            out.push(b',');
            let start = out.len();
            out.extend_from_slice(&text);
            if has_bare_comma(&text) {
                quote::shield(start, out);
            }
        }
        out.push(b')');
    }

    fn arguments(&mut self, first: usize, out: &mut Vec<u8>) {
        self.item.may_lack_arguments = true;
        out.extend_from_slice(b"$(if ");
        (first..=SLOTS).for_each(|index| slot(index, out));
        out.extend_from_slice(
            format!(",$(foreach {},{first},", runtime::FIRST_ARGUMENT).as_bytes(),
        );
        self.reference("$(", &runtime::global(runtime::ARGUMENTS), out);
        out.extend_from_slice(b"))");
    }
}

/// Writes code that runs the module that a route leads to. The module's variable holds its code,
/// whose first line empties that variable, so the module runs only once.
pub(crate) fn require(route: usize, out: &mut Vec<u8>) {
    out.extend_from_slice(b"$(eval $(value ");
    Gap::Required(route).write(out);
    out.extend_from_slice(b"))");
}

fn has_bare_comma(text: &[u8]) -> bool {
    let mut depth = 0;
    text.iter().any(|&byte| {
        depth += i32::from(byte == b'(') - i32::from(byte == b')');
        depth == 0 && byte == b','
    })
}
