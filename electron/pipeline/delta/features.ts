// A table may list a feature and never use it. Tamiz only adds and removes whole files, so most features ask nothing
// of it until they are turned on. The conditions follow the writer requirements in Delta's PROTOCOL.md.
import type { Action, TableField } from './actions';

export interface TableState {
  protocol: NonNullable<Action['protocol']>;
  properties: Record<string, string | null>;
  fields: TableField[];
  isPartitioned: boolean;
  hasDeletedRows: boolean;
}

/** What shows that a feature is in the way, if anything does. */
type Use = (table: TableState) => string | undefined;

const NEWEST = { reader: 3, writer: 7 };

const property =
  (key: string): Use =>
  ({ properties }) =>
    properties[key]?.toLowerCase() === 'true' ? key : undefined;

const columnWith =
  (prefix: string): Use =>
  ({ fields }) => {
    const field = fields.find(({ metadata }) => Object.keys(metadata ?? {}).some((key) => key.startsWith(prefix)));
    return field && `${prefix} on ${field.name}`;
  };

const notNull: Use = ({ fields }) => {
  const field = fields.find(({ nullable }) => !nullable);
  return field && `delta.invariants: ${field.name} is NOT NULL`;
};

/** These are looked for in every table, since protocols before writer 7 have no list. */
const WHERE_USED: Record<string, Use> = {
  appendOnly: property('delta.appendOnly'),
  invariants: (table) => columnWith('delta.invariants')(table) ?? notNull(table),
  checkConstraints: ({ properties }) => Object.keys(properties).find((key) => key.startsWith('delta.constraints.')),
  changeDataFeed: property('delta.enableChangeDataFeed'),
  generatedColumns: columnWith('delta.generationExpression'),
  identityColumns: columnWith('delta.identity'),
  columnMapping: ({ properties }) =>
    /^(id|name)$/i.test(properties['delta.columnMapping.mode'] ?? '') ? 'delta.columnMapping.mode' : undefined,
  deletionVectors: ({ hasDeletedRows }) => (hasDeletedRows ? 'REORG TABLE … APPLY (PURGE) removes them' : undefined),
  inCommitTimestamp: property('delta.enableInCommitTimestamps'),
  icebergCompatV1: property('delta.enableIcebergCompatV1'),
  icebergCompatV2: property('delta.enableIcebergCompatV2'),
  icebergCompatV3: property('delta.enableIcebergCompatV3'),
  icebergWriterCompatV1: property('delta.enableIcebergWriterCompatV1'),
};

/** These concern checkpoints, vacuums, omitted values, or types that the check of the columns refuses anyway. */
const HARMLESS: readonly string[] = [
  'allowColumnDefaults',
  'checkpointProtection',
  'clustering',
  'domainMetadata',
  'timestampNtz',
  'typeWidening',
  'v2Checkpoint',
  'vacuumProtocolCheck',
  'variantShredding',
  'variantType',
];

function isHarmless(listed: string, table: TableState): boolean {
  const feature = listed.replace(/-preview$/, '');
  // Merely listing these two binds every writer.
  if (feature === 'rowTracking') return !!property('delta.rowTrackingSuspended')(table);
  if (feature === 'materializePartitionColumns') return !table.isPartitioned;
  return HARMLESS.includes(feature) || Object.hasOwn(WHERE_USED, feature);
}

/** Each feature that keeps Tamiz from changing the table, by name. One that Tamiz does not know is among them. */
export function featuresInTheWay(table: TableState): string[] {
  const { minReaderVersion: reader, minWriterVersion: writer, readerFeatures, writerFeatures } = table.protocol;
  if (reader > NEWEST.reader || writer > NEWEST.writer) return [`protocol reader ${reader}, writer ${writer}`];
  const used = Object.entries(WHERE_USED).flatMap(([feature, use]) => {
    const sign = use(table);
    return sign ? [`${feature} (${sign})`] : [];
  });
  const listed = new Set([...(readerFeatures ?? []), ...(writerFeatures ?? [])]);
  return [...used, ...[...listed].filter((feature) => !isHarmless(feature, table))];
}
