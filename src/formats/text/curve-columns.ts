// Decides which columns of a degamma table are the codes and the light.
import { badTable, countsUp, namesOf, numberIn, numericColumns, wordsOf, type Column } from './table.js';

export interface CurveColumns {
  readonly code?: Column;
  /** One, or red, green and blue. */
  readonly lights: readonly Column[];
  readonly notices: readonly string[];
}

const INDEX = /^(|index|unnamed|row|no|nr)$/;
const SPREAD = /\b(sd|std|stdev|stddev|sem|sigma|err|error|deviation|variance|uncertainty)\b/;
const CODE = /\b(code|gr[ae]y|grau|gris|input|eingang|pixel|digital|drive|command)|^(in|x|dn|dac|gl|gv)\b/;
const MAYBE_CODE = /\b(level|value|index|step|setting|wert|stufe|niveau|valeur)/;
const LIGHT =
  /\b(light|licht|lumi|leucht|power|leistung|puissance|intens|irradian|radian|bright|hellig|out|ausgang|measur|mean|respon|norm|relativ)|^y\b/;
const PER_CENT = /%|\b(per ?cent(age)?|pct|prozent|pourcent(age)?)\b/;
const PHYSICAL =
  /\b([munk]?(w|watts?|v|volts?)|[mun]a|(milli|micro|nano)(watt|volt|amp)s?|cd|nits?|lux|lx|lm|lumens?|fl)\b/;
const CHANNELS = [/\b(r|red|rot|rouge)\b/, /\b(g|green|gr(ü|ue)n|vert)\b/, /\b(b|blue|blau|bleu)\b/];
/** The curves of three LEDs end within this factor of one another. Codes and deviations seldom do. */
const MOST_CHANNEL_RATIO = 4;

/** The unit that a column's own header gives. A physical one has no natural full scale. */
export function lightUnitOf(column: Column): 'per cent' | 'physical' | undefined {
  const words = wordsOf(column);
  return PER_CENT.test(words) ? 'per cent' : PHYSICAL.test(words) ? 'physical' : undefined;
}

/** Above 0 for a header that speaks of codes, and below for one that speaks of light. */
function codeScore(column: Column): number {
  const words = wordsOf(column);
  const forCode = CODE.test(words) ? 3 : Number(MAYBE_CODE.test(words));
  return forCode - (LIGHT.test(words) ? 2 : 0) - (lightUnitOf(column) ? 1 : 0);
}

const isWhole = ({ cells }: Column): boolean => cells.every((cell) => Number.isInteger(numberIn(cell)));
const peakOf = ({ cells }: Column): number => cells.reduce((most, cell) => Math.max(most, numberIn(cell) || 0), 0);

function ofTwo(first: Column, second: Column): CurveColumns {
  const [firstScore, secondScore] = [codeScore(first), codeScore(second)];
  const numbersAgree = isWhole(second) || !isWhole(first);
  if (secondScore > firstScore && (numbersAgree || secondScore > 1))
    return { code: second, lights: [first], notices: [] };
  const looksSwapped = firstScore === secondScore && !isWhole(first) && isWhole(second) && peakOf(first) !== 1;
  const notice =
    `Of the \`degamma\` table's ${namesOf([first, second])}, the first is taken as the code, though only the second ` +
    'is whole numbers. Head the columns "code" and "light".';
  const endsAsCodes = firstScore === secondScore && !isWhole(first) && isWhole(second) && peakOf(second) === 255;
  return { code: first, lights: [second], notices: looksSwapped || endsAsCodes ? [notice] : [] };
}

function ofMany(columns: readonly Column[]): CurveColumns {
  const best = columns.reduce((most, column) => (codeScore(column) > codeScore(most) ? column : most));
  const named = CHANNELS.map((name) => columns.find((column) => name.test(wordsOf(column))));
  if (named.every((column) => column !== undefined) && new Set(named).size === 3) {
    const others = columns.filter((column) => !named.includes(column));
    return { code: others.includes(best) ? best : others[0], lights: named, notices: [] };
  }
  const code = codeScore(best) > 0 ? best : columns.length === 4 ? columns[0] : undefined;
  const rest = columns.filter((column) => column !== code);
  const lights = rest.filter((column) => codeScore(column) < 0);
  if (code && lights.length === 1) return { code, lights, notices: [] };
  const peaks = rest.map(peakOf);
  if (rest.length === 3 && Math.max(...peaks) <= MOST_CHANNEL_RATIO * Math.min(...peaks)) {
    const isSure = rest.every(({ header }) => header === '') && (code !== undefined || !countsUp(rest[0]));
    const notice = `The \`degamma\` table's ${namesOf(rest)} are taken as red, green and blue. Head them so, or keep one.`;
    return { code, lights: rest, notices: isSure ? [] : [notice] };
  }
  throw badTable(
    `It is not clear which of ${namesOf(columns)} is the light. Head the columns "code" and "light", or "code", ` +
      '"red", "green" and "blue", and leave out other measurements.',
  );
}

export function curveColumns(all: readonly Column[]): CurveColumns {
  const numeric = numericColumns(all);
  const emptyLight = all.find((column) => codeScore(column) < 0 && !numeric.includes(column));
  if (numeric.length === 1 && emptyLight && codeScore(numeric[0]) >= 0) return ofTwo(numeric[0], emptyLight);
  const spreads = numeric.filter((column) => SPREAD.test(wordsOf(column)));
  let columns = numeric.filter((column) => !spreads.includes(column));
  const [first, ...rest] = columns;
  const isIndex = rest.length >= 2 && INDEX.test(wordsOf(first)) && rest.some(({ header }) => header !== '');
  if (isIndex && (countsUp(first) || rest.some((column) => codeScore(column) > 0))) columns = rest;
  if (columns.length > 2) return ofMany(columns);
  if (columns.length === 2) return ofTwo(columns[0], columns[1]);
  if (columns.length === 1 && codeScore(first) > 1) {
    const cure = 'Add the light beside it, or head it "light".';
    return {
      lights: columns,
      notices: [`The \`degamma\` table has only ${namesOf(columns)}, taken as light. ${cure}`],
    };
  }
  const notice = `The \`degamma\` table has no codes beside ${namesOf(numeric)}, so its rows are taken as evenly spaced from black to white. Add a "code" column.`;
  return { lights: columns, notices: spreads.length > 0 ? [notice] : [] };
}
