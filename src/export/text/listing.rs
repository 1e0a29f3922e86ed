//! What `list` shows: the commands with their scopes, and the sigs with their fields.

use super::style::Ink;
use super::table::{self, Cell};
use super::{INDENT, Printer, count, printable, scope};
use crate::export::json::{Document, FieldData, ListedCommand, SigData, SigRole};
use crate::model::{Bound, ExprKind, Field, FieldValue, Multiplicity};

const SCOPE_WIDTH: usize = 70;

impl Printer<'_> {
    pub fn listing(&self, document: &Document<ListedCommand>) -> String {
        let commands: Vec<_> = document.commands.iter().map(|listed| self.command_row(listed)).collect();
        let fields: Vec<_> = document.model.iter().flat_map(|model| &model.fields).zip(&self.model.fields).collect();
        let mut sigs = Vec::new();
        for sig in self.data.shown_sigs() {
            let own = fields.iter().filter(|(data, _)| data.sig == sig.name && !data.is_meta);
            sigs.push(printable(&declaration(sig)));
            let rows = table::align(&own.map(|(data, field)| field_row(data, field)).collect::<Vec<_>>());
            sigs.extend(rows.iter().map(|row| format!("  {row}")));
        }
        let section = |title, lines: &[String]| match lines {
            [] => None,
            _ => Some(format!("{}\n{}", self.style.paint(Ink::Bold, title), table::indented(lines, INDENT))),
        };
        let sections = [section("commands", &table::align(&commands)), section("sigs", &sigs)];
        sections.into_iter().flatten().collect::<Vec<_>>().join("\n")
    }

    fn command_row(&self, listed: &ListedCommand) -> Vec<Cell> {
        let mut details = listed.scope.as_ref().map_or(vec!["refused".into()], |it| scope::describe(&self.data, it));
        details.push(format!("overflow {}", listed.overflow));
        details.extend(listed.expect.map(|expect| format!("expect {}", u8::from(expect))));
        details.extend(listed.implied.then(|| "implied by the assertion".to_owned()));
        let name = format!("{} {}", listed.kind.name(), printable(&listed.label));
        vec![vec![listed.index.to_string()], vec![name], table::wrap(details, SCOPE_WIDTH)]
    }
}

fn declaration(sig: &SigData) -> String {
    if sig.is_enum {
        return format!("enum {}", sig.name);
    }
    let qualifiers = [
        (sig.is_private, "private"),
        (sig.is_var, "var"),
        (sig.is_abstract, "abstract"),
        (sig.multiplicity != "set", &sig.multiplicity),
    ];
    let qualifiers: String =
        qualifiers.iter().filter(|(holds, _)| *holds).map(|(_, word)| format!("{word} ")).collect();
    let relation = match sig.kind {
        SigRole::Top => "",
        SigRole::Extends => " extends ",
        SigRole::Subset => " in ",
    };
    format!("{qualifiers}sig {}{relation}{}", sig.name, sig.parents.join(" + "))
}

fn field_row(data: &FieldData, field: &Field) -> Vec<Cell> {
    let name = format!("{}{}:", if data.is_var { "var " } else { "" }, data.label);
    let products: Vec<_> = data.types.iter().map(|product| product[1..].join(" -> ")).collect();
    let mut columns = if products.is_empty() { "none".to_owned() } else { products.join(" + ") };
    if let FieldValue::Bounded(Bound::Plain(multiplicity, relation)) = &field.value {
        if let ExprKind::Range(low, high) = relation.kind {
            columns = format!("{low}..{high}");
        }
        let word = match multiplicity {
            _ if field.arity > 2 => "",
            Multiplicity::Set => "set ",
            Multiplicity::Some => "some ",
            Multiplicity::Lone => "lone ",
            Multiplicity::One => "one ",
        };
        columns.insert_str(0, word);
    }
    let bits = match data.bits[..] {
        [] => String::new(),
        [bits] => count(bits as usize, "bit"),
        _ => format!("{} bits, by command", data.bits.iter().map(u32::to_string).collect::<Vec<_>>().join(" or ")),
    };
    vec![vec![printable(&name)], vec![printable(&columns)], vec![bits]]
}
