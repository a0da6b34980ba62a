import { ROOT } from '../support/environment.js';
import { describeStackTraces } from '../support/stack-traces.js';

describeStackTraces(() => ROOT);
