//! Random declarations and scopes, small enough for brute force.

use fastrand::Rng;

/// Declarations, a scope, and the names that formulas over them can use.
#[derive(Clone, Default)]
pub struct Schema {
    pub text: String,
    pub scope: String,
    pub int_bits: u32,
    /// Sets of atoms, binary relations and ternary ones.
    pub relations: [Vec<String>; 3],
    /// Fields from `A` to `Int`.
    pub number_fields: Vec<String>,
    /// Sets of integers.
    pub number_sets: Vec<String>,
}

pub fn pick<'a>(rng: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[rng.usize(..choices.len())]
}

impl Schema {
    fn with_bits(int_bits: u32) -> Self {
        let mut schema = Self { int_bits, ..Self::default() };
        schema.relations[0].push("A".to_owned());
        schema
    }

    fn declare(&mut self, declaration: &str, sets: &[&str]) {
        self.text += declaration;
        self.text.push('\n');
        self.relations[0].extend(sets.iter().map(|&set| set.to_owned()));
    }

    fn any_set(&self, rng: &mut Rng) -> String {
        let sigs: Vec<_> = self.relations[0].iter().filter(|name| !name.contains('/')).collect();
        sigs[rng.usize(..sigs.len())].clone()
    }

    /// A hierarchy below `A`, perhaps a second tree and an order, and fields with multiplicities.
    pub fn relational(rng: &mut Rng) -> Self {
        let atoms = rng.u32(2..=3);
        Self::relational_with(rng, atoms)
    }

    pub fn relational_with(rng: &mut Rng, atoms: u32) -> Self {
        let mut schema = Self::with_bits(rng.u32(1..=4));
        let mut scopes = vec![format!("{}{atoms} A", pick(rng, &["", "", "exactly "]))];
        let children = &["B", "C"][..rng.usize(..3)];
        if rng.u8(..3) == 0 {
            let ordered = if rng.bool() { children.last().unwrap_or(&"A") } else { "A" };
            schema.declare(&format!("open util/ordering[{ordered}] as ord"), &["ord/first", "ord/last"]);
            schema.relations[1].extend(["ord/next", "ord/prev"].map(str::to_owned));
        }
        for &child in children {
            let size = pick(rng, &["", "", "", "one ", "lone ", "some "]);
            let parent = if child == "C" && rng.u8(..4) == 0 { "B" } else { "A" };
            schema.declare(&format!("{size}sig {child} extends {parent} {{}}"), &[child]);
            if size.is_empty() && rng.u8(..3) == 0 {
                scopes.push(format!("{}{} {child}", pick(rng, &["", "exactly "]), rng.u32(1..=2)));
            }
        }
        match rng.u8(..8) {
            0 => schema.declare("enum D { X, Y }", &["D", "X"]),
            1 | 2 => schema.declare(&format!("{}sig D {{}}", pick(rng, &["", "one ", "lone "])), &["D"]),
            _ => {}
        }
        if rng.u8(..3) == 0 {
            let (size, kind) = (pick(rng, &["", "", "one ", "lone ", "some "]), pick(rng, &["in", "in", "in", "="]));
            let parents = [schema.any_set(rng), schema.any_set(rng)];
            let parents = if parents[0] == parents[1] { parents[0].clone() } else { parents.join(" + ") };
            schema.declare(&format!("{size}sig S {kind} {parents} {{}}"), &["S"]);
        }
        let fields = schema.relational_fields(rng);
        let sig_fact = pick(rng, &["", "", "", "", " { this not in f }", " { lone @f.this }"]);
        schema.text += &format!("{}sig A {{ {fields} }}{sig_fact}\n", pick(rng, &["", "", "abstract "]));
        if rng.u8(..5) == 0 {
            schema.declare(
                &format!("one sig H {{ h: A {} -> {} A }}", pick(rng, &["", "lone"]), pick(rng, &["one", "lone"])),
                &[],
            );
            schema.relations[1].push("H.h".to_owned());
        }
        schema.scope = format!("for 2 but {}, {} Int", scopes.join(", "), schema.int_bits);
        schema
    }

    fn relational_fields(&mut self, rng: &mut Rng) -> String {
        let size = |rng: &mut Rng| pick(rng, &["one", "lone", "lone", "set", "set", "some"]);
        let mark = |rng: &mut Rng| pick(rng, &["", "", "", "one", "lone", "some"]);
        let first = format!("{}{} {}", pick(rng, &["", "", "", "", "disj "]), size(rng), self.any_set(rng));
        self.relations[1].push("f".to_owned());
        let (arity, fields) = match rng.u8(..10) {
            0 | 1 => (2, format!("f: {first}, g: {} {}", size(rng), self.any_set(rng))),
            2 => (2, format!("disj f, g: {first}")),
            3 => (2, format!("f: {first}, g: {} f", size(rng))),
            4 => (2, format!("f: {first}, g = {} - f", self.any_set(rng))),
            5 | 6 => {
                let (left, right) = (self.any_set(rng), self.any_set(rng));
                (3, format!("f: {first}, g: {left} {} -> {} {right}", mark(rng), mark(rng)))
            }
            7 => (3, format!("f: {first}, g: seq {}", self.any_set(rng))),
            _ => return format!("f: {first}"),
        };
        self.relations[arity - 1].push("g".to_owned());
        fields
    }

    /// A few atoms that hold numbers.
    pub fn numeric(rng: &mut Rng, int_bits: u32) -> Self {
        let mut schema = Self::with_bits(int_bits);
        let range = if int_bits > 2 { "one -1..2" } else { "lone -1..0" };
        let bound = pick(rng, &["one Int", "one Int", "lone Int", "lone Int", "set Int", range, "lone Int + A"]);
        let link = pick(rng, &["", "", ", f: lone A"]);
        schema.text = format!("open util/bits\nsig A {{ n: {bound}{link} }}\n");
        schema.number_fields.push("n".to_owned());
        schema.relations[1].extend((!link.is_empty()).then(|| "f".to_owned()));
        match rng.u8(..6) {
            0 => schema.text += &format!("{}sig N in Int {{}}\n", pick(rng, &["", "one ", "lone "])),
            1 | 2 => schema.text += &format!("one sig K {{ k: {} Int }}\n", pick(rng, &["one", "lone"])),
            _ => {}
        }
        let sets = [("sig N", "N"), ("sig K", "K.k")].into_iter().filter(|(sig, _)| schema.text.contains(sig));
        schema.number_sets = sets.map(|(_, set)| set.to_owned()).collect();
        schema.scope = format!("for {}{} A, {int_bits} Int", pick(rng, &["", "exactly "]), rng.u32(1..=3));
        schema
    }

    /// One or two things that vary, among them sigs and numbers.
    pub fn temporal(rng: &mut Rng) -> Self {
        let mut schema = Self::with_bits(2);
        let size = pick(rng, &["", "", "one ", "lone ", "some "]);
        let mut atoms = rng.u32(1..=2);
        match rng.u8(..10) {
            0 => schema.declare("sig A {}\nvar sig P, Q in A {}", &["P", "Q"]),
            1 => schema.declare(&format!("sig A {{}}\nvar {size}sig P in A {{}}"), &["P"]),
            2 => schema.declare(&format!("var {size}sig A {{}}"), &[]),
            3 => schema.declare(&format!("var sig A {{}}\nvar {size}sig P extends A {{}}"), &["P"]),
            4 => schema.declare(&format!("var sig A {{}}\n{}sig P in A {{}}", pick(rng, &["", "var "])), &["P"]),
            5 | 6 => {
                let owner = pick(rng, &["", "", "var ", "var one "]);
                let fact = pick(rng, &["", "", " { f' != f }", " { some f implies before no f }"]);
                schema.declare(&format!("{owner}sig A {{ var f: {} A }}{fact}", pick(rng, &["one", "lone"])), &[]);
                schema.relations[1].push("f".to_owned());
            }
            7 => schema.declare("sig A {}\none sig B extends A {}\nvar sig P in A {}", &["B", "P"]),
            8 => {
                schema.declare("open util/ordering[A]\nsig A {}\nvar lone sig P in A {}", &["P", "ordering/first"]);
                schema.relations[1].push("ordering/next".to_owned());
            }
            _ => {
                schema.declare(&format!("sig A {{ var n: {} Int }}", pick(rng, &["one", "lone"])), &[]);
                schema.number_fields.push("n".to_owned());
                atoms = 1;
            }
        }
        schema.text.insert_str(0, "open util/bits\n");
        schema.scope = format!("for {atoms} A, 2 Int, {} steps", rng.u32(2..=4));
        schema
    }
}
