//! How many of some literals are true, in unary.

use super::{Circuit, Lit};

/// Up to this many literals, excluding each pair takes no more clauses than a ladder is worth.
const PAIRWISE_LIMIT: usize = 8;

impl Circuit {
    pub fn at_most_one(&mut self, lits: &[Lit]) -> Lit {
        let mut clashes = Vec::new();
        let mut earlier_groups = Lit::FALSE;
        let group_size = if lits.len() <= PAIRWISE_LIMIT { PAIRWISE_LIMIT } else { 4 };
        for group in lits.chunks(group_size) {
            for (index, &lit) in group.iter().enumerate() {
                clashes.push(self.and(earlier_groups, lit));
                clashes.extend(group[..index].iter().map(|&other| self.and(other, lit)));
            }
            earlier_groups = self.any(group.iter().copied().chain([earlier_groups]));
        }
        !self.any(clashes)
    }

    pub fn at_least(&mut self, lits: &[Lit], count: i128) -> Lit {
        let open: Vec<Lit> = lits.iter().copied().filter(|lit| !lit.is_constant()).collect();
        let count = count - lits.iter().filter(|&&lit| lit == Lit::TRUE).count() as i128;
        if count <= 0 || count > open.len() as i128 {
            return Lit::constant(count <= 0);
        }
        match count as usize {
            1 => self.any(open),
            count if count == open.len() => self.all(open),
            2 => !self.at_most_one(&open),
            count if count > open.len() / 2 + 1 && open.len() > 32 => {
                let negated: Vec<Lit> = open.iter().map(|&lit| !lit).collect();
                !self.at_least(&negated, (open.len() - count + 1) as i128)
            }
            count => self.unary_count(&open, count)[count - 1],
        }
    }

    /// Entry `i` says that more than `i` literals are true, for each `i` below `limit` and the number of literals.
    /// This is the totalizer of Bailleux and Boufkhad.
    pub fn unary_count(&mut self, lits: &[Lit], limit: usize) -> Vec<Lit> {
        if lits.len() <= 1 {
            return lits.to_vec();
        }
        let (left, right) = lits.split_at(lits.len() / 2);
        let (left, right) = (self.unary_count(left, limit), self.unary_count(right, limit));
        let reaches = |side: &[Lit], count: usize| match count {
            0 => Lit::TRUE,
            _ => side.get(count - 1).copied().unwrap_or(Lit::FALSE),
        };
        (1..=limit.min(lits.len()))
            .map(|total| {
                let splits = total.saturating_sub(right.len())..=total.min(left.len());
                let reached: Vec<Lit> = splits
                    .clone()
                    .map(|from_left| self.and(reaches(&left, from_left), reaches(&right, total - from_left)))
                    .collect();
                let lower_bound = self.any(reached);
                let not_missed: Vec<Lit> = (total.saturating_sub(right.len() + 1)..=(total - 1).min(left.len()))
                    .map(|in_left| self.or(reaches(&left, in_left + 1), reaches(&right, total - in_left)))
                    .collect();
                let upper_bound = self.all(not_missed);
                self.twin(upper_bound, lower_bound)
            })
            .collect()
    }
}
