import { describe, expect, it } from 'vitest';
import { inBlankPages } from './harness.js';

const tab = inBlankPages();
const held = () => tab.page.evaluate(() => vm.value);
const radios = (a, b) =>
  `<input type=radio name=r id=a value=${a} checked><input type=radio name=r id=b value=${b}>`;

/** Binds each field of a form to `vm.value`. @param accepts The source of a setter's test, which may throw. */
const open = (html, value, accepts = 'true') =>
  tab.page.evaluate(
    ([html, value, accepts]) => {
      const form = mount('form', { innerHTML: `${html}<button type=reset id=undo>Reset</button>` });
      const test = new Function('next', `return ${accepts}`);
      window.vm = Object.defineProperty(new m.ReactiveObject(), 'value', {
        get: () => value,
        set: (next) => test(next) && vm.raiseAndSetIfChanged('value', next, () => (value = next)),
      });
      rx.config.onUnhandledError = () => {};
      for (const field of form.querySelectorAll('input, select')) dom.bindValue(field, vm, 'value');
    },
    [html, value, accepts],
  );

describe('bindValue', () => {
  it.each([
    ['a boolean in radios', radios(true, false), true, (page) => page.check('#b'), false],
    [
      'a boolean in a select',
      '<select><option>true<option>false</select>',
      true,
      (page) => page.selectOption('select', 'false'),
      false,
    ],
    ...[1, 1n, true].map((value) => [
      `a ${typeof value} or null in a select`,
      `<select><option value="">none<option>${value}</select>`,
      value,
      (page) => page.selectOption('select', { label: 'none' }),
      null,
    ]),
    ['a number or null in radios', radios(1, '""'), 1, (page) => page.check('#b'), null],
    [
      'a string in a select',
      '<select><option value="">none<option>a</select>',
      'a',
      (page) => page.selectOption('select', { label: 'none' }),
      '',
    ],
    ['a number in a checkbox', '<input type=checkbox>', 0, (page) => page.check('input'), 1],
    ['a string in a number field', '<input type=number>', '1', (page) => page.fill('input', '2'), '2'],
    ['a BigInt', '<input>', 1n, (page) => page.fill('input', '22'), 22n],
    [
      'a Date',
      '<input type=date>',
      new Date(0),
      (page) => page.fill('input', '2020-02-03'),
      new Date('2020-02-03'),
    ],
    [
      'numbers in a select',
      '<select multiple><option>1<option>2</select>',
      [1],
      (page) => page.selectOption('select', ['2']),
      [2],
    ],
    [
      'numbers in checkboxes',
      '<input type=checkbox value=1><input type=checkbox value=2 id=b>',
      [1],
      (page) => page.check('#b'),
      [1, 2],
    ],
  ])('keeps the type of %s', async (_, html, value, act, expected) => {
    await open(html, value);
    await act(tab.page);
    expect(await held()).toStrictEqual(expected);
  });

  it.each(['false', 'JSON.parse("")'])('shows what is held when the setter answers %s', async (accepts) => {
    await open(`${radios('x', 'y')}<input id=text>`, 'x', accepts);
    await tab.page.click('#b');
    await tab.page.press('#text', 'z');
    expect([await tab.page.isChecked('#a'), await tab.page.inputValue('#text')]).toEqual([true, 'x']);
  });

  it.each([
    ['the button', (page) => page.click('#undo')],
    ['a script', (page) => page.evaluate(() => document.forms[0].reset())],
  ])("agrees with its fields after a form's reset by %s", async (_, reset) => {
    await open('<input type=radio name=r id=b value=y><input type=radio name=r id=a value=x checked>', 'y');
    await reset(tab.page);
    await expect.poll(async () => [await held(), await tab.page.isChecked('#a')]).toEqual(['x', true]);
  });

  it('leaves all as it is when the reset is prevented', async () => {
    await open('<input value=default>', 'typed');
    await tab.page.evaluate(() => (document.forms[0].onreset = (event) => event.preventDefault()));
    await tab.page.click('#undo');
    await tab.page.evaluate(() => frame());
    expect([await held(), await tab.page.inputValue('input')]).toEqual(['typed', 'typed']);
  });
});

it('bindProperty binds a property called online, and refuses handlers on a custom element too', async () => {
  const result = await tab.page.evaluate(() => {
    customElements.define(
      'x-dot',
      class extends HTMLElement {
        online = false;
      },
    );
    const [dot, vm] = [mount('x-dot'), m.reactiveObject({ on: true })];
    dom.bindProperty(dot, 'online', vm, 'on');
    try {
      dom.bindProperty(dot, 'onclick', vm, 'on');
    } catch (error) {
      return [dot.online, error.name];
    }
  });
  expect(result).toEqual([true, 'TypeError']);
});

it("keeps focus inside a row's shadow root when the row moves without moveBefore", async () => {
  const isKept = await tab.page.evaluate(() => {
    delete Element.prototype.moveBefore;
    const [list, ul] = [new d.SourceList([1, 2, 3]), mount('ul')];
    dom.renderList(ul, list, {
      create: (_, __, row = make('div')) => (row.attachShadow({ mode: 'open' }).append(make('input')), row),
    });
    const { shadowRoot } = ul.firstChild;
    shadowRoot.firstChild.focus();
    list.move(0, 2);
    return ul.lastChild.shadowRoot === shadowRoot && shadowRoot.activeElement === shadowRoot.firstChild;
  });
  expect(isKept).toBe(true);
});
