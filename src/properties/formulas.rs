//! Random formulas as text. The same seed gives the same formula in two spellings that must mean the same.

use fastrand::Rng;

use super::schemas::{Schema, pick};

#[derive(Clone, Copy, Default)]
pub struct Features {
    pub numbers: bool,
    /// Variables whose bound is `Int`.
    pub number_variables: bool,
    pub higher_order: bool,
    pub time: bool,
}

impl Features {
    pub const INTEGERS: Self = Self { numbers: true, number_variables: true, higher_order: false, time: false };
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Spelling {
    Plain,
    /// By De Morgan's laws and the definitions of the connectives, with calls and `let` inlined.
    Rewritten,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Formula,
    Relation(usize),
    Integers,
}

/// Shapes that real models are full of, and that a solver may treat specially. `$R` is one binary relation, `$S` and
/// `$T` are sets, `$C` is a comparison with a small number, `$M` a mark, and `$x` and `$y` are fresh names.
const IDIOMS: [&str; 22] = [
    "no iden & ^$R",
    "all $x: $S | $x not in $x.^$R",
    "some $x: $S | $x in $x.^$R",
    "some $x: $S | $T in $x.*$R",
    "all $x, $y: $S | $x in $y.^($R + ~$R)",
    "$S in $T.*$R",
    "^$R in $R + $S -> $T",
    "$R = $S -> $T",
    "$S -> $T in $R",
    "$R in $S $M -> one $T",
    "$S.$R = $T",
    "no $S.$R",
    "no $R & ~$R",
    "$S = $T",
    "all $x: $S | one $x.$R",
    "all $x: $S | $x.$R.$R in $x.$R + $T",
    "all $x: $S | some $y: $T | $y in $x.$R and $x not in $y.$R",
    "all disj $x, $y: $S | $x.$R != $y.$R",
    "#$R $C",
    "#$S $C",
    "all $x: $S | #$x.$R $C",
    "#$S.$R < #$T",
];

const TEMPORAL_IDIOMS: [&str; 8] = [
    "no $S",
    "always $S' != $S",
    "always ($S in $S' and lone $S' - $S)",
    "always ($R' = $R or some $x: $S | $R' = $R ++ $x -> $T)",
    "always (some $x: A | $S' = $S + $x or $S' = $S - $x)",
    "always eventually no $S",
    "eventually always $S = $T",
    "always all $x: $S | once $x not in $T",
];

pub struct Generator<'a> {
    rng: Rng,
    schema: &'a Schema,
    features: Features,
    spelling: Spelling,
    /// What stands for each variable in scope.
    scope: Vec<(Kind, String)>,
    prefix: String,
    names: usize,
    helpers: String,
}

impl<'a> Generator<'a> {
    /// The prefix keeps the names of its predicates apart from those of other generators.
    pub fn new(rng: Rng, schema: &'a Schema, features: Features, spelling: Spelling, prefix: String) -> Self {
        Self { rng, schema, features, spelling, scope: Vec::new(), prefix, names: 0, helpers: String::new() }
    }

    /// The predicates and functions that the formulas call.
    pub fn helpers(&self) -> &str {
        &self.helpers
    }

    pub fn closed_formula(&mut self) -> String {
        if self.one_in(3) {
            let depth = self.rng.u32(..3);
            let parts = format!("{} and {}", self.idiom(), self.formula(0));
            return format!("({parts} {} {})", self.pick(&["and", "implies"]), self.formula(depth));
        }
        let depth = self.rng.u32(1..=4);
        self.formula(depth)
    }

    /// A formula about a number that the caller binds.
    pub fn formula_about(&mut self, number: &str) -> String {
        self.scope.push((Kind::Integers, number.to_owned()));
        self.closed_formula()
    }

    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        pick(&mut self.rng, choices)
    }

    fn one_in(&mut self, odds: u32) -> bool {
        self.rng.u32(..odds) == 0
    }

    fn fresh(&mut self, stem: &str) -> String {
        self.names += 1;
        format!("{stem}{}", self.names)
    }

    fn spelled(&self, plain: String, rewritten: String) -> String {
        format!("({})", if self.spelling == Spelling::Plain { plain } else { rewritten })
    }

    fn variable(&mut self, kind: Kind) -> Option<String> {
        let fitting: Vec<_> = self.scope.iter().filter(|variable| variable.0 == kind).collect();
        self.rng.choice(fitting).map(|variable| variable.1.clone()).filter(|_| self.rng.u8(..4) > 0)
    }

    fn of_kind(&mut self, kind: Kind, depth: u32) -> String {
        match kind {
            Kind::Formula => self.formula(depth),
            Kind::Relation(arity) => self.relation(arity, depth),
            Kind::Integers => self.integers(depth),
        }
    }

    fn formula(&mut self, depth: u32) -> String {
        let Some(below) = depth.checked_sub(1) else { return self.comparison(1) };
        if self.features.time && self.rng.u8(..5) < 3 {
            return self.temporal(below);
        }
        match self.rng.u8(..14) {
            0 => format!("(not {})", self.formula(below)),
            1..=5 => self.connective(below),
            6..=10 => self.quantified(below),
            11 => self.substitution(Kind::Formula, below),
            _ => self.comparison(depth),
        }
    }

    fn connective(&mut self, depth: u32) -> String {
        let (p, q) = (self.formula(depth), self.formula(depth));
        match self.rng.u8(..8) {
            0..=2 => self.spelled(format!("{p} and {q}"), format!("not (not {p} or not {q})")),
            3 | 4 => self.spelled(format!("{p} or {q}"), format!("not (not {p} and not {q})")),
            5 => self.spelled(format!("{p} implies {q}"), format!("not {p} or {q}")),
            6 => self.spelled(format!("{p} iff {q}"), format!("({p} implies {q}) and ({q} implies {p})")),
            _ => {
                let c = self.comparison(1);
                self.spelled(format!("{c} implies {p} else {q}"), format!("({c} implies {p}) and ({c} or {q})"))
            }
        }
    }

    fn temporal(&mut self, depth: u32) -> String {
        let p = self.formula(depth);
        let duals = [("always", "eventually"), ("historically", "once"), ("until", "releases"), ("since", "triggered")];
        let choice = self.rng.usize(..9);
        let (one, other) = duals[[0, 0, 1, 1, 2, 3, 0, 0, 0][choice]];
        let (operator, dual) = if self.rng.bool() { (one, other) } else { (other, one) };
        match choice {
            0..=3 => self.spelled(format!("{operator} {p}"), format!("not {dual} not {p}")),
            4 | 5 => {
                let q = self.formula(depth);
                self.spelled(format!("{p} {operator} {q}"), format!("not ((not {p}) {dual} (not {q}))"))
            }
            6 => format!("(after {p})"),
            7 => format!("(before {p})"),
            _ => format!("({} ; {p})", self.comparison(1)),
        }
    }

    fn quantified(&mut self, depth: u32) -> String {
        let outer = self.scope.len();
        let is_higher_order = self.features.higher_order && self.one_in(2);
        let decls = if is_higher_order { self.set_declaration() } else { self.declarations(None) };
        let body = self.formula(depth);
        self.scope.truncate(outer);
        let quantifier =
            self.pick(&["all", "all", "some", "some", "no", "one", "lone"][..if is_higher_order { 5 } else { 7 }]);
        let rewritten = match quantifier {
            "all" => format!("not (some {decls} | not {body})"),
            "some" => format!("not (all {decls} | not {body})"),
            "no" => format!("all {decls} | not {body}"),
            _ => format!("{quantifier} {{ {decls} | {body} }}"),
        };
        self.spelled(format!("{quantifier} {decls} | {body}"), rewritten)
    }

    /// Declares first-order variables, and puts them in scope.
    fn declarations(&mut self, count: Option<usize>) -> String {
        let mut left = count.unwrap_or_else(|| if self.one_in(4) { 2 } else { 1 });
        let mut decls = Vec::new();
        while left > 0 {
            let (kind, bound) = match self.rng.u8(..6) {
                0..=2 if self.features.number_variables && self.number_variables() < 2 => {
                    (Kind::Integers, "Int".into())
                }
                3 if self.features.numbers => (Kind::Integers, format!("({} + none)", self.integers(1))),
                4 => (Kind::Relation(1), format!("({} + none)", self.relation(1, 1))),
                _ => (Kind::Relation(1), self.stored(1)),
            };
            let names: Vec<_> = (0..self.rng.usize(1..=left)).map(|_| self.fresh("x")).collect();
            let disj = if names.len() > 1 && self.rng.bool() { "disj " } else { "" };
            decls.push(format!("{disj}{}: {bound}", names.join(", ")));
            left -= names.len();
            self.scope.extend(names.into_iter().map(|name| (kind, name)));
        }
        decls.join(", ")
    }

    fn number_variables(&self) -> usize {
        self.scope.iter().filter(|variable| variable.0 == Kind::Integers).count()
    }

    fn set_declaration(&mut self) -> String {
        let name = self.fresh("s");
        let (arity, bound) = match self.rng.u8(..5) {
            0 => (2, format!("A {} -> {} {}", self.mark(), self.pick(&["one", "lone"]), self.stored(1))),
            1 if !self.schema.relations[1].is_empty() => (2, self.stored(2)),
            _ => (1, format!("{} {}", self.pick(&["set", "set", "some", "lone"]), self.stored(1))),
        };
        self.scope.push((Kind::Relation(arity), name.clone()));
        format!("{name}: {bound}")
    }

    fn mark(&mut self) -> &'static str {
        self.pick(&["", "", "one", "lone", "some"])
    }

    /// A `let` or a call.
    fn substitution(&mut self, result: Kind, depth: u32) -> String {
        let is_call = self.rng.bool();
        let kind = match self.rng.u8(..5) {
            0 if !is_call => Kind::Formula,
            1 => Kind::Relation(2),
            2 | 3 if self.features.numbers => Kind::Integers,
            _ => Kind::Relation(1),
        };
        let (name, value) = (self.fresh("v"), self.of_kind(kind, depth.min(1)));
        let outer = if is_call { std::mem::take(&mut self.scope) } else { self.scope.clone() };
        // The union keeps an inlined literal from spelling `0-8`.
        let inlined = if kind == Kind::Integers { format!("({value} + none)") } else { value.clone() };
        self.scope.push((kind, if self.spelling == Spelling::Plain { name.clone() } else { inlined }));
        let body = self.of_kind(result, depth);
        self.scope = outer;
        let helper = self.fresh(&format!("{}_", self.prefix));
        match (self.spelling, is_call, result) {
            (Spelling::Rewritten, _, Kind::Integers) => return format!("({body} + none)"),
            (Spelling::Rewritten, ..) => return body,
            (_, false, _) => return format!("(let {name} = {value} | {body})"),
            (_, _, Kind::Formula) => self.helpers += &format!("pred {helper}[{name}: {}]", any_of(kind)),
            _ => self.helpers += &format!("fun {helper}[{name}: {}]: {}", any_of(kind), any_of(result)),
        }
        self.helpers += &format!(" {{ {body} }}\n");
        format!("({helper}[{value}])")
    }

    fn comparison(&mut self, depth: u32) -> String {
        if let Some(formula) = self.variable(Kind::Formula) {
            return formula;
        }
        if self.one_in(if self.schema.number_fields.is_empty() { 4 } else { 12 }) {
            return self.idiom();
        }
        let depth = self.rng.u32(..=depth.min(2));
        if self.features.numbers && self.rng.u8(..4) > 0 {
            let (a, b) = (self.integers(depth + 1), self.integers(depth.min(1)));
            return format!("({a} {} {b})", self.pick(&["<", "=<", ">", ">=", "=", "=", "!=", "in", "not in", "!<"]));
        }
        let arity = [1, 1, 1, 2, 2, 3][self.rng.usize(..if self.features.time { 4 } else { 6 })];
        let a = self.relation(arity, depth);
        match self.rng.u8(..16) {
            0..=5 => format!("({} {a})", self.pick(&["some", "no", "one", "lone"])),
            6 if arity > 1 => format!("({a} in {})", self.arrow(arity)),
            7 => format!("(disj[{a}, {}, {}])", self.relation(arity, depth), self.relation(arity, 0)),
            8 if arity == 2 => format!("(pred/totalOrder[{}, {}, {a}])", self.stored(1), self.relation(1, 1)),
            9 if arity == 1 => format!("({a} in ({} {}))", self.pick(&["one", "lone", "some"]), self.relation(1, 1)),
            _ => format!("({a} {} {})", self.pick(&["in", "in", "=", "!=", "not in"]), self.relation(arity, depth)),
        }
    }

    fn idiom(&mut self) -> String {
        let is_temporal = self.features.time && self.rng.u8(..4) > 0;
        let template = self.pick(if is_temporal { &TEMPORAL_IDIOMS } else { &IDIOMS });
        let mut operand = |arity| if self.one_in(4) { self.relation(arity, 1) } else { self.stored(arity) };
        let operands = [("$R", operand(2)), ("$S", operand(1)), ("$T", operand(1))];
        let comparison = format!("{} {}", self.pick(&["=", "!=", "<", "=<", ">", ">="]), self.rng.u8(..4));
        let others = [("$C", comparison), ("$M", self.mark().into()), ("$x", self.fresh("x")), ("$y", self.fresh("x"))];
        let fill = |text: String, (hole, value): (&str, String)| text.replace(hole, &value);
        operands.into_iter().chain(others).fold(format!("({template})"), fill)
    }

    fn arrow(&mut self, arity: usize) -> String {
        if arity == 1 {
            return self.relation(1, 0);
        }
        let left = self.rng.usize(1..arity);
        format!("({} {} -> {} {})", self.arrow(left), self.mark(), self.mark(), self.arrow(arity - left))
    }

    fn stored(&mut self, arity: usize) -> String {
        match self.rng.choice(&self.schema.relations[arity - 1]) {
            Some(name) => format!("({name})"),
            None => format!("({} -> {})", self.relation(1, 0), self.relation(arity - 1, 0)),
        }
    }

    fn primed(&mut self, text: String) -> String {
        if self.features.time && self.one_in(5) { format!("(({text})')") } else { text }
    }

    fn leaf(&mut self, arity: usize) -> String {
        match (arity, self.rng.u8(..12)) {
            (1, 0) => self.pick(&["univ", "univ", "none"]).to_owned(),
            (2, 0) => "iden".to_owned(),
            (1, 1 | 2) if self.features.numbers => format!("({} + none)", self.integers(0)),
            (2, 1) if self.features.numbers => "(fun/next)".to_owned(),
            (2, 2..=6) if !self.schema.number_fields.is_empty() => self.schema.number_fields[0].clone(),
            _ => self.variable(Kind::Relation(arity)).unwrap_or_else(|| self.stored(arity)),
        }
    }

    pub fn relation(&mut self, arity: usize, depth: u32) -> String {
        let text = match (depth.checked_sub(1), self.rng.u8(..18)) {
            (None, _) => self.leaf(arity),
            (Some(below), 0..=4) => {
                let operator = self.pick(&["+", "-", "&", "+", "-", "&", "++"]);
                format!("({} {operator} {})", self.relation(arity, below), self.relation(arity, below))
            }
            (Some(below), 5..=8) => {
                let left = self.rng.usize((arity - 1).max(1)..=(arity + 1).min(3));
                format!("({} . {})", self.relation(left, below), self.relation(arity + 2 - left, below))
            }
            (Some(below), 9 | 10) if arity > 1 => {
                let left = self.rng.usize(1..arity);
                format!("({} -> {})", self.relation(left, below), self.relation(arity - left, below))
            }
            (Some(below), 11..=13) if arity == 2 => {
                format!("({}{})", self.pick(&["~", "^", "^", "*"]), self.relation(2, below))
            }
            (Some(below), 9..=12) if arity == 1 => {
                format!("({} . ({}{}))", self.relation(1, 0), self.pick(&["~", "^", "*"]), self.relation(2, below))
            }
            (Some(below), 14) if self.rng.bool() => {
                format!("({} <: {})", self.relation(1, below), self.relation(arity, below))
            }
            (Some(below), 14) => format!("({} :> {})", self.relation(arity, below), self.relation(1, below)),
            (Some(below), 15) if arity < 3 => self.comprehension(arity, below),
            (Some(below), 16) => self.conditional(Kind::Relation(arity), below),
            (Some(below), 17) => self.substitution(Kind::Relation(arity), below),
            _ => self.leaf(arity),
        };
        self.primed(text)
    }

    /// The solver takes no quantifier over sets inside an expression.
    fn inner_formula(&mut self, depth: u32) -> String {
        let higher_order = std::mem::take(&mut self.features.higher_order);
        let formula = self.formula(depth + u32::from(self.features.time));
        self.features.higher_order = higher_order;
        formula
    }

    fn comprehension(&mut self, arity: usize, depth: u32) -> String {
        let outer = self.scope.len();
        let text = format!("{{ {} | {} }}", self.declarations(Some(arity)), self.inner_formula(depth));
        self.scope.truncate(outer);
        text
    }

    fn conditional(&mut self, kind: Kind, depth: u32) -> String {
        format!("({} implies {} else {})", self.inner_formula(0), self.of_kind(kind, depth), self.of_kind(kind, depth))
    }

    fn literal(&mut self) -> String {
        let half = 1i64 << (self.schema.int_bits.min(8) - 1);
        let excess = i64::from(self.one_in(8));
        format!("({})", self.rng.i64(-half - excess..half + 2 * excess))
    }

    fn integer_leaf(&mut self) -> String {
        let schema = self.schema;
        match self.rng.u8(..10) {
            0..=3 if !schema.number_fields.is_empty() => {
                let owner = self.variable(Kind::Relation(1)).unwrap_or_else(|| "A".to_owned());
                // The empty operand gives it integer type, whatever the owner's type is.
                let image = format!("({owner} . {})", schema.number_fields[0]);
                if owner == "A" { image } else { format!("({image} + ((A - A) . {}))", schema.number_fields[0]) }
            }
            4 | 5 if !schema.number_sets.is_empty() => format!("({})", schema.number_sets[0]),
            6 => format!("(#{})", self.stored(1)),
            7 if self.one_in(2) => self.pick(&["(fun/min)", "(fun/max)"]).to_owned(),
            _ => self.literal(),
        }
    }

    /// A number, or a set of integer type.
    fn integers(&mut self, depth: u32) -> String {
        let Some(below) = depth.checked_sub(1) else {
            let text = self.variable(Kind::Integers).unwrap_or_else(|| self.integer_leaf());
            return self.primed(text);
        };
        let text = match self.rng.u8(..24) {
            0..=7 => {
                let function = self.pick(&["plus", "plus", "plus", "minus", "minus", "mul", "mul", "div", "rem"]);
                format!("({function}[{}, {}])", self.integers(below), self.integers(below))
            }
            8 | 9 => {
                let operator = self.pick(&["<<", ">>", ">>>", "fun/add", "fun/sub", "fun/mul"]);
                format!("({} {operator} {})", self.integers(below), self.integers(below))
            }
            10 if self.schema.text.contains("util/bits") => {
                let function = self.pick(&["bitAnd", "bitOr", "bitXor", "shiftLeft", "shiftRight"]);
                format!("({function}[{}, {}])", self.integers(below), self.integers(below))
            }
            11 | 12 => {
                let function = self.pick(&["negate", "signum", "max", "min", "next", "prev", "nexts", "prevs"]);
                format!("(integer/{function}[{}])", self.integers(below))
            }
            13 | 14 => {
                let operator = self.pick(&["+", "+", "-", "&"]);
                format!("(({} + none) {operator} {})", self.integers(below), self.integers(below))
            }
            15 | 16 => {
                let arity = self.rng.usize(1..=2);
                format!("(#{})", self.relation(arity, below))
            }
            17 => self.sum(below),
            18 => format!("(int[{}])", self.relation(1, depth)),
            19 => self.conditional(Kind::Integers, below),
            20 => self.substitution(Kind::Integers, below),
            _ => self.integers(0),
        };
        self.primed(text)
    }

    fn sum(&mut self, depth: u32) -> String {
        let outer = self.scope.len();
        let text = format!("(sum {} | {})", self.declarations(None), self.integers(depth));
        self.scope.truncate(outer);
        text
    }
}

fn any_of(kind: Kind) -> String {
    match kind {
        Kind::Relation(1) => "set univ".to_owned(),
        Kind::Relation(arity) => vec!["univ"; arity].join(" -> "),
        Kind::Integers | Kind::Formula => "set Int".to_owned(),
    }
}
