//! Witnesses as text for a person to follow, and as JSON with the same content.

mod claims;
mod page;
mod refutation;

use claims::claim;
use page::{MAX_LISTED, Page};
use serde_json::{Value, json};

use super::proof::{Closing, Join, Proof, Reason, Refutation, symmetric};
use crate::check::finding::{Finding, Verdict};
use crate::check::trs::{Derivation, Peak, System};
use crate::term::open::Laws;

pub(super) fn proof(proof: &Proof) -> Finding {
    let mut page = Page::new(&proof.system);
    page.proof(proof);
    page.finish(Verdict::Yes)
}

pub(super) fn refutation(system: &System, refutation: &Refutation) -> Finding {
    let mut page = Page::new(system);
    page.refutation(refutation);
    Finding { trails: refutation.forks.iter().map(|fork| fork.trail(system)).collect(), ..page.finish(Verdict::No) }
}

/// What is left open: the peaks without a join, out of all.
pub(super) fn open(system: &System, count: usize, unjoined: &[&Peak]) -> Finding {
    let mut page = Page::new(system);
    page.method("none", "No criterion proves confluence, and no counterexample was found.");
    match unjoined.len() {
        0 => page.line(format!(
            "All critical pairs ({count}) are joinable, but that is a proof only for rules that terminate."
        )),
        open => page.line(format!("No join was found for {open} of the {count} critical pairs:")),
    }
    for peak in unjoined.iter().take(MAX_LISTED) {
        page.peak(peak);
    }
    page.witness["open"] = unjoined.iter().map(|peak| page.peak_value(peak)).collect();
    page.finish(Verdict::Maybe)
}

impl Page<'_> {
    fn part(&mut self, heading: &str, inner: &Proof) -> Value {
        self.line(format!("\n{heading}"));
        let rules = self.rules(&inner.system);
        json!({"rules": rules, "proof": self.nest("They are confluent:", &proof(inner))})
    }

    fn closings(&mut self, closings: &[Closing]) {
        if !closings.is_empty() {
            self.line("\nThe critical pairs, each with its join:");
        }
        for Closing { peak, join } in closings.iter().take(MAX_LISTED) {
            self.peak(peak);
            if join.left.start != peak.left {
                self.line(format!(
                    "      {} -> {} by steps taken at once",
                    self.show(&peak.left),
                    self.show(&join.left.start)
                ));
            }
            self.join(self.system, join);
        }
        if closings.len() > MAX_LISTED {
            self.line(format!("  and {} more, which `--to json` lists.", closings.len() - MAX_LISTED));
        }
        let value =
            |it: &Closing| json!({"peak": self.peak_value(&it.peak), "join": self.join_value(self.system, &it.join)});
        self.witness["pairs"] = closings.iter().map(value).collect();
    }

    fn labels(&mut self, labels: &[usize]) {
        let named = || self.system.rules.iter().zip(labels);
        self.witness["labels"] = named().map(|(rule, label)| json!({"rule": rule.name, "label": label})).collect();
        let labels: Vec<_> = named().map(|(rule, label)| format!("{} has {label}", rule.name)).collect();
        self.line("From one side of a peak come steps below its own label, then one not above the other side's, then");
        self.line(format!("steps below either. The labels: {}.", labels.join(", ")));
    }

    fn proof(&mut self, proof: &Proof) {
        let (name, claim) = claim(proof);
        self.method(name, claim);
        if let Reason::Labelled(labels, _) | Reason::ParallelLabelled(labels) = &proof.reason {
            self.labels(labels);
        }
        self.closings(&proof.closings);
        match &proof.reason {
            Reason::Shaped(_) | Reason::DevelopmentClosed | Reason::StronglyClosed | Reason::ParallelLabelled(_) => {}
            Reason::KnuthBendix(termination) => self.termination("The rules terminate:", Some(termination)),
            Reason::TerminatingClosers(termination) => {
                self.line("\nThe closing rules:");
                self.witness["closing"] = self.rules(termination.system());
                self.termination("They terminate:", Some(termination));
            }
            Reason::ConfluentClosers(inner, termination) => {
                self.witness["part"] = self.part("The closing rules:", inner);
                self.termination(
                    "Those that duplicate a variable terminate relative to all rules:",
                    termination.as_ref(),
                );
            }
            Reason::ConfluentConverters(inner) => self.witness["part"] = self.part("The closing rules:", inner),
            Reason::Labelled(_, termination) => {
                self.termination(
                    "The rules that duplicate a variable terminate relative to the others:",
                    termination.as_ref(),
                );
            }
            Reason::Laws(derivations, inner) => {
                for it in derivations.iter() {
                    self.line(format!("  {}", self.chain(self.system, it)));
                }
                self.witness["laws"] = derivations.iter().map(|it| self.steps_value(self.system, it)).collect();
                self.witness["part"] = self.part(&format!("The other rules, {}:", modulo(&inner.system)), inner);
            }
            Reason::Replaced { derived, converted, by } => self.replaced(derived, converted, by),
            Reason::Sorted(sorts, parts) => {
                let signature = &self.system.signature;
                let declared = signature.funs().zip(sorts).map(|(fun, sorts)| {
                    let mut words: Vec<_> = sorts.iter().map(|sort| format!("s{sort}")).collect();
                    words.insert(words.len() - 1, "->".into());
                    format!("{} : {}", signature.name(fun), words.join(" "))
                });
                let declared: Vec<_> = declared.collect();
                for it in declared.iter() {
                    self.line(format!("  {it}"));
                }
                self.witness["sorts"] = declared.into();
                self.witness["parts"] = parts.iter().map(|part| self.part("The rules of some sorts:", part)).collect();
            }
            Reason::Apart(inner, termination) => {
                self.witness["part"] = self.part("The first part:", inner);
                self.termination("The others terminate relative to them:", Some(termination));
            }
        }
    }

    fn replaced(&mut self, derived: &[Derivation], converted: &[Join], by: &Proof) {
        let system = self.system;
        let both_ways = symmetric(&by.system);
        let is_new = |name: &String, among: &System| among.rules.iter().all(|rule| rule.name != *name);
        for (rule, derivation) in by.system.rules.iter().zip(derived).filter(|it| is_new(&it.0.name, system)) {
            self.name_after(&derivation.start);
            self.line(format!("  Add {}, since {}", rule.name, self.chain(system, derivation)));
        }
        for (rule, join) in system.rules.iter().zip(converted).filter(|it| is_new(&it.0.name, &by.system)) {
            self.line(format!("  Drop {}: {}, whose sides meet", rule.name, system.signature.show_rule(rule)));
            self.name_after(&rule.left);
            self.join(&both_ways, join);
        }
        self.witness["derived"] = derived.iter().map(|it| self.steps_value(system, it)).collect();
        self.witness["converted"] = converted.iter().map(|it| self.join_value(&both_ways, it)).collect();
        self.witness["part"] = self.part("That leaves:", by);
    }
}

fn modulo(system: &System) -> String {
    let signature = &system.signature;
    let lawful = signature.funs().filter(|&fun| signature.laws(fun) != Laws::Free);
    let laws: Vec<_> = lawful.map(|fun| format!("{:?} of {}", signature.laws(fun), signature.name(fun))).collect();
    format!("modulo {}", laws.join(" and "))
}
