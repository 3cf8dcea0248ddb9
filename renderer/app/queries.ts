import { QueryClient, useQuery, type UseQueryResult } from '@tanstack/react-query';
import { use } from 'react';
import type { DataChannel, InputOf, OutputOf } from '../../shared/contract';
import { keyOf } from '../../shared/recipe-transport';
import type { Summary } from '../../shared/review';
import { AcceptedContext, useAccepted } from './accepted';
import { ask } from './bridge';
import { useEditor } from './recipe';

export const queryClient = new QueryClient({
  // An answer is dropped once nothing shows it, so the window's memory does not grow with the file.
  defaultOptions: {
    queries: {
      networkMode: 'always',
      retry: false,
      staleTime: Infinity,
      gcTime: 0,
      retryOnMount: false,
      structuralSharing: false,
    },
    mutations: { networkMode: 'always' },
  },
});

interface Options {
  /** While a new answer is on its way, the last one stays on screen if this is unchanged. Null never keeps it. */
  subject?: unknown;
  isEnabled?: boolean;
}

/** Answers are kept by their question, so a slow one can never take the place of a newer one. */
export function useData<Name extends DataChannel>(
  channel: Name,
  input: InputOf<Name>,
  { subject = '', isEnabled = true }: Options = {},
): UseQueryResult<OutputOf<Name>> {
  // A folder is shown with no file.
  const { paths, input: options } = use(AcceptedContext)?.recipe ?? {};
  const reading = useEditor((editor) => editor.reading);
  const about = JSON.stringify([reading, paths, options, subject]);
  return useQuery<OutputOf<Name>>({
    queryKey: [channel, about, keyOf(input)],
    enabled: isEnabled,
    queryFn: ({ signal }) => ask(channel, input, signal),
    placeholderData: (previous, query) =>
      subject !== null && query?.queryKey[1] === about ? (previous as never) : undefined,
  });
}

export const useSummary = (): UseQueryResult<Summary> => useData('summary', { recipe: useAccepted().recipe });
