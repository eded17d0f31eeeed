// One screen in each framework: rows, a view model's title, and a button for its command.
import '@angular/compiler';
import * as ng from '@angular/core';
import { createApplication } from '@angular/platform-browser';
import { toCollection } from 'deltaset';
import { commandSignals, itemsSignal, viewModelSignal } from 'deltaset/angular';
import { whenAnyValue } from 'deltaset/mvvm';
import { useCommand, useItems, useProperty } from 'deltaset/react';
import { build } from 'esbuild';
import { memo } from 'react';
import { flushSync } from 'react-dom';
import { createRoot } from 'react-dom/client';
import { compile } from 'svelte/compiler';
import * as vue from 'vue';
import { useStream } from '../../src/recipes/vue.js';

// In development Angular checks each binding twice, which would count as a render.
ng.enableProdMode();

/** Each takes `{ rows, vm, render }`, where `render` gives a row's text, and returns what unmounts it. */
export const SCREENS = {
  React(host, { rows, vm, render }) {
    const Row = memo(({ row }) => <li>{render(row)}</li>);
    function Screen() {
      const { execute, canExecute } = useCommand(vm.save);
      return (
        <>
          <h1>{useProperty(vm, 'title')}</h1>
          <button disabled={!canExecute} onClick={() => execute()} />
          {useItems(rows).map((row) => (
            <Row key={row.id} row={row} />
          ))}
        </>
      );
    }
    const root = createRoot(host);
    flushSync(() => root.render(<Screen />));
    return () => root.unmount();
  },

  async Angular(host, { rows, vm, render }) {
    const changeDetection = ng.ChangeDetectionStrategy.OnPush;
    const Row = ng.Component({
      selector: 'li',
      inputs: ['row'],
      template: '{{ render(row) }}',
      changeDetection,
    })(
      class {
        render = render;
      },
    );
    const template = `<h1>{{ vm().title }}</h1>
      <button [disabled]="!save.canExecute()" (click)="save.execute()"></button>
      @for (row of rows(); track row.id) { <li [row]="row"></li> }`;
    const Screen = ng.Component({ template, imports: [Row], changeDetection })(
      class {
        vm = viewModelSignal(vm);
        save = commandSignals(vm.save);
        rows = itemsSignal(rows);
      },
    );
    const app = await createApplication({ providers: [ng.provideZonelessChangeDetection()] });
    app.bootstrap(Screen, host);
    return () => app.destroy();
  },

  Vue(host, { rows, vm, render }) {
    const Row = { props: ['row'], setup: (props) => () => vue.h('li', render(props.row)) };
    const app = vue.createApp({
      setup() {
        const [items, model] = [useStream(rows.pipe(toCollection())), vue.ref(vm)];
        return () => [
          vue.h('h1', model.value.title),
          vue.h('button', {
            disabled: !model.value.save.canExecuteNow,
            onClick: () => model.value.save.executeAsync(),
          }),
          items.value.map((row) => vue.h(Row, { key: row.id, row })),
        ];
      },
    });
    app.mount(host);
    return () => app.unmount();
  },

  async Svelte(target, { rows, vm, render }) {
    const source = `<script>
        let { rows, title, save, canExecute, render } = $props();
        const items = $derived($rows);
      </script>
      <h1>{$title}</h1><button disabled={!$canExecute} onclick={() => save.executeAsync()}></button>
      {#each items as row (row.id)}<li>{render(row)}</li>{/each}`;
    const contents = `${compile(source, { name: 'Screen' }).js.code}\nexport { mount, unmount } from 'svelte';`;
    const stdin = { contents, resolveDir: import.meta.dirname };
    const { outputFiles } = await build({ stdin, bundle: true, write: false, globalName: 'bundle' });
    const svelte = new Function(`${outputFiles[0].text}; return bundle;`)();
    const { save } = vm;
    const props = {
      rows: rows.pipe(toCollection()),
      title: whenAnyValue(vm, 'title'),
      save,
      canExecute: save.canExecute,
      render,
    };
    const app = svelte.mount(svelte.default, { target, props });
    return () => svelte.unmount(app);
  },
};
