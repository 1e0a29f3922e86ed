//! Exit statuses, and which commands a call selects.

use crate::support::Folder;

fn status(model: &str, call: &str) -> i32 {
    Folder::new().run_on(&format!("{call} -"), &format!("sig A {{}}\n{model}")).status
}

#[test]
fn the_status_says_whether_commands_ended_as_expected() {
    for (model, expected) in [
        ("run { some A }", 0),
        ("run { some A and no A }", 1),
        ("run { some A and no A } expect 0", 0),
        ("run { some A } expect 0", 1),
        ("check { A in A + A }", 0),
        ("check { some A }", 1),
        ("check { some A } expect 1", 0),
        ("run { some B }", 2),
    ] {
        assert_eq!(status(model, "find"), expected, "{model}");
    }
}

#[test]
fn a_refusal_outranks_a_surprise_which_outranks_giving_up() {
    let folder = Folder::new();
    let hard = folder.read("hard.als") + "run none_such { no Pair }\nrun refused {} for 3 steps\n";
    let run = |commands: &str| folder.run_on(&format!("find - --timeout 1 --format json {commands}"), &hard);
    assert_eq!(run("-c factor -c none_such").expect(1).column("outcome"), ["unknown", "unsat"]);
    assert_eq!(run("-c none_such -c refused").expect(2).column("outcome"), ["unsat", "error"]);
}

#[test]
fn warnings_fail_a_call_only_when_denied() {
    let folder = Folder::new();
    for call in ["find", "check", "list"] {
        folder.run(&format!("{call} guests.als")).expect(0).complains("literal-out-of-range");
        folder.run(&format!("{call} guests.als --deny-warnings")).expect(1);
        folder.run(&format!("{call} pets.als --deny-warnings")).expect(0);
    }
}

#[test]
fn a_model_with_nothing_to_check_does_not_pass_in_silence() {
    Folder::new().run("check lamp.als").expect(0).complains("nothing-to-check");
    Folder::new().run("check lamp.als --deny-warnings").expect(1);
}

#[test]
fn bad_usage_is_refused_and_still_gives_json() {
    let folder = Folder::new();
    for flags in [
        "--int-bits 0",
        "--int-bits 65",
        "--timeout 0",
        "--timeout nan",
        "--jobs 0",
        "-n 0",
        "-n many",
        "--overflow clamp",
        "--solver-command ''",
        "--solver-command \"'open\"",
        "--solver splr --solver-command cadical",
        "-c 9",
    ] {
        let document = folder.run(&format!("find pets.als {flags} --format json")).expect(2).json();
        assert_eq!(document["diagnostics"][0]["severity"], "error", "{flags}");
    }
}

#[test]
fn a_model_that_cannot_be_loaded_still_gives_json() {
    let folder = Folder::new();
    for call in ["find broken.als", "list broken.als", "eval broken.als Node", "check absent.als", "find tmp"] {
        let document = folder.run(&format!("{call} --format json")).expect(2).complains("error").json();
        assert_eq!(document["diagnostics"][0]["severity"], "error", "{call}");
        assert!(document["model"].is_null());
    }
}

#[test]
fn commands_are_chosen_by_label_glob_or_index_and_keep_their_order() {
    let labels = |call: &str| Folder::new().run(&format!("{call} --format json")).expect(0).column("label");
    assert_eq!(labels("find pets.als"), ["show", "NoOneIsOwnFriend", "DogsAreTame"]);
    assert_eq!(labels("find pets.als -c 2 -c show -c 0"), ["show", "DogsAreTame"]);
    assert_eq!(labels("find pets.als -c '*Tame'"), ["DogsAreTame"]);
    assert_eq!(labels("find pets.als -c 3"), ["SomeoneIsTame"]);
    assert_eq!(labels("check pets.als"), ["NoOneIsOwnFriend", "DogsAreTame", "SomeoneIsTame"]);
    assert_eq!(labels("check pets.als -c '*Tame'"), ["DogsAreTame", "SomeoneIsTame"]);
}

#[test]
fn a_pattern_without_a_match_lists_the_commands() {
    Folder::new().run("find pets.als -c show -c shwo").expect(2).complains("`shwo`").complains("2  check DogsAreTame");
    Folder::new().run("check pets.als -c show").expect(2).complains("no check matches");
}

#[test]
fn the_flag_beats_the_files_mode_and_the_commands_bitwidth() {
    let model = "// relfind: overflow = exact\nrun {} for 5 Int";
    let command = |flags: &str| {
        Folder::new().run_on(&format!("find - --format json {flags}"), model).json()["commands"][0].take()
    };
    assert_eq!(command("")["overflow"], "exact");
    assert_eq!(command("--overflow wrap")["overflow"], "wrap");
    assert_eq!(command("--int-bits 9")["scope"]["int_bits"], 9);
    let text = Folder::new().run_on("find - --int-bits 9", model).stdout;
    assert!(text.contains("9-bit Int, as --int-bits overrides the command's 5"), "{text}");
}

#[test]
fn help_completions_and_the_manual_name_the_flags() {
    let folder = Folder::new();
    for call in ["find --help", "completions bash", "completions zsh", "completions fish", "man"] {
        let text = folder.run(call).expect(0).stdout.replace("\\-", "-");
        assert!(text.contains("int-bits") && text.contains("solver-command"), "{call}");
    }
}
