//! Text in plain ASCII that pdfLaTeX sets as it is written, with no package beyond its base.

use unicode_normalization::UnicodeNormalization;

/// Each table is entries of a character and its spelling, with a space between entries.
const ACCENTS: &str = "\u{300}` \u{301}' \u{302}^ \u{303}~ \u{304}= \u{306}u \u{307}. \u{308}\" \u{30A}r \u{30B}H \u{30C}v \u{323}d \u{327}c \u{328}k";
const MATH_ACCENTS: &str =
    "\u{300}grave \u{301}acute \u{304}bar \u{306}breve \u{308}ddot \u{342}tilde";
const WORDS: &str = "ßss æae ÆAE œoe ŒOE øo ØO łl ŁL ðdh ÐDH þth ÞTH đdj ĐDJ ŋng ŊNG ıi \\textbackslash ~textasciitilde \
                     ^textasciicircum <textless >textgreater |textbar …dots ’textquoteright ‘textquoteleft “textquotedblleft \
                     ”textquotedblright –textendash —textemdash";
const SYMBOLS: &str = "αalpha βbeta γgamma δdelta εvarepsilon ζzeta ηeta θtheta ιiota κkappa λlambda μmu µmu νnu ξxi πpi ρrho \
                       σsigma ςvarsigma τtau υupsilon φvarphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma \
                       ΥUpsilon ΦPhi ΨPsi ΩOmega ⊗otimes ⊥bot ∗ast ·cdot →rightarrow ←leftarrow ×times";
/// TeX has no names for the Greek letters that look Latin.
const TWINS: &str = "οo ΑA ΒB ΕE ΖZ ΗH ΙI ΚK ΜM ΝN ΟO ΡP ΤT ΧX";

/// One letter with the accents that it has so far.
enum Piece {
    Text(String),
    Math(String),
}

/// `mark` over `base`. `\accent` takes one plain letter, and Vietnamese stacks two marks.
fn stacked(mark: &str, base: &str) -> String {
    format!(
        "\\leavevmode\\vbox{{\\offinterlineskip\\halign{{\\hfil#\\hfil\\cr\\raisebox{{-1.15ex}}[.45ex][0pt]{{{mark}}}\\cr {base}\\cr}}}}"
    )
}

/// A letter that LaTeX has no glyph for shows its code.
pub fn escape(text: &str) -> String {
    let mut pieces: Vec<Piece> = Vec::new();
    let mut last = None;
    for c in text.nfd() {
        let previous = last.replace(c);
        let known = |table: &'static str| table.split(' ').find_map(|entry| entry.strip_prefix(c));
        match (pieces.last_mut(), known(ACCENTS), known(MATH_ACCENTS), c) {
            (Some(Piece::Math(base)), _, Some(accent), _) => {
                *base = format!("\\{accent}{{{base}}}")
            }
            (Some(Piece::Text(base)), .., '\u{309}') => {
                *base = stacked("\\scalebox{.8}[1]{\\textquoteright}", base)
            }
            (Some(Piece::Text(base)), .., '\u{31B}') => {
                *base += "\\kern-.08em\\raisebox{-.25ex}[0pt][0pt]{\\textquoteright}\\kern-.14em{}"
            }
            (Some(Piece::Text(base)), Some(accent @ ("d" | "c" | "k")), ..) => {
                *base = format!("\\{accent}{{{base}}}")
            }
            (Some(Piece::Text(base)), Some(accent), ..) if base.contains('{') => {
                *base = stacked(&format!("\\{accent}{{}}"), base)
            }
            (Some(Piece::Text(base)), Some(accent), ..) => *base = format!("\\{accent}{{{base}}}"),
            _ => pieces.push(match (c, known(WORDS), known(SYMBOLS), known(TWINS)) {
                (_, Some(word), ..) => Piece::Text(format!("\\{word}{{}}")),
                (_, _, Some(symbol), _) => Piece::Math(format!("\\{symbol}")),
                (.., Some(twin)) => Piece::Math(twin.to_owned()),
                ('_' | '$' | '#' | '&' | '%' | '{' | '}', ..) => Piece::Text(format!("\\{c}")),
                ('₀'..='₉', ..) => Piece::Math(format!("{{}}_{}", c as u32 - '₀' as u32)),
                // TeX joins these into other glyphs, as in `--`, `''`, `,,` and `?` with a backquote, or curls them.
                ('-' | ',', ..) if previous == Some(c) => Piece::Text(format!("\\kern0pt{c}")),

                ('\'', ..) => Piece::Text("\\textquotesingle{}".to_owned()),
                ('`', ..) => Piece::Text("\\textasciigrave{}".to_owned()),
                (' '..='~', ..) => Piece::Text(c.to_string()),
                _ => Piece::Text(format!("[U+{:04X}]", c as u32)),
            }),
        }
    }
    let written = |piece| match piece {
        Piece::Text(text) => text,
        Piece::Math(math) => format!("${{{math}}}$"),
    };
    pieces.into_iter().map(written).collect()
}
