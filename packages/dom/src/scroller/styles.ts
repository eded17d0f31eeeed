import type { ScrollerOptions } from './model/options.js';

/**
 * The styles of a virtual list's elements: the viewport holds the spacer, and that the headers and the body.
 *
 * Cost: O(1).
 * @example
 * Object.assign(body.style, stylesFor(options).body);
 */
export function stylesFor(
  options: Pick<ScrollerOptions<unknown>, 'measure' | 'rowHeight'>,
): Record<'viewport' | 'spacer' | 'headers' | 'body', Readonly<Record<string, string>>> {
  // A grid column that is not allowed to shrink grows to its widest text, which then never gets an ellipsis.
  const grid = {
    display: 'grid',
    gridTemplateColumns: 'minmax(0, 1fr)',
    gridAutoRows: options.measure ? 'max-content' : `${options.rowHeight}px`,
  };
  return {
    viewport: { overflowY: 'auto', overflowAnchor: 'none' },
    spacer: { position: 'relative', overflowY: 'clip', flex: 'none', width: '100%' },
    headers: { ...grid, position: 'sticky', zIndex: '1', height: '0', alignContent: 'start' },
    body: { ...grid, position: 'absolute', left: '0', right: '0' },
  };
}
