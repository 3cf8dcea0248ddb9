import { useMutation, type UseMutationResult } from '@tanstack/react-query';
import { undoneMessage, type HistoryEntry } from '../../shared/results';
import { ask } from '../app/bridge';
import { afterUndo } from '../app/folder';
import { queryClient } from '../app/queries';
import { tell } from '../app/screen';

const OF_FOLDER: readonly unknown[] = ['history', 'holdings'];

const refreshFolder = (): Promise<void> =>
  queryClient.invalidateQueries({ predicate: ({ queryKey: [channel] }) => OF_FOLDER.includes(channel) });

/** It takes the export's id, so that it never undoes a colleague's later one. */
export function useUndoExport(output: string): UseMutationResult<HistoryEntry, Error, string> {
  return useMutation({
    mutationFn: (id) => ask('undo', { recipe: { paths: { output } }, id }),
    async onSuccess(entry) {
      await afterUndo(output, entry);
      tell(undoneMessage(entry));
    },
    onSettled: refreshFolder,
  });
}
