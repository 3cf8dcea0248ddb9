import { useMutation, type UseMutationResult } from '@tanstack/react-query';
import type { HistoryEntry } from '../../shared/results';
import { useAccepted } from '../app/accepted';
import { ask } from '../app/bridge';
import { afterUndo } from '../app/folder';
import { queryClient } from '../app/queries';
import { withOutput } from '../app/recipe';
import { tell } from '../app/screen';

export const refreshHistory = (): Promise<void> =>
  queryClient.invalidateQueries({
    predicate: ({ queryKey: [channel] }) => channel === 'history' || channel === 'calendar',
  });

export function useUndoExport(): UseMutationResult<HistoryEntry, Error, void> {
  const accepted = useAccepted();
  return useMutation({
    mutationFn: () => ask('undo', { recipe: withOutput(accepted) }),
    async onSuccess(entry) {
      await afterUndo(accepted.folder, entry);
      tell({ code: 'undo_done', params: { inputs: entry.inputs.join(', ') } });
    },
    onSettled: refreshHistory,
  });
}
