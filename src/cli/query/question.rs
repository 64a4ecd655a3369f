//! The questions of `linkless query`.

use std::path::{Path, PathBuf};

use clap::Subcommand;
use linkless::{Count, Error, Limits, Queries, Source};

use super::answer::Answer;
use super::reply::Reply;
use crate::cli::supervisor::Supervisor;

#[derive(Subcommand)]
pub enum Question {
    /// Whether there is a model: yes or no
    #[command(after_help = "Example: linkless query model.cnf sat --assume=-3,5")]
    Sat,
    /// Whether every model satisfies a clause: yes or no
    #[command(after_help = "Example: linkless query model.cnf entails -- -3,5")]
    Entails {
        /// Literals with commas between them
        #[arg(allow_hyphen_values = true)]
        clause: String,
    },
    /// The literals that hold in every model: core features, and the negations of dead ones
    #[command(after_help = "Example: linkless query model.cnf implied --to names")]
    Implied,
    /// Some of the assumed literals that cannot hold together, of which none can be left out
    #[command(after_help = "Example: linkless query model.cnf explain --assume=3,-5,8")]
    Explain,
    /// The classes of variables that are equal in every model, one a line
    #[command(after_help = "Example: linkless query model.cnf equivalent --to names")]
    Equivalent,
    /// Few models, such that any T literals that can hold together do so in one of them
    #[command(after_help = "Example: linkless query model.cnf cover 2 --to csv")]
    Cover {
        /// 1, 2 for pairs, or 3
        #[arg(value_name = "T")]
        strength: usize,
    },
    /// The number of models, or the sum of their weights
    #[command(after_help = "Example: linkless query model.nnf count --keep 1,2,3")]
    Count,
    /// For each variable, the count of the models in which it is true
    #[command(after_help = "Example: linkless query model.nnf marginals --ratio")]
    Marginals {
        /// Divide each by the count, which gives a probability
        #[arg(long)]
        ratio: bool,
    },
    /// Each model once, one a line
    #[command(after_help = "Example: linkless query model.nnf models --limit 10")]
    Models {
        /// Stop after so many
        #[arg(long, value_name = "N")]
        limit: Option<usize>,
    },
    /// Models drawn independently: uniformly, or by weight
    #[command(after_help = "Example: linkless query model.nnf sample 100 --seed 7")]
    Sample {
        /// How many
        #[arg(value_name = "N")]
        draws: usize,
        /// The same seed gives the same samples
        #[arg(long, value_name = "N", default_value_t = 0)]
        seed: u64,
    },
    /// The models of the greatest weight, or of the least cost
    #[command(after_help = "Example: linkless query model.cnf best --costs prices.csv --top 5")]
    Best {
        /// How many
        #[arg(long, value_name = "K", default_value_t = 1)]
        top: usize,
        /// Go by the least sum of costs: CSV in which a row is a literal and its cost
        #[arg(long, value_name = "FILE")]
        costs: Option<PathBuf>,
    },
}

/// What a question is put to.
pub struct Asked<'a> {
    pub queries: &'a Queries,
    pub assumed: &'a [i32],
    pub limits: &'a Limits,
    pub supervisor: &'a Supervisor,
}

impl Question {
    pub fn reads_stdin(&self) -> bool {
        matches!(self, Question::Best { costs: Some(path), .. } if path == Path::new("-"))
    }

    pub fn answer(&self, asked: &Asked<'_>, reply: &mut Reply<'_>) -> Result<(), Error> {
        let answer = self.find(asked)?;
        // An empty table does not say why it is empty.
        if let (Answer::Absent { word, .. }, true) = (&answer, reply.is_table()) {
            asked.supervisor.notify([word]);
        }
        reply.write(answer, asked.queries, asked.limits)
    }

    fn find<'a>(&self, asked: &Asked<'a>) -> Result<Answer<'a>, Error> {
        let &Asked { queries, assumed, limits, supervisor } = asked;
        let unsatisfiable = |headings| Answer::Absent { word: "unsatisfiable", headings };
        Ok(match *self {
            Question::Sat => Answer::Verdict { heading: "sat", holds: queries.is_satisfiable_within(assumed, limits)? },
            Question::Entails { ref clause } => {
                let holds = queries.entails_within(&queries.literals(clause)?, assumed, limits)?;
                Answer::Verdict { heading: "entails", holds }
            }
            Question::Implied => {
                queries.implied(assumed, limits)?.map_or(unsatisfiable(Answer::OF_LITERALS), Answer::Literals)
            }
            Question::Explain => match queries.explain(assumed, limits)? {
                None => Answer::Absent { word: "satisfiable", headings: Answer::OF_LITERALS },
                Some(conflict) => {
                    if conflict.is_empty() {
                        supervisor.notify(["there is no model, whatever is assumed"]);
                    }
                    Answer::Literals(conflict)
                }
            },
            Question::Equivalent => {
                queries.equivalent(assumed, limits)?.map_or(unsatisfiable(Answer::OF_CLASSES), Answer::Classes)
            }
            Question::Cover { strength } => {
                let models = queries.cover(strength, assumed, limits)?;
                if models.is_empty() {
                    supervisor.notify(["there is no model"]);
                }
                Answer::Models(Box::new(models.into_iter()))
            }

            Question::Count => Answer::Count(figure(&queries.count_within(assumed, limits)?)),
            Question::Marginals { ratio: false } => {
                let figures = queries.marginals_within(assumed, limits)?.map(|(it, count)| (it, figure(&count)));
                Answer::Figures { heading: "count", figures: Box::new(figures) }
            }
            Question::Marginals { ratio: true } => match queries.ratios(assumed, limits)? {
                None => unsatisfiable(["variable", "ratio"]),
                Some(ratios) => {
                    let figures = ratios.into_iter().map(|(variable, ratio)| (variable, ratio.to_string()));
                    Answer::Figures { heading: "ratio", figures: Box::new(figures) }
                }
            },
            Question::Models { limit } => {
                Answer::Models(Box::new(queries.models_within(assumed, limits)?.take(limit.unwrap_or(usize::MAX))))
            }
            Question::Sample { draws, seed } => {
                let mut samples = queries.samples_within(assumed, seed, limits)?.peekable();
                if samples.peek().is_none() {
                    supervisor.notify(["there is no model to draw"]);
                }
                Answer::Models(Box::new(samples.take(draws)))
            }
            Question::Best { top, ref costs } => best(top, costs.as_deref(), asked)?,
        })
    }
}

fn best<'a>(top: usize, costs: Option<&Path>, asked: &Asked<'a>) -> Result<Answer<'a>, Error> {
    let &Asked { queries, assumed, limits, supervisor } = asked;
    let models = match costs {
        Some(path) => queries.cheapest(&queries.read_costs(&Source::read(path)?)?, top, assumed, limits)?,
        None => queries.best(top, assumed, limits)?,
    };
    if models.is_empty() && top > 0 {
        supervisor.notify(["there is no model"]);
    } else if costs.is_none() && queries.weights().is_empty() {
        supervisor.notify(["every model weighs 1; give --weights or --costs to rank them"]);
    }
    Ok(Answer::Ranked { heading: if costs.is_some() { "cost" } else { "weight" }, models })
}

/// A number of models has all its digits.
fn figure(count: &Count) -> String {
    if count.is_weighted() { count.to_decimal().to_string() } else { count.to_string() }
}
