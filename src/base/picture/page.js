// Draws the part of the graph that is unfolded, in layers. Labels reach the page only as text nodes.

/** @typedef {[label: string, look: number, targets: number[], edgeLabels: string[]]} Vertex */
/** @typedef {[caption: string, root: number, marked: number[]]} Step */
/**
 * A place in a layer: a node, or a bend of an edge that passes through the layer.
 * @typedef {object} Box
 * @property {number} node -1 for a bend
 * @property {string} text
 * @property {number} width
 * @property {number} layer
 * @property {number} x
 * @property {Box[]} above
 * @property {Box[]} below
 */
/** @typedef {{ boxes: Box[], label: string, port: number }} Route */

/** How many nodes are unfolded at first, how many more children a click shows, and the longest path to a mark. */
const [BUDGET, FAN, DEEPEST] = [60, 12, 40];
const [LETTER, SMALL_LETTER, LONGEST_TEXT, HEIGHT, ROW, GAP, MARGIN] = [7.9, 6.7, 44, 26, 62, 14, 24];

/** @type {(id: string) => HTMLElement} */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
/** @type {{ title: string, nodes: Vertex[], steps: Step[] }} */
const { title, nodes, steps } = JSON.parse(byId("data").textContent ?? "");
const slider = /** @type {HTMLInputElement} */ (byId("slider"));

/** @type {number[]} */
let roots = [];
/** @type {number[]} */
let marked = [];
/** The children that are shown of each unfolded node, by their positions. @type {Map<number, Set<number>>} */
let unfolded = new Map();

/** @type {(node: number) => number[]} */
const childrenOf = (node) => nodes[node][2];
/** @type {(node: number) => number[]} */
const shownOf = (node) => [...(unfolded.get(node) ?? [])].toSorted((a, b) => a - b);

/** Each node below these, with the parent by which it is reached first. @type {(tops: number[]) => Map<number, number>} */
function reach(tops) {
  const parents = new Map(tops.map((top) => [top, -1]));
  for (const node of parents.keys()) {
    for (const child of childrenOf(node)) if (!parents.has(child)) parents.set(child, node);
  }
  return parents;
}

/** @type {(node: number, position: number) => void} */
function reveal(node, position) {
  unfolded.set(node, (unfolded.get(node) ?? new Set()).add(position));
}

/** Unfolds breadth first, until about so many nodes are seen. @type {(tops: number[], budget: number) => void} */
function unfold(tops, budget) {
  const seen = new Set(tops);
  for (const node of seen) {
    if (seen.size >= budget) break;
    childrenOf(node)
      .slice(0, FAN)
      .forEach((child, position) => {
        reveal(node, position);
        seen.add(child);
      });
  }
}

/** Shows more of a node's children, or folds it if all are shown. @type {(node: number) => void} */
function toggle(node) {
  const hidden = [...childrenOf(node).keys()].filter((position) => !unfolded.get(node)?.has(position));
  if (hidden.length === 0) unfolded.delete(node);
  for (const position of hidden.slice(0, FAN)) reveal(node, position);
  draw(node);
}

/** The visible nodes, each before its children unless a cycle forbids it. @type {() => number[]} */
function topDown() {
  /** @type {number[]} */
  const order = [];
  const seen = new Set();
  const pending = [...roots];
  for (let node = pending.pop(); node !== undefined; node = pending.pop()) {
    if (node < 0) order.push(~node);
    else if (!seen.has(node)) {
      seen.add(node);
      const children = childrenOf(node);
      pending.push(~node, ...shownOf(node).map((position) => children[position]));
    }
  }
  return order.toReversed();
}

/** @type {(node: number) => Box} */
function boxOf(node) {
  const letters = node < 0 ? [] : Array.from(nodes[node][0]);
  const hidden = node < 0 ? 0 : childrenOf(node).length - shownOf(node).length;
  const label = letters.slice(0, LONGEST_TEXT).join("") + (letters.length > LONGEST_TEXT ? "…" : "");
  const text = hidden > 0 ? `${label} +${hidden}` : label;
  // East Asian letters take two columns.
  const columns = text.length + (text.match(/[\u2e80-\ud7a3]/g)?.length ?? 0);
  return {
    node,
    text,
    width: node < 0 ? 0 : Math.max(HEIGHT, columns * LETTER + 14),
    layer: 0,
    x: 0,
    above: [],
    below: [],
  };
}

/** Puts each node below all its parents, and bends each edge in the layers between. @type {() => [Box[][], Route[]]} */
function layOut() {
  const boxes = new Map(topDown().map((node) => [node, boxOf(node)]));
  /** @type {(node: number, position: number) => Box} */
  const target = (node, position) => /** @type {Box} */ (boxes.get(childrenOf(node)[position]));
  const placed = new Set();
  for (const [node, box] of boxes) {
    placed.add(box);
    const later = shownOf(node)
      .map((position) => target(node, position))
      .filter((child) => !placed.has(child));
    for (const child of later) child.layer = Math.max(child.layer, box.layer + 1);
  }
  /** @type {Route[]} */
  const routes = [];
  for (const [node, box] of boxes) {
    shownOf(node).forEach((position, at, all) => {
      const [child, path] = [target(node, position), [box]];
      for (let layer = box.layer + 1; layer < child.layer; layer++) path.push({ ...boxOf(-1), layer });
      path.push(child);
      for (let next = 1; next < path.length && child.layer > box.layer; next++) {
        path[next - 1].below.push(path[next]);
        path[next].above.push(path[next - 1]);
      }
      routes.push({ boxes: path, label: nodes[node][3][position] ?? "", port: (at + 1) / (all.length + 1) - 0.5 });
    });
  }
  const layers = [[...boxes.values()].filter((box) => box.layer === 0)];
  for (let layer = layers[0]; layer.length > 0; layers.push(layer)) {
    // By the mean place of the parents. The sort is stable, so arguments keep their order.
    for (const [at, box] of layer.entries()) box.x = at;
    layer = [...new Set(layer.flatMap((box) => box.below))].toSorted((a, b) => mean(a.above, 0) - mean(b.above, 0));
  }
  layers.pop();
  for (let sweep = 0; sweep < 4; sweep++) {
    for (const layer of layers) place(layer, (box) => mean(box.above, box.x));
    for (const layer of layers.toReversed()) place(layer, (box) => mean(box.below, mean(box.above, box.x)));
  }
  return [layers, routes];
}

/** @type {(boxes: Box[], otherwise: number) => number} */
const mean = (boxes, otherwise) =>
  boxes.length ? boxes.reduce((sum, box) => sum + box.x, 0) / boxes.length : otherwise;

/** As near to the wishes as order and widths allow: runs that would overlap move as one. @type {(layer: Box[], wish: (box: Box) => number) => void} */
function place(layer, wish) {
  /** @type {{ sum: number, count: number }[]} */
  const runs = [];
  let edge = 0;
  const offsets = layer.map((box) => {
    edge += box.width + GAP;
    return edge - (box.width + GAP) / 2;
  });
  layer.forEach((box, at) => {
    const run = { sum: wish(box) - offsets[at], count: 1 };
    for (let last = runs.at(-1); last && last.sum / last.count > run.sum / run.count; last = runs.at(-1)) {
      [run.sum, run.count] = [run.sum + last.sum, run.count + last.count];
      runs.pop();
    }
    runs.push(run);
  });
  const shifts = runs.flatMap((run) => Array.from({ length: run.count }, () => run.sum / run.count));
  for (const [at, box] of layer.entries()) box.x = shifts[at] + offsets[at];
}

/** @type {(parent: Element, name: string, attributes: Record<string, string | number>, text?: string) => SVGElement} */
function add(parent, name, attributes, text = "") {
  const element = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, String(value));
  element.textContent = text;
  return parent.appendChild(element);
}

/** @type {(route: Route) => number} */
const startOf = ({ boxes: [from], port }) => from.x + port * Math.min(from.width, 60);

/** Each is halfway along its edge, or as near as the others in its row allow. @type {(routes: Route[]) => Box[]} */
function edgeLabels(routes) {
  const labels = routes
    .filter((route) => route.label)
    .map((route) => ({
      ...boxOf(-1),
      text: route.label,
      width: (route.label.length + 1) * SMALL_LETTER - GAP,
      layer: (route.boxes[0].layer + route.boxes[1].layer) / 2,
      x: (startOf(route) + route.boxes[1].x) / 2,
    }))
    .toSorted((a, b) => a.x - b.x);
  for (const layer of new Set(labels.map((label) => label.layer))) {
    const row = labels.filter((label) => label.layer === layer);
    place(row, (label) => label.x);
  }
  return labels;
}

/** @type {(svg: Element, route: Route) => SVGElement} */
function drawEdge(svg, route) {
  const { boxes } = route;
  let [x, y] = [startOf(route), boxes[0].layer * ROW + HEIGHT / 2];
  let d = `M${x},${y}`;
  for (const box of boxes.slice(1)) {
    const top = box.layer * ROW - HEIGHT / 2;
    d += `C${x},${(y + top) / 2} ${box.x},${(y + top) / 2} ${box.x},${top}v${box.node < 0 ? HEIGHT : 0}`;
    [x, y] = [box.x, top + HEIGHT];
  }
  return add(svg, "path", { d });
}

/** @type {(svg: Element, box: Box, isWithin: boolean) => SVGElement} */
function drawNode(svg, { node, text, width, layer, x }, isWithin) {
  const [label, look, children] = nodes[node];
  const isFolded = shownOf(node).length < children.length;
  const classes = [
    ["", "good", "bad"][look],
    isFolded && "folded",
    isWithin && "within",
    marked.includes(node) && "marked",
  ];
  const group = add(svg, "g", {
    transform: `translate(${x},${layer * ROW})`,
    class: classes.filter(Boolean).join(" "),
  });
  add(group, "title", {}, label);
  add(group, "rect", { x: -width / 2, y: -HEIGHT / 2, width, height: HEIGHT, rx: 7 });
  add(group, "text", {}, text);
  if (children.length > 0) {
    group.setAttribute("role", "button");
    group.setAttribute("tabindex", "0");
    group.addEventListener("click", () => toggle(node));
    group.addEventListener("keydown", (event) => event.key === "Enter" && toggle(node));
  }
  return group;
}

/** Draws all that is unfolded, and brings one node into view. @type {(focus: number) => void} */
function draw(focus) {
  const [layers, routes] = layOut();
  const labels = edgeLabels(routes);
  const [svg, boxes, within] = [byId("drawing"), [...layers.flat(), ...labels], reach(marked)];
  const left = boxes.reduce((least, box) => Math.min(least, box.x - box.width / 2), Infinity) - 2 * MARGIN;
  const width = boxes.reduce((most, box) => Math.max(most, box.x + box.width / 2), left) + 2 * MARGIN - left;
  const height = (layers.length - 1) * ROW + HEIGHT + 2 * MARGIN;
  const hadFocus = svg.contains(document.activeElement);
  svg.replaceChildren();
  svg.setAttribute("viewBox", `${left} ${-MARGIN - HEIGHT / 2} ${width} ${height}`);
  [svg.style.width, svg.style.height] = [`${width}px`, `${height}px`];
  const paths = routes.map((route) => drawEdge(svg, route));
  for (const { x, layer, text } of labels) add(svg, "text", { x, y: layer * ROW, class: "edge-label" }, text);
  for (const box of boxes.filter((it) => it.node >= 0)) {
    const group = drawNode(svg, box, within.has(box.node));
    /** @type {(isLit: boolean) => void} */
    const light = (isLit) => {
      for (const [at, route] of routes.entries()) paths[at].classList.toggle("lit", isLit && route.boxes.includes(box));
    };
    group.addEventListener("mouseenter", () => light(true));
    group.addEventListener("mouseleave", () => light(false));
    if (box.node === focus) group.scrollIntoView({ block: "nearest", inline: hadFocus ? "nearest" : "center" });
    if (box.node === focus && hadFocus) group.focus();
  }
}

/** Shows a step, or the whole graph if it has none. @type {(wanted: number) => void} */
function show(wanted) {
  const number = Math.max(0, Math.min(wanted, steps.length - 1));
  if (steps.length > 0) {
    [roots, marked] = [[steps[number][1]], steps[number][2]];
    [slider.value, byId("caption").textContent] = [String(number), steps[number][0]];
  } else {
    const children = new Set(nodes.flatMap((node) => node[2]));
    roots = [...nodes.keys()].filter((node) => !children.has(node));
    if (roots.length === 0) roots = [...nodes.keys()].slice(0, 1);
  }
  const parents = reach(roots);
  /** @type {(node: number) => number[]} */
  const pathUp = (node) => {
    const path = [node];
    for (let parent = parents.get(node) ?? -1; parent >= 0; parent = parents.get(parent) ?? -1) path.push(parent);
    return path;
  };
  const paths = marked.map(pathUp);
  const skipped = paths.length === 1 ? Math.max(0, paths[0].length - DEEPEST) : 0;
  if (skipped > 0) [paths[0], roots] = [paths[0].slice(0, DEEPEST), [paths[0][DEEPEST - 1]]];
  unfolded = new Map();
  unfold(roots, BUDGET);
  unfold(marked, BUDGET / 3);
  for (const path of paths) {
    for (let at = 1; at < path.length; at++) reveal(path[at], childrenOf(path[at]).indexOf(path[at - 1]));
  }
  const size = `${parents.size.toLocaleString("en")} node${parents.size === 1 ? "" : "s"}`;
  const cut = skipped > 0 ? `, shown from ${skipped} levels below the top` : "";
  byId("summary").textContent = `${size}${cut}. A shared node is drawn once. Click a node to fold or unfold it.`;
  if (roots.length > 0) draw(marked[0] ?? roots[0]);
}

document.title = byId("title").textContent = title;
[byId("steps").hidden, slider.max] = [steps.length === 0, String(steps.length - 1)];
slider.addEventListener("input", () => show(slider.valueAsNumber));
byId("back").addEventListener("click", () => show(slider.valueAsNumber - 1));
byId("next").addEventListener("click", () => show(slider.valueAsNumber + 1));
document.addEventListener("keydown", (event) => {
  const move = Number(event.key === "ArrowRight") - Number(event.key === "ArrowLeft");
  if (move !== 0 && steps.length > 0 && event.target !== slider) show(slider.valueAsNumber + move);
});
// `page.html#3` opens at the third step.
show((Number.parseInt(location.hash.slice(1), 10) || 1) - 1);
