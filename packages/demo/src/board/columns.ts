import { bindProperty, bindText } from 'deltaset/dom';
import type { ReactiveObject } from 'deltaset/mvvm';
import { COLUMNS, type Column, type Order } from '../data/flight.js';
import { element } from '../page/element.js';

/** The heads of the columns. A click sorts by one, and another turns the order round. */
export function showColumns(container: HTMLElement, model: ReactiveObject & { order: Order }): void {
  for (const [column, title] of Object.entries(COLUMNS) as [Column, string][]) {
    const button = container.appendChild(element('button'));
    button.onclick = () =>
      (model.order = {
        column,
        down: model.order.column === column ? !model.order.down : column === 'delay',
      });
    bindText(button, model, 'order', (order) =>
      order.column === column ? `${title} ${order.down ? '↓' : '↑'}` : title,
    );
    bindProperty(button, 'ariaPressed', model, 'order', (order) => String(order.column === column));
  }
}
