import { type MonoTypeOperatorFunction, animationFrames, audit } from 'rxjs';

/** Passes on the latest value once a frame, since a chart need not be drawn more often. */
export const eachFrame = <T>(): MonoTypeOperatorFunction<T> => audit(() => animationFrames());
