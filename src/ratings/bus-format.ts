/** What the format of a source's bus asks of the video port. */
import type { SourceLimits } from '../devices/source-limits.js';
import { BUS_FORMATS, isBusFormat } from '../formats/streams/bus-formats.js';
import type { StreamFormat } from '../formats/streams/stream-options.js';
import { isVByOne } from '../formats/streams/v-by-one.js';
import { atLeast, type Finding } from './finding.js';

/** A bus of eight wires takes a clock for each byte of a pixel. */
export function clocksPerPixel(format: StreamFormat | undefined): number {
  if (format === 'bt656') return 2;
  return format?.startsWith('serial') && isBusFormat(format) ? BUS_FORMATS[format].layout.planes[0].unitBytes : 1;
}

/** Why the port cannot take the format, if it cannot. A format of files, such as rgb24, says nothing of the bus. */
function formatFault(format: StreamFormat, { port, bt656Fault }: SourceLimits): string | undefined {
  if (format === 'bt656' && bt656Fault) return bt656Fault;
  if (!port || !(format === 'bt656' || isBusFormat(format)) || isVByOne(format) === !!port.lanes) return undefined;
  return `The source is ${format}, and this controller's port is ${port.lanes ? 'V-by-One' : 'parallel'}.`;
}

export function checkBusFormat(format: StreamFormat | undefined, limits: SourceLimits, byteMode = 4): Finding[] {
  if (!format) return [];
  const { source } = limits;
  const message = formatFault(format, limits);
  const code = 'source-format';
  if (message) return [{ code, status: 'broken', message, value: null, limit: null, unit: '', source, nearest: null }];
  if (!isVByOne(format) || !isBusFormat(format)) return [];
  const value = Math.max(3, ...BUS_FORMATS[format].layout.planes[0].fields.map(({ at }) => (at >> 3) + 1));
  const subject = `For ${format}, the byte mode`;
  return [
    atLeast({ code, subject, value: byteMode, unit: '', limit: { value, source }, nearest: { byteMode: value } }),
  ];
}
