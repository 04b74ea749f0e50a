//! Prepares a body for typing: applies `cfg`, expands macros, and moves items to the index.

use super::collect::{Collector, gather_words};
use super::macros::parse_expr;
use super::*;
use crate::lean::PushAll;
use crate::source::{Node, Nodes};
use crate::source::{expr_attrs, item_attrs, name_of, pat_attrs};
use crate::span::{Obstacle, ObstacleKind, Span};
use std::collections::BTreeSet;
use std::rc::Rc;
use syn::punctuated::Punctuated;
use syn::visit::Visit;
use syn::visit_mut::{self, VisitMut};
use syn::{Expr, Item, Stmt};

/// The deepest that expressions may nest once macros are expanded.
const MAX_DEPTH: u32 = 2000;

/// A body with no macro call and no `cfg`. Its only items are [`Marker`]s.
pub struct Prepared {
    pub block: syn::Block,
}

/// What is left in a block where its items were.
pub(crate) enum Marker {
    /// The rest of the block is in this scope.
    Scope(ScopeId),
    /// A macro was defined here, so its tokens see the variables that are declared above.
    Macro(u32),
}

impl Marker {
    fn statement(&self) -> Stmt {
        let number = match self {
            Marker::Scope(scope) => u64::from(scope.0) * 2,
            Marker::Macro(id) => u64::from(*id) * 2 + 1,
        };
        Stmt::Item(Item::Verbatim(
            proc_macro2::TokenTree::from(proc_macro2::Literal::u64_unsuffixed(number)).into(),
        ))
    }

    pub fn read(item: &Item) -> Option<Marker> {
        let Item::Verbatim(tokens) = item else {
            return None;
        };
        let number: u64 = tokens.to_string().parse().ok()?;
        let id = (number / 2) as u32;
        Some(if number.is_multiple_of(2) {
            Marker::Scope(ScopeId(id))
        } else {
            Marker::Macro(id)
        })
    }
}

impl Index {
    pub fn function_body(&self, id: FnId) -> Result<Rc<Prepared>, Obstacle> {
        let function = self.functions.get(id);
        self.prepare(
            &function.code,
            &function.site,
            &function.path,
            &function.doubt,
            function.span,
        )
    }

    pub fn const_body(&self, id: ConstId) -> Result<Rc<Prepared>, Obstacle> {
        let constant = self.consts.get(id);
        let path = format!(
            "{}{}",
            self.scopes.get(constant.site.scope).prefix,
            constant.name
        );
        self.prepare(
            &constant.code,
            &constant.site,
            &path,
            &constant.doubt,
            constant.span,
        )
    }

    fn prepare(
        &self,
        code: &Code,
        site: &Site,
        path: &str,
        doubt: &Doubt,
        span: Span,
    ) -> Result<Rc<Prepared>, Obstacle> {
        if let Some(prepared) = code.prepared.get() {
            return prepared.clone();
        }
        let Some(mut block) = code.written.take() else {
            return Err(obstacle(
                ObstacleKind::ExternalCall,
                format!("`{path}` has no body that can be read"),
                span,
            ));
        };
        if let Some(restored) = self.map.restore(&block) {
            block = restored.map_err(|error| {
                obstacle(
                    ObstacleKind::MissingModel,
                    format!("the model of `{path}` has a syntax error: {error}"),
                    span,
                )
            })?;
        }
        let collector = Collector {
            doubt: doubt.clone(),
            ..Collector::at(self, site.clone())
        };
        let mut preparer = Preparer {
            collector,
            prefix: format!("{path}::"),
            span,
            depth: 0,
            failure: None,
        };
        self.while_collecting(|| {
            preparer.visit_block_mut(&mut block);
            self.run_deferred(self.scopes.get(site.scope).krate);
        });
        let result = preparer
            .failure
            .map_or_else(|| Ok(Rc::new(Prepared { block })), Err);
        code.prepared.get_or_init(|| result).clone()
    }

    /// Prepares each body that may hold items, because an impl counts wherever it is written.
    pub(super) fn find_nested_items(
        &self,
        krate: CrateId,
        mut functions: usize,
        mut consts: usize,
    ) {
        let mut plain = BTreeSet::new();
        let (mut ours, mut theirs) = (BTreeSet::new(), BTreeSet::new());
        for definition in self.macros.ids().map(|id| self.macros.get(id)) {
            match definition.kind {
                MacroKind::Rules { krate, .. } if krate != MODELS => {
                    theirs.insert(definition.name.clone())
                }
                MacroKind::Rules { .. } => continue,
                MacroKind::Builtin(_) => ours.insert(definition.name.clone()),
            };
        }
        ours.extend(
            crate::source::models::MACRO_NAMES
                .iter()
                .map(|name| (*name).to_owned()),
        );
        plain.extend(
            ours.difference(&theirs)
                .filter(|name| *name != "include" && *name != "resources")
                .cloned(),
        );
        let may_hold_items = |code: &Code, site: &Site| {
            let mut found = false;
            for block in code.written.borrow().iter() {
                if self.scopes.get(site.scope).krate == krate {
                    Nodes(&mut |node| found |= may_be_item(node, &plain)).visit_block(block);
                }
            }
            found
        };
        // Depth first, so that a macro which nests items without end soon meets the limit.
        let mut pending = Vec::new();
        loop {
            let new_consts = (consts..self.consts.count()).map(|at| Def::Const(ConstId::new(at)));
            let new_functions =
                (functions..self.functions.count()).map(|at| Def::Fn(FnId::new(at)));
            pending.push_all(new_functions.chain(new_consts).rev());
            (functions, consts) = (self.functions.count(), self.consts.count());
            // A failure is kept with the body, and reported if the body is ever needed.
            match pending.pop() {
                Some(Def::Fn(id)) => {
                    let function = self.functions.get(id);
                    if function.origin == Origin::User
                        && may_hold_items(&function.code, &function.site)
                        && self.has_room(function.site.scope, &function.path, function.span)
                    {
                        let _ = self.function_body(id);
                    }
                }
                Some(Def::Const(id)) => {
                    let constant = self.consts.get(id);
                    let scope = constant.site.scope;
                    if may_hold_items(&constant.code, &constant.site)
                        && self.has_room(scope, &self.scopes.get(scope).prefix, constant.span)
                    {
                        let _ = self.const_body(id);
                    }
                }
                _ => return,
            }
        }
    }
}

/// The `plain` macros make no item unless their input holds one.
fn may_be_item(node: Node, plain: &BTreeSet<String>) -> bool {
    let Node::Macro(call) = node else {
        return matches!(node, Node::Item);
    };
    let (mut words, last) = (BTreeSet::new(), call.path.segments.last());
    gather_words(call.tokens.clone(), &mut words);
    words.contains("impl")
        || words.contains("fn")
        || !last.is_some_and(|last| plain.contains(&name_of(&last.ident)))
}

struct Preparer<'a> {
    collector: Collector<'a>,
    prefix: String,
    span: Span,
    depth: u32,
    failure: Option<Obstacle>,
}

impl Preparer<'_> {
    fn fail(&mut self, why: Obstacle) {
        self.failure.get_or_insert(why);
    }

    /// Whether the code under the attributes is compiled.
    fn keeps(&mut self, attrs: Option<&mut Vec<syn::Attribute>>) -> bool {
        let Some(attrs) = attrs.filter(|attrs| !attrs.is_empty()) else {
            return true;
        };
        let outer = std::mem::take(&mut self.collector.doubt);
        let doubt = self.collector.configure(attrs);
        self.collector.doubt = outer;
        if let Some(why) = doubt
            .as_ref()
            .and_then(|doubt| self.collector.index.doubt(doubt))
        {
            self.fail(why);
        }
        attrs.clear();
        doubt.is_some()
    }

    fn retain<T, P: Default>(
        &mut self,
        list: &mut Punctuated<T, P>,
        attrs: fn(&mut T) -> Option<&mut Vec<syn::Attribute>>,
    ) {
        if list
            .iter_mut()
            .any(|element| attrs(element).is_some_and(|attrs| !attrs.is_empty()))
        {
            *list = std::mem::take(list)
                .into_iter()
                .filter_map(|mut element| self.keeps(attrs(&mut element)).then_some(element))
                .collect();
        }
    }

    fn expand<P: syn::parse::Parser + Copy>(
        &mut self,
        call: &syn::Macro,
        parser: P,
    ) -> Option<P::Output> {
        let collector = &self.collector;
        collector
            .index
            .expand_as(call, &collector.site, collector.depth, parser)
            .map_err(|why| self.fail(why))
            .ok()
    }

    /// Visits an expression, a pattern or a type, unless it lies too deep.
    fn descend(&mut self, visit: impl FnOnce(&mut Self)) {
        if self.depth >= MAX_DEPTH {
            let what = format!("this body nests deeper than the limit of {MAX_DEPTH} expressions");
            return self.fail(obstacle(ObstacleKind::Limit, what, self.span));
        }
        self.depth += 1;
        visit(self);
        self.depth -= 1;
    }

    fn inside_expansion(&mut self, visit: impl FnOnce(&mut Self)) {
        self.collector.depth += 1;
        visit(self);
        self.collector.depth -= 1;
    }

    fn statements(&mut self, statements: Vec<Stmt>, output: &mut Vec<Stmt>) {
        // An import holds from the start of its block, and may name a macro that is called above it.
        let (imports, others): (Vec<_>, Vec<_>) = statements
            .into_iter()
            .partition(|statement| matches!(statement, Stmt::Item(Item::Use(_))));
        for statement in imports.into_iter().chain(others) {
            self.statement(statement, output);
        }
    }

    fn statement(&mut self, statement: Stmt, output: &mut Vec<Stmt>) {
        match statement {
            Stmt::Item(Item::Macro(mut item)) => match item.ident.clone() {
                Some(name) => {
                    if let Some(doubt) = self.collector.configure(&mut item.attrs) {
                        output.push(
                            Marker::Macro(self.collector.macro_rules(&name, &item, doubt).0)
                                .statement(),
                        );
                    }
                }
                None => self.macro_statement(item.attrs, &item.mac, item.semi_token, output),
            },
            Stmt::Item(mut item) => {
                if item_attrs(&mut item).is_some()
                    || !matches!(&item, Item::Verbatim(tokens) if tokens.is_empty())
                {
                    self.collector.item(item);
                }
            }
            Stmt::Macro(call) => {
                self.macro_statement(call.attrs, &call.mac, call.semi_token, output)
            }
            Stmt::Expr(Expr::Macro(call), semi) => {
                self.macro_statement(call.attrs, &call.mac, semi, output)
            }
            Stmt::Expr(Expr::Verbatim(tokens), _) if tokens.is_empty() => {}
            Stmt::Expr(mut expr, semi) => {
                if self.keeps(leftmost_attrs(&mut expr)) {
                    self.visit_expr_mut(&mut expr);
                    output.push(Stmt::Expr(expr, semi));
                }
            }
            Stmt::Local(mut local) => {
                if self.keeps(Some(&mut local.attrs)) {
                    self.visit_local_mut(&mut local);
                    output.push(Stmt::Local(local));
                }
            }
        }
    }

    fn macro_statement(
        &mut self,
        mut attrs: Vec<syn::Attribute>,
        call: &syn::Macro,
        semi: Option<syn::Token![;]>,
        output: &mut Vec<Stmt>,
    ) {
        if !self.keeps(Some(&mut attrs)) {
            return;
        }
        if self
            .collector
            .index
            .builtin_called(call, &self.collector.site)
            == Some(Builtin::Resources)
        {
            return self.collector.expand_items(call);
        }
        let Some(mut statements) = self.expand(call, syn::Block::parse_within) else {
            return;
        };
        if let Some(
            Stmt::Expr(_, last @ None)
            | Stmt::Macro(syn::StmtMacro {
                semi_token: last @ None,
                ..
            }),
        ) = statements.last_mut()
        {
            *last = semi;
        }
        self.inside_expansion(|this| this.statements(statements, output));
    }
}

/// The attributes of an expression statement, which `syn` may have put on its first operand.
fn leftmost_attrs(expr: &mut Expr) -> Option<&mut Vec<syn::Attribute>> {
    if expr_attrs(expr).is_some_and(|attrs| !attrs.is_empty()) {
        return expr_attrs(expr);
    }
    match expr {
        Expr::Assign(e) => leftmost_attrs(&mut e.left),
        Expr::Binary(e) => leftmost_attrs(&mut e.left),
        Expr::Cast(e) => leftmost_attrs(&mut e.expr),
        _ => None,
    }
}

impl VisitMut for Preparer<'_> {
    fn visit_block_mut(&mut self, block: &mut syn::Block) {
        let (index, outer) = (self.collector.index, self.collector.site.clone());
        let statements = std::mem::take(&mut block.stmts);
        if statements.iter().any(|statement| {
            matches!(
                statement,
                Stmt::Item(_) | Stmt::Macro(_) | Stmt::Expr(Expr::Macro(_), _)
            )
        }) {
            let scope = index.add_scope(
                ScopeKind::Block,
                index.scopes.get(outer.scope).krate,
                Some(outer.scope),
                self.prefix.clone(),
            );
            self.collector.site.scope = scope;
            block.stmts.push(Marker::Scope(scope).statement());
        }
        self.statements(statements, &mut block.stmts);
        self.collector.site = outer;
    }

    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        self.descend(|this| this.expression(expr));
    }

    fn visit_pat_mut(&mut self, pat: &mut syn::Pat) {
        self.descend(|this| this.pattern(pat));
    }

    fn visit_type_mut(&mut self, ty: &mut syn::Type) {
        self.descend(|this| this.ty(ty));
    }

    fn visit_attribute_mut(&mut self, _: &mut syn::Attribute) {}
}

impl Preparer<'_> {
    fn expression(&mut self, expr: &mut Expr) {
        match expr {
            Expr::Array(e) => self.retain(&mut e.elems, leftmost_attrs),
            Expr::Call(e) => self.retain(&mut e.args, leftmost_attrs),
            Expr::Closure(e) => self.retain(&mut e.inputs, pat_attrs),
            Expr::Match(e) => e.arms.retain_mut(|arm| self.keeps(Some(&mut arm.attrs))),
            Expr::MethodCall(e) => self.retain(&mut e.args, leftmost_attrs),
            Expr::Struct(e) => self.retain(&mut e.fields, |field| Some(&mut field.attrs)),
            Expr::Tuple(e) => self.retain(&mut e.elems, leftmost_attrs),
            _ => {}
        }
        if let Expr::Macro(call) = expr {
            if let Some(expanded) = self.expand(&call.mac, parse_expr) {
                *expr = expanded;
                self.inside_expansion(|this| this.visit_expr_mut(expr));
            }
        } else {
            visit_mut::visit_expr_mut(self, expr);
        }
    }

    fn pattern(&mut self, pat: &mut syn::Pat) {
        match pat {
            syn::Pat::Macro(call) => {
                if let Some(expanded) =
                    self.expand(&call.mac, syn::Pat::parse_multi_with_leading_vert)
                {
                    *pat = expanded;
                    self.inside_expansion(|this| this.visit_pat_mut(pat));
                }
                return;
            }
            syn::Pat::Struct(fields) => {
                self.retain(&mut fields.fields, |field| Some(&mut field.attrs))
            }
            _ => {}
        }
        visit_mut::visit_pat_mut(self, pat);
    }

    fn ty(&mut self, ty: &mut syn::Type) {
        let syn::Type::Macro(call) = ty else {
            return visit_mut::visit_type_mut(self, ty);
        };
        if let Some(expanded) = self.expand(&call.mac, <syn::Type as syn::parse::Parse>::parse) {
            *ty = expanded;
            self.inside_expansion(|this| this.visit_type_mut(ty));
        }
    }
}
