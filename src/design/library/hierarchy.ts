/**
 * Visits `root` and all below it, children first, without recursion, since a hierarchy may be thousands deep.
 * `childrenOf` leaves out the nodes that have been visited. `onCycle` gets the path from a node back to itself.
 */
export function visitBottomUp<Node>(
  root: Node,
  childrenOf: (node: Node) => Iterator<Node>,
  visit: (node: Node) => void,
  onCycle: (path: Node[]) => void,
): void {
  const stack = [{ node: root, children: childrenOf(root) }];
  const open = new Set([root]);
  for (let top = stack.at(-1); top; top = stack.at(-1)) {
    const next = top.children.next();
    if (next.done) {
      stack.pop();
      open.delete(top.node);
      visit(top.node);
    } else if (open.has(next.value)) {
      const path = stack.map(({ node }) => node);
      onCycle([...path.slice(path.indexOf(next.value)), next.value]);
    } else {
      open.add(next.value);
      stack.push({ node: next.value, children: childrenOf(next.value) });
    }
  }
}
