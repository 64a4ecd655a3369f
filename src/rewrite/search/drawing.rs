//! Pictures of a search: the path to its goal, or the graph of its states.

use super::breadth::Search;
use crate::base::error::Error;
use crate::base::hash::{HashMap, IndexSet};
use crate::base::picture::{Look, Picture};
use crate::language::{Printer, Style};

/// A larger graph can be neither laid out nor read.
const MOST_STATES: usize = 2_000;

impl Search<'_> {
    /// The path that [`Search::find`] has last found: the whole term before each step, with the redex marked.
    pub fn draw_path(&self) -> Result<Picture, Error> {
        let machine = &self.rewriter.engine.machine;
        let printer = Printer { store: &machine.store, signature: &machine.signature, limits: &machine.limits };
        let mut picture = Picture::new(format!("A shortest path by {}", self.rewriter.name));
        let path = self.path();
        for (at, state) in path.iter().enumerate() {
            let root = printer.draw(state.term, &mut picture)?;
            let Some(next) = path.get(at + 1) else {
                picture.step("The goal", root, &[]);
                break;
            };
            let redex = printer.draw(next.redex, &mut picture)?;
            let caption = format!("Step {} of {}: {}", at + 1, path.len() - 1, self.rule_name(next.rule as usize));
            picture.step(caption, root, &[redex]);
        }
        Ok(picture)
    }

    /// Searches to the end, and draws each state with its steps. Normal forms are green, and the states that have steps
    /// beyond the greatest depth are red. If there are any of those, the error that says so comes with the picture.
    ///
    /// It must be the first call on this search.
    pub fn draw_states(&mut self) -> Result<(Picture, Option<Error>), Error> {
        if self.expanded > 0 {
            return Err(Error::input("the states can be drawn only from the start of a search"));
        }
        let mut numbers = HashMap::default();
        let mut rows = Vec::new();
        while self.expand()?.is_some() {
            if self.states() > MOST_STATES {
                let advice = "give a depth, or a goal to draw the path to";
                return Err(Error::Incomplete(format!(
                    "more than {MOST_STATES} states are too many to draw; {advice}"
                )));
            }
            for (number, state) in self.states.list.iter().enumerate().skip(numbers.len()) {
                numbers.insert(state.term, number);
            }
            let edges = self.found.iter().map(|step| (numbers.get(&step.result).copied(), step.rule));
            rows.push(edges.collect::<IndexSet<_>>());
        }

        let mut picture = Picture::new(format!("The states of {}", self.rewriter.name));
        for (state, edges) in self.states.list.iter().zip(&rows) {
            let mut text = Vec::new();
            self.rewriter.engine.write(state.term, Style::Infix, &mut text)?;
            let look = match edges.iter().any(|(target, _)| target.is_none()) {
                true => Look::Bad,
                false if edges.is_empty() => Look::Good,
                false => Look::Plain,
            };
            picture.node(String::from_utf8_lossy(&text), look);
        }
        let mut distances = vec![0];
        for state in &self.states.list[1..] {
            distances.push(distances[state.parent as usize] + 1);
        }
        for (from, edges) in rows.iter().enumerate() {
            for &(target, rule) in edges {
                match target {
                    Some(to) if distances[to] > distances[from] => picture.edge(from, to, self.rule_name(rule)),
                    Some(to) => picture.return_edge(from, to, self.rule_name(rule)),
                    None => {}
                }
            }
        }
        Ok((picture, self.finish().err()))
    }
}
