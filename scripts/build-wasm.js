// Compiles the core entry's kernels, then all of them. One process serves both, since the compiler is slow to start.
import asc from 'assemblyscript/asc';

for (const config of ['asconfig.core.json', 'asconfig.json']) {
  const { error } = await asc.main(['--config', config], { stdout: process.stdout, stderr: process.stderr });
  if (error) throw error;
}
