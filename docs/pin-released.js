// Adds new exports, flags, option members and error codes to test/docs/released.json. It never drops a name.
// Flags are read from the built command, so build first.
import { readFileSync, writeFileSync } from 'node:fs';
import { format, resolveConfig } from 'prettier';
import { namesMissingFrom, readCommands, readPublicNames } from './reference.js';

const file = new URL('../test/docs/released.json', import.meta.url);
const pinned = JSON.parse(readFileSync(file, 'utf8'));
const current = readPublicNames(readCommands());

const dropped = namesMissingFrom(current, pinned);
if (dropped.length > 0) {
  console.error(`These names are promised but gone. Restore them; nothing was written.\n${dropped.join('\n')}`);
  process.exit(1);
}
writeFileSync(file, await format(JSON.stringify(current, null, 2), { ...(await resolveConfig(file)), parser: 'json' }));
console.log(namesMissingFrom(pinned, current).join('\n') || 'There are no new names.');
