// Reads the signatures of a module's exported functions from its binary form, which JavaScript's own API does not give.
const VALUE_TYPES = { 0x7f: 'i32', 0x7e: 'i64', 0x7d: 'f32', 0x7c: 'f64', 0x7b: 'v128' };
const SECTIONS = { type: 1, function: 3, export: 7 };
const HEADER_BYTES = 8;
const FUNCTION_EXPORT = 0;

/** Gives `{ name: { parameters, results } }`. The module must import no function, since imports shift the indices. */
export function exportedSignatures(bytes) {
  let at = HEADER_BYTES;
  const unsigned = () => {
    let value = 0;
    for (let scale = 1; ; scale *= 128) {
      value += (bytes[at] & 127) * scale;
      if (bytes[at++] < 128) return value;
    }
  };
  const list = (readItem) => Array.from({ length: unsigned() }, readItem);
  const valueTypes = () => list(() => VALUE_TYPES[bytes[at++]]);
  const readType = () => ({ form: bytes[at++], parameters: valueTypes(), results: valueTypes() });
  const readExport = () => ({
    name: String.fromCharCode(...list(() => bytes[at++])),
    kind: bytes[at++],
    index: unsigned(),
  });

  let types, typeOfFunction, exported;
  while (at < bytes.length) {
    const section = bytes[at++];
    const length = unsigned();
    const end = at + length;
    if (section === SECTIONS.type) types = list(readType);
    if (section === SECTIONS.function) typeOfFunction = list(unsigned);
    if (section === SECTIONS.export) exported = list(readExport);
    at = end;
  }
  const functions = exported.filter(({ kind }) => kind === FUNCTION_EXPORT);
  return Object.fromEntries(
    functions.map(({ name, index }) => {
      const { parameters, results } = types[typeOfFunction[index]];
      return [name, { parameters, results }];
    }),
  );
}
