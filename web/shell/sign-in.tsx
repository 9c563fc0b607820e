import { type FormEvent, type ReactNode, useEffect, useState } from 'react';
import { signIn, signInWithLink } from '../api/auth.ts';
import { useAction } from '../api/use-action.ts';
import iconUrl from '../icon.svg';
import { Banner, Button, Field, Input } from '../ui/index.ts';

const linkSecret = (): string | null => new URLSearchParams(location.hash.slice(1)).get('signin');

/** Redeems `/#signin=<secret>`, and takes the secret out of the address bar and the history. */
export function useSignInLink(): { busy: boolean; error?: Error } {
  const [state, setState] = useState<{ busy: boolean; error?: Error }>({ busy: linkSecret() !== null });
  useEffect(() => {
    const redeem = (): void => {
      const secret = linkSecret();
      if (secret === null) return;
      history.replaceState(null, '', location.pathname + location.search);
      signInWithLink(secret).then(
        () => setState({ busy: false }),
        (error: Error) => setState({ busy: false, error }),
      );
    };
    redeem();
    addEventListener('hashchange', redeem);
    return () => removeEventListener('hashchange', redeem);
  }, []);
  return state;
}

export function SignIn({ linkError }: { linkError: Error | undefined }): ReactNode {
  const attempt = useAction(signIn);
  const error = attempt.error ?? linkError;
  const submit = (event: FormEvent<HTMLFormElement>): void => {
    event.preventDefault();
    const form = new FormData(event.currentTarget);
    void attempt.run(String(form.get('username')), String(form.get('password')));
  };
  return (
    <main className="sign-in">
      <form className="card stack" onSubmit={submit}>
        <img src={iconUrl} alt="" width={36} height={36} />
        <div>
          <h1>Sign in to Tableread</h1>
          <p className="muted">Write a character, talk to it, and see why it answered.</p>
        </div>
        {error && <Banner tone="danger">{error.message}</Banner>}
        <Field label="Username">
          <Input name="username" defaultValue="admin" autoComplete="username" required />
        </Field>
        <Field label="Password">
          <Input name="password" type="password" autoComplete="current-password" required autoFocus />
        </Field>
        <Button type="submit" variant="primary" busy={attempt.busy}>
          Sign in
        </Button>
        <p className="muted small">
          No password yet? Open the sign-in link that the server printed when it started.
        </p>
      </form>
    </main>
  );
}
