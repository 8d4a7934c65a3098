// Starts the system's Chromium or Firefox. A browser that is missing fails the tests.
import { type Browser, chromium, firefox } from "playwright-core";

// Playwright's own preferences stop most of what Firefox asks of other servers. These stop the rest.
const QUIET = {
  "app.normandy.enabled": false,
  "app.update.enabled": false,
  "browser.region.network.url": "",
  "browser.safebrowsing.update.enabled": false,
  "browser.topsites.contile.enabled": false,
  "datareporting.healthreport.uploadEnabled": false,
  "datareporting.policy.dataSubmissionEnabled": false,
  "dom.push.connection.enabled": false,
  "extensions.blocklist.enabled": false,
  "extensions.systemAddon.update.enabled": false,
  "extensions.update.enabled": false,
  "network.captive-portal-service.enabled": false,
  "services.settings.server": "data:,#remote-settings-dummy/v1",
  "toolkit.telemetry.enabled": false,
  "toolkit.telemetry.server": "",
  "toolkit.telemetry.unified": false,
  // The site's address is a number. With no names and no proxy, nothing else can be reached.
  "network.dns.disabled": true,
  "network.proxy.type": 0,
  "network.trr.mode": 5,
};

export function launch(name: string): Promise<Browser> {
  if (name === "chromium") return chromium.launch({ executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium" });
  if (name !== "firefox") throw new Error(`TEST_BROWSER is chromium or firefox, not ${name}`);
  return firefox.launch({
    channel: "moz-firefox", // a stock Firefox, driven over WebDriver BiDi
    executablePath: process.env.FIREFOX ?? "/usr/bin/firefox-esr",
    firefoxUserPrefs: QUIET,
    // With this, Firefox heeds services.settings.server, and would sooner crash than connect elsewhere.
    env: { ...process.env, MOZ_DISABLE_NONLOCAL_CONNECTIONS: "1" },
  });
}
