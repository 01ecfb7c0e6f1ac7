//! Reading `.min` objects. `scam-cli` runs the sample; this shows that it is worth running.

use std::{collections::HashSet, mem::discriminant};

use bstr::ByteSlice;
use scam_expand::{Intrinsic, intrinsics};
use scam_ir::Expr;
use scam_store::object;
use scam_syntax::Edition;

const SAMPLE: &[u8] = include_bytes!("../../../../test-data/formats/object-1/sample.min");

#[test]
fn the_sample_holds_all_that_edition_1_can_produce() {
    let object = object::decode(SAMPLE).unwrap();
    let bindings = || object.interface.exports.iter().map(|export| &export.binding);
    let templates = bindings().filter_map(|binding| Some(&binding.template()?.body));
    let (mut kinds, mut builtins, mut placeholders) = (HashSet::new(), HashSet::new(), Vec::new());
    for root in object.unit.statements.iter().chain(templates) {
        root.walk(&mut |expr| {
            kinds.insert(discriminant(expr));
            match expr {
                Expr::Builtin(builtin, _) => _ = builtins.insert(builtin.name()),
                Expr::Placeholder(it) if !placeholders.contains(it) => placeholders.push(*it),
                _ => {}
            }
        });
    }

    // The others are `Loop` and `Continue`, which only the optimiser makes, and `Constructor`.
    assert_eq!((kinds.len(), placeholders.len()), (18, 3));
    assert_eq!(bindings().map(discriminant).collect::<HashSet<_>>().len(), 5);
    for (name, intrinsic) in intrinsics(Edition::One) {
        if let Intrinsic::Builtin(_) = intrinsic {
            assert!(builtins.contains(name.trim_start_matches('.')), "{name}");
        }
    }
    assert!(builtins.contains("demote") && builtins.contains("promote"));
}

#[test]
fn a_damaged_object_is_refused() {
    let header = SAMPLE.find_byte(b'\n').unwrap();
    for length in (9..SAMPLE.len()).step_by(7) {
        let error = object::decode(&SAMPLE[..length]).unwrap_err();
        assert!(error.contains("damaged"), "cut at {length}: {error}");
    }
    for index in (header..SAMPLE.len()).step_by(7) {
        let mut bytes = SAMPLE.to_vec();
        bytes[index] ^= 1;
        assert!(object::decode(&bytes).unwrap_err().contains("damaged"), "changed at {index}");
    }
}

#[test]
fn a_later_format_asks_for_a_newer_scam() {
    let error = object::decode(&SAMPLE.replacen("object 1\n", "object 99\n", 1)).unwrap_err();
    assert_eq!(error, "this object has format version 99, which needs a newer scam");
}
