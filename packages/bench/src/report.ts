import { readFileSync, writeFileSync } from 'node:fs';

/** Three digits, which is more than the noise allows, but keeps the columns comparable. */
export const figure = (value: number): string =>
  Number(value.toPrecision(3)).toLocaleString('en-US', { maximumFractionDigits: 3 });
export const times = (ratio: number): string => `${figure(Number(ratio.toPrecision(ratio < 100 ? 2 : 3)))}x`;

export function table(head: readonly string[], rows: readonly (readonly string[])[]): string {
  const rule = head.map((_, i) => (i === 0 ? '---' : '--:'));
  return [head, rule, ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

/** Our time and another's, and the greatest ratio that we allow ourselves. */
export type Floor = [title: string, ours: number, theirs: number, unit: string, most: number];

export function floorTable(other: string, floors: readonly Floor[]): string {
  return table(
    ['', 'deltaset', other, 'Ratio', 'At most'],
    floors.map(([title, ours, theirs, unit, most]) => [
      title,
      `${figure(ours)} ${unit}`,
      `${figure(theirs)} ${unit}`,
      times(ours / theirs),
      `${times(most)}${ours / theirs > most ? ', not met' : ''}`,
    ]),
  );
}

export function limitTable(rows: readonly [title: string, value: number, most?: number][]): string {
  return table(
    ['', 'Measured', 'At most'],
    rows.map(([title, value, most]) => [
      title,
      figure(value),
      most === undefined ? '' : `${figure(most)}${value > most ? ', not met' : ''}`,
    ]),
  );
}

/** The limits that we set ourselves are for us to read, so the manual gets each table without that last column. */
export function withoutLimits(text: string): string {
  return text.replace(/^\|.*\| At most \|(\n\|.*)*/gm, (whole) => whole.replace(/[^|\n]*\|$/gm, ''));
}

/** Replaces what stands between `<!-- name -->` and `<!-- /name -->`. */
export function writeSection(path: string, name: string, text: string): void {
  const page = readFileSync(path, 'utf8');
  const [start, end] = [`<!-- ${name} -->`, `<!-- /${name} -->`];
  if (!page.includes(start) || !page.includes(end)) throw new Error(`${path} has no section ${name}`);
  writeFileSync(
    path,
    `${page.slice(0, page.indexOf(start))}${start}\n\n${text}\n\n${page.slice(page.indexOf(end))}`,
  );
}
