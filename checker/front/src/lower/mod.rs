//! Turns typed Rust into the intermediate form.
//!
//! In: a [`Context`] and a root function. Out: a [`Program`] with the root and one specialisation of
//! everything that it can reach, in which moves, borrows, drops, closures and `dyn` are explicit.
//! Lowering never fails: what it does not understand becomes an `Unknown` statement or body. It
//! knows no metric and no budget, and only carries attributes along.

mod bodies;
mod builder;
mod calls;
mod coercions;
mod contracts;
mod control;
mod digests;
mod drops;
mod erasure;
mod expressions;
mod faithful;
mod futures;
mod glue;
mod intrinsics;
mod invariants;
mod memory;
mod operands;
mod parameters;
mod patterns;
mod places;
mod prices;
mod properties;
mod tail_calls;
mod threads;
mod types;
mod unbound;
mod visit;

pub use bodies::short_name;
pub use contracts::{attributes, is_declared};
pub use digests::{Digest, Digests};
pub use invariants::{Declared, invariants};
pub use memory::TABLES;
pub use tail_calls::tail_calls;
pub use visit::{Access, places};

use crate::config::Config;
use crate::ir::{self, FunctionId, Program, TypeId};
use crate::lean::{HashMap, Listed};
use crate::resolve::{ConstId, Def, FnId, ResourceId};
use crate::span::{Obstacle, ObstacleKind, Span};
use crate::spec::{Claim, Key};
use crate::types::{Args, CallKind, ClosureId, Context, Ty};
use erasure::Erasure;
use types::Types;

/// The most specialisations in one program. Only recursion at ever larger types comes near it.
const MAX_FUNCTIONS: usize = 5000;
/// The most nodes in a type that is specialised to.
const MAX_TYPE_SIZE: u32 = 400;

/// The program whose root is the function. The root's contracts are its well-formed attributes, in order.
pub fn lower(cx: &Context, root: FnId) -> Program {
    lower_for(cx, root, None, &[])
}

/// Like [`lower`], and ready to have these costs inferred too. With a `declaration`, the root is an
/// impl's method under the attributes and the parameter names of the trait's method that it implements.
pub fn lower_for(cx: &Context, root: FnId, declaration: Option<FnId>, keys: &[Key]) -> Program {
    lower_with(cx, root, declaration, keys, &Digests::new())
}

/// Like [`lower_for`], with digests in place of the bodies of some callees.
pub fn lower_with(
    cx: &Context,
    root: FnId,
    declaration: Option<FnId>,
    keys: &[Key],
    digests: &Digests,
) -> Program {
    let mut first = Lowerer::new(cx, root, declaration, digests);
    first.build_all();
    let claims = first.functions[0]
        .contracts
        .iter()
        .flat_map(|contract| &contract.attribute.claims);
    let claimed = claims.filter_map(|claim| match claim {
        Claim::AtMost(Key::Allocs, budget) if budget.text == "0" => None,
        Claim::AtMost(key, _) => Some(key),
        Claim::AtLeast(..) | Claim::Ensures(_) => None,
    });
    let is_about_memory = claimed
        .chain(keys)
        .any(|key| matches!(key, Key::Heap | Key::Allocs));
    let memory = is_about_memory.then(|| {
        let mut second = Lowerer::new(cx, root, declaration, digests);
        second.memory = Some(first.survey_memory());
        second.build_all();
        second.unmeasure_tables();
        Box::new(second.finish())
    });
    Program {
        memory,
        ..first.finish()
    }
}

/// Something that becomes one function of the program.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Instance {
    Function(FnId, Args),
    /// The root, when it is an `async fn`: its budget is about running the future.
    Awaited,
    /// A trait's method on a type of which only the bounds are known.
    Contract(FnId, Args),
    /// The same where the method has no contract.
    AnyImpl(FnId, Args),
    /// What stands there for the impls that were not read.
    Scalar(FnId, Args),
    Closure(ClosureId, Args),
    Constant(ConstId, Args),
    Drop(TypeId),
    /// A call of a trait's method on a `dyn`.
    Method(FnId, Args),
    /// A call of a `dyn Fn` or a `fn` pointer, or a run of a `dyn Future`.
    Invoke(Ty, CallKind),
}

/// The program as it is being built.
struct Lowerer<'a> {
    cx: &'a Context,
    config: std::sync::Arc<Config>,
    root: FnId,
    declaration: Option<FnId>,
    digests: &'a Digests,
    types: Types,
    erasure: Erasure,
    ids: HashMap<Instance, FunctionId>,
    instances: Vec<Instance>,
    functions: Vec<ir::Function>,
    const_params: Vec<ir::ConstParam>,
    /// The const generics of the root, by their index among its generic parameters.
    const_param_ids: HashMap<u32, ir::ConstParamId>,
    resources: Vec<ResourceId>,
    /// The width of `usize`.
    pointer_bits: u8,
    /// Whether the root has `tail_calls`.
    has_tail_calls: bool,
    /// Present in the lowering that follows memory.
    memory: Option<memory::Memory>,
    sizes: Vec<(Ty, ir::TypeSize)>,
    /// The first sign that the types or the specialisations have no end.
    overflow: Option<Obstacle>,
}

impl<'a> Lowerer<'a> {
    fn new(cx: &'a Context, root: FnId, declaration: Option<FnId>, digests: &'a Digests) -> Self {
        let mut lowerer = Lowerer {
            cx,
            root,
            config: cx.config(),
            declaration,
            digests,
            memory: None,
            sizes: Vec::new(),
            overflow: None,
            types: Types::default(),
            erasure: Erasure::default(),
            ids: HashMap::default(),
            instances: Vec::new(),
            functions: Vec::new(),
            const_params: Vec::new(),
            const_param_ids: HashMap::default(),
            resources: Vec::new(),
            pointer_bits: cx.pointer_width(),
            has_tail_calls: attributes(cx, root)
                .iter()
                .flatten()
                .any(|attribute| attribute.tail_calls),
        };
        lowerer.declare_const_params();
        lowerer
    }

    /// Builds the root, as the first function, and all that it reaches.
    fn build_all(&mut self) {
        let root = match self.cx.function(self.root).sig.asyncness {
            Some(_) => Instance::Awaited,
            None => Instance::Function(self.root, self.cx.identity_args(self.root)),
        };
        let root = self.function_id(root);
        // Dispatch covers every type that is erased anywhere, and may itself reach new erasures.
        loop {
            while let Some(instance) = self.instances.get(self.functions.len()).cloned() {
                let function = self.build(&instance);
                self.functions.push(function);
                if self.overflow.is_some() {
                    break;
                }
            }
            self.refuse_endless_structs();
            // Analysing all that leads up to a limit would take long, and only find the limit.
            if let Some(obstacle) = &self.overflow {
                self.instances.truncate(1);
                self.functions.truncate(1);
                if let body @ ir::Body::Code(_) = &mut self.functions[0].body {
                    *body = ir::Body::Unknown(obstacle.clone());
                }
                return;
            }
            if !self.refresh_dispatch() {
                break;
            }
        }
        self.place_threads(root);
        self.name_hidden_code();
    }

    fn finish(self) -> Program {
        let resources = self.resources.iter().map(|id| {
            let resource = self.cx.resource(*id);
            ir::Resource {
                name: resource.name.clone(),
                reusable: resource.reusable,
            }
        });
        let types = (0..self.types.table.len() as u32).map(TypeId);
        let invariants = self.invariants();
        Program {
            root: FunctionId(0),
            is_self_contained: invariants.is_empty() && self.is_self_contained(),
            invariants,
            measures: types
                .clone()
                .filter_map(|id| {
                    Some((
                        id,
                        crate::attributes::parse_measures(&self.measures_of(id)?),
                    ))
                })
                .collect(),
            is_faithful: self
                .instances
                .iter()
                .map(|instance| self.is_faithful(instance))
                .listed(),
            is_any_impl: (self.instances.iter())
                .map(|instance| matches!(instance, Instance::AnyImpl(..)))
                .listed(),
            buffers: types.filter(|id| self.room_of(*id).is_some()).listed(),
            sizes: self.sizes.into_iter().map(|(_, size)| size).listed(),
            memory: None,
            resources: resources.listed(),
            functions: self.functions,
            types: self.types.table,
            const_params: self.const_params,
            tables: self.config.tables.clone(),
            max_degree: self.config.max_degree,
        }
    }

    fn function_id(&mut self, instance: Instance) -> FunctionId {
        if let Some(id) = self.ids.get(&instance) {
            return *id;
        }
        let id = FunctionId(self.instances.len() as u32);
        self.instances.push(instance.clone());
        self.ids.insert(instance, id);
        id
    }

    /// Why no more may be specialised to these arguments, if a limit has been reached.
    fn limit(&mut self, args: &[Ty], span: Span) -> Option<Obstacle> {
        let what = if self.overflow.is_some() {
            return self.overflow.clone();
        } else if args.iter().any(|arg| arg.size() > MAX_TYPE_SIZE) {
            format!("a generic function is used at a type with more than {MAX_TYPE_SIZE} parts")
        } else if self.instances.len() > MAX_FUNCTIONS {
            format!("more than {MAX_FUNCTIONS} specialised functions are reached")
        } else {
            return None;
        };
        self.overflow = Some(Obstacle {
            kind: ObstacleKind::Limit,
            what,
            span,
        });
        self.overflow.clone()
    }

    fn resource_id(&mut self, resource: ResourceId) -> ir::ResourceId {
        let index = self
            .resources
            .iter()
            .position(|known| *known == resource)
            .unwrap_or_else(|| {
                self.resources.push(resource);
                self.resources.len() - 1
            });
        ir::ResourceId(index as u32)
    }

    fn model_function(&self, path: &str) -> Option<FnId> {
        match self.cx.model(path)? {
            Def::Fn(id) => Some(id),
            _ => None,
        }
    }
}
