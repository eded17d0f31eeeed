export const [WIDTH, HEIGHT, GAP_X, GAP_Y] = [160, 78, 24, 10];

export const STYLE = `
.deltaset-inspector {
  --ground: light-dark(#f6f8fa, #0d1219); --card: light-dark(#fff, #18212d); --line: light-dark(#b7c1cd, #3a495e);
  --muted: light-dark(#55616f, #9aa9bc); --accent: light-dark(#00756a, #3fd6c6);
  display: flex; flex-wrap: wrap; border: 1px solid var(--line); border-radius: 8px; overflow: hidden;
  background: var(--ground); color: light-dark(#17202b, #e7edf5); font: 12px/1.4 system-ui, sans-serif;
  & * { box-sizing: border-box; }
  & button { border: 1px solid var(--line); border-radius: 6px; padding: 4px 8px; background: var(--card); color: inherit; font: inherit; cursor: pointer; }
  & button:focus-visible { outline: 2px solid var(--accent); }
  & [data-part='bar'] { display: flex; flex: 1 1 100%; gap: 8px; align-items: center; justify-content: space-between; padding: 6px 10px; border-bottom: 1px solid var(--line); }
  & [data-part='graph'] { position: relative; flex: 1 1 100%; min-width: 0; max-height: max(360px, 85vh); overflow: auto; border: 10px solid transparent; }
  & svg { display: block; }
  & path { fill: none; stroke: var(--line); stroke-width: 1.5; }
  & [data-part='graph'] button { position: absolute; width: ${WIDTH}px; height: ${HEIGHT}px; text-align: left; }
  & [data-part='graph'] button > * { display: block; overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
  & [data-part='graph'] button > span { color: var(--muted); font-size: 11px; font-variant-numeric: tabular-nums; }
  & [data-part='graph'] button > i { font-size: 11px; font-style: normal; }
  & [data-part='why'] { display: flex; flex: 1 1 100%; flex-wrap: wrap; gap: 8px; align-items: center; padding: 6px 10px; border-block: 1px solid var(--line); }
  & [data-part='why'] label { display: flex; flex-wrap: wrap; gap: 8px; align-items: center; }
  & input { width: 110px; border: 1px solid var(--line); border-radius: 6px; padding: 4px 8px; background: var(--card); color: inherit; font: inherit; }
  & output { flex: 1 1 240px; overflow-wrap: anywhere; }
  & [data-busy] b { color: var(--accent); }
  & [data-folded] { box-shadow: 3px 3px 0 -1px var(--card), 3px 3px var(--line); }
  & button[aria-pressed='true'] { border: 2px solid var(--accent); padding: 3px 7px; }
  & [data-part='details'] { flex: 1 1 100%; min-width: 0; max-height: 260px; margin: 0; padding: 10px; overflow: auto; background: var(--card); font: 11px/1.6 ui-monospace, monospace; white-space: pre-wrap; overflow-wrap: anywhere; }
}`;
