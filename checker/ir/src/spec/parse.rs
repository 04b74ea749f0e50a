//! Reads the budget grammar.

use super::budget::*;
use std::fmt;
use unicode_ident::{is_xid_continue, is_xid_start};
use unicode_normalization::UnicodeNormalization;

/// The most tokens in one string. It bounds the depth of the tree, and so of every walk over it.
const MAX_TOKENS: usize = 2000;
const MAX_NESTING: usize = 64;

/// A string that is not in the grammar.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    pub message: String,
    /// Where the fault is, in characters from the start of the string.
    pub column: usize,
}

impl fmt::Display for SyntaxError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

/// Reads `n*(n-1)/2`, `O(n log n)` or `inf`.
pub fn parse_budget(text: &str) -> Result<Budget, SyntaxError> {
    let mut parser = Parser::new(text)?;
    let budget = if parser.is_word(0, "inf") && parser.tokens.len() == 1 {
        parser.next += 1;
        Budget::Unlimited
    } else if parser.is_word(0, "O") && parser.is_sign(1, "(") {
        parser.next += 2;
        parser.in_order = true;
        let expr = parser.sum()?;
        parser.expect(")")?;
        if parser.peek(0).is_some() {
            return Err(parser.error(ORDER_ALONE));
        }
        Budget::Order(expr)
    } else {
        Budget::Exact(parser.sum()?)
    };
    parser.finish(budget)
}

/// Reads an expression with no `O(...)`.
pub fn parse_expr(text: &str) -> Result<Expr, SyntaxError> {
    let mut parser = Parser::new(text)?;
    let expr = parser.sum()?;
    parser.finish(expr)
}

/// Reads comparisons joined by `&&`.
pub fn parse_relations(text: &str) -> Result<Vec<Comparison>, SyntaxError> {
    let mut parser = Parser::new(text)?;
    let mut comparisons = vec![parser.comparison()?];
    while parser.eat("&&") {
        comparisons.push(parser.comparison()?);
    }
    parser.finish(comparisons)
}

const ORDER_ALONE: &str = "`O(...)` must be the whole budget";
const SIGNS: [&str; 19] = [
    "&&", "==", "!=", "<=", ">=", "::", "<", ">", "+", "-", "*", "/", "^", "(", ")", "[", "]", ",",
    ".",
];

#[derive(Clone, Debug, PartialEq)]
enum Token {
    Number(String),
    Word(String),
    Sign(&'static str),
    /// Allowed only inside `size_of(...)`.
    Other(char),
}

impl fmt::Display for Token {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Token::Number(text) | Token::Word(text) => f.write_str(text),
            Token::Sign(sign) => f.write_str(sign),
            Token::Other(other) => write!(f, "{other}"),
        }
    }
}

fn tokenize(chars: &[char]) -> Vec<(Token, usize)> {
    let mut tokens: Vec<(Token, usize)> = Vec::new();
    let end_of = |from: usize, keep: fn(char) -> bool| {
        (from..chars.len())
            .find(|&i| !keep(chars[i]))
            .unwrap_or(chars.len())
    };
    let digit = |c: char| c.is_ascii_digit() || c == '_';
    let mut at = 0;
    while let Some(&first) = chars.get(at) {
        let start = at;
        let token = if first.is_whitespace() {
            at += 1;
            continue;
        } else if first.is_ascii_digit() {
            at = end_of(at, digit);
            // After a dot, digits name a tuple field: `p.0.1` holds no decimal.
            let is_field = matches!(tokens.last(), Some((Token::Sign("."), _)));
            if !is_field
                && chars.get(at) == Some(&'.')
                && chars.get(at + 1).is_some_and(char::is_ascii_digit)
            {
                at = end_of(at + 1, digit);
            }
            Token::Number(chars[start..at].iter().filter(|&&c| c != '_').collect())
        } else if is_xid_start(first) || first == '_' {
            let from = if chars[at..].starts_with(&['r', '#']) {
                at + 2
            } else {
                at
            };
            at = end_of(from, is_xid_continue);
            Token::Word(chars[from..at].iter().copied().nfc().collect())
        } else if let Some(sign) = SIGNS.iter().find(|sign| {
            chars[at..]
                .iter()
                .copied()
                .take(sign.len())
                .eq(sign.chars())
        }) {
            at += sign.len();
            Token::Sign(sign)
        } else {
            at += 1;
            Token::Other(first)
        };
        tokens.push((token, start));
    }
    tokens
}

struct Parser {
    chars: Vec<char>,
    tokens: Vec<(Token, usize)>,
    next: usize,
    nesting: usize,
    in_order: bool,
}

impl Parser {
    fn new(text: &str) -> Result<Parser, SyntaxError> {
        let chars: Vec<char> = text.chars().collect();
        let parser = Parser {
            tokens: tokenize(&chars),
            chars,
            next: 0,
            nesting: 0,
            in_order: false,
        };
        if parser.tokens.len() > MAX_TOKENS {
            return Err(parser.error(format!(
                "this is longer than the limit of {MAX_TOKENS} tokens"
            )));
        }
        Ok(parser)
    }

    fn peek(&self, ahead: usize) -> Option<&Token> {
        self.tokens.get(self.next + ahead).map(|(token, _)| token)
    }

    fn is_word(&self, ahead: usize, word: &str) -> bool {
        matches!(self.peek(ahead), Some(Token::Word(found)) if found == word)
    }

    fn is_sign(&self, ahead: usize, sign: &str) -> bool {
        matches!(self.peek(ahead), Some(Token::Sign(found)) if *found == sign)
    }

    fn eat(&mut self, sign: &str) -> bool {
        let found = self.is_sign(0, sign);
        self.next += usize::from(found);
        found
    }

    fn column(&self) -> usize {
        self.tokens
            .get(self.next)
            .map_or(self.chars.len(), |(_, column)| *column)
    }

    fn error(&self, message: impl Into<String>) -> SyntaxError {
        SyntaxError {
            message: message.into(),
            column: self.column(),
        }
    }

    fn expected(&self, what: &str) -> SyntaxError {
        match (self.peek(0), self.next.checked_sub(1)) {
            (Some(found), _) => self.error(format!("expected {what}, found `{found}`")),
            (None, Some(last)) => {
                self.error(format!("expected {what} after `{}`", self.tokens[last].0))
            }
            (None, None) => self.error(format!("expected {what}, found an empty string")),
        }
    }

    fn expect(&mut self, sign: &str) -> Result<(), SyntaxError> {
        if self.eat(sign) {
            Ok(())
        } else {
            Err(self.expected(&format!("`{sign}`")))
        }
    }

    fn finish<T>(self, value: T) -> Result<T, SyntaxError> {
        if self.peek(0).is_none() {
            Ok(value)
        } else {
            Err(self.expected("an operator"))
        }
    }

    fn word(&mut self, what: &str) -> Result<String, SyntaxError> {
        let Some(Token::Word(word)) = self.peek(0).cloned() else {
            return Err(self.expected(what));
        };
        self.next += 1;
        Ok(word)
    }

    fn comparison(&mut self) -> Result<Comparison, SyntaxError> {
        let left = self.sum()?;
        let Some(relation) = Relation::ALL
            .into_iter()
            .find(|relation| self.eat(relation.sign()))
        else {
            return Err(self.expected("a comparison such as `<=` or `==`"));
        };
        Ok(Comparison {
            left,
            relation,
            right: self.sum()?,
        })
    }

    fn sum(&mut self) -> Result<Expr, SyntaxError> {
        let mut left = self.product()?;
        loop {
            let operator = if self.eat("+") {
                Operator::Add
            } else if self.eat("-") {
                Operator::Sub
            } else {
                return Ok(left);
            };
            left = Expr::binary(operator, left, self.product()?);
        }
    }

    fn product(&mut self) -> Result<Expr, SyntaxError> {
        let mut left = self.factor()?;
        loop {
            let log_follows = self.is_word(0, "log") || self.is_word(0, "log2");
            let operator = if self.eat("*") || (self.in_order && log_follows) {
                Operator::Mul
            } else if self.eat("/") {
                Operator::Div
            } else if log_follows {
                return Err(self.error("outside `O(...)`, write `n*log2(n)` for `n log n`"));
            } else if let Some(Token::Word(_) | Token::Sign("(")) = self.peek(0) {
                return Err(self.expected("an operator such as `*`"));
            } else {
                return Ok(left);
            };
            left = Expr::binary(operator, left, self.factor()?);
        }
    }

    fn factor(&mut self) -> Result<Expr, SyntaxError> {
        self.nesting += 1;
        if self.nesting > MAX_NESTING {
            return Err(self.error(format!("this nests deeper than the limit of {MAX_NESTING}")));
        }
        let expr = if self.eat("-") {
            Expr::Neg(Box::new(self.factor()?))
        } else {
            let base = self.atom()?;
            if self.eat("^") {
                Expr::binary(Operator::Pow, base, self.factor()?)
            } else {
                base
            }
        };
        self.nesting -= 1;
        Ok(expr)
    }

    fn atom(&mut self) -> Result<Expr, SyntaxError> {
        match self.peek(0).cloned() {
            Some(Token::Number(text)) => {
                let decimals = text
                    .split_once('.')
                    .map_or(0, |(_, decimals)| decimals.len());
                let scale = u32::try_from(decimals)
                    .ok()
                    .and_then(|decimals| 10i128.checked_pow(decimals));
                let (Ok(digits), Some(scale)) = (text.replace('.', "").parse(), scale) else {
                    return Err(self.error(format!("`{text}` has too many digits")));
                };
                self.next += 1;
                Ok(Expr::Number(digits, scale))
            }
            Some(Token::Sign("(")) => {
                self.next += 1;
                let inner = self.sum()?;
                self.expect(")")?;
                Ok(inner)
            }
            Some(Token::Word(name)) if self.is_sign(1, "(") && name != "after" => self.call(&name),
            Some(Token::Word(name))
                if (name == "log" || name == "log2")
                    && matches!(self.peek(1), Some(Token::Word(_) | Token::Number(_))) =>
            {
                if !self.in_order {
                    return Err(self.error("outside `O(...)`, write `log2(n)` for `log n`"));
                }
                self.next += 1;
                Ok(Expr::Log2(Box::new(self.factor()?)))
            }
            Some(Token::Word(_)) => Ok(Expr::Term(Term {
                over: None,
                measure: Measure::Bare,
                path: self.path()?,
            })),
            _ => Err(self.expected("a number, a size or `(`")),
        }
    }

    fn call(&mut self, name: &str) -> Result<Expr, SyntaxError> {
        let column = self.column();
        let fault = |message: String| Err(SyntaxError { message, column });
        self.next += 2;
        let term = |measure, path| {
            Expr::Term(Term {
                over: None,
                measure,
                path,
            })
        };
        let expr = match name {
            "log2" => Expr::Log2(Box::new(self.sum()?)),
            "log" if self.in_order => Expr::Log2(Box::new(self.sum()?)),
            "log" => return fault("outside `O(...)` the base matters: write `log2(...)`".into()),
            "len" => term(Measure::Len, self.path()?),
            "capacity" => term(Measure::Capacity, self.path()?),
            "size" => term(Measure::Size, self.path()?),
            "height" => term(Measure::Height, self.path()?),
            "cost" => term(Measure::Cost, self.path()?),
            "count" => {
                let path = self.path()?;
                self.expect(",")?;
                let mut variant = self.word("a variant's name")?;
                while self.eat("::") {
                    variant = self.word("a variant's name")?;
                }
                term(Measure::Count(variant), path)
            }
            "size_of" => Expr::SizeOf(self.type_text()?),
            "max" | "min" | "sum" => {
                let mut expr = self.sum()?;
                if name != "sum" && self.is_sign(0, ",") {
                    let operator = if name == "max" {
                        Operator::Max
                    } else {
                        Operator::Min
                    };
                    while self.eat(",") {
                        expr = Expr::binary(operator, expr, self.sum()?);
                    }
                    expr
                } else if let Expr::Term(term @ Term { over: None, .. }) = &mut expr
                    && term.path.steps.contains(&Step::Elements)
                {
                    term.over = Over::ALL.into_iter().find(|over| over.name() == name);
                    expr
                } else {
                    let pair = if name == "sum" {
                        ""
                    } else {
                        "two arguments, or "
                    };
                    return fault(format!(
                        "`{name}` takes {pair}a size of elements such as `{name}(len(rows[_]))`"
                    ));
                }
            }
            "O" => return fault(ORDER_ALONE.into()),
            _ => {
                return fault(format!(
                    "`{name}` is not a function of budgets, which has `len`, `size`, `height`, `count`, \
                     `sum`, `max`, `min`, `log2`, `cost` and `size_of`; a product needs `*`"
                ));
            }
        };
        self.expect(")")?;
        Ok(expr)
    }

    /// The text up to the parenthesis that closes `size_of(`.
    fn type_text(&mut self) -> Result<String, SyntaxError> {
        let (start, mut open) = (self.column(), 0usize);
        while self.peek(0).is_some() && (open > 0 || !self.is_sign(0, ")")) {
            open = open + usize::from(self.is_sign(0, "(")) - usize::from(self.is_sign(0, ")"));
            self.next += 1;
        }
        if start == self.column() {
            return Err(self.expected("a type"));
        }
        Ok(self.chars[start..self.column()]
            .iter()
            .collect::<String>()
            .trim()
            .to_owned())
    }

    fn path(&mut self) -> Result<Path, SyntaxError> {
        let after = self.is_word(0, "after") && self.is_sign(1, "(");
        self.next += 2 * usize::from(after);
        let mut root = self.word("a parameter's name")?;
        while self.eat("::") {
            root = format!("{root}::{}", self.word("a name")?);
        }
        let mut steps = self.steps()?;
        if after {
            self.expect(")")?;
            steps.extend(self.steps()?);
        }
        Ok(Path { root, after, steps })
    }

    fn steps(&mut self) -> Result<Vec<Step>, SyntaxError> {
        let mut steps = Vec::new();
        loop {
            if self.eat(".") {
                let Some(Token::Word(field) | Token::Number(field)) = self.peek(0).cloned() else {
                    return Err(self.expected("a field"));
                };
                if field == "len" && self.is_sign(1, "(") {
                    return Err(self.error("write `len(x)` for `x.len()`"));
                }
                self.next += 1;
                steps.push(Step::Field(field));
            } else if self.eat("[") {
                if !self.is_word(0, "_") {
                    return Err(self.expected("`_`, as in `max(len(rows[_]))`"));
                }
                self.next += 1;
                self.expect("]")?;
                steps.push(Step::Elements);
            } else {
                return Ok(steps);
            }
        }
    }
}
