import { useEffect, useState, type ReactNode } from 'react';
import { bridge } from '../app/bridge';
import { useLocale } from '../app/locale';

/** The whole window takes dropped files. */
export function DropTarget(): ReactNode {
  const { t } = useLocale();
  const [isOver, setOver] = useState(false);
  useEffect(() => {
    const listeners = new AbortController();
    const onFiles = (type: 'dragover' | 'dragleave' | 'drop', handle: (event: DragEvent) => void): void => {
      const listener = (event: DragEvent): void => {
        if (!event.dataTransfer?.types.includes('Files')) return;
        event.preventDefault();
        handle(event);
      };
      window.addEventListener(type, listener, { signal: listeners.signal });
    };
    onFiles('dragover', () => setOver(true));
    onFiles('dragleave', ({ relatedTarget }) => setOver(!!relatedTarget));
    onFiles('drop', ({ dataTransfer }) => {
      setOver(false);
      bridge.drop([...(dataTransfer?.files ?? [])]);
    });
    return () => listeners.abort();
  }, []);
  return isOver && <div className="drop-overlay">{t('drop_here')}</div>;
}
