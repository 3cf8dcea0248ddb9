// A folder's rows in the terms of its model.
import { storesOnlyUnits, type Row, type Values } from './folder-model';
import type { StoredRow } from './stored';

/** Each profile's names, as far as they differ. */
const NAMES: Record<keyof Values | 'units', string[]> = {
  country: ['codigo_pais', 'country_code', 'cod_pais', 'pais'],
  date: ['fecha_proceso_original', 'fecha_proceso', 'process_date', 'fec_proceso'],
  transport: ['id_transporte', 'transport_id', 'cod_transporte', 'transporte_id', 'transporte'],
  route: ['id_ruta', 'route_id', 'cod_ruta', 'ruta_id', 'ruta'],
  type: ['codigo_tipo_entrega', 'delivery_type', 'cod_tipo_entrega', 'tipo_entrega'],
  material: ['codigo_material', 'material_code', 'cod_material', 'material_id', 'material'],
  price: ['precio_unitario', 'price', 'mto_venta', 'precio'],
  quantity: ['cantidad_original', 'quantity_original', 'cantidad'],
  unit: ['unidad_original', 'unit_original', 'unidad'],
  units: [
    'cantidad_unidades',
    'quantity_standardized',
    'cant_unidad_medida',
    'total_unidades',
    'cantidad_estandarizada',
  ],
};

const unmarked = (cell: string | null | undefined) => cell?.replace(/^'(?==)/, '') ?? '';

function dateOf(cell: string) {
  const compact = cell.replace(/^(\d\d)\/(\d\d)\/(\d{4})$/, '$3$2$1').replaceAll('-', '');
  const iso = compact.replace(/^(\d{4})(\d\d)(\d\d)$/, '$1-$2-$3');
  return iso !== compact && new Date(iso).toJSON()?.startsWith(iso) ? compact : '';
}

/** One that reads in two ways stays as it is, and so equals no other. */
function amountOf(cell: string, isTyped: boolean) {
  if (isTyped && /^[1-9]\d{0,2}[.,]\d{3}$/.test(cell)) return `${cell}?`;
  const number = Number(cell.replace(',', '.'));
  return cell && !Number.isNaN(number) ? String(number) : cell;
}

/** As Tamiz must rebuild it. `hadClient` says whether an empty Cliente was kept when the row was stored. */
export function rowOf(profile: string, stored: StoredRow, hadClient = false): Row {
  const cell = (name: keyof typeof NAMES) => unmarked(stored[NAMES[name].find((own) => own in stored) ?? '']);
  const isRejected = 'all_reasons' in stored;
  const isInUnits = !isRejected && storesOnlyUnits(profile);
  const values = {
    ...{ country: cell('country').trim().toUpperCase(), date: dateOf(cell('date')) },
    ...{ transport: cell('transport'), route: cell('route'), type: cell('type'), material: cell('material') },
    price: amountOf(cell('price'), isRejected),
    quantity: amountOf(cell(isInUnits ? 'units' : 'quantity'), isRejected),
    unit: isInUnits ? 'ST' : cell('unit'),
  };
  const result = {
    Cliente: unmarked(stored.Cliente),
    categoria: stored.categoria ?? '',
    high: stored.es_alto_valor ?? '',
  };
  return {
    ...{ values, original: values, isInUnits, isRejected, result, source: null },
    client: result.Cliente || (hadClient ? '' : undefined),
    units: isRejected ? null : Number(cell('units')),
    faults: stored.all_reasons?.split(';') ?? [],
  };
}
