/// <reference lib="esnext.disposable" preserve="true" />
// The panel draws an inspector's graph in the page. Names and items are written as text, never as markup.
import type { Handle } from 'deltaset';
import { Subscription } from 'rxjs';
import type { Inspector } from '../inspector.js';
import { counted, textOf } from '../text.js';
import { Drawing, busiestOf, labelOf, setText, titleOf, total } from './drawing.js';
import { type Box, layOut } from './layout.js';
import { STYLE } from './style.js';

const MOST_BOXES = 400;
const MOST_STALE = 50;
const LEAST_PAUSE_MS = 250;
/** The pause is at least this many times as long as a redraw, so a large graph slows the panel and not the page. */
const PAUSE_FACTOR = 20;

/**
 * Appends a panel that draws the graph, live, until it is unsubscribed or disposed. Five or more operators that do the
 * same in the same place, as in groups, are one box. For the picked box and a key that is typed, it says why
 * that row does not show. Items show as text only.
 *
 * Cost: O(nodes) a redraw, which takes at most a twentieth of the time.
 * @param options `theme` is by default that of the system.
 * @example
 * mountInspector(document.body, inspect());
 */
export function mountInspector(
  element: HTMLElement,
  inspector: Inspector,
  { theme }: { theme?: 'light' | 'dark' } = {},
): Subscription & Handle {
  if (!element?.ownerDocument || typeof inspector?.graph !== 'function')
    throw new TypeError('mountInspector(element, inspector): expected an element, and what inspect() gives');
  if (theme !== undefined && theme !== 'light' && theme !== 'dark')
    throw new TypeError(`mountInspector: theme must be 'light' or 'dark', got ${textOf(theme)}`);
  const add = (parent: HTMLElement, tag: string, part = '', text = ''): HTMLElement => {
    const child = Object.assign(element.ownerDocument.createElement(tag), { textContent: text });
    if (part) child.dataset.part = part;
    return parent.appendChild(child);
  };
  const panel = Object.assign(add(element, 'section'), {
    className: 'deltaset-inspector',
    ariaLabel: 'Inspector',
  });
  panel.style.colorScheme = theme ?? 'light dark';
  add(panel, 'style', '', STYLE);
  const bar = add(panel, 'div', 'bar');
  const [summary, finder] = [add(bar, 'span'), add(bar, 'button', '', 'Find stale items')];
  const area = add(panel, 'div', 'graph');
  const why = add(panel, 'div', 'why');
  const keyField = add(add(why, 'label', '', 'Why is this row not shown?'), 'input') as HTMLInputElement;
  const answer = add(why, 'output');
  const details = add(panel, 'pre', 'details', 'Pick a box to see its rows.');
  keyField.placeholder = 'Its key';
  finder.setAttribute('type', 'button');
  details.tabIndex = 0;

  let picked: string | undefined;
  let timer: ReturnType<typeof setTimeout>;
  const drawing = new Drawing(area, inspector, (key) => ((picked = key), redraw()));
  const redraw = (): void => {
    const start = performance.now();
    const graph = inspector.graph();
    const boxes = layOut(graph);
    const box = boxes.find(({ key }) => key === picked);
    drawing.show(boxes.slice(0, MOST_BOXES), picked);
    const hidden = boxes.length > MOST_BOXES ? `; the first ${MOST_BOXES} boxes of ${boxes.length} show` : '';
    setText(
      summary,
      boxes.length > 0
        ? counted(graph.nodes.length, 'node') + hidden
        : 'Nothing has been subscribed since inspect().',
    );
    if (picked) setText(details, box ? detailsOf(box, inspector) : 'It has ended.');
    setText(answer, answerFor(keyField.value, box, inspector));
    clearTimeout(timer);
    timer = setTimeout(redraw, Math.max(LEAST_PAUSE_MS, PAUSE_FACTOR * (performance.now() - start)));
  };
  keyField.oninput = redraw;
  finder.onclick = () => {
    const stale = inspector.findStale();
    const lines = stale.slice(0, MOST_STALE).map(({ item, operator }) => `${operator}: ${textOf(item)}`);
    picked = undefined;
    setText(details, [`Mutated and never refreshed: ${stale.length}`, ...lines].join('\n'));
  };
  redraw();

  const subscription = new Subscription(() => (clearTimeout(timer), panel.remove()));
  const dispose = (): void => subscription.unsubscribe();
  return Object.assign(subscription, { dispose, [Symbol.dispose]: dispose });
}

function answerFor(keyText: string, box: Box | undefined, inspector: Inspector): string {
  if (keyText === '') return '';
  return box
    ? inspector.explainAt(busiestOf(box), keyText).text
    : 'Pick the box of the view that should show it.';
}

function detailsOf(box: Box, inspector: Inspector): string {
  const [id, label] = [busiestOf(box), labelOf(box)];
  const section = (title: string, lines: string[]): string[] =>
    lines.length > 0 ? ['', `${title}${box.nodes.length > 1 ? ' of the busiest' : ''}:`, ...lines] : [];
  return [
    `${titleOf(box)}: ${counted(total(box, 'runs'), 'run')}`,
    ...(label ? [box.nodes.length > 1 ? `The busiest: ${label}` : label] : []),
    ...section('Latest changes', inspector.changesOf(id)),
    ...section('First rows', inspector.itemsOf(id)),
  ].join('\n');
}
