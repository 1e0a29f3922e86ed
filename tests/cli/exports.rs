//! DOT, SVG, HTML, XML and CNF.

use insta::assert_snapshot;

use crate::support::Folder;

/// The string in `markup.als`, as an atom.
const HOSTILE: &str = r#""</text></script><b a='1'>&amp; "]; \N é""#;

fn export(arguments: &str) -> String {
    Folder::new().run(&format!("find {arguments}")).expect(0).stdout
}

#[test]
fn dot() {
    assert_snapshot!(export("pets.als -c show --format dot"));
}

#[test]
fn xml() {
    let xml = export("pets.als -c show --format xml");
    assert_snapshot!(xml[xml.find("<instance").unwrap()..xml.find("<source").unwrap()]);
}

#[test]
fn xml_has_an_instance_element_for_each_state() {
    let xml = export("lamp.als --format xml");
    let document = roxmltree::Document::parse(&xml).unwrap();
    let states: Vec<_> = document.descendants().filter(|node| node.has_tag_name("instance")).collect();
    assert_eq!(states.len(), 3);
    let numbers =
        ["tracelength", "looplength", "backloop", "mintrace", "maxtrace"].map(|name| states[2].attribute(name));
    assert_eq!(numbers, ["3", "2", "1", "1", "5"].map(Some));
}

#[test]
fn xml_refuses_what_the_analyzer_cannot_read() {
    Folder::new().run("find machine.als --format xml").expect(2).complains("machine integers");
    Folder::new().run("find pets.als -c show --int-bits 32 --format xml").expect(2).complains("bitwidth of 32");
}

#[test]
fn pictures_show_every_state_of_every_instance() {
    assert_eq!(export("pets.als --format dot").matches("digraph").count(), 2);
    let svg = export("lamp.als --format svg");
    let document = roxmltree::Document::parse(&svg).unwrap();
    let texts: Vec<_> =
        document.descendants().filter(|node| node.has_tag_name("text")).filter_map(|it| it.text()).collect();
    let count = |text: &str| texts.iter().filter(|&&other| other == text).count();
    assert_eq!([count("Lamp$0"), count("watts: 7"), count("follows"), count("(in On)")], [3, 3, 9, 1]);
    assert_eq!(count("run blink: instance, state 2, then back to state 1"), 1);
}

#[test]
fn formats_of_one_instance_or_command_say_so() {
    let xml = Folder::new().run("find pets.als --format xml").expect(0).complains("only the first of `show`").stdout;
    assert_eq!(xml.matches("<instance").count(), 1);
    Folder::new().run("find pets.als --format cnf").expect(2).complains("--command");
    assert!(export("pets.als -c show --format cnf").contains("\np cnf "));
}

#[test]
fn a_string_stays_text_in_every_format() {
    let document = Folder::new().run("find markup.als --format json").json();
    assert_eq!(document["commands"][0]["instances"][0]["states"][0]["sigs"]["String"][0], HOSTILE);

    let xml = export("markup.als --format xml");
    let xml = roxmltree::Document::parse(&xml).unwrap();
    assert!(xml.descendants().any(|node| node.attribute("label") == Some(HOSTILE)));
    assert!(xml.descendants().any(|node| node.attribute("content") == Some(&Folder::new().read("markup.als"))));

    let svg = export("markup.als --format svg");
    let svg = roxmltree::Document::parse(&svg).unwrap();
    assert!(svg.descendants().any(|node| node.text() == Some(&format!("title: {HOSTILE}"))));

    let dot = export("markup.als --format dot");
    assert!(dot.contains(r#"title: \"</text></script><b a='1'>&amp;amp; \"]; \\N é\"" fillcolor"#), "{dot}");

    assert!(!export("markup.als --format html").contains("</script><b"));
}

#[test]
fn a_line_break_in_a_string_stays_inside_a_cnf_comment() {
    let model = r#"sig A { s: set String } run { some s and A.s in "x\n1 0" + "y" }"#;
    let cnf = Folder::new().run_on("find - --format cnf", model).expect(0).stdout;
    let is_clause = |line: &str| line.split_whitespace().all(|word| word.parse::<i32>().is_ok());
    assert!(cnf.lines().all(|line| line.starts_with(['c', 'p']) || is_clause(line)), "{cnf}");
}
