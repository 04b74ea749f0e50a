//! Decides which of the drops at the ends of scopes happen.
//!
//! A forward analysis finds, for each place that is ever moved, whether it may hold a value and
//! whether it may not. A drop is kept, removed, split into the parts that are left, or put behind a
//! flag. The same walk removes the statements that cannot be reached.

use super::builder::{Builder, DROPPED, copied, part};
use super::visit::{self, Access};
use crate::ir::*;
use crate::lean::{Arrange, Listed, Map, PushAll};
use crate::span::ObstacleKind;

const MAY_HOLD: u8 = 1;
const MAY_BE_EMPTY: u8 = 2;

/// The bits of each tracked place, or None where control cannot be.
type State = Option<Vec<u8>>;

/// Adds the paths of `other`, and says whether that changed anything.
fn join(state: &mut State, other: State) -> bool {
    match (state.as_mut(), other) {
        (_, None) => false,
        (None, other) => {
            *state = other;
            true
        }
        (Some(bits), Some(other)) => {
            let grows = bits.iter().zip(&other).any(|(old, new)| new & !old != 0);
            bits.iter_mut()
                .zip(other)
                .for_each(|(old, new)| *old |= new);
            grows
        }
    }
}

struct Elaborator<'b, 'l, 'a> {
    builder: &'b mut Builder<'l, 'a>,
    /// Sorted, so that the parts of a place follow it directly.
    tracked: Vec<Place>,
    flags: Map<usize, Local>,
    loop_heads: Map<Label, State>,
    breaks: Map<Label, State>,
    changed: bool,
    /// The last walk, the only one that may ask for glue.
    is_final: bool,
    /// The drop at hand has been moved ahead of a tail call.
    is_reordered: bool,
}

impl Builder<'_, '_> {
    pub(super) fn elaborate_drops(&mut self) -> Block {
        let mut code = std::mem::take(&mut self.block);
        let mut tracked = Vec::new();
        visit::all_places(&mut code, &mut |place, access| {
            if access == Access::Move {
                tracked.push_all(self.owned_prefixes(place));
            }
        });
        tracked.arrange();
        tracked.dedup();
        let mut elaborator = Elaborator {
            builder: self,
            tracked,
            flags: Map::new(),
            loop_heads: Map::new(),
            breaks: Map::new(),
            changed: true,
            is_final: false,
            is_reordered: false,
        };
        while !elaborator.tracked.is_empty() && std::mem::take(&mut elaborator.changed) {
            elaborator.function(code.clone());
        }
        elaborator.is_final = true;
        elaborator.function(code)
    }

    /// The place and all that it is part of, if it belongs to a local that has to be dropped.
    fn owned_prefixes(&mut self, place: &Place) -> Vec<Place> {
        if !self.lw.has_glue(self.locals[place.local.0 as usize].ty) {
            return Vec::new();
        }
        let mut prefixes = vec![Place::from(place.local)];
        for step in &place.path {
            let whole = prefixes[prefixes.len() - 1].clone();
            if matches!(self.shape_of(&whole), Type::Ref(_) | Type::MutRef(_)) {
                return Vec::new();
            }
            prefixes.push(part(whole, *step));
        }
        prefixes
    }
}

impl Elaborator<'_, '_, '_> {
    fn function(&mut self, code: Block) -> Block {
        let params = &self.builder.params;
        let initial = |place: &Place| {
            if params.contains(&place.local) {
                MAY_HOLD
            } else {
                MAY_BE_EMPTY
            }
        };
        let bits: Vec<u8> = self.tracked.iter().map(initial).listed();
        for (index, flag) in &self.flags {
            self.builder.assign(
                *flag,
                Rvalue::Use(Operand::Int((bits[*index] == MAY_HOLD).into())),
            );
        }
        let mut block = std::mem::take(&mut self.builder.block);
        block.push_all(self.block(code, &mut Some(bits)));
        block
    }

    /// The indices of a tracked place and of its tracked parts.
    fn subtree(&self, place: &Place) -> std::ops::Range<usize> {
        let Ok(start) = self.tracked.binary_search(place) else {
            return 0..0;
        };
        let is_part =
            |other: &&Place| other.local == place.local && other.path.starts_with(&place.path);
        start..start + self.tracked[start..].iter().take_while(is_part).count()
    }

    fn block(&mut self, block: Block, state: &mut State) -> Block {
        let outer = std::mem::take(&mut self.builder.block);
        let span = self.builder.span;
        for stmt in block {
            if state.is_none() {
                break;
            }
            self.builder.span = stmt.span;
            self.stmt(stmt.kind, state);
        }
        self.builder.span = span;
        std::mem::replace(&mut self.builder.block, outer)
    }

    fn stmt(&mut self, mut stmt: StmtKind, state: &mut State) {
        match &mut stmt {
            StmtKind::If(_, then, otherwise) => {
                let mut other = state.clone();
                *then = self.block(std::mem::take(then), state);
                *otherwise = self.block(std::mem::take(otherwise), &mut other);
                join(state, other);
            }
            StmtKind::Switch {
                place,
                arms,
                otherwise,
            } => {
                let entry = state.take();
                let named: Vec<u32> = arms.iter().map(|(variant, _)| *variant).listed();
                for (chosen, block) in arms {
                    let mut inside = self.narrowed(&entry, place, |variant| variant == *chosen);
                    *block = self.block(std::mem::take(block), &mut inside);
                    join(state, inside);
                }
                let mut inside = self.narrowed(&entry, place, |variant| !named.contains(&variant));
                *otherwise = self.block(std::mem::take(otherwise), &mut inside);
                join(state, inside);
            }
            StmtKind::Loop(label, body) => {
                let head = self.loop_heads.entry(*label).or_default();
                join(head, state.take());
                *state = head.clone();
                *body = self.block(std::mem::take(body), state);
                self.repeat(*label, state);
                *state = self.breaks.remove(label).flatten();
            }
            StmtKind::Scope(label, body) => {
                *body = self.block(std::mem::take(body), state);
                match self.breaks.remove(label) {
                    Some(left) => _ = join(state, left),
                    None => return self.builder.block.append(body),
                }
            }
            // At this stage a region uses only temporaries of its own.
            StmtKind::Region(_, body) => {
                *body = self.block(std::mem::take(body), &mut state.clone())
            }
            StmtKind::Fork(left, right) => {
                let entry = state.clone();
                *left = self.block(std::mem::take(left), state);
                // The other branch may run even if this one never ends.
                if state.is_none() {
                    *state = entry;
                }
                *right = self.block(std::mem::take(right), state);
            }
            StmtKind::Break(label) => {
                _ = join(self.breaks.entry(*label).or_default(), state.take())
            }
            StmtKind::Continue(label) => self.repeat(*label, state),
            StmtKind::Return | StmtKind::Panic => *state = None,
            StmtKind::Call {
                result: DROPPED,
                callee,
                args,
            } => {
                self.is_reordered = *callee == super::tail_calls::REORDERED;
                if let ([Operand::Move(place)], Some(bits)) = (args.as_slice(), state) {
                    self.drop_what_is_left(place, None, bits);
                    self.record(place, MAY_BE_EMPTY, bits);
                }
                return;
            }
            StmtKind::Assign(..)
            | StmtKind::Call { .. }
            | StmtKind::CallHanded { .. }
            | StmtKind::Seq { .. }
            | StmtKind::Charge(..)
            | StmtKind::Hold { .. }
            | StmtKind::Release(_)
            | StmtKind::Clobber
            | StmtKind::Assumption(_)
            | StmtKind::Unknown(_) => return self.simple(stmt, state),
        }
        self.builder.emit(stmt);
    }

    fn simple(&mut self, mut stmt: StmtKind, state: &mut State) {
        let mut effects = Vec::new();
        if let Some(bits) = state.as_ref().filter(|_| !self.tracked.is_empty()) {
            self.check_uses(&mut stmt, bits);
            visit::places(&mut stmt, &mut |place, access| match access {
                Access::Read => {}
                Access::Move => effects.push((place.clone(), MAY_BE_EMPTY)),
                // A borrower can change the variant, so what a switch found out no longer holds.
                Access::Write | Access::MutBorrow => effects.push((place.clone(), MAY_HOLD)),
            });
        }
        self.builder.emit(stmt);
        if let Some(bits) = state {
            effects
                .iter()
                .for_each(|(place, now)| self.record(place, *now, bits));
        }
    }

    /// Rust allows no use after a move, so one means that a `Copy` impl was missed.
    fn check_uses(&mut self, stmt: &mut StmtKind, bits: &[u8]) {
        let mut is_stale = false;
        visit::places(stmt, &mut |place, access| {
            let holds =
                |whole: &Place| whole.local == place.local && place.path.starts_with(&whole.path);
            let nearest = self.tracked.iter().rposition(holds);
            is_stale |= access != Access::Write
                && nearest.is_some_and(|index| bits[index] & MAY_BE_EMPTY != 0);
        });
        if is_stale {
            let what = "a value is used after what seems to be a move, so its type may have an unseen `Copy`";
            self.builder.unknown(ObstacleKind::Inference, what);
        }
    }

    fn repeat(&mut self, label: Label, state: &mut State) {
        self.changed |= join(self.loop_heads.entry(label).or_default(), state.take());
    }

    fn record(&mut self, place: &Place, now: u8, bits: &mut [u8]) {
        for index in self.subtree(place) {
            if let Some(flag) = self.flags.get(&index) {
                self.builder
                    .assign(*flag, Rvalue::Use(Operand::Int((now == MAY_HOLD).into())));
            }
            bits[index] = now;
        }
    }

    /// The fields of a variant that the value does not have are neither there nor missing.
    fn narrowed(&self, state: &State, place: &Place, is_possible: impl Fn(u32) -> bool) -> State {
        let mut bits = state.clone()?;
        for index in self.subtree(place) {
            if let Some(Projection::Variant { variant, .. }) =
                self.tracked[index].path.get(place.path.len())
                && !is_possible(*variant)
            {
                bits[index] = 0;
            }
        }
        Some(bits)
    }

    /// `whole` is the tracked place that this one is directly part of.
    fn drop_what_is_left(&mut self, place: &Place, whole: Option<usize>, bits: &[u8]) {
        let ty = self.builder.type_of(place);
        let subtree = self.subtree(place);
        if !self.builder.lw.has_glue(ty) {
            return;
        }
        if subtree.is_empty() {
            return self.when_held(whole, bits, |this| this.drop_whole(place));
        }
        let own = subtree.start;
        if subtree.len() == 1
            || (bits[own] == MAY_HOLD
                && bits[subtree.clone()]
                    .iter()
                    .all(|part| part & MAY_BE_EMPTY == 0))
        {
            return self.when_held(Some(own), bits, |this| this.drop_whole(place));
        }
        let drop_parts = |this: &mut Self, steps: &mut dyn Iterator<Item = Projection>, whole| {
            steps.for_each(|step| this.drop_what_is_left(&part(place.clone(), step), whole, bits));
        };
        match self.builder.lw.types.get(ty).clone() {
            Type::Struct(record) => drop_parts(
                self,
                &mut (0..record.fields.len() as u32).map(Projection::Field),
                Some(own),
            ),
            Type::Enum(choice) => self.when_held(Some(own), bits, |this| {
                let mut arms = Vec::new();
                for (variant, declared) in (0..).zip(&choice.variants) {
                    let mut fields = (0..declared.fields.len() as u32)
                        .map(|field| Projection::Variant { variant, field });
                    arms.push((
                        variant,
                        this.nested(|this| drop_parts(this, &mut fields, None)),
                    ));
                }
                arms.retain(|(_, block)| !block.is_empty());
                if !arms.is_empty() {
                    this.builder.emit(StmtKind::Switch {
                        place: place.clone(),
                        arms,
                        otherwise: Vec::new(),
                    });
                }
            }),
            _ => {
                drop_parts(self, &mut [Projection::Deref].into_iter(), Some(own));
                self.when_held(Some(own), bits, |this| {
                    this.builder.drop_box(place.clone(), false)
                });
            }
        }
    }

    fn nested(&mut self, build: impl FnOnce(&mut Self)) -> Block {
        let outer = std::mem::take(&mut self.builder.block);
        build(self);
        std::mem::replace(&mut self.builder.block, outer)
    }

    /// Emits code that runs only when the tracked place holds a value.
    fn when_held(&mut self, index: Option<usize>, bits: &[u8], build: impl FnOnce(&mut Self)) {
        let Some(index) = index.filter(|index| bits[*index] != MAY_HOLD) else {
            return build(self);
        };
        if bits[index] & MAY_HOLD == 0 {
            return;
        }
        let block = self.nested(build);
        if block.is_empty() {
            return;
        }
        let flag = *self.flags.entry(index).or_insert_with(|| {
            self.changed = true;
            let ty = self.builder.lw.types.shape(Type::Bool);
            self.builder.local(ty)
        });
        self.builder
            .emit(StmtKind::If(copied(flag), block, Vec::new()));
    }

    fn drop_whole(&mut self, place: &Place) {
        if self.is_final {
            if self.is_reordered {
                self.builder.check_reordered_drop(place);
            }
            self.builder.call_glue(place.clone());
        } else {
            self.builder.emit(StmtKind::Release(place.clone()));
        }
    }
}
