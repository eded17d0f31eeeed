import { SourceList, filter, sortBy } from 'deltaset';
import {
  Interaction,
  ReactiveCommand,
  ReactiveObject,
  type RoutableViewModel,
  type Screen,
  disposeWith,
  invokeCommand,
  log,
  reactive,
  retryWithDelay,
  whenActivated,
  whenAnyValue,
} from 'deltaset/mvvm';
import { debounceTime, defer, map, startWith, switchMap, filter as when } from 'rxjs';

export interface Car {
  name: string;
  year: number;
}

export class Cars extends ReactiveObject implements RoutableViewModel {
  readonly urlPathSegment = 'cars';
  @reactive accessor search = '';
  /** Given the failure's message, says whether to try again. */
  readonly askToRetry = new Interaction<string, boolean>();
  @reactive accessor isLoaded = false;
  readonly load: ReactiveCommand<void, Car[]>;
  private readonly all = new SourceList<Car>();

  private readonly matches = whenAnyValue(this, 'search').pipe(
    debounceTime(200),
    startWith(''),
    map((text) => (car: Car) => car.name.includes(text.trim().toLowerCase())),
  );
  readonly found = this.all.connect().pipe(
    filter(this.matches),
    sortBy((car) => car.name),
  );

  constructor(
    readonly hostScreen: Screen,
    fetchCars: (signal: AbortSignal) => Promise<Car[]>,
  ) {
    super();
    this.load = ReactiveCommand.create((_, signal) =>
      defer(() => fetchCars(signal)).pipe(log('cars'), retryWithDelay(1)),
    );
    this.load.subscribe((cars) => {
      this.all.editDiff(cars);
      this.isLoaded = true;
    });

    whenActivated(this, (scope) => {
      const requests = this.load.thrownExceptions.pipe(
        switchMap((error) => this.askToRetry.handle(String(error))),
        when(Boolean),
        startWith(true),
      );
      disposeWith(requests.pipe(invokeCommand(this.load)).subscribe(), scope);
    });
  }
}
