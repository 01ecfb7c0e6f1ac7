//! `data`, `version` and `integer` beside a library of an earlier release, which defines many of
//! the same names and reads less.

use crate::support::{Backend, Sandbox};

#[test]
fn each_library_keeps_its_results_in_either_order() {
    const CALLS: &str = r#"
define TOML
a = {
  b = 07:32, c = "\x41",
}
endef
define ENV
A='x
y'
endef
$(info $(call released,a.b = 07:32:00,A='x',cc 1.2,4K))
$(info $(call current,$(TOML),$(ENV),cc (Acme 1.2) 3.4,4kB))
all: ; @:
"#;
    const OUTPUT: &str = "a!=b!1=07:32:00 é A!=x 1.2 1 4096 0x1000 4097 8192 2048 4096\n\
                          a!=b!1=07:32!0c!1=A é A!=x!2y 3.4 1 4096 0x1000 4097 8192 2048 4096\n";
    for backend in Backend::makes() {
        let sandbox = Sandbox::on(&backend);
        let source = sandbox.copy("test-data/formats/library-data").read("released.scm");
        let source = String::from_utf8(source).unwrap().replace("(released", "(current");
        sandbox.write("current.scm", source);
        sandbox.scam(&["--lib", "-o", "current.mk", "current.scm"]).success();
        for order in ["released.mk current.mk", "current.mk released.mk"] {
            sandbox.write("Makefile", format!("include {order}{CALLS}"));
            assert_eq!(sandbox.sh("make").success(), OUTPUT, "{order}");
        }
    }
}
