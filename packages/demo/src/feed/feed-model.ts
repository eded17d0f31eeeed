import { SourceCache } from 'deltaset';
import { ReactiveObject, reactive, whenAnyValue } from 'deltaset/mvvm';
import type { Flight, FlightRecord } from '../data/flight.js';

/** Real flights, repeated up to `size`, and a simulated feed that changes their delays. */
export class FeedModel extends ReactiveObject {
  @reactive accessor size = 20_000;
  /** Updates a second. */
  @reactive accessor rate = 2000;
  @reactive accessor paused = false;
  readonly flights = new SourceCache((flight: Flight) => flight.id);

  constructor(readonly records: readonly FlightRecord[]) {
    super();
    whenAnyValue(this, 'size').subscribe((size) => this.resize(size));
  }

  /**
   * The simulated feed, in one edit: random flights get the real delays of random others. So that there is
   * something to see, the first update may instead revise one of the flights in `onScreen` by a few minutes.
   */
  update(count: number, onScreen: readonly number[]): void {
    const random = (below: number): number => Math.floor(Math.random() * below);
    const revised =
      Math.random() < Math.min(count / 100, 0.25)
        ? this.flights.get(onScreen[random(onScreen.length)])
        : undefined;
    this.flights.edit((flights) => {
      if (revised)
        flights.update(revised.id, (flight) => void (flight.delay += (random(2) ? 1 : -1) * (1 + random(6))));
      for (let i = revised ? 1 : 0; i < count; i++) {
        const { delay } = this.records[random(this.records.length)];
        flights.addOrUpdate({ ...flights.get(random(flights.count))!, delay });
      }
    });
  }

  private resize(size: number): void {
    this.flights.edit((flights) => {
      flights.removeWhere(({ id }) => id >= size);
      for (let id = flights.count; id < size; id++)
        flights.addOrUpdate({ id, ...this.records[id % this.records.length] });
    });
  }
}
