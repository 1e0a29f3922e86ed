//! Makes the fuzzer's inputs: mutants of a text, and random expressions.

use fastrand::Rng;

const WORDS: &str = "sig pred fun fact assert run check enum open module let all some no one lone set seq sum int disj \
    var private abstract extends in not and or iff implies else after always until since before once steps for but \
    exactly expect as this univ iden none Int String UInt8 Int16 plus minus toInt uint8 bitAnd shiftLeft next first max \
    sig$ field$ value fun/next pred/totalOrder util/ordering util/machine util/time null true";
const NUMBERS: &str = "0 1 2 7 8 63 64 65 -1 0x 0b2 255 4294967296 9223372036854775808 18446744073709551615 1e999";
const SYMBOLS: &str =
    "{ } ( ) [ ] . .. , : ; | @ ' \" # ~ ^ * + - & ++ -> <: :> = != < >= => <=> ! << >>> / $ /* */ -- \\ ’ ∈ é";
const INFIXES: &str = ". . . . + + - & ++ -> -> <: :> = = in in != < >= and or iff implies until ; fun/add <<";
const PREFIXES: &str = "~ ^ * # sum some no one lone set seq not always";

fn pick<'a>(rng: &mut Rng, words: &'a str) -> &'a str {
    let words: Vec<_> = words.split_whitespace().collect();
    words[rng.usize(..words.len())]
}

/// 0 for spaces, 1 for numbers, 2 for words and 3 for symbols.
fn class(token: &[u8]) -> u8 {
    match token[0] {
        byte if byte.is_ascii_whitespace() => 0,
        b'0'..=b'9' => 1,
        byte if byte.is_ascii_alphabetic() || byte >= 0x80 || byte == b'_' || byte == b'$' => 2,
        _ => 3,
    }
}

fn tokens(text: &[u8]) -> Vec<&[u8]> {
    text.chunk_by(|&a, &b| {
        matches!((class(&[a]), class(&[b])), (0, 0) | (1 | 2, 1 | 2)) || b"<>=-".contains(&a) && b"<>=:".contains(&b)
    })
    .collect()
}

/// The text with a few changes. Most keep the kind of token, so that many mutants get past the parser.
pub fn mutant(rng: &mut Rng, text: &[u8], donor: &[u8]) -> Vec<u8> {
    let (own, donated) = (tokens(text), tokens(donor));
    let mut result = own.clone();
    for _ in 0..rng.usize(1..4) {
        let Some(at) = (0..8)
            .map(|_| rng.usize(..result.len().max(1)))
            .find(|&at| result.get(at).is_some_and(|token| class(token) != 0))
        else {
            break;
        };
        let (kind, end) = (class(result[at]), result.len().min(at + rng.usize(1..12)));
        match rng.u8(..12) {
            0..=4 => {
                result[at] =
                    (0..20).map(|_| own[rng.usize(..own.len())]).find(|token| class(token) == kind).unwrap_or(b"x")
            }
            5 | 6 => result[at] = pick(rng, [NUMBERS, WORDS, INFIXES][usize::from(kind) - 1]).as_bytes(),
            7 => result.insert(at, pick(rng, SYMBOLS).as_bytes()),
            8 => drop(result.splice(at..at, [pick(rng, WORDS).as_bytes(), b" "])),
            9 => drop(result.drain(at..end)),
            10 => drop(result.splice(at..at, result[at..end].repeat(1 << rng.usize(..8)))),
            _ => drop(result.splice(at..at, donated.iter().skip(rng.usize(..=donated.len())).take(30).copied())),
        }
    }
    let mut bytes = result.concat();
    match (rng.u8(..40), rng.usize(..=bytes.len())) {
        (0, at) => bytes.truncate(at),
        (1, at) => bytes.insert(at, rng.u8(..)),
        _ => {}
    }
    bytes
}

/// An expression over these names that parses, and is sometimes well typed.
pub fn expression(rng: &mut Rng, names: &str, depth: u32) -> String {
    if depth == 0 {
        return pick(rng, names).to_owned();
    }
    let [a, b, c] = [0, 1, 2].map(|lower| {
        let depth = rng.u32(..depth).saturating_sub(lower / 2);
        expression(rng, names, depth)
    });
    match rng.u8(..16) {
        0..=6 => format!("({a} {} {b})", pick(rng, INFIXES)),
        7 | 8 => format!("({} {a})", pick(rng, PREFIXES)),
        9 => format!("{c}[{a}]"),
        10 => format!("{c}[{a}, {b}]"),
        11 => format!("({} x: {a} | {b})", pick(rng, "all some one sum")),
        12 => format!("{{ x: {c}, y: {a} | some {b} }}"),
        13 => format!("(let x = {a} | {b})'"),
        14 => format!("(some {c} => {a} else {b})"),
        _ => format!("({c} in {a} {} -> {} {b})", pick(rng, "one set"), pick(rng, "lone some")),
    }
}
