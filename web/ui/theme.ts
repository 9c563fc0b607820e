import { create } from 'zustand';

export type Theme = 'light' | 'dark';

const STORAGE_KEY = 'tableread.theme';
const systemDark = matchMedia('(prefers-color-scheme: dark)');

function currentTheme(): Theme {
  const chosen = localStorage.getItem(STORAGE_KEY);
  if (chosen === 'light' || chosen === 'dark') return chosen;
  return systemDark.matches ? 'dark' : 'light';
}

export const useTheme = create<Theme>(currentTheme);

function apply(): void {
  document.documentElement.dataset.theme = currentTheme();
  useTheme.setState(currentTheme(), true);
}

/** Choosing what the system shows goes back to following the system. */
export function setTheme(theme: Theme): void {
  if ((theme === 'dark') === systemDark.matches) localStorage.removeItem(STORAGE_KEY);
  else localStorage.setItem(STORAGE_KEY, theme);
  apply();
}

systemDark.addEventListener('change', apply);
apply();
