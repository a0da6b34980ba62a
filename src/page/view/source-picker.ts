import { messageOf } from '../../common/errors.js';
import { sortNaturally } from '../../common/natural-order.js';
import { counted } from '../../common/wording.js';
import { detectFormat, SIGNATURE_BYTES } from '../../formats/images/detect.js';
import { PATTERN_KINDS, type PatternKind } from '../../patterns/generate/kinds.js';
import { chosenFile, type Settings, type Source, type SourcePicture } from '../job.js';
import { TaskRunner } from '../task-runner.js';
import { isVideoFile, openVideo } from '../video/open-video.js';
import { byId, element, showMessages } from './dom.js';

interface Sample {
  readonly label: string;
  /** Under samples/. */
  readonly names: readonly string[];
  /** Options that show it to advantage. */
  readonly settings: Settings;
}

const SAMPLES: Partial<Record<string, Sample>> = {
  'dim-scene': { label: 'Dim scene', names: ['dim-scene'], settings: { caic: 'power', fit: 'cover' } },
  'test-card': { label: 'Test card', names: ['test-card'], settings: {} },
  sequence: { label: 'Eight frames', names: Array.from({ length: 8 }, (_, i) => `frame-${i + 1}`), settings: {} },
};
const OWN_FILES = 'files';
const MAX_FAULTS_SHOWN = 5;
/** The page takes no raw frames. */
const RAW_FRAME_ADVICE = /; for raw frames, [^;]*$/;

/** A folder has none, and its reader says what to do. */
async function headOf(file: File): Promise<Uint8Array> {
  return new Uint8Array(
    await file
      .slice(0, SIGNATURE_BYTES)
      .arrayBuffer()
      .catch(() => new ArrayBuffer(0)),
  );
}

async function fetchSample(name: string): Promise<SourcePicture> {
  const isInSequence = name.startsWith('frame-');
  // Vite finds the files by the form of these expressions.
  const url = isInSequence
    ? new URL(`../../../samples/sequence/${name}.png`, import.meta.url)
    : new URL(`../../../samples/${name}.png`, import.meta.url);
  const file = new File([await (await fetch(url)).blob()], `${name}.png`);
  return { ...chosenFile(file), path: `samples/${isInSequence ? 'sequence/' : ''}${file.name}` };
}

/** The list of samples and patterns, the file button, and dropping or pasting anywhere on the page. */
export class SourcePicker {
  readonly #list = byId<HTMLSelectElement>('source-list');
  readonly #runner = new TaskRunner();
  readonly #onPick: (source: Source, settings?: Settings) => void;
  #own: Source = { pictures: [] };
  /** Counts choices, so that a slow one does not replace a later one. */
  #turn = 0;

  /** `onPick` gets no settings where those in force should stay. */
  constructor(onPick: (source: Source, settings?: Settings) => void) {
    this.#onPick = onPick;
    const kindLabel = (kind: string): string => kind[0].toUpperCase() + kind.slice(1).replace('-', ' ');
    this.#list.append(
      element('option', { value: OWN_FILES, hidden: true, disabled: true }),
      element(
        'optgroup',
        { label: 'Samples' },
        ...Object.entries(SAMPLES).map(([id, sample]) => new Option(sample?.label, id)),
      ),
      element(
        'optgroup',
        { label: 'Generated patterns' },
        ...PATTERN_KINDS.map((kind) => new Option(kindLabel(kind), kind)),
      ),
    );
    this.#list.onchange = (): void => this.#choose(() => this.#pickListed());
    this.#listenForFiles();
    this.#list.selectedIndex = 1;
    this.#choose(() => this.#pickListed());
  }

  #listenForFiles(): void {
    const take = (files?: FileList | null): void => {
      const list = [...(files ?? [])];
      if (list.length > 0) this.#choose(() => this.#pickFiles(list));
    };
    const input = byId<HTMLInputElement>('files');
    input.onchange = (): void => {
      take(input.files);
      input.value = '';
    };
    document.addEventListener('paste', ({ clipboardData }) => take(clipboardData?.files));
    for (const type of ['dragover', 'dragleave', 'drop'] as const) {
      document.addEventListener(type, (event) => {
        if (!event.dataTransfer?.types.includes('Files')) return;
        event.preventDefault();
        document.body.classList.toggle('dragging', type === 'dragover');
        if (type === 'drop') take(event.dataTransfer.files);
      });
    }
  }

  #choose(pick: () => Promise<{ faults?: string[]; apply?(): void }>): void {
    const turn = ++this.#turn;
    this.#runner.abandon('Another source was chosen.');
    byId('input').ariaBusy = 'true';
    void pick()
      .catch((error: unknown) => ({ faults: [`The sample did not load (${messageOf(error)}).`], apply: undefined }))
      .then(({ faults = [], apply }) => {
        if (turn !== this.#turn) return;
        const others = faults.length - MAX_FAULTS_SHOWN;
        showMessages('file-faults', [
          ...faults.slice(0, MAX_FAULTS_SHOWN),
          ...(others > 0 ? [`${counted(others, 'more file')} could not be read.`] : []),
        ]);
        apply?.();
        byId('input').ariaBusy = 'false';
      });
  }

  async #pickListed(): Promise<{ apply(): void }> {
    const { value } = this.#list;
    const sample = SAMPLES[value];
    let source: Source = value === OWN_FILES ? this.#own : { kind: value as PatternKind };
    if (sample) source = { pictures: await Promise.all(sample.names.map(fetchSample)) };
    return { apply: () => this.#onPick(source, sample?.settings ?? {}) };
  }

  /** Bad files are named and left out. If none is good, the page keeps what it had. */
  async #pickFiles(files: File[]): Promise<{ faults: string[]; apply?(): void }> {
    const turn = this.#turn;
    const order = sortNaturally(files.map(({ name }) => name));
    const [pictures, faults]: [SourcePicture[], string[]] = [[], []];
    for (const file of files.sort((a, b) => order.indexOf(a.name) - order.indexOf(b.name))) {
      if (turn !== this.#turn) break;
      const head = await headOf(file);
      if (isVideoFile(file, head)) {
        if (files.length === 1) return this.#pickVideo(file);
        faults.push(`${file.name}: A video is played alone. Choose it by itself.`);
        continue;
      }
      const count = await this.#runner
        .run('countPictures', file)
        .catch((error: unknown) => (faults.push(messageOf(error).replace(RAW_FRAME_ADVICE, '.')), 0));
      const picture = { ...chosenFile(file), path: file.name, isArray: /npy|npz|mat/.test(detectFormat(head) ?? '') };
      for (let page = 0; page < count; page++) pictures.push(count > 1 ? { ...picture, page } : picture);
    }
    if (pictures.length === 0) return { faults };
    const text = pictures.length === 1 ? pictures[0].path : `Your ${pictures.length} pictures`;
    return { faults, apply: () => this.#applyOwn({ pictures }, text) };
  }

  #pickVideo(file: File): Promise<{ faults: string[]; apply?(): void }> {
    return openVideo(file).then(
      (source) => ({ faults: [], apply: () => this.#applyOwn(source, file.name) }),
      (error: unknown) => ({ faults: [messageOf(error)] }),
    );
  }

  #applyOwn(source: Source, text: string): void {
    const wasOwn = this.#list.value === OWN_FILES;
    Object.assign(this.#list.options[0], { text, hidden: false, disabled: false, selected: true });
    this.#own = source;
    this.#onPick(source, wasOwn ? undefined : {});
  }
}
