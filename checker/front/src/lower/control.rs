//! Lowers blocks, conditions, `match` and loops.

use super::builder::{Builder, Exit, copied};
use super::patterns::{Failure, binds_mutably, variant_tested};
use super::places::Path;
use crate::config::Construct;
use crate::ir::*;
use crate::types::{self as tree, Arm, Expr, ExprKind, LabelId, Mutability, Pat, PatKind, UnaryOp};

/// Whether a condition is better lowered to jumps than to a `bool`.
fn is_compound(condition: &Expr) -> bool {
    match &condition.kind {
        ExprKind::And(..) | ExprKind::Or(..) | ExprKind::Let(..) => true,
        ExprKind::Temporaries(inner) | ExprKind::Unary(UnaryOp::Not, inner) => is_compound(inner),
        _ => false,
    }
}

impl Builder<'_, '_> {
    pub(super) fn block_expr(
        &mut self,
        target: Option<Local>,
        stmts: &[tree::Stmt],
        tail: Option<&Expr>,
    ) {
        let outer = self.rounds_due.take();
        self.with_variables(|this, scope| {
            stmts.iter().for_each(|stmt| this.statement(stmt, scope));
            this.with_announced_rounds(|this| {
                tail.iter().for_each(|tail| this.evaluate(target, tail))
            });
        });
        self.rounds_due = outer;
    }

    fn statement(&mut self, stmt: &tree::Stmt, scope: usize) {
        self.with_announced_rounds(|this| match stmt {
            tree::Stmt::Expr(expr) => this.with_temporaries(|this| this.discard(expr)),
            tree::Stmt::Let {
                pat,
                init,
                otherwise,
            } => {
                let outer = this.let_scope.replace(scope);
                this.at(pat.span, |this| {
                    this.let_stmt(pat, init.as_ref(), otherwise.as_deref(), scope)
                });
                this.let_scope = outer;
            }
        });
    }

    /// Lowers a statement, whose loop takes the count of a `trusted_iterations!` directly before it.
    fn with_announced_rounds(&mut self, build: impl FnOnce(&mut Self)) {
        self.rounds_due = self.rounds_announced.take();
        build(self);
        if self.rounds_due.take().is_some() {
            self.unsupported("a `trusted_iterations!` here is not directly followed by a loop");
        }
    }

    /// Leaves the loop where it would go past a trusted count. No real run does, so any result will do.
    pub(super) fn count_round(&mut self) {
        if let Some((left, label)) = self.rounds_left {
            let (exit, target) = self.targets[&label];
            let has_more = self.test(Rvalue::Binary(BinaryOp::Gt, copied(left), Operand::Int(0)));
            let leave = self.nested(|this| {
                target
                    .iter()
                    .for_each(|target| this.assign(*target, Rvalue::Any(Vec::new())));
                this.jump(exit);
            });
            self.emit(StmtKind::If(has_more, Vec::new(), leave));
            self.assign(
                left,
                Rvalue::Binary(BinaryOp::Sub, copied(left), Operand::Int(1)),
            );
        }
    }

    fn let_stmt(&mut self, pat: &Pat, init: Option<&Expr>, otherwise: Option<&Expr>, scope: usize) {
        let Some(init) = init else {
            return self.declare_variables(pat, scope);
        };
        match (&pat.kind, otherwise) {
            (
                PatKind::Binding {
                    local,
                    borrow: None,
                    sub: None,
                },
                _,
            ) => self.with_temporaries(|this| {
                let variable = this.new_variable(*local);
                this.store(variable, init);
                this.own(scope, variable);
            }),
            (_, None) => self.with_temporaries(|this| {
                let path = this.path(init);
                this.declare_variables(pat, scope);
                this.bind_irrefutable(pat, &path);
            }),
            (_, Some(otherwise)) => self.breakable(|this, matched| {
                this.price(Construct::Branch);
                this.breakable(|this, failed| {
                    this.with_temporaries(|this| {
                        let path = this.path(init);
                        this.declare_variables(pat, scope);
                        this.bind(pat, &path, None, Failure::Jump(failed));
                    });
                    this.jump(matched);
                });
                this.with_temporaries(|this| this.discard(otherwise));
                this.emit(StmtKind::Panic);
            }),
        }
    }

    /// Evaluates a branch, whose temporaries end with it.
    fn branch(&mut self, target: Option<Local>, expr: Option<&Expr>) {
        self.with_temporaries(|this| expr.iter().for_each(|expr| this.evaluate(target, expr)));
    }

    pub(super) fn if_expr(
        &mut self,
        target: Option<Local>,
        condition: &Expr,
        then: &Expr,
        otherwise: Option<&Expr>,
        rescoped: bool,
    ) {
        if let Some(value) = self.known(condition) {
            return self.branch(target, if value == 0 { otherwise } else { Some(then) });
        }
        if !is_compound(condition) {
            let condition = self.with_temporaries(|this| this.value(condition));
            let then = self.nested(|this| this.branch(target, Some(then)));
            let otherwise = self.nested(|this| this.branch(target, otherwise));
            return self.emit(StmtKind::If(condition, then, otherwise));
        }
        let scoped = |this: &mut Self, build: &mut dyn FnMut(&mut Self)| {
            if rescoped {
                this.with_temporaries(build)
            } else {
                build(this)
            }
        };
        if let ExprKind::Let(pat, scrutinee) = &condition.kind
            && let Some((derefs, Some(variant))) = variant_tested(pat)
        {
            let depth = self.scopes.len();
            return scoped(self, &mut |this| {
                let path = this.path(scrutinee);
                if path.is_indirect() && binds_mutably(pat) {
                    return this.if_with_jumps(
                        target,
                        then,
                        otherwise,
                        depth,
                        |this, failed, scope| {
                            this.declare_variables(pat, scope);
                            this.bind(pat, &path, None, Failure::Jump(failed));
                        },
                    );
                }
                let (whole, place) = this.switched_place(&path, pat, derefs);
                let matched = this.nested(|this| this.chosen_arm(target, pat, &whole, then));
                let otherwise = this.nested(|this| {
                    this.leave_scopes(depth);
                    this.branch(target, otherwise);
                });
                this.emit(StmtKind::Switch {
                    place,
                    arms: vec![(variant, matched)],
                    otherwise,
                });
            });
        }
        let depth = self.scopes.len();
        scoped(self, &mut |this| {
            this.if_with_jumps(target, then, otherwise, depth, |this, failed, scope| {
                this.require(condition, failed, scope)
            });
        });
    }

    /// `depth` is the number of scopes that are still open in `otherwise`.
    fn if_with_jumps(
        &mut self,
        target: Option<Local>,
        then: &Expr,
        otherwise: Option<&Expr>,
        depth: usize,
        condition: impl FnOnce(&mut Self, Exit, usize),
    ) {
        self.breakable(|this, done| {
            this.breakable(|this, failed| {
                this.with_variables(|this, scope| {
                    condition(this, failed, scope);
                    this.branch(target, Some(then));
                });
                this.jump(done);
            });
            this.leave_scopes(depth);
            this.branch(target, otherwise);
        });
    }

    /// Goes on if the condition holds, and jumps to `failed` if not. Its variables belong to `scope`.
    pub(super) fn require(&mut self, condition: &Expr, failed: Exit, scope: usize) {
        match &condition.kind {
            ExprKind::And(left, right) => {
                self.price(Construct::Branch);
                self.require(left, failed, scope);
                self.require(right, failed, scope);
            }
            ExprKind::Or(left, right) => self.breakable(|this, holds| {
                this.price(Construct::Branch);
                this.breakable(|this, next| {
                    this.require(left, next, scope);
                    this.jump(holds);
                });
                this.require(right, failed, scope);
            }),
            ExprKind::Unary(UnaryOp::Not, inner) if is_compound(inner) => {
                self.breakable(|this, holds| {
                    this.price(Construct::Arithmetic);
                    this.require(inner, holds, scope);
                    this.jump(failed);
                })
            }
            ExprKind::Temporaries(inner) if is_compound(inner) => {
                self.with_temporaries(|this| this.require(inner, failed, scope))
            }
            ExprKind::Let(pat, scrutinee) => {
                let path = self.path(scrutinee);
                self.declare_variables(pat, scope);
                self.bind(pat, &path, None, Failure::Jump(failed));
            }
            _ => {
                let holds = self.with_temporaries(|this| this.value(condition));
                self.at(condition.span, |this| {
                    this.fail_unless(holds, Failure::Jump(failed))
                });
            }
        }
    }

    pub(super) fn truth_value(&mut self, result: Local, condition: &Expr) {
        self.breakable(|this, done| {
            this.breakable(|this, failed| {
                this.with_variables(|this, scope| this.require(condition, failed, scope));
                this.assign(result, Rvalue::Use(Operand::Int(1)));
                this.jump(done);
            });
            this.assign(result, Rvalue::Use(Operand::Int(0)));
        });
    }

    pub(super) fn match_expr(&mut self, target: Option<Local>, scrutinee: &Expr, arms: &[Arm]) {
        let path = self.path(scrutinee);
        if self.match_by_switch(target, &path, arms).is_some() {
            return;
        }
        self.breakable(|this, done| {
            for arm in arms {
                this.breakable(|this, next| {
                    this.with_variables(|this, scope| {
                        this.declare_variables(&arm.pat, scope);
                        // What an `if let` guard borrows lives as long as the arm.
                        this.with_temporaries(|this| {
                            let guard = arm
                                .guard
                                .as_ref()
                                .map(|guard| (guard, this.scopes.len() - 1));
                            this.bind(&arm.pat, &path, guard, Failure::Jump(next));
                            this.branch(target, Some(&arm.value));
                        });
                    });
                    this.jump(done);
                });
            }
            this.emit(StmtKind::Panic);
        });
    }

    /// Lowers a match in which each arm is decided by the variant of one enum, if this is one.
    fn match_by_switch(&mut self, target: Option<Local>, path: &Path, arms: &[Arm]) -> Option<()> {
        let mut tests = Vec::new();
        for arm in arms {
            if arm.guard.is_some() || (path.is_indirect() && binds_mutably(&arm.pat)) {
                return None;
            }
            tests.push(variant_tested(&arm.pat)?);
        }
        let deciding = tests
            .iter()
            .position(|(_, variant)| variant.is_none())
            .unwrap_or(tests.len());
        let derefs = tests[..deciding].first()?.0;
        if tests[..deciding].iter().any(|(own, _)| *own != derefs) {
            return None;
        }
        let (whole, place) = self.switched_place(path, &arms[0].pat, derefs);
        let mut chosen: Vec<(u32, Block)> = Vec::new();
        for (arm, variant) in arms
            .iter()
            .zip(tests.iter().map_while(|(_, variant)| *variant))
        {
            if chosen.iter().all(|(earlier, _)| *earlier != variant) {
                chosen.push((
                    variant,
                    self.nested(|this| this.chosen_arm(target, &arm.pat, &whole, &arm.value)),
                ));
            }
        }
        let otherwise = self.nested(|this| match arms.get(deciding) {
            Some(arm) => this.chosen_arm(target, &arm.pat, &whole, &arm.value),
            None => this.emit(StmtKind::Panic),
        });
        self.emit(StmtKind::Switch {
            place,
            arms: chosen,
            otherwise,
        });
        Some(())
    }

    /// The place that is matched, and the enum behind so many of its references.
    fn switched_place(&mut self, path: &Path, mut pat: &Pat, derefs: usize) -> (Place, Place) {
        let whole = self.reach(path, Mutability::Shared);
        let mut place = whole.clone();
        for _ in 0..derefs {
            if let PatKind::Deref(inner) = &pat.kind {
                (place, pat) = (self.project(place, Projection::Deref, &inner.ty), inner);
            }
        }
        if !matches!(self.shape_of(&place), Type::Enum(_)) {
            self.unsupported("the type of what is matched is not known");
        }
        (whole, place)
    }

    fn chosen_arm(&mut self, target: Option<Local>, pat: &Pat, place: &Place, value: &Expr) {
        self.with_variables(|this, scope| {
            this.declare_variables(pat, scope);
            this.bind(pat, &place.clone().into(), None, Failure::Decided);
            this.branch(target, Some(value));
        });
    }

    pub(super) fn loop_expr(&mut self, target: Option<Local>, label: LabelId, body: &Expr) {
        let exit = self.exit_here();
        self.targets.insert(label, (exit, target));
        let outer = std::mem::replace(
            &mut self.rounds_left,
            self.rounds_due.take().map(|left| (left, label)),
        );
        if self.rounds_left.is_some() {
            let file = self.lw.cx.file_path(self.span.file);
            let place = format!(
                "{}:{}",
                file.file_name().unwrap_or_default().display(),
                self.span.start.line
            );
            self.emit(StmtKind::Assumption(format!(
                "the loop of `{}` at {place} keeps to its `trusted_iterations!`",
                self.name
            )));
        }
        let body = self.nested(|this| this.with_temporaries(|this| this.discard(body)));
        self.rounds_left = outer;
        self.emit(StmtKind::Loop(exit.label, body));
    }
}
