//! What text and JSON look like. The fixtures have one instance each, so no snapshot depends on the solver.

use insta::assert_snapshot;

use crate::support::{Done, Folder};

fn merged(arguments: &str) -> String {
    Folder::new().shell(&format!("relfind {arguments} 2>&1")).stdout
}

/// The JSON with the digits of these statistics removed.
fn without(done: Done, keys: &[&str]) -> String {
    let line = |line: &str| match keys.iter().any(|key| line.trim_start().starts_with(&format!("\"{key}\""))) {
        true => line.replace(|c: char| c.is_ascii_digit() || c == '.', "") + "\n",
        false => format!("{line}\n"),
    };
    done.stdout.lines().map(line).collect()
}

const TIMINGS: &[&str] = &["translate_ms", "solve_ms"];
const SIZES: &[&str] = &["translate_ms", "solve_ms", "primary_variables", "variables", "clauses"];

#[test]
fn static_instances_as_text() {
    assert_snapshot!(merged("find pets.als"));
}

#[test]
fn a_trace_as_text() {
    assert_snapshot!(merged("find lamp.als"));
}

#[test]
fn a_core_as_text() {
    assert_snapshot!(merged("check pets.als -c DogsAreTame --core"));
}

#[test]
fn a_hidden_counterexample_as_text() {
    assert_snapshot!(Folder::new().run("check guests.als").complains("overflow-hides-instance").stdout);
}

#[test]
fn a_listing_as_text() {
    assert_snapshot!(merged("list pets.als") + &merged("list machine.als") + &merged("list lamp.als --int-bits 32"));
}

#[test]
fn a_static_instance_as_json() {
    assert_snapshot!(without(Folder::new().run("find pets.als -c show --format json"), SIZES));
}

#[test]
fn a_trace_as_json() {
    let document = Folder::new().run("find lamp.als --format json").expect(0).json();
    let trace = &document["commands"][0]["instances"][0];
    let phases: Vec<_> =
        trace["states"].as_array().unwrap().iter().map(|it| &it["fields"]["Lamp.phase"][0][1]).collect();
    assert_eq!(phases, ["Boot$0", "Idle$0", "Lit$0"]);
    assert_eq!(trace["loop"], 1);
}

#[test]
fn an_overflow_warning_as_json() {
    let command = Folder::new().run("check guests.als --format json").json()["commands"][0].take();
    let warning = command["diagnostics"].as_array().unwrap().iter().find(|it| it["code"] == "overflow-hides-instance");
    let warning = warning.unwrap();
    assert_eq!((&warning["line"], &warning["column"], &warning["end_column"]), (&2.into(), &26.into(), &28.into()));
    assert_eq!((&warning["overflow"]["true_value"], &warning["overflow"]["bits_needed"]), (&"12".into(), &5.into()));
    assert_eq!(command["hidden_instance"]["states"][0]["sigs"]["Guest"][0], "Guest$0");
    let unaudited = Folder::new().run("check guests.als --format json --no-audit").json();
    assert!(unaudited["commands"][0]["hidden_instance"].is_null());
}

const GRAPHS: &str = "sig N { e: set N }
    run many { e = ~e } for exactly 3 N
    run few { no e } for 2
    check cyclic { no iden & ^e } for 4
    run none_such { some e and no N }";

#[test]
fn the_bytes_depend_on_neither_the_run_nor_the_jobs() {
    let folder = Folder::new();
    for format in ["text", "json", "dot", "svg", "xml"] {
        let output = |jobs| {
            without(folder.run_on(&format!("find - -n 4 --format {format} -j {jobs}"), GRAPHS).expect(1), TIMINGS)
        };
        assert_eq!(output(1), output(4), "{format}");
    }
}

#[test]
fn several_instances_are_numbered_and_counted() {
    let text = Folder::new().run_on("find - -c few -n all", GRAPHS).expect(0).stdout;
    assert!(text.contains("instance 3\n") && text.contains("3 instances; there are no others"), "{text}");
    let text = Folder::new().run_on("find - -c few -n 2", GRAPHS).expect(0).stdout;
    assert!(text.contains("2 instances; there may be more"), "{text}");
}

#[test]
fn control_characters_from_a_model_are_escaped() {
    let folder = Folder::new();
    folder.write("odd.als", "one sig A { s: one String } fact { A.s = \"\x1b[2J\u{202e}\" } check { some A.s } run {}");
    for call in ["find odd.als --core", "eval odd.als A.s", "find odd.als --format dot", "find odd.als --format svg"] {
        let done = folder.run(call).expect(0);
        assert!(done.stdout.contains("u{1b}[2J"), "{call}: {}", done.stdout);
        assert!(!(done.stdout + &done.stderr).contains(['\x1b', '\u{202e}']), "{call}");
    }
}
