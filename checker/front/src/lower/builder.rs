//! The state of one function while it is lowered: its locals, its open blocks and its scopes.

use super::Lowerer;
use crate::ir::*;
use crate::lean::{HashMap, Listed};
use crate::span::{Obstacle, ObstacleKind, Span};
use crate::types::{self as tree, Args, LabelId, LocalId, Mutability, Ty};
use std::rc::Rc;

/// The result of every function.
pub(super) const RESULT: Local = Local(0);
/// The result of every drop. Until drops are elaborated, a call into it is a drop that is still
/// to be made conditional on its operand holding a value.
pub(super) const DROPPED: Local = Local(1);

pub(super) struct Builder<'l, 'a> {
    pub lw: &'l mut Lowerer<'a>,
    pub name: String,
    pub origin: Origin,
    /// The tree that is being lowered, and the arguments that its types are instantiated with.
    pub body: Option<Rc<tree::Body>>,
    pub args: Args,
    /// The code is a model, which stands for standard code that may call other methods than it does.
    pub is_approximate: bool,
    /// The code is the initialiser of a constant, which the compiler runs.
    pub is_constant: bool,
    pub params: Vec<Local>,
    pub locals: Vec<LocalDecl>,
    pub block: Block,
    /// The construct that the next statement belongs to.
    pub span: Span,
    pub variables: HashMap<LocalId, Place>,
    /// In a closure, the locals that stand for variables of the enclosing body until it is finished.
    pub captured: Vec<Local>,
    pub scopes: Vec<Scope>,
    /// The scope that takes the temporaries that the nearest `let` extends.
    pub let_scope: Option<usize>,
    pub targets: HashMap<LabelId, (Exit, Option<Local>)>,
    /// The loop that tail calls continue, and their places.
    pub tail_calls: Option<(Label, Vec<Span>)>,
    /// Counts down the rounds that `trusted_iterations!` allows: for the loop in the next statement,
    /// for that in this one, and for the one being lowered.
    pub rounds_announced: Option<Local>,
    pub rounds_due: Option<Local>,
    pub rounds_left: Option<(Local, LabelId)>,
    labels: u32,
    instantiated: HashMap<Ty, Ty>,
}

/// Locals that are dropped together, in reverse order.
pub(super) struct Scope {
    takes_temporaries: bool,
    locals: Vec<Local>,
}

/// Where a jump goes, and how many scopes are open there.
#[derive(Clone, Copy)]
pub(super) struct Exit {
    pub label: Label,
    pub depth: usize,
}

pub(super) fn part(mut place: Place, step: Projection) -> Place {
    place.path.push(step);
    place
}

pub(super) fn deref(place: impl Into<Place>) -> Place {
    part(place.into(), Projection::Deref)
}

pub(super) fn moved(place: impl Into<Place>) -> Operand {
    Operand::Move(place.into())
}

pub(super) fn copied(place: impl Into<Place>) -> Operand {
    Operand::Copy(place.into())
}

impl<'l, 'a> Builder<'l, 'a> {
    pub fn new(
        lw: &'l mut Lowerer<'a>,
        name: String,
        origin: Origin,
        span: Span,
        result: TypeId,
    ) -> Self {
        let unit = lw.types.tuple(Vec::new());
        Builder {
            lw,
            name,
            origin,
            body: None,
            args: Args::default(),
            is_approximate: false,
            is_constant: false,
            params: Vec::new(),
            locals: [result, unit].map(|ty| LocalDecl { name: None, ty }).into(),
            block: Vec::new(),
            span,
            variables: HashMap::default(),
            captured: Vec::new(),
            scopes: Vec::new(),
            let_scope: None,
            targets: HashMap::default(),
            tail_calls: None,
            rounds_announced: None,
            rounds_due: None,
            rounds_left: None,
            labels: 0,
            instantiated: HashMap::default(),
        }
    }

    /// The function, with the statements that were emitted as its body.
    pub fn finish(mut self) -> Function {
        let code = self.elaborate_drops();
        self.finish_as(Body::Code(code))
    }

    pub fn finish_as(self, body: Body) -> Function {
        Function {
            name: self.name,
            item: None,
            origin: self.origin,
            span: self.span,
            params: self.params,
            result: RESULT,
            locals: self.locals,
            body,
            contracts: Vec::new(),
        }
    }

    /// Instantiates a type of the tree.
    pub fn concrete(&mut self, ty: &Ty) -> Ty {
        if !(ty.has_param() || ty.has_projection() || ty.has_opaque()) {
            return ty.clone();
        }
        let (lw, args) = (&self.lw, &self.args);
        let known = self.instantiated.entry(ty.clone());
        known
            .or_insert_with(|| lw.cx.instantiate(ty, args, lw.root))
            .clone()
    }

    /// Instantiates and translates a type of the tree.
    pub fn ty(&mut self, ty: &Ty) -> TypeId {
        let ty = self.concrete(ty);
        self.lw.ty(&ty)
    }

    pub fn is_copy(&mut self, ty: &Ty) -> bool {
        let ty = self.concrete(ty);
        self.lw.cx.is_copy(&ty, self.lw.root)
    }

    pub fn type_of(&mut self, place: &Place) -> TypeId {
        let start = self.locals[place.local.0 as usize].ty;
        let found = place
            .path
            .iter()
            .try_fold(start, |whole, step| self.lw.types.project(whole, *step));
        found.unwrap_or_else(|| self.lw.types.shape(Type::Opaque))
    }

    pub fn shape_of(&mut self, place: &Place) -> Type {
        let id = self.type_of(place);
        self.lw.types.get(id).clone()
    }

    /// A part of a place. Where the type of the whole is not known, nor is what follows.
    pub fn project(&mut self, place: Place, step: Projection, ty: &Ty) -> Place {
        let whole = self.type_of(&place);
        if self.lw.types.project(whole, step).is_some() {
            return part(place, step);
        }
        match self.lw.types.role(whole).clone() {
            super::types::Role::Unknown(obstacle) => self.obstacle(obstacle),
            _ => self.unsupported("a field of a union is not analysed"),
        }
        let ty = self.ty(ty);
        self.any(ty).into()
    }

    pub fn local(&mut self, ty: TypeId) -> Local {
        self.locals.push(LocalDecl { name: None, ty });
        Local(self.locals.len() as u32 - 1)
    }

    pub fn param(&mut self, ty: TypeId) -> Local {
        let local = self.local(ty);
        self.params.push(local);
        local
    }

    /// A new local with a value. Nothing drops it.
    pub fn temp(&mut self, ty: TypeId, value: Rvalue) -> Local {
        let local = self.local(ty);
        self.assign(local, value);
        local
    }

    pub fn any(&mut self, ty: TypeId) -> Local {
        self.temp(ty, Rvalue::Any(Vec::new()))
    }

    pub fn test(&mut self, value: Rvalue) -> Operand {
        let ty = self.lw.types.shape(Type::Bool);
        copied(self.temp(ty, value))
    }

    pub fn borrow(&mut self, mutability: Mutability, place: Place) -> Local {
        let target = self.type_of(&place);
        let ty = self.lw.types.reference(mutability, target);
        self.temp(ty, borrowed(mutability, place))
    }

    pub fn emit(&mut self, kind: StmtKind) {
        self.block.push(Stmt {
            kind,
            span: self.span,
        });
    }

    pub fn assign(&mut self, place: impl Into<Place>, value: Rvalue) {
        self.emit(StmtKind::Assign(place.into(), value));
    }

    pub fn charge_one(&mut self, event: Event) {
        self.emit(StmtKind::Charge(event, Amount::Ratio(1, 1)));
    }

    pub fn obstacle(&mut self, mut obstacle: Obstacle) {
        if obstacle.span == Span::default() {
            obstacle.span = self.span;
        }
        self.emit(StmtKind::Unknown(obstacle));
    }

    pub fn unknown(&mut self, kind: ObstacleKind, what: impl Into<String>) {
        self.obstacle(Obstacle {
            kind,
            what: what.into(),
            span: self.span,
        });
    }

    pub fn unsupported(&mut self, what: &str) {
        self.unknown(ObstacleKind::Unsupported, what);
    }

    /// Emits a sequence operation, and gives the locals that take its results.
    pub fn seq<const N: usize>(
        &mut self,
        op: SeqOp,
        args: Vec<Operand>,
        results: [TypeId; N],
    ) -> [Local; N] {
        let results = results.map(|ty| self.local(ty));
        self.emit(StmtKind::Seq {
            op,
            args,
            results: results.into(),
        });
        results
    }

    pub fn length_of(&mut self, sequence: Place) -> Local {
        let view = self.borrow(Mutability::Shared, sequence);
        let usize = self.lw.usize_type();
        self.seq(SeqOp::Len, vec![copied(view)], [usize])[0]
    }

    /// The statements that `build` emits, as a block of their own.
    pub fn nested(&mut self, build: impl FnOnce(&mut Self)) -> Block {
        let outer = std::mem::take(&mut self.block);
        build(self);
        std::mem::replace(&mut self.block, outer)
    }

    pub fn at<T>(&mut self, span: Span, build: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.span, span);
        let built = build(self);
        self.span = outer;
        built
    }

    pub fn exit_here(&mut self) -> Exit {
        self.labels += 1;
        Exit {
            label: Label(self.labels),
            depth: self.scopes.len(),
        }
    }

    /// Emits a block that can be left early by the exit that `build` is given.
    pub fn breakable(&mut self, build: impl FnOnce(&mut Self, Exit)) {
        let exit = self.exit_here();
        let block = self.nested(|this| build(this, exit));
        self.emit(StmtKind::Scope(exit.label, block));
    }

    pub fn jump(&mut self, exit: Exit) {
        self.leave_scopes(exit.depth);
        self.emit(StmtKind::Break(exit.label));
    }

    /// Drops what the scopes beyond `depth` hold. They stay open for the code on other paths.
    pub fn leave_scopes(&mut self, depth: usize) {
        let locals: Vec<Local> = self.scopes[depth..]
            .iter()
            .flat_map(|scope| scope.locals.clone())
            .listed();
        for local in locals.into_iter().rev() {
            self.drop_if_held(local.into());
        }
    }

    fn scope<T>(&mut self, takes_temporaries: bool, build: impl FnOnce(&mut Self) -> T) -> T {
        self.scopes.push(Scope {
            takes_temporaries,
            locals: Vec::new(),
        });
        let built = build(self);
        self.leave_scopes(self.scopes.len() - 1);
        self.scopes.pop();
        built
    }

    pub fn with_temporaries<T>(&mut self, build: impl FnOnce(&mut Self) -> T) -> T {
        self.scope(true, build)
    }

    /// Gives `build` a scope for variables, through which temporaries pass.
    pub fn with_variables<T>(&mut self, build: impl FnOnce(&mut Self, usize) -> T) -> T {
        let index = self.scopes.len();
        self.scope(false, |this| build(this, index))
    }

    /// Has the local dropped at the end of a scope, if it then holds a value.
    pub fn own(&mut self, scope: usize, local: Local) {
        if self.lw.has_glue(self.locals[local.0 as usize].ty) {
            self.scopes[scope].locals.push(local);
        }
    }

    pub fn own_temporary(&mut self, local: Local) {
        if let Some(scope) = self
            .scopes
            .iter()
            .rposition(|scope| scope.takes_temporaries)
        {
            self.own(scope, local);
        }
    }

    pub fn drop_if_held(&mut self, place: Place) {
        let ty = self.type_of(&place);
        if self.lw.has_glue(ty) {
            self.emit(StmtKind::Call {
                result: DROPPED,
                callee: FunctionId(u32::MAX),
                args: vec![moved(place)],
            });
        }
    }
}

pub(super) fn borrowed(mutability: Mutability, place: Place) -> Rvalue {
    match mutability {
        Mutability::Shared => Rvalue::Ref(place),
        Mutability::Mutable => Rvalue::MutRef(place),
    }
}
