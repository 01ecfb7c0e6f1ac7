//! Tracing in a library, whose Make names are not those that the tracer of a program looks for.
//!
//! A library that calls `trace` carries the tracer. No other library does, as the tracer would be
//! most of the file: when `SCAM_TRACE` is set, the library asks `scam` for one.

use bstr::ByteSlice;
use scam_gen::quote;
use scam_ir::runtime;

use super::{Layout, Names, names::stem};
use crate::{Linker, launcher, write::Writer};

const TRACE: &str = "^trace-library";
const UNTRACE: &str = "^untrace-library";

const FROM_ENVIRONMENT: &str = "
# With scam on PATH, `SCAM_TRACE=NAME make` shows the calls of a function.
$(if $(value SCAM_TRACE),$(eval include $(shell scam --tracer $(lastword $(MAKEFILE_LIST)))))
";

/// The makefile that `scam --tracer` gives for the text of a library. The linker's own program
/// does not matter: only the runtime is taken from it.
pub fn tracer_for(mut linker: Linker<'_>, library: &[u8]) -> Vec<u8> {
    let names = library.lines().filter_map(|line| line.strip_prefix(b"unexport "));
    let unguarded = names
        .map(|it| it.strip_prefix(b"$(if ,,").and_then(|it| it.strip_suffix(b")")).unwrap_or(it));
    let exports: Vec<&[u8]> = unguarded.collect();
    // A library of an earlier release has the name of its export as it is.
    let stems = exports.iter().map(|name| name.to_str_lossy());
    let stems = stems.flat_map(|name| [stem(&name), format!("'{name}")]);
    let prefixes = stems.map(|stem| format!("{stem}.").into_bytes());
    let prefix = prefixes.filter(|it| library.contains_str(it)).max_by_key(Vec::len);

    let reached = linker.reach(&[TRACE]);
    let mut writer = Writer::new(&linker, &reached, linker.hashed_variables());
    let definitions = super::shared_definitions(&mut writer, &reached);
    quote::CHARACTERS.iter().for_each(|(_, definition)| writer.text(definition));
    writer.text(super::MISSING_ARGUMENTS);
    writer.text(definitions.concat());
    launcher::assign("^traced-prefix", &prefix.unwrap_or(b"'.".into()), &mut writer.out);
    launcher::assign("^traced-exports", &bstr::join(" ", exports), &mut writer.out);
    writer.text(format!(
        "$(if $(call {TRACE},$(^traced-prefix),$(^traced-exports),$(value SCAM_TRACE)),)\n"
    ));
    writer.out
}

pub(super) fn obey_environment(writer: &mut Writer<'_, '_>) {
    let linker = writer.linker;
    let parts = linker.own_parts().map(|(part, _)| part);
    let general: Vec<_> =
        parts.flat_map(|part| linker.items_for_tracer(part).map(move |it| (part, it))).collect();
    if !general.is_empty() {
        writer.text(
            "\n# For a trace, these make the calls that are inlined above.\nifdef SCAM_TRACE\n",
        );
        general.into_iter().for_each(|(part, item)| writer.whole(part, item));
        writer.text("endif\n");
    }
    writer.text(FROM_ENVIRONMENT);
}

/// The functions of the runtime that the library's own tracers need.
pub(super) fn roots(linker: &Linker<'_>) -> Vec<&'static str> {
    called(linker).map(|name| if name == runtime::UNTRACE { UNTRACE } else { TRACE }).collect()
}

/// Defines the library's own version of each tracer that it calls.
pub(super) fn define_tracers(writer: &mut Writer<'_, '_>, names: &Names<'_>, layout: &Layout<'_>) {
    for name in called(writer.linker) {
        let exports = bstr::join(" ", layout.exports.iter().map(|it| it.name.as_bytes()));
        let known = format!("{},{}", names.prefix, exports.as_bstr());
        let text = match name {
            runtime::UNTRACE => format!("$(call {UNTRACE},{known},$1,$2)"),
            runtime::TRACE => format!("$(call {TRACE},{known},$1)"),
            _ => format!("$(if $(call {TRACE},{known},$1),)"),
        };
        let name = [&names.prefix, name].concat();
        quote::function_definition(name.as_bytes(), text.as_bytes(), &mut writer.out);
    }
}

fn called(linker: &Linker<'_>) -> impl Iterator<Item = &'static str> + use<> {
    let globals = linker.own_parts().flat_map(|(_, part)| &part.code.globals);
    let reserved: Vec<_> =
        globals.map(|it| &it.name).filter(|it| runtime::is_reserved(it)).collect();
    runtime::TRACERS
        .map(|name| reserved.iter().any(|it| *it == name).then_some(name))
        .into_iter()
        .flatten()
}
