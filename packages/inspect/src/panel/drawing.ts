import type { Inspector } from '../inspector.js';
import { counted } from '../text.js';
import type { Box } from './layout.js';
import { GAP_X, GAP_Y, HEIGHT, WIDTH } from './style.js';

const SVG = 'http://www.w3.org/2000/svg';

/** A wide graph shrinks to fit, but no further than can be read. Then it scrolls. */
const LEAST_ZOOM = 0.7;

const leftOf = ({ column }: Box): number => column * (WIDTH + GAP_X);
const topOf = ({ row }: Box): number => row * (HEIGHT + GAP_Y);

/** Across one gap between columns. */
const curve = (x: number, from: number, to: number): string =>
  `C${x + GAP_X / 2} ${from} ${x + GAP_X / 2} ${to} ${x + GAP_X} ${to}`;

export const total = ({ nodes }: Box, of: 'rows' | 'runs' | 'ms'): number =>
  nodes.reduce((sum, node) => sum + node[of], 0);
export const titleOf = ({ nodes }: Box): string =>
  nodes[0].name + (nodes.length > 1 ? ` × ${nodes.length.toLocaleString('en-US')}` : '');

/** Of a folded box, that of the node which stands for it. */
export const labelOf = (box: Box): string | undefined => {
  const busiest = busiestOf(box);
  return box.nodes.find(({ id }) => id === busiest)!.label;
};

/** The node that stands for a box: the one that has run most. */
export const busiestOf = ({ nodes }: Box): number => nodes.reduce((a, b) => (b.runs > a.runs ? b : a)).id;

export function setText(node: Node, text: string): void {
  if (node.textContent !== text) node.textContent = text;
}

/** Boxes as buttons, over their edges. A button stays for as long as its box does, and so keeps the focus. */
export class Drawing {
  private readonly sheet: HTMLElement;
  private readonly svg: SVGElement;
  private readonly path: SVGElement;
  private buttons = new Map<string, { button: HTMLButtonElement; runs: number }>();

  constructor(
    private readonly area: HTMLElement,
    private readonly inspector: Inspector,
    private readonly onPick: (key: string) => void,
  ) {
    this.sheet = area.appendChild(area.ownerDocument.createElement('div'));
    this.sheet.style.position = 'relative';
    this.svg = this.sheet.appendChild(area.ownerDocument.createElementNS(SVG, 'svg'));
    this.path = this.svg.appendChild(area.ownerDocument.createElementNS(SVG, 'path'));
    this.svg.ariaHidden = 'true';
  }

  show(boxes: Box[], picked: string | undefined): void {
    const [before, room] = [this.buttons, this.area.clientWidth];
    this.buttons = new Map();
    for (const box of boxes) {
      const { button, runs: earlier } = before.get(box.key) ?? { button: this.add(box.key), runs: 0 };
      const runs = total(box, 'runs');
      before.delete(box.key);
      this.buttons.set(box.key, { button, runs });
      Object.assign(button.style, { left: `${leftOf(box)}px`, top: `${topOf(box)}px` });
      button.ariaPressed = String(box.key === picked);
      button.toggleAttribute('data-busy', runs !== earlier);
      button.toggleAttribute('data-folded', box.nodes.length > 1);
      [
        titleOf(box),
        box.nodes.length === 1 ? (labelOf(box) ?? '') : '',
        `${counted(total(box, 'rows'), 'row')} · ${total(box, 'ms').toFixed(1)} ms`,
        this.inspector.changesOf(busiestOf(box))[0] ?? counted(runs, 'run'),
      ].forEach((text, i) => setText(button.children[i], text));
    }
    for (const { button } of before.values()) button.remove();

    const curves = boxes.flatMap((box) =>
      Array.from(box.inputs, (input) => {
        const [x, y, y0] = [leftOf(box), topOf(box) + HEIGHT / 2, topOf(input) + HEIGHT / 2];
        const x0 = leftOf(input) + WIDTH;
        if (box.column === input.column + 1) return `M${x0} ${y0}${curve(x0, y0, y)}`;
        // Behind other boxes it would seem to be theirs, so it runs between the rows.
        const lane = y0 + (HEIGHT + GAP_Y) / 2;
        return `M${x0} ${y0}${curve(x0, y0, lane)}H${x - GAP_X}${curve(x - GAP_X, lane, y)}`;
      }),
    );
    this.path.setAttribute('d', curves.join(''));
    const width = Math.max(0, ...boxes.map(leftOf)) + WIDTH + 4;
    this.sheet.style.setProperty('zoom', `${Math.max(LEAST_ZOOM, Math.min(1, (room || width) / width))}`);
    this.svg.setAttribute('width', `${width}`);
    this.svg.setAttribute('height', `${Math.max(0, ...boxes.map(topOf)) + HEIGHT + GAP_Y}`);
  }

  private add(key: string): HTMLButtonElement {
    const document = this.area.ownerDocument;
    const button = Object.assign(document.createElement('button'), {
      type: 'button',
      onclick: () => this.onPick(key),
    });
    button.append(...['b', 'i', 'span', 'span'].map((tag) => document.createElement(tag)));
    return this.sheet.appendChild(button);
  }
}
