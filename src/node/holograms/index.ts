export { hologramFolder, type HologramFolder, type HologramFolderOptions } from './hologram-folder.js';
