// The benchmark's rows as text, and the generated part of docs/performance.md.
import { readFileSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import sharp from 'sharp';
import { pictures } from './frames.js';

const PAGE = 'docs/performance.md';
const GENERATED = /(?<=<!-- npm run bench writes from here -->\n).*/s;

export function describeMachine(peerVersions) {
  const hardware = `${availableParallelism()} cores of ${cpus()[0].model.trim()}, ${process.platform} ${process.arch}`;
  const versions = [`Node ${process.versions.node}`, `sharp ${sharp.versions.sharp}`, peerVersions].filter(Boolean);
  return `${hardware}. ${versions.join(', ')}. The frames are a mosaic of ${pictures.name}.`;
}

const rounded = (value) => (value >= 100 ? value.toFixed(0) : value.toPrecision(value >= 10 ? 3 : 2));
const verdict = (target, met) => (target ? `${target}: ${met ? 'met' : '**missed**'}` : '');

function framesASecond(frameMs, ratesHz = []) {
  const fps = 1000 / frameMs;
  const below = ratesHz.findLast((rate) => rate <= fps);
  const beside = below ? `, over ${below} Hz` : ratesHz.length > 0 ? `, under ${ratesHz[0]} Hz` : '';
  return `${fps.toFixed(0)}/s${beside}`;
}

export function timingCells({ name, ms, frames, ratesHz, peerName, peerMs, target }, copyMs) {
  return [
    name,
    `${rounded(ms)} ms`,
    frames ? framesASecond(ms / frames, ratesHz) : '',
    frames ? `${rounded(ms / frames / copyMs)} copies` : '',
    peerName ? `${peerName}, ${rounded(peerMs)} ms` : '',
    peerName ? `${(peerMs / ms).toFixed(2)}x` : '',
    verdict(target && `${target}x`, peerMs / ms >= target),
  ];
}

export function figureCells({ name, value, target, met }) {
  return [name, value, verdict(target, met)];
}

/** Leaves out each row's last cell, the verdict on its target, which is for the terminal alone. */
function table(headings, rows) {
  const lines = [headings, headings.map(() => '---'), ...rows.map((cells) => cells.slice(0, -1))];
  return lines.map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

export function writeReport(machine, timings, figures) {
  const url = new URL(`../${PAGE}`, import.meta.url);
  const parts = [
    machine,
    table(['Work', 'Time', 'Frames', 'A frame costs', 'Peer', 'Ratio'], timings),
    '### Memory, scaling and accuracy',
    table(['Measure', 'Result'], figures),
  ];
  writeFileSync(
    url,
    readFileSync(url, 'utf8').replace(GENERATED, () => `\n${parts.join('\n\n')}\n`),
  );
  return PAGE;
}
