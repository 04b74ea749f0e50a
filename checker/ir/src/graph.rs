//! Strongly connected components, for call graphs and type graphs.

/// The component of each node. Components are numbered so that edges never lead to a higher number.
pub fn components(successors: &[Vec<usize>]) -> Vec<usize> {
    const UNSEEN: usize = usize::MAX;
    let count = successors.len();
    let (mut order, mut low, mut component) =
        (vec![UNSEEN; count], vec![0; count], vec![UNSEEN; count]);
    let (mut open, mut visited, mut found) = (Vec::new(), 0, 0);
    for start in 0..count {
        let mut path = if order[start] == UNSEEN {
            vec![(start, 0)]
        } else {
            Vec::new()
        };
        while let Some((node, edge)) = path.pop() {
            if edge == 0 {
                (order[node], low[node]) = (visited, visited);
                visited += 1;
                open.push(node);
            }
            if let Some(&next) = successors[node].get(edge) {
                path.push((node, edge + 1));
                if order[next] == UNSEEN {
                    path.push((next, 0));
                } else if component[next] == UNSEEN {
                    low[node] = low[node].min(order[next]);
                }
                continue;
            }
            if let Some(&(parent, _)) = path.last() {
                low[parent] = low[parent].min(low[node]);
            }
            if low[node] == order[node] {
                while let Some(member) = open.pop() {
                    component[member] = found;
                    if member == node {
                        break;
                    }
                }
                found += 1;
            }
        }
    }
    component
}

/// Whether each node lies on a cycle, given its [`components`].
pub fn on_cycle(successors: &[Vec<usize>], component: &[usize]) -> Vec<bool> {
    successors
        .iter()
        .enumerate()
        .map(|(node, next)| next.iter().any(|&next| component[next] == component[node]))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cycles_share_a_component_and_callees_come_first() {
        let successors = [vec![1], vec![2, 3], vec![1], vec![3], vec![]];
        let component = components(&successors);
        assert_eq!(component[1], component[2]);
        assert!(component[3] < component[1] && component[1] < component[0]);
        assert_eq!(
            on_cycle(&successors, &component),
            [false, true, true, true, false]
        );
    }
}
