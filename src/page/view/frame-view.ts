import { messageOf } from '../../common/errors.js';
import { counted } from '../../common/wording.js';
import { getDevice } from '../../devices/devices.js';
import { planeLayout, planesByteLength } from '../../pipeline/planes.js';
import type { Job } from '../job.js';
import { TaskRunner } from '../task-runner.js';
import type { FrameFacts, LiveFrame } from '../work/pictures.js';
import { byId, element, paint, showMessages, showText } from './dom.js';
import { withLabels } from './labels.js';
import { Loupe } from './loupe.js';
import { PlaneGrid, rowName } from './plane-grid.js';

const PICTURE_BOX = { width: 960, height: 720 };
const SCREEN_VIEW = { size: PICTURE_BOX, gaps: false };

interface Live {
  readonly job: Job;
  readonly frame: LiveFrame;
}

function showFacts({ index, frameCount, name, options, ledDrive, notices }: FrameFacts): void {
  const layout = planeLayout(options);
  const device = getDevice(options.device);
  const hasGain = options.caic !== 'off' || options.agc || options.dynamicBlack;
  const saving = 1 - (ledDrive[0] + ledDrive[1] + ledDrive[2]) / 3;
  showText('saving', `${Math.max(0, Math.round(100 * saving))}%`);
  showText(
    'saving-note',
    !hasGain
      ? 'LED saving: CAIC is off'
      : options.caic === 'brightness'
        ? 'LED saving: spent on brightness'
        : 'LED saving by CAIC',
  );
  byId('drives')
    .querySelectorAll('meter')
    .forEach((meter, i) => {
      Object.assign(meter, { max: Math.max(1, ...ledDrive), value: ledDrive[i] });
      (meter.nextElementSibling as HTMLElement).textContent = `${Math.round(100 * ledDrive[i])}%`;
    });
  showText('plane-count', counted(layout.planes.length, 'plane'));
  showText('frame-bytes', `${(planesByteLength(layout) / 1e6).toPrecision(3)} MB a frame`);
  showText('screen-note', `${device.width} × ${device.height} mirrors`);
  showText('source-name', name);
  showText('frame-note', `${index + 1} of ${frameCount}`);
  byId('frame-field').hidden = frameCount === 1;
  showMessages('frame-notices', notices.map(withLabels));
}

/** Everything that shows one frame. Pictures are drawn one at a time, the most wanted first, so a change shows at once. */
export class FrameView {
  readonly #runner = new TaskRunner();
  /** A video's screen has a worker of its own, so that it does not wait for the planes. */
  readonly #liveRunner = new TaskRunner();
  readonly #loupe = new Loupe(() => this.#request('loupe'));
  readonly #grid = new PlaneGrid(() => this.#request('loupe'));
  readonly #slider = byId<HTMLInputElement>('frame');
  readonly #due = { source: false, screen: false, loupe: false, time: false };
  #job: Job | undefined;
  /** The frame on the screen, which the loupe and the planes belong to. Undefined after a failure. */
  #shown: { job: Job; facts: FrameFacts; index: number; tilesDrawn: number } | undefined;
  #index = 0;
  #isDrawing = false;
  /** The latest frame of a video that the screen, and the planes and mirrors, have yet to show. */
  #live: { screen?: Live; planes?: Live } = {};
  #isDrawingLive = false;

  constructor() {
    this.#slider.oninput = (): void => {
      this.#index = this.#slider.valueAsNumber;
      this.#request('source', 'screen');
    };
  }

  show(job: Job, index = this.#index): void {
    const isSameSource = job.source === this.#job?.source && 'pictures' in job.source;
    [this.#job, this.#index] = [job, index];
    this.#live = {};
    if ('video' in job.source) return void Object.assign(this.#due, { source: false, screen: false, time: false });
    this.#due.source ||= !isSameSource;
    this.#request('screen');
  }

  /** Shows a video's frame, unless a later one comes before there is time to. */
  showLive(job: Job, frame: LiveFrame): void {
    this.#live = { screen: { job, frame }, planes: { job, frame } };
    this.#request();
    if (!this.#isDrawingLive) void this.#drawLiveScreens();
  }

  showFault(messages: string[]): void {
    showMessages('frame-fault', messages);
    byId('frame-view').classList.toggle('failed', messages.length > 0);
  }

  async #drawLiveScreens(): Promise<void> {
    this.#isDrawingLive = true;
    for (let next = this.#live.screen; next; next = this.#live.screen) {
      this.#live.screen = undefined;
      const drawn = await this.#liveRunner.run('drawLive', next.job, next.frame, SCREEN_VIEW).catch(messageOf);
      if (next.job !== this.#job) continue;
      this.showFault(typeof drawn === 'string' ? [drawn] : []);
      if (typeof drawn === 'string') continue;
      showFacts(drawn[0]);
      paint(byId('screen'), drawn[1]);
    }
    this.#isDrawingLive = false;
  }

  async #holdLive({ job, frame }: Live): Promise<void> {
    this.#live.planes = undefined;
    const facts = await this.#runner.run('holdLive', frame);
    this.#grid.show(planeLayout(facts.options).planes);
    this.#shown = { job, facts, index: 0, tilesDrawn: 0 };
    this.#due.loupe = true;
  }

  #request(...parts: ('source' | 'screen' | 'loupe')[]): void {
    for (const part of parts) this.#due[part] = true;
    if (!this.#isDrawing) void this.#drawAll();
  }

  async #drawAll(): Promise<void> {
    this.#isDrawing = true;
    byId('frame-view').ariaBusy = 'true';
    for (let drawing = this.#drawNext(); drawing; drawing = this.#drawNext()) {
      await drawing.catch((error: unknown) => {
        this.#shown = undefined;
        this.showFault([withLabels(messageOf(error))]);
      });
    }
    this.#isDrawing = false;
    byId('frame-view').ariaBusy = 'false';
  }

  #drawNext(): Promise<void> | undefined {
    const [due, job, shown] = [this.#due, this.#job, this.#shown];
    if (job && due.screen) return this.#drawFrame(job, this.#index);
    const isDone = !shown || shown.job !== job || (!due.loupe && shown.tilesDrawn === this.#grid.tiles.length);
    if (this.#live.planes && isDone) return this.#holdLive(this.#live.planes);
    if (!shown) return undefined;
    if (due.loupe) return this.#drawLoupe(shown.job, shown.index, shown.facts);
    if (shown.tilesDrawn < this.#grid.tiles.length) return this.#drawTile(shown.job, shown.index, shown.tilesDrawn++);
    return due.time ? this.#showTime(shown.job, shown.facts.index) : undefined;
  }

  async #showTime(job: Job, index: number): Promise<void> {
    this.#due.time = false;
    const timeMs = await this.#runner.run('timeFrame', job, index);
    if (job !== this.#job) return;
    showText('time', `${timeMs.toFixed(1)} ms`);
    showText('time-note', 'per frame, on one thread');
  }

  async #drawFrame(job: Job, index: number): Promise<void> {
    const wantsSource = this.#due.source;
    Object.assign(this.#due, { source: false, screen: false, loupe: true, time: true });
    if (wantsSource) await this.#drawSource(job, index);
    const facts = await this.#runner.run('describeFrame', job, index);
    const screen = await this.#runner.run('drawPreview', job, index, SCREEN_VIEW);
    if (this.#job && 'video' in this.#job.source) return;
    paint(byId('screen'), screen);
    showFacts(facts);
    // The user may have moved the slider on meanwhile.
    Object.assign(this.#slider, { max: String(facts.frameCount - 1), value: String(this.#index) });
    this.showFault([]);
    this.#grid.show(planeLayout(facts.options).planes);
    this.#shown = { job, facts, index, tilesDrawn: 0 };
  }

  async #drawSource(job: Job, index: number): Promise<void> {
    try {
      const [bitmap, { width, height }] = await this.#runner.run('drawSource', job, index, PICTURE_BOX);
      paint(byId('source'), bitmap);
      showText('source-size', `${width} × ${height}`);
      showText('source-name', '');
    } catch (error) {
      this.#due.source = true;
      throw error;
    }
  }

  async #drawLoupe(job: Job, index: number, { options }: FrameFacts): Promise<void> {
    this.#due.loupe = false;
    const [look, tile] = [this.#loupe.look(getDevice(options.device)), this.#grid.picked];
    const bitmap = await this.#runner.run('drawPreview', job, index, {
      ...tile?.view,
      crop: look.crop,
      zoom: look.zoom,
    });
    const bits = await this.#runner.run('readMirror', job, index, look.mirror);
    this.#loupe.show(look, bitmap, options.diamondShift);
    showText('loupe-note', tile?.label ?? 'All planes together');
    showText('mirror-place', `Column ${look.mirror.column}, row ${look.mirror.row}`);
    const { planes } = planeLayout(options);
    const levels = planes.flatMap((plane, i) => {
      if (plane.bit > 0 || plane.subframe !== (tile?.view.subframe ?? 0)) return [];
      const text = bits
        .slice(i, i + options.depth)
        .reverse()
        .join('');
      return element(
        'code',
        { className: plane.channel, title: `${rowName(plane, planes)}: level ${parseInt(text, 2)}` },
        text,
      );
    });
    byId('mirror-bits').replaceChildren(...levels);
  }

  async #drawTile(job: Job, index: number, position: number): Promise<void> {
    const { view, canvas } = this.#grid.tiles[position];
    const width = Math.ceil(canvas.clientWidth * Math.min(devicePixelRatio, 2)) || PICTURE_BOX.width;
    paint(
      canvas,
      await this.#runner.run('drawPreview', job, index, { ...view, size: { width, height: width }, gaps: false }),
    );
  }
}
