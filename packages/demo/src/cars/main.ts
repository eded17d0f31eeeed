import { mountRouter } from 'deltaset/dom';
import { LOGGER, RoutingState, ViewRegistry, createLogger, locator } from 'deltaset/mvvm';
import { firstValueFrom, timer } from 'rxjs';
import carsUrl from 'vega-data/cars.json?url';
import { byId } from '../page/element.js';
import { fetchText } from '../page/fetch-data.js';
import { type Car, Cars } from './cars.js';
import { Login } from './login.js';
import { carsView, loginView } from './views.js';

/** Enough to outlast the automatic retry, so that the dialog shows. */
let failuresLeft = 2;

async function fetchCars(signal: AbortSignal): Promise<Car[]> {
  if (failuresLeft-- > 0) throw new Error('The server is pretending to be down.');
  const records = JSON.parse(await fetchText(carsUrl, signal)) as { Name: string; Year: string }[];
  return records.map(({ Name, Year }) => ({ name: Name.toLowerCase(), year: Number.parseInt(Year) }));
}

async function signIn(): Promise<void> {
  await firstValueFrom(timer(600));
}

// The failures are staged, so they are logged as news and not as errors.
locator.registerConstant(LOGGER, createLogger({ ...console, error: console.info }));

const screen = { router: new RoutingState() };
mountRouter(
  byId('screen'),
  screen.router,
  new ViewRegistry<HTMLElement>().register(Login, loginView).register(Cars, carsView),
);
screen.router.navigate(new Login(screen, signIn, () => new Cars(screen, fetchCars)));
