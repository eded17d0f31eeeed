import airportsUrl from 'vega-data/airports.csv?url';
import flightsUrl from 'vega-data/flights-20k.json?url';
import { type Airport, parseAirports } from '../data/airport.js';
import type { FlightRecord } from '../data/flight.js';

export async function fetchText(url: string, signal?: AbortSignal): Promise<string> {
  const response = await fetch(url, { signal });
  if (!response.ok) throw new Error(`${url} answered ${response.status}`);
  return response.text();
}

export const fetchFlights = async (): Promise<FlightRecord[]> => JSON.parse(await fetchText(flightsUrl));
export const fetchAirports = async (): Promise<Airport[]> => parseAirports(await fetchText(airportsUrl));
