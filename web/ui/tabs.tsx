import { Tabs as RadixTabs } from 'radix-ui';
import type { ReactNode } from 'react';

export interface Tab {
  id: string;
  label: ReactNode;
  content: ReactNode;
  /** Keeps the content's state while another tab shows. */
  keepMounted?: boolean;
}

interface TabsProps {
  label: string;
  tabs: Tab[];
  /** Without it, the tabs keep their own selection. */
  value?: string;
  onValueChange?(id: string): void;
  /** Shown at the end of the bar. */
  actions?: ReactNode;
}

/** Fills a flex column; each panel scrolls by itself. */
export function Tabs({ label, tabs, actions, ...selection }: TabsProps): ReactNode {
  return (
    <RadixTabs.Root className="tabs" defaultValue={tabs[0]?.id} {...selection}>
      <div className="tabs-bar">
        <RadixTabs.List className="tabs-list" aria-label={label}>
          {tabs.map((tab) => (
            <RadixTabs.Trigger key={tab.id} className="tab" value={tab.id}>
              {tab.label}
            </RadixTabs.Trigger>
          ))}
        </RadixTabs.List>
        {actions}
      </div>
      {tabs.map((tab) => (
        <RadixTabs.Content
          key={tab.id}
          className="tab-panel"
          value={tab.id}
          forceMount={tab.keepMounted || undefined}
        >
          {tab.content}
        </RadixTabs.Content>
      ))}
    </RadixTabs.Root>
  );
}
