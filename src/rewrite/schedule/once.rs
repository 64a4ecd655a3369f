//! `once`: one step, at the leftmost of the outermost redexes. Primitives are computed before it and after it.

use crate::base::limits::Stop;
use crate::rewrite::code::{Code, ProgramId};
use crate::rewrite::machine::Machine;
use crate::rewrite::places::{Computing, Places};
use crate::term::TermId;

pub(super) fn step(
    machine: &mut Machine,
    code: &Code,
    program: ProgramId,
    computing: &Computing,
    term: TermId,
) -> Result<TermId, Stop> {
    let term = computing.run(machine, code, term, &|_| {})?;
    let mut places = Places::default();
    let mut next = places.start(term);
    while let Some(place) = next {
        machine.limits.check()?;
        let result = machine.run(code, program, place, &|marks| marks.mark(term))?;
        if result != TermId::NONE {
            let whole = places.replaced(&mut machine.store, result);
            return computing.run(machine, code, whole, &|_| {});
        }
        next = places.next(&machine.store);
    }
    Ok(term)
}
