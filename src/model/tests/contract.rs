//! What the later layers may assume of a typed model.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::limits::recurse;
use crate::model::*;

const INT: Sort = Sort::Number(NumberType::Int);

pub fn assert_holds(model: &Model) {
    let names: FxHashSet<_> = model.sigs.iter().map(|sig| &sig.name).collect();
    assert_eq!(names.len(), model.sigs.len(), "sig names are unique");
    let mut walk = Walk::new(model, &[]);
    for field in &model.fields {
        assert!(!field.products.is_empty() && field.products.iter().all(|product| product.len() == field.arity));
        walk.in_view = [(field.this, Sort::Relation(1))].into_iter().collect();
        match &field.value {
            FieldValue::Bounded(bound) => assert_eq!(walk.bound(bound) + 1, field.arity),
            FieldValue::Defined(value) => assert_eq!(walk.relation(value) + 1, field.arity),
        }
    }
    for function in &model.funcs {
        walk.in_view.clear();
        walk.free = function.params.clone();
        assert!(!matches!(walk.sort(&function.body), Sort::Number(_)));
    }
    walk.free.clear();
    for fact in &model.facts {
        walk.in_view = fact.owner.iter().map(|&(_, this)| (this, Sort::Relation(1))).collect();
        walk.formula(&fact.body);
    }
    walk.in_view.clear();
    for command in model.commands.iter().chain(&model.implied_checks) {
        command.earlier_links.iter().chain([command]).for_each(|link| walk.formula(&link.formula));
    }
}

pub struct Walk<'a> {
    model: &'a Model,
    /// Relations of any arity that are bound outside.
    free: Vec<VarId>,
    in_view: FxHashMap<VarId, Sort>,
    ever_bound: FxHashSet<VarId>,
}

impl<'a> Walk<'a> {
    pub fn new(model: &'a Model, free: &[VarId]) -> Self {
        Self { model, free: free.to_vec(), in_view: FxHashMap::default(), ever_bound: FxHashSet::default() }
    }

    /// The expression's sort, once it is seen to follow from its operands.
    pub fn sort(&mut self, expr: &Expr) -> Sort {
        let derived = recurse(|| self.derive(expr));
        assert_eq!(expr.sort, derived, "the sort of `{}`", self.model.sources.text(expr.span));
        derived
    }

    fn formula(&mut self, expr: &Expr) {
        assert_eq!(self.sort(expr), Sort::Formula);
    }

    fn relation(&mut self, expr: &Expr) -> usize {
        assert!(matches!(self.sort(expr), Sort::Relation(1..)), "{expr:?} is a relation");
        expr.arity()
    }

    fn number(&mut self, expr: &Expr) -> Sort {
        assert!(matches!(self.sort(expr), Sort::Number(_)), "{expr:?} is a number");
        expr.sort
    }

    fn common_sort(&mut self, exprs: &[Expr]) -> Sort {
        exprs.iter().for_each(|expr| assert_eq!(self.sort(expr), exprs[0].sort));
        exprs[0].sort
    }

    fn common_arity(&mut self, exprs: &[Expr]) -> usize {
        assert!(matches!(self.common_sort(exprs), Sort::Relation(_)));
        exprs[0].arity()
    }

    fn bound(&mut self, bound: &Bound) -> usize {
        bound.for_each_relation(&mut |relation| assert!(self.relation(relation) > 0));
        assert!(
            bound.arity() == 1 || !matches!(bound, Bound::Plain(multiplicity, _) if *multiplicity != Multiplicity::Set)
        );
        bound.arity()
    }

    fn bind(&mut self, var: VarId, sort: Sort) {
        assert!(self.ever_bound.insert(var), "every binder has its own variable");
        self.in_view.insert(var, sort);
    }

    fn under(&mut self, decls: &[Decl], body: &Expr) -> Sort {
        for decl in decls {
            let arity = self.bound(&decl.bound);
            decl.vars.iter().for_each(|&var| self.bind(var, Sort::Relation(arity)));
        }
        let sort = self.sort(body);
        decls.iter().flat_map(|decl| &decl.vars).for_each(|var| assert!(self.in_view.remove(var).is_some()));
        sort
    }

    fn derive(&mut self, expr: &Expr) -> Sort {
        match &expr.kind {
            ExprKind::Var(var) if self.free.contains(var) => Sort::Relation(expr.arity()),
            ExprKind::Var(var) => self.in_view[var],
            ExprKind::Let(var, value, body) => {
                let sort = self.sort(value);
                self.bind(*var, sort);
                let sort = self.sort(body);
                self.in_view.remove(var);
                sort
            }
            ExprKind::Call(id, args) => {
                assert_eq!(args.iter().filter(|arg| self.relation(arg) > 0).count(), self.model[*id].params.len());
                self.model[*id].body.sort
            }
            ExprKind::IfElse(parts) => {
                self.formula(&parts[0]);
                self.common_sort(&parts[1..])
            }
            ExprKind::Prime(operand) => self.sort(operand),
            _ => match expr.sort {
                Sort::Formula => self.check_formula(expr),
                Sort::Relation(_) => Sort::Relation(self.derive_arity(expr)),
                Sort::Number(_) => self.derive_number(expr),
            },
        }
    }

    fn check_formula(&mut self, expr: &Expr) -> Sort {
        use ExprKind::*;
        match &expr.kind {
            Not(_) | And(_) | Or(_) | Implies(_) | Iff(_) | Temporal(..) | TemporalBinary(..) => {
                expr.for_each_child(&mut |child| self.formula(child));
            }
            Quantified(_, decls, body) => assert_eq!(self.under(decls, body), Sort::Formula),
            Has(multiplicity, operand) => assert!(self.relation(operand) > 0 && *multiplicity != Multiplicity::Set),
            Equal(sides) => assert_ne!(self.common_sort(&sides[..]), Sort::Formula),
            In(member, bound) => assert_eq!(self.relation(member), self.bound(bound)),
            Compare(_, sides) => assert_eq!(self.number(&sides[0]), self.number(&sides[1])),
            Disjoint(operands) => assert!(self.common_arity(operands) > 0 && operands.len() > 1),
            TotalOrder(args, _) => assert_eq!(args.each_ref().map(|arg| self.relation(arg)), [1, 1, 2]),
            other => panic!("{other:?} is no formula"),
        }
        Sort::Formula
    }

    fn derive_arity(&mut self, expr: &Expr) -> usize {
        use RelationBinary::*;
        match &expr.kind {
            ExprKind::Sig(_) | ExprKind::String(_) | ExprKind::Range(..) => 1,
            ExprKind::Field(field) => self.model[*field].arity,
            ExprKind::None => expr.arity(),
            ExprKind::Iden | ExprKind::Successor => 2,
            ExprKind::Union(operands) => self.common_arity(operands),
            ExprKind::Binary(Intersection | Difference | Override, sides) => self.common_arity(&sides[..]),
            ExprKind::Binary(operator, sides) => match (operator, sides.each_ref().map(|side| self.relation(side))) {
                (Product, [left, right]) => left + right,
                (Join, [left, right]) => left + right - 2,
                (DomainRestriction, [1, arity]) | (RangeRestriction, [arity, 1]) => arity,
                other => panic!("{other:?} restricts by no set"),
            },
            ExprKind::Unary(_, operand) => {
                assert_eq!(self.relation(operand), 2);
                2
            }
            ExprKind::Comprehension(decls, body) => {
                assert_eq!(self.under(decls, body), Sort::Formula);
                assert!(decls.iter().all(|decl| matches!(decl.bound, Bound::Plain(Multiplicity::One, _))));
                decls.iter().map(|decl| decl.vars.len()).sum()
            }
            ExprKind::Singleton(number) => usize::from(self.number(number) != Sort::Formula),
            other => panic!("{other:?} is no relation"),
        }
    }

    fn derive_number(&mut self, expr: &Expr) -> Sort {
        match (&expr.kind, expr.sort) {
            (ExprKind::Literal(value), Sort::Number(NumberType::Machine(machine))) => {
                assert!((machine.min()..=machine.max()).contains(value));
                expr.sort
            }
            (ExprKind::Literal(_) | ExprKind::IntMin | ExprKind::IntMax, _) => INT,
            (ExprKind::Count(operand), _) if self.relation(operand) > 0 => INT,
            (ExprKind::Total(operand), _) if self.relation(operand) == 1 => expr.sort,
            (ExprKind::Sum(decls, body), _) if self.under(decls, body) == INT => INT,
            (ExprKind::Convert(operand), _) if self.number(operand) != INT || expr.sort != INT => expr.sort,
            (
                ExprKind::Arithmetic(Arithmetic::BitShiftLeft | Arithmetic::BitShiftRight, sides),
                Sort::Number(NumberType::Machine(machine)),
            ) => {
                assert_eq!(
                    self.number(&sides[1]),
                    Sort::Number(NumberType::Machine(MachineType { signed: false, ..machine }))
                );
                self.number(&sides[0])
            }
            (ExprKind::Arithmetic(_, sides), _) => self.common_sort(&sides[..]),
            (other, _) => panic!("{other:?} is no well-formed number"),
        }
    }
}
