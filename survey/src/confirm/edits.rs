//! Plans the changes to one file. What stands inside a macro's call or definition is left alone.

use super::facts::Facts;
use super::naming::Namer;
use crate::Error;
use costcheck_checker::span::{FileId, Position};
use costcheck_checker::types::Context;
use proc_macro2::LineColumn;
use std::collections::BTreeSet;
use std::ops::Range;
use std::path::PathBuf;
use syn::spanned::Spanned;
use syn::visit::{self, Visit};
use syn::{Expr, Pat};

/// How much of what the front end inferred could be written back.
#[derive(Clone, Copy, Debug, Default)]
pub struct Counts {
    pub variables: usize,
    pub variables_written: usize,
    pub calls: usize,
    pub calls_written: usize,
}

impl std::ops::Add for Counts {
    type Output = Counts;

    fn add(self, other: Counts) -> Counts {
        Counts {
            variables: self.variables + other.variables,
            variables_written: self.variables_written + other.variables_written,
            calls: self.calls + other.calls,
            calls_written: self.calls_written + other.calls_written,
        }
    }
}

pub struct Edit {
    pub text: String,
    range: Range<usize>,
    /// It says something that was inferred, and does not merely prepare the copy.
    is_fact: bool,
}

pub struct EditedFile {
    pub path: PathBuf,
    pub edits: Vec<Edit>,
    pub counts: Counts,
    text: String,
}

impl EditedFile {
    pub fn apply(&self, with_facts: bool) -> String {
        let (mut text, mut copied) = (String::new(), 0);
        for edit in self.edits.iter().filter(|edit| with_facts || !edit.is_fact) {
            text += &self.text[copied..edit.range.start];
            text += &edit.text;
            copied = edit.range.end;
        }
        text + &self.text[copied..]
    }
}

pub fn plan(cx: &Context, file: FileId, facts: &Facts) -> Result<EditedFile, Error> {
    let (path, text) = (cx.file_path(file), cx.file_text(file).to_string());
    let syntax = syn::parse_file(&text).map_err(|error| format!("{}: {error}", path.display()))?;
    let mut local_items = LocalItems::default();
    local_items.visit_file(&syntax);
    let namer = Namer {
        cx,
        local_items: &local_items.names,
    };
    let mut planner = Planner {
        namer,
        facts,
        text: &text,
        edits: Vec::new(),
        counts: Counts::default(),
    };
    planner.visit_file(&syntax);
    let Planner {
        mut edits, counts, ..
    } = planner;
    // Edits at one place keep the order in which they were made, which is that of their nesting.
    edits.sort_by_key(|edit| edit.range.start);
    Ok(EditedFile {
        path,
        edits,
        counts,
        text,
    })
}

#[derive(Default)]
struct LocalItems {
    blocks: usize,
    names: BTreeSet<String>,
}

impl Visit<'_> for LocalItems {
    fn visit_block(&mut self, block: &syn::Block) {
        self.blocks += 1;
        visit::visit_block(self, block);
        self.blocks -= 1;
    }

    fn visit_item(&mut self, item: &syn::Item) {
        use syn::{Item, ItemEnum, ItemStruct, ItemTrait};
        if let Item::Struct(ItemStruct { ident, .. })
        | Item::Enum(ItemEnum { ident, .. })
        | Item::Trait(ItemTrait { ident, .. }) = item
            && self.blocks > 0
        {
            self.names.insert(ident.to_string());
        }
        visit::visit_item(self, item);
    }
}

/// The variables that patterns bind, not counting those in expressions inside them.
#[derive(Default)]
struct Variables(Vec<syn::Ident>);

impl Visit<'_> for Variables {
    fn visit_pat_ident(&mut self, pat: &syn::PatIdent) {
        self.0.push(pat.ident.clone());
        visit::visit_pat_ident(self, pat);
    }

    fn visit_expr(&mut self, expr: &Expr) {
        match expr {
            Expr::Let(binding) => self.visit_pat(&binding.pat),
            Expr::Binary(chain) => visit::visit_expr_binary(self, chain),
            _ => {}
        }
    }
}

fn position(at: LineColumn) -> Position {
    Position {
        line: at.line as u32,
        column: at.column as u32,
    }
}

struct Planner<'a> {
    namer: Namer<'a>,
    facts: &'a Facts,
    text: &'a str,
    edits: Vec<Edit>,
    counts: Counts,
}

impl Planner<'_> {
    fn state(&mut self, range: Range<usize>, text: String) {
        self.edits.push(Edit {
            text,
            range,
            is_fact: true,
        });
    }

    fn insert(&mut self, at: usize, text: String) {
        self.state(at..at, text);
    }

    /// A statement for each variable that `find` meets.
    fn assertions(&mut self, find: impl FnOnce(&mut Variables)) -> String {
        let mut variables = Variables::default();
        find(&mut variables);
        let mut text = String::new();
        for name in variables.0 {
            let Some(ty) = self
                .facts
                .variables
                .get(&(position(name.span().start()), name.to_string()))
            else {
                continue;
            };
            self.counts.variables += 1;
            let ty = self.namer.ty(ty);
            if ty.trim_start_matches('&').trim_start_matches("mut ") != "_" {
                self.counts.variables_written += 1;
                text += &format!("crate::__confirm::is::<{ty}, _, _>(&{name});");
            }
        }
        text
    }

    fn start_block(&mut self, block: &syn::Block, find: impl FnOnce(&mut Variables)) {
        let assertions = self.assertions(find);
        self.insert(block.brace_token.span.open().byte_range().end, assertions);
    }

    /// Puts the assertions and the expression in a block.
    fn enclose(&mut self, expr: &Expr, find: impl FnOnce(&mut Variables)) {
        let (assertions, range) = (self.assertions(find), expr.span().byte_range());
        if assertions.is_empty() {
            return self.visit_expr(expr);
        }
        self.insert(range.start, format!("{{{assertions}"));
        self.visit_expr(expr);
        self.insert(range.end, "}".to_owned());
    }

    /// What goes before the receiver's innermost operand.
    fn call_by_path(&self, written: &syn::ExprMethodCall, operand: &Expr) -> Option<String> {
        let call = self.facts.calls.get(&call_key(written))?;
        // A written `deref` cannot be told from one that `*` stands for.
        let is_place_call = |name: &syn::Ident| {
            ["deref", "deref_mut", "index", "index_mut"]
                .iter()
                .any(|own| name == own)
        };
        if call.needs_two_phases
            || matches!(operand, Expr::MethodCall(inner) if is_place_call(&inner.method))
        {
            return None;
        }
        let turbofish = written
            .turbofish
            .as_ref()
            .map_or("", |args| &self.text[args.span().byte_range()]);
        Some(format!(
            "{}::{}{turbofish}({}(",
            self.namer.owner(call)?,
            written.method,
            call.adjustment
        ))
    }
}

fn call_key(call: &syn::ExprMethodCall) -> (Position, String) {
    (
        position(call.paren_token.span.close().end()),
        call.method.to_string(),
    )
}

impl Visit<'_> for Planner<'_> {
    /// So that every type has a path from every module.
    fn visit_item_mod(&mut self, module: &syn::ItemMod) {
        let keyword = module.mod_token.span.byte_range().start;
        let start = if matches!(module.vis, syn::Visibility::Inherited) {
            keyword
        } else {
            module.vis.span().byte_range().start
        };
        self.edits.push(Edit {
            text: "pub ".to_owned(),
            range: start..keyword,
            is_fact: false,
        });
        visit::visit_item_mod(self, module);
    }

    /// Budgets are not what is being checked, and some in the corpus are not yet proved.
    fn visit_attribute(&mut self, attribute: &syn::Attribute) {
        if attribute.path().segments.last().is_some_and(|last| {
            ["cost", "invariant", "measure"]
                .iter()
                .any(|name| last.ident == name)
        }) {
            self.edits.push(Edit {
                text: String::new(),
                range: attribute.span().byte_range(),
                is_fact: false,
            });
        }
    }

    fn visit_local(&mut self, local: &syn::Local) {
        visit::visit_local(self, local);
        if local.init.is_some()
            && !local
                .attrs
                .iter()
                .any(|attribute| attribute.path().is_ident("cfg"))
        {
            let assertions = self.assertions(|variables| variables.visit_pat(&local.pat));
            self.insert(local.semi_token.span.byte_range().end, assertions);
        }
    }

    fn visit_arm(&mut self, arm: &syn::Arm) {
        if let Pat::Guard(guarded) = &arm.pat {
            self.visit_expr(&guarded.guard);
        }
        self.enclose(&arm.body, |variables| variables.visit_pat(&arm.pat));
    }

    fn visit_expr_closure(&mut self, closure: &syn::ExprClosure) {
        self.enclose(&closure.body, |variables| {
            closure
                .inputs
                .iter()
                .for_each(|param| variables.visit_pat(param))
        });
    }

    fn visit_expr_for_loop(&mut self, repeated: &syn::ExprForLoop) {
        self.start_block(&repeated.body, |variables| {
            variables.visit_pat(&repeated.pat)
        });
        visit::visit_expr_for_loop(self, repeated);
    }

    fn visit_expr_while(&mut self, repeated: &syn::ExprWhile) {
        self.start_block(&repeated.body, |variables| {
            variables.visit_expr(&repeated.cond)
        });
        visit::visit_expr_while(self, repeated);
    }

    fn visit_expr_if(&mut self, branch: &syn::ExprIf) {
        self.start_block(&branch.then_branch, |variables| {
            variables.visit_expr(&branch.cond)
        });
        visit::visit_expr_if(self, branch);
    }

    fn visit_expr_method_call(&mut self, call: &syn::ExprMethodCall) {
        self.counts.calls += usize::from(self.facts.calls.contains_key(&call_key(call)));
        let mut operand = &*call.receiver;
        while let Expr::Paren(syn::ExprParen { expr, .. })
        | Expr::Reference(syn::ExprReference { expr, .. })
        | Expr::Unary(syn::ExprUnary {
            op: syn::UnOp::Deref(_),
            expr,
            ..
        }) = operand
        {
            operand = expr;
        }
        let Some(start) = self.call_by_path(call, operand) else {
            return visit::visit_expr_method_call(self, call);
        };
        self.counts.calls_written += 1;
        let inner = operand.span().byte_range();
        self.state(call.receiver.span().byte_range().start..inner.start, start);
        self.visit_expr(operand);
        self.state(
            inner.end..call.paren_token.span.open().byte_range().end,
            "),".to_owned(),
        );
        call.args.iter().for_each(|arg| self.visit_expr(arg));
    }
}
