//! The second lowering of a root, which follows each byte on the heap.
//!
//! There every `Box` and buffer has drop glue, and the models take their exact ways of growing.
//! That is more code to analyse, so the other costs are judged without it.

use super::Lowerer;
use super::builder::{Builder, copied, deref, part};
use super::types::Role;
use crate::ir::*;
use crate::resolve::{Def, Origin};
use crate::types::{Ty, TyKind};

/// The collections whose models keep their entries in a `Vec`, though the real ones do not.
pub(crate) const TABLES: [&str; 4] = ["BTreeMap", "BTreeSet", "HashMap", "HashSet"];

/// What the first lowering showed of the whole program.
#[derive(Default)]
pub(super) struct Memory {
    /// The entries of tables. A buffer of these may not be real, so freeing it earns nothing.
    entries: Vec<Ty>,
    /// A slice's or a vector's iterator may stand for a table's, which `collect` does not trust.
    has_lookalikes: bool,
}

impl Lowerer<'_> {
    pub(super) fn survey_memory(&self) -> Memory {
        let model_name = |id: TypeId| match self.types.role(id) {
            Role::Declared(ty, Origin::Model) if let TyKind::Adt(adt, args) = ty.kind() => {
                Some((self.cx.adt(*adt).name.clone(), *adt, args.clone()))
            }
            _ => None,
        };
        let mut memory = Memory::default();
        for (name, adt, args) in (0..self.types.table.len() as u32)
            .map(TypeId)
            .filter_map(model_name)
        {
            memory.has_lookalikes |= TABLES.contains(&name.as_str()) || name == "BinaryHeap";
            if TABLES.contains(&name.as_str())
                && let TyKind::Adt(_, inner) =
                    self.cx.field_types(adt, 0, &args, self.root)[0].kind()
            {
                memory.entries.extend(inner.first().cloned());
            }
        }
        let unseen = (self.functions.iter().enumerate())
            .filter(|(at, function)| *at == 0 || !matches!(function.body, Body::Code(_)))
            .flat_map(|(at, function)| {
                let locals = if at == 0 {
                    &function.params[..]
                } else {
                    std::slice::from_ref(&function.result)
                };
                locals.iter().map(|local| function.local(*local).ty)
            });
        memory.has_lookalikes |= (self
            .reachable(unseen, |id| self.types.parts(id))
            .into_iter())
        .filter_map(model_name)
        .any(|(name, ..)| name == "Iter" || name == "IntoIter");
        memory
    }

    /// The entry of a type in [`Program::sizes`].
    pub(super) fn size_id(&mut self, ty: &Ty) -> SizeId {
        if let Some(at) = self.sizes.iter().position(|(known, _)| known == ty) {
            return SizeId(at as u32);
        }
        let name = self.cx.show(ty);
        let is_in_scope = self.cx.type_in_scope(self.root, &name).as_ref() == Some(ty);
        let size = TypeSize {
            bytes: self.cx.compiled_size(ty, self.root),
            is_fixed: matches!(
                ty.kind(),
                TyKind::Bool | TyKind::Char | TyKind::Int(_) | TyKind::Float(_) | TyKind::FnDef(..)
            ) || ty.is_unit(),
            spellings: is_in_scope.then(|| name.clone()).into_iter().collect(),
            // A contract is written on the trait, and its impls have no expansion.
            path: self
                .cx
                .spelled_out(ty, self.root)
                .filter(|_| self.declaration.is_none()),
            name,
        };
        self.sizes.push((ty.clone(), size));
        SizeId(self.sizes.len() as u32 - 1)
    }

    fn has_marker(&self, ty: &Ty, marker: &str) -> bool {
        matches!(self.cx.model(marker), Some(Def::Trait(id)) if self.cx.implements(ty, id, self.root))
    }

    /// The value of an intrinsic about memory that is a constant.
    pub(super) fn known_of_memory(&mut self, name: &str, ty: &Ty) -> Option<i128> {
        match (name, &self.memory) {
            ("tracks_memory", memory) => Some(memory.is_some().into()),
            ("is_counted_exactly", Some(memory)) => {
                Some((!memory.has_lookalikes && self.has_marker(ty, "room::CountedExactly")).into())
            }
            ("is_text", _) => Some(self.has_marker(ty, "room::Text").into()),
            ("least_capacity", Some(_)) => Some(match self.cx.compiled_size(ty, self.root) {
                Some(1) => 8,
                Some(..=1024) => 4,
                Some(_) => 1,
                None => 0,
            }),
            _ => None,
        }
    }

    /// The elements of a buffer, if this is the type of one.
    pub(super) fn room_of(&self, id: TypeId) -> Option<Ty> {
        match self.types.role(id) {
            Role::Declared(ty, Origin::Model)
                if let (TyKind::Adt(adt, args), Some(_)) = (ty.kind(), &self.memory)
                    && self.cx.adt(*adt).path == "room::Room" =>
            {
                Some(args[0].clone())
            }
            _ => None,
        }
    }

    /// Whether dropping the type frees a block, apart from those of its parts.
    pub(super) fn owns_block(&self, id: TypeId) -> bool {
        matches!(self.types.role(id), Role::Boxed(_)) || self.room_of(id).is_some()
    }
}

impl Builder<'_, '_> {
    /// Charges for taking or giving back the memory of `count` values of the type.
    fn charge_bytes(&mut self, event: fn(SizeId) -> Event, ty: &Ty, count: Operand) {
        if self.lw.memory.is_some() {
            let size = self.lw.size_id(ty);
            self.emit(StmtKind::Charge(event(size), count.into()));
        }
    }

    pub(super) fn free_one(&mut self, ty: &Ty) {
        self.charge_bytes(Event::Free, ty, Operand::Int(1));
    }

    /// Lowers an intrinsic that charges for memory, if this is one.
    pub(super) fn charge_memory(
        &mut self,
        name: &str,
        generics: &[Ty],
        args: &[Operand],
    ) -> Option<()> {
        let count = args.first()?.clone();
        match name {
            "allocate" => self.charge_bytes(Event::Take, &generics[0], count),
            "deallocate" => self.charge_bytes(Event::Free, &generics[0], count),
            "allocator_calls" => self.emit(StmtKind::Charge(Event::Allocation, count.into())),
            "allocation" => {
                self.emit(StmtKind::Charge(Event::Allocation, count.into()));
                if self.lw.memory.is_some() {
                    self.charge_one(Event::Unmeasured);
                }
            }
            _ => return None,
        }
        Some(())
    }

    /// Drops a box. Unless it `is_full`, what it held has been moved out or dropped.
    pub(super) fn drop_box(&mut self, place: Place, is_full: bool) {
        let ty = self.type_of(&place);
        let target = match self.lw.types.role(ty) {
            Role::Boxed(target) => Some(target.clone()),
            _ => None,
        };
        let block = target.and_then(|target| match target.kind() {
            // A `dyn` frees its own box, since only it knows its size.
            TyKind::Dyn(_) => None,
            TyKind::Slice(_) | TyKind::Str if !is_full => None,
            TyKind::Slice(element) => Some((
                element.clone(),
                copied(self.length_of(deref(place.clone()))),
            )),
            TyKind::Str => Some((
                Ty::new(TyKind::Int(crate::types::IntTy::Unsigned(8))),
                copied(self.length_of(deref(place.clone()))),
            )),
            _ => Some((target, Operand::Int(1))),
        });
        if is_full {
            self.call_glue(deref(place));
        }
        if let Some((ty, count)) = block {
            self.charge_bytes(Event::Free, &ty, count);
        }
    }

    /// Frees the buffer in the place, if it is one.
    pub(super) fn free_room(&mut self, room: &Place) {
        let ty = self.type_of(room);
        let is_real = |element: &Ty| {
            self.lw
                .memory
                .iter()
                .all(|memory| !memory.entries.contains(element))
        };
        if let Some(element) = self.lw.room_of(ty).filter(is_real) {
            self.charge_bytes(
                Event::Free,
                &element,
                copied(part(room.clone(), Projection::Field(0))),
            );
        }
    }

    /// States that a collection's elements fit in its buffer, if the place holds both.
    pub(super) fn assume_fit(&mut self, place: &Place) {
        if let Type::Struct(record) = self.shape_of(place)
            && let [items, room] = &record.fields[..]
            && record.name == "Vec"
            && matches!(self.lw.types.get(items.ty), Type::Seq { .. })
            && self.lw.room_of(room.ty).is_some()
        {
            let length = self.length_of(part(place.clone(), Projection::Field(0)));
            let slots = part(
                part(place.clone(), Projection::Field(1)),
                Projection::Field(0),
            );
            let overflows = self.test(Rvalue::Binary(BinaryOp::Gt, copied(length), copied(slots)));
            let stop = self.nested(|this| this.emit(StmtKind::Panic));
            self.emit(StmtKind::If(overflows, stop, Vec::new()));
        }
    }

    /// Adds to `total` how many values of type `item` would fit in the buffers that an iterator owns.
    pub(super) fn count_reusable(&mut self, total: Local, source: Place, item: &Ty) {
        let ty = self.type_of(&source);
        let inside = |id| match self.lw.types.get(id) {
            Type::Struct(StructType { is_model: true, .. })
            | Type::Enum(EnumType { is_model: true, .. })
            | Type::MutRef(_) => self.lw.types.parts(id),
            _ => Vec::new(),
        };
        if !self
            .lw
            .reachable([ty], inside)
            .into_iter()
            .any(|id| self.lw.room_of(id).is_some())
        {
            return;
        }
        let sizes = |old: &Ty| {
            Some([
                self.lw.cx.compiled_size(old, self.lw.root)?,
                self.lw.cx.compiled_size(item, self.lw.root)?,
            ])
        };
        let (room, usize) = (
            self.lw.room_of(ty).map(|old| {
                if old == *item {
                    Some([1, 1])
                } else {
                    sizes(&old)
                }
            }),
            self.lw.usize_type(),
        );
        let more = match (room, self.shape_of(&source)) {
            (Some(Some([old, new])), _) if new == 0 || old < new => return,
            (Some(Some([old, new])), _) => Rvalue::Binary(
                BinaryOp::Mul,
                copied(part(source, Projection::Field(0))),
                Operand::Int(old.div_ceil(new).into()),
            ),
            (None, Type::Struct(record)) => {
                return (0..record.fields.len() as u32).for_each(|field| {
                    self.count_reusable(total, part(source.clone(), Projection::Field(field)), item)
                });
            }
            (None, Type::MutRef(_)) => return self.count_reusable(total, deref(source), item),
            // What an adapter has drawn and keeps in an `Option` is never the source that is reused.
            (None, _) => return,
            (Some(None), _) => Rvalue::Any(Vec::new()),
        };
        let more = self.temp(usize, more);
        self.assign(
            total,
            Rvalue::Binary(BinaryOp::Add, copied(total), copied(more)),
        );
    }
}
