import { Drama, LogOut, Moon, Settings, Sun } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Me } from '../../server/schema/api.ts';
import { signOut } from '../api/auth.ts';
import { useResource } from '../api/use-resource.ts';
import iconUrl from '../icon.svg';
import { MicrophoneOffButton } from '../stage/talk-button.tsx';
import { IconButton } from '../ui/index.ts';
import { setTheme, useTheme } from '../ui/theme.ts';
import { Link } from './router.tsx';
import { pages } from './slots.ts';

export function TopBar({ section }: { section: string }): ReactNode {
  const me = useResource<Me>('/api/me');
  const otherTheme = useTheme() === 'dark' ? 'light' : 'dark';
  const links = [
    { id: '', title: 'Studio', icon: Drama },
    ...pages,
    { id: 'settings', title: 'Settings', icon: Settings },
  ];
  return (
    <header className="top-bar">
      <span className="brand">
        <img src={iconUrl} alt="" width={22} height={22} />
        Tableread
      </span>
      <nav className="top-nav grow" aria-label="Pages">
        {links.map(({ id, title, icon: Icon }) => (
          <Link
            key={id}
            className="nav-link"
            to={`/${id}`}
            aria-current={id === section ? 'page' : undefined}
          >
            {Icon && <Icon aria-hidden />}
            {title}
          </Link>
        ))}
      </nav>
      {section !== '' && <MicrophoneOffButton />}
      {me.data?.kind === 'user' && !me.data.has_password && (
        <Link className="small top-hint" to="/settings/account">
          Set a password
        </Link>
      )}
      <IconButton
        icon={otherTheme === 'dark' ? Moon : Sun}
        label={`Use the ${otherTheme} theme`}
        onClick={() => setTheme(otherTheme)}
      />
      <IconButton icon={LogOut} label="Sign out" onClick={signOut} />
    </header>
  );
}
