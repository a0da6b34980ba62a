import { KINDS } from '../patterns/generate/kinds.js';
import type { Settings, Source } from './job.js';
import { Player } from './video/player.js';
import { startDevicePicker } from './view/device-picker.js';
import { byId, showText } from './view/dom.js';
import { sourcePlan } from './view/form-plans.js';
import { FrameView } from './view/frame-view.js';
import { OptionForm } from './view/option-form.js';
import { SequenceView } from './view/sequence-view.js';
import { SourcePicker } from './view/source-picker.js';

/** A code begins with plain white and black, which make a dull first sight. */
const FIRST_STRIPES_OF_A_CODE = 10;

const frameView = new FrameView();
const player = new Player(frameView);
const sequenceView = new SequenceView();
const form = new OptionForm(byId('source-options'), update);
let source: Source | undefined;

function update(frameIndex?: number): void {
  if (!source) return;
  const job = { device: device.id, source, settings: form.settings };
  frameView.show(job, frameIndex);
  player.show(job);
  sequenceView.show(job);
}

function rebuild(settings: Settings, frameIndex?: number): void {
  if (source) form.build(sourcePlan(device, source), settings);
  update(frameIndex);
}

let device = startDevicePicker((picked) => {
  device = picked;
  rebuild(form.settings);
});

new SourcePicker((picked, settings = form.settings) => {
  source = picked;
  const kind = 'kind' in picked ? picked.kind : undefined;
  showText('source-facts', kind ? KINDS[kind].summary : '');
  rebuild(settings, kind?.endsWith('-code') ? FIRST_STRIPES_OF_A_CODE : 0);
});

byId('reset').onclick = (): void => rebuild({});
