//! Each kind of wrong instance fails its recheck, at the constraint that it breaks.

use super::{Sketch, in_mode};
use crate::instance::{EvalError, EvalOptions, Recheck, find_overflow, recheck};
use crate::limits::{Interrupt, Stop, Watch};
use crate::model::Overflow::{self, Prevent, Wrap};

impl Sketch {
    /// `ok`, `sampled`, or the text of what is violated.
    fn verdict(&self) -> &str {
        match recheck(&self.model, &self.model.commands[0], &self.instance, &EvalOptions::default()) {
            Ok(Recheck::Confirmed { is_sampled }) => ["ok", "sampled"][usize::from(is_sampled)],
            Ok(Recheck::Violated { span }) => self.model.sources.text(span),
            Err(error) => panic!("{error:?}"),
        }
    }

    fn overflow(&self, mode: Overflow) -> Option<String> {
        let (_, detail) =
            find_overflow(&self.model, &self.model.commands[0], &self.instance, &in_mode(mode)).unwrap()?;
        let values = (detail.true_value?, detail.wrapped_value?, detail.bits_needed?);
        Some(format!("{} {values:?} {:?}", detail.expression, detail.binding).replace('"', ""))
    }
}

#[test]
fn the_hierarchy_is_checked() {
    let text =
        "abstract sig A {}\nsig B extends A {}\nlone sig C extends A {}\nsig D {}\nsig S in B {}\nsig T = C + D {}";
    for (state, verdict) in [
        ("A: B0 C0; B: B0; C: C0; D: D0; S: B0; T: C0 D0", "ok"),
        ("A: A0", "A"),
        ("A: B0", "B"),
        ("B: B0", "B"),
        ("A: C0; B: C0; C: C0; T: C0", "B"),
        ("A: C0 C1; C: C0 C1; T: C0 C1", "C"),
        ("A: B0; B: B0; D: B0; T: B0", "D"),
        ("D: D0; S: D0; T: D0", "S"),
        ("D: D0", "T"),
    ] {
        assert_eq!(Sketch::new(text, 4).state(state).verdict(), verdict, "{state}");
    }
}

#[test]
fn fields_are_checked() {
    let text = "sig A { disj f, g: lone A, h: disj set Int, s: seq A }\nsig B {}";
    for (state, verdict) in [
        ("f: A0>A1; g: A1>A1; h: A0>7 A1>-8; s: A0>0>A0 A0>1>A0", "ok"),
        ("f: A0>A0 A0>A1", "f"),
        ("f: A0>B0", "f"),
        ("f: B0>A0", "f"),
        ("f: A0>A1; g: A0>A1", "g"),
        ("h: A0>1 A1>1", "h"),
        ("h: A0>8", "h"),
        ("s: A0>1>A0", "s"),
        ("s: A0>0>A0 A0>0>A1", "s"),
    ] {
        let sketch = Sketch::new(text, 4).state(&format!("A: A0 A1; B: B0; {state}"));
        assert!(sketch.verdict().starts_with(verdict), "{state}: {}", sketch.verdict());
    }
}

#[test]
fn traces_are_checked_in_every_state() {
    let text = "var sig A { var f: lone A } { f != this }\nvar sig B extends A {}\nsig C {}";
    for (second, verdict) in [
        ("A: A0; C: C0", "ok"),
        ("A: B0; C: C0", "B"),
        ("A: A0", "C"),
        ("A: A0; C: C0; f: A0>B0", "f: lone A"),
        ("A: A0; C: C0; f: A0>A0", "f != this"),
    ] {
        let trace = Sketch::new(text, 4).state("A: A0 B0; B: B0; C: C0; f: A0>B0").state(second).looping_to(0);
        assert!(trace.verdict().contains(verdict), "{second}: {}", trace.verdict());
    }
}

#[test]
fn an_enum_must_be_in_its_written_order() {
    let verdict = |first: &str, second: &str| {
        let sketch = Sketch::new("enum E { X, Y }", 4);
        let order = sketch.model.orderings[0].clone();
        let holder = sketch.model[order.holder].name.clone();
        let [start, next] = [order.first, order.next].map(|field| sketch.model[field].name.clone());
        let order = format!("{holder}: {holder}0; {start}: {holder}0>{first}; {next}: {holder}0>{first}>{second}");
        sketch.state(&format!("E: X0 Y0; X: X0; Y: Y0; {order}")).verdict().to_owned()
    };
    assert_eq!([verdict("X0", "Y0"), verdict("Y0", "X0")], ["ok", "E"]);
}

#[test]
fn a_check_needs_its_formula_to_count_as_false() {
    let verdict = |text: &str| Sketch::new(text, 4).state("").verdict().to_owned();
    assert_eq!(verdict("check { 1 > 2 }"), "ok");
    assert_eq!(verdict("check { 1 > 2 or 2 > 1 }"), "2 > 1");
    assert!(verdict("check { plus[7, 1] < 0 }").contains("plus[7, 1] < 0"));
}

#[test]
fn witnesses_must_witness() {
    let sketch = || {
        let text = "sig A {}\nsig S in A {}\npred has[s: set A] { some x: A | x in s }\nrun { has[S] and has[A - S] }";
        Sketch::new(text, 4).state("A: A0 A1; S: A0")
    };
    assert_eq!(sketch().verdict(), "ok");
    assert_eq!(sketch().witness("x", "A1").witness("x", "A0").verdict(), "ok");
    assert_eq!(sketch().witness("x", "A0").verdict(), "has[A - S]");
    assert_eq!(sketch().witness("x", "A0 A1").verdict(), "has[S]");
}

#[test]
fn a_large_existential_needs_a_hint_that_fits() {
    let sketch = || {
        let text = "sig A { n: one Int }\nrun { all a: A | some x: Int | mul[x, x] = a.n }";
        Sketch::new(text, 64).state("A: A0 A1; n: A0>1522756 A1>32239684")
    };
    assert_eq!(sketch().hint("x", "1234").hint("x", "-5678").verdict(), "ok");
    assert!(sketch().hint("x", "1234").hint("x", "5679").verdict().contains("mul[x, x]"));
}

#[test]
fn a_large_universal_is_sampled() {
    let verdict = |formula: &str| {
        let text = format!("sig A {{ n: one Int }}\nrun {{ {formula} }}");
        let state: Vec<_> = (0..20).map(|atom| format!("A{atom}")).collect();
        let numbers: Vec<_> = state.iter().map(|atom| format!("{atom}>90210")).collect();
        let sketch = Sketch::new(&text, 32).state(&format!("A: {}; n: {}", state.join(" "), numbers.join(" ")));
        if sketch.verdict().contains('|') { "violated".to_owned() } else { sketch.verdict().to_owned() }
    };
    assert_eq!(verdict("all x: Int | plus[x, 1] > x"), "sampled");
    assert_eq!(verdict("all x: Int | minus[x, 1] != A.n"), "violated");
    assert_eq!(verdict("all x: Int | x in A.n implies plus[x, 1] > x"), "ok");
    assert_eq!(verdict("all x: Int | some y: Int | div[y, 3] = div[x, 5]"), "sampled");
    assert_eq!(verdict("all s: set A | s.n in A.n"), "sampled");
    assert_eq!(verdict("all s: set A | s != A"), "violated");
    assert_eq!(verdict("all s: lone A | s != A"), "ok");
}

#[test]
fn witnesses_spare_the_search_through_many_variables() {
    let text = "sig A {}\nsig S in A {}\ncheck { (all a, b, c, d, e, f: A | a + b + c + d + e + f in A) and (all g: A | g not in S) }";
    let atoms: Vec<_> = (0..100).map(|atom| format!("A{atom}")).collect();
    let sketch = Sketch::new(text, 4).state(&format!("A: {}; S: A99", atoms.join(" ")));
    let sketch = ["a", "b", "c", "d", "e", "f"].into_iter().fold(sketch, |sketch, name| sketch.witness(name, "A0"));
    assert_eq!(sketch.witness("g", "A99").verdict(), "ok");
}

#[test]
fn calls_that_double_at_each_level_are_evaluated_once() {
    let level = |n: u32| format!("fun f{n}[s: set A]: set A {{ f{0}[s + s] & f{0}[s & s] }}\n", n - 1);
    let text = format!("sig A {{}}\nfun f0[s: set A]: set A {{ s }}\n{}", (1..=60).map(level).collect::<String>());
    assert_eq!(Sketch::new(&format!("{text}run {{ f60[A] = A }}"), 4).state("A: A0 A1").verdict(), "ok");
}

#[test]
fn an_interrupt_stops_the_recheck() {
    let sketch = Sketch::new("sig A {}\nrun { all a: A | a in A }", 4).state("A: A0");
    let interrupt = Interrupt::default();
    interrupt.raise();
    let options =
        EvalOptions { watch: Watch { deadline: None, interrupts: vec![interrupt] }, ..EvalOptions::default() };
    let result = recheck(&sketch.model, &sketch.model.commands[0], &sketch.instance, &options);
    assert_eq!(result, Err(EvalError::Stopped(Stop::Interrupted)));
}

#[test]
fn the_overflow_that_is_responsible_is_found() {
    let sketch = |formula: &str| {
        Sketch::new(&format!("sig A {{ n: one Int }}\nrun {{ {formula} }}"), 4).state("A: A0 A1; n: A0>2 A1>7")
    };
    let skipped = sketch("all x: Int | plus[x, 7] != x and (x in A.n implies mul[x, 2] < 5)");
    assert_eq!(skipped.overflow(Prevent).unwrap(), "mul[x, 2] (14, -2, 5) [(x, 7)]");
    let wrapped = sketch("minus[plus[7, 1], 1] = 7 and some a: A | (sum b: A | b.n) < a.n");
    assert_eq!(wrapped.overflow(Wrap).unwrap(), "(sum b: A | b.n) (9, -7, 5) [(a, A$0)]");
    assert_eq!(sketch("minus[plus[7, 1], 1] = 7").overflow(Wrap), None);
}
