//! A model's sigs, fields and orderings in JSON: all that a viewer needs beside the instances.

use serde::{Deserialize, Serialize};

use crate::model::{FieldId, Model, Multiplicity, Sig, SigKind};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct ModelData {
    pub sigs: Vec<SigData>,
    pub fields: Vec<FieldData>,
    pub orderings: Vec<OrderingData>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum SigRole {
    Top,
    Extends,
    Subset,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct SigData {
    pub name: String,
    pub kind: SigRole,
    pub parents: Vec<String>,
    pub multiplicity: String,
    #[serde(rename = "abstract")]
    pub is_abstract: bool,
    #[serde(rename = "var")]
    pub is_var: bool,
    #[serde(rename = "private")]
    pub is_private: bool,
    #[serde(rename = "enum")]
    pub is_enum: bool,
    #[serde(rename = "meta")]
    pub is_meta: bool,
    /// Whether a standard module declares it.
    #[serde(rename = "library")]
    pub is_library: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct FieldData {
    /// `Node.weight`.
    pub name: String,
    /// `weight`.
    pub label: String,
    pub sig: String,
    /// A union of products, each with the owner's column first.
    pub types: Vec<Vec<String>>,
    #[serde(rename = "var")]
    pub is_var: bool,
    #[serde(rename = "private")]
    pub is_private: bool,
    #[serde(rename = "meta")]
    pub is_meta: bool,
    #[serde(rename = "library")]
    pub is_library: bool,
    /// Only from `list`: the widths that the field's numbers have in the listed commands.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub bits: Vec<u32>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct OrderingData {
    pub sig: String,
    pub first: String,
    pub next: String,
}

impl ModelData {
    pub fn new(model: &Model) -> Self {
        let orderings = model.orderings.iter().map(|ordering| OrderingData {
            sig: model[ordering.sig].name.clone(),
            first: field_name(model, ordering.first),
            next: field_name(model, ordering.next),
        });
        Self {
            sigs: model.sigs.iter().filter_map(|sig| SigData::new(model, sig)).collect(),
            fields: model.field_ids().map(|id| FieldData::new(model, id)).collect(),
            orderings: orderings.collect(),
        }
    }

    pub fn sig(&self, name: &str) -> Option<&SigData> {
        self.sigs.iter().find(|sig| sig.name == name)
    }

    pub fn fields_of<'a>(&'a self, sig: &'a SigData) -> impl Iterator<Item = &'a FieldData> {
        self.fields.iter().filter(|field| field.sig == sig.name && !field.is_meta)
    }

    /// The sigs that are the user's concern: not the meta sigs, nor the helpers of a library.
    pub fn shown_sigs(&self) -> impl Iterator<Item = &SigData> {
        self.sigs.iter().filter(|sig| !self.is_helper(sig))
    }

    pub fn is_helper(&self, sig: &SigData) -> bool {
        let is_of_ordering =
            |field: &FieldData| self.orderings.iter().any(|it| [&it.first, &it.next].contains(&&field.name));
        let holds_only_orders = || self.fields_of(sig).all(is_of_ordering);
        let is_holder = || self.fields_of(sig).next().is_some() && holds_only_orders();
        sig.is_meta || sig.is_library && (sig.is_private || holds_only_orders()) || sig.is_private && is_holder()
    }
}

impl SigData {
    /// `None` for a built-in sig or a machine type.
    fn new(model: &Model, sig: &Sig) -> Option<Self> {
        let (kind, parents) = match &sig.kind {
            SigKind::Builtin | SigKind::Machine(_) => return None,
            SigKind::TopLevel => (SigRole::Top, &[][..]),
            SigKind::Extends(parent) => (SigRole::Extends, std::slice::from_ref(parent)),
            SigKind::Subset { parents, .. } => (SigRole::Subset, &parents[..]),
        };
        let multiplicity = match sig.multiplicity {
            Multiplicity::Set => "set",
            Multiplicity::Some => "some",
            Multiplicity::Lone => "lone",
            Multiplicity::One => "one",
        };
        Some(Self {
            name: sig.name.clone(),
            kind,
            parents: parents.iter().map(|&parent| model[parent].name.clone()).collect(),
            multiplicity: multiplicity.to_owned(),
            is_abstract: sig.is_abstract,
            is_var: sig.is_var,
            is_private: sig.is_private,
            is_enum: sig.is_enum,
            is_meta: sig.is_meta,
            is_library: model.sources.is_standard(sig.span),
        })
    }
}

impl FieldData {
    fn new(model: &Model, id: FieldId) -> Self {
        let field = &model[id];
        let types = field.products.iter().map(|product| product.iter().map(|&sig| model[sig].name.clone()).collect());
        Self {
            name: field_name(model, id),
            label: field.name.clone(),
            sig: model[field.owner].name.clone(),
            types: types.collect(),
            is_var: field.is_var,
            is_private: field.is_private,
            is_meta: field.is_meta,
            is_library: model.sources.is_standard(field.span),
            bits: Vec::new(),
        }
    }
}

pub(super) fn field_name(model: &Model, id: FieldId) -> String {
    format!("{}.{}", model[model[id].owner].name, model[id].name)
}
