import { Reactive2DList, SourceCache } from 'deltaset';
import {
  bindCommand,
  bindProperty,
  bindText,
  bindValidation,
  bindValue,
  renderList,
  renderVirtualList,
} from 'deltaset/dom';
import { ReactiveCommand, reactiveObject } from 'deltaset/mvvm';
import { useItem, useItems, useProperty, useWindow } from 'deltaset/react';
import { expectTypeOf } from 'vitest';

declare const input: HTMLInputElement;
const form = reactiveObject({ name: '', busy: false, created: new Date() });
const cache = new SourceCache((row: { id: number }) => row.id);

renderList(input, new Reactive2DList([[1]]), {
  create(row, scope) {
    scope.add(renderList(input, row, { create: (cell) => document.createTextNode(cell.toFixed()) }));
    return document.createElement('tr');
  },
  update: (tr) => expectTypeOf(tr).toEqualTypeOf<HTMLTableRowElement>(),
});
renderVirtualList(input, cache.connect(), {
  rowHeight: 1,
  comparer: (a, b) => a.id - b.id,
  create: () => input,
});
bindText(input, form, 'created', (date) => date.toISOString());
bindProperty(input, 'disabled', form, 'busy');
bindValue(input, form, 'name');
bindValidation(input, form, 'name');
bindCommand(
  input,
  ReactiveCommand.create(() => 1),
);
expectTypeOf(useItems(cache)).toEqualTypeOf<readonly { id: number }[]>();
expectTypeOf(useItem(cache, 1)).toEqualTypeOf<{ id: number } | undefined>();
expectTypeOf(useWindow(cache.connect(), { offset: 0, size: 1 }).items).toEqualTypeOf<
  readonly { id: number }[]
>();
expectTypeOf(useProperty(form, 'busy')).toEqualTypeOf<boolean>();

const takesNumber = ReactiveCommand.create((n: number) => n);
// @ts-expect-error No such property.
bindText(input, form, 'nmae');
// @ts-expect-error No such property.
bindValue(input, form, 'nmae');
// @ts-expect-error A field cannot hold a Date.
bindValue(input, form, 'created');
// @ts-expect-error A string needs converting to a boolean.
bindProperty(input, 'disabled', form, 'name');
// @ts-expect-error The command needs its parameter.
bindCommand(input, takesNumber);
