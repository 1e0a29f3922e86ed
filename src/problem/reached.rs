//! What a command's goal, the facts and the declarations mention, directly or through calls.

use std::collections::BTreeSet;

use crate::model::{Command, Expr, ExprKind, FieldValue, Model, NumberType, RelationBinary, Sort};
use crate::source::Span;

#[derive(Default)]
pub struct Reached<'m> {
    pub strings: BTreeSet<&'m str>,
    /// The `Int` literals, in the order of the text.
    pub literals: BTreeSet<(Span, i128)>,
    /// The right sides of `0 - n`.
    pub subtracted_from_zero: BTreeSet<Span>,
    pub is_temporal: bool,
}

impl<'m> Reached<'m> {
    pub fn from_command(model: &'m Model, command: &'m Command) -> Self {
        let mut open: Vec<&Expr> = model.facts.iter().map(|fact| &fact.body).chain([&command.formula]).collect();
        for field in &model.fields {
            match &field.value {
                FieldValue::Bounded(bound) => bound.for_each_relation(&mut |relation| open.push(relation)),
                FieldValue::Defined(value) => open.push(value),
            }
        }
        let is_temporal = model.sigs.iter().any(|sig| sig.is_var) || model.fields.iter().any(|field| field.is_var);
        let mut reached = Self { is_temporal, ..Self::default() };
        let mut is_called = vec![false; model.funcs.len()];
        while let Some(expr) = open.pop() {
            match &expr.kind {
                ExprKind::String(text) => drop(reached.strings.insert(text)),
                ExprKind::Literal(value) if expr.sort == Sort::Number(NumberType::Int) => {
                    reached.literals.insert((expr.span, *value));
                }
                ExprKind::Binary(RelationBinary::Difference, sides) => {
                    if let (ExprKind::Singleton(left), ExprKind::Singleton(right)) = (&sides[0].kind, &sides[1].kind)
                        && matches!(left.kind, ExprKind::Literal(0))
                    {
                        reached.subtracted_from_zero.insert(right.span);
                    }
                }
                ExprKind::Prime(_) | ExprKind::Temporal(..) | ExprKind::TemporalBinary(..) => {
                    reached.is_temporal = true
                }
                ExprKind::Call(func, _) if !std::mem::replace(&mut is_called[func.index()], true) => {
                    open.push(&model[*func].body);
                }
                _ => {}
            }
            expr.for_each_child(&mut |child| open.push(child));
        }
        reached
    }
}
