import type { Graph, GraphNode } from '../inspector.js';

/** One node, or many that do the same in the same place. */
export interface Box {
  /** The same from one graph to the next. */
  readonly key: string;
  readonly nodes: GraphNode[];
  readonly inputs: Set<Box>;
  column: number;
  row: number;
}

/** This many alike are folded into one box. */
const MANY = 5;

/** The boxes of a graph, each after its inputs and to the right of them. */
export function layOut({ nodes, edges }: Graph): Box[] {
  const links = new Map(
    nodes.map((node) => [node.id, { node, from: [] as number[], to: [] as number[], waitsFor: 0 }]),
  );
  for (const { from, to } of edges) {
    links.get(from)!.to.push(to);
    links.get(to)!.waitsFor = links.get(to)!.from.push(from);
  }
  const boxOf = new Map<number, Box>();
  const boxes: Box[] = [];
  const nextRows: number[] = [];
  const inputsOf = (id: number): Set<Box> => new Set(links.get(id)!.from.map((from) => boxOf.get(from)!));
  const place = (nodes: GraphNode[], key: string, column: number): void => {
    const inputs = inputsOf(nodes[0].id);
    const row = Math.max(
      nextRows[column] ?? 0,
      inputs.size > 0 ? Math.min(...Array.from(inputs, ({ row }) => row)) : 0,
    );
    const box = { key, nodes, inputs, column, row };
    nextRows[column] = row + 1;
    boxes.push(box);
    for (const { id } of nodes) boxOf.set(id, box);
  };

  let ready = [...links.values()].filter(({ waitsFor }) => waitsFor === 0);
  for (let column = 0; ready.length > 0; column++) {
    const alike = new Map<string, GraphNode[]>();
    for (const { node, from, to } of ready) {
      // Sources are alike if what reads them is, such as the lists of children under `transformMany`.
      const place =
        from.length > 0
          ? Array.from(inputsOf(node.id), (box) => box.nodes[0].id).sort()
          : [...new Set(to.map((id) => links.get(id)!.node.name))];
      const kind = `${node.name} ${place}`;
      if (!alike.get(kind)?.push(node)) alike.set(kind, [node]);
    }
    const firstRow = ([, [{ id }]]: [string, GraphNode[]]): number =>
      boxOf.get(links.get(id)!.from[0])?.row ?? 0;
    for (const [kind, members] of [...alike].sort((a, b) => firstRow(a) - firstRow(b))) {
      if (members.length >= MANY) place(members, `${column} ${kind}`, column);
      else for (const node of members) place([node], `${node.id}`, column);
    }
    ready = ready.flatMap(({ to }) => to.map((id) => links.get(id)!).filter((link) => --link.waitsFor === 0));
  }
  return boxes;
}
