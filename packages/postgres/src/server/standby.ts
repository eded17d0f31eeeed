import { SetUpError } from '../failures.js';

/**
 * Refuses to run if PostgreSQL could pick this feed as a synchronous standby. Its acknowledgements would then let
 * commits return that no real standby has.
 */
export function checkStandbyNames(setting: string, applicationName: string): void {
  const list = setting.replace(/^\s*(first|any)?\s*\d+\s*\(/i, '');
  const names = (list.match(/"(?:[^"]|"")*"|[^\s,()]+/g) ?? []).map((name) =>
    (name.startsWith('"') ? name.slice(1, -1).replaceAll('""', '"') : name).toLowerCase(),
  );
  if (!names.includes('*') && !names.includes(applicationName.toLowerCase())) return;
  throw new SetUpError(
    `synchronous_standby_names is '${setting}', which would count the feed as a standby. ` +
      (names.includes('*')
        ? 'List the real standbys there by name'
        : 'Give the feed another application_name'),
  );
}
