//! Meta atoms: a `one` sig for each sig and field, made when some name holds a `$`.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::environment::{Item, ModuleId};
use super::names::Place;
use super::node::{Node, NodeRef, Op};
use super::sigs::{DeclaredSig, plain_sig};
use super::types::{Hierarchy, Type};
use super::{Builder, Checked};
use crate::model::{Expr, ExprKind, Fact, Field, FieldId, FieldValue, Multiplicity, Sig, SigId, SigKind, Sort};
use crate::source::Span;

/// The meta atoms of one sig.
struct Atoms {
    own: SigId,
    fields: Vec<(FieldId, SigId)>,
}

impl Builder {
    pub(super) fn declare_meta_atoms(&mut self, sigs: &[DeclaredSig]) -> Checked<()> {
        if !self.env.files.iter().any(|file| file.tree.uses_meta_atoms) {
            return Ok(());
        }
        let roots = ["sig$", "field$"].map(|name| self.add_universal_sig(name, SigKind::TopLevel));
        let mut atoms: FxHashMap<SigId, Atoms> = FxHashMap::default();
        let mut modules = FxHashMap::default();
        let mut by_variability = [Vec::new(), Vec::new()];
        for sig in sigs {
            let Sig { is_var, is_private, span, .. } = self.model[sig.id];
            let own = self.add_atom(sig.module, format!("{}$", self.model[sig.id].name), roots[0], span, is_private);
            by_variability[usize::from(is_var)].push(own);
            atoms.insert(sig.id, Atoms { own, fields: Vec::new() });
            modules.insert(sig.id, sig.module);
        }
        for id in self.model.field_ids() {
            let Field { owner, is_var, is_private, span, .. } = self.model[id];
            let name = format!("{}${}", self.model[owner].name, self.model[id].name);
            let atom = self.add_atom(modules[&owner], name, roots[1], span, is_private);
            by_variability[usize::from(is_var)].push(atom);
            atoms.entry(owner).and_modify(|atoms| atoms.fields.push((id, atom)));
        }
        let [static_atoms, var_atoms] = by_variability;
        let subsets = [("static$", static_atoms), ("var$", var_atoms)]
            .map(|(name, members)| self.add_subset(name, members, roots[0]));
        self.env.hierarchy = Hierarchy::new(&self.model.sigs);
        subsets.into_iter().for_each(|subset| self.set_type(subset));
        for root in roots {
            self.model.sigs[root.index()].is_abstract = true;
            if self.model[root].children.is_empty() {
                self.keep_empty(root);
            }
        }
        sigs.iter().try_for_each(|sig| self.define_meta_fields(sig, &atoms, roots))
    }

    fn add_universal_sig(&mut self, name: &'static str, kind: SigKind) -> SigId {
        let sig = self.add_sig(Sig { is_meta: true, ..plain_sig(name, Span::default(), kind) });
        self.env.meta_sigs.push((name, sig));
        sig
    }

    fn add_atom(&mut self, module: ModuleId, name: String, parent: SigId, span: Span, is_private: bool) -> SigId {
        let plain = plain_sig(&name, span, SigKind::Extends(parent));
        let atom = self.add_sig(Sig { multiplicity: Multiplicity::One, is_meta: true, is_private, ..plain });
        self.model.sigs[parent.index()].children.push(atom);
        self.env.declare(module, name.rsplit('/').next().unwrap_or_default(), Item::Sig(atom), is_private);
        atom
    }

    fn add_subset(&mut self, name: &'static str, members: Vec<SigId>, fallback: SigId) -> SigId {
        let is_equal = !members.is_empty();
        let parents = if is_equal { members } else { vec![fallback] };
        let subset = self.add_universal_sig(name, SigKind::Subset { parents, is_equal });
        if !is_equal {
            self.keep_empty(subset);
        }
        subset
    }

    /// `lone` also spares a top-level sig the need for a scope.
    fn keep_empty(&mut self, sig: SigId) {
        self.model.sigs[sig.index()].multiplicity = Multiplicity::Lone;
        let span = Span::default();
        let formula = |kind| Expr { kind, sort: Sort::Formula, span };
        let members = Expr { kind: ExprKind::Sig(sig), sort: Sort::Relation(1), span };
        let body = formula(ExprKind::Not(Box::new(formula(ExprKind::Has(Multiplicity::Some, Box::new(members))))));
        self.model.facts.push(Fact { name: None, span, owner: None, body });
    }

    fn define_meta_fields(
        &mut self,
        sig: &DeclaredSig,
        atoms: &FxHashMap<SigId, Atoms>,
        [sig_root, field_root]: [SigId; 2],
    ) -> Checked<()> {
        let Atoms { own, fields } = &atoms[&sig.id];
        let Sig { span, is_var, .. } = self.model[sig.id];
        for &(field, atom) in fields {
            let value = Node::leaf(Op::Field(field), self.env.field_types[field.index()].clone(), span);
            self.define(sig.module, atom, "value", &value, self.model[field].is_var);
        }
        let value = Node::leaf(Op::Sig(sig.id), self.env.sig_types[sig.id.index()].clone(), span);
        self.define(sig.module, *own, "value", &value, is_var);

        let mut family = vec![sig.id];
        let mut subfields = Vec::new();
        while let Some(member) = family.pop() {
            self.log.count_expansion(1 + atoms[&member].fields.len(), &self.model[*own].name, span)?;
            subfields.extend(atoms[&member].fields.iter().map(|&(_, atom)| atom));
            family.extend(self.model[member].children.iter().rev());
        }
        let parent =
            if let SigKind::Extends(parent) = self.model[sig.id].kind { vec![atoms[&parent].own] } else { Vec::new() };
        let fields = fields.iter().map(|&(_, atom)| atom).collect();
        for (name, members, root) in
            [("fields", fields, field_root), ("subfields", subfields, field_root), ("parent", parent, sig_root)]
        {
            let value = self.set_of(&members, root, span);
            self.define(sig.module, *own, name, &value, false);
        }
        Ok(())
    }

    /// An empty set still gets a type, which a field cannot do without.
    fn set_of(&self, members: &[SigId], root: SigId, span: Span) -> NodeRef {
        if members.is_empty() {
            return Node::leaf(Op::Empty, Type::of(&[root]), span);
        }
        let members: Vec<_> = members.iter().map(|&atom| Node::leaf(Op::Sig(atom), Type::of(&[atom]), span)).collect();
        let ty = self.env.hierarchy.union(members.iter().map(|member| &member.ty));
        Arc::new(Node::new(Op::Union, members, ty, span))
    }

    fn define(&mut self, module: ModuleId, owner: SigId, name: &str, value: &Node, is_var: bool) {
        let field = Field {
            name: name.to_owned(),
            span: value.span,
            owner,
            this: self.model.new_var("this", value.span),
            value: FieldValue::Defined(self.checker(module, Place::Body).lowerer().relation(value)),
            arity: 0,
            products: Vec::new(),
            is_var,
            is_private: false,
            is_meta: true,
            is_disjoint_across_owners: false,
            disjoint_from: Vec::new(),
        };
        let id = self.add_field(field, self.env.hierarchy.product(&Type::of(&[owner]), &value.ty));
        self.env.declare(module, name, Item::Field(id), false);
    }
}
