//! The cactus plot and the scatter plot, as SVG.

use super::html::escape;
use super::results::{Cell, Figures, Results};

/// Okabe and Ito's colours, which most kinds of colour vision tell apart.
const COLOURS: [&str; 7] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];
/// The side of the plotting area, and the margin for the labels.
const SIDE: f64 = 380.0;
const MARGIN: f64 = 60.0;
/// Shorter times are noise.
const LEAST_SECONDS: f64 = 1e-6;

/// The positions of the ticks, from 0 to 1, each with its label.
type Ticks = Vec<(f64, String)>;

/// A logarithmic axis, from one power of ten to another.
#[derive(Clone, Copy)]
struct Seconds(i32, i32);

impl Seconds {
    fn covering(times: impl Iterator<Item = f64> + Clone) -> Seconds {
        let powers = times.map(|seconds| seconds.max(LEAST_SECONDS).log10());
        let low = powers.clone().map(|power| power.floor() as i32).min().unwrap_or(0);
        Seconds(low, powers.map(|power| power.ceil() as i32).max().unwrap_or(0).max(low + 1))
    }

    fn position(self, seconds: f64) -> f64 {
        (seconds.max(LEAST_SECONDS).log10() - f64::from(self.0)) / f64::from(self.1 - self.0)
    }

    fn ticks(self) -> Ticks {
        let label = |power: i32| format!("{:.*}", (-power).max(0) as usize, 10f64.powi(power));
        (self.0..=self.1).map(|power| (self.position(10f64.powi(power)), label(power))).collect()
    }
}

fn point(x: f64, y: f64) -> (f64, f64) {
    (MARGIN + x * SIDE, 10.0 + (1.0 - y) * SIDE)
}

fn line(from: (f64, f64), to: (f64, f64), colour: &str) -> String {
    let ((x1, y1), (x2, y2)) = (point(from.0, from.1), point(to.0, to.1));
    format!("<line x1=\"{x1:.1}\" y1=\"{y1:.1}\" x2=\"{x2:.1}\" y2=\"{y2:.1}\" stroke=\"{colour}\"/>")
}

fn dot((x, y): (f64, f64), colour: &str, is_solved: bool, title: &str) -> String {
    let ((x, y), fill) = (point(x, y), if is_solved { colour } else { "#fff" });
    format!(
        "<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"4\" fill=\"{fill}\" stroke=\"{colour}\"><title>{}</title></circle>",
        escape(title)
    )
}

fn figure(
    caption: &str,
    [(x_name, x_ticks), (y_name, y_ticks)]: [(&str, Ticks); 2],
    marks: &str,
    legend: &[(&str, &String)],
) -> String {
    let text = |(x, y): (f64, f64), anchor, text: &str| {
        format!("<text x=\"{x:.1}\" y=\"{y:.1}\" text-anchor=\"{anchor}\">{}</text>", escape(text))
    };
    let mut svg = text(point(0.5, -0.11), "middle", x_name);
    svg += &format!("<g transform=\"rotate(-90)\">{}</g>", text((-10.0 - SIDE / 2.0, 12.0), "middle", y_name));
    svg.extend(
        x_ticks
            .iter()
            .map(|(at, label)| line((*at, 0.0), (*at, 1.0), "#ddd") + &text(point(*at, -0.05), "middle", label)),
    );
    svg.extend(
        y_ticks
            .iter()
            .map(|(at, label)| line((0.0, *at), (1.0, *at), "#ddd") + &text(point(-0.015, at - 0.01), "end", label)),
    );
    let entry = |(colour, name): &(&str, &String)| {
        format!("<li><span style=\"background:{colour}\"></span>{}</li>", escape(name))
    };
    let (size, legend) = (SIDE + MARGIN + 20.0, legend.iter().map(entry).collect::<String>());
    let caption = escape(caption);
    format!(
        "<figure><figcaption>{caption}</figcaption><svg role=\"img\" width=\"{size}\" height=\"{size}\">{svg}{marks}</svg><ul>{legend}</ul></figure>\n"
    )
}

fn time(cell: &Cell) -> Option<f64> {
    cell.figures.as_ref().map(Figures::median)
}

pub fn figures(results: &Results) -> String {
    let mut contenders: Vec<String> = Vec::new();
    for name in results.cells.iter().map(|cell| cell.key.contender()) {
        contenders.extend(Some(name).filter(|name| !contenders.contains(name)));
    }
    let legend: Vec<_> = COLOURS.into_iter().cycle().zip(&contenders).collect();
    let cells = |name: &String| results.cells.iter().filter(|cell| cell.key.contender() == *name).collect::<Vec<_>>();
    let groups: Vec<_> = contenders.iter().map(cells).collect();
    cactus(&groups, &legend)
        + &if groups.len() > 1 { scatter(&groups, &legend, results.matrix.settings.timeout) } else { String::new() }
}

fn cactus(groups: &[Vec<&Cell>], legend: &[(&str, &String)]) -> String {
    let axis = Seconds::covering(groups.iter().flatten().filter_map(|cell| time(cell)));
    let most = groups.iter().map(Vec::len).max().unwrap_or(1);
    let mut marks = String::new();
    for (group, &(colour, _)) in groups.iter().zip(legend) {
        let mut solved: Vec<_> = group.iter().filter_map(|cell| Some((time(cell)?, cell))).collect();
        solved.sort_by(|a, b| a.0.total_cmp(&b.0));
        let at = |index: usize| ((index + 1) as f64 / most as f64, axis.position(solved[index].0));
        marks.extend((1..solved.len()).map(|index| line(at(index - 1), at(index), colour)));
        marks.extend(
            solved.iter().enumerate().map(|(index, (_, cell))| dot(at(index), colour, true, &cell.key.to_string())),
        );
    }
    let counts =
        (0..=most).step_by(most.div_ceil(8)).map(|count| (count as f64 / most as f64, count.to_string())).collect();
    figure(
        "Inputs solved, each within so many seconds",
        [("inputs solved", counts), ("seconds", axis.ticks())],
        &marks,
        legend,
    )
}

/// Each contender against the first. An unsolved cell is drawn hollow, at the limit.
fn scatter(groups: &[Vec<&Cell>], legend: &[(&str, &String)], timeout: f64) -> String {
    let shown = |cell: &Cell| time(cell).unwrap_or(timeout);
    let axis = Seconds::covering(groups.iter().flatten().map(|cell| shown(cell)));
    let mut marks = line((0.0, 0.0), (1.0, 1.0), "#888");
    for (group, &(colour, _)) in groups.iter().zip(legend).skip(1) {
        for (cell, first) in group
            .iter()
            .filter_map(|cell| Some((cell, groups[0].iter().find(|it| it.key.problem() == cell.key.problem())?)))
        {
            let at = (axis.position(shown(first)), axis.position(shown(cell)));
            marks += &dot(at, colour, time(first).and(time(cell)).is_some(), &cell.key.to_string());
        }
    }
    let caption = format!("Each against {}. Below the line is faster; hollow is unsolved.", legend[0].1);
    figure(
        &caption,
        [("seconds of the first", axis.ticks()), ("seconds of the other", axis.ticks())],
        &marks,
        &legend[1..],
    )
}
