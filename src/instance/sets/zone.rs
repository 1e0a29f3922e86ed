//! Sets of tuples given by bounds on their numbers and on the differences between them.
//!
//! These are the difference-bound matrices of timed automata. One zone holds `Int`, the integers of `iden`,
//! `fun/next` or its closure, and unions of zones are closed under join, product, intersection and difference.

use super::Cell;
use crate::instance::number::Number;
use crate::model::NumberType;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Column {
    /// Just this cell. Its number in the matrix is 0.
    Fixed(Cell),
    Number(NumberType),
}

/// Never empty, and every bound is tight.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Zone {
    columns: Vec<Column>,
    /// The greatest value of `x[i] - x[j]`, row by row, where `x[0]` is 0 and `x[c + 1]` is the number in column `c`.
    gaps: Vec<i128>,
}

impl Zone {
    /// All combinations of one value from each interval. None of them is empty.
    pub fn block(intervals: &[(Column, i128, i128)]) -> Self {
        let ends = |i: usize| if i == 0 { (0, 0) } else { (intervals[i - 1].1, intervals[i - 1].2) };
        Self::from_fn(intervals.iter().map(|interval| interval.0).collect(), |i, j| ends(i).1 - ends(j).0)
    }

    /// The pairs `x -> x + step` with both in `low..=high`.
    pub fn diagonal(column: Column, low: i128, high: i128, step: i128) -> Option<Self> {
        Self::block(&[(column, low, high); 2]).limited(2, 1, step)?.limited(1, 2, -step)
    }

    fn from_fn(columns: Vec<Column>, gap: impl Fn(usize, usize) -> i128) -> Self {
        let size = columns.len() + 1;
        let entry = |index| if index / size == index % size { 0 } else { gap(index / size, index % size) };
        Self { columns, gaps: (0..size * size).map(entry).collect() }
    }

    pub fn columns(&self) -> &[Column] {
        &self.columns
    }

    fn size(&self) -> usize {
        self.columns.len() + 1
    }

    fn gap(&self, i: usize, j: usize) -> i128 {
        self.gaps[i * self.size() + j]
    }

    fn index_pairs(&self) -> impl Iterator<Item = (usize, usize)> + use<> {
        let size = self.size();
        (0..size).flat_map(move |i| (0..size).map(move |j| (i, j))).filter(|(i, j)| i != j)
    }

    /// The least and the greatest number in a column.
    pub fn ends(&self, column: usize) -> (i128, i128) {
        (-self.gap(0, column + 1), self.gap(column + 1, 0))
    }

    /// The part in which `x[i] - x[j] <= gap`.
    fn limited(self, i: usize, j: usize, gap: i128) -> Option<Self> {
        if gap >= self.gap(i, j) {
            return Some(self);
        }
        let through = |from, to| self.gap(from, to).min(self.gap(from, i) + gap + self.gap(j, to));
        (gap + self.gap(j, i) >= 0).then(|| Self::from_fn(self.columns.clone(), through))
    }

    /// Whether it holds the tuple whose columns and numbers `entry` gives.
    pub fn contains(&self, entry: impl Fn(usize) -> (Column, i128)) -> bool {
        let number = |i: usize| if i == 0 { 0 } else { entry(i - 1).1 };
        self.columns.iter().enumerate().all(|(index, column)| entry(index).0 == *column)
            && self.index_pairs().all(|(i, j)| number(i) - number(j) <= self.gap(i, j))
    }

    pub fn includes(&self, other: &Self) -> bool {
        self.columns == other.columns && self.gaps.iter().zip(&other.gaps).all(|(own, other)| own >= other)
    }

    /// The tuples whose columns from `offset` on begin with a tuple of `other`.
    pub fn meet(&self, other: &Self, offset: usize) -> Option<Self> {
        if !self.columns[offset..].starts_with(&other.columns) {
            return None;
        }
        let own = |i: usize| if i == 0 { 0 } else { i + offset };
        other.index_pairs().try_fold(self.clone(), |zone, (i, j)| zone.limited(own(i), own(j), other.gap(i, j)))
    }

    /// Adds the parts outside `other` to a list. They do not overlap.
    pub fn subtract(self, other: &Self, parts: &mut Vec<Self>) {
        if self.meet(other, 0).is_none() {
            return parts.push(self);
        }
        let mut rest = self;
        for (i, j) in other.index_pairs() {
            parts.extend(rest.clone().limited(j, i, -other.gap(i, j) - 1));
            rest = rest.limited(i, j, other.gap(i, j)).expect("the zones meet");
        }
    }

    pub fn product(&self, other: &Self) -> Self {
        let split = self.columns.len();
        let sides = |i: usize| if i > split { (0, i - split) } else { (i, 0) };
        let gap = |i, j| self.gap(sides(i).0, sides(j).0) + other.gap(sides(i).1, sides(j).1);
        Self::from_fn([&self.columns[..], &other.columns].concat(), gap)
    }

    /// Keeps these columns, in this order.
    pub fn select(&self, kept: &[usize]) -> Self {
        let old = |i: usize| if i == 0 { 0 } else { kept[i - 1] + 1 };
        Self::from_fn(kept.iter().map(|&column| self.columns[column]).collect(), |i, j| self.gap(old(i), old(j)))
    }

    pub fn join(&self, other: &Self) -> Option<Self> {
        let split = self.columns.len();
        if self.columns[split - 1] != other.columns[0] {
            return None;
        }
        let linked = self.product(other).limited(split, split + 1, 0)?.limited(split + 1, split, 0)?;
        let kept: Vec<_> = (0..split - 1).chain(split + 1..linked.columns.len()).collect();
        Some(linked.select(&kept))
    }

    /// The transitive closure of a binary zone that steps up or down by one. Any other zone is returned as it is.
    pub fn accelerated(&self) -> Self {
        let step = self.gap(2, 1);
        if self.columns[0] != self.columns[1] || step.abs() != 1 || self.gap(1, 2) != -step {
            return self.clone();
        }
        let interval = |column| (self.columns[column], self.ends(column).0, self.ends(column).1);
        let (smaller, larger) = if step == 1 { (1, 2) } else { (2, 1) };
        Self::block(&[interval(0), interval(1)]).limited(smaller, larger, -1).expect("it includes this zone")
    }

    fn span(&self, column: usize) -> i128 {
        self.ends(column).1 - self.ends(column).0 + 1
    }

    /// How far the bound on the difference of two columns cuts into the corner of their rectangle.
    fn cut(&self, a: usize, b: usize) -> i128 {
        self.ends(a).1 - self.ends(b).0 - self.gap(a + 1, b + 1)
    }

    /// The number of tuples. `None` when three or more columns constrain one another other than by fixed steps.
    pub fn count(&self) -> Option<Number> {
        let follows = |a: usize, b: usize| self.gap(a + 1, b + 1) + self.gap(b + 1, a + 1) == 0;
        let free: Vec<_> = (0..self.columns.len()).filter(|&a| !(0..a).any(|b| follows(a, b))).collect();
        let triangle = |side: i128| Number::from(side).times(&(side + 1).into()).quotient(&Number::Small(2));
        let mut count = Number::ONE;
        for &a in &free {
            let mut linked = free.iter().filter(|&&b| a != b && self.cut(a, b) + self.cut(b, a) > 0);
            let factor = match (linked.next(), linked.next()) {
                (None, _) => self.span(a).into(),
                (Some(&b), None) if a < b => {
                    let rectangle = Number::from(self.span(a)).times(&self.span(b).into());
                    rectangle.minus(&triangle(self.cut(a, b))).minus(&triangle(self.cut(b, a)))
                }
                (Some(_), None) => Number::ONE,
                (Some(_), Some(_)) => return None,
            };
            count = count.times(&factor);
        }
        Some(count)
    }

    /// Whether it surely has at most this many tuples.
    pub fn is_within(&self, limit: usize) -> bool {
        let mut spans = (0..self.columns.len()).map(|column| self.span(column));
        let block = || (0..self.columns.len()).fold(1, |size: i128, column| size.saturating_mul(self.span(column)));
        spans.all(|span| span <= limit as i128)
            && (block() <= limit as i128 || self.count().is_some_and(|count| count <= limit.into()))
    }

    /// Visits the numbers of each tuple.
    pub fn for_each_point(&self, visit: &mut impl FnMut(&[i128])) {
        self.extend_point(&mut Vec::new(), visit);
    }

    fn extend_point(&self, point: &mut Vec<i128>, visit: &mut impl FnMut(&[i128])) {
        if point.len() == self.columns.len() {
            return visit(point);
        }
        let (low, high) = self.ends_after(point);
        for value in low..=high {
            point.push(value);
            self.extend_point(point, visit);
            point.pop();
        }
    }

    /// The least and the greatest number that can follow the first numbers of a tuple.
    pub fn ends_after(&self, point: &[i128]) -> (i128, i128) {
        let next = point.len() + 1;
        point.iter().enumerate().fold(self.ends(point.len()), |(low, high), (column, value)| {
            (low.max(value - self.gap(column + 1, next)), high.min(value + self.gap(next, column + 1)))
        })
    }
}
