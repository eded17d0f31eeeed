import { type DependencyList, type EffectCallback, useEffect, useLayoutEffect } from 'react';

/** A layout effect. There is no layout on a server, where React 18 warns of the attempt. */
export function useBeforePaint(effect: EffectCallback, deps?: DependencyList): void {
  (typeof document === 'undefined' ? useEffect : useLayoutEffect)(effect, deps);
}
