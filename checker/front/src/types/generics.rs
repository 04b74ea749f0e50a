//! The generic parameters of items, and what their bounds say.

use super::*;
use crate::lean::{Listed, PushAll};
use crate::resolve::*;
use crate::source::name_of;
use crate::source::{Node, Nodes};
use crate::span::Obstacle;
use std::rc::Rc;
use syn::visit::Visit;

/// An item that may have generic parameters, its own or its parent's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Item {
    Fn(FnId),
    Adt(AdtId),
    Trait(TraitId),
    Impl(ImplId),
    Alias(AliasId),
    Const(ConstId),
}

pub(super) struct Generics {
    pub params: Vec<Param>,
    /// How many come first and are not written on the item: the parent's, or a trait's `Self`.
    pub inherited: usize,
    /// How many are written on the item. Those after them stand for `impl Trait`.
    pub written: usize,
    pub identity: Args,
}

#[derive(Clone)]
pub(super) struct Param {
    pub name: Rc<str>,
    pub const_ty: Option<syn::Type>,
    pub default: Option<syn::GenericArgument>,
}

/// A trait with its arguments, `Self` first.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct TraitRef {
    pub id: TraitId,
    pub args: Args,
}

impl TraitRef {
    pub fn new(id: TraitId, args: impl IntoIterator<Item = Ty>) -> TraitRef {
        TraitRef {
            id,
            args: args.into_iter().collect(),
        }
    }

    pub fn substitute(&self, args: &[Ty]) -> TraitRef {
        TraitRef::new(self.id, self.args.iter().map(|arg| arg.substitute(args)))
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Predicate {
    Trait(TraitRef),
    /// The associated type, for these arguments, is that type.
    Projection(AliasId, Args, Ty),
    /// The type has a bound that could not be read.
    Unknown(Ty, Rc<Obstacle>),
}

impl Predicate {
    pub fn map(&self, f: &mut dyn FnMut(&Ty) -> Ty) -> Predicate {
        match self {
            Predicate::Trait(bound) => {
                Predicate::Trait(TraitRef::new(bound.id, bound.args.iter().map(f)))
            }
            Predicate::Projection(alias, args, ty) => {
                Predicate::Projection(*alias, args.iter().map(&mut *f).collect(), f(ty))
            }
            Predicate::Unknown(ty, why) => Predicate::Unknown(f(ty), why.clone()),
        }
    }

    pub fn substitute(&self, args: &[Ty]) -> Predicate {
        self.map(&mut |ty| ty.substitute(args))
    }

    /// The type that it is about.
    pub fn subject(&self) -> &Ty {
        match self {
            Predicate::Trait(TraitRef { args, .. }) | Predicate::Projection(_, args, _) => &args[0],
            Predicate::Unknown(ty, _) => ty,
        }
    }
}

fn impl_traits<'a>(visit: &dyn Fn(&mut Nodes<'_, 'a>)) -> Vec<&'a syn::TypeImplTrait> {
    let mut found = Vec::new();
    visit(&mut Nodes(&mut |node| {
        if let Node::ImplTrait(node) = node {
            found.push(node);
        }
    }));
    found
}

/// Each `impl Trait` among the parameters. A node is known by its address.
pub(super) fn parameter_impl_traits(sig: &syn::Signature) -> Vec<&syn::TypeImplTrait> {
    impl_traits(&|nodes| {
        sig.inputs
            .iter()
            .for_each(|param| nodes.visit_fn_arg(param))
    })
}

pub(super) fn result_impl_traits(sig: &syn::Signature) -> Vec<&syn::TypeImplTrait> {
    impl_traits(&|nodes| nodes.visit_return_type(&sig.output))
}

fn parent_of(owner: Owner) -> Option<Item> {
    match owner {
        Owner::Impl(id) => Some(Item::Impl(id)),
        Owner::Trait(id) => Some(Item::Trait(id)),
        Owner::Free | Owner::Foreign => None,
    }
}

impl Context {
    pub(super) fn parent(&self, item: Item) -> Option<Item> {
        match item {
            Item::Fn(id) => parent_of(self.function(id).owner),
            Item::Alias(id) => parent_of(self.index.aliases.get(id).owner),
            Item::Const(id) => parent_of(self.constant(id).owner),
            Item::Adt(_) | Item::Trait(_) | Item::Impl(_) => None,
        }
    }

    pub(super) fn with_declaration<T>(
        &self,
        item: Item,
        f: impl FnOnce(&syn::Generics, &Site) -> T,
    ) -> T {
        match item {
            Item::Fn(id) => f(&self.function(id).sig.generics, &self.function(id).site),
            Item::Adt(id) => f(&self.adt(id).generics, &self.adt(id).site),
            Item::Trait(id) => f(
                &self.index.traits.get(id).generics,
                &self.index.traits.get(id).site,
            ),
            Item::Impl(id) => f(
                &self.index.impls.get(id).generics,
                &self.index.impls.get(id).site,
            ),
            Item::Alias(id) => f(
                &self.index.aliases.get(id).generics,
                &self.index.aliases.get(id).site,
            ),
            Item::Const(id) => f(&syn::Generics::default(), &self.constant(id).site),
        }
    }

    pub(super) fn generics(&self, item: Item) -> Rc<Generics> {
        self.memos.generics.get(item, || {
            let plain = |name: &str| Param {
                name: name.into(),
                const_ty: None,
                default: None,
            };
            let mut params = match (item, self.parent(item)) {
                (Item::Trait(_), _) => vec![plain("Self")],
                (_, Some(parent)) => self.generics(parent).params.clone(),
                (_, None) => Vec::new(),
            };
            let inherited = params.len();
            self.with_declaration(item, |generics, _| {
                params.push_all(generics.params.iter().filter_map(|param| {
                    match param {
                        syn::GenericParam::Lifetime(_) => None,
                        syn::GenericParam::Type(param) => Some(Param {
                            default: param
                                .default
                                .clone()
                                .map(|(_, ty)| syn::GenericArgument::Type(ty)),
                            ..plain(&name_of(&param.ident))
                        }),
                        syn::GenericParam::Const(param) => Some(Param {
                            name: name_of(&param.ident).into(),
                            const_ty: Some(param.ty.clone()),
                            default: param
                                .default
                                .clone()
                                .map(|(_, value)| syn::GenericArgument::Const(value)),
                        }),
                    }
                }));
            });
            let written = params.len() - inherited;
            if let Item::Fn(id) = item {
                for node in parameter_impl_traits(&self.function(id).sig) {
                    let first = written_bounds::trait_paths(&node.bounds)
                        .next()
                        .map(path_text);
                    params.push(plain(&format!("impl {}", first.unwrap_or_default())));
                }
            }
            let identity = params
                .iter()
                .enumerate()
                .map(|(at, param)| Ty::new(TyKind::Param(at as u32, param.name.clone())));
            Rc::new(Generics {
                identity: identity.collect(),
                params,
                inherited,
                written,
            })
        })
    }

    /// What must hold of the item's arguments, its parent's bounds included.
    pub(super) fn predicates(&self, item: Item) -> Rc<[Predicate]> {
        self.memos.predicates.get_guarded(
            item,
            || Rc::new([]),
            || {
                let generics = self.generics(item);
                let mut all = self
                    .parent(item)
                    .map(|parent| self.predicates(parent).to_vec())
                    .unwrap_or_default();
                let mut reader = self.reader(item);
                if let Item::Trait(id) = item {
                    all.push(Predicate::Trait(TraitRef {
                        id,
                        args: generics.identity.clone(),
                    }));
                }
                self.with_declaration(item, |written, site| {
                    reader.where_clauses(written, &mut all);
                    // Whether a blanket impl covers `str` or `[T]` can decide a method call.
                    if matches!(item, Item::Impl(_)) && !self.index.is_model(site.scope) {
                        let sized = written
                            .type_params()
                            .filter(|param| !written_bounds::is_relaxed(written, param));
                        let types = sized.filter_map(|param| reader.param(&name_of(&param.ident)));
                        all.push_all(
                            types.map(|ty| Predicate::Trait(TraitRef::new(self.lang.sized, [ty]))),
                        );
                    }
                });
                if let Item::Fn(id) = item {
                    let synthetic = &generics.identity[generics.inherited + generics.written..];
                    for (node, ty) in parameter_impl_traits(&self.function(id).sig)
                        .into_iter()
                        .zip(synthetic)
                    {
                        reader.bounds(ty, &node.bounds, &mut all);
                    }
                }
                all.into()
            },
        )
    }

    /// The trait's own supertraits, without what their bounds say of associated types.
    fn direct_supertraits(&self, id: TraitId) -> Rc<[TraitRef]> {
        self.memos.supertraits.get_guarded(
            id,
            || Rc::new([]),
            || {
                let own = self.generics(Item::Trait(id)).identity[0].clone();
                let mut reader = self.reader(Item::Trait(id));
                self.written_bounds(Item::Trait(id), "Self")
                    .iter()
                    .filter_map(|path| reader.trait_ref(path, own.clone()).ok())
                    .collect()
            },
        )
    }

    /// The trait and all its supertraits.
    pub(super) fn with_supertraits(&self, bound: TraitRef) -> Vec<TraitRef> {
        let mut all = vec![bound];
        let mut done = 0;
        while let Some(next) = all.get(done).filter(|_| done < MAX_IMPLIED).cloned() {
            for above in self
                .direct_supertraits(next.id)
                .iter()
                .map(|above| above.substitute(&next.args))
            {
                if !all.contains(&above) {
                    all.push(above);
                }
            }
            done += 1;
        }
        all
    }

    /// Adds all that the predicates imply through supertraits.
    pub(super) fn elaborate(&self, mut all: Vec<Predicate>) -> Vec<Predicate> {
        let mut done = 0;
        while let Some(next) = all.get(done).filter(|_| done < MAX_IMPLIED).cloned() {
            if let Predicate::Trait(bound) = next {
                for implied in self
                    .implied(bound.id)
                    .iter()
                    .map(|implied| implied.substitute(&bound.args))
                {
                    if !all.contains(&implied) && implied.subject().size() < MAX_IMPLIED as u32 {
                        all.push(implied);
                    }
                }
            }
            done += 1;
        }
        all
    }

    fn implied(&self, id: TraitId) -> Rc<[Predicate]> {
        self.memos.implied.get_guarded(
            id,
            || Rc::new([]),
            || {
                let own = self.generics(Item::Trait(id)).identity[0].clone();
                let mut all = Vec::new();
                self.reader(Item::Trait(id)).bounds(
                    &own,
                    &self.index.traits.get(id).supertraits,
                    &mut all,
                );
                all.push_all(
                    self.predicates(Item::Trait(id))
                        .iter()
                        .skip(1)
                        .filter(|clause| *clause.subject() == own)
                        .cloned(),
                );
                all.into()
            },
        )
    }

    /// What a trait says of its associated type, with all that this implies.
    pub(super) fn alias_bounds(&self, id: AliasId) -> Rc<[Predicate]> {
        self.memos.alias_bounds.get_guarded(
            id,
            || Rc::new([]),
            || {
                let own = Ty::new(TyKind::Projection(
                    id,
                    self.generics(Item::Alias(id)).identity.clone(),
                ));
                let mut all: Vec<_> = self
                    .predicates(Item::Alias(id))
                    .iter()
                    .filter(|clause| *clause.subject() == own)
                    .cloned()
                    .listed();
                self.reader(Item::Alias(id)).bounds(
                    &own,
                    &self.index.aliases.get(id).bounds,
                    &mut all,
                );
                self.elaborate(all).into()
            },
        )
    }

    /// What a function says of an `impl Trait` in its result, with all that this implies.
    pub(super) fn opaque_bounds(&self, id: OpaqueId) -> Rc<[Predicate]> {
        self.memos.opaque_bounds.get_guarded(
            id,
            || Rc::new([]),
            || {
                let function = self.function(id.function);
                let own = Ty::new(TyKind::Opaque(id, self.identity_args(id.function)));
                let mut reader = self.reader(Item::Fn(id.function));
                let mut all = Vec::new();
                match result_impl_traits(&function.sig).get(id.index as usize) {
                    Some(node) => reader.bounds(&own, &node.bounds, &mut all),
                    None => all.push_all([
                        Predicate::Trait(TraitRef::new(self.lang.future, [own.clone()])),
                        Predicate::Projection(
                            self.lang.future_output,
                            [own].into(),
                            reader.result(&function.sig.output),
                        ),
                    ]),
                }
                self.elaborate(all).into()
            },
        )
    }
}

/// Supertraits that form a cycle, which rustc rejects, could otherwise imply bounds without end.
const MAX_IMPLIED: usize = 400;
