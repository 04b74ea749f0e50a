//! Reads the tokens of a `#[cost(...)]` attribute.

use crate::lean::Listed;
use crate::span::Span;
use crate::spec::{Attribute, Claim, Key, Metric, SyntaxError, Written};
use crate::spec::{parse_budget, parse_expr, parse_relations};
use darling::FromMeta;
use darling::ast::NestedMeta;
use quote::ToTokens;
use syn::spanned::Spanned;
use syn::{LitStr, Meta};

const RESOURCES: [(&str, Key); 5] = [
    ("work", Key::Work),
    ("depth", Key::Depth),
    ("stack", Key::Stack),
    ("allocs", Key::Allocs),
    ("heap", Key::Heap),
];

const OTHER_KEYS: [&str; 8] = [
    "metric",
    "uses",
    "ensures",
    "requires",
    "at_least",
    "sizes",
    "trusted",
    "tail_calls",
];

/// An attribute that is not well formed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AttributeError {
    pub span: Span,
    pub message: String,
    pub help: Option<String>,
}

/// Reads what would stand between the parentheses of an attribute, from text that is in no source file.
pub fn parse_arguments(text: &str, tables: &[&str]) -> Result<Attribute, AttributeError> {
    let attributes =
        syn::parse::Parser::parse_str(syn::Attribute::parse_outer, &format!("#[cost({text})]"));
    match attributes.as_deref() {
        Ok([attribute]) => parse_attribute(attribute, tables, &|_| Span::default()),
        _ => Err(AttributeError {
            span: Span::default(),
            message: "a key is not a name".to_owned(),
            help: None,
        }),
    }
}

/// Reads one attribute. `tables` are the user's metrics, and `locate` says where a token is.
pub fn parse_attribute(
    attribute: &syn::Attribute,
    tables: &[&str],
    locate: &dyn Fn(proc_macro2::Span) -> Span,
) -> Result<Attribute, AttributeError> {
    let reader = Reader { tables, locate };
    let mut parsed = Attribute {
        span: locate(attribute.path().span()),
        ..Attribute::default()
    };
    if let Meta::List(_) = attribute.meta {
        for (key, entry) in reader.entries(&attribute.meta, "work = \"O(n)\"")? {
            reader.entry(&key, &entry, &mut parsed)?;
        }
    }
    if parsed.claims.is_empty() && parsed.requires.is_none() {
        return Err(AttributeError {
            span: parsed.span,
            message: "this `#[cost]` promises nothing".to_owned(),
            help: Some("give it a budget, as in `#[cost(work = \"O(n)\")]`".to_owned()),
        });
    }
    // It is the analysis of the body that finds a drop which the loop would move.
    let reads_body =
        |claim: &Claim| !matches!(claim, Claim::AtMost(_, budget) if budget.value.expr().is_none());
    if parsed.tail_calls && (parsed.trusted || !parsed.claims.iter().any(reads_body)) {
        return Err(AttributeError {
            span: parsed.span,
            message: "`tail_calls` needs a budget to prove, which also shows that the loop keeps the order of drops".to_owned(),
            help: Some("write it in an attribute that is not `trusted`, as in `#[cost(tail_calls, stack = \"1\")]`".to_owned()),
        });
    }
    Ok(parsed)
}

struct Reader<'a> {
    tables: &'a [&'a str],
    locate: &'a dyn Fn(proc_macro2::Span) -> Span,
}

type Read<T> = Result<T, AttributeError>;

impl Reader<'_> {
    fn error(
        &self,
        at: proc_macro2::Span,
        message: String,
        help: Option<String>,
    ) -> AttributeError {
        AttributeError {
            span: (self.locate)(at),
            message,
            help,
        }
    }

    fn entry(&self, key: &str, entry: &Meta, parsed: &mut Attribute) -> Read<()> {
        match key {
            "metric" => {
                let name = self.string(entry)?;
                parsed.metric = match name.value().as_str() {
                    "steps" => Metric::Steps,
                    "ticks" => Metric::Ticks,
                    "calls" => Metric::Calls,
                    table if self.tables.contains(&table) => Metric::Table(table.to_owned()),
                    other => {
                        return Err(self.error(
                            name.span(),
                            format!("unknown metric `{other}`"),
                            Some(metric_help(other, self.tables)),
                        ));
                    }
                }
            }
            "ensures" => parsed.claims.push(Claim::Ensures(self.text(
                entry,
                "relation",
                parse_relations,
            )?)),
            "requires" => parsed.requires = Some(self.text(entry, "relation", parse_relations)?),
            "trusted" => parsed.trusted = self.flag(entry)?,
            "tail_calls" => parsed.tail_calls = self.flag(entry)?,
            "uses" => {
                for (name, entry) in self.entries(entry, "QUERY = \"n\"")? {
                    let budget = self.text(&entry, "budget", parse_budget)?;
                    parsed.claims.push(Claim::AtMost(Key::Uses(name), budget));
                }
            }
            "at_least" => {
                for (name, entry) in self.entries(entry, "work = \"n\"")? {
                    let key = self.resource(&name, &entry, &[])?;
                    parsed.claims.push(Claim::AtLeast(
                        key,
                        self.text(&entry, "budget", parse_budget)?,
                    ));
                }
            }
            "sizes" => {
                for (name, entry) in self.entries(entry, "n = \"len(xs)\"")? {
                    parsed
                        .sizes
                        .push((name, self.text(&entry, "size", parse_expr)?));
                }
            }
            _ => {
                let key = self.resource(key, entry, &OTHER_KEYS)?;
                parsed.claims.push(Claim::AtMost(
                    key,
                    self.text(entry, "budget", parse_budget)?,
                ));
            }
        }
        Ok(())
    }

    fn resource(&self, name: &str, entry: &Meta, other_keys: &[&str]) -> Read<Key> {
        if let Some((_, key)) = RESOURCES.iter().find(|(known, _)| *known == name) {
            return Ok(key.clone());
        }
        let mut keys: Vec<&str> = RESOURCES.iter().map(|(known, _)| *known).listed();
        keys.extend(other_keys);
        let help = match closest(name, &keys) {
            Some(key) => format!("did you mean `{key}`?"),
            None => format!("the keys are `{}`", keys.join("`, `")),
        };
        Err(self.error(
            entry.path().span(),
            format!("unknown key `{name}`"),
            Some(help),
        ))
    }

    /// The entries of `name(a = …, b = …)`, none of which may repeat a key.
    fn entries(&self, list: &Meta, example: &str) -> Read<Vec<(String, Meta)>> {
        let name = key_of(list);
        let help = || Some(format!("write `{name}({example})`"));
        let Meta::List(list) = list else {
            return Err(self.error(list.path().span(), format!("`{name}` takes a list"), help()));
        };
        let items = NestedMeta::parse_meta_list(list.tokens.clone()).map_err(|error| {
            let mut error =
                self.error(error.span(), format!("malformed `{name}`: {error}"), help());
            if error.span == Span::default() {
                error.span = (self.locate)(list.path.span());
            }
            error
        })?;
        let mut entries: Vec<(String, Meta)> = Vec::new();
        for item in items {
            let NestedMeta::Meta(entry) = item else {
                return Err(self.error(
                    item.span(),
                    "expected a key and a string".to_owned(),
                    help(),
                ));
            };
            let key = key_of(&entry);
            if entries.iter().any(|(earlier, _)| *earlier == key) {
                let help = "remove one, or move it to a `#[cost]` of its own".to_owned();
                return Err(self.error(
                    entry.path().span(),
                    format!("`{key}` is given twice"),
                    Some(help),
                ));
            }
            entries.push((key, entry));
        }
        Ok(entries)
    }

    fn string(&self, entry: &Meta) -> Read<LitStr> {
        LitStr::from_meta(entry).map_err(|_| {
            let key = key_of(entry);
            let (at, value) = match entry {
                Meta::NameValue(pair) => {
                    (pair.value.span(), pair.value.to_token_stream().to_string())
                }
                Meta::Path(_) | Meta::List(_) => (entry.path().span(), "...".to_owned()),
            };
            self.error(
                at,
                format!("`{key}` takes a string"),
                Some(format!("write `{key} = \"{value}\"`")),
            )
        })
    }

    fn flag(&self, entry: &Meta) -> Read<bool> {
        bool::from_meta(entry).map_err(|_| {
            let key = key_of(entry);
            self.error(
                entry.path().span(),
                format!("`{key}` takes no value"),
                Some(format!("write `{key}` alone")),
            )
        })
    }

    fn text<T>(
        &self,
        entry: &Meta,
        what: &str,
        parse: fn(&str) -> Result<T, SyntaxError>,
    ) -> Read<Written<T>> {
        let literal = self.string(entry)?;
        let text = literal.value();
        match parse(&text) {
            Ok(value) => Ok(Written {
                value,
                text,
                span: (self.locate)(literal.span()),
            }),
            Err(error) => {
                let rest: String = text.chars().skip(error.column).collect();
                let place = match rest.trim() {
                    "" => "at its end".to_owned(),
                    rest if rest.chars().count() > 60 => format!("at `{rest:.40}…`"),
                    rest => format!("at `{rest}`"),
                };
                Err(self.error(
                    literal.span(),
                    format!("malformed {what}, {place}: {error}"),
                    None,
                ))
            }
        }
    }
}

/// What to say of a name that is no metric.
pub fn metric_help(name: &str, tables: &[&str]) -> String {
    let known = [&["steps", "ticks", "calls"], tables].concat();
    match closest(name, &known) {
        Some(meant) => format!("did you mean `{meant}`?"),
        None => format!(
            "the metrics are `{}`; `[metrics.{name}]` in costcheck.toml would add this one",
            known.join("`, `")
        ),
    }
}

fn key_of(entry: &Meta) -> String {
    let segments = entry.path().segments.iter();
    segments
        .map(|segment| segment.ident.to_string())
        .listed()
        .join("::")
}

/// The candidate that a slip of the fingers is most likely to have turned into `word`.
pub fn closest<'a>(word: &str, candidates: &[&'a str]) -> Option<&'a str> {
    let scored = candidates
        .iter()
        .map(|candidate| (edit_distance(word, candidate), *candidate));
    let (distance, best) = scored.min()?;
    (distance <= 2 && 2 * distance <= best.len()).then_some(best)
}

fn edit_distance(a: &str, b: &str) -> usize {
    let mut row: Vec<usize> = (0..=b.chars().count()).listed();
    for x in a.chars() {
        let mut diagonal = row[0];
        row[0] += 1;
        for (j, y) in b.chars().enumerate() {
            let replaced = diagonal + usize::from(x != y);
            diagonal = row[j + 1];
            row[j + 1] = replaced.min(diagonal + 1).min(row[j] + 1);
        }
    }
    row[row.len() - 1]
}

#[cfg(test)]
mod tests {
    use super::*;
    use syn::parse::Parser;

    fn parse(text: &str) -> Result<Attribute, AttributeError> {
        let attributes = syn::Attribute::parse_outer.parse_str(text).unwrap();
        parse_attribute(&attributes[0], &[], &|_| Span::default())
    }

    fn fault(text: &str) -> String {
        let error = parse(text).unwrap_err();
        format!("{}; {}", error.message, error.help.unwrap_or_default())
    }

    #[test]
    fn claims_keep_their_order() {
        let text = r#"#[cost(allocs = "0", uses(db::QUERY = "n"), at_least(work = "1"), metric = "ticks", trusted)]"#;
        let attribute = parse(text).unwrap();
        assert!(attribute.trusted && attribute.metric == Metric::Ticks);
        assert!(matches!(
            &attribute.claims[..],
            [Claim::AtMost(Key::Allocs, _), Claim::AtMost(Key::Uses(name), _), Claim::AtLeast(Key::Work, _)]
                if name == "db::QUERY"
        ));
    }

    #[test]
    fn faults_say_what_to_write() {
        assert_eq!(
            fault(r#"#[cost(wrok = "n")]"#),
            "unknown key `wrok`; did you mean `work`?"
        );
        assert_eq!(
            fault("#[cost(work = 3)]"),
            "`work` takes a string; write `work = \"3\"`"
        );
        assert!(fault(r#"#[cost(work = "1", work = "2")]"#).starts_with("`work` is given twice"));
        assert!(fault(r#"#[cost(sizes = "n")]"#).starts_with("`sizes` takes a list"));
        assert!(fault(r#"#[cost(work = "n +")]"#).starts_with("malformed budget, at its end"));
        assert!(fault(r#"#[cost("n")]"#).starts_with("expected a key"));
        assert!(fault("#[cost]").starts_with("this `#[cost]` promises nothing"));
    }
}
