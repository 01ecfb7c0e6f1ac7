//! The builtins whose arguments are all expanded first.

use super::Machine;
use crate::code::{Builtin, Node};
use crate::error::{ErrorKind, Flow, fail, fatal};
use crate::text::pattern::{Filter, Pattern, Rewrite};
use crate::text::{lists, number, paths, search, words};
use crate::value::Value;
use crate::variables::Flavor;

impl Machine {
    #[inline(never)]
    pub(super) fn run_unary(&mut self, builtin: Builtin, argument: &Node) -> Flow {
        let argument = self.value(argument)?;
        self.unary(builtin, &argument)
    }

    #[inline(never)]
    pub(super) fn run_binary(&mut self, builtin: Builtin, [a, b]: &[Node; 2]) -> Flow {
        let (a, b) = (self.value(a)?, self.value(b)?);
        self.binary(builtin, &a, &b)
    }

    #[inline(never)]
    pub(super) fn run_ternary(&mut self, builtin: Builtin, [a, b, c]: &[Node; 3]) -> Flow {
        if builtin == Builtin::Subst
            && let Some(len @ 64..) = self.scope.fixed_len(a)
        {
            // Make code tests for equality with `subst`. A needle that cannot fit is not worth building.
            let (b, c) = (self.value(b)?, self.value(c)?);
            if c.len() < len {
                return self.out.end_with(c);
            }
            let a = self.value(a)?;
            return self.ternary(builtin, &a, &b, &c);
        }
        let (a, b, c) = (self.value(a)?, self.value(b)?, self.value(c)?);
        self.ternary(builtin, &a, &b, &c)
    }

    #[inline(never)]
    pub(super) fn run_builtin(&mut self, builtin: Builtin, arguments: &[Node]) -> Flow {
        let base = self.push_arguments(arguments)?;
        self.apply(builtin, base)
    }

    /// Applies any builtin to the arguments from `base` on, and pops them.
    pub(super) fn apply(&mut self, builtin: Builtin, base: usize) -> Flow {
        let count = self.scope.arguments.len() - base;
        if count < builtin.min_arguments() {
            let name = bstr::BStr::new(builtin.name());
            return fatal(format!(
                "insufficient number of arguments ({count}) to function '{name}'"
            ));
        }
        if builtin == Builtin::Call {
            let name = self.scope.arguments.remove(base);
            self.spend(count / 8)?;
            return self.call_named(&name, base);
        }
        let mut arguments = self.scope.arguments.split_off(base);
        arguments.truncate(builtin.max_arguments());
        if self.reports_events() {
            self.report_builtin(builtin, &arguments)?;
        }
        match &arguments[..] {
            [] => Ok(()),
            _ if builtin.is_lazy() => self.lazy(builtin, &arguments),
            [operation, text @ ..] if builtin == Builtin::File => {
                self.file(operation, text.first()).and_then(|contents| self.out.end_with(contents))
            }
            [a] => self.unary(builtin, a),
            [a, b] => self.binary(builtin, a, b),
            [a, b, c, ..] => self.ternary(builtin, a, b, c),
        }
    }

    #[inline(always)]
    fn unary(&mut self, builtin: Builtin, text: &Value) -> Flow {
        match builtin {
            Builtin::Firstword => {
                self.spend_seeking(text.len())?;
                return self.out.end_with(words::nth(text, 0));
            }
            Builtin::Lastword => {
                let word = words::last(text);
                self.spend_bytes(word.len() + text.len() / 256)?;
                return self.out.end_with(word);
            }
            _ => self.spend_bytes(text.len())?,
        }
        match builtin {
            Builtin::Words => self.out.end_with(Value::number(words::count_in(text))),
            Builtin::Strip => lists::strip(&mut self.out, text),
            Builtin::Value => self.find(text).map_or(Ok(()), |id| self.value_of(id)),
            _ => self.other_unary(builtin, text),
        }
    }

    #[inline(never)]
    fn other_unary(&mut self, builtin: Builtin, text: &Value) -> Flow {
        let out = &mut self.out;
        match builtin {
            Builtin::Sort => lists::sort(out, text),
            Builtin::Dir => lists::map(out, text, |name| Some(paths::dir(name))),
            Builtin::Notdir => lists::map(out, text, |name| Some(paths::notdir(name))),
            Builtin::Basename => lists::map(out, text, |name| Some(paths::basename(name))),
            Builtin::Suffix => lists::map(out, text, paths::suffix),
            Builtin::Flavor | Builtin::Origin => {
                let description = self.describe(builtin, text);
                self.out.push(description.as_bytes())
            }
            Builtin::Eval => self.read_text(text),
            Builtin::Info => self.console.print_line(text),
            Builtin::Warning => self.warn(text),
            Builtin::Error => fail(ErrorKind::Raised, &**text),
            Builtin::Shell => self.shell(text, true).and_then(|output| self.out.end_with(output)),
            Builtin::Wildcard => self.wildcard(text),
            Builtin::Realpath => self.realpath(text),
            Builtin::Abspath => self.abspath(text),
            _ => unreachable!("not a builtin of one argument"),
        }
    }

    #[inline(always)]
    fn binary(&mut self, builtin: Builtin, a: &Value, b: &Value) -> Flow {
        if builtin == Builtin::Word {
            self.spend_seeking(b.len())?;
            return self.out.end_with(words::nth(b, number::word_index(a)?));
        }
        self.spend_bytes(a.len() + b.len())?;
        match builtin {
            Builtin::Findstring if search::findstring(a, b) => self.out.end_with(a.clone()),
            Builtin::Findstring => Ok(()),
            Builtin::Filter | Builtin::FilterOut => {
                self.filter_by(a, b, builtin == Builtin::Filter)
            }
            Builtin::Addprefix => lists::surround(&mut self.out, a, b, &Value::EMPTY),
            Builtin::Addsuffix => lists::surround(&mut self.out, &Value::EMPTY, b, a),
            Builtin::Join => lists::join(&mut self.out, a, b),
            _ => unreachable!("not a builtin of two arguments"),
        }
    }

    #[inline(never)]
    fn filter_by(&mut self, patterns: &Value, list: &Value, keep: bool) -> Flow {
        if words::is_single(patterns) {
            return Filter::One(Pattern::new(patterns)).apply(&mut self.out, list, keep);
        }
        let filter = self.cache.filter(patterns)?;
        self.spend_bytes(list.len() * filter.cost())?;
        filter.apply(&mut self.out, list, keep)
    }

    #[inline]
    fn ternary(&mut self, builtin: Builtin, a: &Value, b: &Value, text: &Value) -> Flow {
        if builtin == Builtin::Wordlist {
            let (first, end) = number::word_range(a, b)?;
            self.spend_seeking(text.len())?;
            return self.out.end_with(words::range(text, first, end));
        }
        self.spend_bytes(text.len())?;
        match builtin {
            Builtin::Subst if a == text => self.out.end_with(b.clone()),
            Builtin::Subst if search::replace(&mut self.out, text, a, b)? => Ok(()),
            Builtin::Subst => self.out.end_with(text.clone()),
            Builtin::Patsubst => Rewrite::new(a, b).apply(&mut self.out, text),
            _ => unreachable!("not a builtin of three arguments"),
        }
    }

    /// `$(flavor)` and `$(origin)`.
    fn describe(&mut self, builtin: Builtin, name: &[u8]) -> &'static str {
        let binding = self.lookup_name(name);
        match binding.flavor {
            flavor if builtin == Builtin::Flavor || flavor == Flavor::Undefined => flavor.name(),
            _ => binding.origin.name(),
        }
    }
}
