import fc from 'fast-check';
import { expect, test } from 'vitest';
import { DLPC2607_COMPOUND_COMMANDS, DLPC2607_REGISTERS } from '../../src/protocols/dlpc2607.ts';
import { DLPC3479_COMMANDS, SINGLE_CONTROLLER_COMMANDS } from '../../src/protocols/dlpc347x.ts';
import { DLPC350_COMMANDS } from '../../src/protocols/dlpc350.ts';
import { DLPC900_COMMANDS } from '../../src/protocols/dlpc900.ts';
import { bits } from '../../src/protocols/fields.ts';
import { HidAssembler, toReports } from '../../src/protocols/hid.ts';
import { layout } from '../../src/protocols/layout.ts';

const TABLES = Object.entries({
  DLPC3479_COMMANDS,
  SINGLE_CONTROLLER_COMMANDS,
  DLPC350_COMMANDS,
  DLPC900_COMMANDS,
  DLPC2607_REGISTERS,
  DLPC2607_COMPOUND_COMMANDS,
});

test('a field lies where big-integer arithmetic puts it', () => {
  const position = [fc.nat(3), fc.nat(7), fc.integer({ min: 1, max: 32 }), fc.boolean()];
  fc.assert(
    fc.property(...position, fc.bigInt({ min: 0n, max: 2n ** 32n - 1n }), (byte, shift, width, signed, random) => {
      const code = BigInt.asUintN(width, random);
      const value = Number(signed ? BigInt.asIntN(width, code) : code);
      const expected = Buffer.alloc(8);
      expected.writeBigUInt64LE(code << BigInt(8 * byte + shift));
      const one = layout(
        { value: bits(byte, shift, width, signed ? { min: -(2 ** (width - 1)) } : {}) },
        { length: 8 },
      );
      expect(one.encode({ value })).toEqual(Uint8Array.from(expected));
      expect(one.decode(expected)).toEqual({ value });
    }),
  );
});

test.each(TABLES)('%s has no opcode twice', (_, table) => {
  for (const direction of ['write', 'read']) {
    const opcodes = Object.values(table).flatMap((command) => command[direction]?.opcode ?? []);
    expect(new Set(opcodes).size).toBe(opcodes.length);
  }
});

test.each(TABLES)('in %s, whatever a controller takes a host can send', (_, table) => {
  // These two are taken as they come, and judged when the sequence is validated.
  const commands = Object.entries(table).filter(([name]) => name !== 'variableEntry' && name !== 'definePattern');
  const layouts = commands.flatMap(([, { write, read }]) => [write?.parameters, read?.parameters, read?.reply]);
  const byte = fc.oneof(fc.nat(3), fc.nat(255));
  fc.assert(
    fc.property(fc.array(byte, { minLength: 32, maxLength: 32 }), (random) => {
      for (const each of layouts.filter(Boolean)) {
        const bytes = Uint8Array.from(random.slice(0, each.length));
        const values = each.decode(bytes);
        if (!each.check(bytes)) expect(each.decode(each.encode(values))).toEqual(values);
      }
    }),
    { numRuns: 20 },
  );
});

test.each([0, 1, 59, 60, 61, 124, 125, 508, 512])('a message of %i bytes survives its reports', (length) => {
  const body = Uint8Array.from({ length }, (_, i) => i + 1);
  const assembler = new HidAssembler();
  const results = toReports({ read: true, sequence: 7, body }).map((report) => assembler.add(report));
  expect(results).toHaveLength(Math.ceil((length + 4) / 64));
  expect(results.filter(Boolean)).toEqual([{ read: true, wantsReply: false, error: false, sequence: 7, body }]);
});
