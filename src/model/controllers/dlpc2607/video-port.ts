/** What the DLPC2607's registers ask of a source, beyond the limits of the port itself. */
import type { Rectangle } from '../../../common/size.js';
import { sourceLimitsOf } from '../../../devices/records.js';
import type { Frame } from '../../../pipeline/frame.js';
import { clocksPerPixel } from '../../../ratings/bus-format.js';
import type { Board } from '../../board.js';
import type { FrameTiming } from '../../controller.js';
import { isInterlaced, type Registers } from './registers.js';

const MAX_2D_FPS = 60;
const PIXEL_BITS: Readonly<Record<string, number>> = { rgb565: 16, rgb666: 18, rgb888: 24, ycbcr422: 16 };

/** BT.656 has one format, whatever the register says. */
export function busFormatOf({ source, pixelFormat }: Registers): Registers['pixelFormat']['format'] {
  return source.source === 'bt656' ? 'ycbcr422-8' : pixelFormat.format;
}

/** The last line and pixel are taken to be inside the window. An axis whose last is not after its first is whole. */
export function cropOf({ firstPixel, lastPixel, firstLine, lastLine }: Registers, frame: Frame): Rectangle | null {
  const span = (first: number, last: number, length: number): [start: number, length: number] =>
    last > first ? [first, Math.max(1, Math.min(last + 1, length) - first)] : [0, length];
  const [x, width] = span(firstPixel.value, lastPixel.value, frame.width);
  const [y, height] = span(firstLine.value, lastLine.value, frame.height);
  return width === frame.width && height === frame.height ? null : { x, y, width, height };
}

/** Datasheet section 7.3.2. The sizes, rates and DMD are checked with the port's other limits. */
function stereoFault({ source, rotate }: Registers, frame: Frame, { stereo = 'off' }: FrameTiming): string | undefined {
  if (source.source !== 'parallel') return 'the parallel bus';
  if (frame.fieldOrder) return 'a source that is not interlaced';
  if (rotate.enabled) return 'a display that is not rotated';
  return stereo === 'off' || stereo === 'frame-sequential' ? undefined : 'one whole frame for each eye';
}

/** A pixel that is wider than the bus takes several clocks. */
function checkNarrowBus({ device, log }: Board, format: string, frame: Frame, timing: FrameTiming): void {
  const [pixel, wires] = format.split('-');
  const clocks = PIXEL_BITS[pixel] / Number(wires);
  const port = sourceLimitsOf(device)?.port;
  if (!port || clocks === 1) return;
  const lines = frame.height / (frame.fieldOrder ? 2 : 1) + (timing.blankLines ?? port.minBlankLines);
  const clockMhz = ((frame.width * clocks + (timing.blankPixels ?? port.minBlankPixels)) * lines * timing.fps) / 1e6;
  if (clockMhz <= port.pixelClockMhz[1]) return;
  const need = `at least ${clockMhz.toFixed(1)} MHz, and the limit is ${port.pixelClockMhz[1]} MHz`;
  log.violation('PIXEL_CLOCK', `On a bus of ${wires} wires, this source needs a clock of ${need}.`);
}

/** BT.656 has its syncs in the data. */
export function polarityFault({ source, polarity }: Registers, timing: FrameTiming): string | undefined {
  const syncs = [
    { name: 'VSYNC', sent: timing.vsyncPolarity, isHigh: polarity.vsyncHigh },
    { name: 'HSYNC', sent: timing.hsyncPolarity, isHigh: polarity.hsyncHigh },
  ];
  const wrong = syncs.find(({ sent, isHigh }) => sent && (sent === 'high') !== isHigh);
  if (!wrong || source.source === 'bt656') return undefined;
  return `The source's ${wrong.name} is active ${wrong.sent}, and register 0xAF says the opposite, so nothing is shown.`;
}

/** Datasheet section 6.8, note 1. Its back porch counts from the edge of VSYNC. */
function lineDelayFault({ source, vsyncLineDelay }: Registers, timing: FrameTiming): string | undefined {
  const { verticalPorches, blankLines } = timing;
  const delay = vsyncLineDelay.lines;
  const subject = `The VSYNC line delay (0x23) is ${delay}`;
  if (source.source === 'bt656') return undefined;
  if (verticalPorches) {
    const [front, sync, back] = verticalPorches;
    const [least, most] = [Math.max(0, 6 - front), Math.min(15, sync + back - 2)];
    return delay < least || delay > most
      ? `${subject}, and with these porches must be from ${least} to ${most}.`
      : undefined;
  }
  const neededLines = Math.max(1, 6 - delay) + delay + 2;
  return (blankLines ?? Infinity) < neededLines
    ? `${subject}, which needs ${neededLines} blank lines, not ${blankLines}.`
    : undefined;
}

export function checkSource(board: Board, registers: Registers, frame: Frame, timing: FrameTiming): void {
  const { log } = board;
  const { resolution } = registers.resolution;
  const wantsFields = registers.source.source === 'bt656' || isInterlaced(resolution);
  if (wantsFields && !frame.fieldOrder) {
    const message = 'The controller expects NTSC or PAL, and the source is not interlaced.';
    log.violation('SOURCE_FORMAT_MISMATCH', message);
  } else if (frame.fieldOrder && !isInterlaced(resolution)) {
    const message = `The source is interlaced, but the resolution is ${resolution}. Select NTSC or PAL.`;
    log.violation('SOURCE_FORMAT_MISMATCH', message);
  }
  const is3d = (timing.stereo ?? 'off') !== 'off' || timing.fps > MAX_2D_FPS;
  const need = is3d && stereoFault(registers, frame, timing);
  if (need) log.violation('SOURCE_3D', `Operation at 100 or 120 Hz needs ${need}.`);
  const [polarity, lineDelay] = [polarityFault(registers, timing), lineDelayFault(registers, timing)];
  if (polarity) log.violation('SYNC_POLARITY', polarity);
  if (lineDelay) log.violation('VSYNC_LINE_DELAY', lineDelay);
  // A source that names a narrow bus itself is checked with the port's other limits.
  if (clocksPerPixel(timing.pixelFormat ?? undefined) === 1)
    checkNarrowBus(board, busFormatOf(registers), frame, timing);
}
