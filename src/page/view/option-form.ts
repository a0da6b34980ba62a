// Controls made from the library's own option tables, so that the page takes exactly what the command line takes.
import { messageOf } from '../../common/errors.js';
import { checkOption, type OptionSpec, type OptionTable } from '../../common/option-table.js';
import { chosenFile, isChosenFile, type Settings } from '../job.js';
import { element } from './dom.js';
import { labelOf, withLabels } from './labels.js';

export interface FormPlan {
  readonly table: OptionTable;
  /** Those that are always in view. The rest of the table is folded away. */
  readonly main: readonly string[];
  /** What options come to when they are not set, given the others. */
  defaults(settings: Settings): Settings;
}

type Control = HTMLInputElement | HTMLSelectElement;

const SLIDERS: Partial<Record<string, Partial<HTMLInputElement>>> = {
  depth: { min: '1', max: '8' },
  labb: { min: '0', max: '1', step: '0.05' },
};

function createControl(name: string, { placeholder }: OptionSpec<unknown>): Control {
  if (!placeholder) return element('input', { type: 'checkbox' });
  if (placeholder === 'FILE') return element('input', { type: 'file', className: 'unseen' });
  if (SLIDERS[name]) return element('input', { type: 'range', ...SLIDERS[name] });
  if (!placeholder.includes('|')) return element('input', { type: 'text', autocomplete: 'off', spellcheck: false });
  return element('select', {}, new Option('default', ''), ...placeholder.split('|').map((value) => new Option(value)));
}

let nextFieldId = 0;

class Field {
  readonly label: HTMLLabelElement;
  readonly control: Control;
  readonly #name: string;
  readonly #spec: OptionSpec<unknown>;
  readonly #reading = element('span', { className: 'reading', ariaHidden: 'true' });
  readonly #fileName = element('span', { className: 'file-name' });
  readonly #fault = element('span', { className: 'fault', role: 'alert' });

  constructor(name: string, spec: OptionSpec<unknown>, onChange: (value: unknown) => void) {
    [this.#name, this.#spec] = [name, spec];
    this.control = Object.assign(createControl(name, spec), { name });
    const caption = element('span', { className: 'caption' }, labelOf(name), this.#reading);
    this.label = element(
      'label',
      { className: `field ${this.control.type}`, title: spec.help },
      caption,
      this.control,
      this.#fault,
    );
    // A label acts on its first control unless it names one, and a file's field also has a button.
    this.label.htmlFor = this.control.id = `option-${nextFieldId++}`;
    if (this.control.type === 'file') {
      this.control.after(this.#fileName);
      this.#reading.append(
        element('button', { type: 'button', className: 'quiet', onclick: () => onChange(undefined) }, 'Remove'),
      );
      this.#reading.ariaHidden = null;
    }
    this.control.addEventListener('input', () => {
      try {
        const value = this.#read();
        this.#showFault('');
        onChange(value);
      } catch (error) {
        this.#showFault(withLabels(messageOf(error)));
      }
    });
  }

  show(value: unknown, fallback: unknown): void {
    const { control } = this;
    const shown = value ?? fallback ?? '';
    if (control instanceof HTMLSelectElement) {
      control.options[0].hidden = control.options[0].disabled = (fallback ?? null) !== null;
      control.value = String(shown);
    } else if (control.type === 'file') {
      this.#fileName.textContent = isChosenFile(value) ? value.file.name : 'Choose a file';
      this.#reading.hidden = !value;
      // Otherwise the same file could not be chosen twice.
      control.value = '';
    } else if (control.type === 'checkbox') control.checked = shown === true;
    else if (control.type === 'range') control.value = this.#reading.textContent = String(shown);
    else
      control.placeholder = String(
        fallback ?? (this.#spec.placeholder?.includes(',') ? this.#spec.placeholder : 'default'),
      );
  }

  /** Text is written only when the page changes a value, never while the user types. */
  overwrite(value: unknown): void {
    if (this.control.type === 'text') this.control.value = String(value ?? '');
    this.#showFault('');
  }

  #read(): unknown {
    if (this.control.type === 'checkbox') return (this.control as HTMLInputElement).checked;
    const file = (this.control as HTMLInputElement).files?.[0];
    if (file) return chosenFile(file);
    const text = this.control.value.trim();
    return text === '' ? undefined : checkOption(this.#name, this.#spec, this.#spec.fromText?.(text) ?? text, text);
  }

  #showFault(message: string): void {
    this.#fault.textContent = message;
    this.control.ariaInvalid = message ? 'true' : null;
  }
}

/** A form whose `settings` hold only what differs from the defaults. */
export class OptionForm {
  settings: Settings = {};
  readonly #container: HTMLElement;
  readonly #onChange: () => void;
  #fields = new Map<string, Field>();
  #plan: FormPlan = { table: {}, main: [], defaults: () => ({}) };

  constructor(container: HTMLElement, onChange: () => void) {
    [this.#container, this.#onChange] = [container, onChange];
  }

  /** Keeps those of `settings` that the plan takes. */
  build(plan: FormPlan, settings: Settings): void {
    this.#plan = plan;
    const names = [...new Set([...plan.main, ...Object.keys(plan.table)])].filter((name) => name in plan.table);
    this.#fields = new Map(
      names.map((name) => [name, new Field(name, plan.table[name], (value) => this.#set(name, value))]),
    );
    const labels = (isMain: boolean): Node[] =>
      [...this.#fields].flatMap(([name, { label }]) => (plan.main.includes(name) === isMain ? label : []));
    const open = this.#container.querySelector('details')?.open ?? false;
    const more = element(
      'details',
      { open },
      element('summary', {}, 'More options'),
      element('div', { className: 'fields' }, ...labels(false)),
    );
    this.#container.replaceChildren(
      element('div', { className: 'fields' }, ...labels(true)),
      labels(false).length > 0 ? more : '',
    );
    this.settings = {};
    this.assign(
      Object.fromEntries(
        Object.entries(settings).filter(
          ([name, value]) =>
            name in plan.table && (isChosenFile(value) || plan.table[name].accept(value) !== undefined),
        ),
      ),
    );
  }

  takes(settings: Settings): boolean {
    return Object.keys(settings).every((name) => this.#fields.has(name));
  }

  assign(changes: Settings): void {
    this.settings = { ...this.settings, ...changes };
    for (const [name, value] of Object.entries(changes)) this.#fields.get(name)?.overwrite(value);
    this.refresh();
  }

  refresh(): void {
    const shared = this.#defaults(this.settings);
    for (const [name, field] of this.#fields)
      field.show(this.settings[name], name in this.settings ? this.#defaultOf(name) : shared[name]);
  }

  #set(name: string, value: unknown): void {
    const isDefault = value === undefined || JSON.stringify(value) === JSON.stringify(this.#defaultOf(name) ?? false);
    this.settings = isDefault ? this.#without(name) : { ...this.settings, [name]: value };
    this.refresh();
    this.#onChange();
  }

  #without(name: string): Settings {
    return Object.fromEntries(Object.entries(this.settings).filter(([other]) => other !== name));
  }

  #defaultOf(name: string): unknown {
    return this.#defaults(this.#without(name))[name];
  }

  /** Options that contradict each other are reported with the result. Until they are mended, plain defaults show. */
  #defaults(settings: Settings): Settings {
    try {
      return this.#plan.defaults(
        Object.fromEntries(Object.entries(settings).filter(([, value]) => !isChosenFile(value))),
      );
    } catch {
      return Object.keys(settings).length > 0 ? this.#defaults({}) : {};
    }
  }
}
