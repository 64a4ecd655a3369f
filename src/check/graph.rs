//! The cycles of a graph of calls.

/// The strongly connected components that have a cycle, each sorted (Kosaraju's algorithm). The graph lists the
/// successors of each node.
pub(super) fn cyclic_components(graph: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let mut reversed = vec![Vec::new(); graph.len()];
    for (from, targets) in graph.iter().enumerate() {
        for &to in targets {
            reversed[to].push(from);
        }
    }
    let mut seen = vec![false; graph.len()];
    let mut finished = Vec::new();
    for start in 0..graph.len() {
        postorder(&reversed, start, &mut seen, &mut finished);
    }

    seen.fill(false);
    let mut components = Vec::new();
    for &start in finished.iter().rev() {
        let mut members = Vec::new();
        postorder(graph, start, &mut seen, &mut members);
        members.sort_unstable();
        if members.first().is_some_and(|first| members.len() > 1 || graph[*first].contains(first)) {
            components.push(members);
        }
    }
    components
}

fn postorder(graph: &[Vec<usize>], start: usize, seen: &mut [bool], finished: &mut Vec<usize>) {
    if std::mem::replace(&mut seen[start], true) {
        return;
    }
    let mut stack = vec![(start, graph[start].iter())];
    while let Some((node, targets)) = stack.last_mut() {
        match targets.find(|&&next| !std::mem::replace(&mut seen[next], true)) {
            Some(&next) => stack.push((next, graph[next].iter())),
            None => {
                finished.push(*node);
                stack.pop();
            }
        }
    }
}
