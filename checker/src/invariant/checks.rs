//! Makes a program check an invariant wherever its root must have restored it.
//!
//! A check is a call of an empty function whose `requires` is the invariant. Each value whose fields
//! the root changes has a flag, which says that it has changed since it was last checked. A field that
//! is still borrowed reads as it will be when the borrow ends, so a borrow that escapes fails its check.

use crate::ir::*;
use crate::lean::{Listed, PushAll};
use crate::lower::{Access, places};
use crate::resolve::AdtId;
use crate::span::Span;
use crate::spec::Attribute;

/// A value whose fields the root changes.
struct Owner {
    place: Place,
    ty: TypeId,
    flag: Local,
    /// It lies behind a `&mut`, and so outlives the root.
    is_borrowed: bool,
}

struct Inserter<'a> {
    program: &'a mut Program,
    fields: &'a [u32],
    /// For each instance of the struct, a reference to it and the function that checks it.
    checks: Vec<(TypeId, TypeId, FunctionId)>,
    unit: TypeId,
    owners: Vec<Owner>,
    count: usize,
}

fn add_type(program: &mut Program, ty: Type) -> TypeId {
    program.types.push(ty);
    TypeId(program.types.len() as u32 - 1)
}

/// Returns one of the functions that check. It fails where a changed value cannot be followed.
pub fn insert(
    program: &mut Program,
    origin: (AdtId, usize),
    fields: &[u32],
) -> Result<Option<FunctionId>, Option<Span>> {
    // No other `requires` is to be proved here.
    let contracts = program
        .functions
        .iter_mut()
        .flat_map(|function| &mut function.contracts);
    contracts.for_each(|contract| contract.attribute.requires = None);
    let (root, span) = (program.root.0 as usize, program.function(program.root).span);
    let Body::Code(mut code) = program.functions[root].body.clone() else {
        return Ok(None);
    };
    let unit = add_type(
        program,
        Type::Struct(StructType {
            name: "()".to_owned(),
            fields: Vec::new(),
            is_model: false,
        }),
    );
    let mut checks = Vec::new();
    for invariant in program
        .invariants
        .clone()
        .into_iter()
        .filter(|invariant| invariant.origin == (origin.0.0, origin.1))
    {
        let reference = add_type(program, Type::Ref(invariant.ty));
        let attribute = Attribute {
            requires: Some(invariant.relations),
            ..Attribute::default()
        };
        checks.push((
            invariant.ty,
            reference,
            FunctionId(program.functions.len() as u32),
        ));
        program.functions.push(Function {
            item: None,
            name: invariant.name,
            origin: Origin::Library,
            span,
            params: vec![Local(1)],
            result: Local(0),
            locals: vec![
                LocalDecl {
                    name: None,
                    ty: unit,
                },
                LocalDecl {
                    name: Some("self".to_owned()),
                    ty: reference,
                },
            ],
            body: Body::Code(Vec::new()),
            contracts: vec![Contract {
                proved_under: None,
                attribute,
                consts: invariant.consts,
                resources: Vec::new(),
            }],
        });
    }
    let mut inserter = Inserter {
        program,
        fields,
        checks,
        unit,
        owners: Vec::new(),
        count: 0,
    };
    inserter.find_owners(&mut code)?;
    code.push(Stmt {
        kind: StmtKind::Return,
        span,
    });
    let mut start = Vec::from_iter(inserter.owners.iter().map(|owner| set(owner.flag, 0, span)));
    start.push_all(inserter.block(code));
    let (first, count) = (inserter.checks.first().map(|check| check.2), inserter.count);
    program.functions[root].body = Body::Code(start);
    if count == 0 { Err(None) } else { Ok(first) }
}

fn set(flag: Local, value: i128, span: Span) -> Stmt {
    Stmt {
        kind: StmtKind::Assign(flag.into(), Rvalue::Use(Operand::Int(value))),
        span,
    }
}

impl Inserter<'_> {
    fn local(&mut self, ty: TypeId) -> Local {
        let locals = &mut self.program.functions[self.program.root.0 as usize].locals;
        locals.push(LocalDecl { name: None, ty });
        Local(locals.len() as u32 - 1)
    }

    /// The type of the local, and then of the place after each step.
    fn types_along(&self, place: &Place) -> Vec<TypeId> {
        let (program, mut steps) = (&*self.program, place.path.iter());
        let first = program.function(program.root).local(place.local).ty;
        std::iter::successors(Some(first), |whole| program.project(*whole, *steps.next()?)).listed()
    }

    fn is_own(&self, ty: TypeId) -> bool {
        self.checks.iter().any(|check| check.0 == ty)
    }

    /// The values in whose guarded fields the place lies, each with its type.
    fn owners_of(&self, place: &Place) -> Vec<(Place, TypeId)> {
        let steps = place.path.iter().zip(self.types_along(place)).enumerate();
        let guarded = steps.filter(|(_, (step, ty))| {
            self.is_own(*ty)
                && matches!(step, Projection::Field(field) if self.fields.contains(field))
        });
        guarded
            .map(|(at, (_, ty))| {
                (
                    Place {
                        local: place.local,
                        path: place.path[..at].to_vec(),
                    },
                    ty,
                )
            })
            .listed()
    }

    fn find_owners(&mut self, code: &mut Block) -> Result<(), Span> {
        let flag_type = add_type(self.program, Type::Bool);
        for stmt in code {
            let mut changed = Vec::new();
            places(&mut stmt.kind, &mut |place, access| {
                if matches!(access, Access::Write | Access::MutBorrow) {
                    changed.push_all(self.owners_of(place));
                }
            });
            for (place, ty) in changed {
                let is_borrowed = self
                    .types_along(&place)
                    .iter()
                    .any(|ty| matches!(self.program.ty(*ty), Type::MutRef(_) | Type::Ref(_)));
                let is_param = self
                    .program
                    .function(self.program.root)
                    .params
                    .contains(&place.local);
                let in_variant = place
                    .path
                    .iter()
                    .any(|step| matches!(step, Projection::Variant { .. }));
                if in_variant || is_borrowed && !is_param {
                    return Err(stmt.span);
                } else if self.owners.iter().all(|owner| owner.place != place) {
                    let flag = self.local(flag_type);
                    self.owners.push(Owner {
                        place,
                        ty,
                        flag,
                        is_borrowed,
                    });
                }
            }
            crate::ir::blocks_mut(&mut stmt.kind)
                .into_iter()
                .try_for_each(|inner| self.find_owners(inner))?;
        }
        Ok(())
    }

    fn check(&mut self, place: Place, ty: TypeId, span: Span) -> Block {
        let &(_, reference, callee) = self
            .checks
            .iter()
            .find(|check| check.0 == ty)
            .expect("only the struct is checked");
        let (argument, result) = (self.local(reference), self.local(self.unit));
        self.count += 1;
        let call = StmtKind::Call {
            result,
            callee,
            args: vec![Operand::Copy(argument.into())],
        };
        [StmtKind::Assign(argument.into(), Rvalue::Ref(place)), call]
            .map(|kind| Stmt { kind, span })
            .into()
    }

    fn block(&mut self, code: Block) -> Block {
        let mut out = Vec::new();
        for mut stmt in code {
            let (mut uses, mut after) = (Vec::new(), Vec::new());
            places(&mut stmt.kind, &mut |place, access| {
                uses.push((place.clone(), access))
            });
            let returns = matches!(stmt.kind, StmtKind::Return);
            let span = if returns {
                self.program.function(self.program.root).span
            } else {
                stmt.span
            };
            for at in 0..self.owners.len() {
                let Owner {
                    place,
                    ty,
                    flag,
                    is_borrowed,
                } = &self.owners[at];
                let (place, ty, flag, is_borrowed) = (place.clone(), *ty, *flag, *is_borrowed);
                let is_whole = |(used, access): &(Place, Access)| {
                    // To overwrite the value is to end it, but to overwrite the way to it is to let go of it.
                    let lets_go = is_borrowed && *used != place;
                    used.local == place.local
                        && place.path.starts_with(&used.path)
                        && (*access != Access::Write || lets_go)
                };
                if returns && is_borrowed || uses.iter().any(is_whole) {
                    let mut check = self.check(place.clone(), ty, span);
                    check.push(set(flag, 0, span));
                    out.push(Stmt {
                        kind: StmtKind::If(Operand::Copy(flag.into()), check, Vec::new()),
                        span,
                    });
                }
                let changes = |(used, access): &(Place, Access)| {
                    matches!(access, Access::Write | Access::MutBorrow)
                        && self
                            .owners_of(used)
                            .iter()
                            .any(|(owner, _)| *owner == place)
                };
                after.push_all(uses.iter().any(changes).then(|| set(flag, 1, span)));
            }
            if let StmtKind::Assign(place, Rvalue::Aggregate(_)) = &stmt.kind
                && let Some(ty) = self.types_along(place).pop().filter(|ty| self.is_own(*ty))
            {
                after.push_all(self.check(place.clone(), ty, span));
            }
            for inner in crate::ir::blocks_mut(&mut stmt.kind) {
                *inner = self.block(std::mem::take(inner));
            }
            out.push(stmt);
            out.push_all(after);
        }
        out
    }
}
