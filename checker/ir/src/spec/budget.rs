//! The syntax tree of budgets and size relations.

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Budget {
    Exact(Expr),
    /// `O(e)`.
    Order(Expr),
    /// `inf`.
    Unlimited,
}

impl Budget {
    pub fn expr(&self) -> Option<&Expr> {
        match self {
            Budget::Exact(expr) | Budget::Order(expr) => Some(expr),
            Budget::Unlimited => None,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Expr {
    /// A decimal literal, as a numerator and a power of ten.
    Number(i128, i128),
    Term(Term),
    /// `size_of(T)`, with the type as written.
    SizeOf(String),
    Neg(Box<Expr>),
    Log2(Box<Expr>),
    Binary(Operator, Box<Expr>, Box<Expr>),
}

impl Expr {
    pub fn binary(operator: Operator, left: Expr, right: Expr) -> Expr {
        Expr::Binary(operator, Box::new(left), Box::new(right))
    }

    /// An approximate value, for showing and searching. No proof rests on it.
    pub fn value(&self, of_term: &dyn Fn(&Term) -> Option<f64>) -> Option<f64> {
        let value = match self {
            Expr::Number(numerator, denominator) => *numerator as f64 / *denominator as f64,
            Expr::Term(term) => of_term(term)?,
            Expr::SizeOf(_) => return None,
            Expr::Neg(inner) => -inner.value(of_term)?,
            Expr::Log2(inner) => inner.value(of_term)?.max(1.0).log2(),
            Expr::Binary(operator, left, right) => {
                let (a, b) = (left.value(of_term)?, right.value(of_term)?);
                match operator {
                    Operator::Add => a + b,
                    Operator::Sub => a - b,
                    Operator::Mul => a * b,
                    Operator::Div => a / b,
                    Operator::Pow => a.powf(b),
                    Operator::Max => a.max(b),
                    Operator::Min => a.min(b),
                }
            }
        };
        value.is_finite().then_some(value)
    }

    pub fn children(&self) -> Vec<&Expr> {
        match self {
            Expr::Number(..) | Expr::Term(_) | Expr::SizeOf(_) => Vec::new(),
            Expr::Neg(inner) | Expr::Log2(inner) => vec![inner],
            Expr::Binary(_, left, right) => vec![left, right],
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Sub,
    Mul,
    Div,
    Pow,
    Max,
    Min,
}

/// A size term: `k`, `len(self.items)`, `max(size(xss[_]))`, `cost(f)`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Term {
    /// Makes sense exactly when the path has a `[_]`.
    pub over: Option<Over>,
    pub measure: Measure,
    pub path: Path,
}

impl Term {
    /// A name alone.
    pub fn named(name: &str) -> Term {
        Term {
            over: None,
            measure: Measure::Bare,
            path: Path {
                root: name.to_owned(),
                after: false,
                steps: Vec::new(),
            },
        }
    }
}

/// How a measure is combined over the elements.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Over {
    Sum,
    Max,
    Min,
}

impl Over {
    pub const ALL: [Over; 3] = [Over::Sum, Over::Max, Over::Min];

    pub fn name(self) -> &'static str {
        match self {
            Over::Sum => "sum",
            Over::Max => "max",
            Over::Min => "min",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Measure {
    /// A name alone: a constant, a name from `sizes`, an integer's value, or a collection's size.
    Bare,
    Len,
    /// The elements that a `Vec`, a `VecDeque` or a `String` has room for.
    Capacity,
    Size,
    Height,
    Count(String),
    Cost,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Path {
    /// A parameter, `result`, or a constant's path such as `Self::LIMIT`.
    pub root: String,
    /// The root is written `after(root)`.
    pub after: bool,
    pub steps: Vec<Step>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Step {
    Field(String),
    /// `[_]`.
    Elements,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Comparison {
    pub left: Expr,
    pub relation: Relation,
    pub right: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
}

impl Relation {
    pub const ALL: [Relation; 6] = [
        Relation::Eq,
        Relation::Ne,
        Relation::Lt,
        Relation::Le,
        Relation::Gt,
        Relation::Ge,
    ];

    /// For showing and searching. No proof rests on it.
    pub fn holds(self, left: f64, right: f64) -> bool {
        match self {
            Relation::Eq => left == right,
            Relation::Ne => left != right,
            Relation::Lt => left < right,
            Relation::Le => left <= right,
            Relation::Gt => left > right,
            Relation::Ge => left >= right,
        }
    }

    pub fn sign(self) -> &'static str {
        match self {
            Relation::Eq => "==",
            Relation::Ne => "!=",
            Relation::Lt => "<",
            Relation::Le => "<=",
            Relation::Gt => ">",
            Relation::Ge => ">=",
        }
    }
}
