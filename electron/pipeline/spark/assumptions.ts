// The job detects little by itself. Where the recipe's input is at hand, it starts from what Tamiz sees at its top,
// and checks that against every row when it runs.
import { isPortable, patternsOf } from '../../../shared/catalogue/patterns';
import { byHeader, HEADERS, type Header } from '../../../shared/parsing/fields';
import { TamizError } from '../../../shared/errors';
import { ASSUMPTIONS } from '../../../shared/parsing/assumptions';
import type { Notation } from '../../../shared/parsing/cells';
import type { Settings } from '../../../shared/settings/schema';
import { guessNotation } from '../dataset/notation/notation';
import { firstRows, openTable, shapeOf } from '../read/open-table';
import { findSources } from '../sources/sources';

export interface Assumptions {
  notation: Notation;
  /** The heading under which each column was recognised. */
  headings: Record<Header, string>;
  /** The headings that Tamiz saw beside those, and did not take. */
  ignored: string[];
}

function refuseUnsupported(settings: Settings): void {
  const { input, output, quality, paths, keep_columns: kept, lists } = settings;
  const { encoding, header_line: headerLine, sheet, assume } = input;
  const ownColumns = [...kept, ...Object.values(lists).flatMap(({ columns }) => Object.keys(columns))];
  const [what] = [
    ...(encoding && !/^utf-?8(-sig)?$/i.test(encoding) ? [`input.encoding=${encoding}`] : []),
    ...(headerLine !== null && headerLine !== 1 ? [`input.header_line=${headerLine}`] : []),
    ...(sheet ? [`input.sheet=${sheet}`] : []),
    ...ASSUMPTIONS.filter((id) => assume[id]).map((id) => `input.assume.${id}=true`),
    ...Object.entries(input.code_marks).flatMap(([column, marks]) =>
      marks === 'remove' ? [`input.code_marks.${column}=remove`] : [],
    ),
    ...(output.existing === 'replace' ? [] : [`output.existing=${output.existing}`]),
    ...(output.columns === 'extend' ? ['output.columns=extend'] : []),
    ...(quality.max_removed_ratio === null ? [] : ['quality.max_removed_ratio']),
    ...(paths.mended.length ? ['paths.mended'] : []),
    ...patternsOf(settings)
      .filter(({ pattern }) => !isPortable(pattern))
      .map(({ rule, pattern }) => `the pattern “${pattern}” of own_rules.${rule}, which Java may read in another way`),
    ...(output.format === 'delta' ? ownColumns.filter((name) => /[ ,;{}()=]/.test(name)) : []).map(
      (name) => `a Delta column named “${name}”`,
    ),
  ];
  if (what) throw new TamizError('spark_unsupported', { what });
}

async function fromFirstInput(settings: Settings): Promise<Assumptions | undefined> {
  const [source] = await findSources(settings.paths.input);
  if (!source) return undefined;
  const table = await openTable(source, settings.input);
  const shape = shapeOf(table, settings);
  const { decimal, dateOrder } = guessNotation(table, firstRows(table, shape), settings.input).notation;
  return {
    notation: { decimal, dateOrder, missing: settings.input.missing },
    ignored: shape.ignored,
    headings: byHeader(({ header }) => shape.headings[shape.positions[HEADERS.indexOf(header)] ?? -1] ?? header),
  };
}

export async function assumptionsFor(settings: Settings): Promise<Assumptions> {
  const { input } = settings;
  refuseUnsupported(settings);
  // The input may exist only on the cluster. The job reports what is wrong with it there.
  const seen = await fromFirstInput(settings).catch((error: unknown) => {
    if (!(error instanceof TamizError)) throw error;
  });
  const notation: Notation = {
    decimal: input.decimal ?? 'point',
    dateOrder: input.date_order ?? 'dmy',
    missing: input.missing,
  };
  return seen ?? { notation, headings: byHeader(({ header }) => header), ignored: [] };
}
