//! Bounding types: unions of products of sigs, after Edwards, Jackson and Torlak, "A Type System for Object Models".

use smallvec::{SmallVec, smallvec};

use crate::model::{Sig, SigId, SigKind};

/// The most columns that an expression may have.
pub const MAX_ARITY: usize = 62;

/// A type with more products than this is widened, which can only cost precision.
const MAX_PRODUCTS: usize = 128;

pub type Product = SmallVec<[SigId; 4]>;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Type {
    /// Bit n is set if the expression may have n columns, even with no product of that arity. Bit 0 is for a formula.
    /// Only an overloaded expression has several.
    arities: u128,
    /// None lies within another.
    products: SmallVec<[Product; 1]>,
}

impl Type {
    pub fn formula() -> Self {
        Self::empty(0)
    }

    pub fn empty(arity: usize) -> Self {
        Self { arities: 1 << arity, products: SmallVec::new() }
    }

    pub fn of(columns: &[SigId]) -> Self {
        Self { arities: 1 << columns.len(), products: smallvec![Product::from_slice(columns)] }
    }

    pub fn products(&self) -> &[Product] {
        &self.products
    }

    pub fn has_tuples(&self) -> bool {
        !self.products.is_empty()
    }

    pub fn is_formula(&self) -> bool {
        self.has_arity(0)
    }

    pub fn is_relation(&self) -> bool {
        self.arities > 1
    }

    pub fn has_arity(&self, arity: usize) -> bool {
        self.arities >> arity & 1 == 1
    }

    /// The greatest arity, which is the only one once overloading is resolved.
    pub fn arity(&self) -> usize {
        self.arities.checked_ilog2().unwrap_or(0) as usize
    }

    /// The arities that it may have as a relation.
    pub fn arities(&self) -> impl Iterator<Item = usize> + Clone {
        (1..=self.arity()).filter(|&arity| self.has_arity(arity))
    }

    pub fn shares_arity(&self, other: &Self) -> bool {
        self.arities & other.arities != 0
    }

    /// The part of this type whose arity the other has too.
    pub fn at_arities_of(&self, other: &Self) -> Self {
        self.filter(self.arities & other.arities, |_| true)
    }

    pub fn at_arity(&self, arity: usize) -> Self {
        self.filter(self.arities & 1 << arity, |_| true)
    }

    pub fn without_formula(&self) -> Self {
        self.filter(self.arities & !1, |_| true)
    }

    /// The same arities, with only some of the products.
    pub fn keeping(&self, keeps: impl Fn(&Product) -> bool) -> Self {
        self.filter(self.arities, keeps)
    }

    fn filter(&self, arities: u128, keeps: impl Fn(&Product) -> bool) -> Self {
        let kept = self.products.iter().filter(|product| arities >> product.len() & 1 == 1 && keeps(product));
        Self { arities, products: kept.cloned().collect() }
    }

    pub fn allow_arity(&mut self, arity: usize) {
        self.arities |= 1 << arity;
    }

    /// Whether `Int` itself is one of the unary products.
    pub fn is_integer(&self) -> bool {
        self.products.iter().any(|product| product[..] == [SigId::INT])
    }

    pub fn transposed(&self) -> Self {
        let mut binary = self.at_arity(2);
        binary.products.iter_mut().for_each(|product| product.reverse());
        binary
    }
}

/// The tree that `extends` makes. Machine types stand outside `univ`, and subset sigs are in no type.
#[derive(Debug, Default)]
pub struct Hierarchy {
    /// For each sig, the positions of itself and its descendants in a depth-first walk.
    subtrees: Vec<std::ops::Range<u32>>,
    /// For each sig, its ancestor directly below `univ`.
    tops: Vec<SigId>,
}

impl Hierarchy {
    pub fn new(sigs: &[Sig]) -> Self {
        let ids = (0..sigs.len() as u32).map(SigId);
        let mut tree = Self { subtrees: vec![0..0; sigs.len()], tops: ids.clone().collect() };
        let top_level = ids.clone().filter(|id| sigs[id.index()].kind == SigKind::TopLevel);
        let below_univ: Vec<_> = top_level.chain([SigId::INT, SigId::STRING]).collect();
        let machine_types = ids.filter(|id| matches!(sigs[id.index()].kind, SigKind::Machine(_)));
        let mut pending: Vec<_> = machine_types.chain([SigId::UNIV]).map(|root| (root, false)).collect();
        let mut position = 0;
        while let Some((sig, is_finished)) = pending.pop() {
            if is_finished {
                tree.subtrees[sig.index()].end = position;
                continue;
            }
            tree.subtrees[sig.index()].start = position;
            position += 1;
            pending.push((sig, true));
            let children = match sig {
                SigId::UNIV => &below_univ[..],
                SigId::INT => &[SigId::SEQ_INT],
                _ => &sigs[sig.index()].children,
            };
            for &child in children {
                tree.tops[child.index()] = if sig == SigId::UNIV { child } else { tree.tops[sig.index()] };
                pending.push((child, false));
            }
        }
        tree
    }

    pub fn is_within(&self, sig: SigId, ancestor: SigId) -> bool {
        self.subtrees[ancestor.index()].contains(&self.subtrees[sig.index()].start)
    }

    /// The narrower of two sigs, if they overlap.
    pub fn meet(&self, a: SigId, b: SigId) -> Option<SigId> {
        if self.is_within(a, b) { Some(a) } else { self.is_within(b, a).then_some(b) }
    }

    pub fn meet_products(&self, a: &[SigId], b: &[SigId]) -> Option<Product> {
        if a.len() == b.len() { a.iter().zip(b).map(|(&a, &b)| self.meet(a, b)).collect() } else { None }
    }

    fn is_product_within(&self, inner: &[SigId], outer: &[SigId]) -> bool {
        inner.len() == outer.len() && inner.iter().zip(outer).all(|(&inner, &outer)| self.is_within(inner, outer))
    }

    pub fn insert(&self, into: &mut Type, product: &[SigId]) {
        into.allow_arity(product.len());
        if into.products.iter().any(|present| self.is_product_within(product, present)) {
            return;
        }
        into.products.retain(|present| !self.is_product_within(present, product));
        into.products.push(Product::from_slice(product));
        if into.products.len() > MAX_PRODUCTS {
            self.widen(into);
        }
    }

    /// Replaces each sig by its top-level ancestor, and if that is not enough, keeps one product for each arity.
    fn widen(&self, wide: &mut Type) {
        wide.products.iter_mut().flatten().for_each(|sig| *sig = self.tops[sig.index()]);
        wide.products.sort_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
        wide.products.dedup();
        if wide.products.len() > MAX_PRODUCTS * 3 / 4 {
            wide.products.dedup_by(|dropped, kept| {
                let merges = dropped.len() == kept.len();
                let differing = kept.iter_mut().zip(dropped.iter()).filter(|(kept, dropped)| merges && kept != dropped);
                differing.for_each(|(kept, _)| *kept = SigId::UNIV);
                merges
            });
        }
    }

    pub fn union<'a>(&self, types: impl IntoIterator<Item = &'a Type>) -> Type {
        let mut union = Type::default();
        for part in types {
            union.arities |= part.arities;
            part.products.iter().for_each(|product| self.insert(&mut union, product));
        }
        union
    }

    /// Combines each product of one type with each of the other.
    fn pairwise(
        &self,
        arities: u128,
        a: &Type,
        b: &Type,
        combine: impl Fn(&Product, &Product) -> Option<Product>,
    ) -> Type {
        let mut result = Type { arities, products: SmallVec::new() };
        for left in &a.products {
            b.products
                .iter()
                .filter_map(|right| combine(left, right))
                .for_each(|product| self.insert(&mut result, &product));
        }
        result
    }

    pub fn intersection(&self, a: &Type, b: &Type) -> Type {
        self.pairwise(a.arities & b.arities, a, b, |left, right| self.meet_products(left, right))
    }

    pub fn overlap(&self, a: &Type, b: &Type) -> bool {
        a.products.iter().any(|left| b.products.iter().any(|right| self.meet_products(left, right).is_some()))
    }

    pub fn product(&self, a: &Type, b: &Type) -> Type {
        self.pairwise(summed_arities(a, b), a, b, |left, right| Some(left.iter().chain(right).copied().collect()))
    }

    pub fn join(&self, a: &Type, b: &Type) -> Type {
        self.pairwise(summed_arities(a, b) >> 2 & !1, a, b, |left, right| self.join_products(left, right))
    }

    pub fn join_products(&self, left: &[SigId], right: &[SigId]) -> Option<Product> {
        let (&last, start) = left.split_last()?;
        let meets = left.len() + right.len() > 2 && self.meet(last, right[0]).is_some();
        meets.then(|| start.iter().chain(&right[1..]).copied().collect())
    }

    /// The relation with its first or last column narrowed to the set.
    pub fn restriction(&self, relation: &Type, set: &Type, is_first: bool) -> Type {
        self.pairwise(relation.arities & !1, relation, &set.at_arity(1), |product, members| {
            let mut narrowed = product.clone();
            let column = if is_first { 0 } else { product.len() - 1 };
            narrowed[column] = self.meet(product[column], members[0])?;
            Some(narrowed)
        })
    }

    pub fn closure(&self, relation: &Type) -> Type {
        let step = relation.at_arity(2);
        let mut closure = step.clone();
        loop {
            let longer = self.join(&closure, &step);
            let is_known = |path: &Product| closure.products.iter().any(|known| self.is_product_within(path, known));
            if longer.products.iter().all(is_known) {
                return closure;
            }
            closure = self.union([&closure, &longer]);
        }
    }
}

fn summed_arities(a: &Type, b: &Type) -> u128 {
    a.arities().fold(0, |sums, arity| sums | (b.arities & !1) << arity)
}
