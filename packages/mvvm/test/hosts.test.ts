import * as mvvm from 'deltaset/mvvm';
import ts from 'typescript';
import { describe, expect, it } from 'vitest';
import { computed, readonly, ref, shallowReactive, reactive as vueReactive } from 'vue';

const { ReactiveObject, activate, reactive, reactiveCommand, reactiveObject, whenActivated, whenAnyValue } =
  mvvm;

class Booking extends ReactiveObject {
  @reactive accessor seats = 1;
  #saved = 0;
  @reactiveCommand save() {
    return (this.#saved = this.seats);
  }
  get saved() {
    return this.#saved;
  }
}

describe.each([
  ['ref', (vm) => ref(vm).value],
  ['reactive', vueReactive],
  ['shallowReactive', shallowReactive],
])("a view model in Vue's %s", (_, wrap) => {
  it.each([
    ['a class', () => new Booking()],
    ['reactiveObject', () => reactiveObject({ seats: 1 })],
  ])('is followed by us and by Vue, wherever it is set: %s', (_, create) => {
    const vm = create();
    const [proxy, seen] = [wrap(vm), []];
    whenAnyValue(proxy, 'seats').subscribe((seats) => seen.push(seats));
    const doubled = computed(() => 2 * readonly(proxy).seats);
    const doubles = [doubled.value];
    for (const target of [proxy, vm]) doubles.push(++target.seats && doubled.value);
    proxy.delayChangeNotifications().dispose();
    expect([seen, doubles, Object.keys(proxy)]).toEqual([[1, 2, 3], [2, 4, 6], Object.keys(create())]);
  });

  it('has the same commands and activation', async () => {
    const [vm, runs] = [new Booking(), []];
    whenActivated(vm, () => void runs.push('active'));
    activate(wrap(vm));
    expect([await wrap(vm).saveCommand.executeAsync(), vm.saved, runs]).toEqual([1, 1, ['active']]);
  });
});

describe.each([true, false])(
  'under experimentalDecorators, with useDefineForClassFields %s',
  (useDefineForClassFields) => {
    const compile = (members) => {
      const compilerOptions = { experimentalDecorators: true, target: 'es2022', useDefineForClassFields };
      const { outputText } = ts.transpileModule(`class Vm extends ReactiveObject { ${members} }`, {
        compilerOptions,
      });
      return new Function(...Object.keys(mvvm), `${outputText}; return Vm;`)(...Object.values(mvvm));
    };

    it('the decorators work', async () => {
      const Vm = compile(`
      @reactive accessor text = '';
      @observableAsProperty accessor length = 0;
      @reactiveCommand({ canExecute: (vm) => whenAnyValue(vm, 'text', (text) => text !== '') }) send() { return this.text; }
      @reactiveCommand clear() { this.text = ''; }`);
      const [vm, other] = [new Vm(), new Vm()];
      expect(() => (vm.length = 1)).toThrow('read-only');
      mvvm.toProperty(
        vm,
        'length',
        whenAnyValue(vm, 'text', (text) => text.length),
      );
      vm.text = 'hi';
      expect([vm.length, await vm.sendCommand.executeAsync(), other.sendCommand.canExecuteNow]).toEqual([
        2,
        'hi',
        false,
      ]);
      await vm.clearCommand.executeAsync();
      expect(vm.length).toBe(0);
    });

    it('a plain field is refused, with both cures', () => {
      expect(() => compile(`@reactive text = '';`)).toThrow(/@reactive accessor text.*makeReactive/);
      expect(() => compile(`@reactiveCommand send = () => {};`)).toThrow('goes on a method');
    });
  },
);
