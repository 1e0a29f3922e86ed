//! Machine integers: the manual's table of operators against the checker, and the places where types must not mix.

use super::{accepted, error_codes};
use crate::model::{ExprKind, MachineType, NumberType, Sort, load_text};

const TYPES: [&str; 9] = ["Int", "Int8", "Int16", "Int32", "Int64", "UInt8", "UInt16", "UInt32", "UInt64"];

/// The manual's rows, each with its expressions and the cells for `a`, `b` and the result.
fn documented_rows() -> Vec<(String, [String; 3])> {
    let page = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/docs/machine-integers.md")).unwrap();
    let lines = page.lines().skip_while(|line| !line.starts_with("| Expression")).skip(2);
    let mut expressions = Vec::new();
    let mut rows = Vec::new();
    for line in lines.take_while(|line| line.starts_with('|')).map(|line| line.replace("\\|", "¦")) {
        let cells: Vec<_> = line.split('|').map(str::trim).collect();
        if !cells[1].is_empty() {
            expressions = cells[1].split('`').skip(1).step_by(2).map(|text| text.replace('¦', "|")).collect();
        }
        rows.extend(expressions.iter().map(|text| (text.clone(), [2, 3, 4].map(|cell| cells[cell].replace('`', "")))));
    }
    rows
}

/// What a row gives for these operands, if it covers them.
fn documented_result(expression: &str, [left, right, result]: &[String; 3], a: &str, b: &str) -> Option<String> {
    let fill = |cell: &str| match cell {
        "M" => a.to_owned(),
        "U" => format!("U{}", a.trim_start_matches('U')),
        "as named" => expression.replace("[a]", "").replace("uint", "UInt").replace("int", "Int"),
        _ => cell.to_owned(),
    };
    ((left == "Int") == (a == "Int") && (right.is_empty() || fill(right) == b)).then(|| fill(result))
}

fn sort_name(sort: Sort) -> String {
    match sort {
        Sort::Formula => "formula".to_owned(),
        Sort::Relation(_) => "relation".to_owned(),
        Sort::Number(NumberType::Int) => "Int".to_owned(),
        Sort::Number(NumberType::Machine(MachineType { signed, bits })) => {
            format!("{}Int{bits}", if signed { "" } else { "U" })
        }
    }
}

#[test]
fn the_manual_has_the_checkers_table() {
    let mut model = accepted("open util/machine open util/bits");
    let rows = documented_rows();
    assert!(rows.len() > 70);
    let mut expressions: Vec<_> = rows.iter().map(|(expression, _)| expression).collect();
    expressions.sort();
    expressions.dedup();
    for (expression, (a, b)) in expressions
        .iter()
        .flat_map(|&text| TYPES.iter().flat_map(|&a| TYPES.map(|b| (a, b))).map(move |pair| (text, pair)))
    {
        let variable =
            |name: &str, ty| (name.to_owned(), 1, vec![model.sig_ids().filter(|&sig| model[sig].name == ty).collect()]);
        let names = [variable("a", a), variable("b", b)];
        let mut own_rows = rows.iter().filter(|(text, _)| text == expression);
        let documented = own_rows.find_map(|(_, cells)| documented_result(expression, cells, a, b));
        match model.check_expression(expression, &names) {
            Ok((expr, _)) => assert_eq!(Some(sort_name(expr.sort)), documented, "{expression} on {a} and {b}"),
            Err(errors) => {
                assert_eq!(documented, None, "{expression} on {a} and {b}: {errors:?}");
                let is_named = |ty| errors[0].message.contains(&format!("`{ty}`"));
                assert!(
                    is_named(a) && (is_named(b) || !expression.contains(" b")),
                    "{expression} on {a} and {b}: {errors:?}"
                );
            }
        }
    }
}

#[test]
fn types_mix_nowhere() {
    let declarations = "open util/machine one sig A { u: one UInt8, s: one Int8, n: Int } pred p[x: UInt8] {}";
    for formula in [
        "some A.u + A.s",
        "some A.u - 1",
        "some u & s",
        "some u ++ n",
        "some u.1",
        "some u :> Int",
        "A.u in univ",
        "u in A -> one Int8",
        "A.u in (one Int)",
        "A.u = A",
        "some (no A => A.u else 0)",
        "p[A.s]",
        "p[1]",
        "lt[A.u, 1]",
        "disj[A.u, A.n]",
        "plus[A, A.u] = A.u",
        "let x = A.u | x = 3",
    ] {
        assert_eq!(error_codes(load_text(&format!("{declarations} run {{ {formula} }}"))).len(), 1, "{formula}");
    }
    for paragraph in ["fun f: Int { A.u }", "fun f: UInt8 { 1 }", "sig B in UInt8 {}", "run {} for 3 but 2 UInt8"] {
        assert_eq!(error_codes(load_text(&format!("{declarations} {paragraph}"))).len(), 1, "{paragraph}");
    }
    accepted(&format!(
        "{declarations} run {{ p[A.u + none] and no u.(uint8[1]) and u in A -> one UInt8 and A.u > none }}"
    ));
}

#[test]
fn intrinsics_overload_with_a_models_own_names() {
    accepted(
        "open util/machine open util/bits
         sig A { v: one UInt8, plus: A } sig B { v: one Int }
         fun bitAnd[a, b: A]: A { a & b }
         run { some a: A, b: B | a.v.plus[a.plus.v] = a.bitAnd[a].v and b.v.plus[1] = b.v.bitAnd[1] }",
    );
}

#[test]
fn intrinsics_need_their_module() {
    assert_eq!(error_codes(load_text("run { some UInt8 }")), ["unknown-name"]);
    assert_eq!(error_codes(load_text("open util/machine run { bitNot[1] = 1 }")), ["number-types"]);
    assert_eq!(accepted("").sigs.len(), 4);
}

#[test]
fn a_converted_literal_is_reduced_as_written() {
    let mut model = accepted("open util/machine");
    for (text, value) in
        [("uint8[256]", 0), ("int16[32768]", -32768), ("uint64[-1]", u64::MAX.into()), ("int8[uint8[200]]", -56)]
    {
        assert!(
            matches!(model.check_expression(text, &[]).unwrap().0.kind, ExprKind::Literal(found) if found == value),
            "{text}"
        );
    }
}
