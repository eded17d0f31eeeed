import { launch } from 'puppeteer-core';
import { pathOfBrowser } from '../../../bench/src/browsers.js';

/** With these, Firefox asks no server of its own for anything. */
const QUIET_FIREFOX = {
  'network.captive-portal-service.enabled': false,
  'network.connectivity-service.enabled': false,
  'network.dns.disablePrefetch': true,
  'network.dns.localDomains': 'localhost',
  'network.dns.forceResolve': '127.0.0.1',
  'network.trr.mode': 5,
  'app.normandy.enabled': false,
  'app.update.enabled': false,
  'browser.region.network.url': '',
  'browser.safebrowsing.provider.mozilla.updateURL': '',
  'dom.push.connection.enabled': false,
  'extensions.getAddons.cache.enabled': false,
  'extensions.systemAddon.update.enabled': false,
  'media.gmp-manager.updateEnabled': false,
  'services.settings.server': 'data:,#remote-settings-dummy/v1',
  'toolkit.telemetry.enabled': false,
};

/** Starts Chromium or Firefox, with a profile on disk if one is named. */
export function launchWithPuppeteer(name, userDataDir?) {
  const asRoot = process.getuid?.() === 0 ? ['--no-sandbox'] : [];
  return launch({
    executablePath: pathOfBrowser(name),
    userDataDir,
    ...(name === 'firefox'
      ? {
          browser: 'firefox',
          extraPrefsFirefox: QUIET_FIREFOX,
          env: { ...process.env, MOZ_REMOTE_SETTINGS_DEVTOOLS: '1' },
        }
      : { args: ['--disable-quic', '--disable-component-update', ...asRoot] }),
  });
}
