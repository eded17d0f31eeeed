import { checkView } from '../measure.js';
import { type DashboardFigures, RANGE_FIELDS, type TableRows } from './workload.js';

/** The loops and the peers round at each addition, so sums are compared to the cent. */
const cents = (dollars: number): number => Math.round(100 * dollars);
const byKey = (a: unknown[], b: unknown[]): number => (a[0]! < b[0]! ? -1 : 1);

export function checkDashboard(label: string, actual: DashboardFigures, expected: DashboardFigures): void {
  const normalised = ({ histograms, airports, footer: [count, sum, longest] }: DashboardFigures): unknown => [
    RANGE_FIELDS.map((field) => histograms[field].map(([start, each]) => [start + 0, each]).sort(byKey)),
    airports
      .map(([origin, each, total, mean]) => [origin, each, cents(total), cents(mean * each)])
      .sort(byKey),
    [count, cents(sum), longest],
  ];
  checkView(label, normalised(actual), normalised(expected));
}

export function checkTable(label: string, actual: TableRows, expected: TableRows): void {
  const normalised = (rows: TableRows): unknown =>
    rows.map((row) => (typeof row === 'string' ? row : [row[0], row[1], cents(row[2])]));
  checkView(label, normalised(actual), normalised(expected));
}
