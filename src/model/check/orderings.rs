//! Recognises the facts that put a total order on a sig.

use super::Builder;
use crate::model::{
    Expr, ExprKind, Fact, FieldId, Model, Multiplicity, OrderReading, Ordering, RelationBinary, SigId, SigKind,
};
use crate::source::FileId;

impl Builder {
    pub(super) fn find_orderings(&mut self, enum_orders: &[(SigId, FileId)]) {
        let model = &self.model;
        let mut orderings: Vec<Ordering> = Vec::new();
        for fact in model.facts.iter().filter(|fact| fact.owner.is_none_or(|(owner, _)| is_static_one(model, owner))) {
            let mut conjuncts = vec![&fact.body];
            while let Some(conjunct) = conjuncts.pop() {
                match &conjunct.kind {
                    ExprKind::And(inner) => conjuncts.extend(inner.iter().rev()),
                    ExprKind::TotalOrder(arguments, OrderReading::Stored) => {
                        orderings.extend(ordering(model, fact, arguments))
                    }
                    _ => {}
                }
            }
        }
        for ordering in &mut orderings {
            ordering.is_written_order = enum_orders.contains(&(ordering.sig, model[ordering.holder].span.file));
        }
        self.model.orderings = orderings;
    }
}

fn is_static_one(model: &Model, sig: SigId) -> bool {
    model[sig].multiplicity == Multiplicity::One && !model[sig].is_var
}

fn ordering(model: &Model, fact: &Fact, [elements, first, next]: &[Expr; 3]) -> Option<Ordering> {
    let ExprKind::Sig(sig) = elements.kind else { return None };
    let (first, next) = (held_field(model, fact, first)?, held_field(model, fact, next)?);
    let holder = model[first].owner;
    let is_declared = !model[sig].is_var && !matches!(model[sig].kind, SigKind::Builtin | SigKind::Machine(_));
    (is_declared && model[next].owner == holder).then_some(Ordering {
        sig,
        holder,
        first,
        next,
        is_written_order: false,
    })
}

/// The static field of `Holder.field`, or of `this.field` in the holder's own fact.
fn held_field(model: &Model, fact: &Fact, expr: &Expr) -> Option<FieldId> {
    let ExprKind::Binary(RelationBinary::Join, sides) = &expr.kind else { return None };
    let ExprKind::Field(field) = sides[1].kind else { return None };
    let owner = model[field].owner;
    let is_owner = match sides[0].kind {
        ExprKind::Sig(sig) => sig == owner,
        ExprKind::Var(var) => fact.owner == Some((owner, var)),
        _ => false,
    };
    (is_owner && is_static_one(model, owner) && !model[field].is_var).then_some(field)
}
