import { messageOf } from '../../common/errors.js';
import { counted } from '../../common/wording.js';
import { withFilesRead } from '../file-options.js';
import type { Job, VideoSource } from '../job.js';
import { byId, showText } from '../view/dom.js';
import type { FrameView } from '../view/frame-view.js';
import { withLabels } from '../view/labels.js';
import { LiveConverter } from './live-converter.js';
import { undecodable, withVideoSettings } from './open-video.js';

/** Starting a pool is slow, so it waits until a slider has come to rest. */
const SETTLE_MS = 100;
const RATE_WINDOW_MS = 1000;

function clockText(seconds: number): string {
  if (!Number.isFinite(seconds)) return '–';
  const tenths = Math.round(seconds * 10);
  return `${Math.floor(tenths / 600)}:${((tenths % 600) / 10).toFixed(1).padStart(4, '0')}`;
}

/** Plays a video file at its own speed, and converts each frame that the pool has room for. */
export class Player {
  readonly #video = byId<HTMLVideoElement>('video');
  readonly #seek = byId<HTMLInputElement>('seek');
  readonly #view: FrameView;
  #source: VideoSource | undefined;
  #running: { job: Job; converter: LiveConverter } | undefined;
  #timer: ReturnType<typeof setTimeout> | undefined;
  /** Whether the frame on show has yet to be converted. */
  #isBehind = false;
  #rate = { sinceMs: 0, converted: 0, skipped: 0 };

  constructor(view: FrameView) {
    this.#view = view;
    const video = this.#video;
    byId('play').onclick = (): void => (video.paused ? this.#play() : video.pause());
    video.onplay = video.onpause = (): void => {
      showText('play', video.paused ? 'Play' : 'Pause');
      this.#restartRate();
      this.#take();
    };
    this.#seek.oninput = (): void => void (video.currentTime = this.#seek.valueAsNumber);
    video.onseeking = (): void => this.#running?.converter.forgetDrives();
    video.onseeked = video.onloadeddata = (): void => this.#take();
    video.ontimeupdate = video.ondurationchange = (): void => this.#showPlace();
    video.onerror = (): void => this.#source && view.showFault([undecodable(this.#source.video.name)]);
    let lastPresented = 0;
    const onFrame: VideoFrameRequestCallback = (_, { presentedFrames }) => {
      video.requestVideoFrameCallback(onFrame);
      // A busy page does not hear of every frame.
      this.#rate.skipped += Math.max(0, presentedFrames - lastPresented - 1) + Number(this.#isBehind);
      lastPresented = presentedFrames;
      this.#take();
    };
    video.requestVideoFrameCallback?.(onFrame);
  }

  /** A job without a video stops the player. */
  show(job: Job): void {
    clearTimeout(this.#timer);
    void this.#running?.converter.pool.close();
    this.#running = this.#timer = undefined;
    const source = 'video' in job.source ? job.source : undefined;
    if (source !== this.#source) this.#load(source);
    if (source) this.#timer = setTimeout(() => void this.#start(job, source), SETTLE_MS);
  }

  #load(source: VideoSource | undefined): void {
    this.#source = source;
    this.#video.hidden = byId('player').hidden = !source;
    byId('source').hidden = !!source;
    URL.revokeObjectURL(this.#video.src);
    if (source) {
      this.#video.src = URL.createObjectURL(source.video);
      return this.#play();
    }
    this.#video.removeAttribute('src');
    this.#video.load();
  }

  /** Playing is refused if it is interrupted, or if the browser wants a click first. The button then says Play. */
  #play(): void {
    this.#video.play().catch(() => showText('play', 'Play'));
  }

  async #start(job: Job, source: VideoSource): Promise<void> {
    const timer = this.#timer;
    try {
      const settings = await withFilesRead(withVideoSettings(source, job.settings));
      const converter = await LiveConverter.open(job.device, settings);
      if (timer !== this.#timer) return await converter.pool.close();
      this.#running = { job, converter };
      this.#restartRate();
      this.#take();
    } catch (error) {
      if (timer === this.#timer) this.#view.showFault([withLabels(messageOf(error))]);
    }
  }

  /** Converts the frame on show, or the one that is on show when the pool next has room. */
  #take(): void {
    const [running, video, name] = [this.#running, this.#video, this.#source?.video.name ?? ''];
    if (!running || video.seeking || video.readyState < video.HAVE_CURRENT_DATA) return;
    const { job, converter } = running;
    this.#isBehind = converter.isFull;
    if (this.#isBehind) return;
    converter.convert(video).then(
      (result) => {
        if (running !== this.#running) return;
        this.#view.showLive(job, { result, name, options: converter.pool.options });
        showText('source-size', `${video.videoWidth} × ${video.videoHeight}`);
        this.#countFrame(converter.pool.workers);
        if (this.#isBehind) this.#take();
      },
      (error: unknown) => {
        if (running === this.#running) this.#view.showFault([withLabels(`${name}: ${messageOf(error)}`)]);
      },
    );
  }

  #restartRate(): void {
    if (!this.#source) return;
    this.#rate = { sinceMs: performance.now(), converted: 0, skipped: 0 };
    showText('time', '–');
    showText('time-note', this.#video.paused ? 'paused' : 'frames a second');
  }

  #countFrame(workers: number): void {
    const elapsedMs = performance.now() - this.#rate.sinceMs;
    const [converted, skipped] = [++this.#rate.converted, this.#rate.skipped];
    if (this.#video.paused || elapsedMs < RATE_WINDOW_MS) return;
    const perSecond = (count: number): string => ((1000 * count) / elapsedMs).toFixed(1);
    this.#restartRate();
    showText('time', perSecond(converted));
    const loss = skipped > 0 ? `; ${perSecond(skipped)} skipped` : '';
    showText('time-note', `frames a second, on ${counted(workers, 'worker')}${loss}`);
  }

  #showPlace(): void {
    const { currentTime, duration, seeking } = this.#video;
    // A recording may state no length until it has been played through.
    this.#seek.max = String(Number.isFinite(duration) ? duration : currentTime);
    if (!seeking) this.#seek.value = String(currentTime);
    showText('seek-note', `${clockText(currentTime)} of ${clockText(duration)}`);
  }
}
