//! The type parameters of the root, of which only the bounds are known.

use super::bodies::short_name;
use super::builder::{Builder, copied, moved};
use super::{Instance, Lowerer};
use crate::ir::*;
use crate::resolve::{self, Def, FnId, TraitId};
use crate::span::ObstacleKind;
use crate::types::{Args, Callee, Mutability, Ty, TyKind};

/// The modules whose traits cost nothing on a type parameter, which is taken as a scalar.
const SCALAR_TRAITS: [&str; 10] = [
    "borrow::",
    "cmp::",
    "convert::",
    "default::",
    "fmt::",
    "hash::",
    "ops::",
    "range::",
    "str::",
    "string::",
];

/// The methods that a sequence's stand-in implements itself. The others are the traits' defaults.
const SEQUENCE_METHODS: [&str; 4] = ["next", "next_back", "size_hint", "len"];

/// The provided methods that a scalar is taken not to override.
const PROVIDED: [&str; 3] = [
    "clone::Clone::clone_from",
    "io::BufRead::lines",
    "iter::Extend::__extend_one",
];

/// The methods that take a sequence, each with a model that is generic over `Self` and that sequence.
const CONSUMERS: [(&str, &str); 5] = [
    ("fmt::Write::write_fmt", "given::write_formatted"),
    ("iter::Extend::extend", "given::extend"),
    ("iter::FromIterator::from_iter", "given::collect"),
    ("iter::Product::product", "given::combine"),
    ("iter::Sum::sum", "given::combine"),
];

impl Lowerer<'_> {
    fn model_trait(&self, path: &str) -> Option<TraitId> {
        match self.cx.model(path)? {
            Def::Trait(id) => Some(id),
            _ => None,
        }
    }

    fn model_type(&self, path: &str, args: &[Ty]) -> Option<Ty> {
        match self.cx.model(path)? {
            Def::Adt(id) => Some(Ty::new(TyKind::Adt(id, args.into()))),
            _ => None,
        }
    }

    fn holds_sequence(&self, ty: TypeId) -> bool {
        let inside = self.reachable([ty], |id| self.types.parts(id));
        inside
            .into_iter()
            .any(|id| matches!(self.types.get(id), Type::Seq { .. }))
    }

    /// The model that a parameter is taken as, if its bounds make it a sequence or a stream.
    pub(super) fn stand_in(&self, ty: &Ty) -> Option<Ty> {
        let borrowed = Ty::reference(Mutability::Shared, ty.clone());
        for (subject, name) in [
            (ty, "iter::Iterator"),
            (ty, "iter::IntoIterator"),
            (&borrowed, "iter::IntoIterator"),
        ] {
            if self
                .cx
                .implements(subject, self.model_trait(name)?, self.root)
            {
                let Def::Alias(item) = self.cx.model(&format!("{name}::Item"))? else {
                    return None;
                };
                let item = Ty::new(TyKind::Projection(item, [subject.clone()].into()));
                let item = self
                    .cx
                    .instantiate(&item, &self.cx.identity_args(self.root), self.root);
                return self.model_type("given::Items", &[item]);
            }
        }
        for (name, model) in [("io::Read", "given::Stream"), ("io::Write", "given::Sink")] {
            if self.cx.implements(ty, self.model_trait(name)?, self.root) {
                return self.model_type(model, &[]);
            }
        }
        let conversions = ["convert::AsRef", "convert::AsMut", "convert::Into"]
            .map(|name| self.model_trait(name));
        let string = self.model_type("string::String", &[]);
        self.cx
            .param_bounds(ty, self.root)
            .into_iter()
            .find_map(|(bound, args)| match args.get(1)?.kind() {
                _ if !conversions.contains(&Some(bound)) => None,
                TyKind::Slice(element) => {
                    self.model_type("given::Slice", std::slice::from_ref(element))
                }
                _ if *args[1].kind() == TyKind::Str || Some(&args[1]) == string.as_ref() => {
                    self.model_type("given::Text", &[])
                }
                _ => None,
            })
    }
}

impl Builder<'_, '_> {
    /// Records what the root is handed, and what is taken for granted about it.
    pub(super) fn open_root(&mut self) {
        for param in &self.params {
            self.lw.erasure.add_handed(self.locals[param.0 as usize].ty);
        }
        let (mut has_scalar, mut has_sequence) = (false, false);
        for (param, ty) in self
            .lw
            .cx
            .generic_params(self.lw.root)
            .iter()
            .zip(self.args.clone().iter())
        {
            if param.const_ty.is_none() && !self.lw.cx.is_task(ty, self.lw.root) {
                let id = self.lw.ty(ty);
                *(if self.lw.holds_sequence(id) {
                    &mut has_sequence
                } else {
                    &mut has_scalar
                }) = true;
            }
        }
        if has_scalar {
            self.emit(StmtKind::Assumption(
                "type parameters are taken as constant-cost scalars".to_owned(),
            ));
        }
        if has_sequence {
            let text = "a type parameter that is a sequence is taken as finite and fused, with each item at constant cost";
            self.emit(StmtKind::Assumption(text.to_owned()));
        }
    }

    /// Calls a trait's method whose `Self` is known only by a `where` clause.
    pub(super) fn call_on_parameter(
        &mut self,
        result: Local,
        method: FnId,
        generics: Args,
        args: Vec<Operand>,
    ) {
        let function = self.lw.cx.function(method);
        if function.origin != resolve::Origin::Model {
            let instance = if self.lw.contracts(method, method, &generics).is_empty() {
                Instance::AnyImpl(method, generics)
            } else {
                Instance::Contract(method, generics)
            };
            return self.call_instance(result, instance, args);
        }
        if self
            .standard_method(result, method, &generics, &args)
            .is_none()
        {
            let (name, owner) = (short_name(&function), self.lw.cx.show(&generics[0]));
            self.unknown(
                ObstacleKind::Unsupported,
                format!("`{name}` is not analysed on the type parameter `{owner}`"),
            );
            self.assign(result, Rvalue::Any(args));
        }
    }

    fn standard_method(
        &mut self,
        result: Local,
        method: FnId,
        generics: &Args,
        args: &[Operand],
    ) -> Option<()> {
        let function = self.lw.cx.function(method);
        let (path, args) = (function.path.as_str(), args.to_vec());
        let is_iterator = path.starts_with("iter::")
            && path.contains("Iterator::")
            && !path.starts_with("iter::From");
        if path == "iter::IntoIterator::into_iter" {
            let (from, to) = (self.lw.ty(&generics[0]), self.type_of(&result.into()));
            if from == to {
                self.assign(result, Rvalue::Use(args[0].clone()));
            } else if *self.lw.types.get(from) == Type::Ref(to) {
                let items = self.referent(&args[0]);
                let items = self.duplicate(items);
                self.assign(result, Rvalue::Use(moved(items)));
            } else {
                self.foreign_value(result, args);
            }
        } else if is_iterator && !SEQUENCE_METHODS.contains(&function.name.as_str())
            || PROVIDED.contains(&path)
        {
            self.call_instance(result, Instance::Function(method, generics.clone()), args);
        } else if let Some((item, item_args)) = self.stand_in_method(method, generics) {
            self.call_instance(result, Instance::Function(item, item_args), args);
        } else if let Some((_, model)) = CONSUMERS.iter().find(|(own, _)| *own == path) {
            let generics = [generics[0].clone(), generics.last()?.clone()].into();
            self.call(result, self.lw.model_function(model)?, generics, args);
        } else if path.starts_with("fmt::")
            && function.name == "fmt"
            && self.is_scalar_call(path, generics, &args)
        {
            let model = self.lw.model_function("given::show")?;
            self.call(result, model, Args::default(), args[1..].to_vec());
        } else if path == "clone::Clone::clone" && self.lw.is_plain(&generics[0]) {
            let original = self.referent(&args[0]);
            self.assign(result, Rvalue::Use(copied(original)));
        } else if SCALAR_TRAITS.iter().any(|module| path.starts_with(module))
            && self.is_scalar_call(path, generics, &args)
        {
            self.foreign_value(result, args);
        } else {
            return None;
        }
        Some(())
    }

    fn stand_in_method(&mut self, method: FnId, generics: &Args) -> Option<(FnId, Args)> {
        let generics = [self.lw.stand_in(&generics[0])?]
            .into_iter()
            .chain(generics[1..].iter().cloned())
            .collect();
        match self
            .lw
            .cx
            .resolve_call(method, &generics, self.lw.root, self.span)
        {
            Ok(Callee::Item(item, args)) => Some((item, args)),
            _ => None,
        }
    }

    /// Whether a method could be that of a scalar: `Self` is no sequence, and the method is not
    /// handed anything that it would have to drop.
    fn is_scalar_call(&mut self, path: &str, generics: &Args, args: &[Operand]) -> bool {
        // Hashing calls the methods of a type that the caller chooses.
        let callable = if path.starts_with("hash::") {
            generics
        } else {
            &generics[..1]
        };
        let own = self.lw.ty(&generics[0]);
        !self.lw.holds_sequence(own)
            && args.iter().all(|arg| match arg {
                Operand::Move(place) => {
                    let ty = self.type_of(place);
                    !self.lw.has_glue(ty)
                }
                Operand::Copy(_) | Operand::Int(_) => true,
            })
            && callable.iter().all(|ty| !self.mentions_user_type(ty))
    }

    /// A type of the user's is no scalar, as its methods are code that can be read.
    fn mentions_user_type(&mut self, ty: &Ty) -> bool {
        let id = self.lw.ty(ty);
        let inside = self.lw.reachable([id], |id| self.lw.types.parts(id));
        inside.into_iter().any(|id| {
            matches!(
                self.lw.types.role(id),
                super::types::Role::Declared(_, resolve::Origin::User)
            )
        })
    }
}
