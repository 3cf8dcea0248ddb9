import '@fontsource-variable/inter/index.css';
import { QueryClientProvider } from '@tanstack/react-query';
import { createRoot } from 'react-dom/client';
import { App } from './screens/app';
import { queryClient } from './app/queries';
import { start } from './app/start';
import './styles/base.css';
import './styles/controls.css';
import './styles/frame.css';
import './styles/banners.css';
import './styles/overlays.css';
import './styles/forms.css';
import './styles/changes.css';
import './styles/connect.css';
import './styles/panels.css';
import './styles/rows.css';
import './styles/row-detail.css';
import './styles/totals.css';
import './styles/welcome.css';
import './styles/zoomed.css';

void start().then(() =>
  createRoot(document.getElementById('root') ?? document.body).render(
    <QueryClientProvider client={queryClient}>
      <App />
    </QueryClientProvider>,
  ),
);
