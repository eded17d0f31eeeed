import { SourceCache, transaction } from 'deltaset';
import { type Observable, of } from 'rxjs';
import { ISSUES, LABELS, USERS } from '../sample.js';
import type { Ask, Backend, Changes, Views } from './model.js';
import { viewsOf } from './views.js';

const issues = new SourceCache((issue) => issue.id, ISSUES);
const [users, labels] = [USERS, LABELS].map((rows) => new SourceCache((row) => row.id, rows));
const apply = ({ key, fields }: Changes[number]): void =>
  issues.update(key, (row) => ({ ...row, ...fields }));

export const views = viewsOf(issues, users, labels);
export const save = (changes: Changes): void => transaction(() => changes.forEach(apply));
const view = (name: keyof Views, ask$: Observable<Ask>): Observable<unknown> => views[name](ask$);
const call = async (_: 'save', changes: Changes): Promise<void> => save(changes);
export const inPage = { view, call, status: of('live') } as Backend;
