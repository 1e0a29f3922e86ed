//! Values of typed expressions.

use super::{Sketch, in_mode};
use crate::instance::evaluate_text;
use crate::model::Overflow::{self, Exact, Prevent, Wrap};

impl Sketch {
    fn show(&self, text: &str, position: usize, mode: Overflow) -> String {
        match evaluate_text(&self.model, &self.instance, text, position, &in_mode(mode)) {
            Ok(value) => value.to_string(),
            Err(error) => format!("error: {}", error.diagnostics[0].message),
        }
    }

    #[track_caller]
    fn assert_values(&self, mode: Overflow, cases: &[(&str, &str)]) {
        let shown = cases.iter().map(|&(text, expected)| (text, self.show(text, 0, mode), expected));
        let wrong: Vec<_> = shown.filter(|(_, actual, expected)| actual != expected).collect();
        assert!(wrong.is_empty(), "{wrong:#?}");
    }
}

fn chain(int_bits: u32) -> Sketch {
    let text = "open util/machine\nsig A { f: lone A, n: lone Int }\nrun { some w: A, r: A -> A | w in r.A }";
    Sketch::new(text, int_bits).state("A: A0 A1 A2; f: A0>A1 A1>A2; n: A0>7 A1>-3")
}

#[test]
fn atoms_and_witnesses_can_be_named() {
    chain(4).witness("w", "A1").witness("r", "").assert_values(
        Prevent,
        &[
            ("A$0.^f", "{A$1, A$2}"),
            ("w.f", "{A$2}"),
            ("f.$w -> w.n", "{A$0->-3}"),
            ("r = f - f", "true"),
            ("A.n + 0", "{-3, 0, 7}"),
            ("#f", "2"),
        ],
    );
}

#[test]
fn an_overflow_is_undefined_with_its_cause() {
    let sketch = chain(4);
    sketch.assert_values(
        Prevent,
        &[
            ("plus[A$0.n, 2]", "undefined (`plus[A$0.n, 2]` is 9, which needs 5 bits and the bitwidth is 4)"),
            (
                "(some A or mul[4, 4] = 0) and all a: A | mul[a.n, 3] < 5",
                "undefined (with a = A$0, `mul[a.n, 3]` is 21, which needs 6 bits and the bitwidth is 4)",
            ),
            ("all x: Int | plus[x, 1] > x", "true"),
        ],
    );
    sketch.assert_values(Wrap, &[("plus[A$0.n, 2]", "-7"), ("#Int", "0"), ("div[A$1.n, 0]", "1")]);
    sketch.assert_values(Exact, &[("plus[A$0.n, 2]", "9"), ("#univ", "19")]);
    assert!(sketch.show("rem[1, 0]", 0, Exact).starts_with("undefined (`rem[1, 0]` has no value"));
}

#[test]
fn wide_integers_are_not_enumerated() {
    chain(64).assert_values(
        Exact,
        &[
            ("#Int", "18446744073709551616"),
            ("#(univ - A.n)", "18446744073709551617"),
            ("#^(fun/next)", "170141183460469231722463931679029329920"),
            ("#(UInt64 -> Int -> Int)", "6277101735386680763835789423207666416102355444464034512896"),
            ("int[Int]", "-9223372036854775808"),
            ("A$0.*f", "{A$0, A$1, A$2}"),
            ("nexts[4] & prevs[A$0.n]", "{5, 6}"),
            ("max[A.n] + min[0..9]", "{0, 7}"),
            ("*f.*f = *f and ^(f + iden) = *f and no iden & ^(fun/next)", "true"),
            ("^(fun/next + ~(fun/next)) = Int -> Int", "true"),
            ("(iden ++ 1 -> 5)[1 + 2]", "{2, 5}"),
            ("n in A lone -> lone Int and not (n in A -> one Int) and not (n in A some -> Int)", "true"),
            ("{ x: Int | x in A.n and x > 0 }", "{7}"),
            ("#{ x: Int | x > 0 and x < 5000000000 }", "4999999999"),
            ("all x: Int | x in A.n implies x < 8", "true"),
            ("all x: Int | gte[x, 3] and lt[x, 900] implies mul[x, x] > 8", "true"),
            ("all x: univ | some x.f implies x in A", "true"),
            ("some x: Int | x = plus[A$0.n, 1000000] and rem[x, 2] = 1", "true"),
            ("all x: Int | mul[x, x] > 0", "false"),
            ("all x: Int | mul[x, x] >= 0", "error: this quantifies over too many values to decide"),
            ("{ x: Int | rem[x, 2] = 0 }", "error: this ranges over too many values to evaluate"),
            ("Int - 0", "error: this has too many tuples to list"),
        ],
    );
}

#[test]
fn positions_go_on_past_the_last_state() {
    let text = "sig A {}\nvar sig P in A {}";
    let trace = Sketch::new(text, 4).state("A: A0").state("A: A0").state("A: A0; P: A0").looping_to(1);
    let row =
        |text| (0..7).map(|position| &trace.show(text, position, Prevent) == "true").map(u8::from).collect::<Vec<_>>();
    assert_eq!(row("some P"), [0, 0, 1, 0, 1, 0, 1]);
    assert_eq!(row("some P'"), [0, 1, 0, 1, 0, 1, 0]);
    assert_eq!(row("before no P"), [0, 1, 1, 0, 1, 0, 1]);
    assert_eq!(row("no P and once some P"), [0, 0, 0, 1, 0, 1, 0]);
    assert_eq!(row("let p = (before before some P) | before p"), [0, 0, 0, 0, 0, 1, 0]);
    assert_eq!(row("(no P) since (not before some A)"), [1, 1, 0, 0, 0, 0, 0]);
    assert_eq!(trace.show("before some P", usize::MAX, Prevent), "true");
}

#[test]
fn an_instance_of_another_model_is_an_error() {
    let sketch = Sketch { model: Sketch::new("sig B {}", 4).model, ..chain(4) };
    assert_eq!(sketch.show("B", 0, Prevent), "error: the instance is not one of this model");
}
