//! The library's API, as another crate sees it.

use std::time::Duration;

use relfind::{Evaluated, Options, Overflow, Severity, Solver, Specification, Verdict};

fn fixture(name: &str) -> Specification {
    Specification::load(format!("{}/tests/cli/fixtures/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

#[test]
fn commands_are_listed_and_solved_on_several_threads() {
    let specification = fixture("pets.als");
    let listed: Vec<_> = specification.commands().map(|it| (it.index(), it.label(), it.is_check())).collect();
    assert_eq!(listed, [(0, "show", false), (1, "NoOneIsOwnFriend", true), (2, "DogsAreTame", true)]);
    let verdicts = std::thread::scope(|scope| {
        let spawn = |label| {
            let command = specification.command(label).unwrap();
            scope.spawn(move || command.solve(&Options::default().solver(Solver::Splr)))
        };
        ["NoOneIsOwnFriend", "DogsAreTame"].map(spawn).map(|thread| thread.join().unwrap())
    });
    let expected = [(Verdict::Found, true), (Verdict::NoneInScope, true)];
    assert_eq!(verdicts.map(|solution| (solution.verdict(), solution.is_as_expected())), expected);
}

#[test]
fn an_error_has_its_place() {
    let error = Specification::from_text("sig A {}\nfact { some B }").unwrap_err();
    let diagnostic = &error.diagnostics()[0];
    assert_eq!((diagnostic.severity(), diagnostic.place()), (Severity::Error, Some(("model.als", 2, 13))));
    assert!(error.to_string().contains("fact { some B }"));
}

#[test]
fn a_trace_is_read_state_by_state() {
    let specification = fixture("lamp.als");
    let solution = specification.command("blink").unwrap().solve(&Options::default());
    let trace = solution.instances().next().unwrap();
    assert_eq!((trace.state_count(), trace.loop_start()), (3, Some(1)));
    assert_eq!([0, 2, 3].map(|state| trace.atoms("On", state).map(<[_]>::len)), [Some(0), Some(1), None]);
    assert_eq!(trace.evaluate("some On'", 1).unwrap(), Evaluated::Formula(true));
    assert!(trace.evaluate("Off", 0).is_err());
    assert!(solution.to_json().contains("\"loop\": 1"));
}

#[test]
fn options_reach_the_search() {
    let specification = fixture("guests.als");
    let solve = |options| specification.command("Crowded").unwrap().solve(&options);
    let warns = |options| solve(options).diagnostics().iter().any(|it| it.code() == "overflow-hides-instance");
    assert!(warns(Options::default()) && !warns(Options::default().audit(false)));
    assert_eq!(solve(Options::default().overflow(Overflow::Exact).timeout(Duration::MAX)).verdict(), Verdict::Found);

    let specification = Specification::from_text("sig A {} run sizes {} for 4").unwrap();
    let solution = specification.command("sizes").unwrap().solve(&Options::default().all_instances());
    assert_eq!((solution.instances().len(), solution.is_exhausted()), (5, true));

    let impatient = Options::default().timeout(Duration::from_millis(50));
    assert_eq!(fixture("hard.als").command("factor").unwrap().solve(&impatient).verdict(), Verdict::GaveUp);
}
