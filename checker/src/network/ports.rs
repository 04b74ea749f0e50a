//! Checks the types of the wires, and of the ports on them.

use super::Questions;
use crate::fault::Fault;
use crate::lean::{Listed, PushAll};
use crate::resolve::{AdtKind, Def, FnId, Origin};
use crate::source::name_of;
use crate::types::{Context, Mutability, Ty, TyKind};
use crate::wiring::{Port, Process, Question, Rule};

/// The standard types that own just what their models free when they are dropped.
const WEIGHABLE: [&str; 14] = [
    "Box",
    "Duration",
    "Instant",
    "NonZero",
    "Option",
    "Ordering",
    "PhantomData",
    "Range",
    "RangeInclusive",
    "Result",
    "String",
    "Vec",
    "VecDeque",
    "Wrapping",
];
const MAX_TYPES: usize = 1000;

/// Why the bytes that a value of the type owns cannot be told from its sizes, if they cannot.
fn unweighable(cx: &Context, whole: &Ty, root: FnId) -> Option<String> {
    let mut seen = vec![whole.clone()];
    for at in 0..MAX_TYPES {
        let ty = seen.get(at)?.clone();
        let mut inside = Vec::new();
        ty.kind()
            .for_each_child(&mut |child| inside.push(child.clone()));
        let is_known = match ty.kind() {
            TyKind::Unknown(obstacle) => return Some(obstacle.what.clone()),
            TyKind::Adt(id, _) if cx.adt(*id).origin != Origin::User => {
                WEIGHABLE.contains(&cx.adt(*id).name.as_str())
            }
            TyKind::Adt(id, args) => {
                match cx.drop_impl(&ty, root) {
                    Ok(None) => {}
                    Ok(Some(_)) => {
                        return Some(format!("`{}` has a `Drop` of its own", cx.show(&ty)));
                    }
                    Err(obstacle) => return Some(obstacle.what),
                }
                let variants = 0..cx.adt(*id).variants.len() as u32;
                inside = variants
                    .flat_map(|variant| cx.field_types(*id, variant, args, root))
                    .listed();
                cx.adt(*id).kind != AdtKind::Union
            }
            TyKind::Ref(mutability, _) => *mutability == Mutability::Shared,
            TyKind::Bool
            | TyKind::Char
            | TyKind::Int(_)
            | TyKind::Float(_)
            | TyKind::Str
            | TyKind::Never => true,
            TyKind::Tuple(_) | TyKind::Slice(_) | TyKind::Array(..) | TyKind::Const(_) => true,
            _ => false,
        };
        if !is_known {
            return Some(format!("what a `{}` owns is not known", cx.show(&ty)));
        }
        for part in inside {
            seen.push_all((!seen.contains(&part)).then_some(part));
        }
    }
    Some("its type has too many parts".to_owned())
}

impl Questions<'_> {
    pub(super) fn wire_type(&self, wire: usize) -> Ty {
        let id = self.function(Question::Weigh(wire));
        self.cx
            .instantiate(&self.cx.signature(id).params[0], &[], id)
    }

    fn port_type(&self, port: &Port) -> Ty {
        match (self.wire_type(port.wire), self.cx.model("option::Option")) {
            (ty, Some(Def::Adt(option))) if port.is_optional => {
                Ty::new(TyKind::Adt(option, [ty].into()))
            }
            (ty, _) => ty,
        }
    }

    pub(super) fn type_faults(&self) -> Vec<Fault> {
        let mut faults = Vec::new();
        for (index, wire) in self.wiring.wires.iter().enumerate() {
            let why = unweighable(
                self.cx,
                &self.wire_type(index),
                self.function(Question::Weigh(index)),
            );
            faults.push_all(why.map(|why| Fault::new(self.cx.span(wire.name.span()), format!("the wire `{}` cannot carry this type: {why}", wire.name)).help("a wire carries plain data, `Box`, `Vec`, `VecDeque` and `String`, and structs and enums of these")));
        }
        for process in &self.wiring.processes {
            process
                .rules
                .iter()
                .for_each(|rule| self.check_rule(process, rule, &mut faults));
        }
        faults
    }

    fn check_rule(&self, process: &Process, rule: &Rule, faults: &mut Vec<Fault>) {
        let module = if process.is_module {
            format!("{}::", name_of(&process.name))
        } else {
            String::new()
        };
        let Some(&id) = self.functions.get(&(module + &name_of(&rule.name))) else {
            return;
        };
        let (cx, signature) = (self.cx, self.cx.signature(id));
        let result = cx.instantiate(&signature.result, &[], id);
        let results = match (result.kind(), rule.writes.len()) {
            (_, 1) => vec![result.clone()],
            (TyKind::Tuple(parts), count) if parts.len() == count => parts.to_vec(),
            _ => {
                let wanted = Ty::tuple(rule.writes.iter().map(|port| self.port_type(port)));
                faults.push(
                    Fault::new(
                        cx.span(rule.name.span()),
                        format!(
                            "`{}` returns `{}`, but the wires that it writes take `{}`",
                            rule.name,
                            cx.show(&result),
                            cx.show(&wanted)
                        ),
                    )
                    .help("a rule returns one value for each wire in its `writes(…)`"),
                );
                Vec::new()
            }
        };
        let params = signature
            .params
            .iter()
            .map(|param| cx.instantiate(param, &[], id));
        for (port, ty) in rule
            .reads
            .iter()
            .zip(params)
            .chain(rule.writes.iter().zip(results))
        {
            if ty != self.port_type(port) && ty.obstacle().is_none() {
                let (wire, carried) = (
                    &self.wiring.wires[port.wire].name,
                    cx.show(&self.wire_type(port.wire)),
                );
                faults.push(Fault { help: port.is_optional.then(|| format!("a port that is `#[if_present]` or `maybe(…)` is an `Option<{carried}>`")), ..Fault::new(cx.span(port.name.span()), format!("the port `{wire}` of `{}` has the wrong type: it is `{}`, and the wire carries `{carried}`", rule.name, cx.show(&ty))) });
            }
        }
    }
}
