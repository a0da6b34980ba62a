import type { BusFormatName } from '../../../formats/streams/bus-formats.js';
import { layoutOfFormat } from '../../../formats/streams/sample-layout.js';
import type { Frame } from '../../../pipeline/frame.js';
import type { Log } from '../../log.js';
import { Refusal } from '../picture-commands.js';
import { carriedAs } from '../video-bus.js';
import type { Commands, Setting } from './chip.js';

/** By their codes in TI's library: the pins that feed the chip's channels A, B and C, which are green, red and blue. */
const SWAPS = ['ABC', 'CAB', 'BCA', 'ACB', 'BAC', 'CBA'];
/** That of TI's default settings file. It gives true colours, so the board has red on pins A and green on pins B. */
const DEFAULT_SWAP = 4;
const FPD_LINK_BIT = 0x80;
/** The byte of a bus word that each group of pins carries. */
const PIN_BYTES: Readonly<Record<string, number>> = { A: 2, B: 1, C: 0 };
const BUS_WORDS = { rgb: 'pdata-rgb888', ycbcr444: 'pdata-ycbcr888', ycbcr422: 'pdata-ycbcr422' } as const;

type Format = Setting<'pixelFormat'>['format'];

function swapChannels(words: Uint8Array, swap: number): void {
  const [green, red, blue] = [...SWAPS[swap]].map((pins) => PIN_BYTES[pins]);
  for (let i = 0; i < words.length; i += 3) {
    const [low, middle, high] = [words[i + blue], words[i + green], words[i + red]];
    words[i] = low;
    words[i + 1] = middle;
    words[i + 2] = high;
  }
}

/** Null for 4:2:0, which no bus carries as it is. */
function formatOf(frame: Frame): Format | null {
  const { model, chromaStepX, chromaStepY } = layoutOfFormat(frame.format);
  if (model !== 'ycbcr') return 'rgb';
  if (chromaStepY > 1) return null;
  return chromaStepX > 1 ? 'ycbcr422' : 'ycbcr444';
}

/** The pixel format and the channel swap of the two video ports, for video and patterns alike. */
export class VideoPort {
  readonly #log: Log;
  /** Until the host names a format, it is taken to suit the source. */
  #format: Format | null = null;
  /** Of the parallel port, then of FPD-Link. */
  readonly #swaps = [DEFAULT_SWAP, DEFAULT_SWAP];
  #lastPort = 0;

  constructor(log: Log) {
    this.#log = log;
  }

  readonly commands: Commands = {
    write: {
      pixelFormat: ({ format }) => (this.#format = format),
      channelSwap: ({ data }) => {
        if (data.length !== 1) throw new Refusal('length', `It takes 1 byte, not ${data.length}.`);
        const swap = data[0] & ~FPD_LINK_BIT;
        if (swap >= SWAPS.length) throw new Refusal('value', `The swap must be from 0 to 5, not ${swap}.`);
        this.#lastPort = data[0] & FPD_LINK_BIT ? 1 : 0;
        this.#swaps[this.#lastPort] = swap;
      },
    },
    read: {
      pixelFormat: () => ({ format: this.#format ?? 'rgb' }),
      channelSwap: () => ({ data: Uint8Array.of(this.#swaps[this.#lastPort] | (this.#lastPort * FPD_LINK_BIT)) }),
    },
  };

  /** The frame as the chip gets it. An RGB frame is taken to be sent in the format that the host named. */
  async receive(frame: Frame, { source, bus = '30-bit' }: Setting<'videoSource'>): Promise<Frame> {
    const sent = formatOf(frame);
    const format = this.#format ?? sent;
    const swap = this.#swaps[source === 'fpd-link' ? 1 : 0];
    const isWideEnough = parseInt(bus) >= (format === 'ycbcr422' ? 16 : 24);
    if (source === 'parallel' && !isWideEnough) this.#log.notModelled(`The width of a ${bus} video bus`);
    if (sent === null ? format === 'rgb' : sent !== 'rgb' && sent !== format) {
      const message = `The source is ${frame.format}, but the controller was told to expect ${format}.`;
      this.#log.violation('SOURCE_FORMAT_MISMATCH', message);
      return frame;
    }
    if (swap === DEFAULT_SWAP && (sent === null || sent === format)) return frame;
    if (sent !== null && format !== null) {
      const words: BusFormatName = BUS_WORDS[format];
      return carriedAs(frame, words, (bytes) => swapChannels(bytes, swap));
    }
    this.#log.notModelled('A channel swap of a 4:2:0 source');
    return frame;
  }
}
