import type { MicromirrorError } from '../../common/errors.js';
import { latin1, unsupported, type SeekableFile } from '../../common/bytes.js';

export type ImageFormat = 'png' | 'jpeg' | 'tiff' | 'webp' | 'gif' | 'bmp' | 'pnm' | 'npy' | 'npz' | 'mat';
export type FileFormat = ImageFormat | 'y4m';

/** How much of a file's start the detection looks at. */
export const SIGNATURE_BYTES = 64;

/* eslint-disable no-control-regex -- signatures are binary */
const SIGNATURES: Record<FileFormat, RegExp> = {
  png: /^\x89PNG/,
  jpeg: /^\xff\xd8\xff/,
  tiff: /^(II[*+]\0|MM\0[*+])/,
  webp: /^RIFF....WEBP/s,
  gif: /^GIF8[79]a/,
  // Notes may start with "BM" or "P1" too, so these look further: at the header's length, and at a size or comment.
  bmp: /^BM.{12}[\x0c-\x7c]\0\0\0/s,
  pnm: /^P[1-6]\s*(#|\s\d+\s*(#|\s\d+[\s#]))/,
  npy: /^\x93NUMPY/,
  // A zip archive whose first member is an array, or has a name too long to tell.
  npz: /^PK\x03\x04.{26}(.{0,30}\.npy|[\w -]{31})/s,
  mat: /^MATLAB 5\.0 MAT/,
  y4m: /^YUV4MPEG2/,
};

export const VIDEO_CURE =
  'Save its frames with ffmpeg -i FILE frame%05d.png, or pipe it: ffmpeg -i FILE -f yuv4mpegpipe - | micromirror convert - ...';
const PICTURE_CURE = 'Save it as PNG or TIFF.';

/** What people try that we do not read: its signature, name and cure. */
const OTHER_FORMATS: readonly (readonly [RegExp, string, string])[] = [
  [/^....ftyp(avi[fs]|hei[cx]|m[is]f1)/s, 'an AVIF or HEIF picture', PICTURE_CURE],
  [/^(....ftyp|\x1a\x45\xdf\xa3|RIFF....AVI )/s, 'a video file', VIDEO_CURE],
  [/^(\xff\x0a|\0\0\0\x0c(JXL |jP {2}))/, 'a JPEG XL or JPEG 2000 picture', PICTURE_CURE],
  [/^(8BPS|v\/1\x01|P[7Ff]\n)/, 'a Photoshop, OpenEXR, PAM or PFM picture', PICTURE_CURE],
  [/^(%PDF|\s*<svg|\s*<\?xml)/, 'a PDF, SVG or other document', "Export it as PNG at the device's size."],
  [/^PK\x03\x04/, 'a zip archive', 'Unpack it first.'],
  [/^\x1f\x8b/, 'a gzip archive', 'Unpack it first.'],
  [/^MATLAB \d/, 'a MAT-file of version 7.3', "Save it again with save(FILE, 'name', '-v7')."],
  [/^\x89HDF/, 'an HDF5 file', 'Save the array with numpy.save, or as a TIFF stack.'],
  [/^YUV4MPEG2/, 'a Y4M video stream', 'Read it as a stream, as convert does.'],
  [/^version https:\/\/git-lfs/, 'a Git LFS pointer', 'Fetch the picture with "git lfs pull".'],
];
const TEXT = /^(\xef\xbb\xbf)?[\t\n\r -~]+$/;
/* eslint-enable no-control-regex */

/** The format that a file's first bytes announce. Its name plays no part. */
export function detectFormat(bytes: Uint8Array): FileFormat | undefined {
  const start = latin1(bytes, 0, SIGNATURE_BYTES);
  return (Object.keys(SIGNATURES) as FileFormat[]).find((format) => SIGNATURES[format].test(start));
}

/** For what FFmpeg's image2pipe and mjpeg write. Decoders stop after the first picture, and the rest would be lost. */
export function severalPictures(kind: string): MicromirrorError {
  return unsupported(
    `This holds several files end to end, of which only the first ${kind} could be read. ${VIDEO_CURE}`,
  );
}

/** `end` is where a file's own data ends. Padding may come before whatever follows. */
export function refuseTrailingPicture(kind: string, source: SeekableFile, end: number): void {
  const tail = source.read(end, 2 * SIGNATURE_BYTES);
  const start = tail.findIndex((byte) => byte > 0x20);
  if (start >= 0 && detectFormat(tail.subarray(start))) throw severalPictures(kind);
}

/** Says what the file is instead, where its first bytes tell. `takesRawFrames` is for callers that have those options. */
export function notAnImage(bytes: Uint8Array, takesRawFrames = false): MicromirrorError {
  if (bytes.length === 0) return unsupported('The file is empty. Save or copy it again.');
  const start = latin1(bytes, 0, SIGNATURE_BYTES);
  const other = OTHER_FORMATS.find(([signature]) => signature.test(start));
  if (other) return unsupported(`This is ${other[1]}, which cannot be read as an image. ${other[2]}`);
  const fault = TEXT.test(start)
    ? 'This is text, not a PNG or other picture. Save a table of pixels as PNG, NPY or MAT; in place of a list, name the pictures.'
    : 'This is not a PNG, JPEG, TIFF, WebP, GIF, BMP, PBM, PGM, PPM, NPY, NPZ or MAT file, or its start is damaged. ' +
      'Save it as one of those.';
  return unsupported(takesRawFrames ? `${fault} For raw frames, give \`pixelFormat\` and \`size\`.` : fault);
}
