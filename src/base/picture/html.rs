//! One page that holds the graph as data, and the script that lays it out.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::Picture;

const PAGE: &str = include_str!("page.html");
const STYLE: &str = include_str!("page.css");
const SCRIPT: &str = include_str!("page.js");

/// `page.js` has the types of the data.
pub(super) fn write(picture: &Picture, out: &mut impl Write) -> io::Result<()> {
    write!(out, "{PAGE}<style>\n{STYLE}</style>\n<script id=\"data\" type=\"application/json\">\n{{\"title\":")?;
    write_value(&json!(picture.title), out)?;
    let nodes = picture.nodes.iter().map(|node| {
        let (targets, mut labels): (Vec<usize>, Vec<&str>) = node.edges.iter().map(|(to, text)| (*to, &**text)).unzip();
        while labels.pop_if(|label| label.is_empty()).is_some() {}
        json!([node.label, node.look as u8, targets, labels])
    });
    write_list("nodes", nodes, out)?;
    write_list("steps", picture.steps.iter().map(|step| json!([step.caption, step.root, step.marked])), out)?;
    writeln!(out, "}}\n</script>\n<script type=\"module\">\n{SCRIPT}</script>")
}

fn write_list(name: &str, values: impl Iterator<Item = Value>, out: &mut impl Write) -> io::Result<()> {
    write!(out, ",\n\"{name}\":[")?;
    for (at, value) in values.enumerate() {
        out.write_all(if at == 0 { b"\n" } else { b",\n" })?;
        write_value(&value, out)?;
    }
    out.write_all(b"]")
}

/// With no `<`, nothing in it can end the element that holds it.
fn write_value(value: &Value, out: &mut impl Write) -> io::Result<()> {
    out.write_all(value.to_string().replace('<', "\\u003c").as_bytes())
}
