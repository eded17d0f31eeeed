import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

const PROGRAMS = {
  chromium: {
    setting: 'CHROMIUM_PATH',
    names: ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'],
  },
  firefox: { setting: 'FIREFOX_PATH', names: ['firefox-esr', 'firefox'] },
  webkit: { setting: 'WEBKIT_DRIVER_PATH', names: ['WebKitWebDriver'] },
};

/** The program that a browser's setting names, or else the first on the PATH. */
export function pathOfBrowser(browser: keyof typeof PROGRAMS): string {
  const { setting, names } = PROGRAMS[browser];
  const onPath = (process.env.PATH ?? '')
    .split(delimiter)
    .flatMap((folder) => names.map((name) => join(folder, name)));
  const path = process.env[setting] ?? onPath.find((each) => existsSync(each));
  if (!path) throw new Error(`${names[0]} is not on the PATH: install it, or name it in ${setting}`);
  return path;
}
