import { figure } from './report.js';

export interface Panel {
  title: string;
  bars: { label: string; microseconds: number }[];
}

const [WIDTH, LABELS, ROW, DECADE, DECADES] = [760, 170, 19, 72, 7];

/** Bars on a logarithmic axis from 0.1 µs, as the contenders lie five orders of magnitude apart. */
export function chart(panels: readonly Panel[]): string {
  const x = (microseconds: number): number =>
    Math.round(LABELS + DECADE * Math.max(0, Math.log10(microseconds) + 1));
  const text = (left: number, top: number, content: string, more = ''): string =>
    `<text x="${left}" y="${top}" ${more}>${content}</text>`;
  let y = 44;
  const bars = panels.flatMap(({ title, bars }) => [
    text(12, (y += ROW + 8), title, 'font-weight="bold"'),
    ...bars.map(({ label, microseconds }) => {
      y += ROW;
      const fill = label.startsWith('deltaset') ? '#0b7a75' : '#b3bcc7';
      const bar = `<rect x="${LABELS}" y="${y - 11}" width="${x(microseconds) - LABELS}" height="14" fill="${fill}"/>`;
      return (
        text(LABELS - 8, y, label, 'text-anchor="end"') +
        bar +
        text(x(microseconds) + 6, y, `${figure(microseconds)} µs`)
      );
    }),
  ]);
  const axis = Array.from({ length: DECADES + 1 }, (_, i) => {
    const value = 10 ** (i - 1);
    const label = value < 1000 ? `${figure(value)} µs` : `${figure(value / 1000)} ms`;
    return `<path d="M${x(value)} 52V${y + 8}" stroke="#e6e9ed"/>${text(x(value), 46, label, 'text-anchor="middle" fill="#667"')}`;
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${y + 20}" font-family="sans-serif" font-size="12" fill="#1c2430">`,
    '<rect width="100%" height="100%" fill="#fff"/>',
    text(
      12,
      22,
      'Median cost of one edit (logarithmic; shorter is better)',
      'font-size="14" font-weight="bold"',
    ),
    ...axis,
    ...bars,
    '</svg>\n',
  ].join('\n');
}
