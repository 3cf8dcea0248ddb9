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

/** It takes the export's id, so that it never undoes a colleague's later one. */
export function useUndoExport(): UseMutationResult<HistoryEntry, Error, string> {
  const accepted = useAccepted();
  return useMutation({
    mutationFn: (id) => ask('undo', { recipe: withOutput(accepted), id }),
    async onSuccess(entry) {
      await afterUndo(accepted.folder, entry);
      tell({ code: 'undo_done', params: { inputs: entry.inputs.join(', ') } });
    },
    onSettled: refreshHistory,
  });
}
