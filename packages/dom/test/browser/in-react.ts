// Runs in the page. It gives `VirtualList` the signature of `renderVirtualList`, so that one suite tests both.
import { VirtualList } from 'deltaset/react';
import { StrictMode, createElement, createRef } from 'react';
import { flushSync } from 'react-dom';
import { createRoot } from 'react-dom/client';

/** React renders a moment after an edit. A test that reads the page at once calls this first. */
export const flush = () => flushSync(() => {});

function attributesOf({ id, style, type, className }) {
  const names = Array.from(style, (name) => [name.replace(/-\w/g, (part) => part[1].toUpperCase()), name]);
  return {
    id: id || undefined,
    className: className || undefined,
    type,
    style: Object.fromEntries(names.map(([name, dashed]) => [name, style.getPropertyValue(dashed)])),
  };
}

function childrenOf(parent) {
  return Array.from(parent.childNodes, (node, key) =>
    node.tagName
      ? createElement(
          node.localName,
          { key, ...attributesOf(node), onClick: node.onclick },
          ...childrenOf(node),
        )
      : node.data,
  );
}

/** The list takes the place of `placeholder`, and becomes `window.viewport`. */
export function renderInReact(placeholder, source, { create, update, ...options }) {
  const modelOf = (item) => {
    const node = create(item);
    update?.(node, item);
    return node;
  };
  const [ref, host] = [
    createRef(),
    Object.assign(document.createElement('div'), { style: 'display: contents' }),
  ];
  const root = createRoot(host);
  const rowProps = (item) => ({ ...attributesOf(modelOf(item)), onClick: modelOf(item).onclick });
  const props = { ...attributesOf(placeholder), ...options, source, ref, rowProps };
  placeholder.replaceWith(host);
  const list = createElement(VirtualList, props, (item) => childrenOf(modelOf(item)));
  flushSync(() => root.render(createElement(StrictMode, null, list)));
  window.viewport = host.firstChild;
  return new Proxy(ref, {
    get(_, name) {
      flush();
      if (name === 'unsubscribe') return () => root.unmount();
      const member = ref.current[name];
      return typeof member === 'function' ? (...args) => flushSync(() => member(...args)) : member;
    },
  });
}
