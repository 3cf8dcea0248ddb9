// The actions of a Delta log, as far as Tamiz reads them.
import * as z from 'zod';

const textMap = z.record(z.string(), z.string().nullable());
const features = z.array(z.string()).nullish();
const deletionVector = z.object({ pathOrInlineDv: z.string().nullish(), offset: z.number().nullish() }).nullish();

export const addSchema = z.object({
  /** URI-encoded, relative to the table. */
  path: z.string(),
  partitionValues: textMap,
  size: z.number(),
  modificationTime: z.number(),
  stats: z.string().nullish(),
});

/** Whole, since a change of columns writes it again. */
export const metaDataSchema = z.looseObject({
  schemaString: z.string(),
  partitionColumns: z.array(z.string()),
  configuration: textMap.nullish(),
});

export const actionSchema = z.object({
  add: addSchema.extend({ deletionVector }).nullish(),
  remove: z.object({ path: z.string(), deletionVector }).nullish(),
  sidecar: z.object({ path: z.string() }).nullish(),
  protocol: z
    .object({
      minReaderVersion: z.number(),
      minWriterVersion: z.number(),
      readerFeatures: features,
      writerFeatures: features,
    })
    .nullish(),
  metaData: metaDataSchema.nullish(),
});

export const fieldsSchema = z.object({
  fields: z.array(
    z.object({
      name: z.string(),
      type: z.unknown(),
      nullable: z.boolean(),
      metadata: z.record(z.string(), z.unknown()).nullish(),
    }),
  ),
});

export type AddAction = z.infer<typeof addSchema>;
export type MetaData = z.infer<typeof metaDataSchema>;
export type Action = z.infer<typeof actionSchema>;
export type TableField = z.infer<typeof fieldsSchema>['fields'][number];

export const decodePath = ({ path }: { path: string }): string => decodeURIComponent(path);
