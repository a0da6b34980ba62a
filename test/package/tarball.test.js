// Packs and installs once. The suites beside this file all try that installation.
// Packing reuses this checkout's build if it is current. git-url.test.js is the one that starts from bare sources.
import { mkdirSync, readdirSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll } from 'vitest';
import { ROOT } from '../support/environment.js';
import { describeStackTraces } from '../support/stack-traces.js';
import { describeBundlers } from './bundlers.js';
import { describeContents } from './contents.js';
import { describeInNode } from './in-node.js';
import { describeStrictSites } from './strict-sites.js';
import { copySources, createPlace, install, INSTALL_TIMEOUT_MS, run } from './support.js';

const installed = {};

beforeAll(async () => {
  const place = (installed.place = createPlace());
  const [sources, packed] = [copySources(join(place, 'sources'), { withBuild: true }), join(place, 'packed')];
  symlinkSync(join(ROOT, 'node_modules'), join(sources, 'node_modules'), 'junction');
  mkdirSync(packed);
  await run(sources, 'npm', 'pack', '--pack-destination', packed);
  installed.tarball = join(packed, readdirSync(packed)[0]);
  installed.project = join(place, 'project');
  installed.folder = join(installed.project, 'node_modules/micromirror');
  await install(installed.project, installed.tarball);
}, INSTALL_TIMEOUT_MS);

afterAll(() => rmSync(installed.place, { recursive: true, force: true }));

describeContents(installed);
describeInNode(installed);
describeStackTraces(() => installed.folder);
describeBundlers(installed);
describeStrictSites(installed);
