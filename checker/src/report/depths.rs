//! How many levels of calls lie under each function.

use crate::graph;
use crate::lean::{Listed, Map};
use crate::resolve::{FnId, Origin};
use crate::types::{BodyId, Context, ExprKind};

/// The part of the call graph that has been asked about. It has only the calls that name a user's
/// function, which is enough to choose how a function is analysed.
#[derive(Default)]
pub(super) struct Depths {
    callees: Map<FnId, Vec<FnId>>,
    /// Functions that call each other count as one level.
    depths: Map<FnId, usize>,
}

fn callees(cx: &Context, id: FnId) -> Vec<FnId> {
    let mut found = Vec::new();
    let function = cx.function(id);
    let read = || function.has_body.then(|| cx.body(BodyId::Fn(id)).ok())?;
    if let Ok(Some(body)) = super::jobs::guarded(function.span, read) {
        body.for_each_expr(&mut |expr| {
            if let ExprKind::Call { function, .. } = expr.kind
                && !found.contains(&function)
                && cx.function(function).origin == Origin::User
            {
                found.push(function);
            }
        });
    }
    found
}

impl Depths {
    pub fn of(&mut self, cx: &Context, id: FnId) -> usize {
        let (mut new, mut open) = (Map::new(), vec![id]);
        let mut members = Vec::new();
        while let Some(next) = open.pop() {
            if !self.callees.contains_key(&next) {
                new.insert(next, members.len());
                members.push(next);
                open.extend(
                    self.callees
                        .entry(next)
                        .or_insert_with(|| callees(cx, next))
                        .iter(),
                );
            }
        }
        let edges = |id: &FnId| {
            Vec::from_iter(
                self.callees[id]
                    .iter()
                    .filter_map(|callee| new.get(callee).copied()),
            )
        };
        let component = graph::components(&members.iter().map(edges).listed());
        let mut groups = vec![Vec::new(); members.len()];
        for (member, &at) in members.into_iter().zip(&component) {
            groups[at].push(member);
        }
        for group in groups {
            let called = group.iter().flat_map(|member| &self.callees[member]);
            let deepest = called.filter_map(|callee| self.depths.get(callee)).max();
            let depth = deepest.map_or(0, |deepest| deepest + 1);
            self.depths
                .extend(group.into_iter().map(|member| (member, depth)));
        }
        self.depths[&id]
    }

    /// The functions that calls lead to from these, with their depths, as far as `goes_on` lets them.
    /// [`Self::of`] must have been asked about each.
    pub fn under(&self, from: &[FnId], goes_on: impl Fn(FnId, usize) -> bool) -> Map<FnId, usize> {
        let (mut found, mut open) = (Map::new(), from.to_vec());
        while let Some(caller) = open.pop() {
            for &callee in &self.callees[&caller] {
                let depth = self.depths[&callee];
                if found.insert(callee, depth).is_none() && goes_on(callee, depth) {
                    open.push(callee);
                }
            }
        }
        found
    }
}
