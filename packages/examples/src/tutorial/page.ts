import { fromEvent, map, startWith } from 'rxjs';

document.body.innerHTML = '<input placeholder="Search"><main style="height: 400px; overflow: auto"></main>';
const input = document.querySelector('input')!;

export const table = document.querySelector('main')!;
export const create = (): HTMLElement => document.createElement('div');
export const text$ = fromEvent(input, 'input').pipe(
  map(() => input.value),
  startWith(''),
);
