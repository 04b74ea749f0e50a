//! A bound as a tree of the loops and calls that make it up.

use super::human::{BOLD, DIM};
use super::{named, quantity};
use crate::project::CrateReport;
use std::io::{self, Write};

pub fn print(crates: &[CrateReport]) -> io::Result<()> {
    let mut out = anstream::stdout().lock();
    for (index, (name, function)) in named(crates).into_iter().enumerate() {
        let gap = if index == 0 { "" } else { "\n" };
        writeln!(
            out,
            "{gap}{BOLD}{name}{BOLD:#}  {DIM}{}{DIM:#}",
            function.location
        )?;
        for bound in &function.bounds {
            let quantity = quantity(&bound.key, &bound.metric);
            match &bound.found {
                Ok(found) => writeln!(
                    out,
                    "\n{quantity}: {BOLD}{}{BOLD:#}, at most {}",
                    found.order, found.exact
                )?,
                Err(_) => writeln!(out, "\n{quantity}: {BOLD}unknown{BOLD:#}")?,
            }
            for part in &bound.parts {
                let indent = "   ".repeat(part.depth);
                writeln!(out, "{indent}└─ {}", part.note.message)?;
                if let Some(at) = &part.note.location {
                    let code = at.line_text.trim().replace(char::is_control, " ");
                    writeln!(out, "{indent}   {DIM}{at}{DIM:#}  {code}")?;
                }
            }
            if let Err(reason) = &bound.found {
                writeln!(out, "{BOLD}help:{BOLD:#} {}", reason.help())?;
            }
        }
        if !function.assumptions.is_empty() {
            writeln!(out, "\n{BOLD}Assumptions{BOLD:#}")?;
        }
        for assumption in &function.assumptions {
            writeln!(out, "  - {assumption}")?;
        }
    }
    Ok(())
}
