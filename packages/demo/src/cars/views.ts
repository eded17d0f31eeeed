import { count } from 'deltaset';
import { bindCommand, bindText, bindValidation, bindValue, renderList } from 'deltaset/dom';
import { disposeWith, whenAnyValue } from 'deltaset/mvvm';
import { type Subscription, combineLatest, fromEvent, take, tap } from 'rxjs';
import { element } from '../page/element.js';
import type { Cars } from './cars.js';
import type { Login } from './login.js';

export function loginView(login: Login, scope: Subscription): HTMLElement {
  const field = (name: 'name' | 'password', title: string): HTMLElement => {
    const input = element('input', { name, type: name === 'name' ? 'text' : name, autocomplete: 'off' });
    const hint = element('small', { className: 'hint', ariaLive: 'polite' });
    scope.add(bindValue(input, login, name));
    scope.add(bindValidation(hint, login, name, input));
    return element('label', {}, title, input, hint);
  };
  const button = element('button', { className: 'primary' });
  scope.add(bindCommand(button, login.submit));
  scope.add(bindText(button, login, 'isLoading', (loading) => (loading ? 'Signing in…' : 'Sign in')));
  return element(
    'form',
    { className: 'card stack' },
    field('name', 'Name'),
    field('password', 'Password'),
    button,
  );
}

export function carsView(cars: Cars, scope: Subscription): HTMLElement {
  const search = element('input', { type: 'search', placeholder: 'Search cars', ariaLabel: 'Search cars' });
  const back = element('button', { onclick: () => cars.hostScreen.router.navigateBack() }, 'Back');
  const status = element('span', { className: 'muted', role: 'status' });
  const retry = element('button', {}, 'Load again');
  scope.add(bindCommand(retry, cars.load));
  const list = element('ul', { className: 'lines' });
  scope.add(bindValue(search, cars, 'search'));
  scope.add(
    renderList(list, cars.found, {
      create: ({ name, year }) =>
        element('li', {}, element('span', {}, name), element('span', { className: 'muted' }, `${year}`)),
    }),
  );
  scope.add(
    combineLatest([
      cars.load.isExecuting,
      whenAnyValue(cars, 'isLoaded'),
      cars.found.pipe(count()),
    ]).subscribe(([isLoading, isLoaded, found]) => {
      const result = isLoaded ? `${found} ${found === 1 ? 'car' : 'cars'}` : 'The cars have not been loaded.';
      status.textContent = isLoading ? 'Loading…' : result;
      retry.hidden = isLoading || isLoaded;
    }),
  );
  const tools = element('div', { className: 'tools' }, back, search, status, retry);
  return element('section', { className: 'card stack' }, tools, list, retryDialog(cars, scope));
}

function retryDialog(cars: Cars, scope: Subscription): HTMLElement {
  const message = element('p', { className: 'muted' });
  const buttons = [
    element('button', { value: 'retry', className: 'primary' }, 'Try again'),
    element('button', {}, 'Cancel'),
  ];
  const form = element('form', { method: 'dialog', className: 'tools' }, ...buttons);
  const dialog = element(
    'dialog',
    { className: 'card' },
    element('h2', {}, 'The cars did not load'),
    message,
    form,
  );
  const handler = cars.askToRetry.registerHandler(({ input, setOutput }) => {
    message.textContent = input;
    dialog.returnValue = '';
    dialog.showModal();
    return fromEvent(dialog, 'close').pipe(
      take(1),
      tap(() => setOutput(dialog.returnValue === 'retry')),
    );
  });
  disposeWith(handler, scope);
  return dialog;
}
