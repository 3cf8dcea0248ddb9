import { contextBridge, ipcRenderer, webUtils } from 'electron';
import type { AppEvent, Bridge } from '../../shared/contract';
import { ASK, DROP, EVENT } from './ipc-names';

const bridge: Bridge = {
  ask: (channel, input, ticket) => ipcRenderer.invoke(ASK, channel, input, ticket) as Promise<never>,
  drop: (files) => ipcRenderer.send(DROP, files.map((file) => webUtils.getPathForFile(file)).filter(Boolean)),
  listen: (listener) => void ipcRenderer.on(EVENT, (_, event: AppEvent) => listener(event)),
};

contextBridge.exposeInMainWorld('tamiz', bridge);
