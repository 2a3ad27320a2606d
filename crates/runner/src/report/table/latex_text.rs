//! A cell's text in LaTeX, in pieces between which a line may break.

use super::Cell;

/// Widths in ems. A word that is wider than `LONG_WORD` may break after a sign such as `+`. A word
/// that is wider than `MAX_PIECE_WIDTH` may break anywhere.
const LONG_WORD: f64 = 6.0;
const MAX_PIECE_WIDTH: f64 = 14.0;
const SPACE: f64 = 0.34;
/// The letters beyond ASCII that pdfLaTeX knows without any package.
const ACCENTED: &str = "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝßàáâãäåæçèéêëìíîïñòóôõöøùúûüýÿČčŁłŠšŽž±−";

struct Piece {
    text: String,
    width: f64,
    follows_a_space: bool,
}

pub struct Text(Vec<Piece>);

impl Text {
    pub fn new(text: &str) -> Self {
        let mut pieces: Vec<Piece> = Vec::new();
        for word in text.split(' ').filter(|word| !word.is_empty()) {
            let is_long = word.chars().map(width).sum::<f64>() > LONG_WORD;
            let mut previous = None;
            for character in word.chars() {
                let may_break = previous.is_none_or(|it| is_long && "+=[-".contains(it));
                match pieces.last_mut().filter(|piece| !may_break && piece.width < MAX_PIECE_WIDTH)
                {
                    Some(piece) => {
                        piece.text.push(character);
                        piece.width += width(character);
                    }
                    None => pieces.push(Piece {
                        text: character.into(),
                        width: width(character),
                        follows_a_space: previous.is_none(),
                    }),
                }
                previous = Some(character);
            }
        }
        Self(pieces)
    }

    /// A cell's text. A symmetric interval is shown by its half-width, which needs half as much
    /// room as its two ends.
    pub fn of(cell: &Cell) -> Self {
        let text = match cell {
            Cell::Text(_) => return Self::new(&cell.shown()),
            Cell::Estimate(Some(estimate), format) => match estimate.interval {
                Some((low, high))
                    if low < high
                        && (high + low - 2.0 * estimate.mean).abs() < 1e-6 * (high - low) =>
                {
                    let [mean, reach] = [estimate.mean, high - estimate.mean].map(format);
                    format!("{mean} ±{reach}{}", estimate.count_if_partial())
                }
                _ => cell.shown(),
            },
            _ => cell.shown(),
        };
        // A number never breaks across lines, and its sign is a minus and not a hyphen.
        let piece = |word: &str| {
            let text = word
                .strip_prefix('-')
                .map_or(word.replace("[-", "[−"), |rest| format!("−{rest}"));
            Piece { width: text.chars().map(width).sum(), text, follows_a_space: true }
        };
        Self(text.split(' ').map(piece).collect())
    }

    /// Whether this text of a numeric cell has a number with an exponent.
    pub fn has_exponent(&self) -> bool {
        self.0.iter().any(|piece| number_in(&piece.text).is_some_and(|it| it.contains('e')))
    }

    /// Gives an exponent to each number in this text of a numeric cell. It keeps their digits.
    pub fn use_exponents(&mut self) {
        for piece in &mut self.0 {
            let Some(number) = number_in(&piece.text).filter(|it| !it.contains('e')) else {
                continue;
            };
            let digits = number.replace('.', "").trim_start_matches('0').len();
            if let (Some(decimals), Ok(value)) = (digits.checked_sub(1), number.parse::<f64>()) {
                piece.text = piece.text.replacen(number, &format!("{value:.decimals$e}"), 1);
                piece.width = piece.text.chars().map(width).sum();
            }
        }
    }

    pub fn least_width(&self) -> f64 {
        self.0.iter().map(|piece| piece.width).fold(0.0, f64::max)
    }

    pub fn width(&self) -> f64 {
        self.0.iter().map(Piece::advance).sum::<f64>() - SPACE
    }

    pub fn lines(&self, room: f64) -> usize {
        let (mut lines, mut used) = (1, -SPACE);
        for piece in &self.0 {
            used += piece.advance();
            if used > room + 1e-9 {
                (lines, used) = (lines + 1, piece.width);
            }
        }
        lines
    }

    pub fn source(&self, wraps: bool) -> String {
        let mut source = String::new();
        for (index, piece) in self.0.iter().enumerate() {
            source += match (index, piece.follows_a_space) {
                (0, _) => "",
                (_, true) => " ",
                _ if wraps => "\\allowbreak{}",
                _ => "",
            };
            source.extend(piece.text.chars().map(escaped));
        }
        source
    }
}

/// The number in a word, without its sign or brackets. A count such as `(n=27)` is ignored.
fn number_in(word: &str) -> Option<&str> {
    let number = word.trim_matches(|it: char| !it.is_ascii_digit());
    (!word.starts_with('(') && number.parse::<f64>().is_ok()).then_some(number)
}

/// Running text on one line, such as a caption, as LaTeX source.
pub fn latex_source(text: &str) -> String {
    text.chars().map(escaped).collect()
}

impl Piece {
    fn advance(&self) -> f64 {
        self.width + if self.follows_a_space { SPACE } else { 0.0 }
    }
}

/// A character's width in ems. It is at least the width in Computer Modern, which is wider than
/// Times.
fn width(character: char) -> f64 {
    match character {
        'i' | 'l' | '.' | '[' | ']' | '\'' => 0.28,
        // LaTeX stretches the space after these.
        ',' | ':' | ';' | 'f' | 'j' | 'r' | 's' | 't' | '(' | ')' | '-' => 0.4,
        '0'..='9' | 'a' | 'c' | 'e' | 'g' | 'o' | 'z' | '/' => 0.5,
        'M' | 'W' => 1.03,
        '±' => 0.78 + SPACE,
        'm' | 'w' => 0.84,
        'a'..='z' => 0.56,
        _ if character.is_ascii() || character == '−' => 0.84,
        _ if ACCENTED.contains(character) => 0.91,
        // Such a character may be printed as its code, such as `(U+4E2D)`.
        _ => 5.5,
    }
}

fn escaped(character: char) -> String {
    match character {
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{character}"),
        '\\' => "\\textbackslash{}".into(),
        '~' => "\\textasciitilde{}".into(),
        '^' => "\\textasciicircum{}".into(),
        '<' => "\\textless{}".into(),
        '>' => "\\textgreater{}".into(),
        '|' => "\\textbar{}".into(),
        '±' => "$\\pm$~".into(),
        '−' => "$-$".into(),
        // After a line break or a rule, these would be read as its argument. Two hyphens would
        // become a dash.
        '[' | '*' | '(' | '-' | '`' => format!("{{{character}}}"),
        _ if character.is_ascii() || ACCENTED.contains(character) => character.into(),
        // pdfLaTeX stops at a character that it has no glyph for; XeLaTeX and LuaLaTeX do not.
        _ => format!(
            "\\ifdefined\\Umathcode {character}\\else{{}}(U+{:04X})\\fi{{}}",
            u32::from(character)
        ),
    }
}
