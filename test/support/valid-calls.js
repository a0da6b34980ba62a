// A valid call of every public function and method, for tests that then spoil one argument at a time.
import { writeFileSync } from 'node:fs';
import * as drivers from '../../src/drivers/index.js';
import * as core from '../../src/index.js';
import * as model from '../../src/model/index.js';
import * as node from '../../src/node/index.js';
import * as patterns from '../../src/patterns/index.js';

const device = '16x8';
const listen = () => undefined;
const signal = new AbortController().signal;
const picture = (width, height, format = 'gray') => ({
  width,
  height,
  format,
  data: new Uint8Array(width * height * (format === 'gray' ? 1 : 3)),
});

/** The least that DLPC350 firmware has: a flash table, and the image block that it points to. */
function smallFirmware(images) {
  const address = 0xf9021000;
  const block = patterns.encodeImageBlock(images, address);
  const firmware = Buffer.concat([Buffer.alloc(0x21000), block]);
  firmware.writeUInt32LE(0x01234567, 0x20000);
  firmware.writeUInt32LE(address, 0x200b0);
  return firmware;
}

/** Writes small inputs into the current folder. */
async function writeInputs(frame) {
  writeFileSync('picture.png', await core.encodePng(frame));
  writeFileSync('curve.csv', '0\n255\n');
  writeFileSync('field.npy', core.encodeNpy({ dtype: 'float32', shape: [8, 16], data: new Float32Array(128).fill(1) }));
  await node.convertFiles('picture.png', { device, out: 'planes', workers: 0 });
  await node.convertFiles('picture.png', { device, out: 'shard', shard: { number: 1, count: 1 }, workers: 0 });
  await node.generateFolder('gray-code', { device, out: 'codes' });
  await node.decodeFiles('codes', { patterns: 'codes', out: 'decoded' });
  await node.calibrateFiles('decoded', { out: 'calibration.json' });
  await node.packFiles(['picture.png'], { device, format: 'alp', out: 'packed' });
  await node.packFiles(['picture.png'], { device: 'dlp6500', fit: 'center', exposureUs: 500, out: 'board' });
}

/**
 * `functions` has arguments for each exported name. `objects` has, for each kind of object that they return, one such
 * object and arguments for its methods. Outputs go to the folder `out`.
 */
export async function validCalls() {
  const frame = picture(16, 8);
  const rgb = picture(16, 8, 'rgb24');
  const size = { width: 16, height: 8 };
  await writeInputs(frame);

  const engine = await core.createEngine({ device });
  const planes = engine.convert(frame);
  const y4m = [];
  for await (const chunk of core.encodeY4m([frame])) y4m.push(Uint8Array.from(chunk));
  const array = { dtype: 'uint8', shape: [2], data: Uint8Array.of(1, 2) };
  const set = await patterns.generatePatterns('gray-code', { device });
  const captures = await Promise.all(Array.from(set, (_, i) => set.picture(i)));
  const decoded = await patterns.decodeCaptures(set.description, captures);
  const packed = await patterns.packPatterns([frame], { device, format: 'alp' });
  const forBoard = await node.readPackedFolder('board');
  const image = await patterns.encodeBoardImage(rgb, 'dlpc350');
  const firmware = smallFirmware([image]);
  const flags = { invert: false, blackFill: false, swapBuffer: true, sharesExposure: false };
  const entry = { trigger: 'internal', patternNumber: 0, depth: 1, leds: ['red'], ...flags };
  const entries = [{ ...entry, exposureUs: 500, periodUs: 500 }];
  const solution = { source: 'flash', triggerMode: 1, loop: true, imageList: [0], entries, settings: { KEY: [1] } };
  const definition = patterns.decodePatternDefinition(Uint8Array.of(0, 0, 244, 1, 0, 17, 0, 0, 0, 0, 0, 0));
  const block = {
    sets: [{ depth: 1, direction: 'vertical', patterns: [new Uint8Array(854)] }],
    order: [{ set: 0, count: 1, leds: ['red'], invertMask: 0n, exposureUs: 900, preDarkUs: 200, postDarkUs: 50 }],
  };
  const blockBytes = patterns.encodePatternBlock(block, { device: 'dlp2010' });
  const thermal = { device: 'dlp4710', incidentWatts: 9.4, ceramicCelsius: 55 };
  const wire = { write: async () => {}, read: async (n) => new Uint8Array(n), wait: async () => {}, dryRun: true };
  const mirror = { column: 1, row: 1 };
  const out = 'out';
  const onProgress = listen;

  const functions = {
    getDevice: [device],
    arrayExtent: [core.getDevice(device)],
    mirrorToPosition: [device, mirror, 'left'],
    positionToMirror: [device, { x: 1, y: 1 }, 'left'],
    createEngine: [{ device }],
    unslice: [planes],
    encodeBmp: [frame],
    encodePng: [frame],
    decodeImage: [await core.encodePng(frame)],
    parseDegammaTable: ['0\n255\n'],
    encodeNpy: [array],
    decodeNpy: [core.encodeNpy(array)],
    encodePlanes: [planes, 'raw'],
    decodePlanes: [await core.encodePlanes(planes, 'raw'), 'raw', engine.layout],
    openFrameStream: [y4m, {}],
    packFrame: [rgb, { pixelFormat: 'rgb565le' }],
    unpackFrame: [frame.data, { pixelFormat: 'gray', size }],
    encodeY4m: [[frame], {}],
    renderPreview: [planes, { device }, {}],

    listInputs: [['picture.png'], {}],
    readDegammaTable: ['curve.csv'],
    readImage: ['picture.png', {}],
    readImageInfo: ['picture.png'],
    readImagePage: ['picture.png', 0, {}],
    readImagePages: ['picture.png', {}],
    convertFiles: [['picture.png'], { device, out, workers: 0, onProgress, onNotice: listen, signal }],
    createPool: [{ device, workers: 0 }],
    mergeShards: [['shard'], { out }],
    readPlanesFolder: ['planes'],
    readCalibration: ['calibration.json'],
    calibrateFiles: ['decoded', { out: 'out/calibration.json' }],
    decodeFiles: [['codes'], { patterns: 'codes', out, onProgress }],
    generateFolder: ['solid', { device, out, onProgress }],
    hologramFolder: [['field.npy'], { device, out, onProgress }],
    checkFiles: [['picture.png'], { device }],
    packFiles: [['picture.png'], { device, format: 'alp', out, onProgress }],
    readPackedFolder: ['packed'],
    unpackFiles: [['packed'], { out }],
    uploadFolder: ['board', { dryRun: true, onProgress, confirm: listen }],
    simulateFiles: [['picture.png'], { device: 'dlp2000', out, onProgress }],
    previewFolder: ['planes', { out: 'out/preview.png' }],

    checkPacked: [packed, {}],
    checkSequence: [{ device: 'dlp4500' }, [{ exposureUs: 500 }]],
    checkThermal: [thermal],
    thermalLoad: [thermal],
    nominalDutyCycle: [
      [1, 1, 1],
      [1, 1, 1],
    ],
    checkVideoTiming: [{ device: 'dlp4710', size, fps: 60 }],
    calibrate: [decoded, {}],
    decodeCaptures: [set.description, captures, {}],
    correspondencePicture: [decoded],
    generatePatterns: ['solid', { device }],
    createHologramEngine: [{ device }],
    checkPatterns: [[frame], { device }],
    packPatterns: [[{ picture: frame, depth: 1 }], { device, format: 'alp' }],
    parseSequence: ['{"patterns": [{"file": "picture.png"}]}'],
    unpackPatterns: [packed, {}],
    decodeBoardImage: [image],
    encodeBoardImage: [rgb, 'dlpc350', 'auto'],
    encodeImageBlock: [[image], 4096],
    decodeImageBlock: [patterns.encodeImageBlock([image], 4096), 4096],
    firmwareImages: [firmware],
    replaceFirmwareImages: [firmware, [image]],
    encodeSolution: [solution],
    decodeSolution: [patterns.encodeSolution(solution)],
    encodeLutEntry: [entry],
    decodeLutEntry: [patterns.encodeLutEntry(entry)],
    encodePatternDefinition: [definition],
    decodePatternDefinition: [patterns.encodePatternDefinition(definition)],
    encodePatternBlock: [block, { device: 'dlp2010' }],
    decodePatternBlock: [blockBytes, { device: 'dlp2010' }],

    createDlpc2607Driver: [wire],
    createDlpc347xDriver: [wire, { device: 'dlp4710' }],
    createDlpc350Driver: [wire],
    createDlpc8445Driver: [wire],
    createDlpc900Driver: [wire, { device: 'dlp6500' }],
    createRecorder: [wire],
    describeErase: [forBoard.manifest],
    uploadSequence: [forBoard, wire, { onProgress }],

    createFlashImage: [{ device: 'dlp4710' }],
    createProjector: [{ device: 'dlp2000' }],
    drawSequenceTiming: [forBoard],
  };

  const projector = await model.createProjector({ device: 'dlp2000' });
  await projector.powerOn();
  const video = picture(640, 360, 'rgb24');
  const commands = (name, values) => ({ write: [name, values], read: [name, {}] });
  const objects = {
    engine: [engine, { convert: [frame, { index: 0 }] }],
    pool: [await node.createPool({ device, workers: 0 }), { convert: [frame, {}], convertAll: [[frame], {}] }],
    stream: [await core.openFrameStream(y4m), { countFrames: [1000] }],
    planesFolder: [await node.readPlanesFolder('planes'), { readFrame: [0] }],
    patternSet: [set, { name: [0], planes: [0], picture: [0] }],
    hologramEngine: [
      await patterns.createHologramEngine({ device }),
      { convert: [{ ...size, phase: new Float32Array(128) }, { index: 0 }] },
    ],
    recorder: [drivers.createRecorder(), { write: [Uint8Array.of(1)], read: [1], wait: [1] }],
    dlpc2607: [
      drivers.createDlpc2607Driver(wire),
      { ...commands('resolution', { resolution: '640x360' }), setLedCurrents: [{ red: 1, green: 1, blue: 1 }] },
    ],
    dlpc8445: [drivers.createDlpc8445Driver(wire), commands('optics', { throwRatio: 1, offset: 0 })],
    dlpc347x: [
      drivers.createDlpc347xDriver(wire),
      {
        ...commands('splashSelect', { index: 0 }),
        precheckFlash: ['patterns', 4],
        writeFlash: ['patterns', new Uint8Array(4), { onProgress }],
        readFlash: ['patterns', 4, { onProgress }],
        uploadPatternBlock: [blockBytes, { onProgress }],
        startPatterns: [{ repeat: true }],
      },
    ],
    dlpc350: [
      drivers.createDlpc350Driver(wire),
      {
        ...commands('displayMode', { mode: 'video' }),
        loadSequence: [solution],
        writeImages: [[image], { onProgress }],
        writeFirmware: [firmware, { onProgress }],
      },
    ],
    dlpc900: [
      drivers.createDlpc900Driver(wire),
      {
        ...commands('activeBlocks', { first: 0, count: 1 }),
        loadSequence: [
          { patterns: [definition], images: [[await patterns.encodeBoardImage(rgb, 'dlpc900')]] },
          { onProgress },
        ],
        reorderPatterns: [[0], 1],
        setIdle: [true],
        setStandby: [true],
      },
    ],
    projector: [
      projector,
      {
        write: [Uint8Array.of(0x15, 0x0b)],
        read: [4],
        wait: [1],
        setInput: ['PROJ_ON', true],
        sendFrame: [video, { fps: 60 }],
        holdFrame: [video, { fps: 60 }],
        configure: [{}],
        after: [1, listen],
      },
    ],
    dmd: [projector.dmd, { cellAt: [mirror], mirrorAt: [mirror], setSupplies: [{ VBIAS: 16 }] }],
    flash: [projector.flash, { transfer: [[0x9f], 3] }],
    signals: [projector.signals, { get: ['PROJ_ON'], listen: [listen] }],
    camera: [projector.camera, { capture: [1], onTrigger: [listen, { signal: 'VSYNC' }] }],
    capture: [await projector.camera.capture(1), { toFrame: ['gray'], toScreen: [{}] }],
    dutyCycle: [projector.dmd.dutyCycle(), { toHeatMap: [{}] }],
    supply: [projector, { setSupplyVolts: [5] }],
  };
  return { functions, objects };
}
