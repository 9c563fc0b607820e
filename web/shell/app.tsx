import { Compass } from 'lucide-react';
import { type ReactNode, useEffect } from 'react';
import { keepSignedIn, useAuth } from '../api/auth.ts';
import { Boundary, Empty } from '../ui/index.ts';
import { Toasts } from '../ui/notices.tsx';
import { Link, useRoute } from './router.tsx';
import { Settings } from './settings.tsx';
import { SignIn, useSignInLink } from './sign-in.tsx';
import { pages } from './slots.ts';
import { Studio } from './studio.tsx';
import { TopBar } from './top-bar.tsx';
import { useOpenCharacter } from './use-open-character.ts';
import './shell.css';

export function App(): ReactNode {
  const signedIn = useAuth((auth) => auth.token !== null);
  const link = useSignInLink();
  useEffect(keepSignedIn, []);
  if (link.busy) return null;
  return (
    <>
      {signedIn ? <Workspace /> : <SignIn linkError={link.error} />}
      <Toasts />
    </>
  );
}

function Workspace(): ReactNode {
  const path = useRoute((route) => route.path);
  const [, section = '', tab] = path.split('/');
  const characters = useOpenCharacter();

  return (
    <div className="shell">
      <TopBar section={section} />
      <main className="shell-main">
        {/* The studio stays mounted, so that drafts and the conversation outlive a visit to another page. */}
        <div className="shell-view" hidden={section !== ''}>
          <Studio characters={characters} />
        </div>
        {section !== '' && (
          <div className="shell-view" key={section}>
            <Boundary>{section === 'settings' ? <Settings tab={tab} /> : <SlotPage id={section} />}</Boundary>
          </div>
        )}
      </main>
    </div>
  );
}

function SlotPage({ id }: { id: string }): ReactNode {
  const page = pages.find((candidate) => candidate.id === id);
  if (page) return <page.Component />;
  return (
    <Empty icon={Compass} title="There is no such page" action={<Link to="/">Back to the studio</Link>} />
  );
}
