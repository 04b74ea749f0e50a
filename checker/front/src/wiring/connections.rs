//! Checks that each wire joins one writer to one reader.

use super::{Port, Rule, Wiring};
use crate::lean::PushAll;
use syn::Error;

/// One end of every wire.
struct End {
    ports: fn(&Rule) -> &[Port],
    verb: &'static str,
    /// What stands for this end when it is outside the network.
    attribute: &'static str,
}

pub(super) fn check(wiring: &Wiring) -> Vec<Error> {
    let writer = End {
        ports: |rule| &rule.writes,
        verb: "written",
        attribute: "#[input]",
    };
    let reader = End {
        ports: |rule| &rule.reads,
        verb: "read",
        attribute: "#[output]",
    };
    let mut errors = Vec::new();
    for (index, wire) in wiring.wires.iter().enumerate() {
        errors.push_all(writer.check(wiring, index, wire.input.is_some()));
        errors.push_all(reader.check(wiring, index, wire.is_output));
    }
    errors
}

impl End {
    fn check(&self, wiring: &Wiring, wire: usize, is_outside: bool) -> Option<Error> {
        let (
            name,
            End {
                ports,
                verb,
                attribute,
            },
        ) = (&wiring.wires[wire].name, self);
        let mut first = is_outside.then(|| "outside the network".to_owned());
        for process in &wiring.processes {
            let mut own = None;
            for rule in &process.rules {
                let mut ports = ports(rule).iter().filter(|port| port.wire == wire);
                own = own.or(ports.next());
                if let Some(again) = ports.next() {
                    let message = format!(
                        "`{name}` is wired twice: it is {verb} twice by `{}`",
                        rule.name
                    );
                    return Some(Error::new(again.name.span(), message));
                }
            }
            let Some(port) = own else { continue };
            if let Some(first) = first {
                let message = format!(
                    "`{name}` is wired twice: it is {verb} {first} and by `{}`; a wire has one writer and one reader",
                    process.name
                );
                return Some(Error::new(port.name.span(), message));
            }
            first = Some(format!("by `{}`", process.name));
        }
        let message = format!(
            "`{name}` is left unwired: it is {verb} by no process, and is not an `{attribute}`"
        );
        first.is_none().then(|| Error::new(name.span(), message))
    }
}
