/** The nine input columns, in the order of the ERP's export. */
export const HEADERS = [
  'pais',
  'fecha_proceso',
  'transporte',
  'ruta',
  'tipo_entrega',
  'material',
  'precio',
  'cantidad',
  'unidad',
] as const;

export type Header = (typeof HEADERS)[number];

export interface Field {
  header: Header;
  /** The SQL column that holds the value as read. */
  column: string;
  /** A label is read in upper case; a code keeps its case. */
  kind: 'label' | 'code' | 'date' | 'amount';
  /** Other headings for this column, best first, without accents, spaces or linking words. */
  aliases: readonly string[];
}

const field = (header: Header, column: string, kind: Field['kind'], aliases: string): Field => ({
  header,
  column,
  kind,
  aliases: aliases.split(' '),
});

export const FIELD: Readonly<Record<Header, Field>> = {
  // "pas" and "paas" are what a wrong code page makes of "país". SAP's labels and field names come last.
  pais: field('pais', 'country', 'label', 'country pas paas clavepais countrykey paisdestino land1 lland'),
  fecha_proceso: field(
    'fecha_proceso',
    'date',
    'date',
    'processdate processingdate dateprocess fecproceso fechaproc fecha date fechaentrega deliverydate feentrega ' +
      'fechasalidamercanciasreal fechasalidamercancias fechasmreal fesmreal salmciareal wadatist wadat lfdat budat fkdat',
  ),
  transporte: field('transporte', 'transport', 'code', 'transport transportation shipment transp tknum'),
  ruta: field('ruta', 'route', 'code', 'route'),
  tipo_entrega: field(
    'tipo_entrega',
    'delivery_type',
    'label',
    'deliverytype typedelivery claseentrega tipo type clentrega clent dlvty lfart',
  ),
  material: field('material', 'material', 'code', 'sku producto product articulo item matnr'),
  precio: field(
    'precio',
    'price',
    'amount',
    'price preciounitario unitprice precioneto netprice valorneto netvalue netpr netwr kbetr',
  ),
  cantidad: field(
    'cantidad',
    'quantity',
    'amount',
    'quantity qty cant cantidadentrega cantidadentregada deliveryquantity ctdentrega ctdentr ctd lfimg menge fkimg kwmeng',
  ),
  unidad: field(
    'unidad',
    'unit',
    'label',
    'unit unidadmedida unitmeasure uom um unidadmedidaventa unmedidaventa salesunit umventa umv vrkme meins',
  ),
};

export const FIELDS: readonly Field[] = HEADERS.map((header) => FIELD[header]);

export const isText = ({ kind }: Field): boolean => kind === 'label' || kind === 'code';

export const isHeader = (text: string): text is Header => Object.hasOwn(FIELD, text);

/** One value for each input column. */
export function byHeader<T>(valueOf: (field: Field, index: number) => T): Record<Header, T> {
  return Object.fromEntries(FIELDS.map((entry, index) => [entry.header, valueOf(entry, index)])) as Record<Header, T>;
}
