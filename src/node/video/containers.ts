// Which files are video for FFmpeg to decode. We name the container ourselves, so FFmpeg never guesses it from a
// file's name, and never opens a kind of file that can name other files or addresses.
import { latin1, unsupported } from '../../common/bytes.js';
import { MicromirrorError } from '../../common/errors.js';
import { detectFormat } from '../../formats/images/detect.js';
import { readPart } from '../files/read.js';

const HEAD_BYTES = 600;

/* eslint-disable no-control-regex -- signatures are binary */
/** By FFmpeg's name for the demuxer. AVIF and HEIF pictures share MP4's signature. */
const SIGNATURES: Readonly<Record<string, RegExp>> = {
  mov: /^....(ftyp(?!avi[fs]|hei[cx]|m[is]f1)|moov|mdat)|^\0\0..(wide|free|skip)/s,
  matroska: /^\x1a\x45\xdf\xa3/,
  avi: /^RIFF....AVI /s,
  mpegts: /^(G[^]{187}){3}G|^(....G[^]{187}){3}/s,
  mpeg: /^\0\0\x01\xba/,
  mpegvideo: /^\0\0\x01\xb3/,
  flv: /^FLV\x01/,
  asf: /^\x30\x26\xb2\x75\x8e\x66\xcf\x11/,
  ogg: /^OggS/,
  nut: /^nut\/multimedia container/,
  mxf: /^\x06\x0e\x2b\x34\x02\x05\x01\x01/,
  ivf: /^DKIF/,
  dv: /^\x1f\x07\0[\x3f\xbf]/,
  // Bare streams start with a parameter set, a delimiter or a message.
  hevc: /^\0?\0\0\x01[\x40\x46\x4e]\x01/,
  h264: /^\0?\0\0\x01[\x06\x09\x27\x47\x67]/,
};
const PLAYLIST = /^(\xef\xbb\xbf)?\s*(#EXTM3U|ffconcat version|\[playlist\]|v=0\r?\n|(<\?xml[^]*)?<MPD\b)/;
/* eslint-enable no-control-regex */

function headOf(path: string): string {
  const head = readPart(path, 0, HEAD_BYTES);
  return detectFormat(head) ? '' : latin1(head, 0, HEAD_BYTES);
}

/** The container that a regular file's first bytes announce, if it is one of video. */
export function findContainer(path: string): string | undefined {
  const head = headOf(path);
  return Object.keys(SIGNATURES).find((name) => SIGNATURES[name].test(head));
}

export function refusePlaylist(path: string): void {
  if (!PLAYLIST.test(headOf(path))) return;
  throw unsupported(
    'This is a playlist, which names other files or addresses, and those are never followed. Name the video files.',
  );
}

/** FFmpeg says nothing of an AVI file that ends between two frames. A file written to a pipe states no length. */
export function missingEnd(path: string, container: string, byteLength: number): MicromirrorError | undefined {
  if (container !== 'avi') return undefined;
  const statedBytes = Buffer.from(readPart(path, 4, 4)).readUInt32LE() + 8;
  if (statedBytes <= byteLength || statedBytes > 2 ** 32) return undefined;
  const message = `The file ends at byte ${byteLength} of the ${statedBytes} that it should have. Copy it again.`;
  return new MicromirrorError('TRUNCATED', message);
}
