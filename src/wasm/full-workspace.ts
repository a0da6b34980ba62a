// Workspaces that have every kernel. Those of patterns, holograms, board files and the model are not in the core entry.
import allKernels from '../../build/micromirror.wasm';
import { moduleLoader } from './module.js';
import { createWorkspace, workspaceLender, type Workspace } from './workspace.js';

const fullModule = moduleLoader(allKernels);

export function createFullWorkspace<Kernels>(): Promise<Workspace<Kernels>> {
  return createWorkspace(fullModule);
}

export const withFullWorkspace = workspaceLender(fullModule);
