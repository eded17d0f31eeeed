import airportsUrl from 'vega-data/airports.csv?url';
import flightsUrl from 'vega-data/flights-20k.json?url';
import { type Airport, parseAirports } from '../data/airport.js';
import type { FlightRecord } from '../data/flight.js';
import { element } from './element.js';

export async function fetchText(url: string, signal?: AbortSignal): Promise<string> {
  const response = await fetch(url, { signal });
  if (!response.ok) throw new Error(`${url} answered ${response.status}`);
  return response.text();
}

export const fetchFlights = async (): Promise<FlightRecord[]> => JSON.parse(await fetchText(flightsUrl));
export const fetchAirports = async (): Promise<Airport[]> => parseAirports(await fetchText(airportsUrl));

/** Replaces the page's content with the reason why it has no data, and a way to try again. */
export function showFailure(reason: string): void {
  const message = element('p', {}, `The flights could not be loaded: ${reason}`);
  const retry = element('button', { className: 'primary', onclick: () => location.reload() }, 'Try again');
  const content = document.querySelector('main') ?? document.body;
  content.replaceChildren(element('section', { role: 'alert', className: 'card stack' }, message, retry));
}

/** For what a page needs before it can show anything. If that fails, the page says so. */
export async function orShowFailure<Data>(request: Promise<Data>): Promise<Data> {
  try {
    return await request;
  } catch (error) {
    showFailure((error as Error).message);
    throw error;
  }
}

export const fetchFlightsAndAirports = (): Promise<[FlightRecord[], Airport[]]> =>
  orShowFailure(Promise.all([fetchFlights(), fetchAirports()]));
