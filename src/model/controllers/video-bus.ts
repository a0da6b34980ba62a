import { isBusFormat } from '../../formats/streams/bus-formats.js';
import { packFrame } from '../../formats/streams/pack-frame.js';
import type { StreamFormat } from '../../formats/streams/stream-options.js';
import { unpackFrame } from '../../formats/streams/unpack-frame.js';
import type { Frame } from '../../pipeline/frame.js';
import type { Log } from '../log.js';

/** The formats that lose something of an RGB frame on the way. */
const NARROW_FORMATS: Readonly<Record<string, StreamFormat | undefined>> = {
  rgb565: 'rgb565le',
  rgb666: 'pdata-rgb666',
  ycbcr666: 'pdata-ycbcr666',
  ycbcr422: 'yuyv422',
};

/** The frame after a trip through a format. `rewire` may change its bytes on the way. */
export async function carriedAs(
  frame: Frame,
  pixelFormat: StreamFormat,
  rewire?: (bytes: Uint8Array) => void,
): Promise<Frame> {
  const { width, height, eye, fieldOrder, pixelAspect, matrix, range } = frame;
  const bytes = await packFrame(frame, { pixelFormat });
  rewire?.(bytes);
  const carried = await unpackFrame(bytes, { pixelFormat, size: { width, height } });
  return { ...carried, eye, fieldOrder, pixelAspect, ...(matrix && { matrix }), ...(range && { range }) };
}

/** The formats that a host can name to a controller, under the names that a source has for them. */
const BUS_NAMES: Readonly<Record<string, StreamFormat | undefined>> = {
  'rgb565-16': 'pdata-rgb565',
  'rgb666-18': 'pdata-rgb666',
  'rgb888-24': 'pdata-rgb888',
  'rgb888-8': 'serial-rgb888',
  'ycbcr666-18': 'pdata-ycbcr666',
  'ycbcr888-24': 'pdata-ycbcr888',
  'ycbcr422-16': 'pdata-ycbcr422',
  'ycbcr422-8': 'serial-ycbcr422',
};

/** The format on the bus: the source's own if it names one, which must be the announced one, or else that. */
export function busOf(announced: string, sent: StreamFormat | undefined, log: Log): StreamFormat | undefined {
  if (!sent || !isBusFormat(sent)) return sent === 'bt656' ? sent : BUS_NAMES[announced];
  if (sent !== BUS_NAMES[announced]) {
    log.violation(
      'SOURCE_FORMAT_MISMATCH',
      `The source is ${sent}, but the controller was told to expect ${announced}.`,
    );
  }
  return sent;
}

/** The frame as a parallel bus would carry it. `format` is a pixel format and a count of wires, such as "rgb565-16". */
export async function overBus(frame: Frame, format: string, log: Log): Promise<Frame> {
  if (/^(yu|uy|nv)/.test(frame.format)) {
    const message = `The source is ${frame.format}, but the controller was told to expect ${format}.`;
    if (format.startsWith('rgb')) log.violation('SOURCE_FORMAT_MISMATCH', message);
    return frame;
  }
  const pixelFormat = NARROW_FORMATS[format.split('-')[0]];
  if (!pixelFormat) return frame;
  return carriedAs(frame, pixelFormat);
}
