export const ASK = 'tamiz:ask';
export const DROP = 'tamiz:drop';
export const EVENT = 'tamiz:event';
