import type { MicromirrorError } from '../../common/errors.js';
import { latin1, unsupported } from '../../common/bytes.js';

export type ImageFormat = 'png' | 'jpeg' | 'tiff' | 'webp' | 'gif' | 'bmp' | 'pnm' | 'npy';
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
  y4m: /^YUV4MPEG2/,
};

export const VIDEO_CURE = 'Pipe it through FFmpeg: ffmpeg -i FILE -f yuv4mpegpipe - | micromirror convert - ...';
const PICTURE_CURE = 'Save it as PNG or TIFF.';

/** What people try that we do not read: its signature, name and cure. */
const OTHER_FORMATS: readonly (readonly [RegExp, string, string])[] = [
  [/^....ftyp(avi[fs]|hei[cx]|m[is]f1)/s, 'an AVIF or HEIF picture', PICTURE_CURE],
  [/^(....ftyp|\x1a\x45\xdf\xa3|RIFF....AVI )/s, 'a video file', VIDEO_CURE],
  [/^(\xff\x0a|\0\0\0\x0c(JXL |jP {2}))/, 'a JPEG XL or JPEG 2000 picture', PICTURE_CURE],
  [/^(8BPS|v\/1\x01|P[7Ff]\n)/, 'a Photoshop, OpenEXR, PAM or PFM picture', PICTURE_CURE],
  [/^(%PDF|\s*<svg|\s*<\?xml)/, 'a PDF, SVG or other document', "Export it as PNG at the device's size."],
  [/^PK\x03\x04/, 'a zip or .npz archive', 'Unpack it, or save the array with numpy.save.'],
  [/^\x1f\x8b/, 'a gzip archive', 'Unpack it first.'],
  [/^MATLAB \d/, 'a MATLAB file', 'Save the array with imwrite.'],
  [/^YUV4MPEG2/, 'a Y4M video stream', 'Read it as a stream, as convert does.'],
  [/^version https:\/\/git-lfs/, 'a Git LFS pointer', 'Fetch the picture with "git lfs pull".'],
];
/* eslint-enable no-control-regex */

/** The format that a file's first bytes announce. Its name plays no part. */
export function detectFormat(bytes: Uint8Array): FileFormat | undefined {
  const start = latin1(bytes, 0, SIGNATURE_BYTES);
  return (Object.keys(SIGNATURES) as FileFormat[]).find((format) => SIGNATURES[format].test(start));
}

/** For what FFmpeg's image2pipe and mjpeg write. Decoders stop after the first picture, and the rest would be lost. */
export function severalPictures(kind: string): MicromirrorError {
  return unsupported(
    `This holds several ${kind} files end to end, of which only the first could be read. ${VIDEO_CURE}`,
  );
}

/** Says what the file is instead, where its first bytes tell. */
export function notAnImage(bytes: Uint8Array): MicromirrorError {
  if (bytes.length === 0) return unsupported('The file is empty. Save or copy it again.');
  const start = latin1(bytes, 0, SIGNATURE_BYTES);
  const other = OTHER_FORMATS.find(([signature]) => signature.test(start));
  if (other) return unsupported(`This is ${other[1]}, which cannot be read as an image. ${other[2]}`);
  return unsupported(
    'This is not a PNG, JPEG, TIFF, WebP, GIF, BMP, PBM, PGM, PPM or NPY file, or its start is damaged. ' +
      'Save it as one of those; for raw frames, give `pixelFormat` and `size`.',
  );
}
