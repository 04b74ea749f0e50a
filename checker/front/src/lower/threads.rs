//! Lets a scoped thread overlap with the code that follows its `spawn`.
//!
//! The model of `spawn` runs its closure at once, in a `Thread` region. When the program is complete,
//! each longest run of statements that starts threads and cannot wait for one becomes a `Waited`
//! region. A thread that lies in no such run is counted in sequence.

use super::builder::{Builder, moved};
use super::{Instance, Lowerer};
use crate::ir::*;
use crate::lean::{Listed, PushAll, Set};
use crate::resolve::Origin;
use crate::types::{CallKind, Ty};

impl Builder<'_, '_> {
    /// Calls a function value in a region. The generic arguments are its result, and then its type.
    pub(super) fn call_in(
        &mut self,
        region: Region,
        result: Local,
        generics: &[Ty],
        work: Operand,
    ) {
        let (output, ty) = (self.lw.ty(&generics[0]), self.lw.ty(&generics[1]));
        let (output, work) = (self.local(output), self.temp(ty, Rvalue::Use(work)));
        let body = self.nested(|this| {
            this.call_value(
                output,
                CallKind::FnOnce,
                work.into(),
                &generics[1],
                Vec::new(),
            );
            this.drop_if_held(work.into());
        });
        self.emit(StmtKind::Region(region, body));
        let value = match region {
            Region::Abandoned => Rvalue::Aggregate(Vec::new()),
            Region::Thread | Region::Waited => Rvalue::Use(moved(output)),
        };
        self.assign(result, value);
    }
}

/// Whether the test holds of the statement, or of one inside it.
fn any_part(stmt: &mut Stmt, test: &mut impl FnMut(&StmtKind) -> bool) -> bool {
    test(&stmt.kind)
        || crate::ir::blocks_mut(&mut stmt.kind)
            .into_iter()
            .flatten()
            .any(|part| any_part(part, test))
}

/// Whether control can leave the statement other than at its end.
fn jumps_out(stmt: &mut Stmt) -> bool {
    let mut own = Set::new();
    any_part(stmt, &mut |kind| match kind {
        StmtKind::Loop(label, _) | StmtKind::Scope(label, _) => {
            own.insert(*label);
            false
        }
        StmtKind::Break(label) | StmtKind::Continue(label) => !own.contains(label),
        other => matches!(other, StmtKind::Return),
    })
}

/// Something that a statement can do, itself or through its calls.
struct Effect {
    is_direct: fn(&StmtKind) -> bool,
    of_function: Vec<bool>,
}

impl Effect {
    /// Passes the effect on to all callers, except those that keep it to themselves.
    fn spread(mut self, functions: &mut [Function], is_closed: &[bool]) -> Effect {
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for (index, function) in functions.iter_mut().enumerate().rev() {
                if let Body::Code(code) = &mut function.body
                    && !self.of_function[index]
                    && !is_closed[index]
                    && code.iter_mut().any(|stmt| self.is_in(stmt))
                {
                    (self.of_function[index], has_grown) = (true, true);
                }
            }
        }
        self
    }

    fn is_in(&self, stmt: &mut Stmt) -> bool {
        any_part(stmt, &mut |kind| match kind {
            StmtKind::Call { callee, .. } => self.of_function[callee.0 as usize],
            other => (self.is_direct)(other),
        })
    }
}

struct Placer {
    starts: Effect,
    waits: Effect,
    /// The functions that can be called outside every `Waited` region, in the order they are met.
    exposed: Vec<FunctionId>,
}

impl Placer {
    fn can_overlap(&self, stmt: &mut Stmt) -> bool {
        !self.waits.is_in(stmt) && !jumps_out(stmt)
    }

    fn place(&mut self, block: &mut Block) {
        let mut rest = std::mem::take(block).into_iter().peekable();
        while let Some(mut stmt) = rest.next() {
            if !self.starts.is_in(&mut stmt) {
                block.push(stmt);
            } else if self.can_overlap(&mut stmt) {
                let (span, mut run) = (stmt.span, vec![stmt]);
                while rest.peek_mut().is_some_and(|next| self.can_overlap(next)) {
                    run.push_all(rest.next());
                }
                let kind = StmtKind::Region(Region::Waited, run);
                block.push(Stmt { kind, span });
            } else {
                crate::ir::blocks_mut(&mut stmt.kind)
                    .into_iter()
                    .for_each(|inner| self.place(inner));
                match stmt.kind {
                    StmtKind::Region(Region::Thread, body) => block.push_all(body),
                    StmtKind::Call { callee, .. } if !self.exposed.contains(&callee) => {
                        self.exposed.push(callee);
                        block.push(stmt);
                    }
                    _ => block.push(stmt),
                }
            }
        }
    }
}

impl Lowerer<'_> {
    pub(super) fn place_threads(&mut self, root: FunctionId) {
        let all = 0..self.functions.len();
        if !all
            .clone()
            .any(|index| self.is_model(index, "thread::Scope::spawn"))
        {
            return;
        }
        // A scope that is given no handle waits for its own threads, and for no other.
        let is_closed: Vec<bool> = all
            .clone()
            .map(|index| {
                let function = &self.functions[index];
                self.is_model(index, "thread::scope")
                    && !self
                        .holds_handle(function.params.iter().map(|param| function.local(*param)))
            })
            .listed();
        let starts = Effect {
            is_direct: |kind| matches!(kind, StmtKind::Region(Region::Thread, _)),
            of_function: vec![false; all.len()],
        };
        let waits = Effect {
            is_direct: |_| false,
            of_function: all
                .clone()
                .map(|index| !is_closed[index] && self.may_wait(index))
                .listed(),
        };
        let closed = all.filter(|index| is_closed[*index]);
        let mut placer = Placer {
            starts: starts.spread(&mut self.functions, &is_closed),
            waits: waits.spread(&mut self.functions, &is_closed),
            exposed: closed
                .map(|index| FunctionId(index as u32))
                .chain([root])
                .listed(),
        };
        let mut done = 0;
        while let Some(id) = placer.exposed.get(done) {
            if let Body::Code(code) = &mut self.functions[id.0 as usize].body {
                placer.place(code);
            }
            done += 1;
        }
    }

    fn is_model(&self, index: usize, path: &str) -> bool {
        matches!(&self.instances[index], Instance::Function(id, _)
            if self.cx.function(*id).origin == Origin::Model && self.cx.function(*id).path == path)
    }

    fn holds_handle<'f>(&self, locals: impl Iterator<Item = &'f LocalDecl>) -> bool {
        self.reachable(locals.map(|local| local.ty), |id| self.types.parts(id))
            .into_iter()
            .any(|id| matches!(self.types.get(id), Type::Struct(record) if record.is_model && record.name == "ScopedJoinHandle"))
    }

    /// Whether the function itself waits for a thread, or may pass a handle to code that is not read.
    fn may_wait(&mut self, index: usize) -> bool {
        let calls_unread = match &mut self.functions[index].body {
            Body::Code(code) => code.iter_mut().any(|stmt| {
                any_part(stmt, &mut |kind| {
                    matches!(kind, StmtKind::CallHanded { .. })
                })
            }),
            Body::Trusted | Body::Contract | Body::Unknown(_) => true,
        };
        self.is_model(index, "thread::scope")
            || self.is_model(index, "thread::ScopedJoinHandle::join")
            || calls_unread && self.holds_handle(self.functions[index].locals.iter())
    }
}
