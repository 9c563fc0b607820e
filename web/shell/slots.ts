import type { LucideIcon } from 'lucide-react';
import type { ComponentType } from 'react';

/** What a `*.page.tsx` or `*.settings.tsx` file may export as `meta`, beside its default component. */
export interface SlotMeta {
  title: string;
  icon?: LucideIcon;
  /** Lower comes first. */
  order?: number;
}

export interface Slot extends SlotMeta {
  /** The file's first name, which is its segment of the URL. */
  id: string;
  Component: ComponentType;
}

type SlotModule = { default: ComponentType; meta?: SlotMeta };

function toSlots(modules: Record<string, SlotModule>): Slot[] {
  return Object.entries(modules)
    .map(([path, { default: Component, meta }]) => {
      const id = path.replace(/^.*\/|\..*$/g, '');
      return { id, Component, title: id.charAt(0).toUpperCase() + id.slice(1), order: 50, ...meta };
    })
    .sort((a, b) => a.order - b.order);
}

export const pages = toSlots(import.meta.glob<SlotModule>('../*/*.page.tsx', { eager: true }));
export const settingsTabs = toSlots(import.meta.glob<SlotModule>('../*/*.settings.tsx', { eager: true }));
export const panes = toSlots(
  import.meta.glob<SlotModule>(
    ['../editor/{character-list,editor-pane}.tsx', '../inspector/inspector-pane.tsx'],
    { eager: true },
  ),
);
