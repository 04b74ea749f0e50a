//! Turns dropping a value into weighing it.
//!
//! What a value owns on the heap is what dropping it frees. So a copy of its drop glue in which each
//! free is an allocation charges exactly the value's bytes, and the engines need nothing new.

use crate::ir::{Block, Body, Event, FunctionId, Operand, Program, Rvalue, Stmt, StmtKind};
use crate::lean::Map;

fn each_statement(block: &mut Block, visit: &mut dyn FnMut(&mut StmtKind)) {
    for stmt in block {
        visit(&mut stmt.kind);
        crate::ir::blocks_mut(&mut stmt.kind)
            .into_iter()
            .for_each(|inner| each_statement(inner, visit));
    }
}

/// Changes the statements of one function, with the program at hand.
fn rewrite(
    program: &mut Program,
    id: FunctionId,
    mut change: impl FnMut(&mut Program, &mut StmtKind),
) {
    let mut body = program.function(id).body.clone();
    if let Body::Code(code) = &mut body {
        each_statement(code, &mut |stmt| change(program, stmt));
    }
    program.functions[id.0 as usize].body = body;
}

/// A copy of the function and of all that it calls, which takes what they free.
fn reversed(
    program: &mut Program,
    id: FunctionId,
    copies: &mut Map<FunctionId, FunctionId>,
) -> FunctionId {
    if let Some(copy) = copies.get(&id) {
        return *copy;
    }
    let copy = FunctionId(program.functions.len() as u32);
    copies.insert(id, copy);
    program.functions.push(program.function(id).clone());
    rewrite(program, copy, |program, stmt| match stmt {
        StmtKind::Charge(event, _) if let Event::Free(size) = *event => *event = Event::Take(size),
        StmtKind::Call { callee, .. } => *callee = reversed(program, *callee, copies),
        _ => {}
    });
    copy
}

pub fn allocates(program: &mut Program) -> bool {
    let mut found = false;
    for function in &mut program.functions {
        match &mut function.body {
            Body::Code(code) => each_statement(code, &mut |stmt| {
                found |= matches!(stmt, StmtKind::Charge(Event::Take(_), _))
            }),
            Body::Trusted | Body::Contract | Body::Unknown(_) => found = true,
        }
    }
    found
}

/// Makes a root that drops its argument weigh it.
pub fn weigh_root(program: &mut Program) {
    program.root = reversed(program, program.root, &mut Map::new());
}

/// Makes the second half of the root's parameters copies of the first, and has the callees with
/// these names weigh them.
pub fn weigh_inputs(program: &mut Program, scales: &[String]) {
    let (root, mut copies) = (program.root, Map::new());
    rewrite(program, root, |program, stmt| {
        if let StmtKind::Call { callee, .. } = stmt
            && scales.contains(&program.function(*callee).name)
        {
            *callee = reversed(program, *callee, &mut copies);
        }
    });
    let root = &mut program.functions[root.0 as usize];
    let twins = root.params.split_off(root.params.len() / 2);
    if let Body::Code(code) = &mut root.body {
        let copy = |(twin, input): (_, &crate::ir::Local)| Stmt {
            kind: StmtKind::Assign(
                crate::ir::Place::from(twin),
                Rvalue::Use(Operand::Copy((*input).into())),
            ),
            span: root.span,
        };
        code.splice(0..0, twins.into_iter().zip(&root.params).map(copy));
    }
}
