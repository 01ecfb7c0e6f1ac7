//! What earlier releases stored must stay readable. The samples are in `test-data/formats`.

use crate::support::{Backend, Sandbox};

#[test]
fn memo_database_of_format_1() {
    for backend in Backend::all() {
        let sandbox = Sandbox::on(&backend);
        let database = sandbox.copy("test-data/formats/memo-1").read("db");
        assert_eq!(sandbox.program("main.scm", &[], &[]).success(), "done,\tat last\n");
        assert_eq!(sandbox.read("report.txt"), b"== 100% of $(it)! ==\ninput.txt: one line\n");
        assert_eq!(sandbox.read("db"), database);
    }
}

#[test]
fn object_of_format_1() {
    for backend in Backend::all() {
        let sandbox = Sandbox::on(&backend);
        sandbox.copy("test-data/formats/object-1");
        assert_eq!(
            sandbox.program("main.scm", &[], &[]).success().as_bytes(),
            sandbox.read("main.out")
        );
    }
}
