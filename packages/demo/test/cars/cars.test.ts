import { LOGGER, RoutingState, activate, locator, validationOf, whenAnyValue } from 'deltaset/mvvm';
import { record } from 'deltaset/testing';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { collect } from '../../../core/test/support/collect.js';
import { Cars } from '../../src/cars/cars.js';
import { Login } from '../../src/cars/login.js';

const screen = () => ({ router: new RoutingState() });
const CARS = ['ford torino', 'audi 100', 'ford pinto'].map((name) => ({ name, year: 1970 }));
const names = ({ items }) => items.map(({ name }) => name);
let logger;
let registration;

beforeEach(() => {
  vi.useFakeTimers();
  logger = { info: vi.fn(), error: vi.fn() };
  registration = locator.registerConstant(LOGGER, logger);
});
afterEach(() => {
  vi.useRealTimers();
  registration.dispose();
});

describe('the login', () => {
  it('needs a name and a password over six characters, shows that it loads, and then navigates', async () => {
    const host = screen();
    const signIn = vi.fn(() => new Promise((resolve) => setTimeout(resolve, 2000)));
    const login = new Login(host, signIn, () => new Cars(host, async () => CARS));
    const loading = collect(whenAnyValue(login, 'isLoading'));
    host.router.navigate(login);
    Object.assign(login, { name: 'ada', password: '123456' });
    expect([login.submit.canExecuteNow, collect(validationOf(login).messages('password')).values]).toEqual([
      false,
      [['Use more than six characters.']],
    ]);
    login.password += '7';
    login.submit.execute().subscribe();
    await vi.advanceTimersByTimeAsync(1999);
    expect([login.isLoading, host.router.path]).toEqual([true, '/login']);
    await vi.advanceTimersByTimeAsync(1);
    expect([loading.values, host.router.path]).toEqual([[false, true, false], '/login/cars']);
    expect(signIn).toHaveBeenCalledWith('ada', '1234567', expect.any(AbortSignal));
  });
});

describe('the car list', () => {
  it('filters once the typing has paused', async () => {
    const cars = new Cars(screen(), async () => CARS);
    const found = record(cars.found);
    activate(cars);
    for (const text of ['a', 'f', 'Ford']) {
      cars.search = text;
      await vi.advanceTimersByTimeAsync(199);
    }
    expect(found.items).toHaveLength(3);
    await vi.advanceTimersByTimeAsync(1);
    expect([names(found), found.changeSets.length]).toEqual([['ford pinto', 'ford torino'], 3]);
  });

  it('retries a failing load, logs it, asks the user, and loads when they say so', async () => {
    const fetchCars = vi.fn(async () =>
      fetchCars.mock.calls.length > 2 ? CARS : Promise.reject(new Error('down')),
    );
    const cars = new Cars(screen(), fetchCars);
    const ask = vi.fn(({ setOutput }) => setOutput(true));
    cars.askToRetry.registerHandler(ask);
    activate(cars);
    await vi.advanceTimersByTimeAsync(999);
    expect([fetchCars.mock.calls.length, ask.mock.calls.length]).toEqual([1, 0]);
    await vi.advanceTimersByTimeAsync(1);
    expect([
      ask.mock.calls[0][0].input,
      logger.error.mock.calls.length,
      record(cars.found).items.length,
    ]).toEqual(['Error: down', 2, 3]);
  });

  it('leaves no load or timer behind when it is deactivated', async () => {
    const fetchCars = vi.fn(() => Promise.reject(new Error('down')));
    const cars = new Cars(screen(), fetchCars);
    const active = activate(cars);
    await vi.advanceTimersByTimeAsync(10);
    active.dispose();
    expect([vi.getTimerCount(), fetchCars.mock.calls[0][0].aborted, cars.load.canExecuteNow]).toEqual([
      0,
      true,
      true,
    ]);
  });
});
