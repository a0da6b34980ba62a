// These run in the page. They stand in for navigator.hid and navigator.usb, so that no test can reach a real device.
import { mockBridge } from '../drivers/mock-bridge.js';

/** A board that is the modelled chipset. Like Chromium with no serial number, the mock forgets one that restarts. */
function mockHid(projector, productId) {
  let allowed = [];
  class Board extends EventTarget {
    vendorId = 0x0451;
    productId = productId;
    collections = [{ usagePage: 0xff00 }];
    opened = false;
    #owed = 0;
    #flags = 0;
    open = () => projector.wait(5e6).then(() => void (this.opened = true));
    close = async () => void (this.opened = false);

    async sendReport(_, report) {
      if (this.#owed <= 0) [this.#flags, this.#owed] = [report[0], 4 + report[2] + 256 * report[3]];
      this.#owed -= report.length;
      await projector.write(report);
      if (this.#owed <= 0 && this.#flags & 0x40) {
        const { buffer } = Uint8Array.from(await projector.read(64));
        this.dispatchEvent(Object.assign(new Event('inputreport'), { data: new DataView(buffer) }));
      }
      if (projector.state !== 'ready') allowed = [];
    }
  }
  return { getDevices: async () => allowed, requestDevice: async () => (allowed = [new Board()]) };
}

/** Sets the global `mock`, which has the `projector`, the `bridge` and the count of times that the user was `asked`. */
async function attach({ createProjector }, createBridge, device, productId) {
  const projector = await createProjector({ device });
  await projector.powerOn();
  // The drivers' waits pass on the model's clock. A restart takes 5 s, and anything longer is a time-out.
  const later = setTimeout;
  globalThis.setTimeout = (action, ms = 0) =>
    ms <= 5000 ? later(() => projector.wait(1000 * ms).then(action)) : later(action, ms);
  const bridge = createBridge(projector);
  const api = productId
    ? mockHid(projector, productId)
    : { getDevices: async () => [], requestDevice: async () => bridge };
  const mock = (globalThis.mock = { projector, bridge, asked: 0 });
  const requestDevice = () => (mock.asked++, api.requestDevice());
  Object.defineProperty(navigator, productId ? 'hid' : 'usb', { value: { ...api, requestDevice } });
}

/** Without a `productId`, the board is behind a USB bridge. It is text, since vitest would rewrite the imports. */
export function attachBoard(page, device, productId) {
  const call = `(${attach})(model, ${mockBridge}, '${device}', ${productId})`;
  return page.evaluate(`{ ${mockHid}; import('/dist/model.js').then((model) => ${call}) }`);
}
