/**
 * A module's Cypress bridge and MSP430 as a USBDevice, with `controller` (a Transport) on its I2C bus. It is written from
 * the bridge's request layouts, and throws on anything that they do not allow. It runs in a page too, so it imports nothing.
 */
export function mockBridge(controller, { interfaceNumber = 0, ports = [1], stallThrows = false } = {}) {
  const endpoints = [
    { endpointNumber: 1, direction: 'out', type: 'bulk' },
    { endpointNumber: 2, direction: 'in', type: 'bulk' },
    { endpointNumber: 3, direction: 'in', type: 'interrupt' },
  ];
  const block = interfaceNumber ? 0x8000 : 0;
  const interfaces = [
    { interfaceNumber: 2, alternate: { interfaceClass: 0xff, interfaceSubclass: 5, endpoints: [] } },
    { interfaceNumber, alternate: { interfaceClass: 0xff, interfaceSubclass: 3, endpoints } },
  ];
  const view = (...bytes) => ({ status: 'ok', data: new DataView(Uint8Array.of(9, ...bytes).buffer, 1) });
  const demand = (isTrue, what) => {
    if (isTrue) return;
    bridge.faults.push(what);
    throw new Error(what);
  };
  let [announced, flags, isHalted, polls, hasEvent] = [null, 0, false, 0, false];

  /** Whether the controller takes the announced transfer. If not, the endpoint stalls. */
  function begin(request, length) {
    demand(announced?.request === request && announced.index === length && !isHalted, 'an unannounced transfer');
    demand(bridge.pins[5] && bridge.pins[9] && polls > 2 && bridge.configured, 'a transfer without the bus');
    const address = (announced.value >> 8) & 0x7f;
    announced = null;
    if (address === 0x1b && length <= bridge.longest) return (hasEvent = true);
    [flags, isHalted] = [0x05, true];
    if (stallThrows) throw new Error('transfer error: Stall');
    return false;
  }

  const bridge = {
    ...{ vendorId: 0x04b4, productId: 0x000a, bus: '3', ports, opened: false, configuration: null },
    ...{ pins: { 5: 0, 9: 0 }, log: [], faults: [], grants: true, longest: Infinity, claimed: false },
    open: async () => void (bridge.opened = true),
    close: async () => void (bridge.opened = bridge.claimed = false),
    selectConfiguration: async () => void (bridge.configuration = { interfaces }),
    claimInterface: async (number) => demand((bridge.claimed = number === interfaceNumber), 'the wrong interface'),
    releaseInterface: async () => void (bridge.claimed = false),
    clearHalt: async () => void (isHalted = false),

    async controlTransferIn({ requestType, recipient, request, value, index }, length) {
      demand(bridge.opened && requestType === 'vendor' && recipient === 'device', 'a bad setup');
      if (request === 0xc8 && length === 3 && (value & 0xfffe) === block) return view(flags, 0, 0);
      if (request === 0xda && length === 2 && value === 6)
        return view(0, bridge.grants && bridge.pins[5] && ++polls > 2 ? 1 : 0);
      demand(request === 0xdb && length === 0 && value in bridge.pins, `the request ${request}`);
      demand(!(value === 9 && index && polls <= 2), 'a start before the grant');
      if (value === 5 && !index) polls = 0;
      bridge.pins[value] = index;
      bridge.log.push(`pin ${value}=${index}`);
      return view();
    },
    async controlTransferOut({ request, value, index }, data) {
      demand(bridge.opened && data instanceof Uint8Array && (value & 0x8000) === block, 'a bad request');
      if (request === 0xc5) bridge.configured = [...data];
      else if (request === 0xc9) [flags] = [0, bridge.log.push(`reset ${value & 1}`)];
      else {
        demand({ 0xc6: 1, 0xc7: 3 }[request] === (value & 0xff) && !hasEvent, 'wrong flags, or an unread event');
        announced = { request, value, index };
      }
      return { status: 'ok', bytesWritten: data.length };
    },
    async transferOut(endpoint, data) {
      demand(bridge.claimed && endpoint === 1, 'the wrong endpoint');
      if (!begin(0xc6, data.length)) return { status: 'stall', bytesWritten: 0 };
      await controller.write(data);
      return { status: 'ok', bytesWritten: data.length };
    },
    async transferIn(endpoint, length) {
      if (endpoint === 3 && hasEvent) return ((hasEvent = false), view(0, 0, 0));
      demand(bridge.claimed && endpoint === 2, 'the wrong endpoint');
      return begin(0xc7, length) ? view(...(await controller.read(length))) : { status: 'stall' };
    },
  };
  return bridge;
}
