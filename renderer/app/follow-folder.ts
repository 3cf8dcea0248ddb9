import { useQuery } from '@tanstack/react-query';
import { useEffect, useRef } from 'react';
import { ask } from './bridge';
import { queryClient } from './queries';

const LOOK_EVERY_MS = 2000;

/** Asks everything again once someone has exported to the folder, so that no screen mixes old figures with new ones. */
export function useFollowedFolder(path: string): void {
  const { data: mark } = useQuery({
    queryKey: ['folderMark', path],
    queryFn: () => ask('folderMark', { path }),
    refetchInterval: LOOK_EVERY_MS,
    refetchIntervalInBackground: true,
  });
  const seen = useRef(mark);
  useEffect(() => {
    if (!mark) return;
    if (seen.current && seen.current !== mark) void queryClient.invalidateQueries();
    seen.current = mark;
  }, [mark]);
}
