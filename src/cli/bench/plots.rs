//! The cactus plot and the scatter plot.

use super::results::{Cell, Results};
use super::svg::{Axis, Fill, Point, Tick, dot, figure, legend_entry, line};

/// Okabe and Ito's colours, which most kinds of colour vision tell apart.
const COLOURS: [&str; 7] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];
/// Shorter times are noise.
const LEAST_SECONDS: f64 = 1e-6;
/// The most steps between the ticks of a linear axis.
const MOST_STEPS: usize = 8;

/// A logarithmic scale of seconds, from one power of ten to another.
struct Scale {
    low: i32,
    high: i32,
}

impl Scale {
    fn covering(times: impl Iterator<Item = f64> + Clone) -> Scale {
        let powers = times.map(|seconds| seconds.max(LEAST_SECONDS).log10());
        let low = powers.clone().map(|power| power.floor() as i32).min().unwrap_or(0);
        let high = powers.map(|power| power.ceil() as i32).max().unwrap_or(0);
        Scale { low, high: high.max(low + 1) }
    }

    fn position(&self, seconds: f64) -> f64 {
        (seconds.max(LEAST_SECONDS).log10() - f64::from(self.low)) / f64::from(self.high - self.low)
    }

    fn axis(&self, name: &'static str) -> Axis {
        let mut ticks = Vec::new();
        for power in self.low..=self.high {
            let seconds = 10f64.powi(power);
            let decimals = (-power).max(0) as usize;
            ticks.push(Tick { position: self.position(seconds), label: format!("{seconds:.decimals$}") });
        }
        Axis { name, ticks }
    }
}

/// One way to run rules, with its cell for each problem.
struct Contender<'a> {
    name: String,
    colour: &'static str,
    cells: Vec<&'a Cell>,
}

pub fn figures(results: &Results) -> String {
    let mut contenders: Vec<Contender<'_>> = Vec::new();
    for cell in &results.cells {
        let name = cell.key.contender();
        match contenders.iter_mut().find(|contender| contender.name == name) {
            Some(contender) => contender.cells.push(cell),
            None => {
                let colour = COLOURS[contenders.len() % COLOURS.len()];
                contenders.push(Contender { name, colour, cells: vec![cell] });
            }
        }
    }

    let mut figures = cactus(results, &contenders);
    if let [first, others @ ..] = contenders.as_slice()
        && !others.is_empty()
    {
        figures += &scatter(results, first, others);
    }
    figures
}

fn legend(contenders: &[Contender<'_>]) -> String {
    contenders.iter().map(|contender| legend_entry(contender.colour, &contender.name)).collect()
}

/// For each contender, its times in rising order.
fn cactus(results: &Results, contenders: &[Contender<'_>]) -> String {
    let scale = Scale::covering(results.cells.iter().filter_map(Cell::seconds));
    let most = contenders.iter().map(|contender| contender.cells.len()).max().unwrap_or(1);
    let position = |count: usize| count as f64 / most as f64;

    let mut marks = String::new();
    for &Contender { colour, ref cells, .. } in contenders {
        let mut solved: Vec<(f64, &Cell)> = cells.iter().filter_map(|&cell| Some((cell.seconds()?, cell))).collect();
        solved.sort_by(|(a, _), (b, _)| a.total_cmp(b));
        let mut previous = None;
        for (index, (seconds, cell)) in solved.into_iter().enumerate() {
            let point = Point { x: position(index + 1), y: scale.position(seconds) };
            if let Some(previous) = previous {
                marks += &line(previous, point, colour);
            }
            marks += &dot(point, colour, Fill::Solid, &cell.key.to_string());
            previous = Some(point);
        }
    }

    let counts = (0..=most).step_by(most.div_ceil(MOST_STEPS));
    let ticks = counts.map(|count| Tick { position: position(count), label: count.to_string() }).collect();
    let caption = "Inputs solved, each within so many seconds";
    figure(caption, &Axis { name: "inputs solved", ticks }, &scale.axis("seconds"), &marks, &legend(contenders))
}

/// Each contender against the first. An unsolved cell is drawn hollow, at the limit.
fn scatter(results: &Results, first: &Contender<'_>, others: &[Contender<'_>]) -> String {
    let drawn_seconds = |cell: &Cell| cell.seconds().unwrap_or(results.matrix.settings.timeout);
    let scale = Scale::covering(results.cells.iter().map(drawn_seconds));

    let mut marks = line(Point { x: 0.0, y: 0.0 }, Point { x: 1.0, y: 1.0 }, "#888");
    for contender in others {
        for cell in &contender.cells {
            let Some(rival) = first.cells.iter().find(|it| it.key.problem() == cell.key.problem()) else { continue };
            let point = Point { x: scale.position(drawn_seconds(rival)), y: scale.position(drawn_seconds(cell)) };
            let fill = if rival.figures.is_some() && cell.figures.is_some() { Fill::Solid } else { Fill::Hollow };
            marks += &dot(point, contender.colour, fill, &cell.key.to_string());
        }
    }

    let caption = format!("Each against {}. Below the line is faster; hollow is unsolved.", first.name);
    figure(&caption, &scale.axis("seconds of the first"), &scale.axis("seconds of the other"), &marks, &legend(others))
}
