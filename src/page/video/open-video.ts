// Finds out whether a file is video, whether the browser can decode it, and which options it asks for.
import type { TurnedFrame } from '../../browser/video-frame.js';
import { latin1 } from '../../common/bytes.js';
import { detectFormat } from '../../formats/images/detect.js';
import type { Settings, VideoSource } from '../job.js';

/** MP4 and MOV (but not AVIF or HEIF pictures), Matroska and WebM, Ogg, and AVI. */
// eslint-disable-next-line no-control-regex -- signatures are binary
const SIGNATURE = /^(....(ftyp(?!avi[fs]|hei[cx]|m[is]f1)|moov|mdat)|\x1a\x45\xdf\xa3|OggS|RIFF....AVI )/s;

/** `head` is the file's first bytes. */
export function isVideoFile(file: File, head: Uint8Array): boolean {
  return !detectFormat(head) && (SIGNATURE.test(latin1(head, 0, head.length)) || file.type.startsWith('video/'));
}

export function undecodable(name: string): string {
  return (
    `${name}: This browser cannot decode this video. It may be damaged, or in a format that browsers lack. ` +
    'Save it as WebM (VP9) or MP4 (H.264), or use the command line, which reads whatever FFmpeg does.'
  );
}

function askedBy({ rotation, flip, colorSpace }: TurnedFrame): VideoSource['asked'] {
  const [transfer, primaries] = [String(colorSpace.transfer), String(colorSpace.primaries)];
  return {
    ...(rotation ? { rotate: rotation } : {}),
    ...(flip && { flip: 'horizontal' }),
    ...(['pq', 'hlg'].includes(transfer) && { degamma: transfer }),
    ...(['bt709', 'bt2020'].includes(primaries) && { gamut: primaries }),
  };
}

/** Decodes the first frame, so that a file which cannot be played is refused before it replaces anything. */
export async function openVideo(file: File): Promise<VideoSource> {
  if (typeof VideoFrame === 'undefined') {
    throw new Error(`${file.name}: Video needs WebCodecs, which is missing here. Use a current browser.`);
  }
  const video = Object.assign(document.createElement('video'), { muted: true, src: URL.createObjectURL(file) });
  try {
    await new Promise((resolve, reject) => {
      video.requestVideoFrameCallback(resolve);
      video.onerror = reject;
      // A file with sound and no picture that the browser knows loads without an error.
      video.onloadeddata = (): void => void (video.videoWidth === 0 && reject(new Error('It has no picture.')));
    });
    const frame = new VideoFrame(video);
    const asked = askedBy(frame);
    frame.close();
    return { video: file, asked };
  } catch (cause) {
    throw new Error(undecodable(file.name), { cause });
  } finally {
    URL.revokeObjectURL(video.src);
    video.removeAttribute('src');
    video.load();
  }
}

/** The user's settings over the file's, by the rules of `convert`. Pattern mode keeps stored values. */
export function withVideoSettings({ asked }: VideoSource, stated: Settings): Settings {
  const { degamma, gamut, ...turn } = asked;
  if (stated.mode === 'pattern') return { ...turn, ...stated };
  // Primaries are converted in linear light, which a curve of the user's own need not give.
  const takesGamut = [undefined, 'pq', 'hlg'].includes(stated.degamma as string | undefined);
  return { ...turn, degamma, ...(takesGamut && { gamut }), ...stated };
}
