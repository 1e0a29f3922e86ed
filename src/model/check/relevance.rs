//! Relevant types: the part of each operand's type that can affect the result.

use super::Checker;
use super::node::{Node, Op};
use super::types::{Product, Type};
use crate::model::{RelationBinary, RelationUnary, SigId};

/// With more pairs of products than this, both sides of an operator count as wholly relevant.
const MOST_NARROWED: usize = 1024;

impl Checker<'_> {
    /// The relevant type of each operand, given that of the node.
    pub(super) fn relevant_types(&self, node: &Node, relevant: &Type) -> Vec<Type> {
        let hierarchy = &self.env.hierarchy;
        let own = |index: usize| &node.args[index].ty;
        let each = |of: &dyn Fn(&Type) -> Type| node.args.iter().map(|arg| of(&arg.ty)).collect();
        match &node.op {
            Op::Union | Op::Binary(RelationBinary::Override | RelationBinary::Intersection) | Op::Prime | Op::SetOf => {
                each(&|ty| hierarchy.intersection(ty, relevant))
            }
            Op::Binary(RelationBinary::Difference) => vec![relevant.clone(), hierarchy.intersection(own(1), relevant)],
            Op::IfElse => vec![
                Type::formula(),
                hierarchy.intersection(own(1), relevant),
                hierarchy.intersection(own(2), relevant),
            ],
            Op::Let(_) => vec![own(0).clone(), relevant.clone()],
            Op::Equal => {
                let common = hierarchy.intersection(own(0), own(1)).without_formula();
                if common.has_tuples() { vec![common.clone(), common] } else { each(&|ty| ty.at_arities_of(&common)) }
            }
            Op::In => {
                let bound = node.args[1].bounded_type();
                let member = own(0).at_arities_of(bound).without_formula();
                let bound = hierarchy.intersection(bound, &member);
                vec![member, bound]
            }
            // As the multiplicity of a bound, this is given the type of a relation.
            Op::Has(_) if relevant.is_relation() => vec![hierarchy.intersection(own(0), relevant)],
            Op::Has(_) | Op::Count | Op::Seq => each(&Type::without_formula),
            Op::Disjoint => {
                let all = hierarchy.union(node.args.iter().map(|arg| &arg.ty)).without_formula();
                vec![node.args.iter().fold(all, |all, arg| all.at_arities_of(&arg.ty)); node.args.len()]
            }
            Op::TotalOrder => {
                let elements = own(0).at_arity(1);
                vec![elements.clone(), elements.clone(), hierarchy.product(&elements, &elements)]
            }
            Op::Arrow(_) => self.sides(RelationBinary::Product, own(0), own(1), relevant).into(),
            Op::Binary(operator) => self.sides(*operator, own(0), own(1), relevant).into(),
            Op::Unary(RelationUnary::Transpose) => {
                vec![hierarchy.intersection(&own(0).transposed(), relevant).transposed()]
            }
            Op::Unary(_) => vec![self.on_paths(&own(0).at_arity(2), relevant)],
            Op::Call(id) => (0..node.args.len()).map(|position| self.parameter_type(*id, position).clone()).collect(),
            Op::Total => vec![Type::of(&[SigId::INT])],
            Op::Numeric(_, typing) => typing.operands.map(|number| self.env.number_set(number)).into(),
            // The operands of the rest are formulas, or are resolved already.
            _ => vec![Type::formula(); node.args.len()],
        }
    }

    /// For a join, product or restriction: the narrowed products that can yield a relevant tuple. If there are none,
    /// those that can meet at all, and then those of a fitting arity.
    fn sides(&self, operator: RelationBinary, left: &Type, right: &Type, relevant: &Type) -> [Type; 2] {
        let hierarchy = &self.env.hierarchy;
        let fits = |left: usize, right: usize| {
            result_arity(operator, left, right).is_some_and(|arity| relevant.has_arity(arity))
        };
        let pairs = || {
            left.products()
                .iter()
                .flat_map(|a| right.products().iter().map(move |b| (a, b)))
                .filter(|(a, b)| fits(a.len(), b.len()))
        };
        let mut sides = [Type::default(), Type::default()];
        let add = |sides: &mut [Type; 2], a: &[SigId], b: &[SigId]| {
            hierarchy.insert(&mut sides[0], a);
            hierarchy.insert(&mut sides[1], b);
        };
        let meeting: Vec<_> = pairs().filter(|(a, b)| self.can_meet(operator, a, b)).collect();
        if meeting.len() > MOST_NARROWED {
            return [left.without_formula(), right.without_formula()];
        }
        for &(a, b) in &meeting {
            let narrowed = relevant.products().iter().filter_map(|wanted| self.narrow(operator, a, b, wanted));
            narrowed.for_each(|[a, b]| add(&mut sides, &a, &b));
        }
        if !sides[0].has_tuples() {
            meeting.iter().for_each(|(a, b)| add(&mut sides, a, b));
        }
        if !sides[0].has_tuples() {
            for (a, b) in left.arities().flat_map(|a| right.arities().map(move |b| (a, b))).filter(|&(a, b)| fits(a, b))
            {
                sides =
                    [hierarchy.union([&sides[0], &left.at_arity(a)]), hierarchy.union([&sides[1], &right.at_arity(b)])];
            }
        }
        sides
    }

    fn can_meet(&self, operator: RelationBinary, a: &[SigId], b: &[SigId]) -> bool {
        operator == RelationBinary::Product || self.env.hierarchy.meet(a[a.len() - 1], b[0]).is_some()
    }

    /// The parts of two products that make a tuple of the wanted one.
    fn narrow(&self, operator: RelationBinary, a: &Product, b: &Product, wanted: &Product) -> Option<[Product; 2]> {
        let hierarchy = &self.env.hierarchy;
        let (start, rest) = (&a[..a.len() - 1], &b[1..]);
        if operator == RelationBinary::Product {
            let whole = hierarchy.meet_products(&[&a[..], b].concat(), wanted)?;
            return Some([whole[..a.len()].into(), whole[a.len()..].into()]);
        }
        // The other operators lay the last column of one side over the first column of the other.
        let shared = hierarchy.meet(a[start.len()], b[0])?;
        let kept = Some(shared).filter(|_| operator != RelationBinary::Join);
        let result: Product = start.iter().copied().chain(kept).chain(rest.iter().copied()).collect();
        let mut whole = hierarchy.meet_products(&result, wanted)?;
        if kept.is_none() {
            whole.insert(start.len(), shared);
        }
        Some([whole[..a.len()].into(), whole[start.len()..].into()])
    }

    /// The steps that lie on a path from the first column of a relevant product to its second column.
    fn on_paths(&self, steps: &Type, relevant: &Type) -> Type {
        let hierarchy = &self.env.hierarchy;
        let touches = |sigs: &[SigId], sig| sigs.iter().any(|&reached| hierarchy.meet(reached, sig).is_some());
        let reachable = |end: usize| {
            let mut reached: Vec<_> =
                relevant.products().iter().filter(|pair| pair.len() == 2).map(|pair| pair[end]).collect();
            let mut unused: Vec<_> = steps.products().iter().collect();
            while let Some(position) = unused.iter().position(|step| touches(&reached, step[end])) {
                reached.push(unused.swap_remove(position)[1 - end]);
            }
            reached
        };
        let (from_start, to_end) = (reachable(0), reachable(1));
        steps.keeping(|step| touches(&from_start, step[0]) && touches(&to_end, step[1]))
    }
}

fn result_arity(operator: RelationBinary, left: usize, right: usize) -> Option<usize> {
    match operator {
        RelationBinary::Join => Some(left + right - 2).filter(|&arity| arity > 0),
        RelationBinary::DomainRestriction => (left == 1).then_some(right),
        RelationBinary::RangeRestriction => (right == 1).then_some(left),
        _ => Some(left + right),
    }
}
