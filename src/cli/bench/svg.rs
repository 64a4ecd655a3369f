//! The parts of a plot, as SVG. Points lie in the unit square, whose origin is at the lower left.

/// The side of the plotting area, and the margins around it.
const SIDE: f64 = 380.0;
const LEFT: f64 = 60.0;
const TOP: f64 = 10.0;
/// The side of the whole picture.
const SIZE: f64 = SIDE + LEFT + 20.0;
const GRID_COLOUR: &str = "#ddd";

/// Text as it must stand in HTML or SVG.
pub fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

#[derive(Clone, Copy)]
pub struct Point {
    pub x: f64,
    pub y: f64,
}

impl Point {
    fn in_pixels(self) -> Point {
        Point { x: LEFT + self.x * SIDE, y: TOP + (1.0 - self.y) * SIDE }
    }
}

pub struct Tick {
    /// From 0 to 1.
    pub position: f64,
    pub label: String,
}

pub struct Axis {
    pub name: &'static str,
    pub ticks: Vec<Tick>,
}

pub enum Fill {
    Solid,
    Hollow,
}

pub fn line(from: Point, to: Point, colour: &str) -> String {
    let Point { x: x1, y: y1 } = from.in_pixels();
    let Point { x: x2, y: y2 } = to.in_pixels();
    format!(r#"<line x1="{x1:.1}" y1="{y1:.1}" x2="{x2:.1}" y2="{y2:.1}" stroke="{colour}"/>"#)
}

pub fn dot(at: Point, colour: &str, fill: Fill, title: &str) -> String {
    let Point { x, y } = at.in_pixels();
    let fill = match fill {
        Fill::Solid => colour,
        Fill::Hollow => "#fff",
    };
    let title = escape(title);
    format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="4" fill="{fill}" stroke="{colour}"><title>{title}</title></circle>"#)
}

fn text(pixels: Point, anchor: &str, text: &str) -> String {
    format!(r#"<text x="{:.1}" y="{:.1}" text-anchor="{anchor}">{}</text>"#, pixels.x, pixels.y, escape(text))
}

pub fn legend_entry(colour: &str, name: &str) -> String {
    format!(r#"<li><span style="background:{colour}"></span>{}</li>"#, escape(name))
}

/// `marks` are lines and dots, and `legend` is entries.
pub fn figure(caption: &str, x_axis: &Axis, y_axis: &Axis, marks: &str, legend: &str) -> String {
    let mut frame = text(Point { x: 0.5, y: -0.11 }.in_pixels(), "middle", x_axis.name);
    // Turned on its side, which turns the coordinates too.
    let y_name = text(Point { x: -TOP - SIDE / 2.0, y: 12.0 }, "middle", y_axis.name);
    frame += &format!(r#"<g transform="rotate(-90)">{y_name}</g>"#);
    for &Tick { position: x, ref label } in &x_axis.ticks {
        frame += &line(Point { x, y: 0.0 }, Point { x, y: 1.0 }, GRID_COLOUR);
        frame += &text(Point { x, y: -0.05 }.in_pixels(), "middle", label);
    }
    for &Tick { position: y, ref label } in &y_axis.ticks {
        frame += &line(Point { x: 0.0, y }, Point { x: 1.0, y }, GRID_COLOUR);
        frame += &text(Point { x: -0.015, y: y - 0.01 }.in_pixels(), "end", label);
    }

    let svg = format!(r#"<svg role="img" viewBox="0 0 {SIZE} {SIZE}">{frame}{marks}</svg>"#);
    format!("<figure><figcaption>{}</figcaption>{svg}<ul>{legend}</ul></figure>\n", escape(caption))
}
