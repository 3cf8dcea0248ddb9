import { useMutation, type UseMutationResult } from '@tanstack/react-query';
import type { HistoryEntry } from '../../shared/results';
import { useAccepted } from '../app/accepted';
import { ask } from '../app/bridge';
import { queryClient } from '../app/queries';
import { withOutput } from '../app/recipe';
import { tell } from '../app/screen';

export const refreshHistory = (): Promise<void> =>
  queryClient.invalidateQueries({
    predicate: ({ queryKey: [channel] }) => channel === 'history' || channel === 'calendar',
  });

export function useUndoExport(): UseMutationResult<HistoryEntry, Error, void> {
  const recipe = withOutput(useAccepted());
  return useMutation({
    mutationFn: () => ask('undo', { recipe }),
    onSuccess: ({ inputs }) => tell({ code: 'undo_done', params: { inputs: inputs.join(', ') } }),
    onSettled: refreshHistory,
  });
}
