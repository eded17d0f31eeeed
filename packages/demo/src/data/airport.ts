import { csvParse } from 'd3-dsv';

export interface Airport {
  iata: string;
  name: string;
  city: string;
}

export function parseAirports(csv: string): Airport[] {
  return csvParse<keyof Airport>(csv).map(({ iata, name, city }) => ({ iata, name, city }));
}
