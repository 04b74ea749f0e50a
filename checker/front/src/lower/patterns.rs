//! Lowers patterns: first every test, then any guard, and only then the bindings.

use super::builder::{Builder, Exit, borrowed, copied, deref, moved};
use super::places::Path;
use crate::ir::*;
use crate::lean::{Arrange, Listed, PushAll};
use crate::span::ObstacleKind;
use crate::types::{Expr, ExprKind, Literal, LocalId, Mutability, Pat, PatKind, Ty};

/// The most alternatives that the or-patterns of one arm are multiplied out to.
const MAX_ALTERNATIVES: usize = 256;

/// What happens when a test fails.
#[derive(Clone, Copy)]
pub(super) enum Failure {
    Jump(Exit),
    /// The pattern is known to match.
    Impossible,
    /// The pattern is known to match, and its one variant has been switched on already.
    Decided,
}

struct Binding {
    variable: LocalId,
    borrow: Option<Mutability>,
    ty: Ty,
    place: Place,
    /// The place is an element of a sequence, seen through a borrow.
    is_element: bool,
}

/// One walk over a pattern.
struct Walk {
    failure: Failure,
    /// How sequences are borrowed to reach their elements.
    views: Mutability,
    bindings: Vec<Binding>,
}

fn children(pat: &Pat) -> Vec<&Pat> {
    match &pat.kind {
        PatKind::Wild | PatKind::Constant(_) | PatKind::Range { .. } => Vec::new(),
        PatKind::Binding { sub, .. } => sub.as_deref().into_iter().listed(),
        PatKind::Deref(inner) => vec![inner],
        PatKind::Fields(fields) | PatKind::Variant(_, fields) => {
            fields.iter().map(|(_, field)| field).listed()
        }
        PatKind::Slice {
            prefix,
            rest,
            suffix,
        } => prefix.iter().chain(rest.as_deref()).chain(suffix).listed(),
        PatKind::Or(alternatives) => alternatives.iter().listed(),
    }
}

fn children_mut(pat: &mut Pat) -> Vec<&mut Pat> {
    match &mut pat.kind {
        PatKind::Wild | PatKind::Constant(_) | PatKind::Range { .. } => Vec::new(),
        PatKind::Binding { sub, .. } => sub.as_deref_mut().into_iter().listed(),
        PatKind::Deref(inner) => vec![inner],
        PatKind::Fields(fields) | PatKind::Variant(_, fields) => {
            fields.iter_mut().map(|(_, field)| field).listed()
        }
        PatKind::Slice {
            prefix,
            rest,
            suffix,
        } => prefix
            .iter_mut()
            .chain(rest.as_deref_mut())
            .chain(suffix)
            .listed(),
        PatKind::Or(alternatives) => alternatives.iter_mut().listed(),
    }
}

fn contains(pat: &Pat, wanted: fn(&PatKind) -> bool) -> bool {
    wanted(&pat.kind)
        || children(pat)
            .into_iter()
            .any(|child| contains(child, wanted))
}

fn binds(pat: &Pat) -> bool {
    contains(pat, |kind| matches!(kind, PatKind::Binding { .. }))
}

pub(super) fn binds_mutably(pat: &Pat) -> bool {
    contains(pat, |kind| {
        matches!(
            kind,
            PatKind::Binding {
                borrow: Some(Mutability::Mutable),
                ..
            }
        )
    })
}

fn has_test(pat: &Pat) -> bool {
    contains(pat, |kind| {
        !matches!(
            kind,
            PatKind::Wild | PatKind::Binding { .. } | PatKind::Deref(_) | PatKind::Fields(_)
        )
    })
}

/// For a pattern whose only test is of one variant, or that has none: the number of references in
/// front of the enum, and the variant.
pub(super) fn variant_tested(pat: &Pat) -> Option<(usize, Option<u32>)> {
    match &pat.kind {
        _ if !has_test(pat) => Some((0, None)),
        PatKind::Deref(inner) => {
            variant_tested(inner).map(|(derefs, variant)| (derefs + 1, variant))
        }
        PatKind::Variant(variant, fields) if fields.iter().all(|(_, field)| !has_test(field)) => {
            Some((0, Some(*variant)))
        }
        _ => None,
    }
}

/// Multiplies out the or-patterns that bind, or all of them, in the order in which they are tried.
fn alternatives(pat: &Pat, all: bool) -> Option<Vec<Pat>> {
    if !(all || binds(pat)) || !contains(pat, |kind| matches!(kind, PatKind::Or(_))) {
        return Some(vec![pat.clone()]);
    }
    let parts: Vec<Vec<Pat>> = children(pat)
        .into_iter()
        .map(|child| alternatives(child, all))
        .collect::<Option<_>>()?;
    if let PatKind::Or(_) = pat.kind {
        return Some(parts.concat());
    }
    let mut wholes = vec![pat.clone()];
    for (index, choices) in parts.iter().enumerate() {
        if wholes.len() * choices.len() > MAX_ALTERNATIVES {
            return None;
        }
        let with = |whole: &Pat, choice: &Pat| {
            let mut whole = whole.clone();
            *children_mut(&mut whole)[index] = choice.clone();
            whole
        };
        wholes = wholes
            .iter()
            .flat_map(|whole| choices.iter().map(|choice| with(whole, choice)))
            .listed();
    }
    Some(wholes)
}

impl Builder<'_, '_> {
    /// Makes a local for each variable of the pattern, to be dropped at the end of the scope.
    pub(super) fn declare_variables(&mut self, pat: &Pat, scope: usize) {
        if let PatKind::Binding { local, .. } = pat.kind {
            let variable = self.new_variable(local);
            self.own(scope, variable);
        }
        let count = if let PatKind::Or(_) = pat.kind {
            1
        } else {
            usize::MAX
        };
        for child in children(pat).into_iter().take(count) {
            self.declare_variables(child, scope);
        }
    }

    pub(super) fn bind_irrefutable(&mut self, pat: &Pat, path: &Path) {
        self.bind(pat, path, None, Failure::Impossible);
    }

    /// Matches the place and fills the pattern's variables. A guard comes with the scope of its variables.
    pub(super) fn bind(
        &mut self,
        pat: &Pat,
        path: &Path,
        guard: Option<(&Expr, usize)>,
        failure: Failure,
    ) {
        let Some(mut choices) = alternatives(pat, guard.is_some()) else {
            return self.unknown(
                ObstacleKind::Limit,
                format!("a pattern has more than {MAX_ALTERNATIVES} alternatives"),
            );
        };
        if let [only] = &choices[..] {
            return self.at(pat.span, |this| this.bind_one(only, path, guard, failure));
        }
        let last = choices.pop();
        self.breakable(|this, matched| {
            for choice in &choices {
                this.breakable(|this, next| {
                    this.bind_one(choice, path, guard, Failure::Jump(next));
                    this.jump(matched);
                });
            }
            last.iter()
                .for_each(|choice| this.bind_one(choice, path, guard, failure));
        });
    }

    fn bind_one(
        &mut self,
        pat: &Pat,
        path: &Path,
        guard: Option<(&Expr, usize)>,
        failure: Failure,
    ) {
        let mut bindings = self.walk(pat, path, failure, Mutability::Shared);
        if let (Some((guard, scope)), Failure::Jump(failed)) = (guard, failure) {
            let variables: Vec<Place> = bindings
                .iter()
                .map(|binding| self.lend_to_guard(binding))
                .listed();
            self.price(crate::config::Construct::Branch);
            self.require(guard, failed, scope);
            self.variables.extend(
                bindings
                    .iter()
                    .map(|binding| binding.variable)
                    .zip(variables),
            );
        }
        // The tests saw elements through shared borrows, which cannot be written through.
        if binds_mutably(pat)
            && (path.is_indirect() || bindings.iter().any(|binding| binding.is_element))
        {
            bindings = self.walk(pat, path, Failure::Impossible, Mutability::Mutable);
        }
        bindings.arrange_by_key(|binding| binding.borrow == Some(Mutability::Mutable));
        for Binding {
            variable,
            borrow,
            ty,
            place,
            is_element,
        } in bindings
        {
            let value = match borrow {
                Some(mutability) => borrowed(mutability, place),
                None if is_element && !self.is_copy(&ty) => {
                    self.unsupported("moving out of an array with a pattern is not analysed");
                    Rvalue::Any(Vec::new())
                }
                None => Rvalue::Use(self.consume(place, &ty)),
            };
            let variable = self.variable(variable);
            self.assign(variable, value);
        }
    }

    /// Lets a guard read a variable that is not yet bound, and gives the place that it is bound in later.
    fn lend_to_guard(&mut self, binding: &Binding) -> Place {
        let place = binding.place.clone();
        let view = match binding.borrow {
            None => place,
            Some(Mutability::Shared) => self.borrow(Mutability::Shared, place).into(),
            // The guard may read the same place by another name, so it borrows a copy.
            Some(Mutability::Mutable) => {
                let copy = self.duplicate(place);
                self.borrow(Mutability::Mutable, copy.into()).into()
            }
        };
        let later = self.variable(binding.variable);
        self.variables.insert(binding.variable, view);
        later
    }

    fn walk(
        &mut self,
        pat: &Pat,
        path: &Path,
        failure: Failure,
        views: Mutability,
    ) -> Vec<Binding> {
        let mut walk = Walk {
            failure,
            views,
            bindings: Vec::new(),
        };
        let place = self.reach(path, views);
        self.test_pattern(pat, place, false, &mut walk);
        walk.bindings
    }

    fn failure(&mut self, failure: Failure) -> Block {
        self.nested(|this| match failure {
            Failure::Jump(exit) => this.jump(exit),
            Failure::Impossible | Failure::Decided => this.emit(StmtKind::Panic),
        })
    }

    pub(super) fn fail_unless(&mut self, condition: Operand, failure: Failure) {
        let failure = self.failure(failure);
        self.emit(StmtKind::If(condition, Vec::new(), failure));
    }

    fn compare(&mut self, op: BinaryOp, left: Operand, right: Operand, failure: Failure) {
        let holds = self.test(Rvalue::Binary(op, left, right));
        self.fail_unless(holds, failure);
    }

    fn fail_freely(&mut self, failure: Failure) {
        let holds = self.test(Rvalue::Any(Vec::new()));
        self.fail_unless(holds, failure);
    }

    fn test_pattern(&mut self, pat: &Pat, place: Place, is_element: bool, walk: &mut Walk) {
        let test_part = |this: &mut Self, step, inner: &Pat, walk: &mut Walk| {
            if binds(inner) || has_test(inner) {
                let part = this.project(place.clone(), step, &inner.ty);
                this.test_pattern(inner, part, is_element, walk);
            }
        };
        match &pat.kind {
            PatKind::Wild => {}
            PatKind::Binding { local, borrow, sub } => {
                sub.iter()
                    .for_each(|sub| self.test_pattern(sub, place.clone(), is_element, walk));
                walk.bindings.push(Binding {
                    variable: *local,
                    borrow: *borrow,
                    ty: pat.ty.clone(),
                    place,
                    is_element,
                });
            }
            PatKind::Deref(inner) => test_part(self, Projection::Deref, inner, walk),
            PatKind::Fields(fields) => fields
                .iter()
                .for_each(|(field, inner)| test_part(self, Projection::Field(*field), inner, walk)),
            PatKind::Variant(variant, fields) => {
                let whole = self.type_of(&place);
                if !matches!(self.lw.types.get(whole), Type::Enum(_)) {
                    self.unsupported("the type of what is matched is not known");
                } else if !matches!(walk.failure, Failure::Decided) {
                    let otherwise = self.failure(walk.failure);
                    self.emit(StmtKind::Switch {
                        place: place.clone(),
                        arms: vec![(*variant, Vec::new())],
                        otherwise,
                    });
                }
                for (field, inner) in fields {
                    test_part(
                        self,
                        Projection::Variant {
                            variant: *variant,
                            field: *field,
                        },
                        inner,
                        walk,
                    );
                }
            }
            PatKind::Constant(value) => self.test_constant(value, place, walk.failure),
            PatKind::Range {
                low,
                high,
                inclusive,
            } => {
                let ty = self.type_of(&place);
                if !self.is_tracked(ty) {
                    return self.fail_freely(walk.failure);
                }
                let below = if *inclusive {
                    BinaryOp::Le
                } else {
                    BinaryOp::Lt
                };
                for (op, end) in [(BinaryOp::Ge, low), (below, high)] {
                    if let Some(end) = end {
                        let end = self.value(end);
                        self.compare(op, copied(place.clone()), end, walk.failure);
                    }
                }
            }
            PatKind::Slice {
                prefix,
                rest,
                suffix,
            } => self.test_slice(prefix, rest.as_deref(), suffix, place, walk),
            // One that binds has been multiplied out.
            PatKind::Or(choices) => self.breakable(|this, matched| {
                for choice in choices {
                    this.breakable(|this, next| {
                        let mut walk = Walk {
                            failure: Failure::Jump(next),
                            views: Mutability::Shared,
                            bindings: Vec::new(),
                        };
                        this.test_pattern(choice, place.clone(), is_element, &mut walk);
                        this.jump(matched);
                    });
                }
                let failure = this.failure(walk.failure);
                this.block.push_all(failure);
            }),
        }
    }

    fn test_constant(&mut self, value: &Expr, place: Place, failure: Failure) {
        let ty = self.type_of(&place);
        if self.is_tracked(ty) {
            let value = self.value(value);
            return self.compare(BinaryOp::Eq, copied(place), value, failure);
        }
        let target = deref(place);
        if let Type::Seq { .. } = self.shape_of(&target) {
            let expected = match &value.kind {
                ExprKind::Literal(Literal::Bytes(bytes)) => Operand::Int(bytes.len() as i128),
                _ => {
                    let constant = self.temporary(value);
                    copied(self.length_of(deref(constant)))
                }
            };
            let length = self.length_of(target);
            self.compare(BinaryOp::Eq, copied(length), expected.clone(), failure);
            if let Operand::Int(0) = expected {
                return;
            }
            self.emit(StmtKind::Charge(Event::Element, Amount::Value(expected)));
        }
        self.fail_freely(failure);
    }

    fn test_slice(
        &mut self,
        prefix: &[Pat],
        rest: Option<&Pat>,
        suffix: &[Pat],
        place: Place,
        walk: &mut Walk,
    ) {
        let Type::Seq { element, .. } = self.shape_of(&place) else {
            return self.unsupported("the type of what is matched is not known");
        };
        let length = self.length_of(place.clone());
        let op = if rest.is_some() {
            BinaryOp::Ge
        } else {
            BinaryOp::Eq
        };
        self.compare(
            op,
            copied(length),
            Operand::Int((prefix.len() + suffix.len()) as i128),
            walk.failure,
        );
        let mut parts = prefix.iter().chain(rest).chain(suffix);
        let views = if parts.any(binds_mutably) {
            walk.views
        } else {
            Mutability::Shared
        };
        let slice = self.lw.types.shape(Type::Seq {
            element,
            length: None,
        });
        let types = [element, slice].map(|ty| self.lw.types.reference(views, ty));
        let mut view = self.borrow(views, place);
        let ends = prefix
            .iter()
            .map(|pat| (SeqOp::SplitFirst, pat))
            .chain(suffix.iter().rev().map(|pat| (SeqOp::SplitLast, pat)));
        for (op, pat) in ends {
            let [item, others] = self.seq(op, vec![moved(view)], types);
            view = others;
            self.test_pattern(pat, deref(item), true, walk);
        }
        rest.iter()
            .for_each(|rest| self.test_pattern(rest, deref(view), true, walk));
    }
}
