import { messageOf } from '../../common/errors.js';
import { counted } from '../../common/wording.js';
import { getDevice } from '../../devices/devices.js';
import type { Finding } from '../../ratings/finding.js';
import type { Job } from '../job.js';
import { TaskRunner } from '../task-runner.js';
import type { SequenceFacts } from '../work/downloads.js';
import { BoardView } from './board-view.js';
import { byId, element, showMessages } from './dom.js';
import { sequencePlan } from './form-plans.js';
import { labelOf, withLabels } from './labels.js';
import { OptionForm } from './option-form.js';
import { Downloads } from './downloads.js';

/** The gravest first. */
const STATUS_LABELS = { broken: 'Broken', warning: 'Warning', ok: 'Met', unchecked: 'Unchecked' };
/** Packing reads every frame, so it waits until a slider has come to rest. */
const SETTLE_MS = 200;
const FIRST_SETTINGS = { exposureUs: 10_000 };

/** The sequence's options, its timing diagram and the findings of `check`. */
export class SequenceView {
  readonly #runner = new TaskRunner();
  readonly #form = new OptionForm(byId('sequence-options'), () => this.#schedule());
  readonly #downloads = new Downloads();
  readonly #board = new BoardView();
  #job: Job | undefined;
  #timer: ReturnType<typeof setTimeout> | undefined;

  show(job: Job): void {
    if (job.device !== this.#job?.device) {
      this.#form.build(sequencePlan(getDevice(job.device)), this.#job ? this.#form.settings : FIRST_SETTINGS);
    }
    this.#job = job;
    this.#schedule();
  }

  #schedule(): void {
    const job = this.#job as Job;
    const isVideo = 'video' in job.source;
    byId('sequence').hidden = isVideo;
    byId('sequence').ariaBusy = String(!isVideo);
    this.#downloads.offer(job);
    this.#board.offer();
    clearTimeout(this.#timer);
    this.#runner.abandon('The options changed.');
    this.#timer = isVideo ? undefined : setTimeout(() => void this.#refresh(job), SETTLE_MS);
  }

  /** Shows the sequence that the job makes, unless the options change while it is worked out. */
  async #refresh(job: Job): Promise<void> {
    const timer = this.#timer;
    const { settings } = this.#form;
    const outcome = await this.#runner.run('describeSequence', job, settings).catch(messageOf);
    if (timer !== this.#timer) return;
    const facts = typeof outcome === 'string' ? undefined : outcome;
    showMessages('sequence-fault', typeof outcome === 'string' ? [withLabels(outcome)] : []);
    byId('sequence-result').hidden = byId('verdict').hidden = !facts;
    if (facts) {
      this.#showFacts(facts);
      this.#board.offer({ job, settings, facts });
      this.#downloads.offer(job, {
        format: facts.manifest.packFormat,
        ...settings,
        ignoreLimits: !facts.report.ok || undefined,
      });
    }
    byId('sequence').ariaBusy = 'false';
  }

  #showFacts({ report, notices, timingSvg }: SequenceFacts): void {
    const diagram = timingSvg && new DOMParser().parseFromString(timingSvg, 'image/svg+xml').documentElement;
    byId('timing').replaceChildren(diagram ?? element('p', {}, 'Give an exposure to see the timing.'));
    showMessages('sequence-notices', notices.map(withLabels));
    const having = (status: string): Finding[] => report.findings.filter((finding) => finding.status === status);
    byId('findings').replaceChildren(
      ...Object.keys(STATUS_LABELS)
        .flatMap(having)
        .map((finding) => this.#describe(finding)),
    );
    const [broken, warnings, met] = ['broken', 'warning', 'ok'].map((status) => having(status).length);
    let verdict = met ? ['ok', `${counted(met, 'limit')} met`] : ['unchecked', 'No limit is known'];
    if (warnings) verdict = ['warning', counted(warnings, 'warning')];
    if (broken) verdict = ['broken', `${counted(broken, 'limit')} broken`];
    Object.assign(byId('verdict'), { className: `badge ${verdict[0]}`, textContent: verdict[1] });
  }

  #describe({ status, message, source, nearest }: Finding): HTMLElement {
    const text = element('span', {}, withLabels(message), ' ', element('small', {}, source));
    const item = element('li', {}, element('span', { className: `badge ${status}` }, STATUS_LABELS[status]), text);
    if (!nearest) return item;
    const cure = Object.entries(nearest)
      .map(([name, value]) => `${labelOf(name)} to ${value}`)
      .join(', ');
    const onclick = (): void => {
      this.#form.assign(nearest);
      this.#schedule();
      // The button is about to go, and the keyboard's place would go with it.
      byId('findings').focus({ preventScroll: true });
    };
    if (this.#form.takes(nearest)) item.append(element('button', { type: 'button', onclick }, `Set ${cure}`));
    else text.append(element('small', {}, ` To meet it, bring ${cure}.`));
    return item;
  }
}
