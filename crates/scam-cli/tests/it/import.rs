//! The SCAM that `scam import` writes. Its options are tested in `test-data/cases/import.cases`.

mod round_trip;

use scam::import::{Error, Request, import};

use crate::support::Sandbox;

#[test]
fn typical_functions() {
    let sandbox = Sandbox::new();
    sandbox.copy("test-data/bench/import");
    sandbox.sh("scam import -f functions.mk -o a.scm && scam fmt --check a.scm && scam check --deny-warnings a.scm").success();
    insta::assert_snapshot!(String::from_utf8(sandbox.read("a.scm")).unwrap());
}

#[test]
fn the_api_imports_in_place() {
    let sandbox = Sandbox::new();
    sandbox.write("Makefile", "f = <$1>\ng ?= $1\nall: ; @echo '$(call f,x)'\n");
    let mut request = Request::new(sandbox.path("lib.scm"));
    request.invocation.directory = Some(sandbox.path(""));
    (request.record, request.in_place) = (true, true);

    let report = import(&request).unwrap();
    assert_eq!((&*report.translated[0].name, &*report.left[0].name), ("f", "g"));
    assert_eq!((report.tests, report.compared), (1, true));
    assert!(sandbox.read("Makefile").starts_with(b"include lib.mk\ng ?="));
    assert_eq!(sandbox.sh("make").success(), "<x>\n");
    assert!(matches!(import(&request), Err(Error::Refused(_))));
}
