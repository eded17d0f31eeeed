import { describe, expect, it } from 'vitest';
import { inBlankPages } from '../../../dom/test/browser/harness.js';

const react18 = (name) => `${import.meta.dirname}/../../../react-18/node_modules/${name}`;
// The runtime must be in place before React DOM loads.
const SET_UP = `
  window.refresh = require('react-refresh/runtime');
  refresh.injectIntoGlobalHook(window);
  Object.assign(window, { React: require('react') }, require('react-dom/client'), require('deltaset/react'));`;

describe.each([
  [19, {}],
  [18, { react: react18('react'), 'react-dom': react18('react-dom') }],
])('on React %i', (_, alias) => {
  const tab = inBlankPages({}, SET_UP, alias);
  const firstRow = () => expect.poll(() => tab.page.textContent('[role=row]'), { timeout: 10_000 });

  it('a VirtualList with deps follows Fast Refresh, and no other render starts it anew', async () => {
    await tab.page.evaluate(() => {
      const numbers = new d.SourceList(Array(100).keys());
      window.edition = (least) => {
        function Screen() {
          window.renderAgain = React.useReducer((n) => n + 1, 0)[1];
          const source = numbers.connect().pipe(d.filter((n) => n >= least));
          return React.createElement(
            VirtualList,
            { source, deps: [], rowHeight: 20, style: { height: 100 } },
            String,
          );
        }
        refresh.register(Screen, 'Screen');
        return Screen;
      };
      createRoot(mount('div')).render(
        React.createElement(React.StrictMode, null, React.createElement(edition(0))),
      );
    });
    await firstRow().toBe('0');
    await tab.page.evaluate(() => void (edition(50), refresh.performReactRefresh()));
    await firstRow().toBe('50');
    const isKept = await tab.page.evaluate(async () => {
      const row = document.querySelector('[role=row]');
      for (let n = 0; n < 2; n++) await (renderAgain(), frame());
      return row.isConnected;
    });
    expect(isKept).toBe(true);
  });
});
