// The bundled sample: invented deliveries over six months and six countries, with something for every rule to catch.
import { HEADERS, type Header } from '../../shared/parsing/fields';
import { seededRandom, type Random } from './random';

type Delivery = Record<Header, string>;

const DAYS = 181;
/** `days` are its weekdays of delivery, from Sunday as 0. `rate` turns a list price into its currency, and `slips` scales how often rows are faulty. */
const MARKETS = [
  { code: 'GT', days: [1, 2, 3, 4, 5, 6], regions: [91, 92], rate: 7.7, slips: 0.7 },
  { code: 'SV', days: [1, 3, 5], regions: [81], rate: 1, slips: 1 },
  { code: 'HN', days: [2, 4, 5], regions: [71, 72], rate: 25.5, slips: 1.9 },
  { code: 'EC', days: [1, 2, 4, 5], regions: [51, 52], rate: 1, slips: 0.5 },
  { code: 'PE', days: [1, 2, 3, 5, 6], regions: [41, 42], rate: 3.7, slips: 1.2 },
  { code: 'JM', days: [3, 5], regions: [31], rate: 157, slips: 2.6 },
];
/** The sample's only gaps, by their rows: Good Friday, and a file that was cut short. */
const GAPS: Record<string, number> = { 'GT 20250418': 0, 'SV 20250418': 0, 'PE 20250520': 2 };
const TYPES = ['ZPRE', 'ZPRE', 'ZPRE', 'ZPRE', 'ZPRE', 'ZVE1', 'ZVE1', 'ZVE1', 'Z04', 'Z05'];

const SOUND_ROWS = 4;
const PRODUCTS = 60;
const CATEGORIES = { BG: 'Bebidas gaseosas', JU: 'Jugos', SN: 'Snacks' };

const materialCode = (family: string, product: number): string => family + String(1200 + product * 37).padStart(6, '0');

/** Each fault, with its share of the rows. */
const FAULTS: readonly [share: number, spoil: (row: Delivery) => Partial<Delivery>][] = [
  [0.022, () => ({ material: '' })],
  [0.034, () => ({ tipo_entrega: 'COBR' })],
  [0.004, () => ({ tipo_entrega: 'ZVA1' })],
  [0.001, () => ({ pais: '' })],
  [0.002, () => ({ pais: 'GUA' })],
  [0.002, () => ({ fecha_proceso: '20250230' })],
  [0.006, () => ({ unidad: 'KG' })],
  [0.002, () => ({ cantidad: 'N/D' })],
  [0.002, () => ({ precio: 'pendiente' })],
  [0.003, ({ transporte }) => ({ transporte: Number(transporte).toExponential(5).replace('e+', 'E+0') })],
  [0.005, ({ cantidad }) => ({ cantidad: `-${cantidad}` })],
  [0.003, () => ({ cantidad: '0' })],
  [0.002, () => ({ precio: '-12.50' })],
  [0.008, () => ({ ruta: '' })],
  [0.001, ({ material }) => ({ material: `${material},PROMO` })],
];

function truckLoad(random: Random, market: (typeof MARKETS)[number], date: string, transport: number): Delivery[] {
  const route = `${random.pick(market.regions)}${1000 + random.below(40) * 25}`;
  return Array.from({ length: GAPS[`${market.code} ${date}`] ?? 6 + random.below(3) }, () => {
    const product = random.below(PRODUCTS);
    const type = random.pick(TYPES);
    const unit = random.next() < 0.7 ? 'CS' : 'ST';
    const isBonus = type.startsWith('Z0');
    const quantity = 1 + Math.floor(random.next() ** 3 * (isBonus ? 8 : 45));
    const price = isBonus && random.next() < 0.8 ? 0 : (0.25 + (product % 12) * 0.11) * market.rate;
    return {
      pais: market.code,
      fecha_proceso: date,
      transporte: String(transport),
      ruta: route,
      tipo_entrega: type,
      material: materialCode(random.pick(['BG', 'BG', 'JU', 'SN']), product),
      precio: price.toFixed(2),
      cantidad: String(quantity),
      unidad: unit,
    };
  });
}

export function sampleCsv(): string {
  const random = seededRandom(2025);
  const slips = seededRandom(7);
  const lines: string[] = [HEADERS.join()];
  let transport = 58_100_000;
  for (let day = 0; day < DAYS; day++) {
    const date = new Date(Date.UTC(2025, 0, 1 + day));
    for (const market of MARKETS.filter(({ days }) => days.includes(date.getUTCDay()))) {
      const compact = date.toISOString().slice(0, 10).replaceAll('-', '');
      const load = truckLoad(random, market, compact, (transport += 1 + random.below(90)));
      for (const [at, row] of load.entries()) {
        // The first rows of a load stay sound, so that faults alone never make a day look low.
        for (const [share, spoil] of at < SOUND_ROWS ? [] : FAULTS)
          if (random.next() < 2 * share * market.slips) Object.assign(row, spoil(row));
        if (slips.next() < 0.006 && Number(row.precio) > 0) row.precio = row.precio.replace('.', '');
        const line = HEADERS.map((header) => row[header]).join();
        lines.push(...(random.next() < 0.06 * market.slips ? [line, line] : [line]));
      }
    }
  }
  return `${lines.join('\n')}\n`;
}

/** The sample's master list. It lacks the two newest snacks. */
export function sampleListCsv(): string {
  const lines = Object.entries(CATEGORIES).flatMap(([family, category]) =>
    Array.from({ length: family === 'SN' ? PRODUCTS - 2 : PRODUCTS }, (_, product) =>
      [materialCode(family, product), category, [20, 24, 12, ''][product % 4]].join(),
    ),
  );
  return `${['Código,Categoría,Unidades por caja', ...lines].join('\n')}\n`;
}
