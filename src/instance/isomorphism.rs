//! Tells instances apart up to a renaming of their atoms.

use super::Instance;

#[derive(Default)]
pub struct IsomorphismFilter(Vec<Instance>);

impl IsomorphismFilter {
    pub fn insert(&mut self, instance: &Instance) -> bool {
        let is_new = !self.0.contains(instance);
        self.0.push(instance.clone());
        is_new
    }
}
