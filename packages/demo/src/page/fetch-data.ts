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

/** What a page needs before it can show anything. If that fails, the page says so. */
export async function fetchFlightsAndAirports(): Promise<[FlightRecord[], Airport[]]> {
  try {
    return await Promise.all([fetchFlights(), fetchAirports()]);
  } catch (error) {
    const message = `The flights could not be loaded (${(error as Error).message}). Reload the page to try again.`;
    document
      .querySelector('main')
      ?.replaceChildren(element('p', { role: 'alert', className: 'card' }, message));
    throw error;
  }
}
