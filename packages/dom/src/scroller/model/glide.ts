import type { Alignment } from './options.js';
import type { ReaderPlace } from './reader-place.js';

const DURATION_MS = 400;
/** A glide shows at most this many views of rows. It jumps over any before those, which nobody could read. */
const MOST_VIEWS = 3;

/** A smooth scroll to a row. It aims anew in each frame, since heights become known and rows arrive on its way. */
export class Glide {
  private beganAtMs: number | undefined = undefined;
  /** The share of the whole way that was left after the last frame. */
  private shareLeft = 1;

  constructor(
    public index: number,
    readonly alignment: Alignment,
  ) {}

  /** Moves the place on to where it is to be at this time. False if the time is up. */
  advance(place: ReaderPlace, nowMs: number): boolean {
    const isFirst = this.beganAtMs === undefined;
    const shareLeft = (1 - (nowMs - (this.beganAtMs ??= nowMs)) / DURATION_MS) ** 3;
    if (shareLeft <= 0) return false;
    const distance = place.distanceTo(this.index, this.alignment);
    const surplus = Math.abs(distance) - MOST_VIEWS * place.view.height;
    if (isFirst && surplus > 0) place.scrollTo(place.top + Math.sign(distance) * surplus);
    else place.scrollBy(distance * (1 - shareLeft / this.shareLeft));
    this.shareLeft = shareLeft;
    return true;
  }
}
