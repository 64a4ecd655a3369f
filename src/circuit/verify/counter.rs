//! A plain model counter: DPLL with components (Bayardo and Pehoushek, *Counting Models Using Connected Components*,
//! 2000) and a cache of their counts.
//!
//! It branches on kept variables only, and a component with none counts 1 or 0. The circuit that is being checked
//! suggests the order of the variables. A bad order costs time, and cannot change the count.

use dashu_int::UBig;

use super::residual::{Component, Residual};
use crate::base::budget::{Budget, Exhausted};
use crate::base::hash::HashMap;
use crate::circuit::dag::{Dag, Gate};
use crate::circuit::inspect::decision;
use crate::formula::Literals;
use crate::sat::{Clauses, Lit};

/// The number of assignments to the `kept` variables that extend to a model. There are `kept_count` of those.
pub(super) fn count_models(
    clauses: &Clauses,
    kept: &Literals,
    kept_count: usize,
    guide: &Dag,
    budget: &Budget<'_>,
) -> Result<UBig, Exhausted> {
    let budget = budget.share(u64::MAX);
    let residual = Residual::new(clauses, &budget);
    let heights = decision_heights(guide);
    let is_kept: Vec<bool> = residual.numbers.iter().map(|&number| kept.has_atom(number)).collect();
    let priorities = residual.numbers.iter().map(|number| heights.get(number).copied().unwrap_or(0)).collect();
    let in_no_clause = kept_count - is_kept.iter().filter(|&&is_kept| is_kept).count();
    let mut counter = Counter { residual, is_kept, priorities, cache: HashMap::default() };
    Ok(counter.count()? << in_no_clause)
}

/// For each variable that the circuit decides, the most decisions on a path from one of those down to a leaf.
fn decision_heights(dag: &Dag) -> HashMap<usize, u32> {
    let mut of_variables: HashMap<usize, u32> = HashMap::default();
    let mut of_nodes: Vec<u32> = Vec::with_capacity(dag.node_count());
    for (node, gate, children) in dag.iter() {
        let mut height = children.iter().map(|&child| of_nodes[child as usize]).max().unwrap_or(0);
        if gate == Gate::Or {
            height += 1;
            if let Some(variable) = decision(dag, node) {
                let highest = of_variables.entry(variable).or_default();
                *highest = height.max(*highest);
            }
        }
        of_nodes.push(height);
    }
    of_variables
}

struct Counter<'a> {
    residual: Residual<'a>,
    is_kept: Vec<bool>,
    priorities: Vec<u32>,
    cache: HashMap<Component, UBig>,
}

/// A component that is being counted, in one of the two branches of its decision.
#[derive(Default)]
struct Frame {
    component: Component,
    /// The assignment before the decision.
    mark: usize,
    untried: Vec<Lit>,
    /// Of the finished branches.
    sum: UBig,
    /// Of the finished components of this branch.
    product: UBig,
    uncounted: Vec<Component>,
}

impl Counter<'_> {
    fn count(&mut self) -> Result<UBig, Exhausted> {
        if !self.residual.assign_units()? {
            return Ok(UBig::ZERO);
        }
        let uncounted = self.residual.components(&self.residual.all_variables())?;
        let mut frame = Frame { product: UBig::ONE, uncounted, ..Frame::default() };
        let mut parents = Vec::new();
        loop {
            // Go on with the components of this branch.
            if !frame.product.is_zero()
                && let Some(component) = frame.uncounted.pop()
            {
                if let Some(child) = self.count_or_branch(component, &mut frame.product)? {
                    parents.push(std::mem::replace(&mut frame, child));
                }
                continue;
            }

            // The branch is finished. Take the next one.
            frame.sum += std::mem::take(&mut frame.product);
            self.residual.undo(frame.mark);
            if let Some(literal) = frame.untried.pop() {
                if self.residual.assign(literal)? {
                    frame.product = UBig::ONE;
                    frame.uncounted = self.residual.components(&frame.component.variables)?;
                }
                continue;
            }

            // The component is finished.
            let Some(parent) = parents.pop() else { return Ok(frame.sum) };
            let finished = std::mem::replace(&mut frame, parent);
            frame.product *= &finished.sum;
            self.cache.insert(finished.component, finished.sum);
        }
    }

    /// Multiplies `product` by the component's count, if that takes no decision. Or else gives a frame for it.
    fn count_or_branch(&mut self, component: Component, product: &mut UBig) -> Result<Option<Frame>, Exhausted> {
        if let [free] = component.variables[..] {
            *product <<= usize::from(self.is_kept[free as usize]);
            return Ok(None);
        }
        if let Some(count) = self.cache.get(&component) {
            *product *= count;
            return Ok(None);
        }

        let variables = component.variables.iter().map(|&variable| variable as usize);
        let kept = variables.filter(|&variable| self.is_kept[variable]);
        let best = kept.max_by_key(|&variable| (self.priorities[variable], self.residual.degrees[variable]));
        let Some(variable) = best else {
            let count = UBig::from(self.residual.is_satisfiable(&component)?);
            *product *= &count;
            self.cache.insert(component, count);
            return Ok(None);
        };
        let untried = Lit::both(variable).into();
        Ok(Some(Frame { component, mark: self.residual.mark(), untried, ..Frame::default() }))
    }
}
