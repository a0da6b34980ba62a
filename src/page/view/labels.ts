/** For the options whose names, spelt out, would not do. */
const LABELS: Partial<Record<string, string>> = {
  depth: 'Bit depth',
  color: 'Colour',
  caic: 'CAIC',
  labb: 'LABB',
  leds: 'LEDs',
  fps: 'Stream at (Hz)',
  format: 'Board format',
  clear: 'Dark while waiting',
  dynamicBlack: 'DynamicBlack',
};

/** `preDarkUs` is "Pre dark (µs)". */
export function labelOf(name: string): string {
  const words = name
    .replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`)
    .replace(/ u([sm])$/, ' (µ$1)')
    .replace(/^(caic|agc|led)\b/, (word) => word.toUpperCase())
    .replace('color', 'colour');
  return LABELS[name] ?? words[0].toUpperCase() + words.slice(1);
}

/** The library names options in backticks or as flags, and the page by their labels. */
export function withLabels(message: string): string {
  return message.replace(
    /`(\w+)`|(?<=[Ww]ith )--([a-z-]+)/g,
    (_, name: string | undefined, flag: string) =>
      `“${labelOf(name ?? flag.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase()))}”`,
  );
}
