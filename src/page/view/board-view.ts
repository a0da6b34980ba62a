import { messageOf } from '../../common/errors.js';
import { counted } from '../../common/wording.js';
import { findChipset } from '../../devices/chipsets.js';
import { getDevice } from '../../devices/devices.js';
import type { UploadReport } from '../../drivers/upload/uploader.js';
import type { Violation } from '../../model/log.js';
import type { Job, Settings } from '../job.js';
import { refusalToSend, sendToBoard, type Sending } from '../send.js';
import { TaskRunner } from '../task-runner.js';
import type { SequenceFacts } from '../work/downloads.js';
import type { ModelProgress, ModelRun } from '../work/model.js';
import { byId, element, paint, showMessages, showText } from './dom.js';
import { withLabels } from './labels.js';

/** A sequence that is known to pack. */
export interface Offer {
  readonly job: Job;
  readonly settings: Settings;
  readonly facts: SequenceFacts;
}

const STAGES = { read: 'Reading', erase: 'Erasing', write: 'Writing', verify: 'Verifying', play: 'Playing' };
const VERIFIED = { 'read-back': ' They were read back.', checksum: ' Their checksum is right.', no: '' };

function describeUpload({ patterns, source, bytes, verified }: UploadReport): string {
  const count = counted(patterns, 'pattern');
  if (source === 'video') return `The board is set up for ${count} from its video port. Send the frames there.`;
  return `Started ${count}, after writing ${bytes} bytes to the board's ${source}.${VERIFIED[verified]}`;
}

function ask(messages: string[], action: string): Promise<boolean> {
  const dialog = byId<HTMLDialogElement>('question');
  showMessages('question-text', messages.map(withLabels));
  showText('question-yes', action);
  dialog.returnValue = '';
  dialog.showModal();
  return new Promise((resolve) => (dialog.onclose = (): void => resolve(dialog.returnValue === 'yes')));
}

function showProgress(progress: ModelProgress): void {
  const [value, max] = 'done' in progress ? [progress.done, progress.total] : [progress.doneBytes, progress.totalBytes];
  const text = `${STAGES[progress.stage]}: ${Math.min(100, Math.floor((100 * value) / max))}%`;
  if (text === byId('progress-note').textContent) return;
  Object.assign(byId('progress'), { max, value });
  showText('progress-note', text);
}

function logItem(status: 'broken' | 'warning', { code, message, count }: Violation): HTMLElement {
  const badge = element('span', { className: `badge ${status}` }, status === 'broken' ? 'Violation' : 'Warning');
  const detail = element('small', {}, count > 1 ? `${code}, ${count} times` : code);
  return element('li', {}, badge, element('span', {}, withLabels(message), ' ', detail));
}

function showRun({ lights, exposureCount, violations, warnings }: ModelRun): string {
  byId('model-result').hidden = false;
  byId('model-light').hidden = lights.length === 0;
  byId('model-log').replaceChildren(
    ...violations.map((each) => logItem('broken', each)),
    ...warnings.map((each) => logItem('warning', each)),
  );
  const slider = Object.assign(byId<HTMLInputElement>('exposure'), { max: String(lights.length - 1), value: '0' });
  const showLight = (): void => {
    const { bitmap, durationUs } = lights[slider.valueAsNumber];
    paint(byId('light'), bitmap, { isKept: true });
    showText('exposure-note', `${slider.valueAsNumber + 1} of ${lights.length}, for ${Math.round(durationUs)} µs`);
  };
  slider.oninput = showLight;
  if (lights.length > 0) showLight();
  const counts = `${counted(exposureCount, 'exposure')}, with ${counted(violations.length, 'violation')}`;
  return `The model showed ${counts}.${exposureCount > lights.length ? ` The first ${lights.length} are drawn.` : ''}`;
}

/** Sends the packed sequence to a board or to the model, one at a time. */
export class BoardView {
  readonly #runner = new TaskRunner((progress) => showProgress(progress as ModelProgress));
  #offer: Offer | undefined;
  #busyWith: 'board' | 'model' | undefined;

  constructor() {
    byId('send').onclick = (): Promise<void> => this.#run('board', (offer) => this.#send(offer));
    byId('try').onclick = (): Promise<void> =>
      this.#run('model', async ({ job, settings }) => [showRun(await this.#runner.run('tryOnModel', job, settings))]);
    addEventListener('beforeunload', (event) => this.#busyWith === 'board' && event.preventDefault());
  }

  /** A change of options ends a run of the model, but never an upload to a board. */
  offer(offer?: Offer): void {
    this.#offer = offer;
    if (this.#busyWith !== 'board' && !offer) {
      this.#runner.abandon('The options changed, so the model was stopped.');
      this.#clear();
    }
    this.#showButtons();
  }

  #clear(): void {
    showMessages('board-status', []);
    showMessages('board-fault', []);
    byId('model-result').hidden = true;
  }

  #showButtons(): void {
    const manifest = this.#offer?.facts.manifest;
    const noBoard = manifest && refusalToSend(manifest);
    const noModel = manifest && !findChipset(getDevice(manifest.device)) && 'There is no model of this device.';
    const isFree = manifest && !this.#busyWith;
    byId<HTMLButtonElement>('send').disabled = !isFree || !!noBoard;
    byId<HTMLButtonElement>('try').disabled = !isFree || !!noModel;
    showText('send-note', withLabels([noBoard, noModel].filter(Boolean).join(' ')));
    byId('progress-field').hidden = !this.#busyWith;
    byId('board').ariaBusy = String(this.#busyWith === 'model');
  }

  async #run(target: 'board' | 'model', work: (offer: Offer) => Promise<string[]>): Promise<void> {
    if (!this.#offer) return;
    this.#busyWith = target;
    this.#clear();
    byId('progress').removeAttribute('value');
    showText('progress-note', target === 'board' ? 'Connecting' : 'Uploading to the model');
    this.#showButtons();
    try {
      showMessages('board-status', (await work(this.#offer)).map(withLabels));
    } catch (error) {
      showMessages('board-fault', [withLabels(messageOf(error))]);
    }
    this.#busyWith = undefined;
    this.#showButtons();
  }

  async #send({ job, settings, facts }: Offer): Promise<string[]> {
    const pack: Sending['pack'] = () => this.#runner.run('pack', job, settings);
    const report = await sendToBoard(facts, { ask, pack, onProgress: showProgress });
    return report ? [describeUpload(report), ...report.notices] : ['Nothing was sent, and nothing was erased.'];
  }
}
