export * from './files/index.js';
export * from './batch/index.js';
export * from './patterns/index.js';
export * from './sequences/index.js';
export * from './transports/index.js';
export * from './upload/index.js';
export * from './simulation/index.js';
export * from './preview/index.js';
