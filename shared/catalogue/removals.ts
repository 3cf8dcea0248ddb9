/** Why a stored row goes. Each has its words in `shared/messages/changes.ts`. */
export const REMOVALS = [
  'slice_replaced',
  'delivery_updated',
  'duplicate_updated',
  'given_again',
  'now_rejected',
  'mended',
  'rejected_again',
  'file_replaced',
  'recalculated',
  'withdrawn',
] as const;

export type Removal = (typeof REMOVALS)[number];
