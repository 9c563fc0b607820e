import './shell/zod-config.ts';
import { createRoot } from 'react-dom/client';
import './ui/tokens.css';
import './ui/controls.css';
import './ui/surfaces.css';
import { App } from './shell/app.tsx';

const root = document.getElementById('root');
if (root) createRoot(root).render(<App />);
