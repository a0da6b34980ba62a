import type { Handlers, Written } from '../../../protocols/commands.js';
import type { DLPC3479_COMMANDS } from '../../../protocols/dlpc347x.js';

export type Table = typeof DLPC3479_COMMANDS;
export type Commands = Handlers<Table>;
export type Setting<Name extends keyof Table> = Written<Table, Name>;
