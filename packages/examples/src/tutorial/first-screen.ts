import { SourceCache, descending, filter, top } from 'deltaset';
import { renderList } from 'deltaset/dom';
import { BehaviorSubject } from 'rxjs';

type Stock = { name: string; price: number };
const stocks = new SourceCache((stock: Stock) => stock.name);
setInterval(() => stocks.addOrUpdate({ name: `Stock ${Date.now() % 997}`, price: Math.random() * 100 }), 10);

const input = document.body.appendChild(document.createElement('input'));
const search = new BehaviorSubject((_: Stock): boolean => true);
input.oninput = () => search.next((stock) => stock.name.includes(input.value));

const byPrice = descending((stock: Stock) => stock.price);
const dearest = stocks.connect().pipe(filter(search), top(10, byPrice));
renderList(document.body.appendChild(document.createElement('ol')), dearest, {
  create: () => document.createElement('li'),
  update: (li, { name, price }) => (li.textContent = `${name}: ${price.toFixed(2)}`),
});
