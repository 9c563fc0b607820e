import { createRoot } from 'react-dom/client';
import '../ui/tokens.css';
import { Demo } from './demo.tsx';
import './demo.css';

const root = document.getElementById('root');
if (root) createRoot(root).render(<Demo />);

// Pasting the whole link over one that was cut short changes only the fragment.
addEventListener('hashchange', () => location.reload());
