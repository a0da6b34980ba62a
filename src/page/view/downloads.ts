import { messageOf } from '../../common/errors.js';
import { PLANE_FORMATS, type PlaneFormat } from '../../formats/planes/plane-files.js';
import { packCommand, planesCommand } from '../command-line.js';
import type { Job, Settings } from '../job.js';
import { TaskRunner } from '../task-runner.js';
import { byId, element, showMessages, showText } from './dom.js';
import { withLabels } from './labels.js';

/** Long enough for any browser to have begun saving. */
const LINK_LIFE_MS = 60_000;

async function save(button: HTMLElement, name: string, makeZip: () => Promise<Blob>): Promise<void> {
  if (button.ariaBusy === 'true') return;
  button.ariaBusy = 'true';
  showMessages('download-fault', []);
  try {
    const href = URL.createObjectURL(await makeZip());
    element('a', { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), LINK_LIFE_MS);
  } catch (error) {
    showMessages('download-fault', [withLabels(messageOf(error))]);
  }
  button.ariaBusy = 'false';
}

/** Each flag is a box of its own, so that no line breaks at a hyphen. */
function commandLine(command: string): HTMLElement {
  return element(
    'code',
    {},
    ...command.split(/ (?=--)/).flatMap((part, i) => (i ? [' ', element('span', {}, part)] : part)),
    '\n',
  );
}

/** A page on plain HTTP has no clipboard, so there the text is left selected. */
async function copyCommands(): Promise<void> {
  try {
    await navigator.clipboard.writeText(byId('commands').textContent ?? '');
    showText('copy', 'Copied');
  } catch {
    getSelection()?.selectAllChildren(byId('commands'));
  }
}

/** The two archives, and the commands that write the same files. */
export class Downloads {
  readonly #runner = new TaskRunner();
  readonly #format = byId<HTMLSelectElement>('plane-format');

  constructor() {
    this.#format.append(...PLANE_FORMATS.map((format) => new Option(format)));
    this.#format.value = 'png';
    byId('copy').onclick = copyCommands;
  }

  /** `packing` comes once it is known to work. */
  offer(job: Job, packing?: Settings): void {
    const format = this.#format.value as PlaneFormat;
    const [planes, board] = [byId<HTMLButtonElement>('save-planes'), byId<HTMLButtonElement>('save-board')];
    this.#format.onchange = (): void => this.offer(job, packing);
    planes.onclick = (): Promise<void> =>
      save(planes, `${job.device}-planes.zip`, () => this.#runner.run('zipPlanes', job, format));
    board.onclick = (): Promise<void> =>
      save(board, `${job.device}-board.zip`, () => this.#runner.run('zipBoard', job, packing ?? {}));
    board.disabled = !packing;
    planes.disabled = 'video' in job.source;
    byId('video-note').hidden = !planes.disabled;
    showText(
      'board-note',
      packing ? `${packing.format}${packing.ignoreLimits ? ', although a limit is broken' : ''}` : '',
    );
    const commands = [planesCommand(job, format), ...(packing ? [packCommand(packing)] : [])];
    byId('commands').replaceChildren(...commands.map(commandLine));
    showText('copy', 'Copy');
  }
}
