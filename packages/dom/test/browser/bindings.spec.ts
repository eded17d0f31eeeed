import { describe, expect, it } from 'vitest';
import { inBlankPages } from './harness.js';

const tab = inBlankPages();
const read = (name) => tab.page.evaluate((name) => vm[name], name);

describe('bindings', () => {
  it('keep <img onerror> in an item as text, and refuse HTML properties', async () => {
    const text = '<img src=x onerror="window.ran = true">';
    const result = await tab.page.evaluate(async (text) => {
      const [item, ul, hint] = [m.reactiveObject({ text }), mount('ul'), mount('p')];
      dom.renderList(ul, new d.ReactiveList([item]), {
        create: (vm, scope, li = make('li')) => (scope.add(dom.bindText(li, vm, 'text')), li),
      });
      m.validationRule(
        item,
        'text',
        () => false,
        (value) => value,
      );
      dom.bindValidation(hint, item, 'text');
      const refused = ['innerHTML', 'outerHTML', 'srcdoc', 'onclick'].filter((property) => {
        try {
          return !dom.bindProperty(ul, property, item, 'text');
        } catch (error) {
          return error instanceof TypeError;
        }
      });
      await frame();
      return [ul.textContent, hint.textContent, document.images.length, 'ran' in window, refused.length];
    }, text);
    expect(result).toEqual([text, text, 0, false, 4]);
  });

  it('carry text, numbers, checkboxes, radios and selects both ways', async () => {
    const { page } = tab;
    await page.evaluate(() => {
      window.vm = m.reactiveObject({
        text: 'a',
        number: 2,
        checkbox: false,
        radio: 'x',
        size: 20,
        tags: ['b'],
      });
      for (const type of ['text', 'number', 'checkbox'])
        dom.bindValue(mount('input', { id: type, type }), vm, type);
      for (const value of 'xy')
        dom.bindValue(mount('input', { id: value, type: 'radio', name: 'r', value }), vm, 'radio');
      dom.bindValue(mount('select', { id: 'size' }), vm, 'size');
      size.append(new Option('10'), new Option('20'));
      dom.bindValue(
        mount('select', { id: 'tags', multiple: true, innerHTML: '<option>a<option>b' }),
        vm,
        'tags',
      );
    });
    const shown = () =>
      page.evaluate(() => [text.value, number.value, checkbox.checked, x.checked, size.value, tags.value]);
    expect(await shown()).toEqual(['a', '2', false, true, '20', 'b']);
    await page.fill('#number', '');
    expect(await read('number')).toBeNaN();
    await page.locator('#number').pressSequentially('1.05');
    await page.fill('#text', 'b');
    for (const box of ['#checkbox', '#y']) await page.check(box);
    await page.selectOption('#size', '10');
    await page.selectOption('#tags', ['a', 'b']);
    expect(await page.evaluate(() => ({ ...vm }))).toEqual({
      text: 'b',
      number: 1.05,
      checkbox: true,
      radio: 'y',
      size: 10,
      tags: ['a', 'b'],
    });
    await page.evaluate(
      () =>
        void Object.assign(vm, { text: null, number: NaN, checkbox: false, radio: 'x', size: 20, tags: [] }),
    );
    expect(await shown()).toEqual(['', '', false, true, '20', '']);
  });

  it('neither read nor overwrite text that an input method is composing', async () => {
    const { page } = tab;
    await page.evaluate(
      () =>
        dom.bindValue(mount('input', { id: 'text' }), (window.vm = m.reactiveObject({ text: '' })), 'text')
          .closed,
    );
    await page.focus('#text');
    const session = await page.context().newCDPSession(page);
    await session.send('Input.imeSetComposition', { text: 'にほ', selectionStart: 2, selectionEnd: 2 });
    expect(await read('text')).toBe('');
    await page.evaluate(() => (vm.text = 'interruption'));
    expect(await page.inputValue('#text')).toBe('にほ');
    await session.send('Input.insertText', { text: '日本' });
    expect([await read('text'), await page.inputValue('#text')]).toEqual(['日本', '日本']);
  });

  it('disable a button while its command cannot run', async () => {
    const result = await tab.page.evaluate(() => {
      const [vm, done, button, calls] = [
        m.reactiveObject({ ready: false }),
        new rx.Subject(),
        mount('button'),
        [],
      ];
      dom.bindCommand(
        button,
        m.ReactiveCommand.create((n) => (calls.push(n), done), { canExecute: m.whenAnyValue(vm, 'ready') }),
        () => 7,
      );
      const steps = [
        () => button.click(),
        () => (vm.ready = true),
        () => button.click(),
        () => button.click(),
        () => done.complete(),
      ];
      return [steps.map((step) => (step(), button.disabled)), calls];
    });
    expect(result).toEqual([[true, false, true, true, false], [7]]);
  });

  it('keep a view model active while its routed view is mounted', async () => {
    const log = await tab.page.evaluate(() => {
      const [router, host, log] = [new m.RoutingState(), mount('main'), []];
      class Page {
        constructor(name) {
          this.urlPathSegment = name;
          m.whenActivated(
            this,
            () => (log.push(`on ${name}, showing ${host.textContent}`), () => log.push(`off ${name}`)),
          );
          if (name === 'redirect') m.whenActivated(this, () => router.navigateAndReset(new Page('c')));
        }
      }
      const mounted = dom.mountRouter(
        host,
        router,
        new m.ViewRegistry().register(Page, (page) => make('p', { textContent: page.urlPathSegment })),
      );
      for (const name of 'ab') router.navigate(new Page(name));
      router.navigateBack();
      router.navigate(new Page('redirect'));
      mounted.unsubscribe();
      return [...log, host.childNodes.length];
    });
    expect(log).toEqual([
      ...['a', 'b', 'a', 'redirect', 'c'].flatMap((name) => [`on ${name}, showing ${name}`, `off ${name}`]),
      0,
    ]);
  });
});
