//! The second lowering of a root, which follows each byte on the heap.
//!
//! There every `Box` and buffer has drop glue, and the models take their exact ways of growing.
//! That is more code to analyse, so the other costs are judged without it.

use super::builder::{Builder, copied, deref, part};
use super::types::Role;
use super::{Instance, Lowerer};
use crate::ir::*;
use crate::lean::{Listed, PushAll};
use crate::resolve::{AdtId, Def, FnId, Origin};
use crate::span::Span;
use crate::types::{Ty, TyKind};

/// The collections whose models keep their entries in a `Vec`, though the real ones do not.
pub const TABLES: [&str; 4] = ["BTreeMap", "BTreeSet", "HashMap", "HashSet"];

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
                memory.entries.push_all(inner.first().cloned());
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
            spellings: is_in_scope.then(|| name.clone()).into_iter().listed(),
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
            ("owns_buffer", _) => {
                let id = self.ty(ty);
                Some(self.way_to_room(id).is_some().into())
            }
            ("flattens", _) => {
                let id = self.ty(ty);
                let flattens = |id: TypeId| match (self.types.get(id), self.types.role(id)) {
                    (Type::Struct(record), _) => record.is_model && record.name.starts_with("Flat"),
                    (_, role) => matches!(role, Role::Erased(_)),
                };
                Some(
                    self.reachable([id], |id| self.types.parts(id))
                        .into_iter()
                        .any(flattens)
                        .into(),
                )
            }
            ("is_array", _) => {
                let target = if let TyKind::Ref(_, target) = ty.kind() {
                    target
                } else {
                    ty
                };
                Some(matches!(target.kind(), TyKind::Array(..)).into())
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

    /// The fields of standard iterators that lead to the first buffer, and its elements.
    fn way_to_room(&self, id: TypeId) -> Option<(Vec<Projection>, Ty)> {
        match (self.room_of(id), self.types.get(id)) {
            (Some(element), _) => Some((Vec::new(), element)),
            (None, Type::Struct(record)) if record.is_model => {
                (0..).zip(&record.fields).find_map(|(at, field)| {
                    let (rest, element) = self.way_to_room(field.ty)?;
                    Some(([vec![Projection::Field(at)], rest].concat(), element))
                })
            }
            (None, _) => None,
        }
    }

    /// A table's model keeps its entries in a `Vec`, whose bytes are not the real ones. So the bytes of
    /// each call from there that may allocate are not known.
    pub(super) fn unmeasure_tables(&mut self) {
        let is_model = |function: &Function| function.origin != crate::ir::Origin::User;
        let mut allocates = vec![false; self.functions.len()];
        let does = |stmt: &Stmt, allocates: &[bool]| match stmt.kind {
            StmtKind::Charge(Event::Take(_), _) => true,
            StmtKind::Call { callee, .. } => allocates[callee.0 as usize],
            _ => false,
        };
        let any = |function: &Function, allocates: &[bool]| {
            let mut found = false;
            if let Body::Code(code) = &function.body {
                walk(code, &mut |stmt| {
                    found |= does(stmt, allocates);
                    !found
                });
            }
            found
        };
        while let Some(at) = (0..allocates.len()).find(|&at| {
            !allocates[at] && is_model(&self.functions[at]) && any(&self.functions[at], &allocates)
        }) {
            allocates[at] = true;
        }
        for at in (0..allocates.len()).filter(|&at| allocates[at]) {
            let is_table = |id: &FnId| {
                let owner = self.cx.impl_type(*id);
                matches!(owner.as_ref().map(Ty::kind), Some(TyKind::Adt(adt, _)) if self.is_table(*adt))
            };
            if matches!(&self.instances[at], Instance::Function(id, _) if is_table(id))
                && let Body::Code(code) = &mut self.functions[at].body
            {
                let kind = StmtKind::Charge(Event::Unmeasured, Amount::Ratio(1, 1));
                code.insert(
                    0,
                    Stmt {
                        kind,
                        span: Span::default(),
                    },
                );
            }
        }
    }

    fn is_table(&self, id: AdtId) -> bool {
        let adt = self.cx.adt(id);
        adt.origin == Origin::Model
            && (TABLES.contains(&adt.name.as_str()) || adt.name.ends_with("Entry"))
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
            self.stop_if_above(copied(length), copied(slots));
        }
    }

    /// Gives the number of `item`s that the buffer of an iterator holds, and frees it if they fill it.
    pub(super) fn reuse_buffer(&mut self, result: Local, source: Place, item: &Ty) {
        let (ty, usize) = (self.type_of(&source), self.lw.usize_type());
        let Some((path, old)) = self.lw.way_to_room(ty) else {
            return self.assign(result, Rvalue::Use(Operand::Int(0)));
        };
        let room = path.into_iter().fold(source, part);
        let slots = part(room.clone(), Projection::Field(0));
        let size = |ty: &Ty| self.lw.cx.compiled_size(ty, self.lw.root);
        let times = |count: u64| {
            Rvalue::Binary(
                BinaryOp::Mul,
                copied(slots.clone()),
                Operand::Int(count.into()),
            )
        };
        match size(&old)
            .zip(size(item))
            .or((old == *item).then_some((1, 1)))
        {
            None => self.assign(result, Rvalue::Any(Vec::new())),
            Some((old, new)) if new == 0 || old < new => {
                self.assign(result, Rvalue::Use(Operand::Int(0)))
            }
            Some((old, new)) if old % new == 0 => {
                self.assign(result, times(old / new));
                self.free_room(&room);
                self.assign(slots, Rvalue::Use(Operand::Int(0)));
            }
            Some((old, new)) => {
                let most = self.temp(usize, times(old.div_ceil(new)));
                self.assign(result, Rvalue::Any(Vec::new()));
                self.stop_if_above(copied(result), copied(most));
            }
        }
    }

    fn stop_if_above(&mut self, value: Operand, limit: Operand) {
        let is_above = self.test(Rvalue::Binary(BinaryOp::Gt, value, limit));
        let stop = self.nested(|this| this.emit(StmtKind::Panic));
        self.emit(StmtKind::If(is_above, stop, Vec::new()));
    }
}
