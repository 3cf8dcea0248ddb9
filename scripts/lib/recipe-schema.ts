import * as z from 'zod';
import { settingsSchema } from '../../shared/settings/schema';

export type JsonSchema = z.core.JSONSchema.JSONSchema;

/** The settings as JSON Schema. A recipe sets only some keys, so none is required but a correction's own. */
export const recipeSchema = (): JsonSchema => ({
  title: 'Tamiz recipe',
  ...z.toJSONSchema(settingsSchema, {
    io: 'input',
    target: 'draft-7',
    unrepresentable: 'any',
    override({ jsonSchema, path }) {
      if (!path.includes('corrections')) delete jsonSchema.required;
    },
  }),
});
