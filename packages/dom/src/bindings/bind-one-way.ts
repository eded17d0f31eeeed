import type { NotifiesPropertyChanged } from 'deltaset';
import { type Path, type ValueAt, whenAnyValue } from 'deltaset/mvvm';
import type { Subscription } from 'rxjs';
import { checkElement } from '../check-element.js';

/**
 * Shows a property as a node's text, never as HTML. Null and undefined show as nothing.
 *
 * Cost: one DOM write a change.
 * @example
 * bindText(heading, session, 'user.name', (name) => `Hello, ${name ?? 'stranger'}`);
 */
export function bindText<T extends NotifiesPropertyChanged, P extends string>(
  node: Node,
  viewModel: T,
  path: P & Path<T, P>,
  format: (value: ValueAt<T, P>) => string = (value) => String(value ?? ''),
): Subscription {
  return write(node, 'textContent', viewModel, path, format);
}

/**
 * Keeps a property of an element equal to one of a view model. Properties that take HTML or code are refused.
 *
 * Cost: one DOM write a change.
 * @example
 * bindProperty(spinner, 'hidden', page, 'isLoading', (loading) => !loading);
 */
export function bindProperty<
  E extends Node,
  K extends keyof E & string,
  T extends NotifiesPropertyChanged,
  P extends string,
>(
  element: E,
  property: K,
  viewModel: T,
  path: P & Path<T, P>,
  ...convert: [ValueAt<T, P>] extends [E[K]]
    ? [convert?: (value: ValueAt<T, P>) => E[K]]
    : [convert: (value: ValueAt<T, P>) => E[K]]
): Subscription;
export function bindProperty(
  element: Node,
  property: string,
  viewModel: NotifiesPropertyChanged,
  path: string,
  convert?: (value: never) => unknown,
): Subscription {
  if (/^(innerHTML|outerHTML|srcdoc)$/.test(property) || isEventHandler(element, property)) {
    throw new TypeError(`bindProperty: ${property} would take a value for HTML or code; use bindText`);
  }
  return write(element, property, viewModel, path, convert);
}

/** A handler is one that the platform gives the element. A custom element's own `online` is none. */
function isEventHandler(element: Node, property: string): boolean {
  if (!property.startsWith('on') || !(element as Element | undefined)?.localName) return false;
  const { namespaceURI, localName, ownerDocument } = element as Element;
  return (
    property in ownerDocument.createElementNS(namespaceURI, localName.includes('-') ? 'span' : localName)
  );
}

function write(
  node: Node,
  property: string,
  viewModel: NotifiesPropertyChanged,
  path: string,
  convert = (value: never): unknown => value,
): Subscription {
  checkElement(`Binding ${path}`, node);
  return whenAnyValue(viewModel, path as never).subscribe((value) =>
    Object.assign(node, { [property]: convert(value) }),
  );
}
