//! The budget grammar: what it reads, what it refuses, and that printing round-trips.

use costcheck_checker::spec::*;
use proptest::prelude::*;

fn reprinted(text: &str) -> String {
    parse_budget(text).unwrap().to_string()
}

#[test]
fn reads_the_documented_forms() {
    assert_eq!(reprinted("n*(n-1)/2"), "n*(n - 1)/2");
    assert_eq!(
        reprinted("O(m * n log n + log n)"),
        "O(m*n*log2(n) + log2(n))"
    );
    assert_eq!(reprinted("0.050*2^-n^2"), "0.050*2^-n^2");
    assert_eq!(
        reprinted("max( len(a.0.1[_][_]) )"),
        "max(len(a.0.1[_][_]))"
    );
    assert_eq!(reprinted("max(a, b, 1_000)"), "max(max(a, b), 1000)");
    assert_eq!(
        reprinted("count(e, Expr::Let)*size_of(Vec<(u8, &str)>)"),
        "count(e, Let)*size_of(Vec<(u8, &str)>)"
    );
    assert_eq!(parse_budget("inf"), Ok(Budget::Unlimited));
    let relations = parse_relations("len(after(self).items)==n+1&&k<2").unwrap();
    assert_eq!(relations[0].to_string(), "len(after(self).items) == n + 1");
    assert_eq!(relations[1].relation, Relation::Lt);
}

#[test]
fn says_what_is_wrong() {
    let message = |text: &str| parse_budget(text).unwrap_err().message;
    assert_eq!(message("n +"), "expected a number, a size or `(` after `+`");
    assert_eq!(message("2n"), "expected an operator such as `*`, found `n`");
    assert_eq!(message("O(n"), "expected `)` after `n`");
    assert_eq!(message("O(n) + 1"), "`O(...)` must be the whole budget");
    assert_eq!(message("xs.len()"), "write `len(x)` for `x.len()`");
    assert_eq!(
        message("n log n"),
        "outside `O(...)`, write `n*log2(n)` for `n log n`"
    );
    assert!(message(&"(".repeat(1000)).contains("nests deeper"));
}

fn exprs() -> impl Strategy<Value = Expr> {
    let terms = prop::sample::select(vec!["n", "len(self.items)", "sum(size(xs[_]))", "cost(f)"]);
    let leaf = prop_oneof![
        (0..100_000i128, 0..4u32)
            .prop_map(|(digits, decimals)| Expr::Number(digits, 10i128.pow(decimals))),
        terms.prop_map(|text| parse_expr(text).unwrap()),
    ];
    leaf.prop_recursive(5, 40, 2, |inner| {
        use Operator::*;
        let operators = prop::sample::select(vec![Add, Sub, Mul, Div, Pow, Max, Min]);
        prop_oneof![
            inner.clone().prop_map(|e| Expr::Neg(Box::new(e))),
            inner.clone().prop_map(|e| Expr::Log2(Box::new(e))),
            (operators, inner.clone(), inner).prop_map(|(op, a, b)| Expr::binary(op, a, b)),
        ]
    })
}

proptest! {
    #[test]
    fn printing_then_reading_gives_the_same_tree(expr in exprs()) {
        prop_assert_eq!(parse_expr(&expr.to_string()), Ok(expr));
    }

    #[test]
    fn any_string_gives_a_budget_or_a_placed_error(text in "(O\\(|len\\(|max\\(|size_of\\(|log |[-+*/^().,_n0-9é# \\[\\]]){0,12}") {
        match parse_budget(&text) {
            Ok(budget) => prop_assert_eq!(parse_budget(&budget.to_string()), Ok(budget)),
            Err(error) => prop_assert!(error.column <= text.chars().count()),
        }
    }
}
