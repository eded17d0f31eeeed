import { type ScrollControls, type Scroller, withControls } from 'deltaset/dom';
import { type Ref, useImperativeHandle, useRef } from 'react';

/** Gives a ref the scroller's controls. While a server's snapshot shows, the last request waits for the live rows. */
export function useControls<T>(ref: Ref<ScrollControls<T>>, scroller: Scroller<T> | undefined): void {
  const waiting = useRef<(controls: ScrollControls<T>) => void>(undefined);
  useImperativeHandle(ref, (): ScrollControls<T> => {
    if (!scroller) {
      const later = (request: typeof waiting.current): false => ((waiting.current = request), false);
      return {
        activeItem: undefined,
        place: { index: 0, offset: 0, isAtEnd: false },
        scrollToIndex: (...args) => void later((controls) => controls.scrollToIndex(...args)),
        scrollToItem: (...args) => later((controls) => controls.scrollToItem(...args)),
        scrollToPlace: (place) => void later((controls) => controls.scrollToPlace(place)),
      };
    }
    const controls = withControls({}, scroller);
    waiting.current?.(controls);
    waiting.current = undefined;
    return controls;
  }, [scroller]);
}
