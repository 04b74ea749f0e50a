//! Lets what has been proved of a function stand in for its body.

use super::Lowerer;
use super::types::Role;
use crate::ir::{Body, Contract, Event, Function, Origin, StmtKind, Type, TypeId, walk};
use crate::lean::Map;
use crate::resolve::FnId;
use crate::span::Obstacle;
use crate::spec::Attribute;
use crate::types::Args;

#[derive(Clone)]
pub enum Digest {
    /// Its work and its size relations, and what their proofs assume.
    Proved(Box<Attribute>, Vec<String>),
    Unbounded(Obstacle),
}

/// Only for functions whose programs are [self-contained](crate::ir::Program::is_self_contained).
pub type Digests = Map<FnId, Digest>;

impl Lowerer<'_> {
    pub(super) fn digested(&mut self, id: FnId, args: &Args) -> Option<Function> {
        let (body, contracts) = match self.digests.get(&id)?.clone() {
            Digest::Unbounded(obstacle) => (Body::Unknown(obstacle), Vec::new()),
            Digest::Proved(attribute, assumptions) => {
                let contract = Contract {
                    attribute: *attribute,
                    proved_under: Some(assumptions),
                    ..Contract::default()
                };
                (Body::Trusted, vec![contract])
            }
        };
        Some(Function {
            contracts,
            ..self.declare(id, args, Origin::User).finish_as(body)
        })
    }

    pub(super) fn is_self_contained(&self) -> bool {
        let (root, function) = (&self.functions[0], self.cx.function(self.root));
        let is_data = |id: TypeId| {
            !matches!(self.types.role(id), Role::Erased(_))
                && !matches!(self.types.get(id), Type::Handed | Type::Guard)
        };
        let mut is_plain = true;
        for function in &self.functions {
            if let Body::Code(code) = &function.body {
                walk(code, &mut |stmt| {
                    is_plain &= !matches!(
                        stmt.kind,
                        StmtKind::Clobber
                            | StmtKind::Fork(..)
                            | StmtKind::Region(..)
                            | StmtKind::Charge(Event::Detach, _)
                    );
                    is_plain
                });
            }
        }
        is_plain
            && matches!(root.body, Body::Code(_))
            && root
                .contracts
                .iter()
                .all(|contract| contract.attribute.requires.is_none())
            && function.sig.asyncness.is_none()
            && self.cx.generic_params(self.root).is_empty()
            && (0..self.types.table.len() as u32).map(TypeId).all(is_data)
    }
}
