//! `--solver` and `--solver-command`.

use crate::support::{Done, Folder, SOLVERS};

/// Neither command can be settled without a solver.
const MODEL: &str = "sig N { e: set N }
    run cycle { some e and no e & ~e and N in N.e } for 3
    check finite { some N and N in N.e implies some iden & ^e } for 3";

fn with_script(script: &str) -> Done {
    let folder = Folder::new();
    folder.write("solver.sh", script);
    folder.run_on("find - -c cycle --format json --solver-command 'sh solver.sh'", MODEL)
}

#[test]
fn the_built_in_solvers_agree() {
    for solver in SOLVERS {
        let done = Folder::new().run_on(&format!("find - --format json --solver {solver}"), MODEL);
        assert_eq!(done.expect(0).column("outcome"), ["sat", "unsat"]);
    }
    if !cfg!(feature = "cadical") {
        Folder::new().run_on("find - --solver cadical", MODEL).expect(2).complains("does not have CaDiCaL");
    }
}

#[test]
fn a_real_external_solver_gives_the_same_answers() {
    let folder = Folder::new();
    if folder.shell("command -v cadical").status != 0 {
        assert!(std::env::var_os("CI").is_none(), "CI must install cadical");
        return eprintln!("skipped: there is no `cadical` on the path");
    }
    let done = folder.run_on("find - --format json --solver-command 'cadical -q'", MODEL);
    assert_eq!(done.expect(0).column("outcome"), ["sat", "unsat"]);

    folder.write("m.als", MODEL);
    for (command, answer) in [("cycle", 10), ("finite", 20)] {
        folder.shell(&format!("relfind find m.als -c {command} --format cnf | cadical -q")).expect(answer);
    }
}

#[test]
fn a_solver_that_fails_gives_no_verdict() {
    for script in [
        "kill -s SEGV $$",
        "exit 1",
        "echo nonsense",
        "echo s UNKNOWN",
        "echo s SATISFIABLE; exit 10",
        // Every variable false, which is no model of these clauses.
        r#"awk '/^p cnf/ { print "s SATISFIABLE"; for (i = 1; i <= $3; i++) print "v", -i; print "v 0" }' "$1"; exit 10"#,
    ] {
        let command = with_script(script).expect(3).json()["commands"][0].take();
        assert_eq!(command["outcome"], "unknown", "{script}");
        assert!(command["diagnostics"][0]["message"].as_str().unwrap().contains("solver"), "{script}");
    }
}

#[test]
fn a_missing_solver_is_named() {
    let done =
        Folder::new().run_on("find - -c cycle --solver-command no-such-solver", MODEL).complains("no-such-solver");
    assert!([2, 3].contains(&done.status), "{done:?}");
}

#[test]
fn arguments_reach_the_solver_without_a_shell() {
    let folder = Folder::new();
    folder.write("solver.sh", r#"printf '%s\n' "$1" "$2" > seen; grep -c '^p cnf' "$3" >> seen"#);
    folder.run_on(r#"find - -c cycle --solver-command "sh solver.sh 'a b' \$HOME;*""#, MODEL).expect(3);
    assert_eq!(folder.read("seen"), "a b\n$HOME;*\n1\n");
}
