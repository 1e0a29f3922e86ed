//! `-o`, standard input and closed pipes.

use std::fs::{self, Permissions};
use std::io::Read;
use std::os::unix::fs::{PermissionsExt, symlink};

use crate::support::{Done, Folder};

#[test]
fn a_file_gets_what_standard_output_would() {
    let folder = Folder::new();
    let done = folder.run("find pets.als -o out.txt").expect(0).complains("3 commands: 3 as expected");
    assert_eq!(done.stdout, "");
    assert_eq!(folder.read("out.txt"), folder.run("find pets.als").stdout);
}

#[test]
fn a_new_file_follows_the_umask_and_an_old_one_keeps_its_mode() {
    let folder = Folder::new();
    folder.write("old", "");
    fs::set_permissions(folder.path("old"), Permissions::from_mode(0o604)).unwrap();
    folder.shell("umask 027; relfind find lamp.als -o new && relfind find lamp.als -o old").expect(0);
    assert_eq!((folder.mode("new"), folder.mode("old")), (0o640, 0o604));
}

#[test]
fn a_link_is_written_through() {
    let folder = Folder::new();
    symlink("tmp/target", folder.path("link")).unwrap();
    for _ in ["dangling", "existing"] {
        folder.run("find lamp.als -o link").expect(0);
        assert!(folder.path("link").is_symlink() && folder.read("tmp/target").contains("blink"));
    }
}

#[test]
fn devices_and_descriptors_are_written_in_place() {
    let folder = Folder::new();
    folder.run("find lamp.als -o /dev/null").expect(0);
    for path in ["-", "/dev/stdout", "/dev/fd/1"] {
        folder.shell(&format!("echo kept > log; relfind find lamp.als -o {path} >> log")).expect(0);
        assert!(folder.read("log").starts_with("kept\nok   run blink"), "{path}");
    }
}

#[test]
fn no_file_of_the_model_is_overwritten() {
    let folder = Folder::new();
    folder.write("main.txt", "open part\nrun {}");
    folder.write("part.als", "sig Part {}");
    symlink("main.txt", folder.path("link")).unwrap();
    for target in ["main.txt", "./tmp/../main.txt", "link", "part.als"] {
        let done = folder.run(&format!("find main.txt --format json -o {target}")).expect(2).complains("is a model");
        assert_eq!(done.json()["diagnostics"][0]["code"], "unwritable-file");
    }
    folder.shell("relfind find - -o part.als < part.als").expect(2);
    folder.run("find broken.als --format json -o broken.als").expect(2);
    assert_eq!(folder.read("main.txt") + &folder.read("part.als"), "open part\nrun {}sig Part {}");
    assert!(folder.read("broken.als").starts_with("sig Node"));
}

#[test]
fn a_path_that_cannot_be_written_is_refused_before_solving() {
    let folder = Folder::new();
    folder.write("locked", "kept");
    fs::set_permissions(folder.path("locked"), Permissions::from_mode(0o444)).unwrap();
    for target in ["absent/out", "tmp", "locked", "absent/", "''"] {
        folder.run(&format!("find hard.als -c factor --timeout 20 -o {target}")).expect(2).complains("error");
    }
    assert_eq!(folder.read("locked"), "kept");
}

#[test]
fn a_call_with_nothing_to_write_leaves_the_file_alone() {
    let folder = Folder::new();
    folder.write("out", "kept");
    let before = folder.names();
    folder.run("find broken.als -o out").expect(2);
    folder.run("find pets.als -c DogsAreTame --format svg -o out").expect(0).complains("nothing is written");
    folder.run("find machine.als --format xml -o out").expect(2);
    assert_eq!((folder.read("out"), folder.names()), ("kept".into(), before));
}

#[test]
fn a_model_on_standard_input_opens_modules_from_the_current_folder() {
    let folder = Folder::new();
    folder.write("part.als", "sig Part {}");
    assert_eq!(
        folder.run_on("find - --format json", "open part run { some Part }").expect(0).json()["file"],
        "<stdin>"
    );
}

#[test]
fn a_closed_pipe_ends_the_search_quietly() {
    let folder = Folder::new();
    folder.write("endless.als", "sig N { e: set N } run {} for exactly 7 N");
    let mut child = folder.spawn("find endless.als -n all");
    child.stdout.take().unwrap().read_exact(&mut [0; 300]).unwrap();
    assert_eq!(Done::of(child).expect(3).stderr, "");
}
